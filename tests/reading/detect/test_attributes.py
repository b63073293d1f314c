"""Fixed costs of the sources, coordinates of the places, and tables without quantities."""

import pytest

from tests.problem_files import (
    COSTS,
    DESTINATIONS,
    SOURCES,
    SUPPLY,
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
)
from tpxl import InputError
from tpxl.reading import read_file
from tpxl.reading.result import Choices

_ = None
FIXED = [["Fixed cost"], [100], [200], [150]]
GLOBE = [["Latitude", "Longitude"], [47.9, 1.9], [43.8, 4.4], [50.6, 3.1], [45.1, -7.7]]


def joined(*tables):
    return beside(*tables, gap=0)


WITH_FIXED_COSTS = {
    "beyond the supply": joined(tableau(), FIXED),
    "before the supply": joined([*matrix(), tableau()[-1][:5]], FIXED, [["Capacity"], *zip(SUPPLY)]),
    "before the costs": joined([row[:1] for row in tableau()], FIXED, [row[1:] for row in tableau()]),
    "in a row": turned(joined(tableau(), FIXED)),
    "set apart": beside(tableau(), FIXED),
    "in another language": joined(tableau(), [["Coût fixe (k€)"], *FIXED[1:]]),
    "without other words": joined(tableau(supply=_, demand=_), FIXED),
    "in the list of supplies": stacked(matrix(), joined(supplies(), FIXED), demands()),
    "in a list of their own": stacked(
        tableau(), [["Site", "Opening cost"], ["Lille", 150], ["Nîmes", 200], ["Orléans", 100]]
    ),
    "with lanes": stacked(lanes(), joined(supplies(), FIXED), demands()),
}


@pytest.mark.parametrize("layout", WITH_FIXED_COSTS)
def test_fixed_costs_are_read(layout, save):
    reading = read_file(save(WITH_FIXED_COSTS[layout]), Choices())
    assert (reading.problem.costs.tolist(), reading.problem.supply.tolist()) == (COSTS, SUPPLY)
    assert (reading.fixed_costs.tolist(), reading.warnings) == ([100, 200, 150], [])


@pytest.mark.parametrize("costs", [matrix(), lanes()], ids=["table", "lanes"])
def test_files_of_places_give_fixed_costs_and_coordinates(costs, tmp_path):
    tables = costs, joined(supplies(), FIXED, GLOBE[:4]), joined(demands(), [["Lat", "Lng"], *GLOBE[1:]])
    main, *lists = (write_csv(tmp_path / f"{index}.csv", rows) for index, rows in enumerate(tables))
    reading = read_file(main, Choices(), *lists)
    assert (reading.fixed_costs.tolist(), reading.warnings) == ([100, 200, 150], [])
    assert reading.coordinates.keys() == {*SOURCES, *DESTINATIONS}
    assert (reading.coordinates["Nîmes"], reading.coordinates["Turin"]) == ((43.8, 4.4), (45.1, -7.7))


def test_coordinates_beside_the_costs_are_no_destinations(save):
    reading = read_file(save(joined(tableau(), changed(GLOBE[:4], A2=147.9))), Choices())
    assert (reading.problem.costs.tolist(), [*reading.coordinates]) == (COSTS, ["Nîmes", "Lille"])
    assert "G2: 'Orléans' is off the globe" in reading.warnings[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (changed(joined(tableau(), FIXED), G3=_), "G3: the quantity is missing.*Nîmes"),
        ([*tableau(), ["Fixed cost", 1, 2, 3, 4]], "has no fixed cost for 'Orléans'"),
        (stacked(joined(tableau(), FIXED), [["Site", "Fixed cost"], *zip(SOURCES, SUPPLY, strict=True)]), "differ"),
    ],
)
def test_a_fault_in_the_fixed_costs_is_named(rows, message, save):
    with pytest.raises(InputError, match=message):
        read_file(save(rows), Choices())


@pytest.mark.parametrize("cells", ["A1:F5", "B2:E4,F2:F4,B5:E5"])
def test_cells_may_leave_out_the_fixed_costs(cells, save):
    reading = read_file(save(joined(tableau(), FIXED)), Choices(cells=cells))
    assert reading.fixed_costs is None
    assert "G2:G4 (Fixed cost) was not read" in reading.warnings[0]


ONE_EACH = [[*row, one] for row, one in zip(matrix(), [_, 1, 1, 1], strict=True)] + [[_, 1, 1, 1, 1]]
ASSIGNMENTS = {
    "named": matrix(corner="Worker"),
    "bare": COSTS,
    "numbered": [["Worker", 1, 2, 3, 4], *([index, *row] for index, row in enumerate(COSTS, 1))],
    "after a running number": joined([["No"], [1], [2], [3]], matrix(corner="Name")),
    "above its answer": stacked(matrix(), matrix([[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1]]), [["Total", 20.5]]),
    "with ones around it": ONE_EACH,
}


@pytest.mark.parametrize("layout", ASSIGNMENTS)
def test_an_assignment_needs_no_quantities(layout, save):
    reading = read_file(save(ASSIGNMENTS[layout]), Choices(assign=True))
    assert (reading.problem.costs.tolist(), reading.problem.supply.tolist()) == (COSTS, [1, 1, 1])
    assert (reading.is_assignment, reading.warnings) == (True, [])


def test_an_assignment_says_which_quantities_it_leaves_out(save):
    assert "(Demand) was not read" in read_file(save(tableau()), Choices(assign=True)).warnings[0]
