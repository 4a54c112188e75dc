"""When each activity runs under a plan: equations (3) to (5), and the backward pass.

Here and everywhere inside riskxl, `states` holds each risk's chosen state by position from 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from riskxl.model.project import Project
from riskxl.scheduling.arrays import (
    FlatProject,
    fill_expected_durations,
    flatten,
    network_and_actuals,
    once_for_each_project,
)
from riskxl.scheduling.network import ORIGIN, Arc, Floats, mirrored, network_of
from riskxl.scheduling.passes import FINISH, START, delay_closing_milestones, one_pass

States = Sequence[int] | NDArray[np.int16]

# Makespans closer than this share of their size differ only by rounding.
TIME_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Schedule:
    """Times from the project's start, one for each activity in the project's own order.

    A started activity's `early_start` is its actual start, and its `remaining` work runs from
    `resume`. `total_float` is how long that work can wait without delaying the project or missing
    a deadline; it is negative if a deadline is missed already, and 0 for finished work.
    """

    makespan: float
    early_start: Floats
    resume: Floats
    remaining: Floats
    total_float: Floats
    started: NDArray[np.bool_]
    finished: NDArray[np.bool_]

    @property
    def duration(self) -> Floats:
        """The time from start to finish."""
        return self.resume - self.early_start + self.remaining

    @property
    def early_finish(self) -> Floats:
        return self.resume + self.remaining

    @property
    def late_start(self) -> Floats:
        return np.where(self.started, self.early_start, self.early_start + self.total_float)

    @property
    def late_finish(self) -> Floats:
        return self.early_finish + self.total_float

    @property
    def critical(self) -> NDArray[np.bool_]:
        return (self.total_float <= 0) & ~self.finished


def expected_durations(flat: FlatProject, states: States) -> Floats:
    """Each node's expected duration under a plan, equation (5)."""
    duration = np.empty(flat.network.nodes)
    fill_expected_durations(flat.register, np.asarray(states, dtype=np.int16), duration)
    return duration


def plan_schedule(project: Project, states: States) -> Schedule:
    """The schedule of a plan's expected durations."""
    return _schedule(project, expected_durations(flatten(project), states))


@once_for_each_project
def planned_schedule(project: Project) -> Schedule:
    """The planner's own schedule: with holds and progress, and no risk, range or measure."""
    remaining = (project.work[id_].remaining for id_ in network_and_actuals(project).node)
    return _schedule(project, np.array([0.0, *remaining, 0.0]))


@once_for_each_project
def closing_milestones(project: Project) -> NDArray[np.bool_]:
    """Which nodes are milestones that end the project as planned."""
    planned, node = planned_schedule(project), network_and_actuals(project).node
    last = planned.early_finish >= planned.makespan * (1 - TIME_TOLERANCE)
    closing = last & [not activity.duration for activity in project.activities]
    return np.array([False, *(closing[project.position[id_]] for id_ in node), False])


def _schedule(project: Project, duration: Floats) -> Schedule:
    network, node, actual = network_and_actuals(project)
    times = one_pass(network, duration)
    makespan, unmoved = float(times[FINISH, -1]), times[START].copy()
    if duration[-1]:
        delay_closing_milestones(times, duration, closing_milestones(project))
    early = times[START]
    # Backwards, a deadline acts like an arc to the end that is as long as the time after it.
    ends = early[-1] + (early - unmoved)
    deadlines = [
        Arc(node[activity.id], network.nodes - 1, lag=ends[node[activity.id]] - activity.deadline)
        for activity in project.activities
        if activity.deadline is not None and activity.id in node
    ]
    if deadlines:
        network = network_of(network.arcs + deadlines, network.nodes)
    room = makespan - one_pass(mirrored(network), duration, backward=True)[FINISH] - unmoved
    room[abs(room) <= TIME_TOLERANCE * max(1.0, makespan)] = 0.0

    nodes = np.array([node.get(id_, ORIGIN) for id_ in project.work])
    finished = nodes == ORIGIN
    start, resume = early[nodes], early[nodes]
    for id_, past in actual.items():
        start[project.position[id_]] = past.start
        if id_ not in node:
            resume[project.position[id_]] = past.finish
    started = np.array([id_ in actual for id_ in project.work])
    total_float = np.where(finished, 0.0, room[nodes])
    return Schedule(makespan, start, resume, duration[nodes], total_float, started, finished)
