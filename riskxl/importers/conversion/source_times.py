"""When activities run in the source, and what riskxl's own rules would allow at those times.

An activity's times here are days of its own calendar.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from riskxl.importers.conversion.calendars import SourceCalendars
from riskxl.importers.source.schedule import Task
from riskxl.importers.source.worktime import CLOSE, DAY, rounded_days
from riskxl.model.activity import Activity, Link
from riskxl.model.project import Project
from riskxl.scheduling.arrays import network_and_actuals


class Interval(NamedTuple):
    start: float
    finish: float

    @property
    def span(self) -> float:
        return self.finish - self.start

    def equal(self, other: "Interval") -> bool:
        return max(abs(self.start - other.start), abs(self.finish - other.finish)) <= CLOSE


class EarliestFinish(NamedTuple):
    """An activity's earliest finish without any link (`alone`), and `by_link` with each one."""

    alone: float
    by_link: dict[Link, float]

    @property
    def time(self) -> float:
        return max([self.alone, *self.by_link.values()])

    @property
    def driving_link(self) -> Link | None:
        """The link that decides the finish, if one does."""
        link = max(self.by_link, key=self.by_link.__getitem__, default=None)
        return link if link and self.by_link[link] > self.alone + CLOSE else None


def planned_times(project: Project) -> list[Interval]:
    remaining = network_and_actuals(project)
    moments, timeline = remaining.planned_moments(project.work).T.tolist(), remaining.timeline

    def own_times(id_: str) -> Interval:
        start, finish = (
            remaining.actual[id_] if project.work[id_].finished else moments[remaining.node[id_]]
        )
        start, clock = remaining.actual.get(id_, [start])[0], timeline.clock_of(id_)
        return Interval(timeline.shown(clock, start), timeline.shown(clock, finish))

    return list(map(own_times, project.work))


def project_time(project: Project, id_: str, time: float, evening: bool = True) -> float:
    """An activity's time as one on the project's calendar."""
    timeline = network_and_actuals(project).timeline
    own = timeline.time(timeline.moment_on(timeline.clock_of(id_), time, evening), evening)
    return own if project.calendar.day_off(own) else rounded_days(own, f"Task {id_}")


def last_finish(project: Project, times: Sequence[Interval]) -> float:
    """When all activities are over, on the project's calendar."""
    last: dict[int, tuple[float, str]] = {}
    for id_, own in zip(project.work, times, strict=True):
        clock = network_and_actuals(project).timeline.clock_of(id_)
        last[clock] = max(last.get(clock, (own.finish, id_)), (own.finish, id_))
    return max(project_time(project, id_, time) for time, id_ in last.values())


def source_times(
    tasks: Sequence[Task],
    project: Project,
    ours: Sequence[Interval],
    calendars: SourceCalendars,
    timed: bool,
) -> list[Interval]:
    """Each activity's times in the source. Actual times, and missing ones, are `ours`."""
    times = list(ours)
    for index in project.order:
        task, own, links = tasks[index], ours[index], project.links_into[index]
        timeline = calendars.of(task)
        if task.finished or not (task.start and task.finish and timeline.calendar.start):
            continue
        theirs = Interval(timeline.time_at(task.start), timeline.time_at(task.finish))
        if not timed:
            first = timeline.morning(task.start.date())
            last = timeline.morning(task.finish.date() + DAY) - 1
            before = ((k, project.position[k.predecessor]) for k in links if not k.elapsed)
            starts = (
                _start_by(k, times[at], own.span)
                for k, at in before
                if calendars.of(tasks[at]) is timeline
            )
            linked = max(starts, default=own.start)
            theirs = _on_days(own, linked, first, last, any(link.type == "SF" for link in links))
            # Elapsed time may begin in an evening, or end in a morning.
            if calendars.is_elapsed(task.calendar) and last <= own.finish <= last + 1:
                theirs = own
        start = own.start if task.begun else theirs.start
        times[index] = Interval(start, max(start, theirs.finish))
    return times


def _start_by(link: Link, before: Interval, span: float) -> float:
    end = before.finish if link.from_finish else before.start
    return end + link.lag - (span if link.to_finish else 0)


def _on_days(
    own: Interval, linked: float, first: float, last: float, start_to_finish: bool
) -> Interval:
    """Times for dates that have none. `first` and `last` are the mornings of their working days.

    Work starts when its links let it (`linked`), or else when it does here, if that is on its day.
    """
    if own.span <= CLOSE:
        time = min(max(own.start, linked, first), first + 1, max(first, last + 1))
        return Interval(time, time)
    starts = [time for time in (linked, own.start, first) if math.floor(time + CLOSE) == first]
    # A start-to-finish link puts a finish on the morning after the last day of work.
    earliest = last + (-CLOSE if start_to_finish else CLOSE)
    for start in starts:
        if earliest < start + own.span <= last + 1 + CLOSE:
            return Interval(start, start + own.span)
    return Interval(starts[0], last + 1)


def earliest_finishes(project: Project, times: Sequence[Interval]) -> list[EarliestFinish]:
    """How early each activity could finish, if it took as long as in `times` and the others ran
    as they do there.

    So that scheduling stays the only judge of links, holds and progress, this schedules a trial
    project: a fixed copy of each activity, a free copy, and one more for each link into it.
    """
    count, position = len(times), project.position
    originals = [*range(count), *range(count), *(position[k.activity] for k in project.links)]
    timeline = network_and_actuals(project).timeline
    fixed = [
        Link(
            str(index),
            "start",
            "FF",
            timeline.moment_on(timeline.clock_of(id_), own.finish),
            elapsed=not timeline.has_one_clock,
        )
        for index, (id_, own) in enumerate(zip(project.work, times, strict=True))
        if not project.work[id_].finished
    ]
    # Finished work keeps its links, since it may pass a delay on.
    through = [
        (position[k.activity], k) for k in project.links if project.work[k.activity].finished
    ]
    trial = Project(
        [
            *(
                _copy(
                    str(index), project.activities[original], times[original], fixed=index < count
                )
                for index, original in enumerate(originals)
            ),
            Activity("start", 0, actual_start=0, actual_finish=0),
        ],
        [
            *fixed,
            *(
                replace(link, activity=str(index), predecessor=str(position[link.predecessor]))
                for index, link in (*through, *enumerate(project.links, 2 * count))
            ),
        ],
        calendar=project.calendar,
        calendars=project.calendars,
        lag_calendar=project.lag_calendar,
        status_date=project.status_date,
        out_of_sequence=project.out_of_sequence,
    )
    finishes = [own.finish for own in planned_times(trial)[:-1]]
    by_link = dict(zip(project.links, finishes[2 * count :], strict=True))
    return [
        EarliestFinish(alone, {link: by_link[link] for link in links})
        for alone, links in zip(finishes[count:], project.links_into, strict=False)
    ]


def _copy(id_: str, activity: Activity, times: Interval, fixed: bool) -> Activity:
    """The activity's progress and holds. If `fixed`, a link holds it to these times instead."""
    return Activity(
        id_,
        times.span if activity.actual_start is None else activity.duration,
        start_no_earlier_than=None if fixed else activity.start_no_earlier_than,
        finish_no_earlier_than=None if fixed else activity.finish_no_earlier_than,
        actual_start=activity.actual_start,
        actual_finish=activity.actual_finish,
        remaining=activity.remaining,
        complete=activity.complete,
        calendar=activity.calendar,
        elapsed=activity.elapsed,
        start_milestone=activity.start_milestone,
    )
