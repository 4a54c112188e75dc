"""When each activity runs under a plan: equations (3) to (5), and the backward pass.

Here and everywhere inside riskxl, `states` holds each risk's chosen state by position from 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from riskxl.model.calendar import ROUNDING
from riskxl.model.project import Project
from riskxl.model.results.recommend import Limit
from riskxl.scheduling.arrays import (
    FlatProject,
    fill_expected_durations,
    fill_expected_halts,
    flatten,
    network_and_actuals,
    once_for_each_project,
)
from riskxl.scheduling.clocks import later
from riskxl.scheduling.network import ORIGIN, Arc, Floats, mirrored, network_of
from riskxl.scheduling.passes import (
    FINISH,
    START,
    backward_pass,
    fill_floats,
    is_evening,
    moments_of,
    one_pass,
)
from riskxl.scheduling.site import Site, backwards, for_runs

States = Sequence[int] | NDArray[np.int16]

# Makespans closer than this share of their size differ only by rounding.
TIME_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Schedule:
    """Times from the project's start, one for each activity in the project's own order.

    A started activity's `early_start` is its actual start, and its `remaining` work runs from
    `resume`. `total_float` is how long that work can wait without delaying the project or missing
    a deadline; it is negative if a deadline is missed already, and 0 for finished work.

    Points in time count on the project's calendar. `duration`, `remaining` and `total_float` count
    on each activity's own.
    """

    makespan: float
    early_start: Floats
    resume: Floats
    early_finish: Floats
    late_start: Floats
    late_finish: Floats
    duration: Floats
    remaining: Floats
    total_float: Floats
    started: NDArray[np.bool_]
    finished: NDArray[np.bool_]

    @property
    def critical(self) -> NDArray[np.bool_]:
        return (self.total_float <= 0) & ~self.finished


def expected_durations(flat: FlatProject, states: States) -> Floats:
    """Each node's expected duration under a plan, equation (5)."""
    duration = np.empty(flat.network.nodes)
    fill_expected_durations(flat.register, np.asarray(states, dtype=np.int16), duration)
    return duration


def expected_site(flat: FlatProject, states: States) -> Site | None:
    """The site with the mean weather, and each stoppage's expected length under a plan."""
    if flat.site is None:
        return None
    site = for_runs(flat.site, 1)
    fill_expected_halts(site, flat.register, np.asarray(states, dtype=np.int16), 0)
    return site


def plan_schedule(project: Project, states: States) -> Schedule:
    """The schedule of a plan's expected durations."""
    flat = flatten(project)
    return _schedule(project, expected_durations(flat, states), expected_site(flat, states))


@once_for_each_project
def planned_schedule(project: Project) -> Schedule:
    """The planner's own schedule: with holds and progress, and no risk, range or weather."""
    _, node, _, timeline, site = network_and_actuals(project)
    duration = np.array([0.0, *(project.work[id_].remaining for id_ in node), 0.0])
    return _schedule(project, duration, None if timeline.has_one_clock else site)


@once_for_each_project
def closing_milestones(project: Project) -> NDArray[np.bool_]:
    """Which nodes are milestones that end the project as planned."""
    planned, node = planned_schedule(project), network_and_actuals(project).node
    end = project.calendar.without_slivers(planned.makespan)
    last = (planned.early_finish >= end * (1 - TIME_TOLERANCE)) & ~planned.finished
    closing = last & [not activity.duration for activity in project.activities]
    return np.array([False, *(closing[project.position[id_]] for id_ in node), False])


def no_float(site: Site | None, makespan: Limit) -> Limit:
    """The largest float that is only rounding."""
    limit: Limit = TIME_TOLERANCE * np.maximum(1.0, makespan) + (
        0 if site is None else 2 * ROUNDING
    )
    return limit


def _schedule(project: Project, duration: Floats, site: Site | None) -> Schedule:
    network, node, actual, timeline, _ = network_and_actuals(project)
    times = one_pass(network, duration, site)
    delays = duration[-1] * closing_milestones(project) if duration[-1] else np.zeros(len(duration))
    late, room = _late_times(project, duration, site, times, delays)
    early, late = moments_of(site, times, delays), moments_of(site, late, delays)

    finished = np.array([each.finished for each in project.work.values()])
    nodes = np.where(finished, ORIGIN, [node.get(id_, ORIGIN) for id_ in project.work])
    (resume, finish), (late_start, late_finish) = early[:, nodes], late[:, nodes]
    start, length = resume.copy(), duration[nodes]
    for id_, past in actual.items():
        at = project.position[id_]
        if finished[at]:
            resume[at] = finish[at] = late_finish[at] = past.finish
        start[at] = late_start[at] = past.start
        length[at] += timeline.between(timeline.clock_of(id_), past.start, resume[at])

    project_time = cache(timeline.time)

    def reported(moments: Floats, side: int) -> Floats:
        if site is None:
            return moments
        evenings = (
            is_evening(site, number, side) if number else side == FINISH or first == last
            for number, first, last in zip(nodes.tolist(), start, finish, strict=True)
        )
        return np.array([*map(project_time, moments.tolist(), evenings)])

    return Schedule(
        makespan=timeline.time(float(times[FINISH, -1]), True),
        early_start=reported(start, START),
        resume=reported(resume, START),
        early_finish=reported(finish, FINISH),
        late_start=reported(late_start, START),
        late_finish=reported(late_finish, FINISH),
        duration=length,
        remaining=duration[nodes],
        total_float=np.where(finished, 0.0, room[nodes]),
        started=np.array([id_ in actual for id_ in project.work]),
        finished=finished,
    )


def _late_times(
    project: Project, duration: Floats, site: Site | None, times: Floats, delays: Floats
) -> tuple[Floats, Floats]:
    """Each node's late start and finish, and its float. `delays` come on top of its early times."""
    network, node, _, timeline, _ = network_and_actuals(project)
    # Backwards, a deadline acts like an arc to the end that is as long as the time after it.
    deadlines = []
    for activity in project.activities:
        if activity.deadline is not None and not project.work[activity.id].finished:
            moment, own = timeline.moment(activity.deadline, True), node[activity.id]
            moment = timeline.later(timeline.project_clock, moment, -delays[own])
            deadlines.append(Arc(own, network.nodes - 1, lag=times[START, -1] - moment))
    mirror = mirrored(network_of(network.arcs + deadlines, network.nodes) if deadlines else network)
    tails, room = np.empty((2, network.nodes + 1, 1)), np.empty((network.nodes, 1))
    tails[:, -2, 0] = -times[::-1, -1]
    backward_pass(mirror, site and backwards(site, mirror), duration[:, np.newaxis], tails, 1)
    fill_floats(site, times[..., np.newaxis], tails, room)
    floats = np.where(abs(room[:, 0]) <= no_float(site, times[FINISH, -1]), 0.0, room[:, 0])
    late = times + floats
    if site is None:
        return late, floats
    for own in np.flatnonzero(site.pauses & (floats != 0)).tolist():
        clock = site.nodes.works_on[own]
        late[:, own] = -tails[::-1, own, 0]
        if site.nodes.kept_on[own] != clock:
            late[:, own] = [
                later(site.clocks, clock, t, floats[own], True, 0) for t in times[:, own]
            ]
    return late, floats
