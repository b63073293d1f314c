"""Demand scenarios, read from cells: a row of demands for each."""

import re
from dataclasses import dataclass

import numpy as np

from tpxl.cells.names import could_be_names, is_corner, name_keys
from tpxl.cells.ranges import Cells, Faults, Rows, all_blank, as_rows, numbers_in, trimmed
from tpxl.cells.values import read_label, read_quantity
from tpxl.formulas.inputs.lines import Lines, match_names
from tpxl.formulas.inputs.tableau import Tableau, read_tableau
from tpxl.model.arrays import Floats
from tpxl.model.errors import InputError

_SCENARIO_HEADING = re.compile(r"(scenario|case|period|day|week|month|year|no\.?|#)s?", re.IGNORECASE)


@dataclass(frozen=True)
class Scenarios:
    tableau: Tableau
    """Costs and supply, with the first scenario as the demand."""
    demands: Floats
    """A row for each scenario, in the order of the tableau's destinations."""
    rows: Lines
    """Where the scenarios stand, for lining up their probabilities."""


def read_scenarios(costs: object, supply: object, scenarios: object) -> Scenarios:
    """Read the rows of demands, which may have the destinations' names above them and their own names before."""
    block = trimmed(as_rows(scenarios, "scenarios"))
    top, left = _label_lines(block, as_rows(costs, "costs")[0]) if block else (0, 0)
    header, body = block[0][left:] if top else None, [row[left:] for row in block[top:]]
    places = [place for place, row in enumerate(body) if not all_blank(row)]
    if not places:
        raise InputError("scenarios is empty: it needs a row of demands for each scenario.")
    try:
        tableau = read_tableau(costs, supply, [body[places[0]]] if header is None else [header, body[places[0]]])
    except InputError as error:
        if "demand" not in str(error):
            raise
        raise InputError(f"With the first row of scenarios as demand: {error}") from None
    faults, destinations = Faults(), tableau.columns
    columns = destinations.places
    if header is not None and destinations.names is not None:
        columns = list(match_names(header, destinations.names, "scenarios", faults).values())
    if stray := [
        column for column in set(range(len(body[0]))) - set(columns) if name_keys([row[column] for row in body])
    ]:
        faults.add(f"scenarios, column {left + min(stray) + 1} belongs to no destination.")
    faults.raise_first()

    def place(row: int, column: int) -> str:
        return f"scenarios, row {top + places[row] + 1}, column {left + columns[column] + 1}"

    demands = numbers_in([[body[row][column] for column in columns] for row in places], read_quantity, place, faults)
    for row, column in np.argwhere(np.isnan(demands))[: 0 if faults.count else 1].tolist():
        faults.add(f"{place(row, column)}: the quantity is missing (a blank is not read as 0).")
    faults.raise_first()
    labels = [row[0] for row in block[top:]] if left else None
    names = [read_label(labels[place]) for place in places] if labels else None
    return Scenarios(tableau, demands, Lines(labels, places, names, []))


def _label_lines(block: Rows, first_of_costs: Cells) -> tuple[int, int]:
    """1 or 0: whether there is a header row, and whether there is a label column."""
    corner, first = block[0][0], block[0]
    is_headed = len(first) > 1 and (is_corner(corner) or bool(_SCENARIO_HEADING.fullmatch(str(corner).strip())))
    if is_headed and len(block) > 1 and not all_blank([row[0] for row in block[1:]]):
        return 1, 1
    left = int(could_be_names([row[0] for row in block[1:] or block]))
    repeats_labels = is_corner(first_of_costs[0]) and name_keys(first[left:]) == name_keys(first_of_costs[1:])
    return int(could_be_names(first[left:]) or (repeats_labels and len(block) > 1)), left
