"""TP_EXAMPLE and TP_RANDOM: problems to try the other functions on."""

import math

import numpy as np

from tpxl.analysis.examples import examples
from tpxl.analysis.generators import KINDS, random_problem, whole_number
from tpxl.cells.addresses import LAST_COLUMN, LAST_ROW
from tpxl.cells.values import CellFault, read_number
from tpxl.formulas.function import Argument, Function, Grid, Value, as_grid
from tpxl.formulas.inputs.arguments import one_cell, read_choice, read_text
from tpxl.formulas.views import CLOSED
from tpxl.model.errors import InputError, LimitError
from tpxl.model.problem import Problem

DEFAULT_EXAMPLE = "deshmukh"
_PARTS = (
    "With the formula in A1, the three arguments of another function are `DROP(A1#, -1, -1)`, "
    "`CHOOSECOLS(A1#, -1)` and `CHOOSEROWS(A1#, -1)`, or the same cells as plain ranges."
)


def tp_example(name: object = None) -> Grid:
    chosen = read_text(name, "name", DEFAULT_EXAMPLE)
    if chosen.casefold() != "list":
        return tableau_grid(examples[chosen])
    rows = (
        [each.name, *each.shape, "max" if each.maximize else "min", each.optimum, each.source]
        for each in examples.values()
    )
    return as_grid([["Name", "Rows", "Columns", "Goal", "Optimum", "Source"], *rows])


def tp_random(rows: object, columns: object, seed: object = None, kind: object = None) -> Grid:
    m, n = _read_whole(rows, "rows", 1), _read_whole(columns, "columns", 1)
    if m + 2 > LAST_ROW or n + 2 > LAST_COLUMN:
        raise LimitError(f"A sheet has room for a tableau of {LAST_ROW - 2:,} × {LAST_COLUMN - 2:,} at most.")
    return tableau_grid(random_problem(m, n, _read_whole(seed, "seed", 0), read_choice(kind, "kind", KINDS)))


def tableau_grid(problem: Problem) -> Grid:
    """Labelled costs, with supply to the right and demand below."""
    # Equal costs share one object, which quarters the memory of a large table.
    shared: dict[float, Value] = {math.inf: CLOSED}
    costs = (map(shared.setdefault, row, row) for row in map(np.ndarray.tolist, problem.costs))
    lines = zip(problem.sources, costs, problem.supply.tolist(), strict=True)
    return [
        ["Profit (max)" if problem.maximize else "Cost", *problem.destinations, "Supply"],
        *([name, *row, supply] for name, row, supply in lines),
        ["Demand", *problem.demand.tolist(), ""],
    ]


def _read_whole(option: object, name: str, least: int) -> int:
    try:
        return whole_number(read_number(one_cell(option, name)) or 0, name, least)
    except CellFault as fault:
        raise InputError(f"{name}: {fault}") from None


FUNCTIONS = (
    Function(
        "TP_EXAMPLE",
        "A problem from the literature, as a labelled tableau with its supply column and demand row.",
        (
            Argument(
                "name",
                f'A name such as "thp-1", or "list" for names, optima and sources. Default: "{DEFAULT_EXAMPLE}".',
                optional=True,
            ),
        ),
        tp_example,
        example=("thp-1",),
        details=f'{_PARTS} If the corner says `Profit (max)`, give that function the goal `"max"`.',
    ),
    Function(
        "TP_RANDOM",
        "A generated problem, as a labelled tableau. The same arguments always give the same problem.",
        (
            Argument("rows", "The number of sources."),
            Argument("columns", "The number of destinations."),
            Argument("seed", "A whole number that picks the problem. Default: 0.", optional=True),
            Argument(
                "kind",
                '"uniform" (default): costs from 1 to 1000. "distance": distances between random points. '
                '"degenerate": every basic plan is. "unbalanced": the totals differ by 10% to 50%.',
                optional=True,
            ),
        ),
        tp_random,
        example=(3, 4, 1),
        details="Its parts feed the other functions as those of `TP_EXAMPLE` do.",
    ),
)
