"""Add the extension to LibreOffice, and take it away, with LibreOffice's own `unopkg`."""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from tpxl.hosts import process
from tpxl.hosts.libreoffice.package import FILE_NAME, IDENTIFIER, OLDEST, extension_file
from tpxl.model.errors import InputError
from tpxl.workbooks.atomic import write_atomically

BY_HAND = "Tools > Extensions > Add"
_NEEDS = (
    f"The extension needs LibreOffice {OLDEST} or later, and on Linux the package python3-uno or libreoffice-pyuno."
)
_SECONDS = 120


def find_program(name: str) -> str:
    """The path of `soffice` or `unopkg`: from TPXL_SOFFICE or TPXL_UNOPKG, PATH, or a usual folder."""
    variable = f"TPXL_{name.upper()}"
    if chosen := os.environ.get(variable):
        return chosen
    folders = [Path(soffice).resolve().parent] if (soffice := shutil.which("soffice")) else []
    folders += [Path(root, "LibreOffice", "program") for root in [os.environ.get("PROGRAMFILES")] if root]
    folders += [Path("/Applications/LibreOffice.app/Contents/MacOS"), *Path("/opt").glob("libreoffice*/program")]
    found = shutil.which(name) or shutil.which(name, path=os.pathsep.join(map(str, folders)))
    if not found:
        raise InputError(
            f"LibreOffice's {name} was not found. Install LibreOffice, or set {variable} to that program's path. "
            f"Or build the extension with --to DIR, and add it in LibreOffice under {BY_HAND}."
        )
    return found


def run_program(name: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    """Run `soffice` or `unopkg`. Raises InputError if it cannot start or does not end."""
    program = find_program(name)
    try:
        return process.run([program, *arguments], _SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(f"{program} did not end in {_SECONDS} s. Close LibreOffice, and try again.") from None
    except OSError as error:
        raise InputError(f"Cannot start {program}: {error.strerror or error}.") from None


def build(folder: Path) -> Path:
    """Write `tpxl.oxt` in `folder`, and return its path."""
    path = folder / FILE_NAME
    _refuse_foreign(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror or error}.") from None
    write_atomically(path, extension_file())
    return path


def remove_built(folder: Path) -> bool:
    """Delete what `build` wrote in `folder`. Returns False if there was nothing."""
    path = folder / FILE_NAME
    _refuse_foreign(path)
    if not path.exists():
        return False
    path.unlink()
    return True


def install() -> None:
    """Add the extension to LibreOffice, in place of any earlier one."""
    with tempfile.TemporaryDirectory() as folder:
        _change("add", "--force", str(build(Path(folder))))


def uninstall() -> bool:
    """Remove the extension from LibreOffice. Returns False if it was not there."""
    if listing() is None:
        return False
    _change("remove", IDENTIFIER)
    return True


def listing() -> str | None:
    """What `unopkg` says of the installed extension; None if there is none."""
    run = _unopkg("list")
    if run.returncode:
        raise InputError(f"LibreOffice cannot list its extensions: {_complaint(run)} Close it, and try again.")
    return run.stdout if f"Identifier: {IDENTIFIER}\n" in run.stdout else None


def _change(action: str, *arguments: str) -> None:
    run = _unopkg(action, *arguments)
    if run.returncode:
        hint = f" {_NEEDS}" if action == "add" else ""
        raise InputError(
            f"LibreOffice cannot {action} the extension: {_complaint(run)}\nClose it, and try again.{hint}"
        )


def _unopkg(action: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    # unopkg lets root install only for all users.
    is_root = sys.platform != "win32" and os.geteuid() == 0
    return run_program("unopkg", action, *(["--shared"] if is_root else []), *arguments)


def _complaint(run: subprocess.CompletedProcess[str]) -> str:
    return " ".join((run.stderr + run.stdout).split())[:500]


def _refuse_foreign(path: Path) -> None:
    if not os.path.lexists(path):
        return
    try:
        with zipfile.ZipFile(path) as archive:
            if f'"{IDENTIFIER}"'.encode() in archive.read("description.xml"):
                return
    except (OSError, KeyError, zipfile.BadZipFile):
        pass
    raise InputError(f"{path} is damaged or was not built by tpxl, so it is left alone. Move or delete it first.")
