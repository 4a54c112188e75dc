"""CCDMH (4.2.1): share out a plan's float by an LP over continuous cost curves."""

import numpy as np

from riskxl.scheduling.arrays import Picks
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.lp import NetworkProblem, run_within
from riskxl.solvers.paper.curves import Segments, best_fit, underestimator
from riskxl.solvers.paper.improvement import improve_from, slack_of


def cost_segments(instance: Instance, activity: int) -> Segments:
    """The piecewise linear cost of an activity; no segments if it has no choice of modes."""
    modes = instance.modes.decisions[activity].modes
    if len(modes) < 2 or not instance.modes.safe[activity]:
        return Segments(np.zeros(1), np.zeros(0))
    mean, rate = instance.register.duration[activity], instance.register.labor_rate[activity]
    duration = np.array([mean + mode.delay for mode in modes])
    cost = np.array([rate * mean + mode.cost for mode in modes])
    return underestimator(best_fit(duration, cost), duration[0], duration[-1])


class ContinuousModel:
    """The LP (12) to (18), stated once. Each plan only sets its bounds."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        time, money = instance.units
        problem = NetworkProblem(instance.network, time)  # (13), (14)
        least, segments, owner = [], [], []
        for node in range(instance.nodes):
            curve = cost_segments(instance, node)
            pieces = zip(np.diff(curve.ends) / time, curve.slopes * time / money, strict=True)
            spent = [  # (12), (16)
                problem.variable(f"segment_{node}_{number}", length, slope)
                for number, (length, slope) in enumerate(pieces)
            ]
            least.append(problem.variable(f"least_{node}"))
            problem.lasts(node, 0.0, [(x, 1) for x in (least[-1], *spent)])  # (17)
            segments += spent
            owner += [node] * len(spent)

        model = problem.arrays()
        self._owner = np.array(owner, dtype=int)
        self._segments = problem.columns(segments)
        self._bounded = problem.columns([problem.makespan, *least, *segments])
        self._lengths = model.upper[self._segments]
        self._highs = model.solver()

    def improve(self, states: Picks, runner: Runner) -> Picks:
        """The plan that the LP leads to. It may cost more than the one given."""
        instance, time = self._instance, self._instance.units[0]
        modes = instance.modes.arrays
        slack = slack_of(instance, states)
        movable = slack.movable
        least = slack.duration.copy()  # (15)
        least[movable] = slack.base[movable] + modes.delay[modes.first_mode[movable]]
        lengths = self._lengths * np.isin(self._owner, movable)
        lower = np.concatenate([[0], least / time, np.zeros(len(lengths))])
        upper = np.concatenate([[slack.makespan / time], least / time, lengths])  # (18)
        self._highs.changeColsBounds(len(lower), self._bounded, lower, upper)
        if not run_within(self._highs, runner):
            return states
        spent = np.array(self._highs.getSolution().col_value)[self._segments]
        durations = least + time * np.bincount(self._owner, spent, instance.nodes)
        return improve_from(instance, slack, durations, runner)
