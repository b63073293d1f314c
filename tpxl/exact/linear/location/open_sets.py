"""Turn sets of open sources into plans."""

import math

import numpy as np

from tpxl.exact.linear.effort import Budget, Incumbent
from tpxl.exact.linear.highs import can_afford, improve
from tpxl.exact.linear.location.assignment import AssignmentSearch, complete_greedily
from tpxl.exact.linear.location.lagrangian import Relaxation, Relaxed
from tpxl.exact.linear.location.sites import Sites
from tpxl.model.arrays import Floats, Mask


class OpenSets:
    """The sets of open sources that have been tried. Every plan that they lead to is offered to `best`.

    A set's split plan, in which a destination may have several sources, bounds its single-source plans.
    """

    def __init__(self, sites: Sites, best: Incumbent) -> None:
        self.sites, self.problem, self.best = sites, sites.problem, best
        self.bounds: dict[bytes, float] = {}
        self.best_split = math.inf
        self.best_split_set: Mask | None = None
        # The work allowed for single-source plans. There is none until `start_assigning`.
        self.assigning, self.random = Budget(0), np.random.default_rng(0)

    def try_near(self, relaxation: Relaxation, relaxed: Relaxed, openness: Floats) -> None:
        """Try the sources that the relaxation opens most often, and those that it opens at its best prices."""
        for preference in (openness, relaxed.chosen + 0.1 * openness):
            self.try_set(self.rounded(relaxation, preference), relaxation.budget, relaxed.prices)

    def rounded(self, relaxation: Relaxation, openness: Floats) -> Mask:
        """Return the sources that are more than half open, and then the next until they can meet the demand."""
        problem, chosen = self.problem, relaxation.opened.copy()
        ranked = relaxation.choices[np.argsort(-openness[relaxation.choices], kind="stable")]
        chosen[ranked[: min(int(np.count_nonzero(openness[ranked] > 0.5)), relaxation.choice.most)]] = True
        lacking = problem.demand - problem.upper[chosen].sum(axis=0)
        short, places = problem.demand.sum() - problem.supply[chosen].sum(), self.sites.max_open - chosen.sum()
        for site in ranked[~chosen[ranked]].tolist():
            if not places or (short <= 0 and lacking.max() <= 0):
                break
            relaxation.budget.spend(15)
            if short > 0 or problem.upper[site, lacking > 0].any():
                chosen[site] = True
                lacking, short, places = lacking - problem.upper[site], short - problem.supply[site], places - 1
        relaxation.budget.spend(60 + 0.001 * problem.upper.size)
        return chosen

    def try_set(self, opened: Mask, budget: Budget, prices: Floats | None = None) -> float:
        """Find a plan for the set, unless `prices` show that it is no improvement. Return a bound on its plans."""
        key, best = opened.tobytes(), self.best
        if key in self.bounds:
            return self.bounds[key]
        self.bounds[key] = math.inf
        relaxation = Relaxation(self.sites, opened, np.zeros_like(opened), budget)
        if not relaxation.is_possible or (prices is not None and relaxation.at(prices).bound >= best.cutoff):
            return math.inf
        if not (split := self._split(relaxation)):
            return math.inf
        relaxed, flows = split
        self.bounds[key], total = relaxed.bound, self.sites.total(flows)
        if not self.sites.single_source or np.count_nonzero(flows, axis=0).max() <= 1:
            best.offer(total, flows)
        elif total < min(0.7 * self.best_split + 0.3 * best.cutoff, best.cutoff):
            self._assign(relaxation, relaxed, flows)
        if total < self.best_split:
            self.best_split, self.best_split_set = total, opened
        return relaxed.bound

    def start_assigning(self, spare: list[int], budget: Budget) -> None:
        """Find a single-source plan from the best split one. While that fails, open more of the `spare` sources."""
        self.assigning = budget
        if self.best_split_set is None:
            return
        opened = self.best_split_set.copy()
        spare = [site for site in spare if not opened[site]]
        while budget.left > 0:
            relaxation = Relaxation(self.sites, opened, np.zeros_like(opened), budget)
            if not (split := self._split(relaxation)):
                break
            self._complete(split[1], budget)
            count = int(opened.sum())
            added = min(1 + count // 20, len(spare), self.sites.max_open - count)
            if self._assign(relaxation, *split) or not added:
                break
            opened[spare[:added]], spare = True, spare[added:]
        if not self.best.plans:
            self._complete(np.zeros(self.problem.upper.shape), budget)

    def settle(self, opened: Mask, budget: Budget) -> float:
        """Have HiGHS find the best plan for a set that has a split plan. Return a bound on its improvements."""
        relaxation = Relaxation(self.sites, opened, np.zeros_like(opened), budget)
        split = self._split(relaxation)
        assert split is not None
        return self.run_highs(relaxation, split[0], budget)

    def polish(self, budget: Budget) -> None:
        """Spend the budget on single-source plans for the best plan's open sources."""
        opened = self.best.plans[-1].sum(axis=1) > 0
        relaxation = Relaxation(self.sites, opened, np.zeros_like(opened), budget)
        split, self.assigning = self._split(relaxation), budget
        while split and budget.left > 0:
            self._assign(relaxation, split[0], self.best.plans[-1])

    def run_highs(self, relaxation: Relaxation, relaxed: Relaxed, budget: Budget, rounds: int = 10) -> float:
        """Give HiGHS the sources and routes that an improvement could use, and return a bound on the improvements.

        HiGHS is skipped unless the budget covers so many `rounds` of cuts.
        """
        problem, cutoff, (if_open, if_shut) = self.problem, self.best.cutoff, relaxation.forced(relaxed)
        least = np.maximum(problem.demand, 1) if self.sites.single_source else 1.0
        routes = (if_open[:, None] + relaxation.route_costs(relaxed) * least < cutoff) | (problem.lower > 0)
        opened = relaxation.opened | (relaxation.free & (if_shut >= cutoff))
        budget.spend(200 + 0.02 * routes.size)
        if relaxed.bound >= cutoff or not np.all(routes.any(axis=0) | (problem.demand == 0)):
            return math.inf
        if not can_afford(int(routes.sum() + routes[~opened].sum()) + sum(routes.shape), budget, rounds):
            return relaxed.bound
        values, bound = improve(self.sites.model(routes, opened), self.best, budget)
        if values is not None:
            shares, is_open = values[: -len(opened)], values[-len(opened) :] > 0
            if self.sites.single_source:
                flows = np.zeros(routes.shape)
                flows[routes] = shares * problem.upper[routes]
                if (flows.sum(axis=1) <= problem.supply * is_open).all():
                    self.best.offer(self.sites.total(flows), flows)
            else:
                self.try_set(is_open, budget)
        return max(bound, relaxed.bound)

    def _split(self, relaxation: Relaxation) -> tuple[Relaxed, Floats] | None:
        """Return the relaxation of a set at its best prices, and the set's split plan; None if it has no plan."""
        problem = self.problem
        shipment = problem.ship(problem.costs, problem.upper * relaxation.opened[:, None], relaxation.budget)
        return None if shipment is None else (relaxation.at(shipment.prices), shipment.flows)

    def _complete(self, flows: Floats, budget: Budget) -> None:
        if (found := complete_greedily(self.sites, flows, budget)) is not None:
            self.best.offer(self.sites.total(found), found)

    def _assign(self, relaxation: Relaxation, relaxed: Relaxed, split: Floats) -> bool:
        """Look for a single-source plan near the split one, by local search. Return whether one was found."""
        if self.assigning.left <= 0:
            return False
        problem, needed = self.problem, np.flatnonzero(self.problem.demand)
        block, demand = np.ix_(relaxation.live, needed), problem.demand[needed]
        costs = np.where(problem.upper[block] > 0, problem.costs[block], np.inf) * demand
        reduced = relaxation.route_costs(relaxed)[block] * demand
        budget = self.assigning.part(0.5, 15 * len(costs) * (300 + 15 * len(costs) + len(needed)))
        budget.spend(200 + 0.1 * costs.size + 0.01 * split.size)
        start = split[block].argmax(axis=0)
        found = AssignmentSearch(costs, reduced, problem.supply[relaxation.live], demand).run(
            start, budget, self.random
        )
        if found is not None:
            flows = np.zeros(split.shape)
            flows[relaxation.live[found], needed] = demand
            self.best.offer(self.sites.total(flows), flows)
        return found is not None
