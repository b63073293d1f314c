"""The functions that give a plan or its total: one for each method, TP_SOLVE, TP_OPTIMAL and TP_COST."""

from tpxl.analysis.bounded import bounded_solve
from tpxl.analysis.solve import solve
from tpxl.formulas.function import Function, Grid, clipped
from tpxl.formulas.inputs.arguments import (
    CAPACITY,
    GOAL,
    MINIMUM,
    PROBLEM,
    TIES,
    VIEW,
    method_argument,
    read_goal,
    read_text,
    read_ties,
)
from tpxl.formulas.inputs.matrices import read_limit
from tpxl.formulas.inputs.shortage import SHORTAGE_COST, read_shortage_cost
from tpxl.formulas.inputs.tableau import Tableau, problem_from, read_tableau
from tpxl.formulas.sample import SAMPLE
from tpxl.formulas.views import read_view
from tpxl.heuristics.catalogue import BUILT_IN
from tpxl.model.problem import Problem


def tp_solve(
    costs: object,
    supply: object,
    demand: object,
    method: object = None,
    view: object = None,
    goal: object = None,
    ties: object = None,
) -> Grid:
    tableau, lay_out = read_tableau(costs, supply, demand), read_view(view)
    plan = bounded_solve(tableau.problem(read_goal(goal)), read_text(method, "method", "optimal"), read_ties(ties))
    return lay_out(tableau, plan)


def tp_optimal(
    costs: object,
    supply: object,
    demand: object,
    view: object = None,
    goal: object = None,
    capacity: object = None,
    minimum: object = None,
    shortage_cost: object = None,
) -> Grid:
    tableau, lay_out = read_tableau(costs, supply, demand), read_view(view)
    problem = limited_problem(tableau, goal, capacity, minimum)
    return lay_out(tableau, solve(problem, shortage_cost=read_shortage_cost(tableau.columns, shortage_cost)))


def limited_problem(tableau: Tableau, goal: object, capacity: object, minimum: object) -> Problem:
    return tableau.problem(
        read_goal(goal),
        capacity=read_limit(tableau, capacity, "capacity"),
        minimum=read_limit(tableau, minimum, "minimum"),
    )


def tp_cost(costs: object, supply: object, demand: object, method: object = None, goal: object = None) -> float:
    problem = problem_from(costs, supply, demand, goal)
    return bounded_solve(problem, read_text(method, "method", "optimal")).total_cost


def formula_name(method: str) -> str:
    return "TP_" + method.replace("-", "").upper()


def _method_function(name: str, title: str, caveat: str) -> Function:
    def compute(
        costs: object, supply: object, demand: object, view: object = None, goal: object = None, ties: object = None
    ) -> Grid:
        return tp_solve(costs, supply, demand, name, view, goal, ties)

    description = f"The starting plan by {name}: {title}" + (f" ({caveat})." if caveat else ".")
    return Function(formula_name(name), clipped(description), (*PROBLEM, VIEW, GOAL, TIES), compute, example=SAMPLE)


METHOD_FUNCTIONS = tuple(
    _method_function(method.name, method.title, method.caveat) for method in BUILT_IN if method.default
)

FUNCTIONS = (
    *METHOD_FUNCTIONS,
    Function(
        "TP_SOLVE",
        "The plan by any method that TP_METHODS() lists, or the optimal plan.",
        (*PROBLEM, method_argument("optimal"), VIEW, GOAL, TIES),
        tp_solve,
        example=(*SAMPLE, "least cost", "routes"),
        details="Method names ignore case, spaces, hyphens and underscores. The usual aliases work too.",
    ),
    Function(
        "TP_OPTIMAL",
        "The plan with the least total cost, or the greatest profit, within any limits on the routes.",
        (*PROBLEM, VIEW, GOAL, CAPACITY, MINIMUM, SHORTAGE_COST),
        tp_optimal,
        example=(*SAMPLE, None, None, 8),
        details=(
            "A table of limits may have labels of its own, and is then matched by name. In it, 0 is a limit of 0, and "
            "a blank, `-` or `n/a` is no limit. A single 0 means that the argument is omitted. "
            "[Planning](planning.md#shortage-cost) has the rules for `shortage_cost`."
        ),
    ),
    Function(
        "TP_COST",
        "One number: the total of the optimal plan, or of a method's plan.",
        (*PROBLEM, method_argument("optimal"), GOAL),
        tp_cost,
        single_value=True,
        example=SAMPLE,
        details="A failure is the error value alone. `TP_SOLVE` with the same arguments shows the message.",
    ),
)
