"""The `lvapp` command."""

import argparse
import json
from collections.abc import Sequence

from lvapp.errors import InputError
from lvapp.exports.record import analysis_record
from lvapp.link import read_link

REFUSED = 2


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="lvapp",
        description="The Lotka–Volterra explorer. With no command, serves it on this computer.",
    )
    parser.add_argument("--port", type=int, help="default: $PORT, or else 8050 or any free port")
    commands = parser.add_subparsers(dest="command")
    analyse = commands.add_parser("analyse", help="print the analysis of each link as JSON")
    analyse.add_argument("links", nargs="+", metavar="LINK", help="a whole URL or its fragment")
    options = parser.parse_args(arguments)

    if options.command == "analyse":
        return _analyse(options.links)

    # Imported here, so that `analyse` starts without Dash.
    from lvapp.web.local import serve

    try:
        serve(options.port)
    except InputError as error:
        parser.exit(REFUSED, f"lvapp: {error}\n")
    return 0


def _analyse(links: Sequence[str]) -> int:
    status = 0
    for link in links:
        try:
            record = analysis_record(read_link(link))
        except InputError as error:
            record, status = {"error": str(error)}, REFUSED
        print(json.dumps(record, allow_nan=False), flush=True)
    return status
