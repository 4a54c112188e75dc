"""A source's tasks as activities: their durations, progress, holds and deadlines."""

import math
from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from typing import Any

from riskxl.importers.conversion.calendars import SourceCalendars
from riskxl.importers.conversion.network import ActivityLinks
from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.schedule import Constraint, Source, Task
from riskxl.importers.source.worktime import CLOSE, rounded_days
from riskxl.model.activity import Activity
from riskxl.model.calendar import HOURS_PER_DAY
from riskxl.model.wording import amount_text, counted, date_text
from riskxl.workbook.sheets.wbs import branch_names


def with_estimates(
    activity: Activity, estimates: dict[str, Any], made_for: float, notes: Notes
) -> Activity:
    """The activity with a three-point estimate that was made for a duration of `made_for`.

    An estimate that does not hold the activity's own duration is scaled with it.
    """
    low, high = estimates.get("optimistic", 0), estimates.get("pessimistic", math.inf)
    duration = activity.duration
    if "most_likely" not in estimates and not low <= duration <= high and low <= made_for <= high:
        notes.add(Topic.RESCALED, f"{activity.id}: {made_for:.4g} d became {duration:.4g} d")
        estimates = {
            field: round(days / made_for * duration if made_for else days + duration, 10)
            for field, days in estimates.items()
        }
    return replace(activity, **estimates)


class TaskActivities:
    """The activity of each task in `by_task`, and the `status_date` that fits them all."""

    def __init__(
        self, source: Source, tasks: list[Task], links: ActivityLinks, calendars: SourceCalendars
    ) -> None:
        self._source, self._notes, self._calendars = source, source.notes, calendars
        self._links, self._is_dated = links, calendars.usual.calendar.start is not None
        self._constraints = self._passed_down()
        self._lagging = {link.predecessor for link in links.relations if link.hours > 0}
        self.status_date = self._status_date(tasks)
        named = zip(tasks, branch_names([task.branch_path() for task in tasks]), strict=True)
        self.by_task = {task: self._activity(task, wbs_name) for task, wbs_name in named}

    def _activity(self, task: Task, wbs_name: str) -> Activity:
        calendars = self._calendars
        activity = Activity(
            task.id,
            self._duration(task),
            name=task.name,
            wbs=task.wbs,
            wbs_name=wbs_name,
            unique_id=task.uid,
            calendar=calendars.name_for(task),
            elapsed=calendars.is_elapsed(task.calendar),
            start_milestone=task.is_start_milestone and bool(calendars.others),
        )
        if task.estimates:
            written = (task.hours or 0) / HOURS_PER_DAY
            activity = with_estimates(activity, task.estimates, written, self._notes)
        if task.begun:
            self._notes.add(Topic.PROGRESS, str(task))
            activity = self._with_progress(task, activity)
        return self._with_constraints(task, activity) if self._is_dated else activity

    def _span(self, task: Task) -> float | None:
        """The working days from the task's start to its finish, if it has both."""
        if not (task.start and task.finish and self._is_dated):
            return None
        time_at = self._calendars.of(task).time_at
        return max(0, time_at(task.finish) - time_at(task.start))

    def _duration(self, task: Task) -> float:
        work, span = self._calendars.of(task).work, self._span(task)
        is_elapsed = self._calendars.is_elapsed(task.calendar)
        if task.hours is None or task.hours < 0:
            self._notes.add(Topic.NO_DURATION, str(task))
            task.hours = (span or 0) * self._calendars.day_hours(task)
            return rounded_days(span or 0, f"Task {task}")
        days = self._calendars.days(task, task.hours, task.start)
        if task.calendar is not work and task.hours and not is_elapsed:
            change = f"{amount_text(task.hours)} h became {amount_text(days)} d"
            self._notes.add(Topic.UNDATED, f"{task.id}: {change}")
        if is_elapsed and span is not None and abs(span - days) <= 1:
            span = days  # Its dates count the nights too.
        if span is not None and task.start != task.finish and self._dates_win(task, span - days):
            self._notes.add(Topic.SPLIT, f"{task.id}: {amount_text(days)} d became {span:.4g} d")
            days = span
        return rounded_days(days, f"Task {task}")

    def _dates_win(self, task: Task, excess: float) -> bool:
        """Whether the source has a reason for dates that do not span the duration."""
        source = self._source
        is_exact = source.timed or Topic.UNEXPLAINED in task.marks
        if task.finished or abs(excess) <= (CLOSE if is_exact else 1 - CLOSE):
            return False
        if task.begun:
            # Without a status date, the remaining work is the last of the duration.
            return self.status_date is None
        if not source.timed:
            # Work that begins in the afternoon touches one day more than it lasts.
            counts = is_exact or source.tells_spans or not 0 < excess < 2
            return task.keeps_dates and bool(task.hours) and counts
        return bool(
            task.keeps_dates
            or Topic.SPLIT in task.marks
            or task.resources_with_calendars(self._calendars.of(task).work)
            or (excess > 0 and source.hides_splits)
        )

    def _remaining(self, task: Task) -> float:
        """The days that the remaining work spans, counted back from the finish."""
        days = -self._calendars.days(task, -(task.remaining_hours or 0), task.finish)
        span = self._span(task)
        return rounded_days(days if span is None else min(days, span), f"Task {task}")

    def _status_date(self, tasks: list[Task]) -> float | None:
        """The source's, unless it would move work that the source leaves before it."""
        stated, calendars = self._source.status_date, self._calendars
        if (
            not (stated and self._is_dated)
            or (status := calendars.project_time(stated, False)) <= 0
        ):
            return None
        behind = 0
        for task in (task for task in tasks if not task.finished):
            time_at = calendars.of(task).time_at
            if task.start and task.finish:
                resumes = (
                    time_at(task.finish) - self._remaining(task)
                    if task.begun
                    else time_at(task.start)
                )
                behind += resumes < time_at(stated) - CLOSE
        if behind:
            activities = counted(behind, "activity", "activities")
            self._notes.add(Topic.STATUS_DATE, f"{date_text(stated)}, with {activities} behind")
            return None
        return status

    def _with_progress(self, task: Task, activity: Activity) -> Activity:
        if not (task.start and self._is_dated):
            left = (task.remaining_hours or 0) / (task.hours or 1)
            return replace(activity, complete=max(0.0, 1 - left))
        project_time = self._calendars.project_time
        finish = project_time(self._finish(task, task.start), True, task)
        start = project_time(task.start, task.start == task.finish, task)
        # Whole days show as dates in the workbook. Before the status date, only a lag could tell.
        status = self.status_date
        if status and finish > start and start < status and task not in self._lagging:
            start = float(math.floor(start + CLOSE)) if start % 1 > CLOSE else start
            if start < math.ceil(finish - CLOSE) <= status and finish % 1 > CLOSE:
                finish = float(math.ceil(finish - CLOSE))
        start, finish = max(0.0, start), max(0.0, start, finish)
        if task.finished:
            return replace(activity, actual_start=start, actual_finish=finish)
        return replace(activity, actual_start=start, remaining=self._remaining(task))

    def _finish(self, task: Task, start: datetime) -> datetime:
        """When work that starts then ends: as in the source, if that is its own start."""
        if start == task.start and task.finish:
            return max(start, task.finish)
        return (task.calendar or self._source.calendar).after(start, task.hours or 0) or start

    def _passed_down(self) -> dict[Task, list[Constraint]]:
        """A summary's constraints go to the activities that start or finish it."""
        constraints: dict[Task, list[Constraint]] = defaultdict(list)
        for task in (task for task in self._source.tasks if not task.left_out):
            for constraint in task.constraints:
                self._notes.add(Topic.CONSTRAINT, f"{task.id}: {constraint}")
                for activity in self._links.constrained_by(constraint, task):
                    constraints[activity].append(constraint)
        return constraints

    def _with_constraints(self, task: Task, activity: Activity) -> Activity:
        def time_of(moment: datetime, end: str) -> float:
            return self._calendars.project_time(moment, end == "finish", task)

        holds: dict[str, list[datetime]] = {"start": [], "finish": []}
        deadlines = []
        is_manual = Topic.MANUAL in task.marks and not task.begun
        if is_manual and (moment := task.start or task.finish):
            self._notes.add(Topic.MANUAL, str(task))
            holds["start" if task.start else "finish"].append(moment)
        for constraint in self._constraints[task]:
            moment = constraint.moment
            if constraint.rule != "no earlier than":
                deadlines.append(
                    self._finish(task, moment) if constraint.end == "start" else moment
                )
            # Dates that are actual, or set by hand, overrule a constraint in the source.
            if constraint.rule != "no later than" and not (is_manual or task.begun):
                if Topic.UNEXPLAINED in task.marks:
                    moment = min(moment, getattr(task, constraint.end))
                holds[constraint.end].append(moment)
        start, finish = (max(0, time_of(max(own), end)) if own else 0 for end, own in holds.items())
        return replace(
            activity,
            start_no_earlier_than=start or None,
            finish_no_earlier_than=finish or None,
            deadline=max(0, time_of(min(deadlines), "finish")) if deadlines else None,
        )
