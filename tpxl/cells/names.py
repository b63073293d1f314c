"""Tell names from mistyped numbers, and compare names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations

from tpxl.cells.ranges import Cells
from tpxl.cells.values import Kind, error_code, is_blank, kind_of, read_label

_CORNER_HEADING = re.compile(
    r".*[\\/→↓].*|.*\b(from|to|costs?|profits?)\b.*|(source|origin|destination|plant|warehouse|factory|name)s?",
    re.IGNORECASE,
)
_STARTS_LIKE_A_NUMBER = re.compile(r"\W*\d")
_MOST_CUTS = 16


def name_key(cell: object) -> str:
    """Return a name in the form that is compared: without case or stray spaces, and with composed accents."""
    return _text_key(cell if isinstance(cell, str) else error_code(cell) or read_label(cell))


def name_keys(cells: Cells) -> list[str]:
    """The keys of the cells that are not blank."""
    return [name_key(cell) for cell in cells if not is_blank(cell)]


def distinguishing_marks(name: str) -> list[str]:
    """Return a name's numbers and lone letters. Names that differ in those, as Hub 1 and Hub 2 do, are meant to."""
    return re.findall(r"\d+|\b\w\b|(?<=[a-z])[A-Z]$", name)


def respellings(names: Sequence[str]) -> Iterator[tuple[str, str, bool]]:
    """Yield pairs of names that may be one: with True if only stops, gaps or accents differ, False if more does.

    More is one letter, or something added to the name, as in `Kiel (new)`.
    """
    seen: dict[tuple[str, ...], list[tuple[str, str]]] = defaultdict(list)
    for name in names:
        letters = unicodedata.normalize("NFKD", name_key(name))
        plain = re.sub(r"(?<!\d)[-.,;:_ ]+|[-.,;:_ ]+(?!\d)|[\u0300-\u036f]", "", letters)
        # Two names are a slip of one letter apart if leaving at most one letter out of each makes them the same.
        shortened = [plain[:at] + plain[at + 1 :] for at in range(len(plain))] if len(plain) > 3 else []
        marks = distinguishing_marks(name)
        for key in dict.fromkeys([(plain,), *((text, "", *marks) for text in [plain, *shortened])]):
            yield from ((other, name, spelling == plain) for other, spelling in seen[key])
            seen[key].append((name, plain))
    known = {name_key(name): name for name in names}
    for spelled, name in known.items():
        cuts = [match.start() for match in re.finditer(r"\b", spelled)][:_MOST_CUTS]
        parts = (spelled[start:stop] for start, stop in combinations(cuts, 2))
        yield from ((known[part], name, False) for part in parts if part in known and 2 < len(part) < len(spelled))


def count_numbers(cells: Cells) -> int:
    return sum(kind_of(cell) in (Kind.NUMBER, Kind.ESTIMATE) for cell in cells)


def distinct_words(cells: Cells) -> list[str]:
    """The different texts and dates, leaving out numbers and the marks of closed routes."""
    return list({name_key(cell): None for cell in cells if kind_of(cell) in (Kind.TEXT, Kind.DATE)})


def is_heading(cell: object) -> bool:
    """Whether the cell is text that does not start like a number: `Supply`, but not `3O`."""
    return kind_of(cell) is Kind.TEXT and not _STARTS_LIKE_A_NUMBER.match(str(cell))


def is_corner(cell: object) -> bool:
    """Whether the cell looks like the corner between a label row and a label column, and not like a name."""
    return is_blank(cell) or (isinstance(cell, str) and bool(_CORNER_HEADING.fullmatch(cell.strip())))


def could_be_names(cells: Cells) -> bool:
    """Whether a line is mostly words. A lone `1O` is not enough."""
    words, numbers = distinct_words(cells), count_numbers(cells)
    if len(words) == 1:
        return not numbers and any(is_heading(cell) or kind_of(cell) is Kind.DATE for cell in cells)
    return len(words) > numbers


def are_surely_names(cells: Cells) -> bool:
    """Whether a line has at least two different words, and more words than numbers. One typo cannot cause that."""
    return len(distinct_words([cell for cell in cells if is_heading(cell)])) > max(1, count_numbers(cells))


@lru_cache(maxsize=4096)
def _text_key(text: str) -> str:
    return unicodedata.normalize("NFC", read_label(text)).casefold()
