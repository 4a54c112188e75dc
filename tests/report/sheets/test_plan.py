"""The Plan sheet's formulas, as LibreOffice computes them."""

from dataclasses import replace
from datetime import date, datetime
from io import BytesIO

import openpyxl
import pytest
from openpyxl.utils.escape import unescape
from pytest import approx

from riskxl.model.activity import Activity
from riskxl.model.calendar import Calendar
from riskxl.model.project import Project
from riskxl.report.workbook import render_results
from tests.support import office
from tests.support.projects import random_project
from tests.support.result_sheets import printed_rows, rendered, row_of, table
from tests.support.solutions import (
    enumerated_solution,
    hostile_project,
    shed,
    under_way,
    with_simulated,
)


def grouped_shed():
    """Dig, Build, Wire and Open, in branches that put Wire before Build."""
    project = shed(due_date=35)
    branches = [("1", "=Ground"), ("10", "House"), ("9", "Power"), ("10", "House")]
    pairs = zip(project.activities, branches, strict=True)
    return replace(project, activities=[replace(a, wbs=c, wbs_name=n) for a, (c, n) in pairs])


SOLUTIONS = {
    "shed": with_simulated(enumerated_solution(shed(due_date=35))),
    "dated": enumerated_solution(shed(calendar=Calendar(date(2027, 3, 1)))),
    "under_way": enumerated_solution(replace(under_way(), overhead_cost=1)),
    "grouped": enumerated_solution(grouped_shed()),
    "hostile": enumerated_solution(hostile_project()),
    "tangled": enumerated_solution(random_project(12, activities=9, risks=8)),
}


def cells(sheet, reference):
    found = sheet[reference.rpartition("!")[2].replace("$", "")]
    return [row[0].value for row in found] if isinstance(found, tuple) else [found.value]


def drop_down(sheet):
    """The drop-down's cell and its list."""
    (rule,) = sheet.data_validations.dataValidation
    return sheet[str(rule.sqref)], cells(sheet, rule.formula1)


def bars(solution, values):
    """The Gantt chart's series by name, read from a sheet of values."""
    charts = rendered(solution)["Plan"]._charts
    return {each.tx.v: cells(values, each.val.numRef.f) for c in charts for each in c.series}


@pytest.fixture(scope="module")
def picked(tmp_path_factory):
    """Each Plan sheet, alone in its book, recalculated after its first plan is picked."""
    folder, paths = tmp_path_factory.mktemp("picked"), []
    cases = [(name, name, None) for name in SOLUTIONS] + [
        ("typed", "shed", 1),
        ("cleared", "shed", ""),
    ]
    for case, name, entry in cases:
        book = openpyxl.load_workbook(BytesIO(render_results(SOLUTIONS[name], [])))
        for other in set(book.sheetnames) - {"Plan"}:
            del book[other]
        cell, labels = drop_down(book["Plan"])
        cell.value = labels[0] if entry is None else entry
        paths.append(folder / f"{case}.xlsx")
        book.save(paths[-1])
    saved = office.convert_all(paths, "xlsx", folder / "saved", recalculating=True)
    return {path.stem: openpyxl.load_workbook(path, data_only=True)["Plan"] for path in saved}


def test_the_drop_down_lists_the_shown_plans_and_starts_on_the_recommended_one():
    cell, labels = drop_down(rendered(SOLUTIONS["shed"])["Plan"])
    assert labels == [
        "Plan 1: 30 days, cost EUR\u00a05,100 (fastest)",
        "Plan 2: 34 days, cost EUR\u00a04,700 (recommended)",
    ]
    assert cell.value == labels[1]


def test_before_any_pick_the_sheet_shows_the_recommended_plan():
    sheet = rendered(SOLUTIONS["shed"])["Plan"]
    series = bars(SOLUTIONS["shed"], sheet)
    assert (series["Critical"], series["Not critical"]) == ([10, 24, 0, 0], [0, 0, 30, 0])
    assert ["3 activities: Dig  ›  Build  ›  Open"] in printed_rows(sheet)
    assert table(sheet, "Measure")["Measure"] == ["Pumps"]


@pytest.mark.parametrize("case", ["shed", "typed"])
def test_picking_a_plan_changes_the_chart_the_critical_path_and_the_measures(picked, case):
    sheet = picked[case]
    series = bars(SOLUTIONS["shed"], sheet)
    assert series["Start"] == [0, 10, 0, 30]
    assert series["Critical"] == [10, 20, 30, 0]
    assert series["Not critical"] == series["Float"] == [0, 0, 0, 0]
    assert [bool(length) for length in series["Milestone"]] == [False, False, False, True]
    assert ["4 activities: Dig  ›  Wire  ›  Build  ›  Open"] in printed_rows(sheet)
    assert printed_rows(sheet)[3][1:] == [2, 5100, 30, 36, 0.4]
    assert printed_rows(sheet)[-2:] == [
        ["Crane", "Slow lifts", "B: Build", 4, 800],
        ["Pumps", "Flooding", "D: Dig", 5, 300],
    ]


def test_the_bars_of_a_picked_plan_and_those_as_planned_follow_their_branches(picked):
    sheet, _ = picked["grouped"], None
    series = bars(SOLUTIONS["grouped"], sheet)
    ids = ["1   =Ground", "D", "9   Power", "W", "10   House", "B", "O"]
    assert table(sheet, "ID")["ID"][:7] == ids
    assert series["Start"] == [_, 0, _, 0, _, 10, 30]
    assert series["Critical"] == [_, 10, _, 30, _, 20, 0]
    assert series["Start as planned"] == [_, 0, _, 0, _, 10, 30]
    assert series["As planned"] == [_, 10, _, 30, _, 20, 0]


def test_the_bar_as_planned_leaves_out_the_risks_that_the_plan_accepts():
    sheet = rendered(SOLUTIONS["shed"])["Plan"]
    series = bars(SOLUTIONS["shed"], sheet)
    assert (series["Start"], series["Critical"]) == ([0, 10, 0, 34], [10, 24, 0, 0])
    assert (series["Start as planned"], series["As planned"]) == ([0, 10, 0, 30], [10, 20, 30, 0])
    assert [bool(length) for length in series["Milestone as planned"]] == [
        False,
        False,
        False,
        True,
    ]
    assert any("As planned" in str(row[0]) for row in printed_rows(sheet))


def test_the_time_axis_reaches_a_planned_finish_that_every_plan_beats():
    project = Project([Activity("A", 100, optimistic=10, most_likely=20, pessimistic=30)])
    charts = rendered(enumerated_solution(project))["Plan"]._charts
    assert [chart.y_axis.scaling.max for chart in charts] == [120, 120]


def test_a_bar_spans_the_projects_days_and_its_figures_count_its_own():
    """B is closed for its second week, and C works 14 days in a row."""
    closed = Calendar(name="Closed", closed_seasons=[(date(2027, 3, 8), date(2027, 3, 12))])
    project = Project(
        [Activity("A", 20), Activity("B", 10, calendar="Closed"), Activity("C", 14, elapsed=True)],
        calendar=Calendar(date(2027, 3, 1)),
        calendars=[closed],
    )
    solution = enumerated_solution(project)
    book = rendered(solution)
    series, rows = bars(solution, book["Plan"]), table(book["Schedules"], "Plan")
    assert (series["Not critical"], series["Float"]) == ([0, 15, 10], [0, 5, 10])
    assert (rows["Duration (days)"], rows["Float (days)"]) == ([20, 10, 14], [0, 5, 12])
    assert rows["Calendar"] == ["Project", "Closed", "Elapsed"]
    assert row_of(book["Run Log"], "Closed")[-1].endswith("each year closed 8 Mar to 12 Mar")


def test_picking_a_plan_changes_the_dates(picked):
    assert table(picked["dated"], "ID")["Finish"][1] == datetime(2027, 4, 9)


def test_a_cleared_drop_down_falls_back_on_the_recommended_plan(picked):
    assert table(picked["cleared"], "ID")["Duration (days)"] == [10, 24, 30, 0]


@pytest.mark.parametrize("name", SOLUTIONS)
def test_cached_values_are_those_that_the_formulas_give(picked, name):
    cached = rendered(replace(SOLUTIONS[name], recommended=1))["Plan"]
    formulas = openpyxl.load_workbook(BytesIO(render_results(SOLUTIONS[name], [])))["Plan"]
    places = [cell.coordinate for row in formulas for cell in row if cell.data_type == "f"]
    assert len(places) > 30
    for place in places:
        ours, theirs = cached[place].value or "", picked[name][place].value or ""
        theirs = unescape(theirs) if isinstance(theirs, str) else theirs
        ours = unescape(ours) if isinstance(ours, str) else ours
        assert theirs == (approx(ours) if isinstance(ours, float) else ours), place


def test_each_bar_of_a_long_chart_lies_on_the_row_of_its_activity():
    project = Project([Activity(f"A{index}", 1 + index % 7) for index in range(260)])
    sheet = rendered(enumerated_solution(project))["Plan"]
    drawn = []
    for chart, planned in zip(sheet._charts[::2], sheet._charts[1::2], strict=True):
        rows = range(chart.anchor._from.row + 1, chart.anchor.to.row + 1)
        assert (planned.anchor._from.row + 1, planned.anchor.to.row) == (rows[0], rows[-1])
        assert cells(sheet, planned.series[1].val.numRef.f) == [
            sheet.cell(r, 3).value for r in rows
        ]
        names = cells(sheet, chart.series[0].cat.strRef.f)
        assert names == [f"Activity {sheet.cell(row, 1).value}" for row in rows]
        assert len({sheet.row_dimensions[row].height for row in rows}) == 1
        drawn += names
    assert len(drawn) == 260
