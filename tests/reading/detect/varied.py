"""Random problems in random words, to be laid out as people lay them out."""

import random
from dataclasses import dataclass

import numpy as np

from tests.problem_files import turned

TOWNS = ["Arlon", "Bruges", "Dinant", "Lund", "Narvik", "Oulu", "Pori", "Brno", "Győr", "Cádiz", "Sète", "Ulm", "Bari"]
WORDS = [
    ("Supply", "Demand"),
    ("Stock", "Need"),
    ("Capacity", "Requirement"),
    ("Angebot", "Bedarf"),
    ("Oferta", "Demanda"),
]


@dataclass
class Case:
    rng: random.Random
    sources: list
    destinations: list
    costs: list
    supply: list
    demand: list
    has: str
    needs: str

    @classmethod
    def drawn(cls, seed, numbered=False, square=False):
        rng = random.Random(seed)
        m = rng.randint(2, 6)
        n = m if square else rng.randint(2, 6)
        towns = rng.sample(TOWNS, m + n)
        styles = [(towns[:m], towns[m:]), ([f"P{i + 1}" for i in range(m)], [f"W{j + 1}" for j in range(n)])]
        styles += [([f"Mill {i + 1}" for i in range(m)], towns[m:])]
        names = ([*range(1, m + 1)], [*range(1, n + 1)]) if numbered else rng.choice(styles)
        costs = [[rng.randint(2, 39) for _ in range(n)] for _ in range(m)]
        costs[0][0], costs[-1][-1] = 41, 43
        demand = [10 * rng.randint(6, 19) for _ in range(n)]
        total = sum(demand) + rng.choice([0, 30, 70])
        cuts = sorted(rng.sample(range(5, total, 5), m - 1))
        return cls(rng, *names, costs, np.diff([0, *cuts, total]).tolist(), demand, *rng.choice(WORDS))

    def matrix(self, body=None, corner=None):
        rows = zip(self.sources, body or self.costs, strict=True)
        return [[corner, *self.destinations], *([name, *row] for name, row in rows)]

    def tableau(self, body=None, corner=None):
        rows = [[*row, last] for row, last in zip(self.matrix(body, corner), [self.has, *self.supply], strict=True)]
        return [*rows, [self.needs, *self.demand]]

    def lists(self):
        sides = (self.has, self.sources, self.supply), (self.needs, self.destinations, self.demand)
        lists = [[["Name", word], *map(list, zip(names, amounts, strict=True))] for word, names, amounts in sides]
        return [turned(rows) if self.rng.random() < 0.3 else rows for rows in lists]

    def filled(self, value):
        return [[value] * len(self.demand) for _ in self.supply]

    def plan(self):
        """By the north-west corner rule."""
        plan, supply, demand = self.filled(0), [*self.supply], [*self.demand]
        for i, j in np.ndindex(len(supply), len(demand)):
            plan[i][j] = min(supply[i], demand[j])
            supply[i], demand[j] = supply[i] - plan[i][j], demand[j] - plan[i][j]
        return plan

    def perhaps_turned(self, rows):
        return turned(rows) if self.rng.random() < 0.5 else rows

    def shifted(self, rows):
        left = [None] * self.rng.randint(0, 2)
        return [[]] * self.rng.randint(0, 3) + [left + row for row in rows]

    def assert_is(self, problem):
        """`problem` is this one, whichever side is taken for the sources."""
        found = problem.costs.tolist(), problem.supply.tolist(), problem.demand.tolist()
        assert found in ((self.costs, self.supply, self.demand), (turned(self.costs), self.demand, self.supply))
