"""Holds and lags that put activities where the source has them.

A difference is fitted if its cause is known. Any other may be a date that the source never
recalculated, and is left for Import Check to show, unless the finish depends on it.
"""

from dataclasses import replace
from datetime import datetime

from riskxl.importers.conversion.calendars import SourceCalendars
from riskxl.importers.conversion.source_times import (
    EarliestFinish,
    Interval,
    earliest_finishes,
    last_finish,
    planned_times,
    project_time,
    source_times,
)
from riskxl.importers.source.notes import Topic
from riskxl.importers.source.schedule import Relation, Source, Task
from riskxl.importers.source.worktime import (
    CLOSE,
    INSTANT,
    rounded_days,
)
from riskxl.model.activity import Link
from riskxl.model.project import Project
from riskxl.model.wording import amount_text
from riskxl.scheduling.schedule import planned_schedule

# A file has been scheduled if it has this many dated activities, and at most this share is off.
# If more is off, its dates are out of date, and links and durations decide.
_ENOUGH_TO_TELL, _MOST_OFF = 10, 1 / 3


class SourceFit:
    """`project` is the draft, fitted. `tasks` and `relations` are what the draft was made of."""

    def __init__(
        self,
        draft: Project,
        tasks: list[Task],
        relations: dict[Link, Relation],
        source: Source,
        calendars: SourceCalendars,
    ) -> None:
        self._source, self._notes, self._calendars = source, source.notes, calendars
        self._relations = relations
        self._activities = dict(zip(tasks, draft.activities, strict=True))
        self._links = {link: link for link in draft.links}
        ours = planned_times(draft)
        theirs = source_times(tasks, draft, ours, calendars, source.timed)
        self._theirs = dict(zip(tasks, theirs, strict=True))
        self.project = draft
        if all(map(Interval.equal, ours, theirs)):
            return
        earliest = earliest_finishes(draft, theirs)
        for task, times, allowed in zip(tasks, theirs, earliest, strict=True):
            if task.start and task.finish and not task.finished:
                self._fit(task, times, allowed)
        self._keep_the_finish(tasks, earliest)
        self.project = self._fitted()

    def unexplained(self) -> list[Task]:
        """The tasks whose own dates are still off, if the finishes differ and they are few.

        With many, the file's dates were never worked out from its links, and are not worth keeping.
        """
        dated = sum(bool(task.start and task.finish) for task in self._theirs)
        is_small = dated < _ENOUGH_TO_TELL
        if (is_small and self._source.has_calendar) or abs(self._finish_gap()) <= 1 + CLOSE:
            return []
        earliest = earliest_finishes(self.project, list(self._theirs.values()))
        off, far_off = [], 0
        slight = 0.5 if self._source.tells_spans else 1 + CLOSE
        for (task, times), allowed in zip(self._theirs.items(), earliest, strict=True):
            longer = 0 if task.begun else times.span - self._activities[task].duration
            later = times.finish - allowed.time
            early = max(-longer, -later)
            late = max(longer, 0 if Topic.AS_LATE in task.marks else later)
            if task.start and task.finish and not task.finished and max(early, late) > CLOSE:
                off.append(task)
                # Without the source's calendar, late dates are to be expected. A few tasks are too
                # little evidence to overrule a duration, though.
                expected = Topic.NO_CALENDAR in self._notes and not (is_small and longer > slight)
                far_off += early > slight or (late > slight and not expected)
        return off if far_off <= (0 if is_small else _MOST_OFF * dated) else []

    def _finish_gap(self) -> float:
        """How much later than the source the project now finishes."""
        theirs = last_finish(self.project, list(self._theirs.values()))
        return planned_schedule(self._fitted()).makespan - theirs

    def _fitted(self) -> Project:
        activities, links = list(self._activities.values()), list(self._links.values())
        return replace(self.project, activities=activities, links=links)

    def _fit(self, task: Task, times: Interval, allowed: EarliestFinish) -> None:
        for link, finish in allowed.by_link.items():
            breaks = finish > max(times.finish, allowed.alone) + CLOSE
            if breaks and self._may_break(self._relations[link], times, finish):
                self._shorten(link, finish - times.finish)
        wait = times.finish - allowed.time
        if wait <= CLOSE or Topic.AS_LATE in task.marks:
            return
        idle = not task.begun and self._is_idle(task, task.start, -wait)
        if task.begun and self._resumes_late(task, allowed):
            self._stretch(task, wait)
        elif topic := Topic.HELD if idle else self._reason_to_hold(task, times, allowed):
            self._hold(task, times, topic)

    def _may_break(self, relation: Relation, times: Interval, finish_by_link: float) -> bool:
        """Whether the source has a reason to run a task before this link allows."""
        task, time_at = relation.task, self._calendars.of(relation.task).time_at
        return (
            relation.inexact
            or Topic.AS_LATE in task.marks
            or any(
                end.begun or end.keeps_dates or end.is_under(Topic.MANUAL)
                for end in (task, relation.predecessor)
            )
            or any(
                constraint.rule != "no earlier than"
                and abs(time_at(constraint.moment) - getattr(times, constraint.end)) < 1
                for holder in task.with_summaries()
                for constraint in holder.constraints
            )
            or self._is_idle(task, task.finish, finish_by_link - times.finish)
        )

    def _reason_to_hold(self, task: Task, times: Interval, allowed: EarliestFinish) -> Topic | None:
        """Why the source runs a task later than its links need, if the file tells."""
        relations = [self._relations[link] for link in allowed.by_link]
        for topic in (Topic.LEVELLING, Topic.PLACED, Topic.UNEXPLAINED):
            if topic in task.marks:
                return topic
        if any(each.is_under(Topic.MANUAL) for each in (task, *(r.predecessor for r in relations))):
            return Topic.MANUAL
        time_at = self._calendars.of(task).time_at
        floors = filter(None, (self._source.start, self._source.status_date))
        if (
            task.begun
            or not relations
            or any(r.inexact or r.predecessor.begun for r in relations)
            or any(holder.lost_links for holder in task.with_summaries())
            or any(abs(time_at(floor) - times.start) <= CLOSE for floor in floors)
        ):
            return Topic.HELD
        return None

    def _is_idle(self, task: Task, moment: datetime | None, days: float) -> bool:
        """Whether one of the task's resources is off for these days after or before a moment."""
        timeline = self._calendars.of(task)
        calendars = {each.calendar for each in task.resources_with_calendars(timeline.work)}
        if not moment:
            return False
        step = INSTANT if days > 0 else -INSTANT
        nearest = filter(None, (each.after(moment, step) for each in calendars if each))
        now = timeline.time_at(moment)
        return any(abs(timeline.time_at(work) - now) >= abs(days) - CLOSE for work in nearest)

    def _resumes_late(self, task: Task, allowed: EarliestFinish) -> bool:
        """Whether begun work waits past the status date, with no link to make it."""
        has_work_left = bool(self._activities[task].remaining)
        return has_work_left and self.project.status_date is not None and not allowed.driving_link

    def _stretch(self, task: Task, days: float) -> None:
        """A hold on the finish would absorb the delays of the work's own risks."""
        activity = self._activities[task]
        left = activity.remaining or 0
        remaining = rounded_days(left + days, f"Task {task}")
        self._activities[task] = replace(activity, remaining=remaining)
        change = f"{amount_text(left)} d left became {amount_text(remaining)} d"
        self._notes.add(Topic.SPLIT, f"{task.id}: {change}")

    def _keep_the_finish(self, tasks: list[Task], earliest: list[EarliestFinish]) -> None:
        """Work that is as late as possible may set the finish, if no link pushes it there."""
        theirs, position = self._theirs, self.project.position
        task = max(tasks, key=lambda task: project_time(self.project, task.id, theirs[task].finish))
        allowed = earliest[position[task.id]]
        while allowed.driving_link and allowed.time >= theirs[task].finish - CLOSE:
            index = position[allowed.driving_link.predecessor]
            task, allowed = tasks[index], earliest[index]
        if Topic.AS_LATE in task.marks and self._finish_gap() < -1:
            self._hold(task, theirs[task], Topic.HELD)

    def _hold(self, task: Task, times: Interval, topic: Topic) -> None:
        end, activity = "finish" if task.begun else "start", self._activities[task]
        time = project_time(self.project, task.id, getattr(times, end), evening=task.begun)
        if task.begun:
            self._activities[task] = replace(activity, finish_no_earlier_than=time)
        else:
            self._activities[task] = replace(activity, start_no_earlier_than=time)
        self._notes.add(topic, str(task))

    def _shorten(self, link: Link, days: float) -> None:
        """Of a lag from an actual date, the part before the status date is used up already."""
        relation, status = self._relations[link], self.project.status_date
        before, lag = self._activities[relation.predecessor], link.lag - days
        past = before.actual_finish if link.from_finish else before.actual_start
        if status is not None and past is not None:
            left = max(link.lag - max(0.0, status - past), min(link.lag, 0.0))
            lag = left - days if left < days - CLOSE else lag
        lag = rounded_days(lag, f"The lag of link {relation}")
        self._links[link] = replace(link, lag=lag, elapsed=link.elapsed and bool(lag))
        change = f"{amount_text(link.lag)} d became {amount_text(lag)} d"
        self._notes.add(Topic.SHORTENED, f"{relation}: {change}")
