"""Text whose columns are set apart by spaces, whether they line up or not."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np

from tpxl.cells import headings
from tpxl.cells.names import is_corner
from tpxl.cells.values import Kind, kind_of

_WORD = re.compile(r'"[^"]*"|\S+')
_COMMENT = re.compile(r"\s*(?:#(?:\s\D|[A-Za-z#]{2}|\s?$)|//|%|!)")
_TRAILING_COMMENT = re.compile(r"(?<=\d)\s+(?:#|//|%)\s.*")
_RULE = re.compile(r"[ +|]*[-=_]{3,}[-=_ +|]*")
_SIZE = re.compile(r"\s*(?:[mn]|rows|columns|sources|destinations) ?[=:] ?\d+;?", re.IGNORECASE)
_TWO_SIZES = re.compile(r"\s*\d+\s+\d+")
_SECTION_WORDS = frozenset({"matrix", "table", "vector", "values", "transport", "transportation", "shipping"})
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_PLAIN_NUMBERS = re.compile(r"[-\d.\s]*")


def spaced_rows(text: str) -> list[list[str]]:
    """The cells of each line. Each run of lines is cut where its columns line up, or failing that at every space."""
    lines = [_TRAILING_COMMENT.sub("", line).rstrip() for line in text.removesuffix("\n").split("\n")]
    kept = [number for number, line in enumerate(lines) if not _RULE.fullmatch(line)]
    following = dict(pairwise(kept))
    rows: list[list[str]] = [[] for _ in lines]

    def stands_alone(number: int) -> bool:
        return _is_a_remark(lines[number], lines[following[number]] if number in following else "")

    for is_remark, group in groupby(kept, stands_alone):
        numbers = list(group)
        run = [lines[number] for number in numbers]
        cells = [[line.strip(" \t#/%!")] if line else [] for line in run] if is_remark else _table(run)
        for number, row in zip(numbers, cells, strict=True):
            rows[number] = row
    return rows


def _is_a_remark(line: str, below: str) -> bool:
    """Whether a line is no part of a table: empty, a comment, a size, or a heading such as `Cost matrix`."""
    if not line or _SIZE.fullmatch(line) or (_COMMENT.match(line) and not _WIDE_GAP.search(line.strip(" #"))):
        return True
    if _TWO_SIZES.fullmatch(line):
        return len(below.split()) > 2 and not any(map(_is_number, below.split()))
    is_over_numbers = len(line) < 60 and bool(below) and bool(_PLAIN_NUMBERS.fullmatch(below))
    parts = (headings.COST, headings.SUPPLY, headings.DEMAND)
    return is_over_numbers and any(headings.says(line, part, _SECTION_WORDS) for part in parts)


def _is_value(word: str) -> bool:
    return word.isdecimal() or kind_of(word) in (Kind.NUMBER, Kind.MARK, Kind.ESTIMATE)


def _is_number(word: str) -> bool:
    return word.isdecimal() or kind_of(word) is Kind.NUMBER


def _table(lines: list[str]) -> list[list[str]]:
    if all(map(_PLAIN_NUMBERS.fullmatch, lines)):
        rows = [line.split() for line in lines]
        # Numbers alone mean their order; only a line that is one short may be the edge of a table with gaps.
        has_gaps = len(lines) > 2 and 0 < len(rows[1]) - len(rows[0]) <= 2 and lines[0].startswith("   ")
        return (has_gaps and _in_columns(lines)) or rows
    first = next((index for index, line in enumerate(lines) if _ends_in_numbers(line)), None)
    if first is None:
        return [[line.strip()] for line in lines]
    # Titles stand above the one line of names.
    top = first - 1 if first and not _is_a_title(lines[first - 1], lines[first]) else first
    return [[line.strip()] for line in lines[:top]] + (_in_columns(lines[top:]) or _by_words(lines[top:]))


def _ends_in_numbers(line: str) -> bool:
    """Unlike `Plant 1  Plant 2` and `Exercise 3`."""
    cells = line.split()
    is_a_short_list = len(cells) <= 3 and _is_number(cells[-1]) and not _is_a_numbered_title(line)
    return is_a_short_list or (all(map(_is_value, cells[-2:])) and any(map(_is_number, cells)))


def _is_a_numbered_title(line: str) -> bool:
    return bool(re.fullmatch(r"(?i)\s*(?:problem|example|exercise|question|table|instance|week|case) \S+", line))


def _is_a_title(line: str, below: str) -> bool:
    return _is_a_numbered_title(line) or len(line.split()) < min(sum(map(_is_value, below.split())) - 1, 2)


def _in_columns(lines: list[str]) -> list[list[str]] | None:
    """Cut at the positions that are blank in every line. None if the columns do not line up."""
    lines = [line.expandtabs() for line in lines]
    if not any("  " in line for line in lines):
        return None
    is_used = np.zeros(max(map(len, lines)) + 1, dtype=bool)
    for line in lines:
        for word in _WORD.finditer(line):
            is_used[word.start() : word.end()] = True
    edges = np.flatnonzero(np.diff(is_used, prepend=False)).reshape(-1, 2).tolist()
    spans: list[list[int]] = []
    for start, stop in edges:
        if spans and start - spans[-1][1] == 1 and _continues_a_name(lines, spans[-1], start, stop):
            spans[-1][1] = stop
        else:
            spans.append([start, stop])
    rows = [[line[start:stop].strip() for start, stop in spans] for line in lines]
    if any(map(_holds_two_cells, {cell for row in rows for cell in row})) or not _columns_are_whole(rows):
        return None
    return [[cell.strip('"') for cell in row] for row in rows]


def _continues_a_name(lines: list[str], span: list[int], start: int, stop: int) -> bool:
    """Whether the single space before `start` lies inside names such as `New York` or `Plant 1`."""
    pairs = [(line[span[0] : span[1]].strip(), line[start:stop].strip()) for line in lines]
    follows_words = all(before and not _is_value(before) for before, after in pairs if after)
    count = sum(bool(after) for _, after in pairs)
    return follows_words and (count == 1 or all("  " in line.strip() for line in lines if len(line.split()) > 2))


def _holds_two_cells(cell: str) -> bool:
    return bool(_WIDE_GAP.search(cell)) or sum(map(_is_number, cell.split())) > 1


def _columns_are_whole(rows: list[list[str]]) -> bool:
    """Whether there are no more columns than the longest line has cells, as there are if lines are out of step."""
    return len(rows[0]) <= max(sum(map(bool, row)) for row in rows) or all(map(bool, rows[0][1:]))


def _by_words(lines: list[str]) -> list[list[str]]:
    rows = _with_names_joined([_cells(line) for line in lines])
    data = [row for row in rows[1:] or rows if any(map(_is_number, row))]
    is_labelled = 2 * sum(not _is_value(row[0]) for row in data) >= len(data)
    width = max(Counter(map(len, data)).items(), key=lambda entry: entry[::-1], default=(0, 0))[0]
    lacks_a_label = [row for row in rows[1:] if _is_number(row[0])] == rows[-1:]
    if is_labelled and len(rows) > 2 and lacks_a_label and len(rows[-1]) < width:
        rows[-1].insert(0, "")
    if len(rows) > 1 and not _ends_in_numbers(lines[0]):
        rows[0] = _header(lines[0], width, is_labelled or _counts_up([row[0] for row in data[:-1]]))
    elif len(rows[0]) < width and is_labelled and _counts_up(rows[0]):
        rows[0].insert(0, "")
    return rows


def _cells(line: str) -> list[str]:
    """A line cut at its wide gaps if each field is then one name or number; otherwise at every space."""
    fields = _WIDE_GAP.split(line.strip())
    numbered = [index for index, field in enumerate(fields) if " " in field and _is_number(field.split()[-1])]
    is_one_name = numbered == [0] and not headings.is_quantity_heading(fields[0].rpartition(" ")[0])
    if len(fields) == 1 or any(map(_holds_two_cells, fields)) or (numbered and not is_one_name):
        fields = _WORD.findall(line)
    return [field.strip('"') for field in fields]


def _with_names_joined(rows: list[list[str]]) -> list[list[str]]:
    """Join `New York` and `Plant 1` in the first column, unless every line starts with two names, as lanes do."""
    counts = [next((index for index, cell in enumerate(row) if _is_number(cell)), 0) for row in rows]
    if len(set(filter(None, counts))) == 1 and max(counts) > 1:
        return rows
    # A mark after the first word closes a route.
    lengths = [
        count and 1 + sum(not _is_value(cell) for cell in row[1:count]) for row, count in zip(rows, counts, strict=True)
    ]
    named = [(row, row[:length]) for row, length in zip(rows, lengths, strict=True) if length]
    repeats = Counter(row[0] for row, names in named if len(names) == 1)
    numbered = {
        word
        for word, count in repeats.items()
        if count > 1 and _counts_up([row[1] for row, _ in named if row[0] == word])
    }
    for row, names in named:
        length = 2 if row[0] in numbered else len(names)
        row[:length] = [" ".join(row[:length])]
    return rows


def _header(line: str, width: int, is_labelled: bool) -> list[str]:
    """The names over `width` cells. The corner and the heading of the supply may be missing."""
    names = _cells(line)
    if len(names) > width:
        names = re.findall(r"[^\W\d]+ \d+\b|\S+", line)
    if not width - 2 <= len(names) <= width:
        return [line.strip()]
    has_corner = is_corner(names[0]) or headings.says(names[0], headings.PLACE)
    return ["", *names] if is_labelled and len(names) < width and not has_corner else names


def _counts_up(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and list(cells) == [str(number) for number in range(1, len(cells) + 1)]
