"""Imports keep calendars, so that a delay ends on the day that is counted by hand here."""

from datetime import date

import pytest

from tests.support.schedules import (
    XER_PROJECT,
    activity,
    differences,
    element,
    finish_after,
    links,
    march,
    project_xml,
    xer,
    xer_calendar,
    xer_link,
    xer_task,
    xml_calendar,
    xml_link,
    xml_task,
)

ALL_WEEK = xer_calendar(2, "1234567", hours=("00:00", "00:00"))


def test_a_day_of_a_24_hour_calendar_has_24_hours(load):
    tasks = xer_task(1, 5), xer_task(2, 6, clndr_id=2), xer_task(3, 1)
    relations = [xer_link(1, 2), xer_link(2, 3)]
    schedule = load(xer(*tasks, CALENDAR=[xer_calendar(), ALL_WEEK], TASKPRED=relations))
    assert schedule.project.calendar_of("A2").hours_per_day == 24
    assert activity(schedule, "A2").duration == 2
    assert links(schedule) == {("A1", "A2", "FS", 0), ("A2", "A3", "FS", 0)}
    days = [finish_after(schedule.project, {"A1": added}).day for added in (0, 1, 3)]
    assert days == [8, 11, 15]


def test_a_crew_on_a_longer_day_keeps_its_size_and_its_hourly_rate(load):
    work = {"task_id": 3, "proj_id": 1, "rsrc_id": 1, "target_qty": 96, "target_cost": 4800}
    text = xer(
        *(xer_task(1, 1), xer_task(2, 1), xer_task(3, 6, clndr_id=2)),
        CALENDAR=[xer_calendar(), ALL_WEEK],
        RSRC=[{"rsrc_id": 1, "rsrc_name": "Crew", "rsrc_type": "RT_Labor"}],
        TASKRSRC=[work | {"cost_per_qty": 50}],
    )
    project = load(text).project
    assert (project.labor[0].units, project.labor_rates) == (2, [0, 0, 2 * 24 * 50])


@pytest.mark.parametrize(
    ("option", "rule", "day"),
    [
        ("rcal_Predecessor", "predecessor", 12),
        ("rcal_Successor", "successor", 11),
        ("rcal_ProjDefault", "project", 12),
        ("rcal_24Hour", "elapsed", 9),
    ],
)
def test_p6s_rule_for_lags_is_kept(load, option, rule, day):
    """A day late, A1 ends on Friday the 5th. After the lag, A2 takes a day of a six-day week."""
    text = xer(
        xer_task(1, 4),
        xer_task(2, 1, clndr_id=2),
        CALENDAR=[xer_calendar(), xer_calendar(2, "234567")],
        TASKPRED=[xer_link(1, 2, hours=32 if rule != "elapsed" else 72)],
        SCHEDOPTIONS=[{"proj_id": 1, "sched_calendar_on_relationship_lag": option}],
    )
    project = load(text).project
    assert (project.lag_calendar, finish_after(project, {"A1": 1}).day) == (rule, day)


@pytest.mark.parametrize(("override", "day"), [("N", 26), ("Y", 24)])
def test_retained_logic_passes_a_delay_through_finished_work(load, override, day):
    """A2 is done. From the 15th, A1 takes 3 + 5 days and A3 takes 2."""
    done = {"act_start_date": "2027-03-01 08:00", "act_end_date": "2027-03-05 17:00"}
    text = xer(
        xer_task(1, 3),
        xer_task(2, 5, status_code="TK_Complete", **done),
        xer_task(3, 2),
        PROJECT=[XER_PROJECT | {"last_recalc_date": "2027-03-15 08:00"}],
        TASKPRED=[xer_link(1, 2), xer_link(2, 3)],
        SCHEDOPTIONS=[{"proj_id": 1, "sched_progress_override": override}],
    )
    assert finish_after(load(text).project, {"A1": 5}).day == day


def test_ms_project_passes_no_delay_through_finished_work(load):
    done = {"ActualStart": march(1), "ActualFinish": march(5, 17), "PercentComplete": 100}
    tasks = (
        xml_task(1, 3, on=(1, 3)),
        xml_task(2, 5, xml_link(1), on=(1, 5), **done),
        xml_task(3, 2, xml_link(2), on=(8, 9)),
    )
    assert finish_after(load(project_xml(*tasks)).project, {"1": 5}) == date(2027, 3, 10)


SIX_DAYS = xml_calendar(2, days="234567", name="Six days")


def test_a_lag_of_ms_project_counts_on_the_successors_calendar(load):
    second = xml_task(2, 1, xml_link(1, lag=2 * 4800), on=(8, 8), CalendarUID=2)
    text = project_xml(xml_task(1, 4, on=(1, 4)), second, calendars=[xml_calendar(), SIX_DAYS])
    schedule = load(text)
    assert not differences(schedule)
    assert finish_after(schedule.project, {"1": 1}).day == 9


def test_a_task_works_on_the_calendar_of_its_only_resource(load):
    text = project_xml(
        xml_task(1, 6, on=(1, 6)),
        xml_task(2, 1, on=(1, 1)),
        xml_task(3, 1, on=(1, 1)),
        calendars=[xml_calendar(), SIX_DAYS],
        resources=[element("Resource", UID=1, ID=1, Name="Crew", Type=1, CalendarUID=2)],
        assignments=[element("Assignment", TaskUID=101, ResourceUID=1, Work="PT48H0M0S")],
    )
    project = load(text).project
    assert [finish_after(project, {"1": added}).day for added in (0, 6)] == [6, 13]
