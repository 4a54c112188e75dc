"""Small invented schedules in the formats that MS Project and P6 export.

They start on Monday 1 March 2027, and work from 8:00 to 17:00 with an hour off at noon.
"""

import shutil
from dataclasses import replace
from importlib.util import find_spec
from xml.sax.saxutils import escape

import pytest

from riskxl.importers.read import read_schedule
from riskxl.model.risk import Risk, State
from riskxl.scheduling.plans import evaluate

needs_mpxj = pytest.mark.skipif(
    not (find_spec("mpxj") and shutil.which("java")), reason="needs mpxj and Java"
)

LINK_CODES = {"FF": 0, "FS": 1, "SF": 2, "SS": 3}


def march(day, hour=8):
    return f"2027-03-{day:02}T{hour:02}:00:00"


def element(tag, *children, **fields):
    inner = "".join(f"<{name}>{escape(str(value))}</{name}>" for name, value in fields.items())
    return f"<{tag}>{inner}{''.join(children)}</{tag}>"


def xml_times(*periods):
    times = (element("WorkingTime", FromTime=begin, ToTime=end) for begin, end in periods)
    return element("WorkingTimes", *times)


OFFICE_TIMES = xml_times(("08:00:00", "12:00:00"), ("13:00:00", "17:00:00"))


def xml_calendar(uid=1, *exceptions, days="23456", times=OFFICE_TIMES, name="Standard", extra=""):
    """`days` are the working ones, from Sunday as 1."""
    week = (
        element("WeekDay", times * (day in days), DayType=day, DayWorking=int(day in days))
        for day in "1234567"
    )
    parts = element("WeekDays", *week), element("Exceptions", *exceptions), extra
    return element("Calendar", *parts, UID=uid, Name=name, IsBaseCalendar=1)


def xml_period(first, last=None):
    return element("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last or first}T23:59:00")


def xml_exception(first, last=None, times="", **fields):
    fields = {"Type": 1, "DayWorking": int(bool(times))} | fields
    return element("Exception", xml_period(first, last), times, **fields)


def xml_link(id_, kind="FS", lag=0, lag_format=7):
    fields = {"Type": LINK_CODES[kind], "LinkLag": lag, "LagFormat": lag_format}
    return element("PredecessorLink", PredecessorUID=100 + id_, **fields)


def xml_task(id_, days, *links, on=None, level=1, **fields):
    """A task whose UID is not its ID. `on` is its first and last day in March."""
    dates = {"Start": march(on[0]), "Finish": march(on[1], 17)} if on else {}
    usual = {"UID": 100 + id_, "ID": id_, "Name": f"Task {id_}", "OutlineLevel": level}
    return element("Task", *links, **usual | {"Duration": f"PT{8 * days}H0M0S"} | dates | fields)


def project_xml(*tasks, calendars=(), resources=(), assignments=(), **fields):
    body = element(
        "Project",
        element("Calendars", *calendars or [xml_calendar()]),
        element("Tasks", *tasks),
        element("Resources", *resources),
        element("Assignments", *assignments),
        **{"StartDate": march(1), "CalendarUID": 1} | fields,
    )
    namespace = '<Project xmlns="http://schemas.microsoft.com/project">'
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + body.replace("<Project>", namespace)


def xer_calendar(id_=1, days="23456", exceptions="", hours=("08:00", "12:00", "13:00", "17:00")):
    periods = "".join(
        f"(0||{number}(s|{hours[index]}|f|{hours[index + 1]})())"
        for number, index in enumerate(range(0, len(hours), 2))
    )
    week = "".join(f"\x7f\x7f  (0||{day}()({periods * (day in days)}))" for day in "1234567")
    data = f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||Exceptions()({exceptions}))))"
    return {"clndr_id": id_, "clndr_name": f"{len(days)} days", "clndr_data": data}


def xer_task(id_, days, on=None, **fields):
    row = {"task_id": id_, "proj_id": 1, "clndr_id": 1, "task_code": f"A{id_}"}
    row |= {"task_name": f"Task {id_}", "task_type": "TT_Task", "target_drtn_hr_cnt": 8 * days}
    if on:
        row["early_start_date"] = f"2027-03-{on[0]:02} 08:00"
        row["early_end_date"] = f"2027-03-{on[1]:02} 17:00"
    return row | fields


def xer_link(before, after, kind="FS", hours=0, **fields):
    return {
        "task_id": after,
        "pred_task_id": before,
        "pred_type": f"PR_{kind}",
        "lag_hr_cnt": hours,
    } | fields


XER_PROJECT = {
    "proj_id": 1,
    "proj_short_name": "Depot",
    "clndr_id": 1,
    "plan_start_date": "2027-03-01 00:00",
}


def xer(*tasks, **tables):
    lines = ["ERMHDR\t19.12\t2027-01-04\tProject\tadmin\tadmin\tdb\tProject Management\tEUR"]
    tables = {"PROJECT": [XER_PROJECT], "CALENDAR": [xer_calendar()], "TASK": tasks} | tables
    for name, rows in tables.items():
        columns = list(dict.fromkeys(column for row in rows for column in row))
        lines += [f"%T\t{name}", "\t".join(["%F", *columns])]
        lines += ["\t".join(["%R", *(str(row.get(c, "")) for c in columns)]) for row in rows]
    return "\r\n".join([*lines, "%E", ""])


def imported(folder, content, encoding=None, name="schedule.txt", **options):
    """Import text or bytes. The file's name does not tell its format."""
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_schedule(path, encoding, **options)


def durations(schedule):
    return {activity.id: activity.duration for activity in schedule.project.activities}


def activity(schedule, id_):
    return schedule.project.activities[schedule.project.position[id_]]


def links(schedule):
    """Each link as (predecessor, activity, type, lag)."""
    return {(k.predecessor, k.activity, k.type, k.lag) for k in schedule.project.links}


def differences(schedule):
    """The reason given for each activity whose dates do not match."""
    return {each.id: each.reason for each in schedule.check.comparisons if not each.same}


def finish_after(project, added):
    """The finish date with these days added to some activities."""
    risks = [Risk(id_, id_, [State(1, delay=days)]) for id_, days in added.items()]
    makespan = evaluate(replace(project, risks=risks), [0] * len(risks)).makespan
    return project.calendar.finish_date(makespan)
