"""Progress, deadlines, WBS and ranges on the result sheets."""

from datetime import date, datetime
from io import BytesIO

import pytest

from riskxl import Activity, Calendar, Project
from riskxl.report.workbook import render_results
from tests.support import ooxml
from tests.support.result_sheets import printed_text, rendered, table
from tests.support.solutions import edge_projects, enumerated_solution

UNDER_WAY = enumerated_solution(edge_projects()["under_way"])


def test_schedules_show_what_is_finished_what_is_left_and_negative_float():
    sheet = rendered(UNDER_WAY)["Schedules"]
    columns = {title: values[:4] for title, values in table(sheet, "Plan").items()}
    assert "from the status date, 17 Mar 2027" in printed_text(sheet)
    assert columns["WBS"] == ["1.1", "1.2", "2", "2"]
    assert columns["Status"] == ["Finished", "In progress", "Not started", "Not started"]
    assert columns["Remaining (days)"] == [0, 16, 5, 0]
    assert columns["Deadline"] == [None, datetime(2027, 4, 2), None, None]
    assert columns["Float (days)"] == [None, -3, 11, 0]
    assert columns["Critical"] == ["No", "Yes", "No", "Yes"]


def test_the_gantt_chart_draws_work_done_up_to_the_status_date():
    sheet = rendered(UNDER_WAY)["Plan"]
    chart, _ = sheet._charts
    bars = {s.tx.v: [float(point.v) for point in s.val.numRef.numCache.pt] for s in chart.series}
    assert bars["Start"] == [0, 8, 12, 29], "The strike moves the closing milestone."
    assert (bars["Done"], bars["Waiting"]) == ([8, 4, 0, 0], [0, 0, 0, 0])
    assert (bars["Critical"], bars["Not critical"]) == ([0, 16, 0, 0], [0, 0, 5, 0])
    assert bars["Float"] == [0, 0, 11, 0]
    floats = table(sheet, "ID")["Float (days)"]
    assert [each for each in floats if each is not None] == ["done", -3, 11, 0]
    assert "Status date: 17 Mar 2027" in printed_text(sheet)
    parts = ooxml.parts(BytesIO(render_results(UNDER_WAY, [])))
    assert b'descr="Status date"' in parts["xl/drawings/drawing3.xml"]


def test_risks_are_named_by_where_they_hit_and_show_their_ranges():
    columns = table(rendered(UNDER_WAY)["Measures"], "Activity")
    assert columns["Activity"] == ["WBS 1 (2 activities)", None, "Whole project"]
    assert columns["If it occurs"] == [
        "+10% to +90%, likely +50%",
        None,
        "+2 to +6 days; EUR\u00a0900",
    ]


@pytest.mark.parametrize(
    ("milestone", "status_date", "day"),
    [({"start_no_earlier_than": 5}, None, 8), ({}, 5, 8), ({"finish_no_earlier_than": 5}, None, 5)],
)
def test_a_milestone_that_waits_for_a_morning_falls_on_that_day(milestone, status_date, day):
    project = Project(
        [Activity("M", 0, **milestone)],
        calendar=Calendar(date(2027, 3, 1)),
        status_date=status_date,
    )
    columns = table(rendered(enumerated_solution(project))["Schedules"], "Plan")
    assert columns["Early start date"] == columns["Early finish date"] == [datetime(2027, 3, day)]


def test_of_very_many_states_only_those_bought_are_listed(monkeypatch):
    monkeypatch.setattr("riskxl.report.sheets.measures._MOST_ROWS", 2)
    sheet = rendered(UNDER_WAY)["Measures"]
    assert table(sheet, "Activity")["Measure"] == ["Crane"]
    assert "that a shown plan buys" in printed_text(sheet)
