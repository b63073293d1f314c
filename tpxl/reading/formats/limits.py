"""How large a file may be, and the one-line refusals that every reader of files shares."""

import io
import zipfile
import zlib
from pathlib import Path
from typing import BinaryIO

from tpxl.model.errors import InputError, LimitError

MAX_FILE_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 2_000_000_000
MAX_CELLS = 30_000_000
"""Room for the largest problem that can be solved, 25 million routes, with its labels."""

ZIP_MAGIC = b"PK\x03\x04"
"""How an .xlsx, .xlsm or .ods file starts."""
OLE_MAGIC = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
"""How an .xls file starts, and any workbook that Excel has encrypted."""

ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, UnicodeError, OverflowError)
"""What `zipfile` raises on a damaged archive."""


def read_file(path: Path) -> bytes:
    """The bytes of a file that exists, is not empty and is within the size limit."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file.")
        check_file_size(path.stat().st_size, str(path))
        with path.open("rb") as file:
            return read_stream(file, str(path))
    except FileNotFoundError:
        raise InputError(f"{path} does not exist.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None


def read_stream(stream: BinaryIO, name: str) -> bytes:
    """The same for a pipe, whose size is known only by reading it."""
    content = io.BytesIO()
    while chunk := stream.read(1 << 20):
        content.write(chunk)
        check_file_size(content.tell(), name)
    if not content.tell():
        raise InputError(f"{name} is empty.")
    return content.getvalue()


def open_archive(content: bytes, name: str) -> zipfile.ZipFile:
    """A zipped workbook that is not encrypted and whose declared unpacked size is within the limit."""
    check_file_size(len(content), name)
    refuse_encrypted(content, name)
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (*ZIP_FAULTS, ValueError):
        raise damaged(name) from None
    parts = archive.infolist()
    _check_bytes(sum(part.file_size for part in parts), MAX_UNPACKED_BYTES, f"Unpacked, {name} is")
    if any(part.flag_bits & 1 for part in parts):
        raise encrypted(name)
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in read_part(archive, manifest, name):
        raise encrypted(name)
    return archive


def read_part(archive: zipfile.ZipFile, part: str, name: str) -> bytes:
    """One member of the archive, never longer than its declared size."""
    try:
        with archive.open(part) as file:
            return file.read(archive.getinfo(part).file_size + 1)
    except (*ZIP_FAULTS, KeyError, ValueError):
        raise damaged(name) from None


def refuse_encrypted(content: bytes, name: str) -> None:
    """Raise if `content` is an .xlsx or .xlsm file that Excel saved with a password."""
    if content.startswith(OLE_MAGIC) and "EncryptedPackage".encode("utf-16-le") in content:
        raise encrypted(name)


def check_file_size(size: int, name: str) -> None:
    _check_bytes(size, MAX_FILE_BYTES, f"{name} is")


def check_cell_count(count: int, name: str) -> None:
    if count > MAX_CELLS:
        raise LimitError(f"{name} has {count:,} cells or more, and the limit is {MAX_CELLS:,}.")


def damaged(name: str) -> InputError:
    return InputError(f"{name} is damaged or is not a workbook. Open it in a spreadsheet program and save it again.")


def encrypted(name: str) -> InputError:
    return InputError(f"{name} is encrypted. Save a copy without a password and use that.")


def _check_bytes(size: int, limit: int, subject: str) -> None:
    if size > limit:
        raise LimitError(f"{subject} larger than the limit of {limit / 1e6:,.0f} MB.")
