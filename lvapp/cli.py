"""The `lvapp` command's arguments. What a command needs is imported only once it is chosen."""

import argparse
import io
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from lvapp import __version__
from lvapp.data.choices import EACH
from lvapp.errors import InputError

REFUSED = 2
"""The exit status when some input was refused."""
_PORT = "default: $PORT, or else 8050 or any free port"
_LINK = "a whole URL or its fragment"

_FIT_FLAGS = (
    ("equations", "TEXT", "for the model custom"),
    ("time", "COLUMN", "a name or a number; guessed by default, as are the columns"),
    ("columns", "A,B", "one for each variable, empty if not counted, as in ,I, ; A+B pools two"),
    ("alone", "A,B", "the monoculture of each species; one may be left empty"),
    ("errors", "log|absolute", "by default log, or absolute if there are zeros"),
    ("hold", "NAME=VALUE,...", "parameters, and starts such as S(0), that are not fitted"),
    ("with", "LINK", "harvests, events and names, as in quota-1=30&run-events=10,1,*0.5"),
    ("table", "NUMBER", "if the file holds several"),
    ("group", "NAME|all", "if the table holds several experiments"),
    ("decimal", "point|comma", "if numbers such as 1,234 are in doubt"),
    ("dates", "day-first|month-first", "if dates such as 01/02/2026 are in doubt"),
    ("logs", "10|e|2|none", "the base, if the counts are logarithms"),
    ("keep", "A5,...", "times that are right, although they look mistyped"),
    ("omit", "B6,9,12-14", "cells and rows to leave out"),
    ("since", "TIME", "leave out earlier counts"),
    ("until", "TIME", "leave out later counts"),
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the `lvapp` command and return its exit status. With no subcommand, serve locally."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # for a console that lacks some characters
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.command not in (None, "serve"):
        from lvapp.commands import run

        return 0 if run(options) else REFUSED

    from lvapp.web.serving import serve, serve_locally

    try:
        if options.command:
            serve(options.host, options.port, options.workers)
        else:
            serve_locally(options.port)
    except InputError as error:
        parser.exit(REFUSED, f"lvapp: {error}\n")
    return 0


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from lvapp.web.release import release_id

        print(f"lvapp {__version__}, release {release_id()}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lvapp",
        description="The Lotka-Volterra explorer. With no command, serves it on this computer.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="name the release, and exit")
    parser.add_argument("--port", type=int, help=_PORT)
    commands = parser.add_subparsers(dest="command")
    serve = commands.add_parser("serve", help="serve it to a class")
    serve.add_argument("--host", help="0.0.0.0 for the whole network; default: this computer only")
    serve.add_argument("--port", type=int, default=argparse.SUPPRESS, help=_PORT)
    serve.add_argument("--workers", type=int, help="default: as the cores and the memory allow")

    analyse = commands.add_parser("analyse", help="print the analysis of each link as JSON")
    analyse.add_argument("links", nargs="+", metavar="LINK", help=_LINK)

    sweep = commands.add_parser("sweep", help="print the bifurcations along a parameter as JSON")
    sweep.add_argument("link", metavar="LINK", help=_LINK)
    for name in ("parameter", "low", "high"):
        sweep.add_argument(name, metavar=name.upper())
    sweep.add_argument(
        "--against",
        nargs=3,
        metavar=("PARAMETER", "LOW", "HIGH"),
        help="a second parameter, for a map of the outcome over both",
    )
    # argparse would take -1e-3 for an option.
    sweep._negative_number_matcher = re.compile(r"-([0-9.,]|inf|nan)")

    fit = commands.add_parser("fit", help="fit a model to a data file, and print the fit as JSON")
    fit.add_argument(
        "file", type=Path, metavar="FILE", help="CSV, TSV, a table of text, xlsx, xls or ods"
    )
    fit.add_argument("--model", required=True, metavar="ID")
    for flag, value, meaning in _FIT_FLAGS:
        fit.add_argument(f"--{flag}", default="", metavar=value, help=meaning)
    each = "one line for each treatment, with its replicates pooled, or for each run"
    fit.add_argument("--each", nargs="?", const=EACH[0], default="", choices=EACH, help=each)
    fit.add_argument("--compare", action="store_true", help="also fit the family's other variants")
    return parser
