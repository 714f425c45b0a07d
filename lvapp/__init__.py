"""The Lotka–Volterra explorer. Its public surface is named in docs/interface.md."""

from lvapp.version import __version__ as __version__

TYPE_CHECKING = False  # importing it from typing would take longer than all the rest
if TYPE_CHECKING:
    from lvapp.api import analyse, plot

__all__ = ["analyse", "plot"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'lvapp' has no attribute {name!r}")
    from lvapp import api  # only now, as it brings in SciPy and SymPy

    return getattr(api, name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
