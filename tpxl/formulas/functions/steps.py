"""TP_STEPS: a method's working, laid out to be followed in a sheet."""

from collections.abc import Sequence

from tpxl.analysis.explain.steps import Working, steps
from tpxl.formulas.function import MAX_SPILL, Argument, Function, Grid, Value, as_grid
from tpxl.formulas.inputs.arguments import GOAL, PROBLEM, TIES, method_argument, read_choice, read_text, read_ties
from tpxl.formulas.inputs.tableau import problem_from
from tpxl.formulas.sample import SAMPLE
from tpxl.formulas.tableau_view import Section, tableau_grid
from tpxl.formulas.views import total_label
from tpxl.heuristics.catalogue import find_method
from tpxl.model.working import MAX_LISTED_LINES, MAX_STEP_ROUTES, Step

VIEW = Argument(
    "view", 'Omit for lists of the steps. "tableau": a textbook table for each step, with its reason.', optional=True
)


def tp_steps(
    costs: object,
    supply: object,
    demand: object,
    method: object = None,
    goal: object = None,
    ties: object = None,
    view: object = None,
) -> Grid:
    problem, layout = problem_from(costs, supply, demand, goal), read_choice(view, "view", ("default", "tableau"))
    working = steps(problem, read_text(method, "method", "VAM"), read_ties(ties))
    return tableau_grid(working.chapter(), working.solution) if layout == "tableau" else working_grid(working)


def working_grid(working: Working) -> Grid:
    """The weights, the penalties, the steps and what remains, one table under another, then the total."""
    method, problem = find_method(working.method), working.solution.problem
    notes = list(dict.fromkeys([method.caveat, *working.notes, *working.solution.notes]))
    count = len(working.steps)
    weights, penalties, remainders = _weights(working), [], []
    lines = len(working.rows) + len(working.columns)
    if lines <= MAX_LISTED_LINES and (len(weights) + 3 * count) * lines <= MAX_SPILL:
        penalties, remainders = _penalties(working), _remainders(working)
    else:
        notes.append("The tables of penalties and remainders are left out: they would be too large for a sheet.")
        if weights and (len(weights) + count) * len(working.columns) > MAX_SPILL:
            weights = []
            notes.append("So is the table of weights.")
    ending: Section = [[total_label(problem), working.solution.total_cost]]
    ending += [["Note", note] for note in notes if note]
    rows: Section = [["Method", method.name], ["Rule", method.rule]]
    for section in (weights, penalties, _steps(working), remainders, ending):
        rows += [[], *section] if section else []
    return as_grid(rows)


def _weights(working: Working) -> Section:
    if working.weights is None:
        return []
    rows: Section = [["Weights", working.weight_name], ["", *working.columns]]
    return rows + [[name, *weights] for name, weights in zip(working.rows, working.weights, strict=True)]


def _penalties(working: Working) -> Section:
    """A row for each step that used penalties, and a column for each line of an axis that has them."""
    scored = [step for step in working.steps if step.row_penalties or step.column_penalties]
    rows = working.rows if any(step.row_penalties for step in scored) else ()
    columns = working.columns if any(step.column_penalties for step in scored) else ()
    table: Section = [["Penalties", *rows, *columns]]
    for step in scored:
        table.append([f"Step {step.number}", *(step.row_penalties or [None] * len(rows)), *step.column_penalties])
    return table if scored else []


def _steps(working: Working) -> Section:
    noun = "profit" if working.solution.problem.maximize else "cost"
    header = ["Step", "Line", "From", "To", "Quantity", f"Unit {noun}", "Supply left", "Demand left"]
    return [[*header, f"Running {noun}", "Reason"], *map(_step, working.steps)]


def _step(step: Step) -> Sequence[Value | None]:
    source = f"{step.source} (was {step.moved_from})" if step.moved_from else step.source
    shipment: list[Value | None] = [source, step.destination, step.quantity, step.unit_cost]
    return [
        step.number,
        step.line,
        *shipment,
        step.source_left,
        step.destination_left,
        step.running_cost,
        step.reason,
    ]


def _remainders(working: Working) -> Section:
    table: Section = [["Left after", *working.rows, *working.columns]]
    return table + [[f"Step {step.number}", *step.supply_left, *step.demand_left] for step in working.steps]


FUNCTIONS = (
    Function(
        "TP_STEPS",
        "A method's working, step by step: weights, penalties, each shipment with its reason, and what remains.",
        (*PROBLEM, method_argument("VAM"), GOAL, TIES, VIEW),
        tp_steps,
        example=(*SAMPLE, "TOCM-MT"),
        details=(
            "The weights and the penalties appear if the method has any. A step's penalties are those before it; a "
            "blank means that the line takes no part. `M` stands for the cost of a closed route. A step that moves a "
            "load between sources (JHM, SSM) shows `S2 (was S1)` under From, and a source that is over its supply has "
            f"less than 0 left. The limit is {MAX_STEP_ROUTES:,} routes. If the spill would pass about "
            f"{MAX_SPILL:,} cells, the wide tables are left out and a note says so. In the "
            '`"tableau"` view a cell reads `19 (5)`: the unit cost, then the shipment. Its `Key` row explains the '
            "other marks. Steps that do not fit are left out, with a note that starts `Partial`."
        ),
    ),
)
