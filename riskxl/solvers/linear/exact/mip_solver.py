"""Questions put to the paper's MIP: is there a faster plan, and is there a cheaper one?

Section 5.2 solves it once for each deadline. A front that is already good needs less: one MIP asks
whether any plan lies below any of a dozen neighbouring steps of the front, and usually none does.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import highspy
import numpy as np

from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.network import Ints
from riskxl.scheduling.schedule import TIME_TOLERANCE
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.linear.exact.mip import formulate
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.lp import MAKESPAN, LinearModel, run_within

# In the instance's units: the least differences that HiGHS tells apart at the tolerance below.
_TIME_RESOLUTION = 4e-6
_COST_RESOLUTION = 1e-4

_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    "mip_improving_solution_save": True,
    # The search has found the plans already, so all the work goes into the proof.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
}


class Step(NamedTuple):
    """The claim that no plan which finishes by `deadline` costs less than `cost`."""

    deadline: float
    cost: float


class Verdict(NamedTuple):
    """The plans that a MIP met, and the steps that it proved: none if it was cut short."""

    plans: Picks
    proven: list[Step]


class MipSolver:
    """Solves the MIP of one instance. It is stated when first needed."""

    def __init__(self, instance: Instance, runner: Runner) -> None:
        self._instance, self._runner = instance, runner
        self._time, self._money = instance.units

    @cached_property
    def _mip(self) -> tuple[LinearModel, Ints]:
        """The model, and the column of each state's binary."""
        problem, chosen, offset = formulate(self._instance.flat, self._time, self._money)
        return problem.arrays(offset), chosen

    def _columns(self, states: Picks) -> Ints:
        columns: Ints = self._mip[1][self._instance.register.first_state[:-1] + states]
        return columns

    @cached_property
    def time_resolution(self) -> float:
        """Two makespans that differ do so by more than this, or by too little for HiGHS."""
        instance = self._instance
        register = instance.register
        shares, delays = register.probability * [register.impact, register.delay]
        times = [register.duration, instance.network.lag]
        for risk in range(instance.risks):
            hits = slice(*register.first_hit[risk : risk + 2])
            states = slice(*register.first_state[risk : risk + 2])
            added = np.outer(shares[states], register.duration[register.hit[hits]])
            times.append((added + np.outer(delays[states], register.delay_share[hits])).ravel())
        ticks_in_unit = 6e5  # Sixths come from three-point durations.
        ticks = np.concatenate(times) * ticks_in_unit
        on_grid = np.abs(ticks).max() < 1e12 and np.abs(ticks - ticks.round()).max() < 1e-4
        tick = math.gcd(*map(int, ticks.round())) / ticks_in_unit if on_grid else 0.0
        return max(tick / 2, _TIME_RESOLUTION * self._time, 4 * TIME_TOLERANCE * instance.horizon)

    def cost_resolution(self, cost: float) -> float:
        """The least saving on this cost that a proof can rule out."""
        return max(_COST_RESOLUTION * self._money, 1e-10 * abs(cost))

    def fastest(self, states: Picks, settled: list[int], nodes: int) -> tuple[Picks, bool]:
        """Plans on the way to the least makespan, and whether the last is proven to have it.

        The `settled` risks stay in their `states`.
        """
        highs = self._solver(nodes)
        count = highs.getNumCol()
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), np.eye(1, count, MAKESPAN)[0])
        highs.changeObjectiveOffset(0.0)
        for column in self._columns(states)[settled].tolist():
            highs.changeColBounds(column, 1, 1)
        optimal = run_within(highs, self._runner)
        return self._plans(highs), optimal

    def check_steps(
        self, steps: Sequence[Step], nodes: int | None, ruled_out: Sequence[Picks]
    ) -> Verdict:
        """Look for the plan farthest below any of the steps, which are in order of deadline.

        `nodes` limits the branch-and-bound tree. The plans in `ruled_out` are not considered.
        """
        highs = self._solver(nodes)
        self._add_steps(highs, steps)
        for states in ruled_out:
            columns = self._columns(states)
            highs.addRow(-np.inf, len(states) - 1, len(states), columns, np.ones(len(states)))
        claimed = steps[0].cost
        cutoff = (claimed - self.cost_resolution(claimed)) / self._money
        highs.setOptionValue("objective_bound", cutoff)
        optimal = run_within(highs, self._runner)
        if not optimal and highs.getModelStatus() not in _NOTHING_BELOW:
            return Verdict(self._plans(highs), [])
        least = highs.getInfo().objective_function_value if optimal else math.inf
        short = claimed - least * self._money if least < cutoff else 0.0
        return Verdict(self._plans(highs), [Step(s.deadline, s.cost - short) for s in steps])

    def _add_steps(self, highs: highspy.Highs, steps: Sequence[Step]) -> None:
        """A binary for each later step buys its extra time, at the price of its fall in cost."""
        deadlines = np.array([step.deadline for step in steps]) / self._time
        costs = np.array([step.cost for step in steps]) / self._money
        highs.changeColBounds(MAKESPAN, 0, deadlines[-1])
        count = len(steps) - 1
        if not count:
            return
        reached = np.arange(count, dtype=np.int32) + np.int32(highs.getNumCol())
        highs.addVars(count, np.zeros(count), np.ones(count))
        highs.changeColsCost(count, reached, -np.diff(costs))
        highs.changeColsIntegrality(count, reached, np.ones(count, np.uint8))
        columns = np.append(np.int32(MAKESPAN), reached)
        highs.addRow(-np.inf, deadlines[0], count + 1, columns, np.append(1, -np.diff(deadlines)))
        for later in range(1, count):
            highs.addRow(0, np.inf, 2, reached[later - 1 : later + 1], np.array([1.0, -1.0]))

    def _solver(self, nodes: int | None) -> highspy.Highs:
        model, binaries = self._mip
        highs = model.solver()
        highs.changeColsIntegrality(len(binaries), binaries, np.ones(len(binaries), np.uint8))
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        if nodes is not None:
            highs.setOptionValue("mip_max_nodes", nodes)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(self._runner.must_stop()))
        return highs

    def _plans(self, highs: highspy.Highs) -> Picks:
        """The states of each solution that HiGHS met."""
        solutions = [solution.col_value for solution in highs.getSavedMipSolutions()]
        if highs.getSolution().value_valid:
            solutions.append(highs.getSolution().col_value)
        first = self._instance.register.first_state[:-1]
        chosen = [np.flatnonzero(np.array(values)[self._mip[1]] > 0.5) for values in solutions]
        plans = [states - first for states in chosen if len(states) == len(first)]
        return np.array(plans, dtype=np.int16).reshape(len(plans), len(first))


_NOTHING_BELOW = (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kObjectiveBound)
