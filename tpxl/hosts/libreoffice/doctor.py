"""Check each link between Calc and the solvers, and say how to mend a broken one."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from xml.sax.saxutils import quoteattr

from tpxl.hosts.excel.doctor import Finding
from tpxl.hosts.libreoffice import install
from tpxl.hosts.libreoffice.package import FILE_NAME, OLDEST, SERVICE, extension_file, extension_version

_INSTALL = "python -m tpxl install --libreoffice"
# By hand: one route carries 5 units at 38.
_SAMPLE_TOTAL = "190"
_PLAN = f'{SERVICE.upper()}.TP_OPTIMAL(38;5;5;"routes")'
_SAMPLE = f"of:=IF(ISERROR(INDEX({_PLAN};1;1));INDEX({_PLAN};1;2);INDEX({_PLAN};2;5))"
_ODF = "urn:oasis:names:tc:opendocument:xmlns"
_SAMPLE_SHEET = (
    f'<?xml version="1.0"?><office:document xmlns:office="{_ODF}:office:1.0" xmlns:table="{_ODF}:table:1.0" '
    f'xmlns:of="{_ODF}:of:1.2" office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.spreadsheet">'
    "<office:body><office:spreadsheet><table:table><table:table-row>"
    f"<table:table-cell table:formula={quoteattr(_SAMPLE)}/>"
    "</table:table-row></table:table></office:spreadsheet></office:body></office:document>"
)


def examine(folder: Path | None = None) -> Iterator[Finding]:
    """Check LibreOffice, the extension in it and a formula in Calc; or only the file that was built in `folder`."""
    if folder is not None:
        yield _built_file(folder)
        return
    yield _libreoffice()
    listing = install.listing()
    if listing is None:
        yield Finding("Extension", "It is not installed", f"Run: {_INSTALL}")
        return
    if extension_version() in listing.split():
        yield Finding("Extension", "It is installed and up to date")
    else:
        yield Finding("Extension", "It was built for another tpxl or another Python", f"Close Calc and run: {_INSTALL}")
    yield _sample()


def _built_file(folder: Path) -> Finding:
    path, rebuild = folder / FILE_NAME, f'Run: {_INSTALL} --to "{folder}"'
    if not path.is_file():
        return Finding("Extension", f"There is no {path}", rebuild)
    if path.read_bytes() != extension_file():
        return Finding("Extension", f"{path} was not built by this tpxl and this Python", rebuild)
    return Finding("Extension", f"{path} is up to date")


def _libreoffice() -> Finding:
    version = re.search(r"(\d+)\.(\d+)[.\d]*", install.run_program("soffice", "--version").stdout)
    if version and (int(version[1]), int(version[2])) < tuple(map(int, OLDEST.split("."))):
        return Finding("LibreOffice", f"{version[0]} is too old", "Install LibreOffice 25.2 or later.")
    return Finding("LibreOffice", version[0] if version else install.find_program("soffice"))


def _sample() -> Finding:
    """Have Calc itself calculate a formula."""
    with tempfile.TemporaryDirectory() as folder:
        sheet, values = Path(folder, "sample.fods"), Path(folder, "sample.csv")
        sheet.write_text(_SAMPLE_SHEET, "utf-8")
        install.run_program("soffice", "--headless", "--convert-to", "csv", "--outdir", folder, str(sheet))
        answer = values.read_text("utf-8", "replace").strip().strip('"') if values.exists() else "no answer"
    if answer == _SAMPLE_TOTAL:
        return Finding("Sample solve", f"TP_OPTIMAL gives {_SAMPLE_TOTAL} in Calc, as it should")
    fix = f"Close Calc and run: {_INSTALL}. A LibreOffice from Flatpak or Snap may be unable to start your Python."
    return Finding("Sample solve", f"Expected {_SAMPLE_TOTAL}, got {answer}", fix)
