import io

import pytest

from tests.workbooks.recalc.books import zipped
from tpxl import InputError, LimitError
from tpxl.reading.formats import limits


def test_missing_and_empty_files_and_folders_are_named(tmp_path):
    (tmp_path / "empty.xlsx").touch()
    for name, message in [("none.xlsx", "does not exist"), ("empty.xlsx", "is empty"), (".", "is a folder")]:
        with pytest.raises(InputError, match=message):
            limits.read_file(tmp_path / name)


def test_a_file_or_a_pipe_is_read_up_to_the_limit_and_refused_past_it(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
    path = tmp_path / "a.csv"
    path.write_bytes(b"x" * 10)
    assert limits.read_file(path) == b"x" * 10
    path.write_bytes(b"x" * 11)
    with pytest.raises(LimitError, match=r"a\.csv is larger"):
        limits.read_file(path)
    with pytest.raises(LimitError):
        limits.read_stream(io.BytesIO(b"x" * 11), "standard input")


def test_a_small_archive_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1_000_000)
    with pytest.raises(LimitError, match="Unpacked, book is larger than the limit of 1 MB"):
        limits.open_archive(zipped({"a": b"0" * 600_000, "b": b"0" * 600_000}), "book")


def test_the_largest_problem_fits_the_cell_limit():
    limits.check_cell_count(5002 * 5002, "book")
    with pytest.raises(LimitError, match="30,000,000"):
        limits.check_cell_count(30_000_001, "book")


@pytest.mark.parametrize(
    "content",
    [
        limits.OLE_MAGIC + "EncryptedPackage".encode("utf-16-le"),
        zipped({"META-INF/manifest.xml": "<manifest:encryption-data/>"}),
    ],
    ids=["xlsx", "ods"],
)
def test_an_encrypted_workbook_is_told_from_a_damaged_one(content):
    with pytest.raises(InputError, match="book is encrypted"):
        limits.open_archive(content, "book")


def test_a_cut_or_corrupted_archive_is_called_damaged():
    content = zipped({"a": bytes(range(256))})
    with pytest.raises(InputError, match="damaged"):
        limits.open_archive(content[:-30], "book")
    archive = limits.open_archive(content[:60] + b"?" + content[61:], "book")
    with pytest.raises(InputError, match="damaged"):
        limits.read_part(archive, "a", "book")
