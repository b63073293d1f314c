"""Cut whole columns and rows to their data. Those that are used together end together, so their lengths still match."""

from collections.abc import Callable, Iterable

from tpxl.cells.addresses import LAST_COLUMN, LAST_ROW, Area
from tpxl.reading.formats.ooxml.syntax import Call, Expression, Node, Reference
from tpxl.workbooks.recalc.cells import Cells

_OPEN_ENDED = 10_000
"""A range with more rows or columns than this counts as open-ended."""
_MATCH_BY_POSITION = frozenset({"", "IF", "IFERROR", "SUMPRODUCT", "FILTER", "SORTBY", "HSTACK"})


def cut_to_data(references: Iterable[Reference], cells: Cells) -> dict[Reference, Reference]:
    """The shorter range for each open-ended one."""
    long = {each for each in references if max(each.area.height, each.area.width) > _OPEN_ENDED}
    ends = {each: cells.last_used(each.sheet, each.area) for each in long}
    height = max((ends[each][0] - each.area.top for each in long if each.area.height > _OPEN_ENDED), default=0)
    width = max((ends[each][1] - each.area.left for each in long if each.area.width > _OPEN_ENDED), default=0)

    def cut(area: Area) -> Area:
        bottom = min(area.bottom, area.top + height) if area.height > _OPEN_ENDED else area.bottom
        right = min(area.right, area.left + width) if area.width > _OPEN_ENDED else area.right
        return area._replace(bottom=bottom, right=right)

    return {each: Reference(each.sheet, cut(each.area)) for each in long}


def with_equal_lengths(expression: Expression, cells: Cells) -> Expression | None:
    """Return `expression` with its paired whole columns or rows cut to one length, or None if it pairs none.

    The engine ends each whole column at its own last value, so that `(A:A="x")*B:B` fails.
    """
    whole: set[Reference] = set()

    def collect(reference: Reference) -> Reference:
        whole.add(reference)
        return reference

    _with_whole_operands(expression, collect)
    return _with_whole_operands(expression, cut_to_data(whole, cells).__getitem__) if len(whole) > 1 else None


def _with_whole_operands(
    expression: Expression, change: Callable[[Reference], Reference], function: str = ""
) -> Expression:
    """Change the whole columns and rows whose values are paired off with others'."""
    paired = len(expression) > 1 or function in _MATCH_BY_POSITION

    def changed(node: Node) -> Node:
        if isinstance(node, Call):
            return Call(node.name, [_with_whole_operands(each, change, node.name) for each in node.arguments])
        if paired and isinstance(node, Reference) and (node.area.height == LAST_ROW or node.area.width == LAST_COLUMN):
            return change(node)
        return node

    return list(map(changed, expression))
