"""One sheet's saved model as a Reading."""

from dataclasses import replace

import numpy as np

from tpxl.cells import headings
from tpxl.model.arrays import Floats
from tpxl.model.errors import TpxlError
from tpxl.model.problem import Problem
from tpxl.model.wording import listing, number
from tpxl.reading.hints import spelled
from tpxl.reading.result import Choices, LinearProblem, Reading, SavedModel
from tpxl.reading.solver.doubts import find_slips, why_infeasible, why_unbounded
from tpxl.reading.solver.graph import NotANetwork, find_graph
from tpxl.reading.solver.labels import LEFT, UP, Labels
from tpxl.reading.solver.model import SheetModel
from tpxl.reading.solver.names import ModelFault, place
from tpxl.reading.solver.recognition import as_table, recognise
from tpxl.reading.solver.replacement import replacing_formula, three_ranges


class DoubtedModel(ModelFault):
    """The model can be solved, but shows a slip."""


def read_model(model: SheetModel, choices: Choices, workbook: bytes, table: Problem | None) -> Reading:
    """`table` is what the same cells give without the model. Raise ModelFault if the model is not to be used."""
    setup, labels = model.setup, Labels(model)
    best = model.solve()
    if best.values is None:
        raise ModelFault(why_unbounded(model) if best.status == "unbounded" else _no_plan(model, labels, table))
    slip = min(find_slips(model, best.values, table), key=lambda slip: slip.may_be_meant, default=None)
    if slip and not (slip.may_be_meant or choices.solver_model):
        raise DoubtedModel(slip.text)
    warnings = [f"The Solver model is solved as it stands, but {slip.text}."] if slip else []
    warnings += _setting_warnings(model, labels)
    parts = {
        "the Solver model": f"sheet {setup.sheet.name!r}",
        f"the total to {'maximise' if setup.maximize else 'minimise'}": str(setup.objective),
        "the variables": listing([place(reference) for reference in setup.variables]),
    }
    saved = SavedModel(model, workbook)
    try:
        found = recognise(model, labels, best.objective)
    except NotANetwork as reason:
        reading = Reading(LinearProblem(model, labels, _reason(model, str(reason))), parts, [], warnings, saved=saved)
    else:
        saved = replace(saved, routes=(found.variables, found.routes))
        reading = Reading(found.content, parts, [], warnings, saved=saved)
        if isinstance(problem := found.content, Problem):
            are_ones = bool((problem.supply == 1).all() and (problem.demand == 1).all())
            is_assignment = are_ones and not problem.has_route_limits
            formula = replacing_formula(model, problem, found.sources, found.destinations, is_assignment)
            warnings += _differences(problem, table) if table else []
            reading = replace(reading, is_assignment=is_assignment, saved=replace(saved, formula=formula))
    return _maximised(reading, model) if choices.maximize and not setup.maximize else reading


def _no_plan(model: SheetModel, labels: Labels, table: Problem | None) -> str:
    """Why the model is infeasible. The usual cause is a quantity that was edited, so that the totals differ."""
    cause = why_infeasible(model)
    try:
        found = as_table(model, find_graph(model, labels), labels)
    except (NotANetwork, TpxlError):
        return cause
    if found is None or not isinstance(problem := found.content, Problem) or not problem.surplus:
        return cause
    cause += f", and supply totals {number(problem.supply.sum())} but demand {number(problem.demand.sum())}"
    ranges = three_ranges(model, problem, found.sources, found.destinations)
    is_partial = table is not None and table.costs.size != problem.costs.size
    if not ranges or is_partial or problem.has_route_limits or problem.closed.any() or model.objective.constant:
        return cause
    flags = {"cells": ranges, "maximize": True} if problem.maximize else {"cells": ranges}
    return f"{cause}. {spelled(flags)} ships the smaller total"


def _reason(model: SheetModel, found: str) -> str:
    """Yes-or-no cells beside other variables say more than the first row that is not a plain sum."""
    linear = model.linear
    binary = linear.integer & (linear.lower == 0) & (linear.upper == 1)
    if binary.any() and not binary.all():
        return f"it has yes-or-no cells, such as {model.variables[int(binary.argmax())]}"
    return found


def _setting_warnings(model: SheetModel, labels: Labels) -> list[str]:
    setup, warnings = model.setup, []
    title = labels.text(setup.objective.shifted(*LEFT)) or labels.text(setup.objective.shifted(*UP))
    is_profit = headings.mentions(title, headings.PROFIT)
    if (is_profit or headings.mentions(title, frozenset({"cost", "costs"}))) and is_profit != setup.maximize:
        goal = "maximises" if setup.maximize else "minimises"
        warnings.append(f"The Solver model {goal} {setup.objective}, which is headed {title!r}.")
    if setup.ignores_integers and any(not constraint.right for constraint in setup.constraints):
        warnings.append("Solver's option Ignore Integer Constraints is on, so the plan may hold fractions.")
    return warnings


def _differences(problem: Problem, table: Problem) -> list[str]:
    """A model that points at the wrong cells can still be a sound problem, but not the one that the tables show."""

    def figures(*parts: Floats) -> Floats:
        values = np.concatenate(parts)
        return np.sort(values[np.isfinite(values) & (values != 0)])

    def agree(own: Floats, shown: Floats) -> bool:
        return own.shape == shown.shape and np.allclose(own, shown, rtol=1e-9, atol=0)

    costs, shown = figures(problem.costs.ravel()), figures(table.costs.ravel())
    # A model may close routes, or multiply a table of distances by a rate.
    is_scaled = bool(costs.size and shown.size) and agree(costs / costs[-1], shown / shown[-1])
    if not agree(figures(problem.supply, problem.demand), figures(table.supply, table.demand)):
        part = "quantities"
    elif not (is_scaled or np.isin(costs, shown).all()):
        part = "costs"
    else:
        return []
    return [f"The model's {part} are not those that the tables show. --no-solver-model reads the tables."]


def _maximised(reading: Reading, model: SheetModel) -> Reading:
    """The user's flag outranks the model's goal."""
    content = reading.content
    if isinstance(content, Problem):
        content = content.replace(maximize=True)
    elif isinstance(content, LinearProblem):
        model.linear.maximize = True
    else:
        content = content._replace(maximize=True)
    warning = f"The Solver model minimises {model.setup.objective}. It is maximised, as was asked."
    parts = {part.replace("minimise", "maximise"): where for part, where in reading.parts.items()}
    saved = replace(reading.saved, formula=None) if reading.saved else None
    return replace(reading, content=content, parts=parts, warnings=[*reading.warnings, warning], saved=saved)
