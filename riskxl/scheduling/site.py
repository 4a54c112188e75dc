"""The site: what a pass needs beside the network, where there are several clocks or stoppages.

A stoppage takes its days out of the clock of each activity that it hits. Those that overlap count
once. The functions from `carry` on run as plain Python, and compiled.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.model.calendar import ROUNDING
from riskxl.scheduling.clocks import (
    ELAPSED,
    Clocks,
    days_taken,
    days_worked,
    moment_of,
    time_on,
)
from riskxl.scheduling.network import Floats, Ints, Network, owners

# The two layers of an array of halts, and of one of spans.
BEGIN, END, LENGTH = 0, 1, 1


class NodeClocks(NamedTuple):
    """A node's duration counts on the clock `works_on`, and its times are kept on `kept_on`.

    The two differ for the end and for a `milestone`, which may fall on any day, unless it waits for
    a working `morning`. The nodes of a `group` share their clock and their
    stoppages; group 0 has none.
    """

    works_on: Ints
    kept_on: Ints
    milestone: NDArray[np.bool_]
    morning: NDArray[np.bool_]
    group: Ints


class Stoppages(NamedTuple):
    """The `risk` of each stoppage, and the `window` in which it begins, in the project's time.

    `first_halt` cuts `stoppage` into those that halt each group of nodes, which works on `clock`.
    """

    risk: Ints
    window: Floats
    first_halt: Ints
    stoppage: Ints
    clock: Ints


_NONE = np.empty(0, np.int32)
NO_STOPPAGES = Stoppages(
    _NONE, np.empty((0, 2)), np.zeros(2, np.int32), _NONE, np.zeros(1, np.int32)
)


class Site(NamedTuple):
    """The clocks of one network and of some runs.

    An arc that `crosses` leads from the clock `source` to another, or has its lag on another. It is
    `like_last` if only its first node differs from that of the arc before; of such arcs, only the
    latest time is converted. A node that `pauses` has stoppages, or two clocks.
    `spans[BEGIN or LENGTH, stoppage, run]` are in the project's time, and
    `halts[side, BEGIN or END, halt, run]` are times on the group's clock; side 1 is for a bound's
    longest. `direction` is -1 for a mirrored network, whose times are all negative.
    """

    clocks: Clocks
    nodes: NodeClocks
    stoppages: Stoppages
    source: Ints
    crosses: NDArray[np.bool_]
    like_last: NDArray[np.bool_]
    pauses: NDArray[np.bool_]
    spans: Floats
    halts: Floats
    direction: float


def site_of(network: Network, nodes: NodeClocks, stoppages: Stoppages, clocks: Clocks) -> Site:
    """The site of a network, for one run."""
    pauses = (nodes.group > 0) | (nodes.kept_on != nodes.works_on)
    return Site(
        clocks, nodes, stoppages, *_crossings(network, nodes), pauses, *_room(stoppages, 1), 1.0
    )


def for_runs(site: Site, runs: int) -> Site:
    """The same site with arrays of its own for the stoppages of so many runs."""
    spans, halts = _room(site.stoppages, runs)
    return site._replace(spans=spans, halts=halts)


def _room(stoppages: Stoppages, runs: int) -> tuple[Floats, Floats]:
    """New spans and halts: each stoppage begins in the middle of its window, with no length."""
    spans = np.zeros((2, len(stoppages.risk), runs))
    spans[BEGIN] = stoppages.window.mean(axis=1, keepdims=True)
    return spans, np.zeros((2, 2, len(stoppages.stoppage), runs))


def backwards(site: Site, mirror: Network) -> Site:
    """The site of the mirrored network."""
    source, crosses, like_last = _crossings(mirror, site.nodes)
    return site._replace(source=source, crosses=crosses, like_last=like_last, direction=-1.0)


def _crossings(
    network: Network, nodes: NodeClocks
) -> tuple[Ints, NDArray[np.bool_], NDArray[np.bool_]]:
    source, after = nodes.kept_on[network.before], owners(network.first_arc)
    crosses = (source != nodes.kept_on[after]) | ((network.lag != 0) & (network.clock != source))
    routes = np.array(
        [source, after, network.from_finish, network.to_finish, network.lag, network.clock]
    )
    return source, crosses, np.pad((routes[:, 1:] == routes[:, :-1]).all(axis=0), 1)


def carry(site: Site, network: Network, arc: int, node: int, times: Floats) -> None:
    """Turn the times at which an arc leaves into those at which it lets the node go on.

    A finish, and the end of a lag, is an evening. A late time is the last that will do: a morning.
    """
    clocks, source, via = site.clocks, site.source[arc], network.clock[arc]
    target, lag = site.nodes.kept_on[node], site.direction * network.lag[arc]
    is_forward, at_source = site.direction > 0, lag != 0 and via == source
    for run in range(len(times)):
        times[run] = site.direction * times[run] + lag * at_source
    to_days(clocks, source, times, is_forward and (at_source or network.from_finish[arc] > 0))
    if lag != 0 and via != source and via != target:
        from_days(clocks, via, times, 1.0, lag)
        to_days(clocks, via, times, is_forward)
    from_days(clocks, target, times, site.direction, lag * (via == target and not at_source))


def to_days(clocks: Clocks, clock: int, times: Floats, evening: bool) -> None:
    """Turn each run's time on a clock into days from the start."""
    first, scale = clocks.first_row[clock], clocks.days_per_unit[clock]
    step = int(clocks.first_row[clock + 1] > first + 1)
    for run in range(len(times)):
        times[run] *= scale
    for run in range(len(times) if clock != ELAPSED else 0):
        times[run] = days_taken(
            clocks.worked, clocks.day_of, first + step * run, times[run], evening
        )


def from_days(clocks: Clocks, clock: int, days: Floats, sign: float, lag: float) -> None:
    """The reverse of `to_days`, with a lag added and a sign put before each time."""
    first, scale = clocks.first_row[clock], 1 / clocks.days_per_unit[clock]
    step = int(clocks.first_row[clock + 1] > first + 1)
    for run in range(len(days) if clock != ELAPSED else 0):
        days[run] = days_worked(clocks.worked, first + step * run, days[run])
    for run in range(len(days)):
        days[run] = sign * (days[run] * scale + lag)


def fill_halts(site: Site, side: int, on_average: bool) -> None:
    """Put the spans on each group's clock, in order of time, and join those that overlap.

    `on_average` they meet only because each stands in the middle of its window, so one then follows
    the other, unless it has a set beginning. They are in order of time already.
    """
    clocks, stoppages, halts = site.clocks, site.stoppages, site.halts[side]
    for group in range(1, len(stoppages.clock)):
        first, end = stoppages.first_halt[group], stoppages.first_halt[group + 1]
        clock = stoppages.clock[group]
        for run in range(halts.shape[2]):
            for halt in range(first, end):
                stoppage = stoppages.stoppage[halt]
                time, length = site.spans[BEGIN, stoppage, run], site.spans[LENGTH, stoppage, run]
                begin = time_on(
                    clocks, clock, moment_of(clocks, clocks.project, time, False, run), run
                )
                over = moment_of(clocks, clocks.project, time + length, True, run)
                place = halt
                while place > first and halts[BEGIN, place - 1, run] > begin:
                    halts[BEGIN, place, run] = halts[BEGIN, place - 1, run]
                    halts[END, place, run] = halts[END, place - 1, run]
                    place -= 1
                halts[BEGIN, place, run] = begin
                halts[END, place, run] = max(begin, time_on(clocks, clock, over, run))
            for halt in range(first + 1, end):
                if halts[BEGIN, halt, run] <= halts[END, halt - 1, run]:
                    window, over = (
                        stoppages.window[stoppages.stoppage[halt]],
                        halts[END, halt - 1, run],
                    )
                    if on_average and window[0] < window[1]:
                        halts[END, halt, run] += over - halts[BEGIN, halt, run]
                    halts[BEGIN, halt, run] = halts[BEGIN, halt - 1, run]
                    halts[END, halt, run] = max(halts[END, halt, run], over)
                    halts[END, halt - 1, run] = halts[BEGIN, halt - 1, run]


def work_through(
    site: Site,
    node: int,
    side: int,
    times: Floats,
    work: Floats,
    share: float,
    sign: float,
    soonest: bool,
) -> None:
    """Move each run's time on by this `share` of its work, or back if `sign` is -1.

    A time inside a stoppage leaves it first. Work that ends just where one begins ends there if
    `soonest`, and else beyond it.
    """
    clocks, halts, clock = site.clocks, site.halts[side], site.nodes.works_on[node]
    group, is_moment = site.nodes.group[node], site.nodes.kept_on[node] != clock
    first, end = site.stoppages.first_halt[group], site.stoppages.first_halt[group + 1]
    way, margin = sign * site.direction, ROUNDING if soonest else -ROUNDING
    near, far = (BEGIN, END) if way > 0 else (END, BEGIN)
    for run in range(len(times) if share or first < end else 0):
        if first == end and not work[run]:
            continue
        before = site.direction * times[run]
        before = time_on(clocks, clock, before, run) if is_moment else before
        time, left = way * before, share * work[run]
        for step in range(end - first):
            halt = first + step if way > 0 else end - 1 - step
            begin, over = way * halts[near, halt, run], way * halts[far, halt, run]
            if time < over and time + left > begin + margin:
                time, left = over, left - max(0.0, begin - time)
        after = way * (time + left)
        if not is_moment:
            times[run] = site.direction * after
        elif abs(after - before) * clocks.days_per_unit[clock] > 2 * ROUNDING:
            times[run] = site.direction * moment_of(clocks, clock, after, soonest and way > 0, run)
