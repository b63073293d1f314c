"""CSV, TSV and other text: find the encoding, the separator and the decimal mark, once for the whole file."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from typing import cast

from tpxl.cells.number_text import decimal_marks_in, parse_number
from tpxl.cells.values import CLOSED_MARKS, CellError
from tpxl.model.errors import InputError
from tpxl.reading.formats.limits import check_cell_count
from tpxl.reading.formats.spaced import spaced_rows
from tpxl.reading.sheet import Book, Sheet

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\n]*\n', re.IGNORECASE)
_ERROR = re.compile(r"#(?:N/A|NV|[A-ZÀ-Ý¡¿/0_]+[!?]|#{2,})|Err:\d+")
_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?![\d.,])")
_SPACED_NUMBERS = re.compile(r"\d +-?\d")
_GROUPED = re.compile(r"(?:[^\w\s]|[A-Z]{3} |-)? ?\d{1,3}(?: \d{3})+(?:[.,]\d+)?\D{0,4}")
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 20_000


def read_delimited(content: bytes, name: str, decimal_mark: str | None, encoding: str | None) -> Book:
    warnings: list[str] = []
    text = _decoded(content, name, encoding, warnings)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a\0")
    if not text.strip():
        raise InputError(f"{name} is empty.")
    if 0 < text.count("\0") < 3 and (line := text.count("\n", 0, text.index("\0"))):
        raise InputError(f"{name} is damaged: line {line + 1} holds a NUL character.")
    if "\0" in text or text.lstrip()[:5].lower() in ("%pdf-", "<?xml", "<html", "<!doc"):
        raise InputError(f"{name} is not a workbook or a CSV file. Save it as .xlsx or .csv.")
    rows, separator = _cut(text, name)
    check_cell_count(len(rows) * max(map(len, rows), default=0), name)
    decimal_mark = decimal_mark or _decimal_mark(rows, separator, warnings)
    cells = cast(list[list[object]], rows)
    if "#" in text or "Err:" in text:
        cells = [[CellError(cell.strip()) if _ERROR.fullmatch(cell.strip()) else cell for cell in row] for row in rows]
    if not text.endswith("\n") and len(rows) > 2 and len(rows[-1]) < len(rows[-2]):
        warnings.append(f"The last line of {name} is short and has no line end. Check that the file is not cut off.")
    return Book(name, [Sheet(name, cells, decimal_mark, is_text=True)], warnings=warnings)


def _cut(text: str, name: str) -> tuple[list[list[str]], str]:
    """The fields of each line, and what separates them."""
    if declared := _DECLARED.match(text):
        # The line stays, blank, so that addresses count the file's own lines.
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        sample = text[:_SAMPLE_CHARACTERS]
        fits = {candidate: _fit(sample, candidate) for candidate in _SEPARATORS}
        separator = max(fits, key=fits.__getitem__)
        if _is_spaced(sample, separator, fits[separator]):
            check_cell_count(text.count(" ") - text.count("  ") * 2 + text.count("\n"), name)
            return spaced_rows(text), " "
    check_cell_count(text.count(separator) + text.count("\n"), name)
    if " -   " in text:  # How Excel saves a 0 that has its Comma style. A typed dash has no such padding.
        text = re.sub(rf"(?<![^{re.escape(separator)}\n]) -   (?![^{re.escape(separator)}\n])", "0", text)
    return _rows(text, separator, name), separator


def _is_spaced(sample: str, separator: str, fit: int) -> bool:
    """Whether spaces set the columns apart, and not `separator`, whose `fit` is the best of the others."""
    lines = [line.strip() for line in sample.split("\n")[:_SAMPLE_LINES]]
    figures = [word for line in lines for word in line.split() if word[0].isdecimal()]
    numbers = sum(word[-1] not in _SEPARATORS and parse_number(word, ".") is not None for word in figures)
    if numbers <= max(fit, 0.8 * len(figures)) or not any(" " in line for line in lines):
        return False
    # A space may also group the thousands of one number.
    fields = [field.strip() for line in lines for field in line.split("\t" if separator == "\t" else ";")]
    runs = [field for field in fields if _SPACED_NUMBERS.search(field)]
    if separator not in sample:
        return not runs or not all(_GROUPED.fullmatch(run) and len(run.split()) == 2 for run in runs)
    return not all(map(_GROUPED.fullmatch, runs))


def _decoded(content: bytes, name: str, encoding: str | None, warnings: list[str]) -> str:
    encoding = encoding or next((codec for mark, codec in _MARKED if content.startswith(mark)), None)
    start = content[:2000]
    if not encoding and start.count(0) * 4 > len(start):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{encoding!r} is not a known encoding. Try one such as cp1250, cp1251 or gbk.") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"{name} is damaged, or is not text in the encoding {encoding}.") from None
    text = content.decode("utf-8", "replace")
    if len(re.findall(r"[^\0-\x7f]", text)) > 2 * text.count("\ufffd"):
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        warnings.append(f"{name}, line {line}: a byte that is not UTF-8 was replaced.")
        return text
    # Nothing in a file names its code page. Digits are the same in all of them, so only names are at stake.
    warnings.append(f"{name} is not UTF-8 and was read as Windows-1252. If names look wrong, give --encoding.")
    return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "backslashreplace")


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ")


def _fit(sample: str, separator: str) -> int:
    """How well `separator` cuts the sample: its numbers count for it, and fields that hold another one against it."""
    if separator not in sample:
        return -len(sample)
    try:
        fields = Counter(chain.from_iterable(islice(_reader(sample, separator), _SAMPLE_LINES)))
    except csv.Error:
        return -len(sample)
    score = 0
    for field, count in fields.items():
        if field.strip().casefold() in CLOSED_MARKS or parse_number(field, ".") is not None:
            score += count
        elif re.search(r"\d[\t;|]|[\t;|] ?\d", field):
            score -= 3 * count
    return score


def _rows(text: str, separator: str, name: str) -> list[list[str]]:
    # A quotation mark that is never closed swallows the rest of the file, and this last line with it.
    reader = _reader(f"{text}\nend", separator)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error:
        rows.append([])
    if rows.pop() != ["end"]:
        raise InputError(f"{name}, line {len(rows) + 1}: a quotation mark is never closed, or a field is far too long.")
    return rows


def _decimal_mark(rows: list[list[str]], separator: str, warnings: list[str]) -> str | None:
    marks = decimal_marks_in(chain.from_iterable(rows))
    if marks or separator != ",":
        return marks.pop() if len(marks) == 1 else None
    # Spreadsheets separate with commas only where the decimal mark is a point.
    grouped = (cell for cell in chain.from_iterable(rows) if "," in cell and _THOUSANDS.search(cell))
    if example := next((cell for cell in grouped if parse_number(cell, ".") is not None), None):
        warnings.append(f"The comma in {example!r} was read as a thousands mark. If not, give --decimal-mark comma.")
    return "."
