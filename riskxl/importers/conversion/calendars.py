"""A source's calendars as a project's, and its moments and lags as times on those."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from riskxl.importers.source.notes import Topic
from riskxl.importers.source.schedule import Relation, Source, Task, UniqueNames
from riskxl.importers.source.worktime import (
    CLOSE,
    DAY,
    ROUND_THE_CLOCK,
    WorkCalendar,
    WorkTimeline,
    hours_in,
    most_used,
    rounded_days,
)
from riskxl.model import limits
from riskxl.model.activity import Link
from riskxl.model.calendar import ALL, PROJECT, Calendar
from riskxl.model.project import LagCalendar
from riskxl.model.wording import amount_text, date_text


class SourceCalendars:
    """The `usual` timeline is the project's: that of most activities, or that which lags count on.

    Without a start date there are no `others`, and all work is converted to the usual one's days.
    """

    def __init__(self, source: Source, activities: Sequence[Task], start: datetime | None) -> None:
        self._source, self._notes = source, source.notes
        uses = Counter(task.calendar or source.calendar for task in activities)
        has_elapsed_work = bool(uses.pop(ROUND_THE_CLOCK, 0))
        lags = {relation.calendar for relation in source.relations if relation.hours}
        is_set = bool(lags) and source.lag_calendar == "project"
        work = source.calendar if is_set else most_used(uses, source.calendar)
        day = start and _first_day(start, list(uses) or [work])
        self.usual = WorkTimeline(work, day)
        self.lag_rule: LagCalendar = source.lag_calendar if day else "predecessor"
        self._timelines = {work: self.usual}
        names = UniqueNames("Calendar")
        for taken in (PROJECT, ALL):
            names.unused(taken)
        self.others: dict[WorkCalendar, Calendar] = {}
        for own, _ in uses.most_common(limits.MOST_CALENDARS) if day else ():
            if own is not work:
                self._timelines[own] = WorkTimeline(own, day)
                name = names.unused(" ".join(own.name.replace(";", ",").split()))
                self.others[own] = replace(self._timelines[own].calendar, name=name)
        if day:
            self._timelines[ROUND_THE_CLOCK] = WorkTimeline(work.on_every_day, day)
        is_elapsed = has_elapsed_work or ROUND_THE_CLOCK in lags or self.lag_rule == "elapsed"
        self._keeps_days_off = bool(self.others) or is_elapsed
        self._note()

    def of(self, task: Task) -> WorkTimeline:
        """The timeline of a task's own calendar. Elapsed time has the usual hours, on every day."""
        return self._timelines.get(task.calendar or self._source.calendar, self.usual)

    def name_for(self, task: Task) -> str:
        """What the task's Calendar cell says."""
        return self.others[task.calendar].name if task.calendar in self.others else ""

    def is_elapsed(self, calendar: WorkCalendar | None) -> bool:
        return calendar is ROUND_THE_CLOCK and self.usual.calendar.start is not None

    def day_hours(self, task: Task) -> float:
        return 24 if self.is_elapsed(task.calendar) else self.of(task).calendar.hours_per_day

    def days(self, task: Task, hours: float, moment: datetime | None) -> float:
        """So many hours of a task, from a moment on, in days of its own calendar."""
        if self.is_elapsed(task.calendar):
            return hours / 24
        return self.of(task).days(hours, task.calendar or self._source.calendar, moment)

    def project_time(self, moment: datetime, evening: bool, task: Task | None = None) -> float:
        """A moment of a task as a time of the project, with the same share of its day done."""
        calendar = self.usual.calendar
        if not self._keeps_days_off:
            return rounded_days(self.usual.time_at(moment), "The project")
        work = (self.of(task) if task else self.usual).work
        day, share = moment.date(), work.share_done(moment)
        if share == (0 if evening else 1):
            day, share = day - DAY if evening else day + DAY, 1 - share
        if calendar.time_before(day) == calendar.time_until(day):
            return calendar.time_on(day, evening)
        return rounded_days(calendar.time_before(day) + share, "The project")

    def link(self, relation: Relation) -> Link:
        """The link, with its lag in days of the lag's own calendar."""
        calendar, hours = relation.calendar or self._source.calendar, relation.hours
        elapsed = self.is_elapsed(calendar)
        if elapsed:
            days = self._elapsed_days(relation)
        else:
            days = self._timelines.get(calendar, self.usual).days(hours, calendar, relation.anchor)
        is_converted = abs(days - hours / 24) > CLOSE if calendar is ROUND_THE_CLOCK else False
        if hours and (relation.percent or is_converted):
            self._notes.add(Topic.FIXED_LAG, f"{relation}: {amount_text(days)} d")
        lag = rounded_days(days, f"The lag of link {relation}")
        is_marked = bool(lag) and elapsed and self.lag_rule != "elapsed"
        return Link(
            relation.task.id, relation.predecessor.id, relation.type, lag, elapsed=is_marked
        )

    def _elapsed_days(self, relation: Relation) -> float:
        """A part of a day counts for the working hours in it: a night takes no time."""
        days, rest = divmod(relation.hours, 24)
        work = self.of(relation.predecessor).work.on_every_day
        hour = work.week[0][-1][1] if relation.type[0] == "F" else work.week[0][0][0]
        anchor = datetime.combine(date(2000, 1, 1), time()) + timedelta(hours=hour)
        if relation.anchor and self._source.timed:
            anchor = relation.anchor
        end = anchor + timedelta(hours=rest)
        passed = (end.date() - anchor.date()).days + work.share_done(end) - work.share_done(anchor)
        return days + passed

    def _note(self) -> None:
        source, usual, notes = self._source, self.usual.work, self._notes
        if usual is not source.calendar:
            notes.add(Topic.MAIN_CALENDAR, f"{usual.name}, in place of {source.calendar.name}")
        elif abs((source.stated_day_hours or usual.day_hours) - usual.day_hours) > 0.01:
            stated, worked = amount_text(source.stated_day_hours), amount_text(usual.day_hours)
            case = f"the source shows {stated} hours as one day, but its calendar works {worked}"
            notes.add(Topic.DAY_LENGTH, case)
        start = self.usual.calendar.start or date.max
        for work in (usual, *self.others):
            where = f" in {work.name}" * (work is not usual)
            if len({round(hours_in(work.week[day]), 6) for day in work.working_days}) > 1:
                notes.add(Topic.CALENDAR_DETAIL, f"the days of the week differ in length{where}")
            for day, shifts in sorted(work.exceptions.items()):
                hours = hours_in(work.week[day.weekday()]) or work.day_hours
                if day >= start and shifts and hours_in(shifts) != hours:
                    case = f"{amount_text(hours_in(shifts))} hours of work on {date_text(day)}"
                    notes.add(Topic.CALENDAR_DETAIL, case + where)


def _first_day(start: datetime, calendars: Sequence[WorkCalendar]) -> date:
    """The day of the start, or the next if all work of that day is over by then."""
    working = [work for work in calendars if work.shifts(start.date())]
    is_over = bool(working) and all(work.share_done(start) >= 1 for work in working)
    return start.date() + DAY * is_over
