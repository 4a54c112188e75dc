"""The calendars, days off and weather that a user typed, carried into an updated schedule."""

from collections import Counter, defaultdict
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
    named = {folded(each.name) for each in (new.calendar, *new.calendars)}
    old_calendars = {folded(each.name): each for each in (old.calendar, *old.calendars)}
    added = {key: c for key, c in old_calendars.items() if key in typed.calendars - named}
    imported = {key: c for key, c in old_calendars.items() if key not in added}
    edited = {key: c for key, c in imported.items() if _has_typed(c, typed)}
    if not new.calendar.start:
        for each in (added | edited).values():
            notes.add(Topic.CALENDAR_GONE, f"{each.name}: this schedule has no start date")
        return new, Typed()

    activities = []
    # By the name of each new calendar: the imported one that each of its activities was on.
    was_on: dict[str, dict[str, str]] = defaultdict(dict)
    for activity in new.activities:
        key = folded(earlier[activity.id].calendar or PROJECT) if activity.id in earlier else None
        if key in imported:
            was_on[activity.calendar or PROJECT][activity.id] = key
        activities.append(replace(activity, calendar=added[key].name) if key in added else activity)
    for each in added.values():
        notes.add(Topic.CARRIED, f"the calendar {each.name}, and the activities on it")

    days = {key: {*each.holidays, *each.extra_days} for key, each in added.items()}
    calendars, lost = [], dict(edited)
    for calendar in (new.calendar, *new.calendars):
        key, before = folded(calendar.name), was_on[calendar.name]
        former = _former_name(key, Counter(before.values()), set(imported), named)
        for id_, was in before.items():
            if was != former:
                notes.add(Topic.OTHER_CALENDAR, f"{id_}: from {imported[was].name}")
        if former in edited:
            lost.pop(former, None)
            days[key] = typed.days.get(former, set())
            calendar = _with_typed(calendar, edited[former], days[key])
            notes.add(Topic.CARRIED, f"the weather and typed days off of calendar {calendar.name}")
        calendars.append(calendar)
    for each in lost.values():
        notes.add(Topic.CALENDAR_GONE, f"{each.name}: no activity of this schedule is on it")
    carried = replace(new, activities=activities, calendars=[*calendars[1:], *added.values()])
    return _on_calendar(carried, calendars[0]), Typed(set(added), days)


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
