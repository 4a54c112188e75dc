from datetime import date

import pytest

from riskxl.importers.source.notes import Topic
from riskxl.model.activity import Labor, Resource
from riskxl.model.errors import FileError, InputError
from riskxl.scheduling.plans import evaluate
from tests.support.schedules import (
    OFFICE_TIMES,
    differences,
    durations,
    element,
    links,
    march,
    project_xml,
    xml_calendar,
    xml_exception,
    xml_link,
    xml_period,
    xml_task,
    xml_times,
)


@pytest.mark.parametrize("kind", ["FS", "SS", "FF", "SF"])
def test_links_go_by_uid_and_activities_by_id(load, kind):
    schedule = load(project_xml(xml_task(1, 2), xml_task(2, 3, xml_link(1, kind))))
    assert links(schedule) == {("1", "2", kind, 0)}
    assert durations(schedule) == {"1": 2, "2": 3}


@pytest.mark.parametrize(
    ("lag", "lag_format", "days"),
    [(9600, 7, 2), (-2400, 5, -0.5), (24000, 9, 5), (4800, 39, 1), (-50, 19, -2), (25, 51, 1)],
)
def test_lags_are_tenths_of_a_minute_or_percentages(load, lag, lag_format, days):
    schedule = load(project_xml(xml_task(1, 4), xml_task(2, 1, xml_link(1, "FS", lag, lag_format))))
    assert links(schedule) == {("1", "2", "FS", days)}


def test_an_elapsed_lag_stays_elapsed(load):
    four_elapsed_days = xml_link(1, "FS", 4 * 14400, 8)
    schedule = load(
        project_xml(xml_task(1, 4, on=(1, 4)), xml_task(2, 1, four_elapsed_days, on=(9, 9)))
    )
    assert [(link.lag, link.elapsed) for link in schedule.project.links] == [(4, True)]
    assert not differences(schedule)


def test_an_elapsed_duration_stays_elapsed(load):
    cure = xml_task(1, 21, DurationFormat=8, Start=march(1), Finish=march(8))
    schedule = load(project_xml(cure, xml_task(2, 1, xml_link(1), on=(8, 8))))
    assert [(a.duration, a.elapsed) for a in schedule.project.activities] == [(7, True), (1, False)]
    assert not differences(schedule)


def test_a_day_is_as_long_as_the_calendar_works(load):
    long_days = xml_calendar(times=xml_times(("07:00:00", "17:00:00")), days="234567")
    task = xml_task(1, 10, Start=march(1, 7), Finish=march(9, 17))
    schedule = load(project_xml(task, calendars=[long_days], StartDate=march(1, 7)))
    assert durations(schedule) == {"1": 8}
    assert schedule.project.calendar.working_days == set(range(6))
    assert Topic.DAY_LENGTH in schedule.check.findings
    assert not differences(schedule)


@pytest.mark.parametrize(
    ("last", "fields", "days"),
    [
        ("2027-03-02", {}, ["2027-03-01", "2027-03-02"]),
        ("2028-12-31", {"Type": 2, "Month": 4, "MonthDay": 5}, ["2027-05-05", "2028-05-05"]),
        (
            "2028-12-31",
            {"Type": 3, "Month": 10, "MonthItem": 7, "MonthPosition": 3},
            ["2027-11-25", "2028-11-23"],
        ),
        ("2027-06-30", {"Type": 4, "Period": 2, "MonthDay": 10}, ["2027-03-10", "2027-05-10"]),
        (
            "2027-04-30",
            {"Type": 5, "MonthItem": 8, "MonthPosition": 4},
            ["2027-03-26", "2027-04-30"],
        ),
        ("2027-03-21", {"Type": 6, "Period": 2, "DaysOfWeek": 32}, ["2027-03-05", "2027-03-19"]),
        ("2027-03-09", {"Type": 7, "Period": 3}, ["2027-03-01", "2027-03-04"]),
    ],
)
def test_recurring_exceptions_become_holidays(load, last, fields, days):
    calendar = xml_calendar(1, xml_exception("2027-03-01", last, **fields))
    holidays = load(project_xml(xml_task(1, 1), calendars=[calendar])).project.calendar.holidays
    assert holidays == set(map(date.fromisoformat, days))


def test_a_calendar_has_the_exceptions_of_its_base_and_its_work_weeks(load):
    friday_off = element("WeekDays", element("WeekDay", DayType=6, DayWorking=0))
    summer = element(
        "WorkWeeks", element("WorkWeek", xml_period("2027-07-01", "2027-07-10"), friday_off)
    )
    old_form = element(
        "WeekDays", element("WeekDay", xml_period("2027-03-03"), DayType=0, DayWorking=0)
    )
    calendars = [
        element("Calendar", old_form, UID=1, BaseCalendarUID=2),
        xml_calendar(2, xml_exception("2027-03-02"), extra=summer),
    ]
    holidays = load(project_xml(xml_task(1, 1), calendars=calendars)).project.calendar.holidays
    assert holidays == {date(2027, 3, 2), date(2027, 3, 3), date(2027, 7, 2), date(2027, 7, 9)}


def test_an_extra_working_day_is_worked(load):
    calendar = xml_calendar(1, xml_exception("2027-03-06", times=OFFICE_TIMES))
    schedule = load(project_xml(xml_task(1, 7, on=(1, 8)), calendars=[calendar]))
    assert schedule.project.calendar.extra_days == {date(2027, 3, 6)}
    assert durations(schedule) == {"1": 7}
    assert not differences(schedule)


def test_work_is_labor_and_all_other_cost_is_fixed(load):
    resources = [
        element("Resource", UID=1, Name="Fitter", Type=1, StandardRate=50),
        element("Resource", UID=2, Name="Sand", Type=0, StandardRate=20),
        element("Resource", UID=3, Name="Travel", Type=0, IsCostResource=1),
    ]
    assignments = [
        element("Assignment", TaskUID=101, ResourceUID=1, Units=2, Work="PT80H0M0S", Cost=410000),
        element("Assignment", TaskUID=101, ResourceUID=2, Units=3, Cost=6000),
        element("Assignment", TaskUID=101, ResourceUID=3, Cost=25000),
        element("Assignment", TaskUID=101, ResourceUID=-65535, Units=1),
    ]
    task = xml_task(1, 5, FixedCost=100050)
    project = load(project_xml(task, resources=resources, assignments=assignments)).project
    assert project.resources == (Resource("Fitter", 400),)
    assert project.labor == (Labor("1", "Fitter", 2),)
    assert project.activities[0].fixed_cost == 1000.5 + 100 + 60 + 250
    assert evaluate(project, []).cost == 5410.5


def test_blank_rows_and_the_project_row_are_not_activities(load):
    whole = xml_task(0, 2, level=1, UID=0, Summary=1)
    schedule = load(project_xml(whole, element("Task", UID=7, ID=1, IsNull=1), xml_task(2, 2)))
    assert durations(schedule) == {"2": 2}


def test_ms_projects_first_day_is_no_date(load):
    unset = xml_task(1, 1, Manual=1, Start="1984-01-01T00:00:00", Deadline="1984-01-01T00:00:00")
    project = load(project_xml(unset)).project
    assert (project.calendar.start, project.activities[0].deadline) == (date(2027, 3, 1), None)


def test_a_link_to_another_project_is_named(load):
    outside = xml_task(1, 5, on=(1, 5), ExternalTask=1)
    far = element("PredecessorLink", CrossProject=1, CrossProjectName="C:\\Roads.mpp\\4")
    schedule = load(project_xml(outside, xml_task(2, 1, xml_link(1), far, on=(8, 8))))
    assert schedule.check.findings[Topic.EXTERNAL_LINK] == ["C:\\Roads.mpp\\4 → 2", "1 → 2"]
    assert schedule.project.activities[0].start_no_earlier_than == 5


@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE Project [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>',
        '<!DOCTYPE Project [<!ENTITY b SYSTEM "names.txt">]>',
    ],
)
def test_entities_are_not_expanded(load, doctype):
    text = project_xml(xml_task(1, 1)).replace("?>", "?>" + doctype).replace("Task 1", "&b;")
    with pytest.raises(FileError, match="entities"):
        load(text)


@pytest.mark.parametrize(
    ("field", "value"), [("Duration", "soon"), ("Start", "2027-02-30"), ("FixedCost", "nan")]
)
def test_a_value_that_cannot_be_read_names_its_task_and_field(load, field, value):
    with pytest.raises(InputError, match=f'Task 7: {field} is "{value}"'):
        load(project_xml(xml_task(7, 1, **{field: value})))


@pytest.mark.parametrize("duration", ["PT-416H0M0S", "-PT416H0M0S"])
def test_a_negative_duration_gives_way_to_the_dates(load, duration):
    schedule = load(project_xml(xml_task(1, 1, on=(1, 3), Duration=duration)))
    assert schedule.project.activities[0].duration == 3
    assert schedule.check.findings[Topic.NO_DURATION] == ["1 Task 1"]


def test_a_task_of_another_project_is_no_summary_of_the_rows_after_it(load):
    tasks = xml_task(1, 1), xml_task(2, 1, level=2), xml_task(3, 1, ExternalTask=1)
    schedule = load(project_xml(*tasks, xml_task(4, 1, level=2)))
    assert [each.wbs for each in schedule.project.activities] == ["1.1", "1.2"]


def test_the_first_day_of_1970_is_no_date(load):
    task = xml_task(1, 2, on=(1, 2), ActualFinish="1970-01-01T01:00:00")
    assert not load(project_xml(task)).project.activities[0].has_actual_dates


def test_control_characters_in_a_name_are_spaces(load):
    text = project_xml(xml_task(1, 1, Name="Dig\x0bthe@pit")).replace("@", "&#x2;&#11;")
    assert load(text).project.activities[0].name == "Dig the pit"


@pytest.mark.parametrize("finishes", [(5, 8), (6, 9)], ids=["last day", "next midnight"])
def test_manual_tasks_with_dates_but_no_times_keep_their_durations(load, finishes):
    first = xml_task(1, 5, Start=march(1, 0), Finish=march(finishes[0], 0), Manual=1)
    second = xml_task(2, 1, Start=march(8, 0), Finish=march(finishes[1], 0), Manual=1)
    schedule = load(project_xml(first, second))
    assert (durations(schedule), schedule.check.finish_gap) == ({"1": 5, "2": 1}, 0)


def test_what_other_programs_write_in_place_of_a_value_is_read(load):
    task = xml_task(1, 1, Duration="", ManualDuration="PT24H0M0S", Cost="NaN")
    resource = element("Resource", UID=1, Name="Crew")
    assignment = element("Assignment", TaskUID=101, ResourceUID=1, Delay="PT0H0M0S")
    schedule = load(project_xml(task, resources=[resource], assignments=[assignment]))
    assert durations(schedule) == {"1": 3}


def test_a_link_to_a_uid_of_two_tasks_is_left_out_with_a_warning(load):
    twins = xml_task(1, 1), xml_task(2, 1, UID=101)
    schedule = load(project_xml(*twins, xml_task(3, 1, xml_link(1))))
    assert (links(schedule), schedule.check.findings[Topic.BROKEN_LINK]) == (set(), ["UID 101 → 3"])
