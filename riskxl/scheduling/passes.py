"""The rules of time. Every reported date and every proof on runs comes from these passes.

They run as plain Python for one schedule, and the evaluator compiles them for many runs at once.
Each array has a row for a node and a column for a run, and an array of times has a spare last row.
The `site` of a linear project is None, and its compiled passes hold none of that code.

Branch and bound relies on one thing: by no rule does a later time make another one earlier.
"""

import math

import numpy as np

from riskxl.scheduling.clocks import ELAPSED, later, moment_of, project_time, time_on
from riskxl.scheduling.network import Floats, Network
from riskxl.scheduling.site import Site, carry, work_through

# The two layers of an array of times.
START, FINISH = 0, 1


def fill_times(
    network: Network,
    site: Site | None,
    node: int,
    duration: Floats,
    times: Floats,
    row: int,
    longest: int,
    runs: int,
) -> None:
    """The link rule, equations (3) and (4): fill the node's early start and finish, in `row`.

    It takes `duration[row]`. Where a link holds its finish, the start is counted back by
    `duration[longest]`. That is another row only for a bound, which has two durations.
    """
    first, end, is_held = network.first_arc[node], network.first_arc[node + 1], False
    for run in range(runs):
        times[START, row, run] = -math.inf if first < end else 0.0
    for arc in range(first, end):
        side, before, lag = int(network.from_finish[arc]), network.before[arc], network.lag[arc]
        held = int(network.to_finish[arc])
        if site is not None and site.crosses[arc]:
            spare = times.shape[1] - 1
            for run in range(0 if site.like_last[arc] else runs):
                times[side, spare, run] = -math.inf
            for run in range(runs):
                ready = times[side, before, run]
                times[side, spare, run] = max(times[side, spare, run], ready) + 0.0
            if site.like_last[arc + 1]:
                continue
            carry(site, network, arc, node, times[side, spare])
            before, lag = spare, 0.0
        for run in range(runs if held and not is_held else 0):
            times[FINISH, row, run] = -math.inf
        is_held = is_held or held > 0
        # Adding zero makes the compiler store every result. Its masked stores are far slower.
        for run in range(runs):
            ready = times[side, before, run] + lag
            times[held, row, run] = max(times[held, row, run], ready) + 0.0
    if site is not None and site.pauses[node]:
        fill_paused(site, node, duration, times, row, longest, is_held)
    elif is_held:
        for run in range(runs):
            start, ready = times[START, row, run], times[FINISH, row, run]
            times[FINISH, row, run] = max(start + duration[row, run], ready) + 0.0
            times[START, row, run] = max(start, ready - duration[longest, run]) + 0.0
    else:
        for run in range(runs):
            times[FINISH, row, run] = times[START, row, run] + duration[row, run]


def fill_paused(
    site: Site, node: int, duration: Floats, times: Floats, row: int, longest: int, is_held: bool
) -> None:
    """The end of the link rule for a node that pauses, given what its links allow at each end."""
    start, finish, work = times[START, row], times[FINISH, row], duration[row]
    counted_back, done = times[START, -1], times[FINISH, -1]
    is_forward = site.direction > 0
    for run in range(len(start)):
        done[run] = start[run]
    work_through(site, node, 0, done, work, 1.0, 1.0, True)
    # Work cannot start on the morning on which a stoppage does, but a milestone can fall then.
    work_through(site, node, 0, start, work, 0.0, 1.0, site.nodes.milestone[node] or not is_forward)
    if is_held:
        work_through(site, node, 0, finish, work, 0.0, 1.0, True)
        for run in range(len(start)):
            counted_back[run] = finish[run]
        side = int(longest != row)
        work_through(site, node, side, counted_back, duration[longest], 1.0, -1.0, is_forward)
    for run in range(len(start)):
        finish[run] = max(finish[run], done[run]) if is_held else done[run]
        start[run] = max(start[run], counted_back[run]) if is_held else start[run]


def one_pass(network: Network, duration: Floats, site: Site | None = None) -> Floats:
    """The starts and finishes for one duration of each node, each on the node's clock."""
    times, column = np.empty((2, network.nodes + 1, 1)), duration[:, np.newaxis]
    for node in range(network.nodes):
        fill_times(network, site, node, column, times, node, node, 1)
    return times[:, :-1, 0]


def backward_pass(
    mirror: Network, site: Site | None, duration: Floats, tails: Floats, runs: int
) -> None:
    """Fill `tails` with each node's late finish and late start, as negative numbers.

    The caller gives those of the end. Without a `site` it may count from the end's finish as 0,
    and then gets the time that the project needs after each.
    """
    for node in range(len(mirror.first_arc) - 3, -1, -1):
        fill_times(mirror, site, node, duration, tails, node, node, runs)


def fill_floats(site: Site | None, early: Floats, tails: Floats, floats: Floats) -> None:
    """Fill each node's total float, on the clock of its work, given its late times as `tails`."""
    for node in range(len(floats)):
        for run in range(floats.shape[1]):
            floats[node, run] = -tails[FINISH, node, run] - early[START, node, run]
        if site is not None and site.nodes.kept_on[node] != site.nodes.works_on[node]:
            clocks, clock = site.clocks, site.nodes.works_on[node]
            for run in range(floats.shape[1]):
                late = time_on(clocks, clock, -tails[FINISH, node, run], run)
                floats[node, run] = late - time_on(clocks, clock, early[START, node, run], run)


def to_moments(
    site: Site | None, node: int, side: int, times: Floats, delay: Floats, share: float
) -> None:
    """Turn each run's time of one end of a node into a moment.

    It comes later by its `share` of the `delay` to the whole project: 1 for a closing milestone.
    """
    for run in range(len(times)):
        added = share * delay[run]
        if site is None:
            times[run] += added
        else:
            clocks, evening = site.clocks, is_evening(site, node, side)
            moment = moment_of(clocks, site.nodes.kept_on[node], times[run], evening, run)
            times[run] = later(clocks, clocks.project, moment, added, True, run)


def is_evening(site: Site, node: int, side: int) -> bool:
    """Whether this end of a node belongs to the day that it closes, and not to the next."""
    return bool((side == FINISH or site.nodes.milestone[node]) and not site.nodes.morning[node])


def moments_of(site: Site | None, times: Floats, delays: Floats) -> Floats:
    """The moments of the times of `one_pass`, each node put off by its part of `delays`."""
    if site is None or site.clocks.project == ELAPSED:
        return times + delays
    moments, nodes = times.copy(), site.nodes
    for side, own in enumerate(moments):
        # Most nodes share their clock and their time with others, and are converted together.
        facts = np.c_[own, delays, nodes.kept_on, nodes.milestone, nodes.morning]
        _, firsts, alike = np.unique(facts, return_index=True, return_inverse=True, axis=0)
        for node in firsts.tolist():
            to_moments(site, node, side, own[node : node + 1], delays[node : node + 1], 1.0)
        own[:] = own[firsts][alike.ravel()]
    return moments


def to_project_times(site: Site | None, node: int, side: int, moments: Floats) -> None:
    """Turn the moments of one end of a node into the times that are reported."""
    if site is not None:
        evening = is_evening(site, node, side)
        for run in range(len(moments)):
            moments[run] = project_time(site.clocks, moments[run], evening)
