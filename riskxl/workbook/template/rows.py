"""A project as the rows of its workbook: the reverse of reading one."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple
from datetime import date
from itertools import groupby

import numpy as np

from riskxl.model.activity import Activity, Link, Resource
from riskxl.model.calendar import ALL, HOURS_PER_DAY, PROJECT, Calendar
from riskxl.model.history import Update
from riskxl.model.project import Project
from riskxl.model.ranges import Distribution, Range
from riskxl.model.risk import State
from riskxl.model.settings import Settings
from riskxl.spreadsheet.cells.dates import YEARS
from riskxl.spreadsheet.cells.text import folded
from riskxl.workbook import layout
from riskxl.workbook.sheets.calendars import Typed
from riskxl.workbook.sheets.wbs import Branches

Value = str | float | date | None

# A record's values, by column name.
Row = dict[str, Value]

# The records of some sheets, by the sheet's name.
Rows = Mapping[str, Sequence[Row]]

_DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

# An ID that cannot be mistaken for a list, a link type or a lag when it stands among others.
_PLAIN_ID = re.compile(r"[A-Za-z_]*[0-9]+")
_MOST_LINKS_IN_A_CELL = 50
_LONGEST_LIST = 200


def sheet_rows(project: Project | None, ready: Rows) -> dict[str, Sequence[Row]]:
    """The records of each sheet, by the sheet's name. Without a project, only Settings has any.

    `ready` rows take the place of a sheet's own; those of Settings change single values.
    """
    chosen: Row = settings_row(project) if project else {"Time unit": "days", "Objective": "P80"}
    chosen["Format"] = layout.FORMAT
    chosen |= {str(row["Setting"]): row["Value"] for row in ready.get("Settings", ())}
    settings: list[Row] = [
        {
            "Setting": setting.name,
            "Value": chosen.get(setting.name),
            "If left blank": setting.default,
            "What it means": setting.hint,
        }
        for setting in layout.SETTINGS
    ]
    return {**(_records(project) if project else {}), **ready, "Settings": settings}


def _records(project: Project) -> dict[str, list[Row]]:
    typed, unit = _links_fit_the_column(project), project.calendar.time_unit
    return {
        layout.ACTIVITIES.name: [
            activity_row(activity, project.calendar)
            | {"Predecessors": ", ".join(_link_text(k, unit) for k in links) if typed else None}
            for activity, links in zip(project.activities, project.links_into, strict=True)
        ],
        layout.PREDECESSORS.name: [
            {
                "Activity": link.activity,
                "Predecessor": link.predecessor,
                "Type": link.type,
                "Lag": _length(link.lag or None, f"e{unit}" * link.elapsed),
            }
            for link in (() if typed else project.links)
        ],
        layout.RESOURCES.name: [
            {"Resource": resource.name, "Unit cost": _rate(resource, project.calendar)}
            for resource in project.resources
        ],
        layout.LABOR.name: [
            {"Activity": labor.activity, "Resource": labor.resource, "Units": labor.units}
            for labor in project.labor
        ],
        layout.RISK_STATES.name: list(_risk_states(project)),
        **calendar_rows(project),
        layout.HISTORY.name: history_rows(project.history),
    }


def history_rows(history: Sequence[Update]) -> list[Row]:
    names = [column.name for column in layout.HISTORY.columns]
    return [dict(zip(names, astuple(update), strict=True)) for update in history]


def activity_row(activity: Activity, calendar: Calendar) -> Row:
    is_moment = activity.duration == 0 and activity.actual_start == activity.actual_finish
    unit = f"e{calendar.time_unit}" * activity.elapsed
    row: Row = {
        "ID": activity.id,
        "Name": activity.name,
        "Duration": _length(activity.duration, unit),
        "Fixed cost": activity.fixed_cost or None,
        "Optimistic": activity.optimistic,
        "Pessimistic": activity.pessimistic,
        "WBS": activity.wbs,
        "Unique ID": activity.unique_id,
        "WBS name": activity.wbs_name,
        "Start no earlier than": _morning(activity.start_no_earlier_than, calendar),
        "Finish no earlier than": _evening(activity.finish_no_earlier_than, calendar),
        "Deadline": _evening(activity.deadline, calendar),
        "Actual start": (_evening if is_moment else _morning)(activity.actual_start, calendar),
        "Actual finish": _evening(activity.actual_finish, calendar),
        "Remaining": activity.remaining,
        "% complete": activity.complete or None,
        "Most likely": activity.most_likely,
        "Distribution": _named(activity.distribution),
        "Correlation group": activity.correlation_group,
        "Calendar": activity.calendar,
        "Penalty": _daily(activity.penalty, activity.penalty_per_calendar_day),
        "Start milestone": "yes" if activity.start_milestone else None,
    }
    cost = activity.fixed_cost, activity.fixed_cost_range
    return row | _ranged("Fixed cost", *cost, activity.distribution)


def _daily(rate: float, per_calendar_day: bool) -> Value:
    return _length(rate or None, "per calendar day" * per_calendar_day)


def _rate(resource: Resource, calendar: Calendar) -> Value:
    if not (unit := resource.rate_unit):
        return resource.unit_cost
    return _length(round(resource.unit_cost * calendar.length_of(unit), 9), f"per {unit[:-1]}")


def _ranged(figure: str, likely: float, range_: Range | None, row_shape: str) -> Row:
    """The cells of a figure that has a range, on a row whose Distribution is `row_shape`."""
    if range_ is None:
        return {}
    row: Row = {figure: likely, f"{figure} min": range_.low, f"{figure} max": range_.high}
    if range_.distribution != row_shape:
        row[f"{figure} distribution"] = range_.distribution
    return row


def _named(shape: str) -> str | None:
    return None if shape == "PERT" else shape


def _length(time: float | None, unit: str) -> Value:
    """A length of time, as text if it needs a unit."""
    if time is None or not unit:
        return time
    # Three decimals would read as thousands where the comma is the decimal mark.
    digits = re.sub(r"\.\d{3}$", r"\g<0>0", np.format_float_positional(time, trim="-"))
    return f"{digits} {unit}"


def calendar_rows(
    project: Project, usual_shape: Distribution = "PERT", typed: Typed | None = None
) -> dict[str, list[Row]]:
    """The rows of Holidays, Calendars and Weather. Calendars share the row of a common holiday.

    With `typed`, all other calendars and days are marked as imported.
    """
    named = {PROJECT: project.calendar} | {each.name: each for each in project.calendars}
    holidays: list[Row] = []
    weather: list[Row] = []
    sharing: dict[tuple[bool, bool, date, date], list[str]] = defaultdict(list)
    for name, calendar in named.items():
        for first, last in calendar.closed_seasons:
            holidays.append({"Date": first, "Until": last, "Calendar": name, "Every year": "yes"})
        for is_extra, days in ((False, calendar.holidays), (True, calendar.extra_days)):
            own = days & typed.days.get(folded(name), set()) if typed else days
            for is_imported, part in ((False, own), (True, days - own)):
                for first, last in _runs_of_days(part):
                    sharing[is_imported, is_extra, first, last].append(name)
        for each in calendar.weather:
            row: Row = {
                "Calendar": name,
                "Month": _MONTH_NAMES[each.month - 1],
                "Days lost": each.days_lost,
            }
            weather.append(
                row | _ranged("Days lost", each.days_lost, each.days_lost_range, usual_shape)
            )
    for (is_imported, is_extra, first, last), names in sorted(sharing.items()):
        row = {"Date": first, "Until": None if last == first else last, "Working": "yes" * is_extra}
        row["Imported"] = "yes" * is_imported
        if len(named) == 1:
            names = [""]
        elif len(names) == len(named):
            names = [ALL]
        elif ";" not in "".join(names) and len("".join(names)) < _LONGEST_LIST:
            names = ["; ".join(names)]
        holidays += [row | {"Calendar": name} for name in names]
    calendars: list[Row] = [
        {
            "Calendar": each.name,
            "Working days": working_days_text(each.working_days),
            "Hours per day": each.hours_per_day,
            "Imported": "yes" if typed and folded(each.name) not in typed.calendars else None,
        }
        for each in project.calendars
    ]
    return {
        layout.HOLIDAYS.name: holidays,
        layout.CALENDARS.name: calendars,
        layout.WEATHER.name: weather,
    }


def _runs_of_days(days: frozenset[date]) -> Iterator[tuple[date, date]]:
    # A run ends with its year, which keeps it within the longest that is read.
    runs = groupby(enumerate(sorted(days)), lambda d: (d[1].toordinal() - d[0], d[1].year))
    for _, run in runs:
        own = [day for _, day in run]
        yield own[0], own[-1]


def _links_fit_the_column(project: Project) -> bool:
    """Whether the Predecessors column can hold the links legibly, exactly and in their order."""
    return (
        all(_PLAIN_ID.fullmatch(activity.id) for activity in project.activities)
        and all(float(_lag_text(link)) == link.lag for link in project.links)
        and all(len(links) <= _MOST_LINKS_IN_A_CELL for links in project.links_into)
        and [link for links in project.links_into for link in links] == list(project.links)
    )


def _lag_text(link: Link) -> str:
    # Three decimals would read as thousands where the comma is the decimal mark.
    return f"{link.lag:+.2f}".rstrip("0").rstrip(".")


def _link_text(link: Link, unit: str) -> str:
    if link.lag:
        return link.predecessor + link.type + _lag_text(link) + f" e{unit}" * link.elapsed
    return link.predecessor if link.type == "FS" else link.predecessor + link.type


def _risk_states(project: Project) -> Iterator[Row]:
    branches = Branches(project.activities)
    taken = {folded(text) for each in project.activities for text in (each.id, each.name)}
    for risk in project.risks:
        where = risk.activity_label
        if risk.project_wide:
            where = next(
                (word for word in (where, "Whole project") if folded(word) not in taken), "*"
            )
        elif risk.selection or (risk.wbs and branches.under(risk.wbs) != list(risk.activities)):
            where = ", ".join(risk.activities)
        labels: Row = {"Owner": risk.owner, "Category": risk.category}
        labels["Spread"] = None if risk.spread == "each" else risk.spread
        labels["From"] = _morning(risk.window[0], project.calendar)
        labels["Until"] = _evening(risk.window[1], project.calendar)
        for number, state in enumerate(risk.states, 1):
            row: Row = {"Activity": where, "Risk": risk.name, "Risk ID": risk.id, "State": number}
            row |= _state(state, risk.states[0]) | (labels if number == 1 else {})
            for column in ("Delay", "Delay min", "Delay max") if risk.delay_unit else ():
                if isinstance(delay := row.get(column), int | float):
                    row[column] = _length(
                        delay / project.calendar.length_of(risk.delay_unit), risk.delay_unit
                    )
            yield row


def _state(state: State, first: State) -> Row:
    effects = {
        "Impact": (state.impact, state.impact_range),
        "Delay": (state.delay, state.delay_range),
        "Loss": (state.loss, state.loss_range),
    }
    shape = next((range_.distribution for _, range_ in effects.values() if range_), "PERT")
    row: Row = {
        "Measure": state.measure,
        "Measure ID": state.measure_id,
        "Probability": state.probability,
        "Impact": state.impact if state.impact or first.mean_impact or not state.delay else None,
        "Cost": state.cost if state.priced else None,
        "Delay": state.delay if state.delay or first.mean_delay else None,
        "Loss": state.loss if state.loss or first.mean_loss else None,
        "Distribution": _named(shape),
        "Decision": state.decision,
        "Excludes": "; ".join(state.excludes),
        "Requires": "; ".join(state.requires),
        "Paid": None if state.paid == "up front" else state.paid,
    }
    for figure, (likely, range_) in effects.items():
        row |= _ranged(figure, likely, range_, shape)
    return row


def settings_row(project: Project) -> Row:
    """The settings to fill in. One that has its default is left blank."""
    calendar, usual = project.calendar, Settings()
    values: Row = {
        "Project name": project.name,
        "Currency": project.currency,
        "Time unit": calendar.time_unit,
        "Overhead cost": _daily(project.overhead_cost, project.overhead_per_calendar_day),
        "Tardiness penalty": _daily(project.tardiness_penalty, project.penalty_per_calendar_day),
        "Due date": _evening(project.due_date, calendar),
        "Start date": calendar.start,
        "Working days": working_days_text(calendar.working_days),
        "Hours per day": None
        if calendar.hours_per_day == HOURS_PER_DAY
        else calendar.hours_per_day,
        "Lag calendar": None if project.lag_calendar == "predecessor" else project.lag_calendar,
        "Status date": _morning(project.status_date, calendar),
        "Out of sequence": None if project.out_of_sequence == "retain" else project.out_of_sequence,
        "Correlation": project.correlation or None,
    }
    for setting in layout.SETTINGS:
        field = layout.settings_field(setting.name)
        if getattr(project.settings, field, None) != getattr(usual, field, None):
            values[setting.name] = getattr(project.settings, field)
    return values | {"Finish by": _evening(project.settings.finish_by, calendar)}


def _morning(time: float | None, calendar: Calendar) -> Value:
    """A time as the date of a morning, where that says exactly the same."""
    day = None if time is None else calendar.start_date(time)
    return day if day and day.year in YEARS and calendar.time_on(day) == time else time


def _evening(time: float | None, calendar: Calendar) -> Value:
    """A time as the date of an evening, where that says exactly the same."""
    day = None if time is None else calendar.finish_date(time)
    return day if day and day.year in YEARS and calendar.time_on(day, True) == time else time


def working_days_text(days: frozenset[int]) -> str:
    """`Mon-Fri` for a run of days, which may go over the weekend; otherwise a list."""
    for first in sorted(days):
        run = [(first + step) % 7 for step in range(len(days))]
        if len(run) > 2 and set(run) == days:
            return f"{_DAY_NAMES[first]}-{_DAY_NAMES[run[-1]]}"
    return ", ".join(_DAY_NAMES[day] for day in sorted(days))
