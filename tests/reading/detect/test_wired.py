"""Sheets with a plan, its sums and an objective, but no saved Solver model."""

import re

import numpy as np
import pytest
import xlsxwriter
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from tests.problem_files import beside, write_xlsx
from tests.reading.detect.varied import Case
from tpxl import InputError
from tpxl.reading import read_file
from tpxl.reading.result import Choices

SEEDS = range(12)


class Model:
    """Costs and a plan in a random layout, with titles that say nothing."""

    def __init__(self, case):
        rng, self.case, self.cells = case.rng, case, {}
        self.m, self.n = m, n = np.shape(case.costs)
        self.is_turned = rng.random() < 0.5
        self.amounts = rng.choice([case.plan(), case.plan(), case.filled(1), case.filled(0), case.filled(None)])
        corners = [(3, 3), rng.choice([(m + 10, 3), (3, n + 11), (m + 11, 5)])]
        self.costs, self.plan = corners[:: rng.choice([1, -1])]
        self.below = 2 * m + 18
        self.table(self.costs, case.costs)
        self.table(self.plan, self.amounts)
        self.sums()
        self.quantities(rng.choice(["after signs", "with the costs", "before the plan", "in lists"]))
        self.style = rng.choice(["whole", "whole", "rows", "terms", "table"])

    def cell(self, row, column):
        return xl_rowcol_to_cell(*((column, row) if self.is_turned else (row, column)))

    def range(self, corner, height, width):
        top, left = corner
        ends = (left, top, left + width - 1, top + height - 1) if self.is_turned else None
        return xl_range(*(ends or (top, left, top + height - 1, left + width - 1)))

    def table(self, corner, body):
        for (i, j), value in np.ndenumerate(np.array(self.case.matrix(body), object)):
            self.cells[corner[0] - 1 + i, corner[1] - 1 + j] = value

    def sums(self):
        (top, left), amounts = self.plan, np.nan_to_num(np.array(self.amounts, float))
        for i in range(self.m):
            self.cells[top + i, left + self.n] = f"=SUM({self.range((top + i, left), 1, self.n)})", amounts[i].sum()
        for j in range(self.n):
            terms = "+".join(self.cell(top + i, left + j) for i in range(self.m))
            self.cells[top + self.m, left + j] = f"={terms}", amounts[:, j].sum()

    def quantities(self, where):
        case, (top, left) = self.case, self.costs if where == "with the costs" else self.plan
        if where == "in lists" and isinstance(case.sources[0], str):
            for start, rows in zip((0, 9), case.lists(), strict=True):
                self.cells |= {
                    (self.below + 12 + i, start + j): v for (i, j), v in np.ndenumerate(np.array(rows, object))
                }
            return
        row, column = {"with the costs": (top + self.m, left + self.n), "before the plan": (top - 2, left - 2)}.get(
            where, (top + self.m + 2, left + self.n + 2)
        )
        self.cells |= {(top + i, column): amount for i, amount in enumerate(case.supply)}
        self.cells |= {(row, left + j): amount for j, amount in enumerate(case.demand)}
        if where == "with the costs":
            self.cells |= {(top - 1, column): case.has, (row, left - 1): case.needs}
        elif where != "before the plan":
            self.cells |= {(top + i, column - 1): "<=" for i in range(self.m)}
            self.cells |= {(row - 1, left + j): ">=" for j in range(self.n)}

    def product(self):
        """The objective, written in one of the ways that people write it."""
        (top, left), (row, column), m, n = self.costs, self.plan, self.m, self.n
        style = self.style
        if style == "whole":
            return f"SUMPRODUCT({self.range(self.plan, m, n)},{self.range(self.costs, m, n)})"
        if style == "rows":
            lines = [(self.range((top + i, left), 1, n), self.range((row + i, column), 1, n)) for i in range(m)]
            return "+".join(f"SUMPRODUCT({costs},{plan})" for costs, plan in lines)
        terms = {
            (i, j): f"{self.cell(top + i, left + j)}*{self.cell(row + i, column + j)}" for i, j in np.ndindex(m, n)
        }
        if style == "terms":
            return "+".join(terms.values())
        self.table((self.below + 3, 3), self.case.costs)
        for (i, j), term in terms.items():
            self.cells[self.below + 3 + i, 3 + j] = f"={term}", self.case.costs[i][j] * (self.amounts[i][j] or 0)
        return f"SUM({self.range((self.below + 3, 3), m, n)})"

    def read(self, folder, more="", label="Bill", **choices):
        self.cells |= {(self.below, 2): label, (self.below, 3): (f"={self.product()}{more}", 1234)}
        with xlsxwriter.Workbook(folder / "a.xlsx") as book:
            sheet = book.add_worksheet()
            for place, value in self.cells.items():
                if isinstance(value, tuple):
                    sheet.write_formula(self.cell(*place), value[0], None, value[1])
                elif value is not None:
                    sheet.write(self.cell(*place), value)
        return read_file(folder / "a.xlsx", Choices(**choices))


@pytest.mark.parametrize("numbered", [False, True])
def test_formulas_tell_the_costs_from_the_plan(numbered, tmp_path):
    for seed in SEEDS:
        case = Case.drawn(seed, numbered)
        reading = Model(case).read(tmp_path)
        case.assert_is(reading.problem)
        assert reading.warnings == [], reading.warnings


@pytest.mark.parametrize("extra", ["a cost at the sources", "a second table"])
def test_an_objective_with_more_in_it_is_refused(extra, tmp_path):
    for seed in SEEDS:
        model = Model(Case.drawn(seed))
        (top, left), m, n = model.plan, model.m, model.n
        model.cells |= {(model.below + 25 + i, 3 + j): 2 + i * j for i, j in np.ndindex(m, n)}
        if extra == "a second table":
            more = f"+SUMPRODUCT({model.range((model.below + 25, 3), m, n)},{model.range(model.plan, m, n)})"
        else:
            more = f"+{model.cell(model.below + 25, 3)}*{model.cell(top, left + n)}"
        with pytest.raises(InputError, match="adds more to the total"):
            model.read(tmp_path, more)


def test_a_scaled_objective_and_a_label_that_says_max_are_warnings(tmp_path):
    scaled = Model(Case.drawn(1))
    scaled.style = "whole"
    assert "holds more than costs × plan" in scaled.read(tmp_path, "*90/1000").warnings[0]
    assert "give --maximize" in Model(Case.drawn(2)).read(tmp_path, label="Best yield (max)").warnings[0]
    assert Model(Case.drawn(2)).read(tmp_path, label="Best yield (max)", maximize=True).warnings == []


def with_objective(case, top, rows):
    """The case's tableau under `top` empty rows, a plan beside it, and an objective over its first `rows` sources."""
    n = len(case.demand)
    ranges = (xl_range(top + 1, left, top + rows, left + n - 1) for left in (1, n + 4))
    objective = [["Bill", f"=SUMPRODUCT({','.join(ranges)})"]]
    return [*beside(case.tableau(), case.matrix(case.filled(1))), [], *objective, []]


def test_a_formula_that_misses_a_source_does_not_shrink_the_problem(tmp_path):
    case = next(case for case in map(Case.drawn, SEEDS) if len(case.supply) > 2)
    reading = read_file(write_xlsx(tmp_path / "a.xlsx", with_objective(case, 0, len(case.supply) - 1)), Choices())
    case.assert_is(reading.problem)
    assert "The whole table was read" in reading.warnings[-1]


def test_each_of_two_objectives_has_a_hint_that_reads_its_problem(tmp_path):
    cases = Case.drawn(1), Case.drawn(2)
    rows = with_objective(cases[0], 0, len(cases[0].supply))
    path = write_xlsx(tmp_path / "a.xlsx", rows + with_objective(cases[1], len(rows), len(cases[1].supply)))
    with pytest.raises(InputError, match="2 problems") as refusal:
        read_file(path, Choices())
    for case, cells in zip(cases, re.findall(r"--cells (\S+)", str(refusal.value)), strict=True):
        case.assert_is(read_file(path, Choices(cells=cells)).problem)
