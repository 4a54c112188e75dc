"""Pareto local search over states: one, two or three changes to each plan of the front.

A change gives one risk another state, or buys or drops a shared measure for all of its risks.
Single changes are evaluated. Their combinations are too many for that, and most are ruled out
first: a plan takes at least as long as the path that is critical after any one of its changes.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.passes.loops import fill_expected_durations
from riskxl.scheduling.arrays import Picks, Register
from riskxl.scheduling.compiled import compiled_loop
from riskxl.scheduling.costs import time_cost
from riskxl.scheduling.network import ORIGIN, Floats, Network, owners
from riskxl.solvers.core.archive import archived, empty_archive, just_above, offer_all
from riskxl.solvers.core.metrics import cheapest_by
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.passes import early_starts

_STREAM = 11

# The most changes of one state that are tried on a plan. Where there are more, they are drawn.
MOST_CHANGES = 400
# How many of the changes form pairs and triples, the most promising first. Pairs alone left
# registers of 40 risks 0.3% too dear at their worst.
_PAIRED, _TRIPLED = 120, 30
# A large measure lands far from the front, but what it leads to is a long run of plans. So it is
# enough that every few plans get triples of this many changes.
_WIDELY_TRIPLED, _WIDE_EVERY = 70, 5
# The most pairs, and triples, that are evaluated for a plan; seldom are as many left.
_MOST_EVALUATED = 300
# Plans are drawn from the archive this many at a time, so that few are outdated by their turn.
_PLANS_IN_A_ROUND = 32


@compiled_loop
def critical_paths(
    network: Network, register: Register, plans: Picks, durations: Floats, paths: Floats
) -> None:
    """Fill a row of `durations` for each plan, and one of `paths` with its critical path.

    A node has 1 if the path runs through its duration, -1 if it runs backward through it, or 0.
    """
    for plan in range(len(plans)):
        duration, path = durations[plan], paths[plan]
        fill_expected_durations(register, plans[plan], duration)
        early_starts(network, duration, path)  # The walk back overwrites the starts behind it.
        node, leaves_by_finish = len(duration) - 1, 1.0
        while node != ORIGIN:
            driving, latest = network.first_arc[node], -np.inf
            for arc in range(network.first_arc[node], network.first_arc[node + 1]):
                before = network.before[arc]
                start = path[before] + network.from_finish[arc] * duration[before]
                start += network.lag[arc] - network.to_finish[arc] * duration[node]
                if start > latest:
                    driving, latest = arc, start
            path[node] = leaves_by_finish - network.to_finish[driving]
            for passed in range(network.before[driving] + 1, node):
                path[passed] = 0.0
            node, leaves_by_finish = network.before[driving], network.from_finish[driving]


@cache
def _combinations(count: int, size: int) -> NDArray[np.intp]:
    """A column for each way to choose `size` of the first `count` numbers."""
    return np.array(list(combinations(range(count), size)), np.intp).reshape(-1, size).T.copy()


def _longest_paths(makespan: Floats, effect: Floats, chosen: NDArray[np.intp]) -> Floats:
    """For each column of changes, the longest of their critical paths once all are made."""
    paths = makespan.take(chosen)
    for one, other in permutations(range(len(chosen)), 2):
        paths[one] += effect.take(chosen[one] * len(effect) + chosen[other])
    longest: Floats = paths.max(axis=0)
    return longest


class NeighbourSearch:
    """An archive of plans, and the search that tries the neighbours of each of them once."""

    def __init__(self, instance: Instance, capacity: int) -> None:
        self._instance = instance
        self._rng = np.random.default_rng([instance.project.settings.seed, _STREAM])
        self._archive = empty_archive(capacity, instance.risks)
        self._tried: set[bytes] = set()
        register = instance.register
        self._risk = owners(register.first_state)
        self._state = np.arange(len(self._risk)) - register.first_state[self._risk]
        self._shared = instance.modes.decision_of_risk[self._risk] >= instance.nodes

    @property
    def tried(self) -> int:
        return len(self._tried)

    def run(self, plans: Picks, most_tried: int, runner: Runner) -> Picks:
        """Search on from these plans too, until none is left untried; return the archive's."""
        self._offer(plans)
        while True:
            _, plans = archived(self._archive)
            untried = [plan for plan in plans if plan.tobytes() not in self._tried]
            count = min(len(untried), most_tried - self.tried)
            if count <= 0 or runner.must_stop():
                return plans
            runner.advance(self.tried / (self.tried + count))
            for index in self._rng.permutation(len(untried))[: min(count, _PLANS_IN_A_ROUND)]:
                self._tried.add(untried[index].tobytes())
                self._try_neighbours(untried[index])

    def _try_neighbours(self, plan: Picks) -> None:
        plans = np.vstack([plan, self._state_changes(plan), *self._measure_changes(plan)])
        makespan, cost = self._offer(plans)
        best = 1 + np.argsort(-self._saving(makespan, cost)[1:], kind="stable")[:_PAIRED]
        steps, effect = plans[best] - plan, self._effects(plan, plans[best])
        cost -= time_cost(self._instance.rates, makespan)
        extra, makespan = cost[best] - cost[0], makespan[best]
        tripled = _TRIPLED if self.tried % _WIDE_EVERY else _WIDELY_TRIPLED
        for size, count in ((2, _PAIRED), (3, tripled)):
            chosen = _combinations(min(count, len(best)), size)
            least = _longest_paths(makespan, effect, chosen)
            possible = np.isfinite(least)
            chosen, least = chosen.compress(possible, axis=1), least[possible]
            least_cost = (
                cost[0] + extra.take(chosen).sum(axis=0) + time_cost(self._instance.rates, least)
            )
            saving = self._saving(least, least_cost)
            hopeful = np.flatnonzero(saving > 0)
            hopeful = hopeful[np.argsort(-saving[hopeful], kind="stable")[:_MOST_EVALUATED]]
            self._offer(plan + steps[chosen[:, hopeful]].sum(axis=0, dtype=np.int16))

    def _state_changes(self, plan: Picks) -> Picks:
        """The plan with one state changed, in each row. Shared risks are drawn first."""
        others = np.flatnonzero(self._state != plan[self._risk])
        if len(others) > MOST_CHANGES:
            turn = self._rng.random(len(others)) - self._shared[others]
            others = others[np.argsort(turn)[:MOST_CHANGES]]
        plans = np.tile(plan, (len(others), 1))
        plans[np.arange(len(others)), self._risk[others]] = self._state[others]
        return plans

    def _measure_changes(self, plan: Picks) -> Iterator[Picks]:
        """Each shared measure bought for all risks, or for those that it shortens; and dropped."""
        register, time = self._instance.register, self._instance.modes.state_time
        chosen = register.first_state[:-1] + plan
        for measure in range(len(register.measure_cost)):
            using = np.flatnonzero(register.measure == measure)
            shortening = using[time[using] < time[chosen[self._risk[using]]]]
            users = register.measure[chosen] == measure
            # Of several states of one risk the last counts, so its first without the measure.
            without = np.flatnonzero(users[self._risk] & (register.measure != measure))[::-1]
            for states in (using, shortening, without):
                changed = plan.copy()
                changed[self._risk[states]] = self._state[states]
                if np.count_nonzero(changed != plan) > 1:
                    yield changed

    def _effects(self, plan: Picks, changed: Picks) -> Floats:
        """At [x, y], what change y adds to the path that is critical after change x.

        It is infinite where both change the same risk.
        """
        instance = self._instance
        durations, paths = np.empty((2, len(changed), instance.nodes))
        critical_paths(instance.network, instance.register, changed, durations, paths)
        effect: Floats = paths @ (durations - instance.durations(plan)).T
        touched = (changed != plan).astype(np.float32)
        effect[touched @ touched.T > 0] = np.inf
        return effect

    def _offer(self, plans: Picks) -> Floats:
        score = self._instance.score(plans)
        offer_all(self._archive, score, plans)
        return score

    def _saving(self, makespan: Floats, cost: Floats) -> Floats:
        """How much cheaper each point is than the archive's plans that are as fast."""
        archive, size = self._archive, self._archive.size[0]
        least = cheapest_by(archive.makespan[:size], archive.cost[:size], makespan)
        return least - just_above(cost)
