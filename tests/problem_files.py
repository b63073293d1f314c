"""One small problem, and ways to put it and others in files."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import numpy as np
import openpyxl

from tpxl.reading import read_file
from tpxl.reading.result import Choices

SOURCES, DESTINATIONS = ["Orléans", "Nîmes", "Lille"], ["Zürich", "Gent", "Porto", "Turin"]
COSTS = [[8.5, 6, 10.25, 9], [9, 12.5, 13, 7], [14, 9.75, 16, 5.5]]
SUPPLY, DEMAND = [35, 50, 45], [45, 20, 30, 30]
PLAN = [[0, 10, 25, 0], [45, 0, 5, 0], [0, 10, 0, 30]]
_ = None


def reading_of(path, sheet=None, cells=None, maximize=False, **options):
    """What `tpxl.read_problem` reads, with the account of it and its warnings."""
    return read_file(path, Choices(sheet, cells, maximize), **options).as_transportation()


def matrix(body=COSTS, corner=_):
    return [[corner, *DESTINATIONS], *([name, *row] for name, row in zip(SOURCES, body, strict=True))]


def tableau(body=COSTS, supply="Supply", demand="Demand", corner=_):
    rows = [[*row, quantity] for row, quantity in zip(matrix(body), [supply, *SUPPLY], strict=True)]
    return [*rows, [demand, *DEMAND, corner]]


def lanes(header=("From", "To", "Cost")):
    rows = [[a, b, COSTS[i][j]] for i, a in enumerate(SOURCES) for j, b in enumerate(DESTINATIONS)]
    return [list(header), *rows] if header else rows


def supplies(header=("Plant", "Supply")):
    return [list(header)] * bool(header) + [list(pair) for pair in zip(SOURCES, SUPPLY, strict=True)]


def demands(header=("Store", "Demand")):
    return [list(header)] * bool(header) + [list(pair) for pair in zip(DESTINATIONS, DEMAND, strict=True)]


def padded(rows):
    width = max(map(len, rows))
    return [[*row, *[_] * (width - len(row))] for row in rows]


def turned(rows):
    return [list(column) for column in zip(*padded(rows), strict=True)]


def stacked(*tables, gap=1):
    return [row for table in tables for row in [*table, *[[]] * gap]]


def beside(*tables, gap=1):
    return turned(stacked(*map(turned, tables), gap=gap))


def changed(rows, **cells):
    """`changed(rows, C3="x")`."""
    rows = padded(rows)
    for address, value in cells.items():
        rows[int(address[1:]) - 1][ord(address[0]) - 65] = value
    return rows


def write_csv(path, rows, separator=",", encoding="utf-8", line_end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(padded(rows))
    path.write_bytes(text.getvalue().encode(encoding))
    return path


def write_xlsx(path, rows=None, edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in (({"Sheet1": rows} if rows is not None else {}) | sheets).items():
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(path)
    return path


def write_ods(path, rows, names=""):
    """A cell that starts with `<` is taken as its XML."""

    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if not isinstance(value, str):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        text = f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return value if value.startswith("<table") else text

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in padded(rows))
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Sheet1">'
            f"{body}</table:table><table:named-expressions>{names}</table:named-expressions></office:spreadsheet>"
            "</office:body></office:document-content>",
        )
    return path


def assert_reads(path, costs=COSTS, supply=SUPPLY, demand=DEMAND, names=True, **options):
    """The file gives these numbers, with None for a closed route. Returns the reading."""
    files = {side: options.pop(f"{side}_file", None) for side in ("supply", "demand")}
    reading = reading_of(path, **files, **options)
    problem = reading.problem
    assert problem.costs.tolist() == [[np.inf if cost is None else cost for cost in row] for row in costs]
    assert (problem.supply.tolist(), problem.demand.tolist()) == (list(supply), list(demand))
    if names:
        expected = (SOURCES, DESTINATIONS) if names is True else names
        assert (list(problem.sources), list(problem.destinations)) == expected
    return reading
