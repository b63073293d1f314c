"""TP_ASSIGN: the best one-to-one assignment."""

from dataclasses import replace

from tpxl.analysis.explain.hungarian import MAX_SIDE, hungarian_working
from tpxl.analysis.planning.assign import best_assignment
from tpxl.formulas.function import Argument, Function, Grid
from tpxl.formulas.inputs.arguments import GOAL, VIEW, read_goal, read_text
from tpxl.formulas.inputs.tableau import read_cost_table
from tpxl.formulas.tableau_view import tableau_grid
from tpxl.formulas.views import View, read_view
from tpxl.model.errors import InputError

PAIR_COSTS = Argument(
    "costs",
    "The cost of each pair, such as a row for each worker and a column for each job, with or without labels. "
    "A blank, -, x, M, inf or n/a closes a pair.",
)


def tp_assign(costs: object, view: object = None, goal: object = None) -> Grid:
    tableau, lay_out = read_cost_table(costs), _read_view(view)
    return lay_out(tableau, best_assignment(tableau.problem(read_goal(goal))))


def _read_view(view: object) -> View:
    if read_text(view, "view", "").casefold() in ("steps", "tableau", "hungarian"):
        return lambda _, best: tableau_grid(hungarian_working(best).chapter(), best)
    try:
        return read_view(view)
    except InputError as error:
        raise InputError(f'{error} "steps" shows the Hungarian method.') from None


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
