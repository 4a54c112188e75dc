"""The network of a project's remaining work.

Its nodes are the unfinished activities, and the finished ones that pass a delay on. Holds, the
status date and the rest of the work that is done all become arcs from the origin, so no solver
needs to know of them. All points in time here are moments.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from riskxl.model.activity import Activity, Link, Work
from riskxl.model.calendar import ROUNDING
from riskxl.model.project import Project
from riskxl.scheduling.clocks import ELAPSED
from riskxl.scheduling.network import ORIGIN, Arc, Floats, Network, network_of, with_open_ends_tied
from riskxl.scheduling.passes import moments_of, one_pass
from riskxl.scheduling.site import NO_STOPPAGES, NodeClocks, Site, site_of
from riskxl.scheduling.timeline import Timeline

# In days: a second or so. A project that ends with a start milestone has then begun that day.
_INTO_THE_MORNING = 10 * ROUNDING


class Actual(NamedTuple):
    """When an activity started, and when its done work ended."""

    start: float
    finish: float


class RemainingWork(NamedTuple):
    """By ID: the `node` of each activity that has one, and the `actual` times of each started one.

    The `site` is that of the planned schedule: it has neither weather nor stoppages.
    """

    network: Network
    node: dict[str, int]
    actual: dict[str, Actual]
    timeline: Timeline
    site: Site

    def planned_moments(self, work: Mapping[str, Work]) -> Floats:
        """Each node's start and finish, if it takes as long as is planned."""
        duration = np.array([0.0, *(work[id_].remaining for id_ in self.node), 0.0])
        return moments_of(self.site, one_pass(self.network, duration, self.site), 0 * duration)


def remaining_work(project: Project) -> RemainingWork:
    """The network of all that is left to do."""
    work, timeline = project.work, Timeline(project)
    status = None if project.status_date is None else timeline.moment(project.status_date, False)
    actual = {
        activity.id: _actual(activity, work[activity.id], status, timeline)
        for activity in project.activities
        if activity.has_actual_dates
    }
    if undated := [id_ for id_ in work if work[id_].started and id_ not in actual]:
        # Such work stands where its links put it: where it would be if it were not counted as done.
        uncounted = {activity.id: activity.work(None) for activity in project.activities}
        linked = _Builder(project, timeline, uncounted, None, actual).build()
        start, _ = linked.planned_moments(uncounted)
        for id_ in undated:
            began = float(start[linked.node[id_]])
            actual[id_] = Actual(
                began, timeline.later(timeline.clock_of(id_), began, work[id_].done)
            )
    return _Builder(project, timeline, work, status, actual).build()


def _actual(activity: Activity, work: Work, status: float | None, timeline: Timeline) -> Actual:
    """An activity's actual times. A missing one lies the done work's length from the other."""
    start, finish, clock = (
        activity.actual_start,
        activity.actual_finish,
        timeline.clock_of(activity.id),
    )
    finish = None if finish is None else timeline.moment(finish, True)
    if start is None:
        start = max(0.0, timeline.later(clock, finish or 0.0, -work.done, evening=False))
    else:
        start = timeline.moment(start, False)
    if finish is None:
        finish = timeline.later(clock, start, work.done)
        if status is not None:
            finish = max(start, min(finish, status))
    return Actual(min(start, finish), finish)


class _Builder:
    def __init__(
        self,
        project: Project,
        timeline: Timeline,
        work: Mapping[str, Work],
        status: float | None,
        actual: dict[str, Actual],
    ) -> None:
        self._project, self._timeline, self._work = project, timeline, work
        self._status, self._actual = status, actual
        self._retains = project.out_of_sequence == "retain"
        self._activities = self._with_nodes()
        self._node = {activity.id: number for number, activity in enumerate(self._activities, 1)}

    def build(self) -> RemainingWork:
        end, timeline = len(self._node) + 1, self._timeline
        arcs = [arc for link in self._project.links for arc in self._link_arcs(link)]
        arcs += list(self._holds(arcs))
        if finishes := [t.finish for id_, t in self._actual.items() if self._work[id_].finished]:
            arcs.append(Arc(ORIGIN, end, lag=max(finishes)))
        nodes = self._node_clocks(arcs)
        if not timeline.has_one_clock:
            # A start milestone is over no sooner than the morning on which it falls.
            arcs += [arc._replace(from_finish=False) for arc in arcs if nodes.morning[arc.before]]
            arcs += self._end_arcs(arcs, nodes)
            arcs.sort(key=lambda arc: (nodes.kept_on[arc.before], *arc[2:]))  # For `like_last`.
        network = network_of(with_open_ends_tied(arcs, end + 1), end + 1)
        site = site_of(network, nodes, NO_STOPPAGES, timeline.as_planned)
        return RemainingWork(network, self._node, self._actual, timeline, site)

    def _with_nodes(self) -> list[Activity]:
        """The unfinished activities, in order; under `retain` also finished ones between them."""
        project, work = self._project, self._work
        in_order = [(project.activities[i], project.links_into[i]) for i in project.order]
        after = {id_ for id_ in work if not work[id_].finished}
        before = after.copy()
        for activity, links in in_order if self._retains and len(after) < len(work) else ():
            if any(link.predecessor in after and self._passes_on(link) for link in links):
                after.add(activity.id)
        for activity, links in reversed(in_order) if len(after) > len(before) else ():
            if activity.id in before and activity.id in after:
                before.update(link.predecessor for link in links if self._passes_on(link))
        kept = after & before
        return [activity for activity, _ in in_order if activity.id in kept]

    def _is_past(self, link: Link) -> bool:
        """Whether the end from which the link runs has an actual time."""
        work = self._work[link.predecessor]
        return work.finished if link.from_finish else work.started

    def _passes_on(self, link: Link) -> bool:
        """Whether a link runs from its predecessor's node. From a past start, that is where the
        work resumes, which only a status date can tell from going on.
        """
        if not self._is_past(link):
            return True
        return self._retains and (self._status is not None or self._work[link.predecessor].finished)

    def _link_arcs(self, link: Link) -> Iterator[Arc]:
        """A link from an end that is past runs from the origin; one to such an end binds nothing.

        Under `retain`, though, a link to a past start holds the remaining work while its
        predecessor has a node. A link from a past end runs from that node too, with the lag left.
        """
        before, after, timeline = (
            self._node.get(link.predecessor),
            self._node.get(link.activity),
            self._timeline,
        )
        work, clock, lag = self._work[link.activity], timeline.clock_of_lag(link), link.lag
        to_finish = link.to_finish and not work.finished
        if after is None or (work.started and not to_finish and not (self._retains and before)):
            return
        if self._is_past(link):
            past = self._actual[link.predecessor][link.from_finish]
            yield Arc(ORIGIN, after, True, to_finish, timeline.later(clock, past, lag))
            used = timeline.between(clock, past, max(past, self._status or 0.0))
            lag = max(lag - used, min(lag, 0.0))
        if before and self._passes_on(link):
            from_finish = link.from_finish or self._work[link.predecessor].finished
            yield Arc(before, after, from_finish, to_finish, lag, clock)

    def _holds(self, links: list[Arc]) -> Iterator[Arc]:
        """The arcs for holds and the status date. Work with a predecessor may skip the latter."""
        status, moment = self._status, self._timeline.moment
        follows = {arc.after for arc in links if arc.before and not arc.to_finish and arc.lag >= 0}
        for number, activity in enumerate(self._activities, 1):
            start, finish = activity.start_no_earlier_than, activity.finish_no_earlier_than
            if self._work[activity.id].finished:
                resume, finish = status or 0.0, None
            elif began := self._actual.get(activity.id):
                resume = began.finish if status is None else max(began.start, status)
            else:
                resume = max(status or 0.0, 0.0 if start is None else moment(start, False))
            if resume > (status or 0.0 if number in follows else 0.0):
                yield Arc(ORIGIN, number, lag=resume)
            if finish is not None and finish > 0:
                yield Arc(ORIGIN, number, True, True, moment(finish, True))

    def _node_clocks(self, arcs: list[Arc]) -> NodeClocks:
        """A milestone may fall on any day, unless it only follows finishes on its own clock.

        That clock cannot tell a hold on Monday morning from Friday evening.
        """
        timeline, activities = self._timeline, self._activities
        clocks = [
            ELAPSED,
            *(timeline.clock_of(each.id) for each in activities),
            timeline.project_clock,
        ]
        milestone = [True, *(not self._work[each.id].estimate.high for each in activities), True]
        is_start = (
            each.start_milestone and not self._work[each.id].finished for each in activities
        )
        morning = np.array([False, *is_start, False]) & milestone
        kept_on = [*clocks[:-1], ELAPSED]
        any_day = np.array(milestone) & ~morning
        for arc in arcs:
            if any_day[arc.before] and not arc.from_finish:
                kept_on[arc.before] = ELAPSED
        for before, after, from_finish, _, lag, clock in sorted(
            a for a in arcs if any_day[a.after]
        ):
            if (
                kept_on[before] != clocks[after]
                or (lag and clock != clocks[after])
                or not from_finish
            ):
                kept_on[after] = ELAPSED
        groups = np.zeros(len(clocks), np.int32)
        works_on = np.array(clocks, np.int32)
        return NodeClocks(
            works_on, np.array(kept_on, np.int32), np.array(milestone), morning, groups
        )

    def _end_arcs(self, arcs: list[Arc], nodes: NodeClocks) -> list[Arc]:
        """The arcs into the end, from each node that no successor is sure to outlast.

        A successor's clock may show the same on Friday as on Sunday, when the work ends.
        """
        kept_on, end = nodes.kept_on.tolist(), len(self._node) + 1
        takes_time = [False, *(self._project.least_durations[id_] > 0 for id_ in self._node), False]
        awaited = {
            before
            for before, after, from_finish, to_finish, lag, _ in arcs
            if from_finish and lag >= 0
            if kept_on[after] in (ELAPSED, kept_on[before]) or (takes_time[after] and not to_finish)
        }
        into_the_morning = _INTO_THE_MORNING * self._project.calendar.elapsed.working_day
        mornings = np.flatnonzero(nodes.morning).tolist()
        return [
            *(Arc(node, end) for node in range(1, end) if node not in awaited),
            *(Arc(node, end, from_finish=False, lag=into_the_morning) for node in mornings),
        ]
