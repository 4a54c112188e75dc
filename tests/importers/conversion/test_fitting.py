import random

import numpy as np
import pytest

from riskxl.importers.source.notes import Topic
from tests.support.schedules import (
    XER_PROJECT,
    activity,
    differences,
    element,
    links,
    march,
    project_xml,
    xer,
    xer_calendar,
    xer_link,
    xer_task,
    xml_calendar,
    xml_exception,
    xml_link,
    xml_task,
)


def pair(day, project=None, **fields):
    """Task 2 could start on 4 March, and the source has it on this day."""
    second = xml_task(2, 1, xml_link(1), on=(day, day), **fields)
    return project_xml(xml_task(1, 3, on=(1, 3)), second, **project or {})


@pytest.mark.parametrize(
    ("fields", "topic"), [({"Manual": 1}, Topic.MANUAL), ({"LevelingDelay": 9}, Topic.LEVELLING)]
)
def test_a_manual_or_levelled_task_is_held_at_its_start(load, fields, topic):
    schedule = load(pair(8, **fields))
    assert activity(schedule, "2").start_no_earlier_than == 5
    assert links(schedule) == {("1", "2", "FS", 0)}
    assert schedule.check.findings[topic] == ["2 Task 2"]


@pytest.mark.parametrize(
    "fields", [{"Manual": 1}, {"ConstraintType": 5, "ConstraintDate": march(2)}]
)
def test_a_link_that_the_source_breaks_is_shortened_and_listed(load, fields):
    schedule = load(pair(2, **fields))
    assert links(schedule) == {("1", "2", "FS", -2)}
    assert schedule.check.findings[Topic.SHORTENED] == ["1 → 2 (FS): 0 d became -2 d"]
    assert not differences(schedule)


@pytest.mark.parametrize("day", [2, 8])
def test_a_date_without_a_cause_is_not_fitted(load, day):
    schedule = load(pair(day))
    assert activity(schedule, "2").start_no_earlier_than is None
    assert links(schedule) == {("1", "2", "FS", 0)}
    assert "rescheduled" in differences(schedule)["2"]


def test_a_wait_for_another_calendar_needs_no_lag_and_no_hold(load):
    mondays = {"calendars": [xml_calendar(), xml_calendar(2, days="2")]}
    schedule = load(pair(8, mondays, CalendarUID=2))
    assert (links(schedule), differences(schedule)) == ({("1", "2", "FS", 0)}, {})
    assert activity(schedule, "2").start_no_earlier_than is None


def test_a_wait_for_a_resource_on_leave_is_kept(load):
    leave = element("Exceptions", xml_exception("2027-03-04", "2027-03-05"))
    project = {
        "calendars": [xml_calendar(), element("Calendar", leave, UID=2, BaseCalendarUID=1)],
        "resources": [element("Resource", UID=1, Name="Surveyor", CalendarUID=2)],
        "assignments": [element("Assignment", TaskUID=102, ResourceUID=1)],
    }
    assert not differences(load(pair(8, project)))


def test_a_manual_summary_holds_what_it_starts_and_what_follows_it(load):
    schedule = load(
        project_xml(
            xml_task(1, 1, on=(1, 1)),
            xml_task(2, 5, on=(3, 9), Manual=1),
            xml_task(3, 1, xml_link(1), level=2, on=(3, 3)),
            xml_task(4, 1, xml_link(2), on=(10, 10)),
        )
    )
    assert [each.start_no_earlier_than for each in schedule.project.activities] == [None, 2, 7]


def test_a_link_to_a_summary_holds_back_what_follows_a_task_that_ignores_it(load):
    schedule = load(
        project_xml(
            xml_task(1, 5, on=(1, 5)),
            xml_task(2, 6, xml_link(1), on=(1, 8)),
            xml_task(3, 1, level=2, on=(1, 1), Manual=1),
            xml_task(4, 1, xml_link(3), level=2, on=(8, 8)),
        )
    )
    assert links(schedule) == {("1", "3", "FS", -5), ("1", "4", "FS", 0), ("3", "4", "FS", 0)}


def test_a_manual_summary_that_ends_the_project_becomes_a_milestone(load):
    tasks = xml_task(1, 8, on=(1, 10), Manual=1), xml_task(2, 1, level=2, on=(1, 1))
    schedule = load(project_xml(*tasks, FinishDate=march(10, 17)))
    assert links(schedule) == {("2", "1", "FS", 0)}
    assert schedule.check.finishes.endswith("10 Mar 2027, and riskxl on 10 Mar 2027.")


def test_as_late_as_possible_is_held_only_where_it_ends_the_project(load):
    late = {"ConstraintType": 1}
    tasks = xml_task(1, 1, on=(4, 4), **late), xml_task(2, 1, on=(12, 12), **late)
    schedule = load(project_xml(*tasks))
    assert [each.start_no_earlier_than for each in schedule.project.activities] == [None, 9]
    assert differences(schedule) == {"1": "The source schedules it as late as possible."}


@pytest.mark.parametrize(
    ("fields", "project"),
    [
        ({"ConstraintType": 1}, {}),
        ({"ConstraintType": 7, "ConstraintDate": march(11, 17)}, {"ScheduleFromStart": 0}),
    ],
)
def test_late_work_is_held_where_its_successor_ends_the_project(load, fields, project):
    schedule = load(
        project_xml(
            xml_task(1, 1, on=(1, 1)),
            xml_task(2, 1, xml_link(1), on=(11, 11), **fields),
            xml_task(3, 1, xml_link(2), on=(12, 12)),
            **project,
        )
    )
    assert [each.start_no_earlier_than for each in schedule.project.activities] == [None, 8, None]


def test_suspended_work_is_stretched_so_that_its_own_risks_still_delay_it(load):
    suspended = {"act_start_date": "2027-03-01 08:00", "suspend_date": "2027-03-02 17:00"}
    task = xer_task(1, 4, (11, 12), remain_drtn_hr_cnt=16, **suspended)
    schedule = load(xer(task, PROJECT=[XER_PROJECT | {"last_recalc_date": "2027-03-08 00:00"}]))
    work = activity(schedule, "A1")
    assert (work.remaining, work.finish_no_earlier_than) == (5, None)
    assert not differences(schedule)


def long_chain(shifts, **sixth):
    """Twelve tasks of two days in a row. `shifts` moves some, and all after them, by days."""
    start = 0
    for id_ in range(1, 13):
        start += shifts.get(id_, 0)
        first, last = (np.busday_offset("2027-03-01", day) for day in (start, start + 1))
        fields = {"Start": f"{first}T08:00:00", "Finish": f"{last}T17:00:00"}
        fields |= sixth if id_ == 6 else {}
        yield xml_task(id_, 2, *[xml_link(id_ - 1)] * (id_ > 1), **fields)
        start += 2


@pytest.mark.parametrize(
    ("shifts", "sixth"),
    [
        ({6: 4}, {}),
        ({6: -2}, {}),
        ({}, {"Duration": "PT80H0M0S"}),
        ({}, {"ConstraintType": 4, "ConstraintDate": march(29)}),
    ],
)
def test_a_few_unexplained_dates_are_kept_if_the_finish_depends_on_them(load, shifts, sixth):
    schedule = load(project_xml(*long_chain(shifts, **sixth)))
    assert not differences(schedule)
    assert schedule.check.findings[Topic.UNEXPLAINED] == ["6 Task 6"]
    assert "does not explain (6 Task 6)" in str(schedule.warnings[0])


def test_dates_that_were_never_scheduled_leave_the_links_as_they_are(load):
    schedule = load(project_xml(*long_chain(dict.fromkeys(range(2, 13), -2))))
    assert {link.lag for link in schedule.project.links} == {0}
    assert schedule.check.finish_gap == 22


def test_p6s_levelled_dates_go_before_its_early_ones(load):
    levelled = {"restart_date": "2027-03-08 08:00", "reend_date": "2027-03-08 17:00"}
    tasks = xer_task(1, 1, (1, 1)), xer_task(2, 1, (2, 2), **levelled)
    schedule = load(xer(*tasks, TASKPRED=[xer_link(1, 2)]))
    assert activity(schedule, "A2").start_no_earlier_than == 5


def test_work_on_five_days_waits_out_the_weekend_of_a_seven_day_project(load):
    tasks = xer_task(1, 5, (1, 5)), xer_task(2, 1, (8, 8), clndr_id=2), xer_task(3, 1, (1, 1))
    calendars = [xer_calendar(days="1234567"), xer_calendar(2)]
    schedule = load(xer(*tasks, CALENDAR=calendars, TASKPRED=[xer_link(1, 2)]))
    assert (links(schedule), differences(schedule)) == ({("A1", "A2", "FS", 0)}, {})


def random_schedule(rng):
    """Tasks with the dates that MS Project's rules give them, worked out here in whole days."""

    def moment(time, hour):
        return f"{np.busday_offset('2027-03-01', time - (hour == 17))}T{hour:02}:00:00"

    times = {}
    for id_ in range(1, 13):
        days, start, link_elements = rng.randint(1, 6), 0, []
        span = days + rng.choice([0, 0, 0, 3])
        for before in rng.sample(list(times), min(len(times), rng.randint(0, 2))):
            kind, lag = rng.choice(["FS", "FS", "SS", "FF", "SF"]), rng.randint(-2, 3)
            start = max(start, times[before][kind[0] == "F"] + lag - span * (kind[1] == "F"))
            link_elements.append(xml_link(before, kind, 4800 * lag))
        day = rng.randint(0, 20)
        start, fields = rng.choice(
            [
                (start, {}),
                (day, {"Manual": 1}),
                (start + 2, {"LevelingDelay": 9}),
                (max(start, day), {"ConstraintType": 4, "ConstraintDate": moment(day, 8)}),
                (day, {"ConstraintType": 3, "ConstraintDate": moment(day + span, 17)}),
                (day, {"ActualStart": moment(day, 8), "PercentComplete": rng.choice([40, 100])}),
            ]
        )
        times[id_] = start, start + span
        dates = {"Start": moment(start, 8), "Finish": moment(start + span, 17)}
        yield xml_task(id_, days, *link_elements, **dates, **fields)


@pytest.mark.parametrize("seed", range(30))
def test_every_date_of_a_random_schedule_with_known_causes_is_kept(load, seed):
    rng = random.Random(seed)
    status = {"StatusDate": march(rng.randint(1, 5), 17)} if seed % 2 else {}
    schedule = load(project_xml(*random_schedule(rng), **status))
    assert not differences(schedule)
    assert schedule.check.finish_gap == pytest.approx(0)
