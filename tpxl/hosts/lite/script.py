"""Write the one `main.py` that gives xlwings Lite every function of the table."""

import base64
import hashlib
import io
import zipfile
from pathlib import Path
from string import Template

import tpxl
from tpxl.formulas.function import Function
from tpxl.formulas.table import FUNCTIONS

REQUIREMENTS = ("numpy", "pandas")

_PACKAGE = Path(tpxl.__file__).parent
_LAYERS = ("model", "heuristics", "exact", "cells", "analysis", "formulas")
_LEFT_OUT = "analysis/study"
_ENTRY = ("__init__.py", "hosts/__init__.py", "hosts/lite/__init__.py", "hosts/lite/host.py")


def main_script() -> str:
    """The text of `main.py`, in ASCII so that no editor or clipboard can change it."""
    bundle = _bundle()
    return Template(Path(__file__).with_name("main.py.in").read_text(encoding="ascii")).substitute(
        version=tpxl.__version__,
        requirements=" and ".join(REQUIREMENTS),
        digest=hashlib.sha256(bundle).hexdigest()[:16],
        functions="\n\n".join(map(_definition, FUNCTIONS)),
        bundle=base64.encodebytes(bundle).decode(),
    )


def _definition(function: Function) -> str:
    # Lite's default converter would turn an error cell into a blank, which closes a route. So arguments are raw.
    decorators = "".join(f'@arg({each.name!a}, "raw", doc={each.help!a})\n' for each in function.arguments)
    parameters = ", ".join(f"{each.name}{'=None' if each.optional else ''}" for each in function.arguments)
    passed = ", ".join([ascii(function.name), *(each.name for each in function.arguments)])
    return (
        f"@func\n{decorators}def {function.name.lower()}({parameters}):\n"
        f"    {function.description!a}\n"
        f"    return _call({passed})\n"
    )


def _bundle() -> bytes:
    files = (path for layer in _LAYERS for path in (_PACKAGE / layer).rglob("[!.]*") if path.is_file())
    found = [path for path in files if path.parent.name != "__pycache__"]
    names = sorted([*_ENTRY, *(path.relative_to(_PACKAGE).as_posix() for path in found)])
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in names:
            if not name.startswith(_LEFT_OUT):
                # A bare ZipInfo has a fixed date, so the same source gives the same file.
                archive.writestr(zipfile.ZipInfo(f"tpxl/{name}"), (_PACKAGE / name).read_bytes(), zipfile.ZIP_DEFLATED)
    return content.getvalue()
