"""The LP relaxation over modes: lower bounds on the cost, and plans rounded from its solutions.

A node's own modes enter as the segments of their lower convex hull, which is as strong as a
weight for each mode and far quicker to solve. Other decisions have a weight for each mode, and each
shared measure is bought to the extent that any one decision uses it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import highspy
import numpy as np
import pulp

from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.network import Floats, Ints
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.lp import MAKESPAN, NetworkProblem, run_within
from riskxl.solvers.linear.modes import NO_MEASURE, Mode, Modes, extensions

_SLACK = 1e-7
_PIECES = 4
# Times the LP's highest price. A wide network has to shorten hundreds of nodes to gain any time.
_PRICE_OF_HASTE = 1000

# By shared measure and decision, the weights of the modes that use it.
_Uses = dict[int, dict[int, list[pulp.LpVariable]]]


class Tangent(NamedTuple):
    """No plan that finishes by time t costs less than `intercept` + `slope` × t."""

    intercept: float
    slope: float


class Relaxed(NamedTuple):
    """The LP's answer at one deadline."""

    makespan: float
    tangent: Tangent
    durations: Floats
    picks: Picks


class Duals(NamedTuple):
    """What a unit of time is worth on each arc; and, by shared measure and decision, the part of
    that measure's price which the decision bears.
    """

    flow: Floats
    measure_shares: dict[tuple[int, int], float]


def bounds_at(tangents: Sequence[Tangent], makespans: Floats) -> Floats:
    """The best bound that the tangents give at each makespan."""
    intercept, slope = np.array([*tangents, (-np.inf, 0.0)]).T
    bounds: Floats = (intercept + slope * makespans[:, np.newaxis]).max(axis=1)
    return bounds


def lower_hull(modes: Sequence[Mode]) -> list[Mode]:
    """The corners of the lower convex hull of a node's modes, shortest first."""
    hull: list[Mode] = []
    for mode in modes:
        while len(hull) > 1 and _slope(hull[-2], hull[-1]) >= _slope(hull[-1], mode):
            hull.pop()
        hull.append(mode)
    return hull


def _slope(shorter: Mode, longer: Mode) -> float:
    return (longer.cost - shorter.cost) / (longer.delay - shorter.delay)


class Relaxation:
    """The LP of one instance, stated once. Each solve only sets the deadline."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._time, self._money = time, money = instance.units
        problem = NetworkProblem(instance.network, time, instance.horizon / time + 1)
        problem.charge_time(instance.rates, time, money)
        self._starts, self._finishes = map(problem.columns, (problem.start, problem.finish))
        self._weights: list[Ints] = []
        self._use_rows: dict[tuple[int, int], int] = {}
        offset = instance.modes.arrays.base_cost + self._add_modes(problem)
        self._model = problem.arrays(offset / money)

    def solver(self) -> highspy.Highs:
        highs = self._model.solver()
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        return highs

    def solve(self, highs: highspy.Highs, deadline: float, runner: Runner) -> Relaxed | None:
        """The LP's answer, starting from the solver's last one; None if it found none in time."""
        highs.changeColBounds(MAKESPAN, 0.0, deadline / self._time + _SLACK)
        if not run_within(highs, runner):
            return None
        solution = highs.getSolution()
        values = np.array(solution.col_value)
        tangent = self._tangent(np.array(solution.row_dual))
        durations = (values[self._finishes] - values[self._starts]) * self._time
        picks = self._round(values, durations)
        return Relaxed(values[MAKESPAN] * self._time, tangent, durations, picks)

    def duals(self, highs: highspy.Highs) -> Duals:
        """The duals of the solver's last answer, in the project's own units."""
        duals = np.array(highs.getSolution().row_dual) * self._money
        shares = {use: duals[row] for use, row in self._use_rows.items()}
        return Duals(duals[: len(self._instance.arcs)] / self._time, shares)

    def fastest(self, runner: Runner) -> Relaxed | None:
        """The answer with the least makespan, or all but: time is given a very high price."""
        highs = self.solver()
        highs.changeColCost(MAKESPAN, _PRICE_OF_HASTE * max(1.0, np.abs(self._model.cost).max()))
        return self.solve(highs, self._instance.horizon, runner)

    def _add_modes(self, problem: NetworkProblem) -> float:
        """Tie finishes to starts through the modes, and return the cost of the shortest ones."""
        table, count = self._instance.modes, self._instance.nodes
        time, money, means = self._time, self._money, table.arrays.mean_duration
        added: list[list[tuple[pulp.LpVariable, float]]] = [[] for _ in range(count)]
        uses: _Uses = defaultdict(lambda: defaultdict(list))
        for index, decision in enumerate(table.decisions[count:], count):
            weights = [
                problem.variable(f"weight_{index}_{number}", 1.0, mode.cost / money)
                for number, mode in enumerate(decision.modes)
            ]
            for weight, mode in zip(weights, decision.modes, strict=True):
                times = extensions(decision, mode, means) / time
                for node, extension in zip(decision.nodes, times, strict=True):
                    added[node].append((weight, extension))
                if mode.measure != NO_MEASURE:
                    uses[mode.measure][index].append(weight)
            problem.equal(f"one_mode_{index}", [(weight, 1) for weight in weights], 1)
            self._weights.append(problem.columns(weights))
        for node, decision in enumerate(table.decisions[:count]):
            for number, (shorter, longer) in enumerate(pairwise(lower_hull(decision.modes))):
                length, slope = longer.delay - shorter.delay, _slope(shorter, longer)
                name = f"segment_{node}_{number}"
                added[node].append((problem.variable(name, length / time, slope * time / money), 1))
            problem.lasts(node, (means[node] + decision.modes[0].delay) / time, added[node])
        self._add_shared_measures(problem, uses)
        return sum(decision.modes[0].cost for decision in table.decisions[:count])

    def _add_shared_measures(self, problem: NetworkProblem, uses: _Uses) -> None:
        for measure, users in uses.items():
            price = self._instance.register.measure_cost[measure] / self._money
            bought = problem.variable(f"bought_{measure}", 1.0, price)
            for decision, weights in users.items():
                terms = [(bought, 1), *((weight, -1) for weight in weights)]
                row = problem.at_least(f"needs_{measure}_{decision}", terms, 0)
                self._use_rows[measure, decision] = row

    def _tangent(self, duals: Floats) -> Tangent:
        constant, reduced = self._model.reduced_costs(duals)
        gain = np.minimum(reduced, 0.0)
        intercept = constant + float((gain[1:] * self._model.upper[1:]).sum())
        return Tangent(intercept * self._money, gain[MAKESPAN] * self._money / self._time)

    def _round(self, values: Floats, durations: Floats) -> Picks:
        """The heaviest mode of each further decision; then the longest own mode that fits."""
        table, count = self._instance.modes, self._instance.nodes
        means = table.arrays.mean_duration
        room = durations - means + _SLACK * self._time
        heaviest = [int(values[columns].argmax()) for columns in self._weights]
        for decision, pick in zip(table.decisions[count:], heaviest, strict=True):
            room[list(decision.nodes)] -= extensions(decision, decision.modes[pick], means)
        picks = table.longest_within(room)
        picks[count:] = heaviest
        return picks


def _least_cost(modes: Modes) -> Tangent:
    """The bound that needs no LP: every decision at its cheapest, and time for nothing."""
    cheapest = np.minimum.reduceat(modes.cost, modes.first_mode[:-1]).sum()
    return Tangent(float(modes.base_cost + cheapest), 0.0)


def relax_front(
    instance: Instance, fastest: float, deadlines: int, runner: Runner
) -> tuple[list[Tangent], list[Relaxed]]:
    """Solve the LP at deadlines from the fastest known makespan to the one of its least cost."""
    answers = [] if runner.must_stop() else list(_answers(instance, fastest, deadlines, runner))
    return [_least_cost(instance.modes.arrays), *(answer.tangent for answer in answers)], answers


def _answers(
    instance: Instance, fastest: float, deadlines: int, runner: Runner
) -> Iterator[Relaxed]:
    relaxation = Relaxation(instance)
    first = relaxation.solver()
    if not (cheapest := relaxation.solve(first, instance.horizon, runner)):
        return
    basis = first.getBasis()
    yield cheapest
    # Where shorter is not safe, the LP may round to a far faster plan than the shortest modes give.
    if not all(instance.modes.safe) and (hasty := relaxation.fastest(runner)):
        yield hasty
        fastest = min(fastest, instance.score(instance.modes.states_of(hasty.picks[None]))[0, 0])

    def sweep(piece: Floats) -> list[Relaxed | None]:
        highs = relaxation.solver()
        highs.setBasis(basis)
        return [relaxation.solve(highs, deadline, runner) for deadline in piece[::-1].tolist()]

    # Bounds fall steeply at the fast end, so the deadlines lie closer there.
    shares = np.linspace(0, 1, deadlines)[:-1] ** 1.2
    spread = np.unique(fastest + max(0.0, cheapest.makespan - fastest) * shares)
    for done, piece in enumerate(runner.map(sweep, np.array_split(spread, _PIECES)), 1):
        yield from filter(None, piece)
        runner.advance(done / _PIECES)
