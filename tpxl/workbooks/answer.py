"""Solve whichever kind of problem a file holds, and give the result in one form for every kind of output."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tpxl.formulas.function import Grid, as_grid
from tpxl.formulas.views import TOTAL_LABELS, balance_row, route_header, route_row, routes_view, table_view
from tpxl.heuristics.catalogue import is_optimal_name
from tpxl.model.arrays import Floats
from tpxl.model.errors import InfeasibleError, InputError, LimitError, TpxlError
from tpxl.model.problem import Problem
from tpxl.model.solution import OPTIMAL, Solution
from tpxl.model.wording import listing, number
from tpxl.reading.result import LinearProblem, Network, Reading, SavedModel

NODES_PER_EFFORT = 20_000
"""How many branch-and-bound nodes HiGHS may spend on a saved model with integers."""


class Request(NamedTuple):
    """How the user wants the problem solved."""

    method: str
    ties: str
    steps: bool
    single_source: bool
    max_open: int | None
    effort: float


@dataclass
class Answer:
    kind: str
    """transportation, assignment, location, transshipment or linear."""
    title: str
    method: str
    total_cost: float
    shipped: Floats
    """The quantity on each route of a table or each lane of a list, or the value of each variable."""
    figures: Grid
    """Labels and values, the method and the total first."""
    rows: Grid
    """The routes, pairs or variables that are in use, under a header."""
    row_noun: str = "route"
    plan: Solution | None = None
    """The plan, if it is best shown as a table."""
    details: dict[str, object] = field(default_factory=dict)
    """For JSON."""
    notes: list[str] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)
    """What to do next in the workbook."""
    differs_from_sheet: bool = False
    working: Grid | None = None

    def data(self) -> dict[str, object]:
        details = {
            key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in self.details.items()
        }
        steps = {"steps": self.working} if self.working else {}
        kind = {} if self.kind == "transportation" else {"kind": self.kind}
        return {"method": self.method, "total_cost": self.total_cost, **kind, **details, **steps}


def plan_grid(plan: Solution) -> Grid:
    """Every route, with what each line ships and lacks."""
    return table_view(None, plan)[:-1]


def answer_to(reading: Reading, request: Request) -> Answer:
    content = reading.content
    if reading.fixed_costs is not None or request.single_source or request.max_open is not None:
        answer = _location(reading.problem, reading.fixed_costs, request)
    elif isinstance(content, Network):
        answer = _transshipment(content)
    elif isinstance(content, LinearProblem):
        answer = _linear(content, request.effort)
    elif reading.is_assignment:
        answer = _assignment(content, request)
    else:
        answer = _transportation(*_solved(content, request))
    if reading.saved:
        _set_beside_the_sheet(answer, reading.saved)
    return answer


def _solved(problem: Problem, request: Request) -> tuple[Solution, Grid | None]:
    from tpxl.analysis.solve import solve

    if not request.steps:
        return solve(problem, request.method, request.ties), None
    from tpxl.analysis.explain.modi_steps import modi_steps
    from tpxl.analysis.explain.steps import steps
    from tpxl.formulas.functions.modi import modi_grid
    from tpxl.formulas.functions.steps import working_grid

    # Where several plans are optimal, the plan shown has to be the one at which the working ends.
    if is_optimal_name(request.method):
        pivots = modi_steps(problem, "VAM")
        return pivots.solution, modi_grid(pivots)
    working = steps(problem, request.method, request.ties)
    return working.solution, working_grid(working)


def _transportation(plan: Solution, working: Grid | None = None) -> Answer:
    problem = plan.problem
    figures: Grid = [["Method", plan.method], [TOTAL_LABELS[problem.maximize], plan.total_cost]]
    if problem.surplus:
        figures.append(balance_row(problem))
    details: dict[str, object] = {
        "sources": problem.sources,
        "destinations": problem.destinations,
        "allocation": plan.allocation,
        "unused_supply": plan.unused_supply,
        "unmet_demand": plan.unmet_demand,
    }
    return Answer(
        "transportation",
        "Shipping plan",
        plan.method,
        plan.total_cost,
        plan.allocation,
        figures,
        routes_view(None, plan),
        plan=plan,
        details=details,
        notes=list(plan.notes),
        working=working,
    )


def _assignment(problem: Problem, request: Request) -> Answer:
    from tpxl.analysis.planning.assign import best_assignment

    is_plain = is_optimal_name(request.method) and not request.steps
    plan, working = (best_assignment(problem), None) if is_plain else _solved(problem, request)
    answer = _transportation(plan, working)
    answer.kind, answer.title, answer.row_noun, answer.plan = "assignment", "Assignment", "pair", None
    answer.rows = [[start, end, cost] for start, end, _, _, cost in answer.rows]
    left = zip((*problem.sources, *problem.destinations), (*plan.unused_supply, *plan.unmet_demand), strict=True)
    unassigned = [name for name, amount in left if amount]
    answer.figures[2:] = [["Unassigned", listing(unassigned, 12)]] if unassigned else []
    answer.details |= {"pairs": [row[:2] for row in answer.rows[1:]], "unassigned": unassigned}
    return answer


def _location(problem: Problem, fixed_costs: Floats | None, request: Request) -> Answer:
    from tpxl.analysis.planning.locate import locate

    plan = locate(
        problem, fixed_costs, single_source=request.single_source, max_open=request.max_open, effort=request.effort
    )
    answer = _transportation(plan)
    answer.kind = "location"
    shipping = "Shipping profit" if problem.maximize else "Shipping cost"
    split: Grid = [[shipping, plan.shipping_cost], ["Fixed cost", plan.fixed_cost]] if fixed_costs is not None else []
    answer.figures[2:] = [*split, ["Open", listing(plan.open_sources, 20)], ["Status", plan.status]]
    if problem.surplus < 0:
        answer.figures.append(balance_row(problem))
    answer.details |= {key: getattr(plan, key) for key in ("open", "shipping_cost", "fixed_cost", "proved", "gap_pct")}
    return answer


def _transshipment(network: Network) -> Answer:
    from tpxl.analysis.planning.lanes import best_flow

    lanes, plan = network.lanes, best_flow(*network)
    rows = [route_header(network.maximize)]
    for lane in np.flatnonzero(plan.shipped).tolist():
        ends = lanes.names[lanes.tails[lane]], lanes.names[lanes.heads[lane]]
        rows.append(route_row(*ends, plan.shipped[lane], lanes.costs[lane]))
    figures: Grid = [["Method", OPTIMAL], [TOTAL_LABELS[network.maximize], plan.total_cost]]
    for word, amounts in (("Unused", plan.unused_supply), ("Unmet", plan.unmet_demand)):
        figures += [[f"{word} at {name}", amount] for name, amount in amounts.items() if amount]
    details: dict[str, object] = {
        "lanes": [dict(zip(("from", "to", "quantity", "unit_cost"), row, strict=False)) for row in rows[1:]],
        "unused_supply": plan.unused_supply,
        "unmet_demand": plan.unmet_demand,
        "transshipment": plan.transshipment,
    }
    total, rows = plan.total_cost, as_grid(rows)
    notes = list(plan.notes)
    return Answer(
        "transshipment", "Shipping plan", OPTIMAL, total, plan.shipped, figures, rows, details=details, notes=notes
    )


def _linear(content: LinearProblem, effort: float) -> Answer:
    model = content.model
    result = model.solve(math.ceil(NODES_PER_EFFORT * effort))
    if result.status == "infeasible":
        raise InfeasibleError("The Solver model has plans with fractions, but none that meets its integer marks.")
    if result.status == "unbounded":
        raise InputError(f"{model.setup.objective} has no greatest value in the Solver model.")
    if result.values is None:
        raise LimitError("No plan with whole numbers was found for the Solver model. Give a larger --effort.")
    values = np.array([_tidy(value) for value in result.values.tolist()])
    if broken := next((row for row in model.rows if not row.is_met(values)), None):
        raise TpxlError(
            f"The Solver model cannot be solved to enough digits: the plan misses {broken.text}. "
            "If that multiplies a yes-or-no cell by a very large number, use a smaller one."
        )
    total, proved = model.total(values), result.status == "optimal"
    gap_pct = 0.0 if proved else 100 * abs(total - result.bound) / abs(total or result.bound or 1)
    method = OPTIMAL if proved else "Best found"
    figures: Grid = [["Method", method], [TOTAL_LABELS[model.linear.maximize], total]]
    figures.append(["Status", "Proved optimal" if proved else f"Not proved: gap {gap_pct:.2g}%"])
    used = [(cell, value) for cell, value in zip(model.variables, values.tolist(), strict=True) if value]
    names = content.labels.of_variables([cell for cell, _ in used])
    rows: Grid = [["Cell", "Name", "Value"]]
    rows += [[str(cell), name, value] for (cell, value), name in zip(used, names, strict=True)]
    details: dict[str, object] = {
        "variables": dict(zip(map(str, model.variables), values.tolist(), strict=True)),
        "reason": content.reason,
        "proved": proved,
        "gap_pct": gap_pct if math.isfinite(gap_pct) else None,
    }
    return Answer("linear", "Solver model", method, total, values, figures, as_grid(rows), "variable", details=details)


def _tidy(value: float) -> float:
    """Without the noise of floating-point pivots."""
    return float(round(value)) if abs(value - round(value)) < 1e-9 else float(f"{value:.14g}")


def _set_beside_the_sheet(answer: Answer, saved: SavedModel) -> None:
    """Add the total of the plan that the variable cells hold, if it is another."""
    model = saved.model
    total, is_feasible = model.total(model.saved_plan), model.is_feasible(model.saved_plan)
    answer.differs_from_sheet = not is_feasible or not math.isclose(total, answer.total_cost, rel_tol=1e-7)
    answer.details |= {"saved_total": total if is_feasible else None, "formula": saved.formula}
    if answer.differs_from_sheet and model.saved_plan.any():
        shown = total if is_feasible else f"{number(total)}, from a plan that breaks the constraints"
        answer.figures.insert(2, ["Saved in the sheet", shown])
    if saved.formula and answer.kind != "location":
        answer.advice.append(f"In place of Solver, on sheet {model.setup.sheet.name!r}: {saved.formula}")
