"""TP_ASSIGN: the best one-to-one assignment."""

import re
from dataclasses import replace

from tpxl.analysis.explain.hungarian import MAX_SIDE, hungarian_working
from tpxl.analysis.planning.assign import best_assignment
from tpxl.cells.ranges import as_rows, trimmed
from tpxl.cells.values import is_blank
from tpxl.formulas.function import Argument, Function, Grid
from tpxl.formulas.inputs.arguments import GOAL, VIEW, read_goal, read_text
from tpxl.formulas.inputs.tableau import Tableau, read_cost_table
from tpxl.formulas.tableau_view import tableau_grid
from tpxl.formulas.views import View, read_view
from tpxl.model.errors import InputError

PAIR_COSTS = Argument(
    "costs",
    "The cost of each pair, such as a row for each worker and a column for each job, with or without labels. "
    "A blank, -, x, M, inf or n/a closes a pair.",
)
_HEADING = re.compile(r"(worker|job|task|machine|person|employee|agent|staff|operator|project)s?", re.IGNORECASE)


def tp_assign(costs: object, view: object = None, goal: object = None) -> Grid:
    tableau, lay_out = read_cost_table(costs), _read_view(view)
    _refuse_numbers_as_labels(costs, tableau)
    return lay_out(tableau, best_assignment(tableau.problem(read_goal(goal))))


def _read_view(view: object) -> View:
    if read_text(view, "view", "").casefold() in ("steps", "tableau", "hungarian"):
        return lambda _, best: tableau_grid(hungarian_working(best).chapter(), best)
    try:
        return read_view(view)
    except InputError as error:
        raise InputError(f'{error} "steps" shows the Hungarian method.') from None


def _refuse_numbers_as_labels(costs: object, tableau: Tableau) -> None:
    """No quantities confirm the size here, so labels such as 1, 2, 3 would pass for costs."""
    block = trimmed(as_rows(costs, "costs"))
    corner = block[0][0]
    has_heading = isinstance(corner, str) and bool(_HEADING.fullmatch(corner.strip()))
    edges = (tableau.columns, block[0][1:]), (tableau.rows, [row[0] for row in block[1:]])
    counting = [
        len(edge) > 1 and isinstance(edge[0], int | float) and list(edge) == [edge[0] + at for at in range(len(edge))]
        for lines, edge in edges
        if lines.labels is None
    ]
    if counting and all(counting) and (has_heading or (is_blank(corner) and len(counting) == 2)):
        raise InputError(
            "costs seems to have numbers as labels, which cannot be told from costs. Leave them out of the range, "
            "or use words. If they are costs, and the first pair is closed, put x in the corner."
        )


FUNCTIONS = (
    Function(
        "TP_ASSIGN",
        "The best one-to-one assignment of rows to columns. The shorter side is paired in full.",
        (PAIR_COSTS, replace(VIEW, help=f'{VIEW.help} "steps": the Hungarian method.'), GOAL),
        tp_assign,
        example=((("", "Cut", "Sew", "Pack"), ("Ana", 4, 1, 3), ("Ben", 2, "x", 5)),),
        details=(
            'A chosen pair shows 1. The views are those of any plan, and `"routes"` lists the pairs. `Unused supply` '
            "counts the rows that are left over, and `Unmet demand` the columns. Labels must be words. "
            '`"steps"` shows the Hungarian method: the reductions, the covering lines and each adjustment, for up to '
            f"{MAX_SIDE} rows and columns."
        ),
    ),
)
