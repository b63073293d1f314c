"""TP_CHECK: what was read, all that is wrong with it, and how good a plan is."""

import numpy as np

from tpxl.analysis.explain.check import PlanCheck, judged
from tpxl.analysis.explain.reach import check_method
from tpxl.analysis.measures import exact_sum
from tpxl.analysis.solve import solve
from tpxl.cells.ranges import Faults, all_blank, all_cells
from tpxl.cells.values import Kind, kind_of
from tpxl.formulas.function import Argument, Function, Grid, Value, as_grid
from tpxl.formulas.inputs.arguments import GOAL, PROBLEM, is_omitted, read_goal, read_text
from tpxl.formulas.inputs.matrices import read_plan
from tpxl.formulas.inputs.tableau import Tableau, inspect_tableau
from tpxl.formulas.sample import SAMPLE
from tpxl.formulas.tableau_view import Section
from tpxl.formulas.views import balance_row
from tpxl.model.arrays import Floats
from tpxl.model.errors import InfeasibleError, InputError, LimitError
from tpxl.model.plan_check import given_plan
from tpxl.model.problem import Problem
from tpxl.model.wording import counted, listing

PLAN = Argument(
    "plan",
    "Your own shipments: a table laid out like costs, with or without the dummy line, in which a blank or ε ships 0. "
    "If all is blank, there is no plan yet.",
    optional=True,
)
METHOD = Argument(
    "method",
    'A method, such as "VAM": says whether it can reach your plan under some choice of ties, or where they part.',
    optional=True,
)
_NAME_KINDS = (Kind.TEXT, Kind.MARK, Kind.BLANK)


def tp_check(
    costs: object, supply: object, demand: object, plan: object = None, goal: object = None, method: object = None
) -> Grid:
    report = _Report()
    try:
        maximize = read_goal(goal)
    except InputError as error:
        maximize = False
        report.faults.add(str(error))
    try:
        report.examine(inspect_tableau(costs, supply, demand, report.faults), plan, maximize, method)
    except InputError as error:
        report.faults.add(str(error))
    return report.grid("profit" if maximize else "cost")


class _Report:
    """The rows before the faults are always the same, so that a sheet can point at them."""

    def __init__(self) -> None:
        self.faults = Faults()
        self._read: dict[str, list[Value]] = {}
        self._optimum: float | None = None
        self._bottleneck = ""
        self._plan = "Not checked"
        self._check: PlanCheck | None = None
        self._reach: Section = []

    def examine(self, tableau: Tableau, plan: object, maximize: bool, method: object) -> None:
        of_problem = self.faults.count
        for label, lines in (("Sources", tableau.rows), ("Destinations", tableau.columns)):
            self._read[label] = [len(lines.places), listing(lines.names or ())]
        shipped = self._shipments(tableau, plan)
        if of_problem:
            return
        problem = tableau.problem(maximize)
        self._describe(problem)
        try:
            self._optimum = solve(problem).total_cost
        except InfeasibleError as error:
            self._bottleneck = str(error)
        if shipped is not None and not self.faults.count:
            self._check = check = judged(problem, given_plan(problem, shipped), self._optimum)
            self._plan = check.verdict
            if not is_omitted(method) and not self._bottleneck:
                self._follow(problem, shipped, read_text(method, "method", ""))

    def grid(self, noun: str) -> Grid:
        faults, check = self.faults, self._check
        status = counted(faults.count, "fault") if faults.count else "Infeasible" if self._bottleneck else "OK"
        read = ("Sources", "Destinations", "Total supply", "Total demand", "Balance", "Closed routes")
        unlisted = faults.count - len(faults.messages)
        return as_grid(
            [
                ["Input", status, None],
                *([label, *self._read.get(label, [])] for label in read),
                [f"Optimal {noun}", self._optimum],
                ["Plan", self._plan],
                [f"Plan {noun}", check.total_cost if check else None],
                ["Gap", check.gap if check else None],
                ["Gap %", check.gap_pct if check else None],
                *self._reach,
                *(["Fault", message] for message in faults.messages),
                *([["Fault", f"{unlisted:,} more are not listed."]] if unlisted else []),
                *([["Bottleneck", self._bottleneck]] if self._bottleneck else []),
                *(["Violation", message] for message in (check.violations if check else ())),
            ]
        )

    def _follow(self, problem: Problem, shipped: Floats, method: str) -> None:
        try:
            reach = check_method(problem, shipped, method)
        except LimitError as error:
            self._reach = [["Method", "Not settled", str(error)]]
        else:
            verdict = {True: "Reaches it", False: "Does not reach it", None: "Not settled"}[reach.reachable]
            self._reach = [["Method", verdict, reach.reason]]

    def _shipments(self, tableau: Tableau, plan: object) -> Floats | None:
        cells, before = all_cells(plan, "plan"), self.faults.count
        names_only = tableau.lanes and len(cells) > 1 and all(kind_of(cell) in _NAME_KINDS for cell in cells)
        if not (all_blank(cells) or names_only or (is_omitted(plan) and tableau.costs.shape != (1, 1))):
            shipped = read_plan(tableau, plan, faults=self.faults)
            # Labels around an empty table are no plan either; a table of zeros is one.
            if np.nan_to_num(shipped).any() or self.faults.count > before or any(cell in (0, "0") for cell in cells):
                return shipped
        self._plan = "None yet"
        return None

    def _describe(self, problem: Problem) -> None:
        self._read["Total supply"] = [exact_sum(problem.supply)]
        self._read["Total demand"] = [exact_sum(problem.demand)]
        self._read["Balance"] = balance_row(problem)[::-1]
        closed = np.argwhere(problem.closed)
        names = [problem.route_name(*cell) for cell in closed[:4].tolist()]
        self._read["Closed routes"] = [len(closed), listing(names + [""] * (len(closed) - len(names)))]


FUNCTIONS = (
    Function(
        "TP_CHECK",
        "What was read and every fault in it, in words. For a plan of your own: its violations, its cost and its gap.",
        (*PROBLEM, PLAN, GOAL, METHOD),
        tp_check,
        example=(*SAMPLE, ((5, 2, 0, 0), (0, 6, 3, 0), (0, 0, 4, 14))),
        details=(
            "Bad input is reported, and gives no error value. The first twelve rows are always the same; a figure "
            "that is not known is blank. `Input` is `OK`, `Infeasible` or the number of faults. `Plan` is `None yet`, "
            "`Not checked`, `Not feasible`, `Feasible` or `Optimal`. A row follows for each `Fault`, `Bottleneck` and "
            "`Violation`, up to 1,000 of a kind. With a plan and a `method`, row 13 is `Method`: "
            "`Reaches it`, `Does not reach it` or `Not settled`, and then the reason."
        ),
    ),
)
