"""Layouts that people use, each in many sizes, words and directions: read rightly or refused, never guessed."""

import numpy as np
import pytest

from tests.problem_files import beside, reading_of, stacked, turned, write_csv, write_xlsx
from tests.reading.detect.varied import Case
from tpxl import InputError

_ = None
SEEDS = range(12)


def arranged(case, *tables):
    return case.rng.choice([stacked, beside])(*tables, gap=case.rng.randint(1, 3))


def unsolved_plan_of_ones(case):
    titles = case.rng.choice([("Kilometres", "Loads"), (_, _), ("Etäisyys", "Kuormat"), ("Unit cost", "Shipments")])
    costs, plan = ([[title], *case.matrix(body)] for title, body in zip(titles, (_, case.filled(1)), strict=True))
    total = [case.rng.choice(["Total km", "Total cost", "Objective", "Z"]), int(np.sum(case.costs))]
    tables = [[*costs, [], total], plan]
    return stacked(arranged(case, *case.lists()), arranged(case, *tables[:: case.rng.choice([1, -1])]), gap=2)


def quantities_around_an_unsolved_plan(case):
    return arranged(case, *map(case.perhaps_turned, (case.matrix(), case.tableau(case.filled(1)))))


def cost_times_quantity(case):
    plan = case.plan()
    product = [[case.rng.choice(["Cost", "Spend", _])], *case.matrix(np.multiply(case.costs, plan).tolist())]
    return arranged(case, case.tableau(), case.matrix(plan), product)


def a_copy(case):
    return arranged(case, case.tableau(), case.perhaps_turned(case.rng.choice([case.tableau, case.matrix])()))


def numbered_names_beside_the_quantities(case):
    rng, (m, n) = case.rng, np.shape(case.costs)
    sources, destinations = rng.choice(
        [(case.sources, range(1, n + 1)), (range(1, m + 1), case.destinations), (range(1, m + 1), range(1, n + 1))]
    )
    head = [[_, _, *case.demand], [_, _, *destinations]]
    rows = [*head, *([s, name, *row] for s, name, row in zip(case.supply, sources, case.costs, strict=True))]
    return case.perhaps_turned(rows)


def supply_and_demand_side_by_side(case):
    lists = turned([[case.has, *case.supply], [case.needs, *case.demand]])
    names = [f"to {j + 1}" for j in range(len(case.demand))]
    tables = [lists, [names, *case.costs]]
    return case.perhaps_turned(beside(*tables[:: case.rng.choice([1, -1])], gap=case.rng.randint(0, 1)))


def a_solver_report_on_the_sheet(case):
    report = [["Cell", "Name", "Cell Value", "Slack"]]
    report += [[f"$F${row}", f"{name} {case.has}", 70 + row, 5] for row, name in enumerate(case.sources, 2)]
    report += [[f"$B${row}", case.needs, 40 + row, 0] for row in (8, 9)]
    return arranged(case, case.tableau(), report)


def a_running_number(case):
    numbers = [[case.rng.choice(["No", "#", "Sl. No", "Nr."])], *([i + 1] for i in range(len(case.supply)))]
    return case.perhaps_turned(beside(numbers, case.tableau(corner="Works"), gap=0))


def costs_with_a_dummy(case):
    name = case.rng.choice(["Dummy", "Fictif", "Leer", "D9", _])
    return case.perhaps_turned(beside(case.matrix(corner="Works"), [[name], *[[0]] * len(case.supply)], gap=0))


def bare_costs_with_a_dummy(case):
    return case.perhaps_turned([[*row, 0] for row in case.costs])


def costs_after_a_running_number(case):
    numbers = [[case.rng.choice(["No", "#", "Rivi", _])], *([i + 1] for i in range(len(case.supply)))]
    return case.perhaps_turned(beside(numbers, case.matrix(corner="Works"), gap=0))


def costs_whose_corner_is_a_sum_by_chance(case):
    case.costs = [[cost + 40 for cost in row] for row in case.costs]
    case.costs[-1][-1] = sum(row[-1] for row in case.costs[:-1])
    return case.perhaps_turned(case.rng.choice([case.matrix(), case.costs]))


def a_cost_at_each_source(case):
    heading = case.rng.choice(["Making cost", "Production cost per unit", "Herstellkosten", "Coût de production"])
    extra = [[heading], *([7 + i] for i in range(len(case.supply)))]
    listed = beside([["Works"], *([name] for name in case.sources)], extra, gap=0)
    beyond = beside(case.tableau(), extra, gap=0)
    return case.rng.choice([beyond, arranged(case, case.tableau(), case.perhaps_turned(listed))])


def a_second_stage(case):
    first = [["Mine", *case.sources, "Output"], *([name, *range(3, 3 + len(case.sources)), 900] for name in "YZ")]
    return arranged(case, case.perhaps_turned(first), case.tableau())


def minimums_in_an_unknown_language(case):
    least = case.filled(0)
    least[0][-1] = 5
    costs = case.rng.choice([[case.tableau(corner="Cost")], [case.matrix(), *case.lists()]])
    return arranged(case, *costs, [["Vähintään"], *case.matrix(least)])


READ = [
    unsolved_plan_of_ones,
    quantities_around_an_unsolved_plan,
    cost_times_quantity,
    a_copy,
    numbered_names_beside_the_quantities,
    supply_and_demand_side_by_side,
    a_solver_report_on_the_sheet,
    a_running_number,
]
REFUSED = {
    costs_with_a_dummy: "found no supply",
    bare_costs_with_a_dummy: "found no|could be read as",
    costs_after_a_running_number: "found no supply",
    costs_whose_corner_is_a_sum_by_chance: "found no supply",
    a_cost_at_each_source: "could add to the costs",
    a_second_stage: "join the sources to other places",
    minimums_in_an_unknown_language: "title it Minimum or Capacity",
}


@pytest.mark.parametrize("layout", READ)
def test_a_layout_is_read(layout, tmp_path):
    for case in map(Case.drawn, SEEDS):
        case.assert_is(reading_of(write_csv(tmp_path / "a.csv", case.shifted(layout(case)))).problem)


@pytest.mark.parametrize("layout", REFUSED)
def test_a_layout_is_refused(layout, tmp_path):
    for case in map(Case.drawn, SEEDS):
        with pytest.raises(InputError, match=REFUSED[layout]):
            reading_of(write_csv(tmp_path / "a.csv", case.shifted(layout(case))))


@pytest.mark.parametrize(
    ("title", "limit"),
    [
        ("Contracted loads, at least", "minimum"),
        ("Tonnes (no less than)", "minimum"),
        ("Mindestmengen", "minimum"),
        ("Envíos mínimos", "minimum"),
        ("Committed volumes", "minimum"),
        ("At most", "capacity"),
        ("Contracted capacity", "capacity"),
        ("Höchstmengen", "capacity"),
    ],
)
def test_route_limits_are_known_by_their_title_even_when_cells_name_the_costs(title, limit, tmp_path):
    case = Case.drawn(len(title))
    limits = case.filled(0)
    limits[0][1] = 5
    path = write_csv(
        tmp_path / "a.csv", stacked(case.matrix(), [[title], *case.perhaps_turned(case.matrix(limits))], *case.lists())
    )
    for cells in (None, f"1:{len(case.supply) + 1}"):
        assert getattr(reading_of(path, cells=cells).problem, limit).tolist() == limits


def test_three_ranges_leave_out_the_limits_with_a_warning(tmp_path):
    rows = [[_, "C", "D", "Supply"], ["A", 4, 6, 30], ["B", 5, 3, 20], ["Demand", 20, 25], []]
    path = write_csv(tmp_path / "a.csv", [*rows, ["At least", "C", "D"], ["A", 0, 5], ["B", 0, 0]])
    reading = reading_of(path, cells="B2:C3,D2:D3,B4:C4")
    assert reading.problem.minimum is None
    assert "A6:C8 has the same places as the costs and is titled as a limit" in reading.warnings[0]


def test_report_sheets_and_copies_are_no_further_problems(tmp_path):
    case = Case.drawn(0)
    report = [["Microsoft Excel 16.0 Rapport de réponses"], [], [_, "Cellule", "Nom", "Valeur", "Marge"]]
    report += [[_, f"$B${row}", name, row, 0] for row, name in enumerate(["Demande A", "Demande B", "Capacité"], 3)]
    path = write_xlsx(tmp_path / "a.xlsx", case.tableau(), Rapport=report, Export=case.matrix(), Old=case.tableau())
    reading = reading_of(path)
    case.assert_is(reading.problem)
    assert reading.warnings == []


def test_square_costs_with_two_bare_lists_warn_of_the_direction(tmp_path):
    rows = [["Supply", "Demand", "A", "B"], [30, 20, 4, 6], [20, 25, 5, 3]]
    assert "were taken for the sources" in reading_of(write_csv(tmp_path / "a.csv", rows)).warnings[0]


def test_what_a_plan_sends_to_some_destinations_is_no_supply(tmp_path):
    costs = [["Hub", "A", "B", "Mine", "Pit"], ["North", 4, 2, 6, 8], ["South", 9, 7, 3, 2], ["Demand", 15, 12, 20, 20]]
    plan = [["Hub", "A", "B", "Output"], ["North", 15, 2, 17], ["South", 0, 10, 10]]
    with pytest.raises(InputError, match="adds up a plan for only some of the places"):
        reading_of(write_csv(tmp_path / "a.csv", stacked(costs, plan)))


def test_a_total_cost_in_the_corner_of_a_plan_is_no_quantity(tmp_path):
    case = Case.drawn(3)
    *plan, demand = case.tableau(case.plan())
    rows = stacked(case.matrix(), [*plan, [*[_] * len(demand), "Total cost"], [*demand, 9800]])
    case.assert_is(reading_of(write_csv(tmp_path / "a.csv", rows)).problem)


@pytest.mark.parametrize("plan", [[[1, 1], [1, 1]], [[9, 0], [3, 4]]], ids=["unsolved", "half made"])
def test_a_misspelt_name_does_not_make_the_plan_the_costs(plan, tmp_path):
    lists = [["Works", "Supply"], ["A", 30], ["B", 20]], [["Town", "Demand"], ["C", 20], ["D", 25]]
    tables = [[_, "C", "D"], ["AA", 4, 6], ["B", 5, 3]], [[_, "C", "D"], ["A", *plan[0]], ["B", *plan[1]]]
    with pytest.raises(InputError, match="'AA' has no supply"):
        reading_of(write_csv(tmp_path / "a.csv", stacked(*tables, *lists)))


def test_a_total_that_is_no_sum_does_not_replace_the_list_of_demands(tmp_path):
    costs = [[_, "C", "D", "Supply"], ["A", 4, 6, 30], ["B", 5, 3, 20], ["Total", 19, 9]]
    with pytest.raises(InputError, match="could be the demand, and they differ"):
        reading_of(write_csv(tmp_path / "a.csv", stacked(costs, [["Town", "Demand"], ["C", 20], ["D", 25]])))


@pytest.mark.parametrize("is_turned", [False, True])
def test_the_sums_of_a_second_stage_are_no_supply(tmp_path, is_turned):
    blank = [None] * 8
    rows = [
        ["Hub", "Lund", "Oulu", "Pori", None, None, "Arlon", "Gent"],
        ["North", 4, 2, 4, None, None, 6, 8],
        ["South", 11, 13, 4, None, None, 12, 2],
        ["Demand", 150, 120, 160, None, None, 220, 230],
        *[blank] * 3,
        ["Hub", "Lund", "Oulu", "Pori", "Output", None, "Arlon", "Gent"],
        ["North", 150, 120, 0, 270, None, 220, 50],
        ["South", 0, 0, 160, 160, None, 0, 160],
    ]
    with pytest.raises(InputError, match="list both stages"):
        reading_of(write_csv(tmp_path / "a.csv", [*zip(*rows, strict=True)] if is_turned else rows))
