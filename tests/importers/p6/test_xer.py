from datetime import date

import pytest

from riskxl.importers.source.notes import Topic
from riskxl.model.activity import Labor, Resource
from riskxl.model.errors import FileError, InputError
from riskxl.new_workbook import import_schedule
from riskxl.scheduling.plans import evaluate
from riskxl.workbook import layout
from riskxl.workbook.read import read_project
from tests.support.schedules import (
    XER_PROJECT,
    differences,
    durations,
    links,
    xer,
    xer_calendar,
    xer_link,
    xer_task,
)

MARCH_2 = 46448


@pytest.mark.parametrize("kind", ["FS", "SS", "FF", "SF"])
def test_hours_become_days_and_ids_become_codes(load, kind):
    schedule = load(xer(xer_task(1, 2), xer_task(2, 3), TASKPRED=[xer_link(1, 2, kind, "-4,0")]))
    assert durations(schedule) == {"A1": 2, "A2": 3}
    assert links(schedule) == {("A1", "A2", kind, -0.5)}
    assert (schedule.project.name, schedule.project.currency) == ("Depot", "EUR")


def test_a_calendar_gives_its_week_and_the_holidays_of_its_base(load):
    base = xer_calendar(9, exceptions=f"(0||0(d|{MARCH_2})())")
    own = xer_calendar(1, days="123457") | {"base_clndr_id": 9}
    schedule = load(xer(xer_task(1, 5, on=(1, 7)), CALENDAR=[base, own]))
    calendar = schedule.project.calendar
    assert (calendar.working_days, calendar.holidays) == ({5, 6, 0, 1, 2, 3}, {date(2027, 3, 2)})
    assert not differences(schedule)


def test_a_day_that_runs_to_midnight_has_all_its_hours(load):
    always = xer_calendar(days="1234567", hours=("00:00", "00:00"))
    assert durations(load(xer(xer_task(1, 6), CALENDAR=[always]))) == {"A1": 2}


def test_the_calendar_that_most_activities_use_is_the_projects(load):
    calendars = [xer_calendar(), xer_calendar(2, days="234567")]
    tasks = [
        xer_task(1, 6, (1, 6), clndr_id=2),
        xer_task(2, 1, (1, 1), clndr_id=2),
        xer_task(3, 6, (1, 8)),
    ]
    schedule = load(xer(*tasks, CALENDAR=calendars))
    assert durations(schedule) == {"A1": 6, "A2": 1, "A3": 6}
    assert [each.calendar for each in schedule.project.activities] == ["", "", "5 days"]
    assert not differences(schedule)


@pytest.mark.parametrize(("rule", "days"), [("rcal_Predecessor", 9), ("rcal_24Hour", 3)])
def test_a_lag_runs_on_the_calendar_that_the_options_name(load, rule, days):
    options = [{"proj_id": 1, "sched_calendar_on_relationship_lag": rule}]
    text = xer(
        xer_task(1, 5, (1, 5)),
        xer_task(2, 1),
        TASKPRED=[xer_link(1, 2, hours=72)],
        SCHEDOPTIONS=options,
    )
    assert links(load(text)) == {("A1", "A2", "FS", days)}


@pytest.mark.parametrize("kind", ["TT_LOE", "TT_WBS"])
def test_activities_that_only_span_others_are_left_out_by_name(load, kind):
    expense = [{"task_id": 2, "target_cost": 900}]
    text = xer(
        xer_task(1, 2),
        xer_task(2, 50, task_type=kind),
        TASKPRED=[xer_link(1, 2, "SS")],
        PROJCOST=expense,
    )
    schedule = load(text)
    assert durations(schedule) == {"A1": 2}
    assert schedule.check.findings[Topic.SPANNING] == ["A2 Task 2 (cost 900)"]
    assert schedule.check.findings[Topic.LOST_LINK] == ["A1 → A2"]


def test_the_largest_project_is_imported_and_the_others_are_named(load):
    projects = [
        {"proj_id": 3, "proj_short_name": "Baseline", "orig_proj_id": 1},
        {"proj_id": 2, "proj_short_name": "Roads"},
        XER_PROJECT,
    ]
    others = [
        xer_task(id_, 5, proj_id=project) for id_, project in [(3, 2), (4, 3), (5, 3), (6, 3)]
    ]
    tasks = *others, xer_task(1, 1, (1, 1)), xer_task(2, 1, (8, 8))
    schedule = load(xer(*tasks, PROJECT=projects, TASKPRED=[xer_link(3, 2), xer_link(4, 5)]))
    findings = schedule.check.findings
    assert list(durations(schedule)) == ["A1", "A2"]
    assert findings[Topic.OTHER_PROJECT] == ["Roads (1 activity)", "Baseline (3 activities)"]
    assert findings[Topic.EXTERNAL_LINK] == ["A3 → A2"]
    assert findings[Topic.HELD] == ["A2 Task 2"]
    assert not differences(schedule)


@pytest.mark.parametrize(("option", "hold"), [("SD_None", None), ("SD_Both", 25), ("", 25)])
def test_an_external_date_holds_unless_the_options_ignore_it(load, option, hold):
    task = xer_task(1, 5, external_early_start_date="2027-04-05 08:00")
    schedule = load(xer(task, SCHEDOPTIONS=[{"proj_id": 1, "sched_outer_depend_type": option}]))
    assert schedule.project.activities[0].start_no_earlier_than == hold
    assert ("A1" in str(schedule.check.findings.get(Topic.UNUSED))) == (hold is None)


@pytest.mark.parametrize("status", ["RS_Manage", "RS_Managed"])
def test_a_managed_risk_is_closed(load, status):
    risk = {"risk_id": 1, "proj_id": 1, "risk_name": "Frost", "status_code": status}
    header, row = load(xer(xer_task(1, 1), PROJRISK=[risk])).risks.sheets[layout.RISK_STATES]
    assert row[header.index("Status")] == "closed"


def two_projects():
    titles = [{"proj_id": 2, "wbs_name": "Access roads", "proj_node_flag": "Y"}]
    projects = [XER_PROJECT, {"proj_id": 2, "proj_short_name": "RD-1"}]
    tasks = xer_task(1, 1), xer_task(2, 1), xer_task(3, 1, proj_id=2)
    return xer(*tasks, PROJECT=projects, PROJWBS=titles)


@pytest.mark.parametrize("name", ["rd-1", "Access roads"])
def test_a_project_is_chosen_by_its_id_or_name(load, name):
    schedule = load(two_projects(), project=name)
    assert list(durations(schedule)) == ["A3"]
    assert Topic.OTHER_PROJECT not in schedule.check.findings


def test_a_wrong_choice_of_project_gets_the_list(load):
    with pytest.raises(InputError, match='one of: "Depot", "RD-1"'):
        load(two_projects(), project="Yard")
    with pytest.raises(FileError, match="XER"):
        load("ID,Duration\n1,2\n", project="Yard")


def test_a_calendar_without_data_is_a_standard_week_whatever_the_projects_is(load):
    always = xer_calendar(days="1234567", hours=("00:00", "00:00"))
    empty = {"clndr_id": 2, "clndr_name": "Days", "clndr_data": "(0||()())"}
    schedule = load(xer(xer_task(1, 10, clndr_id=2), CALENDAR=[always, empty]))
    assert durations(schedule) == {"A1": 10}
    assert schedule.project.calendar.working_days == set(range(5))


def test_each_activity_keeps_its_budgeted_cost(load):
    resources = [
        {"rsrc_id": 1, "rsrc_name": "Crane", "rsrc_type": "RT_Equip"},
        {"rsrc_id": 2, "rsrc_name": "Steel", "rsrc_type": "RT_Mat"},
    ]
    columns = ("task_id", "rsrc_id", "target_qty", "cost_per_qty", "target_cost")
    rows = [(1, 1, 16, 100, 1600), (1, 1, 8, 100, 800), (1, 2, 3, 500, 1500), (2, 1, 8, 100, 640)]
    assignments = [dict(zip(columns, row, strict=True)) for row in rows]
    project = load(
        xer(xer_task(1, 2), xer_task(2, 1), RSRC=resources, TASKRSRC=assignments)
    ).project
    assert project.resources == (Resource("Crane", 800), Resource("Crane (2)", 640))
    assert project.labor == (Labor("A1", "Crane", 1.5), Labor("A2", "Crane (2)", 1))
    assert evaluate(project, []).cost == 1600 + 800 + 1500 + 640


def test_codes_that_differ_only_in_case_are_told_apart(load):
    schedule = load(xer(xer_task(1, 1), xer_task(2, 2, task_code="a1")))
    assert durations(schedule) == {"A1": 1, "a1 (2)": 2}


def test_a_name_keeps_its_quotes_and_may_run_over_lines(load):
    schedule = load(xer(xer_task(1, 3, task_name='Lay 6"" pipe\r\nnorth')))
    assert schedule.project.activities[0].name == 'Lay 6" pipe north'
    assert durations(schedule) == {"A1": 3}


def test_a_file_that_is_cut_short_is_refused_or_warned_of(load):
    text = xer(xer_task(1, 1), xer_task(2, 1))
    with pytest.raises(FileError, match="stops in the middle"):
        load(text[:-20])
    assert "cut short" in str(load(text.removesuffix("%E\r\n")).warnings[0])


def test_a_value_that_cannot_be_read_names_its_line(load):
    with pytest.raises(InputError, match='line 10: target_drtn_hr_cnt is "ten"'):
        load(xer(xer_task(1, 1, target_drtn_hr_cnt="ten")))


@pytest.mark.parametrize(
    "hours", [("8.00", "12.00"), ("1:00 p.m.", "5:00 p.m."), ("10:00 AM", "2:00 p.m.")]
)
def test_working_times_are_read_in_the_clock_of_any_language(load, hours):
    schedule = load(xer(xer_task(1, 1), CALENDAR=[xer_calendar(hours=hours)]))
    assert schedule.project.activities[0].duration == 2


def test_an_activity_and_a_resource_called_total_read_back(tmp_path):
    text = xer(
        xer_task(1, 2, task_code="Total"),
        xer_task(2, 3),
        RSRC=[{"rsrc_id": 1, "rsrc_name": "Total"}],
        TASKRSRC=[{"task_id": 2, "rsrc_id": 1, "target_qty": 24, "cost_per_qty": 10}],
    )
    (tmp_path / "plan.xer").write_text(text)
    import_schedule(tmp_path / "plan.xer", tmp_path / "plan.xlsx")
    project = read_project(tmp_path / "plan.xlsx")
    assert [activity.id for activity in project.activities] == ["Task Total", "A2"]
    assert project.resources == (Resource("Resource Total", 80),)
