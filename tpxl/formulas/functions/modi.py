"""TP_MODI: each pivot from a starting plan to the proof of the optimum."""

from collections.abc import Sequence
from itertools import zip_longest

from tpxl.analysis.explain.modi_steps import Iteration, ModiWorking, modi_steps, stepping_stone
from tpxl.cells.ranges import all_cells
from tpxl.cells.values import Kind, kind_of
from tpxl.formulas.function import MAX_SPILL, Argument, Function, Grid, Value, as_grid
from tpxl.formulas.inputs.arguments import GOAL, PROBLEM, is_omitted, read_choice, read_goal, read_text
from tpxl.formulas.inputs.matrices import read_plan
from tpxl.formulas.inputs.tableau import read_tableau
from tpxl.formulas.sample import SAMPLE
from tpxl.formulas.tableau_view import Section, tableau_grid
from tpxl.formulas.views import total_label
from tpxl.model.working import MAX_STEP_ROUTES

START = Argument(
    "start",
    'The name of a method, such as "NWC" (default: "VAM"), or your own plan: a table laid out like costs, '
    "with or without the dummy line. A blank ships 0; ε, or a 0 among blanks, stays in the basis.",
    optional=True,
)
VIEW = Argument(
    "view",
    'Omit for a list of pivots, then each plan and its reduced costs. "tableau": one textbook table for each '
    'iteration. "stepping stone": the same, with the loop and net change of each empty cell.',
    optional=True,
)
_VIEWS = ("default", "tableau", "stepping stone")


def tp_modi(
    costs: object, supply: object, demand: object, start: object = None, goal: object = None, view: object = None
) -> Grid:
    spelling = read_text(view, "view", "").casefold().replace("-", " ").removesuffix("s")
    layout = spelling if spelling in _VIEWS else read_choice(view, "view", _VIEWS)
    tableau = read_tableau(costs, supply, demand)
    problem, cells = tableau.problem(read_goal(goal)), all_cells(start, "start")
    is_name = is_omitted(start) or (
        len(cells) == 1 and (kind_of(cells[0]) is not Kind.NUMBER or problem.shape != (1, 1))
    )
    chosen = read_text(start, "start", "VAM") if is_name else read_plan(tableau, start, "start")
    working = stepping_stone(problem, chosen) if layout == "stepping stone" else modi_steps(problem, chosen)
    return modi_grid(working) if layout == "default" else tableau_grid(working.chapter(), working.solution)


def modi_grid(working: ModiWorking) -> Grid:
    """The result, a row for each pivot, and then each iteration's tables as far as a sheet has room for them."""
    problem, iterations = working.solution.problem, working.iterations
    noun, notes = "profit" if problem.maximize else "cost", list(working.notes)
    pivots, lines = _pivots(working, noun), len(working.rows) + len(working.columns)
    width = max([len(working.columns) + 2, *map(len, pivots)])
    if len(iterations) * (2 * len(working.rows) + 7) * width <= MAX_SPILL:
        details = [section for item in enumerate(iterations, 1) for section in _tables(working, *item, noun)]
    else:
        details = _tables(working, len(iterations), iterations[-1], noun)
        notes.append("Only the last iteration's tables are shown: all of them would be too large for a sheet.")
        if (len(iterations) + len(working.rows)) * lines <= MAX_SPILL:
            details.insert(0, _prices(working))
        else:
            notes.append("So would the u and v of every iteration.")
        if len(pivots) * width > 2 * MAX_SPILL and len(working.columns) > len(working.rows):
            # Every row of a spill is as wide as its widest.
            details = [_turned(details[0]), [*_turned(details[1][:-1]), details[1][-1]]]
            notes.append("The tables are turned, with a row for each destination, to keep the spill narrow.")
    rows: Section = [
        ["Start", working.start],
        [f"Starting {noun}", iterations[0].total_cost],
        ["Pivots", len(iterations) - 1],
        [total_label(problem), working.solution.total_cost],
        ["Other optima", working.uniqueness],
        *(["Note", note] for note in notes),
    ]
    for section in filter(None, (pivots, *details)):
        rows += [[], *section]
    return as_grid(rows)


def _pivots(working: ModiWorking, noun: str) -> Section:
    name = working.solution.problem.route_name
    rows: Section = []
    for index, iteration in enumerate(working.iterations, 1):
        if move := iteration.move:
            stones = [f"{name(*cell)} ({'+−'[place % 2]})" for place, cell in enumerate(move.loop)]
            figures: list[Value] = [move.reduced_cost, move.quantity, name(*move.leaving), move.total_cost]
            rows.append([index, name(*move.entering), *figures, *stones])
    header = ["Pivot", "Entering", f"Reduced {noun}", "Quantity", "Leaving", f"New {noun}", "Loop"]
    return [header, *rows] if rows else []


def _tables(working: ModiWorking, index: int, iteration: Iteration, noun: str) -> list[Section]:
    """The plan with u and v, and the reduced costs. Each cell is filled in just one of the two."""
    shipments, columns = iteration.shipments, range(len(working.columns))
    plan: Section = [[f"Iteration {index}", *working.columns, "u"]]
    reduced: Section = [[f"Reduced {noun}s {index}", *working.columns]]
    for row, (name, figures) in enumerate(zip(working.rows, iteration.reduced_costs(), strict=True)):
        plan.append([name, *(shipments.get((row, column)) for column in columns), iteration.u[row]])
        reduced.append([name, *(None if (row, column) in shipments else figures[column] for column in columns)])
    return [[*plan, ["v", *iteration.v]], [*reduced, ["Next" if iteration.move else "Proof", iteration.reason]]]


def _turned(table: Section) -> Section:
    return list(zip_longest(*table))


def _prices(working: ModiWorking) -> Section:
    header: Sequence[Value] = ["u and v", *working.rows, *working.columns]
    return [header, *([f"Iteration {index}", *step.u, *step.v] for index, step in enumerate(working.iterations, 1))]


FUNCTIONS = (
    Function(
        "TP_MODI",
        "Each MODI pivot from a method's plan or your own to the optimum: u and v, reduced costs, the loop, the proof.",
        (*PROBLEM, START, GOAL, VIEW),
        tp_modi,
        example=SAMPLE,
        details=(
            "The first u is 0. The most negative reduced cost enters, or the most positive reduced profit when "
            "maximising. A tie for the entering or the leaving cell goes to the first, row by row. A 0 in a plan is a "
            "basis cell that ships nothing. A plan of your own that is degenerate or not basic is made basic first, "
            "and a note says how. `Other optima` says whether a different plan has the same total. `M` stands for the "
            f"cost of a closed route. The limit is {MAX_STEP_ROUTES:,} routes. If the spill would pass about "
            f"{MAX_SPILL:,} cells, only the last iteration has its tables, and a note says so. In the "
            "other views a cell reads `19 (5)` or `30 [-18]`: the unit cost, then the shipment or the reduced cost. "
            "Iterations that do not fit are left out, with a note that starts `Partial`."
        ),
    ),
)
