"""The Python that a built file starts, and the record of it that the file carries.

xlwings is read here through its metadata and never imported: on Windows its exit hook ends hidden Excel processes.
"""

import subprocess
import sys
import sysconfig
import textwrap
from dataclasses import asdict, dataclass, fields
from importlib import import_module, metadata
from pathlib import Path, PureWindowsPath
from urllib.parse import parse_qsl, urlencode

import tpxl
from tpxl.model.errors import InputError

ISOLATION = ("-E", "-P")
"""Python inherits Excel's current folder, often a workbook's. These keep it, and PYTHONPATH, off the import path."""

_SERVE = "import os, sys; os.chdir(sys.prefix); import xlwings; xlwings.serve('$(CLSID)')"
_RECORD_PREFIX = "'tpxl-build:"


@dataclass(frozen=True)
class Runtime:
    python: str
    dll_folder: str
    xlwings_version: str
    tpxl_version: str

    @classmethod
    def current(cls) -> "Runtime":
        """The running Python, with the xlwings and tpxl installed in it."""
        xlwings = metadata.distribution("xlwings")
        dlls = [Path(file.locate()) for file in xlwings.files or () if file.match("xlwings*.dll")]
        folder = dlls[0].resolve().parent if dlls else sysconfig.get_path("data")
        return cls(_in_code_page(sys.executable), str(folder), xlwings.version, tpxl.__version__)

    @classmethod
    def from_record(cls, vba: str) -> "Runtime | None":
        """What `record` wrote into `vba`, or None if tpxl did not write it."""
        lines = [line.removeprefix(_RECORD_PREFIX) for line in vba.splitlines() if line.startswith(_RECORD_PREFIX)]
        values = dict(parse_qsl("".join(lines)))
        names = [field.name for field in fields(cls)]
        return cls(*(values[name] for name in names)) if values.keys() >= set(names) else None

    def record(self) -> str:
        """VBA comment lines, ASCII and short whatever the paths hold."""
        text = urlencode(asdict(self), safe=":/\\")
        return "\n".join(_RECORD_PREFIX + line for line in textwrap.wrap(text, 100))

    def dll_name(self, bits: int) -> str:
        """The DLL for 32-bit or 64-bit Excel."""
        return f"xlwings{bits}-{self.xlwings_version}.dll"

    def server_command(self) -> str:
        """The command line that xlwings' DLL runs, with no shell between. The DLL fills in `$(CLSID)`."""
        if "$(" in self.python:
            raise InputError(
                f'xlwings cannot start {self.python}, because the path holds "$(". '
                "Install tpxl in a virtual environment in another folder."
            )
        return subprocess.list2cmdline([self.python, *ISOLATION, "-c", _SERVE])


def xlwings_file(name: str) -> bytes:
    """A file of the installed xlwings package."""
    return Path(str(metadata.distribution("xlwings").locate_file(f"xlwings/{name}"))).read_bytes()


def on_windows() -> bool:
    return sys.platform == "win32"


def is_store_python() -> bool:
    """Whether this Python, or the one behind this virtual environment, is the Microsoft Store's."""
    return on_windows() and "windowsapps" in PureWindowsPath(sys.base_prefix.lower()).parts


def excel_environment() -> dict[str, str] | None:
    """The variables of a program started from the Start menu, free of what this terminal has activated.

    None if they cannot be read, as off Windows or without pywin32.
    """
    try:
        api, security, profile = map(import_module, ("win32api", "win32security", "win32profile"))
    except ImportError:
        return None
    token = security.OpenProcessToken(api.GetCurrentProcess(), security.TOKEN_QUERY | security.TOKEN_DUPLICATE)
    return dict(profile.CreateEnvironmentBlock(token, False))


def _in_code_page(path: str) -> str:
    """A spelling of `path` that survives the DLL, which passes its command line in Windows' legacy code page."""
    if not on_windows() or _fits_code_page(path):
        return path
    short_path: str = import_module("win32api").GetShortPathName(path)
    if not _fits_code_page(short_path):
        raise InputError(
            f"Excel cannot start {path}, because the path has letters outside this computer's code page. "
            r"Install tpxl in a virtual environment with a plain path, such as C:\tpxl."
        )
    return short_path


def _fits_code_page(text: str) -> bool:
    return text.encode("mbcs", "replace").decode("mbcs") == text
