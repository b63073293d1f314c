"""Edit a template as a user would, and read its results."""

import io
from pathlib import Path

import numpy as np
import openpyxl

from tpxl.cells.addresses import parse_area, split_sheet
from tpxl.reading.formats.ooxml.package import Package
from tpxl.reading.formats.ooxml.reader import read_book
from tpxl.workbooks.recalc import Recalculation
from tpxl.workbooks.recalc.writing.sheet_xml import Edit, edited

FOLDER = Path(__file__).parents[3] / "workbook_templates"
FORMAT_1 = Path(__file__).with_name("compare_format_1.xlsx")
"""The compare template of tpxl 0.1, with `A1#`, DROP and HSTACK."""


def typed_in(content, **inputs):
    """The workbook with each named range cleared and then filled from its top left, as a user in Excel leaves it."""
    book, package = read_book(content, "book"), Package(content, "book")
    for name, rows in inputs.items():
        sheet_name, address = split_sheet(book.names[None, name.lower()])
        area, part = parse_area(address), book.sheets[sheet_name.lower()].part
        blank = dict.fromkeys(range(area.left, area.right + 1), Edit(None))
        edits = dict.fromkeys(range(area.top, area.bottom + 1), blank)
        for row, values in enumerate(rows if isinstance(rows, list) else [[rows]], area.top):
            edits[row] = blank | {column: Edit(value, constant=True) for column, value in enumerate(values, area.left)}
        package.write(part, edited(package.text(part), edits))
    return package.to_bytes()


def sheets_of(content):
    """Every sheet's rows after recalculation, which must give no warning and no error cell."""
    recalculation = Recalculation(content)
    assert [*recalculation.warnings, *(note for result in recalculation.results for note in result.notes)] == []
    book = openpyxl.load_workbook(io.BytesIO(recalculation.workbook()), data_only=True, read_only=True)
    cells = {sheet.title: list(sheet.iter_rows()) for sheet in book}
    assert [cell for rows in cells.values() for row in rows for cell in row if cell.data_type == "e"] == []
    return {name: [[cell.value for cell in row] for row in rows] for name, rows in cells.items()}


def after(rows, label):
    """The cells to the right of the first `label`."""
    return next(row[row.index(label) + 1 :] for row in rows if label in row)


def tableau(m, n, surplus, named=True):
    rng = np.random.default_rng(m * n)
    costs = rng.integers(1, 99, (m, n)).astype(object)
    costs[0, 1], costs[1, 0] = None, None
    supply = rng.integers(20, 60, m)
    demand = rng.multinomial(supply.sum() - surplus, np.full(n, 1 / n))
    problem = costs.tolist(), supply.tolist(), demand.tolist()
    return problem, {
        "Costs": problem[0],
        "Supply": [[quantity] for quantity in problem[1]],
        "Demand": [problem[2]],
        "Sources": [[f"Plant {index}"] for index in range(m)] if named else [],
        "Destinations": [[f"Shop {index}" for index in range(n)]] if named else [],
    }


PROBLEMS = {
    "largest": tableau(20, 20, 0),
    "surplus": tableau(6, 3, 25),
    "shortage": tableau(3, 7, -25),
    "unnamed": tableau(5, 6, 0, named=False),
}


def network(sites, customers):
    """Inputs of the network template, in which one site cannot serve everybody."""
    rng = np.random.default_rng(sites)

    def places(letter, count):
        return [[f"{letter}{i}", *rng.uniform((40, -5), (54, 20)).round(2).tolist()] for i in range(count)]

    return {
        "Sites": places("S", sites),
        "Customers": places("C", customers),
        "Capacities": [[12 * customers]] * sites,
        "FixedCosts": rng.integers(500, 3000, (sites, 1)).tolist(),
        "Demands": rng.integers(15, 25, (customers, 1)).tolist(),
    }
