"""Each rule again, the slow and obvious way: exact fractions, and the whole table rescanned at every step.

A rule here returns the cells that it allows, in the order of `ties="first"`. Nothing is shared with the package.
"""

from fractions import Fraction
from math import gcd, inf

M = Fraction(10**40)


class Sheet:
    """A line is ("row", i) or ("column", j); a cell is (i, j)."""

    def __init__(self, costs, supply, demand, maximize=False, dummy_row=True, dummy_column=True):
        m, n = len(supply), len(demand)
        self.left = {("row", i): Fraction(str(q)) for i, q in enumerate(supply) if q}
        self.left |= {("column", j): Fraction(str(q)) for j, q in enumerate(demand) if q}
        self.real = self.cells()
        self.open = {(i, j): Fraction(str(costs[i][j])) for i, j in self.real if costs[i][j] is not None}
        self.unit = Fraction(gcd(*(int(cost * 10**6) for cost in self.open.values())) or 1, 10**6)
        if maximize and self.open:
            top = max(self.open.values())
            self.open = {cell: top - profit for cell, profit in self.open.items()}
        surplus = sum(q if side == "row" else -q for (side, _), q in self.left.items())
        if surplus > 0 and dummy_column:
            self.left["column", n] = surplus
        if surplus < 0 and dummy_row:
            self.left["row", m] = -surplus
        self.start = dict(self.left)
        self.cost = dict.fromkeys(self.cells(), 0) | dict.fromkeys(self.real, M) | self.open
        self.weight, self.plan, self.history = self.cost, {}, []

    def lines(self, *sides):
        return [line for side in sides or ("row", "column") for line in sorted(self.left) if line[0] == side]

    def cells(self, line=None):
        rows = [line] if line and line[0] == "row" else self.lines("row")
        columns = [line] if line and line[0] == "column" else self.lines("column")
        return [(i, j) for _, i in rows for _, j in columns]

    def entries(self, line):
        return sorted(self.weight[cell] for cell in self.cells(line))

    def cheapest(self, line=None):
        return best(self.cells(line), lambda cell: -self.weight[cell])

    def shipment(self, cell):
        return min(self.left.get(line, 0) for line in lines_of(cell))

    def fill(self, cell):
        self.plan[cell] = quantity = self.shipment(cell)
        self.history.append(cell)
        for line in lines_of(cell) if quantity else ():
            self.left[line] -= quantity
            if not self.left[line]:
                del self.left[line]


def lines_of(cell):
    return ("row", cell[0]), ("column", cell[1])


def best(items, key):
    keys = [key(item) for item in items]
    top = max(keys)
    return [item for item, own in zip(items, keys, strict=True) if own == top]


def vogel(entries):
    return entries[1] - entries[0] if entries[1:] else 0


def spread(entries):
    return entries[-1] - entries[0]


def total_difference(entries):
    return sum(entry - entries[0] for entry in entries)


def top_penalty(penalty, *sides):
    return lambda s: [
        cell for line in best(s.lines(*sides), lambda line: penalty(s.entries(line))) for cell in s.cheapest(line)
    ]


def two_highest(s):
    highest = sorted({spread(s.entries(line)) for line in s.lines()})[-2:]
    cells = [cell for line in s.lines() if spread(s.entries(line)) in highest for cell in s.cheapest(line)]
    return best(cells, lambda cell: (-s.cost[cell] * s.shipment(cell), -s.cost[cell]))


def minimal_total(side, second_row):
    def rule(s):
        def rank(line):
            entries = s.entries(line)
            return total_difference(entries), -entries[0], sum(entries), max(map(s.shipment, s.cheapest(line)))

        chosen = []
        for first in best(s.lines(side), rank):
            others = [line for line in s.lines(side) if line != first]
            if not (second_row and others and s.entries(first)[0] == 0):
                chosen.append(first)
                continue
            for second in best(others, rank):
                wins = [s.weight[a] >= s.weight[b] for a, b in zip(s.cells(first), s.cells(second), strict=True)]
                chosen.append(second if sum(wins) < len(wins) / 2 else first)
        return [cell for line in chosen for cell in best(s.cheapest(line), s.shipment)]

    return rule


def iapc(s):
    if not s.history:
        weight = {cell: abs(s.entries(lines_of(cell)[0])[0] - s.entries(lines_of(cell)[1])[0]) for cell in s.cells()}
        lines = best(s.lines(), lambda line: Fraction(sum(map(weight.get, s.cells(line))), len(s.cells(line))))
    elif not (lines := [line for line in lines_of(s.history[-1]) if line in s.left]):
        return best([cell for line in lines_of(s.history[-1]) for cell in s.cells(line)], lambda cell: -s.cost[cell])
    cells = [cell for line in lines for cell in s.cells(line)]
    return best(cells, lambda cell: (-s.cost[cell], s.shipment(cell), sum(map(s.left.get, lines_of(cell)))))


def ilcm(s):
    left_over = [line for line in lines_of(s.history[-1]) if line in s.left] if getattr(s, "opened", False) else []
    s.opened, sign = not left_over, -1 if left_over else 1
    return best(s.cheapest(*left_over), lambda cell: (s.shipment(cell), sign * sum(map(s.start.get, lines_of(cell)))))


def ahm(s):
    return s.cheapest(min(s.lines(), key=lambda line: (s.left[line], line[0] != "row", s.entries(line)[0])))[:1]


def russell(s):
    greatest = {line: s.entries(line)[-1] for line in s.lines()}
    return best(s.cells(), lambda cell: sum(map(greatest.get, lines_of(cell))) - s.cost[cell])


def tocm(s):
    least = {line: s.entries(line)[0] for line in s.lines()}
    return {cell: 2 * cost - sum(map(least.get, lines_of(cell))) for cell, cost in s.cost.items()}


def shifted(s):
    least = min(0, *s.open.values()) if s.open else 0
    return s.cost | {cell: cost - least for cell, cost in s.open.items()}


def scaled(factor, costs=shifted):
    return lambda s: {cell: cost * factor(*map(s.start.get, lines_of(cell))) for cell, cost in costs(s).items()}


def itdm(s):
    costs = shifted(s)
    least = {
        line: min((costs[cell] for cell in s.cells(line) if cell in s.open and costs[cell] > 0), default=s.unit)
        for line in s.lines()
    }
    weight = {cell: sum(costs[cell] / least[line] for line in lines_of(cell)) for cell in s.real}
    return dict.fromkeys(costs, max(map(weight.get, s.open), default=0) + 1) | weight


def goyal(s):
    return dict.fromkeys(s.cost, max(s.open.values(), default=0)) | {cell: s.cost[cell] for cell in s.real}


FILLS = {
    "NWC": (None, lambda s: s.cells()[:1]),
    "RMM": (None, lambda s: s.cheapest(s.lines("row")[0])),
    "CMM": (None, lambda s: s.cheapest(s.lines("column")[0])),
    "LCM": (None, Sheet.cheapest),
    "VAM": (None, top_penalty(vogel)),
    "LD-VAM": (None, top_penalty(lambda entries: (vogel(entries), -entries[0]))),
    "THP": (None, two_highest),
    "IAPC": (None, iapc),
    "TDM1": (None, top_penalty(total_difference, "row")),
    "TOCM-MT": (tocm, minimal_total("row", second_row=True)),
    "KSAM-WCD": (scaled(lambda supply, demand: demand / supply), Sheet.cheapest),
    "KSAM-WCS": (scaled(lambda supply, demand: supply / demand), Sheet.cheapest),
    "TDM-KSAM": (scaled(lambda a, b: a / b + b / a), top_penalty(total_difference, "column")),
    "I-TDM": (itdm, minimal_total("column", second_row=False)),
    "AHM": (None, ahm),
    "Russell": (None, russell),
    "TDM2": (None, top_penalty(total_difference)),
    "TDSM": (None, top_penalty(lambda entries: sum((entry - entries[0]) ** 2 for entry in entries), "row")),
    "TOCM-VAM": (tocm, top_penalty(vogel)),
    "TOCM-SUM": (tocm, top_penalty(sum)),
    "EDM": (None, top_penalty(spread)),
    "HCDM": (None, top_penalty(lambda entries: -vogel(entries[::-1]))),
    "AVAM": (None, top_penalty(lambda entries: vogel(sorted(set(entries))))),
    "Goyal": (goyal, top_penalty(vogel)),
    "GMM": (scaled(min, lambda s: s.cost), Sheet.cheapest),
    "iLCM": (None, ilcm),
}


def fresh_sheet(name, data):
    sheet = Sheet(**data, dummy_row=name != "AHM", dummy_column=name not in ("AHM", "JHM"))
    if sheet.real and name in FILLS and FILLS[name][0]:
        sheet.weight = FILLS[name][0](sheet)
    return sheet


def run(name, data, ties):
    """The sheet after the method has finished."""
    if name == "KSAM":
        halves = [run(half, data, ties) for half in ("KSAM-WCD", "KSAM-WCS")]
        return min(halves, key=lambda s: sum(s.cost[cell] * quantity for cell, quantity in s.plan.items()))
    s = fresh_sheet(name, data)
    if name in MOVES:
        for line in s.lines("column") if s.real else ():
            cells = s.cheapest(line)
            if name in ("CSM", "RBSM"):
                cells = best(cells, lambda cell: row_total(s, cell[0]))
            s.plan[cells[0]] = s.left[line]
        MOVES[name](s, ties)
        return s
    while s.cells():
        allowed = FILLS[name][1](s)
        s.fill(max(allowed, key=s.shipment) if ties == "largest" else allowed[0])
    return s


def excess(s, row):
    return sum(load for (i, _), load in s.plan.items() if i == row) - s.start["row", row]


def move(s, cell, receiver, quantity):
    s.plan[receiver, cell[1]] = s.plan.get((receiver, cell[1]), 0) + quantity
    s.plan[cell] -= quantity
    if not s.plan[cell]:
        del s.plan[cell]


def jhm(s, ties):
    unclosed = [i for _, i in s.lines("row")]

    def best_move(row):
        """Gap, column, receiver, and the second best receiver's gap."""
        moves = []
        for j in sorted(j for i, j in s.plan if i == row):
            offers = [*sorted((s.cost[i, j] - s.cost[row, j], i) for i in unclosed if i != row), (inf, None)]
            moves.append((offers[0][0], j, offers[0][1], offers[1][0]))
        return min(moves, key=lambda move: (move[0], -s.cost[row, move[1]]))

    def quantity(row):
        return min(s.plan[row, best_move(row)[1]], excess(s, row))

    while over := [i for i in unclosed if excess(s, i) > 0]:
        moves = {i: best_move(i) for i in over}
        if free := [i for i in over if i not in [move[2] for move in moves.values()]]:
            donors = best(free, lambda i, moves=moves: -moves[i][0])
            donor = max(donors, key=quantity) if ties == "largest" else donors[0]
        else:
            donor = over[0] if moves[over[0]][3] > moves[over[1]][3] else over[1]
        while excess(s, donor):
            _, column, receiver, _ = best_move(donor)
            move(s, (donor, column), receiver, quantity(donor))
        unclosed.remove(donor)


def ssm(s, ties):
    rows = [i for _, i in s.lines("row")]
    while over := [i for i in rows if excess(s, i) > 0]:
        roomy = [i for i in rows if excess(s, i) < 0]
        moves = [((i, j), min((s.cost[k, j], k) for k in roomy)[1]) for i, j in sorted(s.plan) if i in over]
        cell, taker = min(moves, key=lambda m: (abs(s.cost[m[1], m[0][1]] - s.cost[m[0]]), -s.plan[m[0]]))
        donor = cell[0]
        if s.start["row", donor] == s.start["row", taker]:
            exact = donor if s.plan[cell] >= excess(s, donor) else taker
        else:
            exact = (min if len(over) == 1 else max)(donor, taker, key=lambda i: s.start["row", i])
        move(s, cell, taker, min(s.plan[cell], abs(excess(s, exact))))


def row_total(s, row):
    return sum(s.entries(("row", row)))


def cost_supply(by_cell):
    """CSM, or RBSM if a row's supply is multiplied by its cost in the one column."""

    def rule(s, ties):
        rows = [i for _, i in s.lines("row")]

        def product(i, j):
            return (s.cost[i, j] if by_cell else row_total(s, i)) * s.start["row", i]

        def quantity(i, j, k):
            exact = i if s.start["row", i] == s.start["row", k] or product(i, j) > product(k, j) else k
            return min(s.plan[i, j], abs(excess(s, exact)))

        def trial(i, j, k):
            exact = k if product(k, j) > product(i, j) else i
            return min(s.plan[i, j], abs(excess(s, exact))) if by_cell else quantity(i, j, k)

        def rank(option):
            i, j, k = option
            return -abs(s.cost[k, j] - s.cost[i, j]), -trial(i, j, k) * s.cost[k, j], -s.cost[k, j]

        while over := [i for i in rows if excess(s, i) > 0]:
            roomy = [i for i in rows if excess(s, i) < 0]
            takers = {j: min((s.cost[k, j], -row_total(s, k), k) for k in roomy)[2] for _, j in s.plan}
            allowed = best([(i, j, takers[j]) for i, j in sorted(s.plan) if i in over], rank)
            i, j, k = max(allowed, key=lambda option: quantity(*option)) if ties == "largest" else allowed[0]
            move(s, (i, j), k, quantity(i, j, k))

    return rule


MOVES = {"JHM": jhm, "SSM": ssm, "CSM": cost_supply(by_cell=False), "RBSM": cost_supply(by_cell=True)}
NAMES = [*FILLS, *MOVES, "KSAM"]
