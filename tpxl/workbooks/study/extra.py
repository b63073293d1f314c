"""The libraries of the optional extra `study`."""

from importlib.util import find_spec

from tpxl.model.errors import TpxlError

_USES = {"scipy": "The Friedman and Wilcoxon tests need SciPy", "matplotlib": "Plots need Matplotlib"}


def missing(library: str) -> str | None:
    """What to tell the user if the library is not installed."""
    if find_spec(library):
        return None
    return f'{_USES[library]}, which is in tpxl\'s extra "study". Install it with: python -m pip install {library}'


def require(library: str) -> None:
    """Raise TpxlError unless the library is installed."""
    if message := missing(library):
        raise TpxlError(message)
