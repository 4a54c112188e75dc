"""Cover a front with bands, and prove each: with a narrow beam first, which mends the front, and
then with wider beams, finer bounds and narrower bands, until no partial plan has to be given up.
"""

import math
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import highspy
import numpy as np

from riskxl.model.results.recommend import within
from riskxl.solvers.core.front import Front
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.linear.exact.dynamic.band import price_band
from riskxl.solvers.linear.exact.dynamic.partial_plans import BeamResult, build_plans
from riskxl.solvers.linear.exact.dynamic.turns import Layout
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.relaxation import Duals, Relaxation, Tangent, bounds_at

# The most nodes, and the most pairs of a mode and a node that it hits. They bound a band's memory.
_MOST_NODES, _MOST_EFFECTS = 600, 100_000
# One band for every few modes, up to the most. A narrow band prunes more, but its neighbours build
# nearly the same partial plans.
_MODES_FOR_A_BAND, _MOST_BANDS = 8, 20
_FIRST_BEAM, _BEAM_GROWTH, _WIDEST_BEAM = 200, 8, 1_000_000
# The cells of ever finer grids. After the first, a beam gets those with at most this many cells for
# each of its partial plans, which keeps tabling to a fraction of the work.
_CELLS, _CELLS_FOR_A_PLAN = (64, 512, 4096), 1 / 3
# From this beam on, it pays to find a band an order of its own.
_WIDE_BEAM = 50_000
# A band is cut into parts before a wide beam if it had less than this reach, unless it is narrower
# than this share of its makespans.
_PARTS, _LITTLE_REACH, _NARROWEST = 3, 0.5, 0.0005
# A first beam's usual work for each mode and partial plan, and its usual reach.
_FIRST_WORK, _FIRST_REACH = 40, 0.1
# A proof takes a failed beam's work divided by its reach to a power: the first if that beam mended
# the front, else the second. The divisor has a least value. All are set from measured sweeps.
_POWER_IF_MENDED, _POWER, _LEAST_DIVISOR = 0.8, 2, 0.02
# Bands that run side by side. The number is fixed, so that the cores do not affect the front.
# Fewer do once a beam is wide enough to fill its memory.
_BATCH, _WIDE_BATCH = 8, 4


class SweepLimits(NamedTuple):
    """A sweep may spend `work` on any bands, and `to_finish` while that looks enough for all."""

    work: float
    to_finish: float


class _Task(NamedTuple):
    """An unproven band, with guesses at the work of its next `beam`, and of its whole proof."""

    beam: int
    work: float
    to_finish: float
    first: float
    last: float


class Sweep:
    """The bands of one front. Each call goes on where the last one stopped."""

    def __init__(self, instance: Instance, runner: Runner) -> None:
        self._instance, self._runner = instance, runner
        self._tasks: list[_Task] = []
        self._proven: list[tuple[float, float]] = []
        self._tangents: list[Tangent] = []
        self._covered_from = math.inf

    @property
    def applies(self) -> bool:
        """Whether the project is small enough."""
        modes = self._instance.modes.arrays
        effects = np.diff(modes.first_mode) @ np.diff(modes.first_hit)
        return bool(self._instance.nodes <= _MOST_NODES and effects <= _MOST_EFFECTS)

    @property
    def proven(self) -> list[tuple[float, float]]:
        """The stretches of makespans in which the front has no plan missing, in order."""
        stretches: list[tuple[float, float]] = []
        for first, last in sorted(self._proven):
            joins = stretches and first <= stretches[-1][1]
            stretches.append((stretches.pop()[0] if joins else first, last))
        return stretches

    def lp_bound(self, makespan: float) -> float:
        """No plan that is this fast costs less, by the LPs of the bands."""
        return float(bounds_at(self._tangents, np.array([makespan]))[0])

    def run(self, front: Front, limits: SweepLimits) -> Front:
        """Prove bands, the easiest first, and return the front with the plans that they hold."""
        if not self.applies:
            return front
        self._tasks += self._new_tasks(front)
        spent = 0
        while (batch := self._next_batch(limits, spent)) and not self._runner.must_stop():
            del self._tasks[: len(batch)]
            priced = [(task, duals) for task in batch if (duals := self._duals(task))]
            outcomes = list(self._runner.map(partial(self._build, front), priced))
            known = set(front.points)
            front = self._instance.front(front.states, *(outcome.plans for outcome in outcomes))
            added = [makespan for makespan, _ in set(front.points) - known]
            for (task, _), outcome in zip(priced, outcomes, strict=True):
                spent += outcome.work
                self._record(task, outcome, any(task.first <= t <= task.last for t in added))
            to_come = sum(task.to_finish for task in self._tasks)
            self._runner.advance(spent / (spent + to_come + 1))
        return front

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self._instance, np.ones(len(self._instance.arcs), bool))

    @cached_property
    def _lp(self) -> tuple[Relaxation, highspy.Highs]:
        relaxation = Relaxation(self._instance)
        return relaxation, relaxation.solver()

    def _new_tasks(self, front: Front) -> list[_Task]:
        """Bands over the makespans that have none yet, closer together at the fast end."""
        fastest, covered = front.makespan[0], self._covered_from
        if within(covered, fastest):
            return []
        self._covered_from = fastest
        modes = len(self._instance.modes.arrays.cost)
        shares = np.linspace(0, 1, 2 + min(_MOST_BANDS, modes // _MODES_FOR_A_BAND)) ** 1.3
        edges = np.unique(fastest + (front.makespan[-1] - fastest) * shares)
        last = max(edges[-1], self._instance.horizon) if covered == math.inf else covered
        bands = pairwise([*edges[edges < covered].tolist(), last])
        work = _FIRST_WORK * modes * _FIRST_BEAM
        return [_Task(_FIRST_BEAM, work, work / _FIRST_REACH, *band) for band in bands]

    def _next_batch(self, limits: SweepLimits, spent: int) -> list[_Task]:
        """Sort the tasks, narrowest beam first, and return those that the limits allow next."""
        self._tasks.sort()
        batch = self._tasks[:_BATCH]
        if batch and batch[-1].beam >= _WIDE_BEAM:
            del batch[_WIDE_BATCH:]
        if spent + sum(task.to_finish for task in self._tasks) > limits.to_finish:
            fits = spent + np.cumsum([task.work for task in batch]) <= limits.work
            batch = batch[: fits.sum()]
        return batch

    def _duals(self, task: _Task) -> Duals | None:
        relaxation, highs = self._lp
        if not (solved := relaxation.solve(highs, (task.first + task.last) / 2, self._runner)):
            return None
        self._tangents.append(solved.tangent)
        return relaxation.duals(highs)

    def _build(self, front: Front, priced: tuple[_Task, Duals]) -> BeamResult:
        task, duals = priced
        layout = self._layout
        if task.beam >= _WIDE_BEAM:
            layout = Layout(self._instance, duals.flow > 1e-9 * duals.flow.max())
        cells = [n for n in _CELLS if n <= max(_CELLS[0], _CELLS_FOR_A_PLAN * task.beam)]
        if not (band := price_band(layout, duals, front, task.first, task.last, cells)):
            return BeamResult(front.states[:0], reach=1.0, work=0)
        return build_plans(layout, band, task.beam, self._runner)

    def _record(self, task: _Task, outcome: BeamResult, mended: bool) -> None:
        """The work to come is a rule of thumb. It is less while better plans lower the limit."""
        if outcome.reach == 1:
            self._proven.append((task.first, task.last))
            return
        beam = task.beam * _BEAM_GROWTH
        hard = beam >= _WIDE_BEAM and outcome.reach < _LITTLE_REACH
        parts = _PARTS if hard and task.first < (1 - _NARROWEST) * task.last else 1
        if beam > _WIDEST_BEAM:
            # The last few bands are worth cutting again. Many are left to the MIP.
            if parts == 1 or len(self._tasks) >= _BATCH:
                return
            beam = task.beam
        divisor = max(outcome.reach ** (_POWER_IF_MENDED if mended else _POWER), _LEAST_DIVISOR)
        to_finish = outcome.work / divisor / parts
        work = min(outcome.work * _BEAM_GROWTH, to_finish)
        edges = np.linspace(task.first, task.last, parts + 1).tolist()
        self._tasks += [_Task(beam, work, to_finish, *band) for band in pairwise(edges)]
