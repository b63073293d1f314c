"""Put the add-in where Excel loads it, and take it away. A file that tpxl did not build is never touched."""

import os
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from pyopenvba import ExcelFile, PyOpenVBAError

from tpxl.hosts.excel.build import addin_file
from tpxl.hosts.excel.modules import ADDIN_NAME, BRIDGE, vba_modules
from tpxl.hosts.excel.runtime import Runtime, is_store_python, on_windows
from tpxl.model.errors import InputError
from tpxl.workbooks.atomic import write_atomically

ELSEWHERE = (
    "The add-in needs Excel for Windows. These work here:\n"
    "  python -m tpxl install --libreoffice  the same formulas in LibreOffice Calc\n"
    "  python -m tpxl lite                   the same formulas in Excel on a Mac or the web (experimental)\n"
    "  python -m tpxl calc BOOK              recalculate a workbook's TP_ formulas without Excel\n"
    "  python -m tpxl solve FILE             solve the problem in a workbook or CSV file"
)
REDIRECTED = "This Python is from the Microsoft Store, so what it writes under AppData goes where Excel does not look."
USE_PYTHON_ORG = "Install Python from python.org, make the virtual environment again with it, and install tpxl there."


@dataclass(frozen=True)
class BuiltAddin:
    runtime: Runtime
    modules: dict[str, str]

    def is_current(self, runtime: Runtime) -> bool:
        """Whether building for `runtime` now would give the same code."""
        return all(code in self.modules.get(name, "") for name, code in vba_modules(runtime).items())


def addin_path(folder: Path | None = None) -> Path:
    """The add-in's place in `folder`, by default the user's XLSTART, whose files Excel trusts and loads at start."""
    if folder is not None:
        return folder / ADDIN_NAME
    if not on_windows():
        raise InputError(ELSEWHERE)
    roaming = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
    return Path(roaming, "Microsoft", "Excel", "XLSTART", ADDIN_NAME)


def is_redirected(path: Path) -> bool:
    """Whether Windows would keep a file that this Python writes at `path` private to this Python."""
    folders = (os.environ.get(name) for name in ("APPDATA", "LOCALAPPDATA"))
    return is_store_python() and any(folder and path.absolute().is_relative_to(folder) for folder in folders)


def read_addin(path: Path) -> BuiltAddin | None:
    """The add-in at `path`, or None if there is no file. Raises for a file that tpxl did not build."""
    if not os.path.lexists(path):
        return None
    try:
        with ExcelFile(path) as file:
            modules = file.vba_modules()
    except PermissionError:
        raise InputError(f"Cannot read {path}. If Excel is open, close it first.") from None
    except (OSError, PyOpenVBAError, zipfile.BadZipFile, zlib.error, KeyError):
        modules = {}
    runtime = Runtime.from_record(modules.get(BRIDGE, ""))
    if runtime is None:
        raise InputError(f"{path} is damaged or was not built by tpxl, so it is left alone. Move or delete it first.")
    return BuiltAddin(runtime, modules)


def install(path: Path, runtime: Runtime) -> bool:
    """Build the add-in at `path`. Returns False, and writes nothing, if it is up to date."""
    if is_redirected(path):
        raise InputError(f"{REDIRECTED} {USE_PYTHON_ORG}")
    built = read_addin(path)
    if built is not None and built.is_current(runtime):
        return False
    content = addin_file(runtime)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {path.parent}: {error.strerror or error}.") from None
    write_atomically(path, content)
    return True


def uninstall(path: Path) -> bool:
    """Remove the add-in at `path`. Returns False if there was none."""
    if read_addin(path) is None:
        return False
    try:
        path.unlink()
    except OSError as error:
        raise InputError(
            f"Cannot remove {path}: {error.strerror or error}. If Excel is open, close it first."
        ) from None
    return True
