"""What is proven of a front: by dynamic programming, and by the MIP where that falls short.

Step k of a front runs from plan k to just before plan k + 1. Each proof also mends the front with
the better plans that it meets.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.model.results.recommend import within
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.network import Floats
from riskxl.scheduling.schedule import TIME_TOLERANCE
from riskxl.solvers.core.front import Front
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.linear.exact.dynamic.sweep import Sweep, SweepLimits
from riskxl.solvers.linear.exact.fastest import fastest_plan
from riskxl.solvers.linear.exact.mip_solver import MipSolver, Step, Verdict
from riskxl.solvers.linear.instance import Instance

# One MIP for several steps shares their work; with many more, its relaxation grows too weak.
STEPS_IN_ONE_MIP = 12

# How often one MIP is solved again without a plan that only its tolerances let through.
_RETRIES = 8


class MipLimits(NamedTuple):
    """The most MIPs to solve, and the most branch-and-bound nodes for each."""

    mips: int
    nodes: int


def _highest_bounds(proven: Sequence[Step], makespans: Floats) -> Floats:
    """The highest proven cost whose deadline each makespan keeps."""
    deadline, cost = np.array([*sorted(proven), (np.inf, -np.inf)]).T
    highest = np.maximum.accumulate(cost[::-1])[::-1]
    bounds: Floats = highest[np.searchsorted(deadline, makespans)]
    return bounds


class Proof:
    """The proofs of one solve. Each front that it is given must be as good as the last it gave."""

    def __init__(self, instance: Instance, runner: Runner) -> None:
        self._instance, self._runner = instance, runner
        self._solver = MipSolver(instance, runner)
        self._sweep = Sweep(instance, runner)
        self._fastest_is_proven = False
        self._proven: list[Step] = []
        self._asked: set[Step] = set()

    def fastest_plan(self, work: int) -> Picks:
        """The fastest plan that this much work finds."""
        states, self._fastest_is_proven = fastest_plan(self._instance, self._solver, work)
        return states

    @property
    def can_sweep(self) -> bool:
        return self._sweep.applies

    def sweep(self, front: Front, limits: SweepLimits) -> Front:
        """Prove what dynamic programming can, and return the mended front."""
        return self._sweep.run(front, limits)

    def ask_mip(
        self, front: Front, wanted: Callable[[Front], Iterable[int]], limits: MipLimits | None
    ) -> Front:
        """Prove the wanted steps, which may shift as the front is mended, and return that front."""
        runner, solved = self._runner, 0
        check = partial(self._check, nodes=limits.nodes if limits else None)
        while groups := self._open_groups(front, wanted(front)):
            groups = groups[: limits.mips - solved] if limits else groups
            if not groups or runner.must_stop():
                break
            found = [front.states]
            for steps, verdict in zip(groups, runner.map(check, groups), strict=True):
                found.append(verdict.plans)
                self._proven += verdict.proven
                # A step that fell short beside a better plan has yet to get its own answer.
                if not verdict.proven or not self._disproven(steps, verdict.plans):
                    self._asked.update(steps)
                runner.advance((solved + len(found) - 1) / (solved + len(groups) + 1))
            solved += len(groups)
            front = self._instance.front(*found)
        return front

    def is_complete(self, front: Front) -> bool:
        """Whether it is proven that no plan is missing, at the fast end or after it."""
        if not self._fastest_is_proven or not (self._proven or self._sweep.proven):
            return False
        return bool(self._are_proven(front, self._steps(front)).all())

    def bounds(self, front: Front) -> Floats:
        """The proven bound of each plan: its own cost, where the proof comes that close."""
        proven = self._are_proven(front, [Step(*point) for point in front.points])
        return np.where(proven, front.cost, _highest_bounds(self._claims(front), front.makespan))

    def _steps(self, front: Front) -> list[Step]:
        resolution = self._solver.time_resolution
        ends = np.append(front.makespan[1:] - resolution, self._instance.horizon)
        deadlines = np.maximum(ends, front.makespan)
        return [Step(*pair) for pair in zip(deadlines.tolist(), front.cost.tolist(), strict=True)]

    def _claims(self, front: Front) -> list[Step]:
        """All that is proven. A swept stretch says nothing of faster plans, so its steps hold only
        as far as those plans are known to cost no less.
        """
        claims = [*self._proven]
        for first, last in self._sweep.proven:
            if self._fastest_is_proven and within(first, front.makespan[0]):
                faster = np.inf
            else:
                known = _highest_bounds(claims, np.array([first]))[0]
                faster = max(known, self._sweep.lp_bound(first))
            for makespan, step in zip(front.makespan, self._steps(front), strict=True):
                if within(makespan, last) and step.deadline >= first:
                    claims.append(Step(min(step.deadline, last), min(step.cost, faster)))
        return claims

    def _are_proven(self, front: Front, steps: Sequence[Step]) -> NDArray[np.bool_]:
        deadlines = np.array([step.deadline for step in steps]) * (1 - TIME_TOLERANCE)
        costs = [step.cost - 2 * self._solver.cost_resolution(step.cost) for step in steps]
        return _highest_bounds(self._claims(front), deadlines) >= np.array(costs)

    def _open_groups(self, front: Front, wanted: Iterable[int]) -> list[list[Step]]:
        """The wanted steps that are still open, in runs of neighbours."""
        steps = self._steps(front)
        proven = self._are_proven(front, steps)
        groups: list[list[int]] = []
        for index in sorted(wanted):
            if proven[index] or steps[index] in self._asked:
                continue
            if not groups or index - groups[-1][0] >= STEPS_IN_ONE_MIP:
                groups.append([])
            groups[-1].append(index)
        return [[steps[index] for index in group] for group in groups]

    def _disproven(self, steps: Sequence[Step], plans: Picks) -> bool:
        """Whether one of the plans, scored without the solver's tolerances, disproves a step."""
        return any(
            within(makespan, step.deadline)
            and cost < step.cost - self._solver.cost_resolution(step.cost) / 2
            for makespan, cost in self._instance.score(plans).T
            for step in steps
        )

    def _check(self, steps: Sequence[Step], nodes: int | None) -> Verdict:
        """HiGHS may pass off a plan that is a hair too slow; then rule it out and ask again."""
        ruled_out: list[Picks] = []
        while True:
            verdict = self._solver.check_steps(steps, nodes, ruled_out)
            fell_short = verdict.proven and verdict.proven[0].cost < steps[0].cost
            if not fell_short or self._disproven(steps, verdict.plans) or len(ruled_out) > _RETRIES:
                return verdict
            ruled_out.append(verdict.plans[-1])
