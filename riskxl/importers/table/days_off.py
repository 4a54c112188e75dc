"""The holidays of a table, which lists none. They show as tasks that span more than they last."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from riskxl.importers.source.notes import Topic
from riskxl.importers.source.schedule import Source
from riskxl.importers.source.worktime import CLOSE, Shifts, WorkTimeline
from riskxl.model.calendar import HOURS_PER_DAY
from riskxl.model.wording import date_text

# One task that skips a day may just be split.
_FEWEST_WITNESSES = 2
_MOST_DAYS_OFF = 500


def add_days_off(source: Source) -> None:
    """Take off, one by one, the day that the most tasks skip, and that hardly any work on."""
    if not (source.start and source.tells_spans):
        return
    origin, calendar = source.start.date(), source.calendar
    timeline = WorkTimeline(calendar, origin)
    spans, worked = set(), set()
    for task in source.tasks:
        if task.hours and task.start and task.finish and not (task.calendar or task.begun):
            first, last = ((end.date() - origin).days for end in (task.start, task.finish))
            span = timeline.time_at(task.finish) - timeline.time_at(task.start)
            excess = span - task.hours / HOURS_PER_DAY
            worked |= {first, last}
            if first <= last and excess > -CLOSE and abs(excess - round(excess)) <= CLOSE:
                spans.add((first, last, round(excess)))
    if not spans:
        return
    firsts, lasts, skipped = np.array(sorted(spans)).T
    days = [origin + timedelta(days=number) for number in range(lasts.max() + 1)]
    may_be_off = np.array(
        [bool(calendar.shifts(d)) and n not in worked for n, d in enumerate(days)]
    )
    days_off: dict[date, Shifts] = {}
    for _ in range(_MOST_DAYS_OFF):
        skipping, working = (
            _covering(firsts[which], lasts[which], len(days))
            for which in (skipped > 0, skipped <= 0)
        )
        support = np.where(may_be_off & (skipping > 3 * working), skipping - working, 0)
        best = int(support.argmax())
        if support[best] < _FEWEST_WITNESSES:
            break
        days_off[days[best]], may_be_off[best] = (), False
        skipped -= (firsts <= best) & (best <= lasts)
    for day in sorted(days_off):
        source.notes.add(Topic.DAYS_OFF, date_text(day))
    source.calendar = replace(calendar, exceptions={**calendar.exceptions, **days_off})


def _covering(firsts: np.ndarray, lasts: np.ndarray, days: int) -> np.ndarray:
    """For each day, how many of these spans hold it."""
    changes = np.bincount(firsts, minlength=days + 1) - np.bincount(lasts + 1, minlength=days + 1)
    return changes.cumsum()[:days]
