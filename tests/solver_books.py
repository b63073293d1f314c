"""Workbooks with a saved Solver model, built in code."""

import json
import re

import numpy as np
import xlsxwriter
from scipy.optimize import linprog
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from tests.cli.in_process import run_tpxl

RELATIONS = {"<=": 1, "=": 2, ">=": 3, "int": 4, "bin": 5, "dif": 6}
SOURCES, DESTINATIONS = ["Arlon", "Bruges", "Dinant"], ["Lund", "Narvik", "Oulu", "Pori"]
COSTS = [[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]]
SUPPLY, DEMAND = [9, 12, 18], [5, 8, 7, 14]
CONSTRAINTS = [("F9:F11", "<=", "H9:H11"), ("B12:E12", ">=", "B14:E14")]


def best_total(costs=COSTS, supply=SUPPLY, demand=DEMAND, signs=("<=", ">="), maximize=False, bounds=(0, None)):
    """The optimum of the model as Solver states it, by SciPy's HiGHS."""
    (m, n), sign = np.shape(costs), -1 if maximize else 1
    sums = np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))
    rows, limits = [], []
    for matrix, relation, quantities in zip(sums, signs, (supply, demand), strict=True):
        for factor in {"<=": [1], ">=": [-1], "=": [1, -1]}[relation]:
            rows += list(factor * matrix)
            limits += [factor * quantity for quantity in quantities]
    return sign * linprog(sign * np.ravel(costs), rows, limits, bounds=bounds).fun


def block(corner, rows):
    """Cells by address, from rows that start at `corner`."""
    top, left = xlsxwriter.utility.xl_cell_to_rowcol(corner)
    return {
        xl_rowcol_to_cell(top + down, left + across): value
        for down, row in enumerate(rows)
        for across, value in enumerate(row)
    }


def textbook(**changes):
    """Costs in B2:E4 with their quantities, the plan in B9:E11 with its sums and limits, and the total in B16."""
    costs = [[name, *row, supply] for name, row, supply in zip(SOURCES, COSTS, SUPPLY, strict=True)]
    plan = [
        [name, 0, 0, 0, 0, f"=SUM(B{row}:E{row})", "<=", SUPPLY[row - 9]] for row, name in enumerate(SOURCES, start=9)
    ]
    sums = [["Received", *(f"=SUM({x}9:{x}11)" for x in "BCDE")], [None, *[">="] * 4]]
    return (
        block("A1", [[None, *DESTINATIONS, "Supply"], *costs, ["Demand", *DEMAND]])
        | block("A8", [["Shipments", *DESTINATIONS, "Shipped"], *plan, *sums, ["Needed", *DEMAND]])
        | {"A16": "Total", "B16": "=SUMPRODUCT(B2:E4,B9:E11)"}
        | changes
    )


def solver_names(variables="B9:E11", objective="B16", constraints=CONSTRAINTS, **settings):
    names = {"adj": variables, "opt": objective, "typ": 2, "neg": 1, "num": len(constraints)}
    for index, (left, relation, right) in enumerate(constraints, 1):
        names |= {f"lhs{index}": left, f"rel{index}": RELATIONS[relation], f"rhs{index}": right}
    return {f"solver_{name}": text for name, text in (names | settings).items() if text is not None}


def write_book(path, sheets, names=None):
    """`sheets` has each sheet's cells and its own names; `names` are the workbook's.

    A cell may be a formula with its saved value, as a pair. An address may be a range, for an array formula.
    """
    with xlsxwriter.Workbook(path, {"use_future_functions": True}) as book:
        for title, (cells, own) in sheets.items():
            sheet = book.add_worksheet(title)
            for address, value in cells.items():
                if ":" in address:
                    sheet.write_array_formula(address, value)
                elif isinstance(value, tuple):
                    sheet.write_formula(address, value[0], None, value[1])
                elif value in RELATIONS:
                    sheet.write_string(address, value)
                else:
                    sheet.write(address, value)
            for name, text in own.items():
                book.define_name(f"'{title}'!{name}", _absolute(text, title))
        for name, text in (names or {}).items():
            book.define_name(name, _absolute(text, next(iter(sheets))))
    return path


def write_model(path, cells=None, names=None, **setup):
    return write_book(path, {"Plan": (cells or textbook(), solver_names(**setup))}, names)


def _absolute(text, sheet):
    def spelled(match):
        return (match[1] or f"'{sheet}'!") + re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", match[2])

    return "=" + re.sub(r"(\w+!)?\b([A-Z]{1,3}\d+(?::[A-Z]{1,3}\d+)?)\b", spelled, str(text))


def solved(path, *options):
    """The JSON of `tpxl solve`, and what it printed on stderr."""
    code, out, err = run_tpxl("solve", str(path), "--json", *map(str, options))
    assert code == 0, err
    return json.loads(out), err


def refusal(path, *options, command="solve"):
    code, _, err = run_tpxl(command, str(path), *map(str, options))
    assert code == 1
    assert "fault of its own" not in err
    return err


def random_layout(rng, costs, supply, demand, signs, layout=None):
    """The cells and the set-up of a problem, with places named S0… and D0…, in a layout that `rng` chooses."""
    m, n = costs.shape
    layout = layout or rng.choice(["above", "below", "beside", "interleaved", "lanes", "matrix"])
    names = [f"S{i}x" for i in range(m)], [f"D{j}x" for j in range(n)]
    is_turned = layout != "lanes" and m * n < 1000 and rng.random() < 0.5
    top, left = rng.integers(3, 6, size=2).tolist()
    cells = {}

    def at(row, column, last_row=None, last_column=None):
        corners = [(row, column), (row, column) if last_row is None else (last_row, last_column)]
        return xl_range(*(x for r, c in corners for x in ((left + c, top + r) if is_turned else (top + r, left + c))))

    routes = list(np.ndindex(m, n))
    if layout in ("lanes", "matrix"):
        for k, (i, j) in enumerate(routes):
            cells |= {at(k, 0): names[0][i], at(k, 1): names[1][j], at(k, 2): costs[i, j], at(k, 3): 0}
        starts, ends, rates, variables = (at(0, column, m * n - 1, column) for column in range(4))
        objective, sums, limits = f"=SUMPRODUCT({rates},{variables})", ([], []), ([], [])
        for side, index in [(0, i) for i in range(m)] + [(1, j) for j in range(n)]:
            line, keys = side * (m + 3) + index, (starts, ends)[side]
            if layout == "lanes":
                label, total, limit = (at(line, column) for column in (6, 7, 8))
                forms = f"=SUMIF({keys},{label},{variables})", f"=SUMPRODUCT(({keys}={label})*{variables})"
                cells[total] = forms[side]
            else:
                label, total, limit = (at(row, 6 + line) for row in (-1, m * n, m * n + 1))
                cells |= {at(k, 6 + line): 1 for k, route in enumerate(routes) if route[side] == index}
                cells[total] = f"=SUMPRODUCT({at(0, 6 + line, m * n - 1, 6 + line)},{variables})"
            cells |= {label: names[side][index], limit: (supply, demand)[side][index]}
            sums[side].append(total)
            limits[side].append(limit)
    else:
        step = 2 if layout == "interleaved" else 1
        down, across = {"above": (m + 6, 0), "below": (0, 0), "beside": (0, n + 6), "interleaved": (1, 0)}[layout]
        first, down = (m + 6, -m - 6) if layout == "below" else (0, down)
        rows, last = [first + step * i for i in range(m)], first + step * m
        for i, j in routes:
            cells |= {at(rows[i], j): 0, at(rows[i] + down, j + across): costs[i, j]}
        lines = [at(row, 0, row, n - 1) for row in rows]
        variables = ",".join(lines) if step == 2 else at(first, 0, last - 1, n - 1)
        products = (f"SUMPRODUCT({at(row, 0, row, n - 1)},{at(row + 1, 0, row + 1, n - 1)})" for row in rows)
        whole = f"SUMPRODUCT({at(first + down, across, last - 1 + down, across + n - 1)},{variables})"
        objective = "=" + ("+".join(products) if step == 2 else whole)
        sum_column, sum_row = rng.choice([n, -1]).item(), rng.choice([last, first - 1]).item()
        sums = [at(row, sum_column) for row in rows], [at(sum_row, j) for j in range(n)]
        limits = [at(row, n + 2) for row in rows], [at(last + 2, j) for j in range(n)]
        for i, row in enumerate(rows):
            cells |= {at(row, -2): names[0][i], sums[0][i]: f"=SUM({lines[i]})", limits[0][i]: supply[i]}
        for j in range(n):
            added = "+".join(at(row, j) for row in rows) if step == 2 else f"SUM({at(first, j, last - 1, j)})"
            cells |= {at(first - 2, j): names[1][j], sums[1][j]: f"={added}", limits[1][j]: demand[j]}
    constraints = []
    for side, sign in enumerate(signs):
        pairs = list(zip(sums[side], limits[side], strict=True))
        if rng.random() < 0.5 and not (layout == "interleaved" and side == 0) and len(pairs) > 1:
            pairs = [tuple(f"{line[0]}:{line[-1]}" for line in (sums[side], limits[side]))]
        elif rng.random() < 0.3:
            pairs = [(total, cells.pop(limit)) for total, limit in pairs]
        is_swapped = rng.random() < 0.5 and isinstance(pairs[0][1], str)
        mirrored = {"<=": ">=", ">=": "<=", "=": "="}[sign]
        constraints += [(limit, mirrored, total) if is_swapped else (total, sign, limit) for total, limit in pairs]
    return cells | {"A1": objective}, {"variables": variables, "objective": "A1", "constraints": constraints}
