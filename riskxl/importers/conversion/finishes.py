"""Files whose finishes are all written as another moment than the one at which work ends."""

from dataclasses import replace
from datetime import datetime, time

from riskxl.importers.source.notes import Topic
from riskxl.importers.source.schedule import Source
from riskxl.importers.source.worktime import CLOSE, INSTANT, WorkTimeline
from riskxl.model.calendar import HOURS_PER_DAY

# How many tasks, and what share of all, must span a day too much to show a table's habit.
_FEWEST, _MOST = 3, 0.75


def close_last_days(source: Source) -> None:
    """Dates without times read as midnight. If they are the last days of work, close those days."""
    ends = (end for task in source.tasks for end in (task.start, task.finish) if end)
    if any(end.time() != time() for end in ends):
        return
    excesses = _excesses(source)
    if 2 * sum(excess < -CLOSE for excess in excesses) <= len(excesses):
        return
    source.timed = False
    for task in source.tasks:
        task.finish = task.finish and datetime.combine(task.finish, time.max)
        task.start = task.finish if task.hours == 0 and task.finish else task.start
        task.constraints = [
            replace(c, moment=datetime.combine(c.moment, time.max)) if c.end == "finish" else c
            for c in task.constraints
        ]


def take_back_finishes(source: Source) -> None:
    """A table made by hand may give Start plus Duration as the Finish: the day after the work."""
    if source.timed or any((task.hours or 0) % HOURS_PER_DAY for task in source.tasks):
        return
    excesses = _excesses(source)
    if sum(abs(excess - 1) <= CLOSE for excess in excesses) < max(_FEWEST, _MOST * len(excesses)):
        return
    source.notes.add(Topic.TABLE, "each Finish is read as the day after the work")
    for task in source.tasks:
        if task.start and task.finish and task.start.date() < task.finish.date():
            task.finish = source.calendar.after(datetime.combine(task.finish, time()), -INSTANT)


def _excesses(source: Source) -> list[float]:
    """By how many working days each task's dates span more than its duration."""
    calendar = source.calendar
    work = [
        (task.start, task.finish, task.hours / calendar.day_hours)
        for task in source.tasks
        if task.start and task.finish and task.hours and task.calendar in (None, calendar)
    ]
    time_at = WorkTimeline(calendar, min(work)[0].date() if work else None).time_at
    return [time_at(finish) - time_at(start) - days for start, finish, days in work]
