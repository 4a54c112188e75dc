"""The Risk Analysis sheet. The shed's figures can be worked out by hand."""

import re
from dataclasses import replace
from datetime import date, datetime
from io import BytesIO

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from riskxl.model.activity import Activity
from riskxl.model.calendar import Calendar
from riskxl.model.project import Project
from riskxl.model.ranges import Range
from riskxl.model.risk import Risk, State
from riskxl.model.settings import Settings
from riskxl.report.workbook import render_results
from tests.support import ooxml
from tests.support.result_sheets import printed_rows, printed_text, rendered, row_of
from tests.support.solutions import (
    edge_projects,
    hostile_project,
    shed,
    solved,
)

SHEET = "Risk Analysis"


def sheet_of(project, **options):
    return rendered(solved(project), **options)[SHEET]


def titles(sheet):
    return [chart.title.tx.rich.p[0].r[0].t for chart in sheet._charts]


def curves(sheet, index):
    """The values along the bottom of an S-curve chart, by series."""
    return {
        series.tx.v: [float(point.v) for point in series.xVal.numRef.numCache.pt]
        for series in sheet._charts[index].series
    }


@pytest.fixture(scope="module")
def sheet():
    """With pumps alone the shed takes 30 days for 4,300 or, 4 times in 10, 40 days for 5,300."""
    return sheet_of(shed(due_date=35, settings=Settings(budget=5000)))


def test_the_answer_comes_first_in_words(sheet):
    text = printed_text(sheet)
    assert "80% likely to finish within 40 days. Its mean cost is EUR 4,700." in text
    assert "a finish within 34 days. The plan achieved that in 60% of the runs." in text
    assert "finishing within 35 days and costing no more than EUR 5,000 is 60%." in text
    assert "P80 is 10 days after the planned finish" in text
    assert "driver is “Slow lifts”: without it, P80 would be 10 days earlier." in text


@pytest.mark.parametrize(
    ("label", "figures"),
    [
        ("Mean makespan (days)", [34, 39, 30]),
        ("P50 makespan (days)", [30, 40, 30]),
        ("P90 makespan (days)", [40, 50, 30]),
        ("Mean cost (EUR)", [4700, 4900, 5100]),
        ("P90 cost (EUR)", [5300, 6000, 5100]),
        ("Chance of meeting the due date, 35 days", [0.6, 0.3, 1]),
        ("Chance of staying within the budget, EUR\u00a05,000", [0.6, 0.8, 0]),
        ("Chance of meeting the due date and the budget together", [0.6, 0.3, 0]),
    ],
)
def test_each_figure_is_given_for_the_three_plans(sheet, label, figures):
    row = [row for row in printed_rows(sheet) if row[0] == label][-1]
    assert row[1::2] == pytest.approx(figures, abs=0.01)


def test_the_margin_is_two_standard_errors():
    solution = solved(shed(due_date=35))
    error = solution.analysis.do_nothing.on_time.error
    row = row_of(rendered(solution)[SHEET], "Chance of meeting the due date, 35 days")
    assert row[3] == pytest.approx(2 * error)
    assert error > 0


def test_each_measure_and_risk_has_its_effect(sheet):
    risk, activity, cost, p80, added_to_p80, *rest = row_of(sheet, "Pumps")
    assert (risk, activity, cost, rest) == ("Flooding", "D: Dig", 300, [5, 200, "Pays for itself"])
    # Without pumps, 40 days hold exactly 4 times in 5, so sampling decides between two steps.
    assert (p80, added_to_p80) in ((40, 0), (50, 10))
    assert row_of(sheet, "Slow lifts") == ["No measure", "B: Build", 0.4, "+50%", 10, 4, 400]


def test_each_activity_has_its_sensitivity_and_criticality(sheet):
    assert row_of(sheet, "B: Build") == [pytest.approx(1), 1, 1, 1]
    assert row_of(sheet, "W: Wire") == [0, 0.6, pytest.approx(0.3, abs=0.01), 1]


def test_the_charts_draw_the_plans_and_the_targets(sheet):
    assert [title.split()[0] for title in titles(sheet)] == [
        *("Chance", "Chance", "When", "Finish", "Tornado:", "Activities")
    ]
    ends = {name: (values[0], values[-1]) for name, values in curves(sheet, 0).items()}
    assert ends == {
        "Recommended": (30, 40),
        "Do nothing": (30, 50),
        "Every measure": (30, 30),
        "As planned": (30, 30),
        "Due date": (35, 35),
        "P50: 30 days": (30, 30),
        "P80: 40 days": (40, 40),
    }
    assert curves(sheet, 1)["Budget"] == [5000, 5000]


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_with_a_start_date_the_finish_is_a_date(epoch):
    project = shed(calendar=Calendar(date(2027, 3, 1), working_days=range(4)))
    sheet = sheet_of(project, date_1904=epoch == MAC_EPOCH)
    last_day = datetime(2027, 5, 6)
    assert row_of(sheet, "P90 finish")[0] == last_day
    assert from_excel(curves(sheet, 0)["Recommended"][-1], epoch) == last_day


def test_a_target_far_from_the_curves_is_named_and_not_drawn():
    sheet = sheet_of(shed(due_date=900))
    assert "Due date" not in curves(sheet, 0)
    assert "draw in “Chance of finishing within a time”: Due date." in printed_text(sheet)


def test_a_risk_that_only_costs_money_gets_a_tornado_of_cost():
    project = Project([Activity("A", 5)], risks=[Risk("A", "Fine", [State(0.25, loss=4000)])])
    sheet = sheet_of(project)
    assert titles(sheet)[:2] == [
        "Chance of staying within a cost",
        "Tornado: what each risk adds to the mean cost",
    ]
    assert row_of(sheet, "Fine") == ["No measure", "A", 0.25, "4,000", 0, 0, 1000]
    assert "Do nothing" not in printed_text(sheet)


def test_a_project_without_uncertainty_says_what_to_add():
    text = printed_text(sheet_of(shed(risks=())))
    assert "The plan finishes within 30 days." in text
    assert "nothing in this project is uncertain yet" in text
    assert "sampling error" not in text


@pytest.mark.parametrize("name", edge_projects())
def test_the_package_is_valid(name, tmp_path):
    path = tmp_path / "results.xlsx"
    path.write_bytes(render_results(solved(edge_projects()[name]), []))
    ooxml.assert_valid(path)


def test_names_stay_text():
    book = openpyxl.load_workbook(BytesIO(render_results(solved(hostile_project()), [])))
    cells = [cell for row in book[SHEET] for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert not any(cell.hyperlink for cell in cells)
    assert '=HYPERLINK("http://example.invalid","x")' in {cell.value for cell in cells}


def test_the_histogram_holds_each_finish_with_its_chance(sheet):
    early, late = sheet._charts[2].series
    labels = [point.v for point in (early.cat.numRef.numCache).pt]
    shares = [float(point.v) for point in early.val.numRef.numCache.pt]
    held = {float(label): share for label, share in zip(labels, shares, strict=True) if share}
    assert held == pytest.approx({30: 0.6, 40: 0.4})
    assert not any(float(point.v) for point in late.val.numRef.numCache.pt)


def test_without_targets_the_joint_chance_is_of_the_p80_lines():
    """Time and cost are independent here, so 0.8 x 0.8 of the runs meet both."""
    fine = Risk("A", "Fine", [State(1, loss=50, loss_range=Range(0, 100, "uniform"))])
    work = Activity("A", 15, optimistic=10, pessimistic=20, distribution="uniform")
    sheet = sheet_of(Project([work], risks=[fine]))
    chance = re.fullmatch(
        r"Finish against cost: (\d+)% of the runs meet both lines", titles(sheet)[3]
    )
    assert int(chance[1]) == pytest.approx(64, abs=1)
    both, others, line, _ = curves(sheet, 3).values()
    assert (len(both), len(both + others)) == (pytest.approx(640, abs=40), 1000)
    assert max(both) <= line[0] == pytest.approx(18, abs=0.05)


def test_risks_left_out_are_noted_under_the_effects_and_not_under_criticality():
    solution = solved(shed(due_date=35, settings=Settings(budget=5000)))
    analysis = replace(solution.analysis, effects_left_out=7)
    text = printed_text(rendered(replace(solution, analysis=analysis))[SHEET])
    effects, criticality = text.split("The activities to watch")
    assert effects.count("The 7 smallest shared risks and measures are left out.") == 2
    assert "left out" not in criticality
