"""Branch and bound over which sources open. HiGHS takes the assignments, and whatever the tree leaves unproved."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from tpxl.exact.linear.effort import Budget, Incumbent
from tpxl.exact.linear.highs import improve
from tpxl.exact.linear.location.assignment import assign
from tpxl.exact.linear.location.lagrangian import Relaxation, Relaxed
from tpxl.exact.linear.location.sites import Sites
from tpxl.model.arrays import Floats, Mask


class _Node(NamedTuple):
    bound: float
    number: int
    opened: Mask
    free: Mask
    prices: Floats


def search_sites(sites: Sites, budget: Budget) -> Incumbent:
    """Return the best plans found within the budget, and a bound. The bound is infinite if there is no plan."""
    return _Search(sites, budget).run()


class _Search:
    def __init__(self, sites: Sites, budget: Budget) -> None:
        self.sites, self.problem, self.budget = sites, sites.problem, budget
        self.usable = self.problem.upper > 0
        terms = self.problem.costs * self.problem.demand if sites.single_source else self.problem.costs
        self.best = Incumbent.for_sums_of(terms[self.usable], sites.fixed)
        self.numbers = count()
        self.nodes: list[_Node] = []
        # For each set of open sources that was tried, a bound on its plans.
        self.tried: dict[bytes, float] = {}
        self.assigned: set[bytes] = set()
        self.best_split = math.inf
        self.unsettled = math.inf

    def run(self) -> Incumbent:
        problem, best, whole = self.problem, self.best, self.budget
        opened = problem.lower.sum(axis=1) > 0
        free = (problem.upper.sum(axis=1) > 0) & ~opened
        root = Relaxation(self.sites, opened, free, whole.part(0.3))
        start = problem.ship(problem.costs + (self.sites.fixed / problem.supply.clip(1))[:, None], problem.upper, whole)
        if start is None or root.fewest > root.most:
            best.raise_bound(math.inf)
            return best
        relaxed = root.at(start.prices)
        self._try(self._rounded(root, start.flows.sum(axis=1)))
        for _ in range(3):
            relaxed, openness = root.ascend(relaxed.prices, self._target(relaxed), best.cutoff, 100)
            self._try(self._rounded(root, openness))
            best.raise_bound(relaxed.bound)
            if best.is_proved:
                return best
        self._push(relaxed.bound, opened, free, relaxed.prices)
        self._branch(whole.part(0.6))
        if not best.is_proved:
            best.raise_bound(self._run_highs(root, relaxed, whole))
        self._branch(whole)
        return best

    def _branch(self, budget: Budget) -> None:
        """Work through the tree, lowest bound first."""
        self.budget = budget
        while self.nodes and self.nodes[0].bound < self.best.cutoff and budget.left > 0 and not self.best.is_proved:
            self._expand(heapq.heappop(self.nodes))
        self.best.raise_bound(min(self.unsettled, self.nodes[0].bound if self.nodes else math.inf))

    def _push(self, bound: float, opened: Mask, free: Mask, prices: Floats) -> None:
        heapq.heappush(self.nodes, _Node(bound, next(self.numbers), opened, free, prices))

    def _expand(self, node: _Node) -> None:
        relaxation = Relaxation(self.sites, node.opened, node.free, self.budget)
        if relaxation.fewest > relaxation.most or not self._reaches_all(self.usable[relaxation.live]):
            return
        if not node.free.any():
            self._settle(node)
            return
        relaxed, openness = relaxation.ascend(node.prices, self._target(node), self.best.cutoff, 30)
        if relaxed.bound >= self.best.cutoff:
            return
        self._try(self._rounded(relaxation, openness), relaxed.prices)
        bound, reversed_bounds = max(node.bound, relaxed.bound), relaxed.bound + relaxation.reversal_costs(relaxed)
        free = node.free & (reversed_bounds < self.best.cutoff)
        opened = relaxed.chosen & ~free
        if not free.any():
            self._push(bound, opened, free, relaxed.prices)
            return
        site = int(np.where(free, np.minimum(openness, 1 - openness) + 0.01 * openness, -1).argmax())
        free[site] = False
        for is_open in (True, False):
            child = opened.copy()
            child[site] = is_open
            reverses = is_open != relaxed.chosen[site]
            self._push(max(bound, reversed_bounds[site]) if reverses else bound, child, free, relaxed.prices)

    def _reaches_all(self, routes: Mask) -> bool:
        return bool(np.all(routes.any(axis=0) | (self.problem.demand == 0)))

    def _target(self, reached: Relaxed | _Node) -> float:
        """Return the total that the bound is steered towards."""
        if self.best.plans:
            return self.best.total
        return reached.bound + 0.2 * (abs(reached.bound) or 1.0)

    def _rounded(self, relaxation: Relaxation, openness: Floats) -> Mask:
        """Open the sources that are most open in the relaxation, and then more until they can meet the demand."""
        problem, chosen = self.problem, relaxation.opened.copy()
        ranked = relaxation.choices[np.argsort(-openness[relaxation.choices], kind="stable")]
        chosen[ranked[: min(np.count_nonzero(openness[ranked] > 0.5), relaxation.most)]] = True
        lacking = problem.demand - problem.upper[chosen].sum(axis=0)
        short, places = problem.demand.sum() - problem.supply[chosen].sum(), self.sites.max_open - chosen.sum()
        for site in ranked[~chosen[ranked]].tolist():
            if not places or (short <= 0 and lacking.max() <= 0):
                break
            if short > 0 or self.usable[site, lacking > 0].any():
                chosen[site] = True
                lacking, short, places = lacking - problem.upper[site], short - problem.supply[site], places - 1
        return chosen

    def _try(self, opened: Mask, prices: Floats | None = None) -> None:
        """Find a plan for a set of open sources, unless `prices` show that it cannot be an improvement."""
        key, problem = opened.tobytes(), self.problem
        if key in self.tried:
            return
        self.tried[key] = math.inf
        relaxation = Relaxation(self.sites, opened, np.zeros_like(opened), self.budget)
        if relaxation.fewest > relaxation.most or (
            prices is not None and relaxation.at(prices).bound >= self.best.cutoff
        ):
            return
        shipment = problem.ship(problem.costs, problem.upper * opened[:, None], self.budget)
        if shipment is None:
            return
        relaxed, total = relaxation.at(shipment.prices), self.sites.total(shipment.flows)
        self.tried[key] = relaxed.bound
        if not self.sites.single_source or np.count_nonzero(shipment.flows, axis=0).max() <= 1:
            self.best.offer(total, shipment.flows)
        elif total < self.best.cutoff and (total < self.best_split or not self.best.plans):
            self._assign(relaxation, relaxed, shipment.flows)
        self.best_split = min(self.best_split, total)

    def _assign(self, relaxation: Relaxation, relaxed: Relaxed, split: Floats) -> None:
        """Turn a plan that splits some demands into one that does not, by local search."""
        problem, needed = self.problem, np.flatnonzero(self.problem.demand)
        block, demand = np.ix_(relaxation.live, needed), problem.demand[needed]
        costs = np.where(self.usable, problem.costs, np.inf)[block] * demand
        reduced = relaxation.route_costs(relaxed)[block] * demand
        budget = self.budget.part(0.15, 400 * (len(costs) * 10 + len(needed)))
        found = assign(costs, reduced, problem.supply[relaxation.live], demand, split[block].argmax(axis=0), budget)
        if found is not None:
            flows = np.zeros(split.shape)
            flows[relaxation.live[found], needed] = demand
            self.best.offer(self.sites.total(flows), flows)

    def _settle(self, leaf: _Node) -> None:
        """Find the best plan for a set of open sources, or else keep its bound."""
        self._try(leaf.opened, leaf.prices)
        bound = max(leaf.bound, self.tried[leaf.opened.tobytes()])
        if bound >= self.best.cutoff:
            return
        if self.nodes and bound > self.nodes[0].bound:
            self._push(bound, leaf.opened, leaf.free, leaf.prices)
            return
        relaxation = Relaxation(self.sites, leaf.opened, leaf.free, self.budget)
        shipment = self.problem.ship(self.problem.costs, self.problem.upper * leaf.opened[:, None], self.budget)
        assert shipment is not None
        relaxed = relaxation.at(shipment.prices)
        if self.sites.single_source:
            self._assign(relaxation, relaxed, shipment.flows)
        self.unsettled = min(self.unsettled, max(bound, self._run_highs(relaxation, relaxed, self.budget.part(0.5))))

    def _run_highs(self, relaxation: Relaxation, relaxed: Relaxed, budget: Budget) -> float:
        """Give HiGHS the sources and routes that an improvement could use. Return its bound."""
        problem, slack = self.problem, self.best.cutoff - relaxed.bound
        reversal = relaxation.reversal_costs(relaxed)
        least = problem.demand if self.sites.single_source else 1.0
        rises = np.where(relaxed.chosen, 0.0, reversal)[:, None] + relaxation.route_costs(relaxed) * np.maximum(
            least, 1
        )
        routes = (rises < slack) | (problem.lower > 0)
        opened = relaxation.opened | (relaxed.chosen & (reversal >= slack))
        if slack <= 0 or not self._reaches_all(routes):
            return math.inf
        values, bound = improve(self.sites.model(routes, opened), self.best, budget)
        if values is not None:
            is_open = values[-len(opened) :] > 0
            if self.sites.single_source:
                flows = np.zeros(routes.shape)
                flows[routes] = values[: -len(opened)] * problem.upper[routes]
                if (flows.sum(axis=1) <= problem.supply * is_open).all():
                    self.best.offer(self.sites.total(flows), flows)
            else:
                self._try(is_open)
        return bound
