"""The network of a project's remaining work.

Only unfinished activities are nodes. Holds, the status date and the work that is done all become
arcs from the origin, so no solver needs to know of them.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from riskxl.model.activity import Activity, Work
from riskxl.model.project import Project
from riskxl.scheduling.network import ORIGIN, Arc, Network, network_of, with_open_ends_tied
from riskxl.scheduling.passes import one_pass


class Actual(NamedTuple):
    """When an activity started, and when its done work ended."""

    start: float
    finish: float


class RemainingWork(NamedTuple):
    """By ID: the `node` of each unfinished activity, and the `actual` times of each started one."""

    network: Network
    node: dict[str, int]
    actual: dict[str, Actual]


def remaining_work(project: Project) -> RemainingWork:
    """The network of all that is left to do."""
    work, status_date = project.work, project.status_date
    actual = {
        activity.id: _actual(activity, work[activity.id], status_date)
        for activity in project.activities
        if activity.has_actual_dates
    }
    if undated := [id_ for id_ in work if work[id_].started and id_ not in actual]:
        # Such work stands where its links put it: where it would be if it were not counted as done.
        uncounted = {activity.id: activity.work(None) for activity in project.activities}
        network, node, _ = _network(project, uncounted, None, actual)
        start, _ = one_pass(network, np.array([0, *(uncounted[id_].remaining for id_ in node), 0]))
        actual |= {i: Actual(start[node[i]], start[node[i]] + work[i].done) for i in undated}
    return _network(project, work, status_date, actual)


def _actual(activity: Activity, work: Work, status_date: float | None) -> Actual:
    """A missing actual date lies the done work's length from the other."""
    start, finish = activity.actual_start, activity.actual_finish
    if start is None:
        start = max(0.0, (finish or 0.0) - work.done)
    if finish is None:
        finish = start + work.done
        if status_date is not None:
            finish = max(start, min(finish, status_date))
    return Actual(start, finish)


def _network(
    project: Project, work: Mapping[str, Work], status_date: float | None, actual: dict[str, Actual]
) -> RemainingWork:
    in_order = (project.activities[index] for index in project.order)
    unfinished = [activity for activity in in_order if not work[activity.id].finished]
    node = {activity.id: number for number, activity in enumerate(unfinished, 1)}
    end = len(node) + 1
    arcs = list(_link_arcs(project, node, actual))
    for number, activity in enumerate(unfinished, 1):
        if began := actual.get(activity.id):
            resume = began.finish if status_date is None else max(began.start, status_date)
        else:
            resume = max(status_date or 0.0, activity.start_no_earlier_than or 0.0)
        holds = {False: resume, True: activity.finish_no_earlier_than or 0.0}
        arcs += [Arc(ORIGIN, number, True, side, time) for side, time in holds.items() if time > 0]
    if finishes := [times.finish for id_, times in actual.items() if id_ not in node]:
        arcs.append(Arc(ORIGIN, end, lag=max(finishes)))
    return RemainingWork(network_of(with_open_ends_tied(arcs, end + 1), end + 1), node, actual)


def _link_arcs(
    project: Project, node: Mapping[str, int], actual: Mapping[str, Actual]
) -> Iterator[Arc]:
    """A link from an end that is past runs from the origin; one to such an end binds nothing.

    Under `retain`, though, a link to a past start holds the remaining work while its predecessor
    is unfinished.
    """
    retain = project.out_of_sequence == "retain"
    for link in project.links:
        before, after = link.predecessor, link.activity
        if after not in node:
            continue
        if after in actual and not link.to_finish and not (retain and before in node):
            continue
        if before not in node or (before in actual and not link.from_finish):
            past = actual[before].finish if link.from_finish else actual[before].start
            yield Arc(ORIGIN, node[after], True, link.to_finish, past + link.lag)
        else:
            yield Arc(node[before], node[after], link.from_finish, link.to_finish, link.lag)
