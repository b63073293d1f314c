"""A heuristic's working, recorded from the run that solves."""

import math

from tpxl.analysis.solve import checked, solution_of
from tpxl.heuristics.catalogue import find_method
from tpxl.heuristics.engine.basis import basis_of, has_cycle
from tpxl.heuristics.engine.record import Recorder
from tpxl.heuristics.method import Method
from tpxl.heuristics.start import table_cost, table_for, tie_order
from tpxl.model.errors import LimitError
from tpxl.model.problem import Problem
from tpxl.model.solution import Solution
from tpxl.model.wording import counted, listing, number
from tpxl.model.working import MAX_STEP_ROUTES, Working


def steps(problem: Problem, method: str | Method = "VAM", ties: str = "first") -> Working:
    """What `method` does to `problem`, step by step: weights, penalties, each chosen cell and the reason for it.

    >>> working = steps(Problem([[4, 6], [5, 3]], [30, 20], [25, 25]), "VAM")
    >>> working.steps[0].reason
    'D2 has the top penalty, 3; its cheapest cell is S2>D2.'
    """
    method, ties = find_method(method), tie_order(ties)
    if (routes := checked(problem).costs.size) > MAX_STEP_ROUTES:
        raise LimitError(f"Steps are shown for up to {MAX_STEP_ROUTES:,} routes; this problem has {routes:,}.")
    table = table_for(problem, method)
    if not all(table.real):
        plan = solution_of(problem, method, basis_of(problem, table, {}))
        return Working(method.name, *problem.balanced_names, "", None, (), ("There is nothing to ship.",), plan)
    records = {name: Recorder(problem, rule.start(table), ties) for name, rule in method.parts}
    kept = min(records, key=lambda name: table_cost(table, records[name].run.flows))
    record = records[kept]
    plan = solution_of(problem, method, basis_of(problem, table, record.run.flows))
    notes = _table_notes(problem, record)
    if len(records) > 1:
        totals = [f"{name} gives {_text(other.steps[-1].running_cost)}" for name, other in records.items()]
        notes.insert(0, f"{listing(totals)}. The steps are those of {kept}, which is kept.")
    notes += [*record.notes, *_closing_notes(problem, record, plan)]
    return Working(method.name, record.rows, record.columns, *record.weights(), tuple(record.steps), tuple(notes), plan)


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


def _text(figure: float | str | None) -> str:
    return number(figure) if isinstance(figure, float) else str(figure)
