"""Lists of lanes with their tables of supply and demand."""

import pytest

from tests.problem_files import (
    COSTS,
    DEMAND,
    DESTINATIONS,
    SOURCES,
    SUPPLY,
    assert_reads,
    beside,
    changed,
    demands,
    lanes,
    matrix,
    stacked,
    supplies,
    tableau,
    turned,
    write_csv,
    write_xlsx,
)
from tpxl import InputError, read_problem, solve

_ = None
INF = float("inf")


def with_lists(rows, supply=None, demand=None):
    return stacked(rows, supply or supplies(), demand or demands())


def with_column(heading, values, rows=None):
    return beside(rows or lanes(), [[heading], *([value] for value in values)], gap=0)


BOTH = [["Place", "Supply", "Demand"], *supplies(()), *([name, _, quantity] for name, quantity in demands(()))]
TYPED = [
    ["Place", "Type", "Quantity"],
    *([n, "plant", q] for n, q in supplies(())),
    *([n, "store", q] for n, q in demands(())),
]
LAYOUTS = {
    "lists below": with_lists(lanes()),
    "lists above": stacked(supplies(), demands(), lanes()),
    "no gaps": stacked(lanes(), supplies(), demands(), gap=0),
    "lists at the side": beside(lanes(), supplies(), demands()),
    "lists at the side with no gap": beside(lanes(), supplies(), demands(), gap=0),
    "lists one under the other at the side": beside(lanes(), stacked(supplies(), demands())),
    "other words": with_lists(lanes(("Origin city", "Ship to", "Freight rate ($/t)")), supplies(("Mill", "Output"))),
    "plants and warehouses": with_lists(lanes(("Plant", "Warehouse", "Cost"))),
    "unknown words": with_lists(
        lanes(("Mistä", "Mihin", "Hinta")), supplies(("Tehdas", "Määrä")), demands(("Kauppa", "Määrä"))
    ),
    "unknown words for the lists": with_lists(lanes(), supplies(("Tehdas", "Määrä")), demands(("Kauppa", "Määrä"))),
    "no headings": with_lists(lanes(()), supplies(()), demands(())),
    "titles for headings": with_lists([["Lanes"], *lanes()], [["Supply"], *supplies(())], [["Demand"], *demands(())]),
    "columns in another order": with_lists([row[::-1] for row in lanes()]),
    "names at the right": with_lists(lanes(), [row[::-1] for row in supplies()], [row[::-1] for row in demands()]),
    "an identifier and a carrier": with_lists(
        beside([["Lane ID"], *([n] for n in range(12))], with_column("Carrier", ["DHL"] * 12), gap=0)
    ),
    "a plan beside the costs": with_lists(with_column("Total cost", [0] * 12, with_column("Shipped", [0] * 12))),
    "distances too": with_lists(with_column("Distance (km)", range(100, 112))),
    "empty rows": with_lists([*lanes()[:5], [], *lanes()[5:9], [], [], *lanes()[9:]]),
    "totals": with_lists([*lanes(), ["Total", _, 120.5]], [*supplies(), ["Total", 130]], [*demands(), [_, 125]]),
    "a note below": with_lists([*lanes(), ["Prices of March"]]),
    "a shipping list too": stacked(with_lists(lanes()), with_column("Quantity", [5] * 12)),
    "one list for both": stacked(lanes(), BOTH),
    "one list with types": stacked(lanes(), TYPED),
    "lists with more columns": with_lists(
        lanes(),
        beside([[row[0]] for row in supplies()], [["Country", "Capacity"], *(["FR", q] for q in SUPPLY)], gap=0),
    ),
    "other spellings": with_lists(lanes(), [[str(name).upper() + " ", q] for name, q in supplies()]),
    "quantities on each lane": with_column(
        "Demand", DEMAND * 3, with_column("Supply", [q for q in SUPPLY for _ in range(4)])
    ),
}
FAULTS = {
    "a repeated lane": (
        with_lists([*lanes(), ["Nîmes", "gent", 3]]),
        "!A14: the lane Nîmes>Gent is repeated from .*!A7",
    ),
    "a name with no supply": (with_lists(lanes(), supplies()[:-1]), "!A10: 'Lille' has no supply"),
    "a misspelt name": (with_lists(changed(lanes(), B3="Ghent")), "!B3: 'Ghent' has no demand"),
    "a blank quantity": (with_lists(lanes(), changed(supplies(), B3=_)), "'Nîmes'"),
    "text for a quantity": (with_lists(lanes(), changed(supplies(), B3="plenty")), "!B17: 'plenty' is not a number"),
    "a second quantity": (with_lists(lanes(), [*supplies(), ["Lille", 5]]), "!B19: 'Lille' has a second quantity"),
    "a quantity with no name": (with_lists(lanes(), [*supplies(), [_, 5]]), "!B19: the quantity 5 has no name"),
    "text for a cost": (with_lists(changed(lanes(), C5="tbd")), "!C5: 'tbd' is not a number"),
    "text for a new source's cost": (with_lists(changed(lanes(), C10="tbd", C11="tbd")), "!C10: 'tbd' is not a number"),
    "an error for a cost": (with_lists(changed(lanes(), C13="#N/A")), "!C13: #N/A is an error value"),
    "a lane with no start": (with_lists(changed(lanes(), A5=_)), "!A5: the lane has no start"),
    "a lane with no end": (with_lists(changed(lanes(), B5=_)), "!B5: the lane has no end"),
    "no lists": (lanes(), "found no supply.*--supply"),
    "transshipment": (
        with_lists([*lanes(), ["Gent", "Porto", 1]]),
        "Gent, which is transshipment",
    ),
    "two costs": (with_lists(with_column("Handling cost", [1] * 12)), "could each be the cost"),
    "an unclear limit": (with_lists(with_column("Max weight", [1] * 12)), r"\(Max weight\) seems to limit"),
    "a negative capacity": (with_lists(with_column("Capacity", [_, -1])), "!D3: the quantity -1 is negative"),
    "two supplies": (stacked(with_lists(lanes()), changed(supplies(), B2=1)), "could be the supply"),
    "a supply that varies by lane": (with_lists(with_column("Supply", range(12))), "!D3: 1 differs from the supply"),
    "two lists of lanes": (stacked(changed(lanes(), C2=1), with_lists(lanes())), "2 problems"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_is_read(layout, save):
    assert_reads(save(LAYOUTS[layout]))


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named(fault, save):
    rows, message = FAULTS[fault]
    with pytest.raises(InputError, match=message):
        read_problem(save(rows))


def test_lanes_that_are_blank_or_not_listed_are_closed(save):
    rows = changed(lanes(), C2=_, C6=_, C7="x")[:-1]
    assert_reads(save(with_lists(rows)), [[_, 6, 10.25, 9], [_, _, 13, 7], [14, 9.75, 16, _]])


def test_closed_lanes_after_an_empty_row_do_not_end_the_list(save):
    rows = stacked(lanes()[:9], changed(lanes()[9:], C1=_, C2=_), supplies(), demands())
    assert_reads(save(rows), [*COSTS[:2], [_, _, 16, 5.5]])


def test_an_unknown_heading_for_quantities_is_one_warning(save):
    (warning,) = assert_reads(save(with_lists(lanes(), supplies(("Tehdas", "Määrä"))))).warnings
    assert "(Määrä) was taken for quantities" in warning


def test_capacity_and_minimum_are_honoured(save):
    rows = with_column("Min qty", [_, _, _, 2], with_column("Lane capacity", [_, 4, "-"]))
    problem = assert_reads(save(with_lists(rows))).problem
    assert (problem.capacity[0].tolist(), problem.minimum[0].tolist()) == ([INF, 4, INF, INF], [0, 0, 0, 2])
    plan = solve(problem).allocation
    assert plan[0, 1] <= 4
    assert plan[0, 3] >= 2


def test_columns_that_are_not_read_are_named(save):
    reading = assert_reads(save(with_lists(with_column("Active", ["yes"] * 12))))
    assert [warning.partition("!")[2] for warning in reading.warnings] == ["D2:D13 (Active) was not read."]


def test_a_listed_place_without_lanes_has_only_closed_routes(save):
    path = save(with_lists(lanes(), [*supplies(), ["Lyon", 9]]))
    reading = assert_reads(path, [*COSTS, [_] * 4], [*SUPPLY, 9], names=([*SOURCES, "Lyon"], DESTINATIONS))
    assert "No lane leads from Lyon" in reading.warnings[0]


def test_plants_and_stores_may_be_numbered_alike(save):
    numbers = {name: index for names in (SOURCES, DESTINATIONS) for index, name in enumerate(names, 1)}
    rows = [[numbers.get(cell, cell) for cell in row] for row in with_lists(lanes())]
    assert_reads(save(rows), names=(["1", "2", "3"], ["1", "2", "3", "4"]))


def test_lists_may_be_on_other_sheets(tmp_path):
    header = ("Name", "Tons")
    assert_reads(write_xlsx(tmp_path / "a.xlsx", Demand=demands(header), Lanes=lanes(), Supply=supplies(header)))


@pytest.mark.parametrize("costs", [lanes(), matrix(), turned(matrix()), changed(tableau(), F2=1, B5=1)])
@pytest.mark.parametrize("header", [(), ("Name", "Tons")])
def test_lists_may_be_in_other_files(costs, header, tmp_path):
    supply = write_csv(tmp_path / "s.csv", supplies(header), ";")
    demand = write_xlsx(tmp_path / "d.xlsx", demands(header))
    assert_reads(write_csv(tmp_path / "a.csv", costs), supply_file=supply, demand_file=demand)


def test_bare_costs_take_bare_lists_by_position(tmp_path):
    supply, demand = write_csv(tmp_path / "s.csv", [[q] for q in SUPPLY]), write_csv(tmp_path / "d.csv", [DEMAND])
    assert_reads(write_csv(tmp_path / "a.csv", COSTS), names=False, supply_file=supply, demand_file=demand)


def test_swapped_files_are_refused(tmp_path):
    supply, demand = write_csv(tmp_path / "s.csv", supplies()), write_csv(tmp_path / "d.csv", demands())
    with pytest.raises(InputError, match=r"d\.csv has no supply for 'Orléans'"):
        read_problem(write_csv(tmp_path / "a.csv", lanes()), supply=demand, demand=supply)


def test_a_merged_start_counts_for_each_of_its_lanes(tmp_path):
    def merge(book):
        for cells in ("A2:A5", "A6:A9", "A10:A13"):
            book.active.merge_cells(cells)

    assert_reads(write_xlsx(tmp_path / "a.xlsx", with_lists(lanes()), merge))
