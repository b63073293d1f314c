"""The arguments that several functions share: their declarations, and readers for the options."""

from collections.abc import Sequence

from tpxl.cells.ranges import all_cells, as_rows
from tpxl.cells.values import Kind, error_code, is_blank, kind_of, read_label, shown
from tpxl.formulas.function import Argument
from tpxl.model.errors import InputError

COSTS = Argument(
    "costs",
    "Unit costs: a row for each source, a column for each destination, with or without labels. "
    "A blank, -, x, M, inf or n/a closes a route. Or a lane list: rows of From, To, Cost.",
)
SUPPLY = Argument("supply", "What each source has: a row or a column of numbers, with or without names beside it.")
DEMAND = Argument(
    "demand", "What each destination needs: a row or a column of numbers, with or without names beside it."
)
PROBLEM = (COSTS, SUPPLY, DEMAND)

VIEW = Argument(
    "view",
    'Omit for the plan lined up with costs, then its total. "plan": the bare numbers. '
    '"table": with labels and line totals. "routes": a list of the routes in use.',
    optional=True,
)
GOAL = Argument("goal", '"min" (default), or "max" if costs holds profits.', optional=True)
TIES = Argument(
    "ties",
    'How to settle ties that the method leaves open: "first" (default) takes the first row or column, '
    '"largest" the larger shipment.',
    optional=True,
)
CAPACITY = Argument(
    "capacity",
    "The most that a route may carry: one number for all routes, or a table laid out like costs, "
    "in which a blank means no limit.",
    optional=True,
)
MINIMUM = Argument(
    "minimum",
    "The least that a route must carry: one number for all open routes, or a table laid out like costs, "
    "in which a blank means none.",
    optional=True,
)

_GOAL_SPELLINGS = {f"{goal}{ending}": goal for goal in ("min", "max") for ending in ("imize", "imise", "imum")}


def method_argument(default: str) -> Argument:
    return Argument(
        "method", f'The name of a method, such as "LCM"; TP_METHODS() lists them. Default: "{default}".', optional=True
    )


def is_omitted(option: object) -> bool:
    """Whether an optional argument asks for its default: it is left out, blank or 0."""
    rows = as_rows(option, "An option")
    cell = rows[0][0]
    return len(rows) == len(rows[0]) == 1 and (is_blank(cell) or (kind_of(cell) is Kind.NUMBER and cell == 0))


def one_cell(option: object, name: str) -> object:
    """The value of an argument that takes a single cell, if that is not an error."""
    cells = all_cells(option, name)
    if len(cells) != 1:
        raise InputError(f"{name} must be one value, not a range of {len(cells):,} cells.")
    if code := error_code(cells[0]):
        raise InputError(f"{name}: {code} is an error value.")
    return cells[0]


def read_text(option: object, name: str, default: str) -> str:
    """An option such as a method's name."""
    cell = one_cell(option, name)
    return default if is_omitted(cell) else read_label(cell)


def read_choice(option: object, name: str, choices: Sequence[str]) -> str:
    """One of the lower-case `choices`, of which the first is the default."""
    choice = read_text(option, name, choices[0]).casefold()
    if choice not in choices:
        *others, last = (f'"{choice}"' for choice in choices)
        raise InputError(f"{name} must be {', '.join(others)} or {last}, not {shown(one_cell(option, name))}.")
    return choice


def read_goal(goal: object) -> bool:
    """Whether to maximise."""
    spelled_out = _GOAL_SPELLINGS.get(read_text(goal, "goal", "").casefold())
    return read_choice(spelled_out or goal, "goal", ("min", "max")) == "max"


def read_ties(ties: object) -> str:
    return read_choice(ties, "ties", ("first", "largest"))
