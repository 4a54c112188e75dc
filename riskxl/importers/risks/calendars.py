"""The calendars, days off and weather that a user typed, carried into an updated schedule."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from riskxl.importers.source.notes import Notes, Topic
from riskxl.model.activity import Activity
from riskxl.model.calendar import PROJECT, ROUNDING, Calendar
from riskxl.model.project import Project
from riskxl.spreadsheet.cells.text import folded
from riskxl.workbook.sheets.calendars import Typed

_MORNINGS = ("start_no_earlier_than", "actual_start")
_EVENINGS = ("finish_no_earlier_than", "deadline", "actual_finish")


def with_typed_calendars(
    new: Project, old: Project, earlier: Mapping[str, Activity], typed: Typed, notes: Notes
) -> tuple[Project, Typed]:
    """The new project with what was `typed` in the old, and what of it is now typed.

    `earlier` are the old activities, by their new IDs.
    """
    left = {folded(each.name): each for each in (old.calendar, *old.calendars)}
    named = {folded(each.name) for each in (new.calendar, *new.calendars)}
    own = {key: left.pop(key) for key in [*left] if key in typed.calendars - named}
    if not new.calendar.start:
        for each in (*own.values(), *(c for c in left.values() if _has_typed(c, typed))):
            notes.add(Topic.CALENDAR_GONE, f"{each.name}: this schedule has no start date")
        return new, Typed()
    was_on = {id_: folded(each.calendar or PROJECT) for id_, each in earlier.items()}
    now = Typed(set(own), {key: {*each.holidays, *each.extra_days} for key, each in own.items()})
    moved = {id_: own[key].name for id_, key in was_on.items() if key in own}
    for each in own.values():
        notes.add(Topic.CARRIED, f"the calendar {each.name}, and the activities on it")
    calendars, taken = [], set()
    for calendar in (new.calendar, *new.calendars):
        key = folded(calendar.name)
        ids = [a.id for a in new.activities if (a.calendar or PROJECT) == calendar.name]
        before = {id_: was_on[id_] for id_ in ids if was_on.get(id_) in left}
        former = _former_name(key, Counter(before.values()), set(left), named)
        for id_ in (id_ for id_ in before if before[id_] != former):
            notes.add(Topic.OTHER_CALENDAR, f"{id_}: from {left[before[id_]].name}")
        if (then := left.get(former)) and _has_typed(then, typed):
            days = now.days[key] = typed.days.get(former, set())
            calendar = _with_typed(calendar, then, days)
            notes.add(Topic.CARRIED, f"the weather and typed days off of calendar {calendar.name}")
        calendars.append(calendar)
        taken.add(former)
    for each in (
        each for key, each in left.items() if key not in taken and _has_typed(each, typed)
    ):
        notes.add(Topic.CALENDAR_GONE, f"{each.name}: no activity of this schedule is on it")
    activities = [replace(a, calendar=moved.get(a.id, a.calendar)) for a in new.activities]
    carried = replace(new, activities=activities, calendars=[*calendars[1:], *own.values()])
    return _on_calendar(carried, calendars[0]), now


def _former_name(key: str, was_on: Counter[str], before: set[str], now: set[str]) -> str:
    """A calendar may have been renamed, or have become or ceased to be the project's.

    It is then known by where most of its activities were.
    """
    usual = folded(PROJECT)
    if not was_on or (key in before and key != usual):
        return key
    most = was_on.most_common(1)[0][0]
    return most if most == usual or most not in now else key


def _has_typed(calendar: Calendar, typed: Typed) -> bool:
    return bool(
        calendar.weather or calendar.closed_seasons or typed.days.get(folded(calendar.name))
    )


def _with_typed(calendar: Calendar, then: Calendar, days: set[date]) -> Calendar:
    return replace(
        calendar,
        holidays=calendar.holidays | (then.holidays & days),
        extra_days=calendar.extra_days | (then.extra_days & days),
        closed_seasons=then.closed_seasons,
        weather=then.weather,
    )


def _on_calendar(project: Project, calendar: Calendar) -> Project:
    """The project with other days off, and all of its dates where they were."""
    old = project.calendar

    def same_day(time: float | None, evening: bool) -> float | None:
        day = None if not time else old.finish_date(time) if evening else old.start_date(time)
        if time is None or day is None:
            return time
        is_off = calendar.time_before(day) == calendar.time_until(day)
        share = time - old.time_on(day, evening)
        return calendar.time_on(day, evening) + (0 if is_off or abs(share) < ROUNDING else share)

    def dated(activity: Activity) -> Activity:
        times: dict[str, Any] = {
            name: same_day(getattr(activity, name), name in _EVENINGS)
            for name in _MORNINGS + _EVENINGS
        }
        if activity.actual_start == activity.actual_finish:
            times["actual_start"] = times["actual_finish"]
        return replace(activity, **times)

    if replace(calendar, weather=old.weather) == old:
        return replace(project, calendar=calendar)
    return replace(
        project,
        calendar=calendar,
        activities=[*map(dated, project.activities)],
        status_date=same_day(project.status_date, False),
        due_date=same_day(project.due_date, True),
    )
