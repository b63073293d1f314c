"""Find a table's quantities by its shape, where no heading names them."""

from itertools import product

import numpy as np

from tpxl.cells.table_headings import is_dummy, is_numbering
from tpxl.reading.detect.sides import Side
from tpxl.reading.sheet import BLANK, MARK, NUMBER

Sides = tuple[Side, Side]


def quantity_edges(rows: Side, columns: Side, pointed_at: bool) -> list[Sides]:
    """The ways to take an outer line for the quantities, on each side that has no heading for them; the best first.

    The two lines of quantities cross in a corner, which must be empty or hold their total. A line that has a name of
    its own may be the last place of a table that was cut off, so it needs more evidence unless the user has
    `pointed_at` the table.
    """
    before = rows, columns
    pairs = [pair for pair in product(_outer_lines(rows), _outer_lines(columns)) if _corner_fits(*pair)]
    fitting = [pair for pair in pairs if _could_be_quantities(pair, before)]
    complete = [pair for pair in fitting if _is_complete(*pair) and _is_complete(*pair[::-1])]
    # With a quantity missing, the usual layout is still the reading in which to name the fault.
    usual = [pair for pair in fitting if all(side.quantities[0] > side.body[0] for side in pair)]
    plausible = [pair for pair in complete or usual if pointed_at or _cannot_be_places(pair, before)]
    plausible = [pair for pair in plausible if not any(_takes_a_name(pair, before))] or plausible
    return sorted(plausible, key=lambda pair: (not _is_balanced(*pair), pair not in usual))


def with_unnamed_edge(side: Side) -> Side | None:
    """`side` with its last line as the quantities, if that line alone has no name."""
    *names, last = side.names
    return side.with_quantities(side.body[-1]) if len(names) > 1 and all(names) and not last else None


def totals(rows: Side, columns: Side) -> tuple[float, float]:
    """The total of the rows' quantities, and of the columns'."""
    return float(_quantities(columns, rows).sum()), float(_quantities(rows, columns).sum())


def corner_is_a_total(rows: Side, columns: Side) -> bool:
    """Whether the cell where the quantities cross is the total of either."""
    return bool(np.isclose(totals(rows, columns), _corner_value(rows, columns), rtol=1e-9, atol=0).any())


def _quantities(side: Side, other: Side) -> np.ndarray:
    return side.table.block.numbers(side.quantities[:1], other.body).ravel()


def _is_balanced(rows: Side, columns: Side) -> bool:
    return bool(np.isclose(*totals(rows, columns), rtol=1e-9, atol=0))


def _corner_kind(rows: Side, columns: Side) -> int:
    return int(rows.table.block.kinds[rows.quantities[0], columns.quantities[0]])


def _corner_value(rows: Side, columns: Side) -> float:
    return float(rows.table.block.numbers(rows.quantities[:1], columns.quantities[:1]).item())


def _corner_fits(rows: Side, columns: Side) -> bool:
    if not (rows.body and columns.body):
        return False
    are_positive = bool(_quantities(rows, columns).all() and _quantities(columns, rows).all())
    is_padding = _corner_value(rows, columns) == 0 and are_positive and _is_balanced(rows, columns)
    return _corner_kind(rows, columns) < NUMBER or corner_is_a_total(rows, columns) or is_padding


def _is_complete(rows: Side, columns: Side) -> bool:
    return bool((rows.table.block.kinds[rows.quantities[0], columns.body] > MARK).all())


def _outer_lines(side: Side) -> list[Side]:
    if side.quantities:
        return [side]
    # A first line with a name of its own is a place; quantities there stand before the names or have none.
    first = [line for line in side.body[:1] if not side.table.labels[line]]
    leading = [line for line in side.table.rows.leading if line in side.others]
    return [side.with_quantities(line) for line in dict.fromkeys([*side.body[-1:], *leading, *first])]


def _could_be_quantities(pair: Sides, before: Sides) -> bool:
    """A dummy's line of zeros and a running number are not."""
    is_in_doubt = any(_takes_a_name(pair, before))
    has_a_heading = any(old.quantities for old in before)
    for side, other, old in zip(pair, pair[::-1], before, strict=True):
        line, numbers = side.quantities[0], _quantities(side, other)
        label = side.table.labels[line]
        is_zero = not numbers.any() and (is_in_doubt or not any(other.names))
        is_a_count = len(numbers) > 1 and numbers.tolist() == [*range(1, len(numbers) + 1)]
        numbers_the_names = line in side.table.rows.leading and (label or has_a_heading or len(numbers) > 2)
        is_running = is_a_count and (is_in_doubt or (numbers_the_names and not _is_balanced(*pair)))
        if not old.quantities and (is_dummy(label) or is_numbering(label) or is_zero or is_running):
            return False
    return has_a_heading or not _has_a_closed_diagonal(*before)


def _has_a_closed_diagonal(rows: Side, columns: Side) -> bool:
    """A table of distances among the same places has empty corners too."""
    kinds = rows.table.block.kinds[np.ix_(rows.body, columns.body)]
    return len(rows.body) == len(columns.body) > 2 and bool(((kinds < NUMBER) == np.eye(len(kinds))).all())


def _takes_a_name(pair: Sides, before: Sides) -> list[bool]:
    """For each side, whether the line taken for quantities stands among the places and has a name."""
    return [
        new.quantities[0] in old.body and bool(new.table.labels[new.quantities[0]])
        for new, old in zip(pair, before, strict=True)
    ]


def _cannot_be_places(pair: Sides, before: Sides) -> bool:
    """Whether the table is more than costs alone, in which a corner can be blank or match a total by chance."""
    (rows, columns), named = pair, _takes_a_name(pair, before)
    block = rows.table.block
    if all(map(_is_marked_off, pair, before)) or (before[0].quantities and not named[0]):
        return True
    if _is_balanced(*pair) and len(rows.body) * len(columns.body) > 1:
        return True
    costs = block.numbers(rows.body, columns.body)
    guesses = [(new, other) for new, other, old in zip(pair, pair[::-1], before, strict=True) if not old.quantities]
    means, usual_cost = [_quantities(*guess).mean() for guess in guesses], np.median(costs)
    are_larger = all(mean > 2 * usual_cost for mean in means)
    if _corner_kind(rows, columns) == NUMBER:
        return are_larger and _corner_value(rows, columns) > costs.max()
    if not any(named):
        return True
    # Two unknown words, as in another language, over numbers unlike the costs, which have no gap but the corner.
    is_full = bool((block.kinds[np.ix_(rows.body, columns.body)] != BLANK).all())
    are_unlike = are_larger or all(2 * mean < usual_cost for mean in means)
    return all(named) and _corner_kind(rows, columns) == BLANK and is_full and are_unlike


def _is_marked_off(new: Side, old: Side) -> bool:
    """Whether the quantities have a heading, stand before the names, or are the one line without a name."""
    line = new.quantities[0]
    return line not in old.body or (any(new.names) and not new.table.labels[line])
