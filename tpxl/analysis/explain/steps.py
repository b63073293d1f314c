"""A heuristic's working, recorded from the run that solves."""

import math
from dataclasses import dataclass, field
from itertools import chain

from tpxl.analysis.explain.panels import Chapter, Drawn
from tpxl.analysis.explain.tableaux import cost_noun, heuristic_chapter
from tpxl.analysis.solve import checked, solution_of
from tpxl.heuristics.catalogue import find_method
from tpxl.heuristics.engine.basis import basis_of, has_cycle
from tpxl.heuristics.engine.record import Recorder
from tpxl.heuristics.method import Method
from tpxl.heuristics.start import table_cost, table_for, tie_order
from tpxl.model.display import Summary
from tpxl.model.errors import LimitError
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.wording import counted, listing, number
from tpxl.model.working import MAX_STEP_ROUTES, FigureTable, Step, figure_text


@dataclass(frozen=True, repr=False)
class Working(Drawn):
    """Everything that a heuristic did. It prints as a list of steps; a notebook draws a tableau for each.

    Attributes
    ----------
    method : str
        The method's name in the catalogue.
    rows, columns : tuple of str
        The lines of the table that it worked on, with the dummy if it uses one.
    weight_name : str
        What `weights` holds; empty if the method works on the costs as they are.
    weights : table of figures, or None
        The matrix that the method starts from.
    steps : tuple of Step
        Each shipment or move, in order.
    notes : tuple of str
        On the dummy, closed routes, a repair and degenerate zeros.
    solution : Solution
        The plan, as `solve` gives it.

    Examples
    --------
    >>> steps(Problem([[4, 6], [5, 3]], [30, 20], [25, 25]), "NWC")
    NWC: total cost 190
    Step  Route  Quantity  Unit cost  Running cost
    1     S1>D1        25          4           100
    2     S1>D2         5          6           130
    3     S2>D2        20          3           190
    """

    method: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    weight_name: str
    weights: FigureTable | None
    steps: tuple[Step, ...]
    notes: tuple[str, ...]
    solution: Solution
    _heading: tuple[str, str, int] = field(compare=False)
    """The title, the rule, and how many of the notes come before the steps."""

    def _summary(self) -> Summary:
        problem = self.solution.problem
        noun = cost_noun(problem)
        rows = ([s.number, problem.route_name(*s.cell), s.quantity, s.unit_cost, s.running_cost] for s in self.steps)
        header = ["Step", "Route", "Quantity", f"Unit {noun}", f"Running {noun}"]
        title = f"{self.method}: total {noun} {number(self.solution.total_cost)}"
        return Summary(title, chain([header], rows), self.notes)

    def chapter(self) -> Chapter:
        """Describe the tableaux, for the code that draws them."""
        return heuristic_chapter(self, *self._heading)


def steps(problem: Problem, method: str | Method = "VAM", ties: str = "first") -> Working:
    """Show what a starting heuristic does, step by step: weights, penalties, each chosen cell and the reason for it.

    Parameters
    ----------
    problem : Problem
        Of up to 10,000 routes, without route limits.
    method : str or Method
        One of `methods()`.
    ties : {"first", "largest"}
        As in `solve`.

    Returns
    -------
    Working
        Recorded from the run that `solve` makes.

    Raises
    ------
    InputError
        If the method is unknown, or routes have a capacity or a minimum.
    InfeasibleError
        If closed routes leave no plan.
    LimitError
        If the problem is too large.

    Examples
    --------
    >>> working = steps(Problem([[4, 6], [5, 3]], [30, 20], [25, 25]), "VAM")
    >>> working.steps[0].reason
    'D2 has the top penalty, 3; its cheapest cell is S2>D2.'
    """
    method, ties = find_method(method), tie_order(ties)
    if (routes := checked(problem).costs.size) > MAX_STEP_ROUTES:
        raise LimitError(f"Steps are shown for up to {MAX_STEP_ROUTES:,} routes; this problem has {routes:,}.")
    table = table_for(problem, method)
    title = method.name if method.title == method.name else f"{method.title} ({method.name})"
    if not all(table.real):
        plan = solution_of(problem, method, basis_of(problem, table, {}))
        return Working(
            method.name,
            *problem.balanced_names,
            "",
            None,
            (),
            ("There is nothing to ship.",),
            plan,
            (title, method.rule, 1),
        )
    records = {name: Recorder(problem, rule.start(table), ties) for name, rule in method.parts}
    kept = min(records, key=lambda name: table_cost(table, records[name].run.flows))
    record = records[kept]
    plan = solution_of(problem, method, basis_of(problem, table, record.run.flows))
    notes = _table_notes(problem, record)
    if len(records) > 1:
        totals = [f"{name} gives {figure_text(other.steps[-1].running_cost)}" for name, other in records.items()]
        notes.insert(0, f"{listing(totals)}. The steps are those of {kept}, which is kept.")
    heading = title, method.rule, len(notes)
    notes += [*record.notes, *_closing_notes(problem, record, plan)]
    return Working(
        method.name, record.rows, record.columns, *record.weights(), tuple(record.steps), tuple(notes), plan, heading
    )


def _table_notes(problem: Problem, record: Recorder) -> list[str]:
    notes, table, surplus = [], record.run.table, problem.surplus
    if problem.maximize:
        taking_part = problem.costs[table.rows[: table.real[0]]][:, table.columns[: table.real[1]]]
        top = taking_part.max(where=taking_part < math.inf, initial=-math.inf)
        notes.append(f"To maximise, the method works on {number(top)} − profit: that is what it calls cost.")
    if surplus:
        more, less = ("Supply", "demand") if surplus > 0 else ("Demand", "supply")
        remedy = (
            "this method adds no dummy, and simply leaves that over"
            if table.shape == table.real
            else f"a dummy {'column' if surplus > 0 else 'row'} at no cost makes up the difference"
        )
        notes.append(f"{more} exceeds {less} by {number(abs(surplus))}; {remedy}.")
    if table.closed is not None:
        notes.append("M is the cost of a closed route: more than any plan that avoids it.")
    if table.real != problem.shape:
        notes.append("Sources and destinations with a quantity of 0 take no part.")
    return notes


def _closing_notes(problem: Problem, record: Recorder, plan: Solution) -> list[str]:
    notes = list(plan.notes)
    if plan.repaired or has_cycle(record.run.table, record.run.flows):
        cause = "the repair" if plan.repaired else "cancelling a cycle of loaded cells"
        notes.append(f"After {cause}, the total is {number(plan.total_cost)}.")
    shown = {step.cell for step in record.steps}
    if zeros := [problem.route_name(*cell) for cell in plan.basis if not plan.flows[cell] and cell not in shown]:
        notes.append(
            f"The plan is degenerate. Its basis is completed with {counted(len(zeros), 'zero')}: {listing(zeros)}."
        )
    return notes
