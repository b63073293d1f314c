"""The problem, a heuristic's steps and MODI's iterations as textbook tableaux."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tpxl.analysis.explain.panels import Chapter, Margin, Panel, Stones
from tpxl.model.arrays import Route
from tpxl.model.problem import Problem
from tpxl.model.wording import counted, number
from tpxl.model.working import Figure, Step, figure_text

if TYPE_CHECKING:
    from tpxl.analysis.explain.modi_steps import Iteration, ModiWorking
    from tpxl.analysis.explain.steps import Working

_MOST_LOOP_CELLS, _LOOP_WIDTH = 100_000, 20
"""The list of loops takes a row for each cell, as wide as the tableau or as its own words."""
_LONGEST_ROUTE_NAME = 18
_LONGEST_SUM = 110
"""In characters. With its plus signs, it then fits a cell."""


def cost_noun(problem: Problem) -> str:
    return "profit" if problem.maximize else "cost"


def problem_panel(problem: Problem, title: str, caption: str = "", shape: tuple[int, int] | None = None) -> Panel:
    """Unit costs, supply and demand, on the balanced table or on its first `shape` rows and columns."""
    balance, (rows, columns) = problem.balance, problem.balanced_names
    m, n = shape or balance.shape
    costs = np.zeros(balance.shape, dtype=object) + 0.0
    real = costs[: problem.shape[0], : problem.shape[1]]
    real[:] = problem.costs
    real[problem.closed] = "-M" if problem.maximize else "M"
    supply = Margin("Supply", balance.amounts(balance.supply[:m]).tolist())
    demand = Margin("Demand", balance.amounts(balance.demand[:n]).tolist())
    table = costs[:m, :n].tolist()
    return Panel(title, caption, rows[:m], columns[:n], problem.shape, table, right=[supply], below=[demand])


def problem_chapter(problem: Problem) -> Chapter:
    """The problem as it was given, without a dummy."""
    (m, n), noun = problem.shape, cost_noun(problem)
    aim = f"Find the plan with the {'greatest' if problem.maximize else 'least'} total {noun}."
    caption = f"{counted(m, 'source')} and {counted(n, 'destination')}."
    if problem.closed.any():
        caption += " M marks a closed route."
    return Chapter("Problem", aim, (), 0, problem_panel(problem, f"Unit {noun}s", caption, problem.shape))


def heuristic_chapter(working: "Working", title: str, rule: str, opening: int) -> Chapter:
    """A tableau after each step, then the finished plan. The first `opening` notes come before the steps."""
    plan, problem = working.solution, working.solution.problem
    table, balance = problem_panel(problem, f"{working.method} plan"), problem.balance
    shipments = {
        cell: 0.0 if balance.is_dust(n, *cell) else balance.amount(n) for cell, n in sorted(plan.flows.items())
    }
    result = replace(table, caption=total_in_words(problem, shipments, plan.total_cost), circled=shipments)
    weights = working.weight_name[:1].lower() + working.weight_name[1:] if working.weights else ""
    return Chapter(
        title,
        rule,
        _step_panels(working),
        len(working.steps),
        result,
        working.notes[:opening],
        f"unit {cost_noun(problem)}",
        weights,
        working.notes[opening:],
    )


def _step_panels(working: "Working") -> Iterator[Panel]:
    panel = problem_panel(working.solution.problem, "", shape=(len(working.rows), len(working.columns)))
    supply, demand = list(panel.right[0].figures), list(panel.below[0].figures)
    # A line at 0 is not finished while loads may still move.
    strikes = not any(step.moved_from for step in working.steps)
    for step in working.steps:
        (row, column), loads = step.cell, {**panel.circled, **step.loads}
        donors = [cell for cell in step.loads if cell != step.cell]
        if donors and not loads[donors[0]]:
            del loads[donors[0]]
        weights = {
            (at_row, at_column): weight
            for at_row, line in enumerate(step.weights or ())
            for at_column, weight in enumerate(line)
            if not panel.is_struck(at_row, at_column)
        }
        right = _left("Supply left", supply, {row: step.source_left} | {cell[0]: step.donor_left for cell in donors})
        below = _left("Demand left", demand, {column: step.destination_left})
        supply, demand = list(right.figures), list(below.figures)
        panel = replace(
            panel,
            title=f"Step {step.number}",
            caption=f"{step.reason} {_action(step)}",
            circled=loads,
            figures=weights,
            right=[right, *_penalties(step, step.row_penalties, row if step.by_row else None)],
            below=[below, *_penalties(step, step.column_penalties, column if step.line and not step.by_row else None)],
            struck_rows={line for line, left in enumerate(supply) if strikes and not left},
            struck_columns={line for line, left in enumerate(demand) if strikes and not left},
            chosen=step.cell,
            loop=[step.cell, *donors] if donors else (),
        )
        yield panel


def _left(title: str, before: Sequence[Figure], changes: Mapping[int, Figure]) -> Margin:
    was = {line: before[line] for line, figure in changes.items() if figure != before[line]}
    return Margin(title, [changes.get(line, figure) for line, figure in enumerate(before)], was=was)


def _penalties(step: Step, figures: Sequence[Figure], chosen: int | None) -> list[Margin]:
    return [Margin("Penalty" if step.line else "Greatest", figures, chosen)] if figures else []


def _action(step: Step) -> str:
    quantity = number(step.quantity)
    return f"Move {quantity} from {step.moved_from} to {step.source}." if step.moved_from else f"Ship {quantity}."


def total_in_words(problem: Problem, shipments: Mapping[Route, Figure], total: float) -> str:
    """`Total cost = 5 × 19 + 2 × 10 = 115.` A quantity of "" gives the bare cost, as in an assignment."""
    m, n = problem.shape
    terms = [
        f"{figure_text(quantity)} × {_operand(problem.costs.item(row, column))}".removeprefix(" × ")
        for (row, column), quantity in shipments.items()
        if quantity != 0 and row < m and column < n
    ]
    arithmetic = f"{' + '.join(terms)} = " if terms and sum(map(len, terms)) <= _LONGEST_SUM else ""
    return f"Total {cost_noun(problem)} = {arithmetic}{number(total)}."


def _operand(figure: Figure) -> str:
    text = figure_text(figure)
    return f"({text})" if text.startswith("-") else text


def modi_chapter(working: "ModiWorking") -> Chapter:
    """A tableau for each iteration. The last is the proof."""
    problem, iterations = working.solution.problem, working.iterations
    noun, table, by_stones = cost_noun(problem), problem_panel(problem, ""), working.method != "MODI"
    lists_loops = problem.costs.size * max(len(table.columns), _LOOP_WIDTH) <= _MOST_LOOP_CELLS
    by_name = max(map(len, table.rows)) + max(map(len, table.columns)) <= _LONGEST_ROUTE_NAME

    def panel(index: int, iteration: "Iteration") -> Panel:
        move, shipments, total = iteration.move, iteration.shipments, iteration.total_cost
        if move:
            caption = f"The total {noun} is {number(total)}. {iteration.reason}"
        else:
            caption = f"{iteration.reason} {total_in_words(problem, shipments, total)}"
        empty = {
            (row, column): figure
            for row, line in enumerate(iteration.reduced_costs())
            for column, figure in enumerate(line)
            if (row, column) not in shipments
        }
        loops = iteration.loops() if by_stones and lists_loops else []
        return replace(
            table,
            title=f"Iteration {index}",
            caption=caption,
            circled=shipments,
            figures=empty,
            right=table.right if by_stones else [*table.right, Margin("u", iteration.u)],
            below=table.below if by_stones else [*table.below, Margin("v", iteration.v)],
            chosen=move.entering if move else None,
            loop=move.loop if move else (),
            stones=[_stones(problem, table, loop, empty[loop[0]], by_name) for loop in loops],
        )

    notes = list(working.notes)
    if by_stones:
        rule = (
            f"Trace each empty cell's loop through the used cells. Its net change is what one unit adds to the {noun}."
        )
        if not lists_loops:
            notes.insert(0, "Partial: the table is too large to list each loop. The cells show the net changes.")
        elif not by_name:
            rule += " (1,2) is the cell in row 1 and column 2."
    else:
        rule = f"With the first u = 0, make u + v the unit {noun} of each used cell. Reduced {noun} = {noun} − u − v."
    start = "your plan" if working.start == "Your plan" else f"the {working.start} plan"
    return Chapter(
        f"{working.method} from {start}",
        rule,
        (panel(index, iteration) for index, iteration in enumerate(iterations[:-1], 1)),
        len(iterations) - 1,
        panel(len(iterations), iterations[-1]),
        notes,
        f"unit {noun}",
        "net change" if by_stones else f"reduced {noun}",
        [working.uniqueness],
    )


def _stones(problem: Problem, table: Panel, loop: Sequence[Route], net_change: Figure, by_name: bool) -> Stones:
    names = [problem.route_name(*cell) if by_name else f"({cell[0] + 1},{cell[1] + 1})" for cell in loop]
    terms = [f"{'+−'[place % 2]} {_operand(table.costs[row][column])}" for place, (row, column) in enumerate(loop)]
    return Stones(names[0], " → ".join(names), " ".join(terms).removeprefix("+ "), net_change)
