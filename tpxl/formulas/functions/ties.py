"""TP_TIES: every total that a method's open ties allow, with a plan for each."""

from collections.abc import Sequence

from tpxl.analysis.bounded import plan_meter
from tpxl.analysis.explain.ties import outcome_rows, search_ties, stopped_note
from tpxl.formulas.function import MAX_SPILL, Function, Grid, Value, as_grid
from tpxl.formulas.inputs.arguments import GOAL, PROBLEM, method_argument, read_text
from tpxl.formulas.inputs.tableau import problem_from
from tpxl.formulas.views import shipments, total_label
from tpxl.heuristics.catalogue import find_method


def tp_ties(costs: object, supply: object, demand: object, method: object = None, goal: object = None) -> Grid:
    problem = problem_from(costs, supply, demand, goal)
    chosen = find_method(read_text(method, "method", "VAM"))
    with plan_meter(problem, chosen) as meter:
        outcomes = search_ties(problem, chosen, meter=meter)
    rows: list[Sequence[Value]] = [["Outcome", total_label(problem), "Note"], *outcome_rows(outcomes)]
    rows.append(["Search", "Complete"] if outcomes.complete else ["Search", "Incomplete", stopped_note(outcomes)])
    rows.append(["Method", outcomes.method, chosen.caveat])
    m, n = problem.shape
    shown = outcomes.plans[: MAX_SPILL // ((m + 2) * (n + 1))]
    if len(shown) < len(outcomes.plans):
        rows.append(["Plans shown", len(shown), "The others would be too large for a sheet."])
    for number, plan in enumerate(shown, 1):
        rows += [[], [f"Plan {number}", *problem.destinations]]
        rows += [[name, *row] for name, row in zip(problem.sources, shipments(plan), strict=True)]
    return as_grid(rows)


FUNCTIONS = (
    Function(
        "TP_TIES",
        "Every total that a method can reach by settling its open ties differently, with a plan for each.",
        (*PROBLEM, method_argument("VAM"), GOAL),
        tp_ties,
        example=(((1, 1), (2, 5)), (10, 10), (10, 10), "LCM"),
        details=(
            "The totals ascend. The search stops after a fixed amount of work, so that results repeat; it then says "
            "`Incomplete`, and other totals may exist."
        ),
    ),
)
