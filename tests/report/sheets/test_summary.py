"""The Summary sheet, held against closed forms."""

import re
from dataclasses import replace
from datetime import date, datetime

import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel
from pytest import approx

from riskxl import Activity, Calendar, Link, Project, Range, Risk, Settings, State
from tests.support.result_sheets import printed_rows, printed_text, rendered, row_of, table
from tests.support.solutions import enumerated_solution, shed, solved

DATED = Calendar(date(2027, 3, 1))


def tunnel(**changes):
    """Bore takes 100 days, and then a uniform 0 to 100 more; with a survey, 0 to 20 more.

    A day costs 100, so the survey (1,000) saves 4,000 on average, and 64 days at P80. The night
    shift (900) takes 5 days off the fit-out, and so loses 400.
    """

    def delay(most, **measure):
        return State(1, delay=most / 2, delay_range=Range(0, most, "uniform"), **measure)

    project = Project(
        [
            Activity("B", 100, name="Bore", fixed_cost=5000),
            Activity("M", 0, name="Breakthrough", deadline=115),
            Activity("F", 50, name="Fit out"),
        ],
        [Link("M", "B"), Link("F", "M")],
        [
            Risk("B", "Rock", [delay(100), delay(20, cost=1000, measure="Survey")], id="R1"),
            Risk("F", "Speed", [State(0), State(1, cost=900, delay=-5, measure="Night shift")]),
        ],
        overhead_cost=100,
        settings=Settings(objective="P80", finish_by=163),
    )
    return replace(project, **changes)


def summary(project, **options):
    return rendered(solved(project), **options)["Summary"]


@pytest.fixture(scope="module")
def sheet():
    return summary(tunnel())


def test_the_headline_has_one_finish_and_one_cost_and_says_how_sure_each_is(sheet):
    found = re.fullmatch(
        r"Buy 2 measures for 1,900\. The project is then 80% likely to finish within ([\d.]+) "
        r"days, and 80% likely to cost no more than ([\d,]+)\.",
        printed_rows(sheet)[1][0],
    )
    assert float(found[1]) == approx(161, abs=0.15)
    assert float(found[2].replace(",", "")) == approx(23_000, abs=15)


@pytest.mark.parametrize(
    ("case", "days", "price"),
    [
        ("With the measures, P50", 0.5 * 20 - 5, 1900),
        ("With the measures, P80", 0.8 * 20 - 5, 1900),
        ("Without them, P50", 0.5 * 100, 0),
        ("Without them, P80", 0.8 * 100, 0),
    ],
)
def test_contingency_is_the_uniform_quantile_above_the_plan(sheet, case, days, price):
    assert row_of(sheet, "As planned") == [150, 20_000]
    finish, extra_time, cost, extra_cost = row_of(sheet, case)
    assert [finish, extra_time] == approx([150 + days, days], abs=0.3)
    extra = 100 * days + price
    assert [cost, extra_cost] == approx([20_000 + extra, extra], abs=30)


def test_the_tiles_give_the_contingency_at_p80(sheet):
    tiles = dict(zip(*printed_rows(sheet)[2:4], strict=True))
    assert tiles["P80 contingency (days)"] == approx(11, abs=0.15)
    assert tiles["P80 contingency (cost)"] == approx(3000, abs=15)


def test_each_measure_shows_what_it_gains_the_project(sheet):
    risk, activity, cost, days, saving, verdict = row_of(sheet, "Survey")
    assert (risk, activity, cost, verdict) == ("R1: Rock", "B: Bore", 1000, "Pays for itself")
    assert (days, saving) == (approx(64, abs=0.5), approx(3000, abs=20))
    assert row_of(sheet, "Night shift")[2:] == [900, 5, -400, "Only buys time"]


def test_a_key_date_has_its_forecasts_with_and_without_the_measures(sheet):
    deadline, planned, *forecasts = row_of(sheet, "M: Breakthrough")
    assert (deadline, planned) == (115, 100)
    assert forecasts == approx([110, 116, 0.75, 150, 180, 0.15], rel=0.02)


def test_without_simulation_the_figures_are_those_of_average_durations():
    sheet = summary(tunnel(settings=Settings(finish_by=155, simulations=0)))
    assert row_of(sheet, "With the measures, average durations") == [155, 5, 22_400, 2400]
    assert row_of(sheet, "Survey")[2:] == [1000, 40, 3000, "Pays for itself"]
    assert row_of(sheet, "M: Breakthrough") == [115, 100]


def test_a_measure_off_the_critical_path_gains_the_project_no_time():
    theft = Risk("W", "Theft", [State(0.5, delay=4, loss=600), State(0, cost=100, measure="Guard")])
    sheet = rendered(enumerated_solution(shed(risks=[*shed().risks, theft])))["Summary"]
    assert row_of(sheet, "Guard")[2:] == [100, 0, 200, "Pays for itself"]


@pytest.mark.parametrize("objective", ["P80", "mean", "expected"])
def test_summary_avoids_the_solvers_words(objective):
    settings = Settings(objective=objective, finish_by=156, budget=1)
    sheet = summary(tunnel(settings=settings, due_date=100, risks_left_out=3))
    parts = (each for chart in sheet._charts for each in (chart, chart.x_axis, chart.y_axis))
    titles = [each.title.tx.rich.p[0].r[0].t for each in parts]
    names = [series.tx.v for chart in sheet._charts for series in chart.series]
    text = " ".join([printed_text(sheet), *titles, *names])
    assert "Left out: 3 risks" in text
    assert not re.findall(r"(?i)makespan|\bstates?\b|\bfront\b", text)


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_with_a_start_date_the_charts_axis_is_in_dates(epoch):
    solution = enumerated_solution(shed(calendar=DATED))
    chart, _ = rendered(solution, date_1904=epoch == MAC_EPOCH)["Summary"]._charts
    plans = next(series for series in chart.series if series.tx.v == "Best plans")
    days = [from_excel(float(point.v), epoch) for point in plans.xVal.numRef.numCache.pt]
    assert days == [datetime(2027, 4, 9), datetime(2027, 4, 15)]
    assert chart.x_axis.number_format.formatCode == "d mmm yyyy"


def test_a_measure_against_several_risks_is_listed_and_paid_once():
    roof = State(0, cost=300, measure="Roof", measure_id="M1")
    risks = [
        Risk("D", "Rain", [State(0.5, 1), roof], id="R1", owner="Site", category="Weather"),
        Risk("B", "Snow", [State(0.4, 0.5), roof], id="R2", owner="Works"),
    ]
    book = rendered(enumerated_solution(shed(risks=risks)))
    assert "Buy 1 measure for EUR 300." in printed_text(book["Summary"])
    assert row_of(book["Summary"], "M1: Roof") == [
        *("R1: Rain; R2: Snow", "D: Dig; B: Build", "Site; Works", 300, 9, 600, "Pays for itself")
    ]
    assert row_of(book["Summary"], "Total") == [300]
    assert table(book["Front"], "Plan")["Measures (EUR)"] == [300]
    assert table(book["Plan"], "Measure")["Cost (EUR)"] == [300]
    assert table(book["Schedules"], "Plan")["Cost (EUR)"] == [1150, 150, 0, 0]
    measures = table(book["Measures"], "Activity")
    assert [measures[title][0] for title in ("Risk ID", "Owner", "Category")] == [
        *("R1", "Site", "Weather")
    ]


def test_of_many_key_dates_summary_keeps_the_deadlines_and_those_that_can_move():
    safe = [Activity(f"S{n}", 0, start_no_earlier_than=50 + n) for n in range(9)]
    due = Activity("Due", 0, deadline=3)
    book = rendered(solved(shed(activities=[*shed().activities, due, *safe])))
    shown, listed = (
        table(book[name], "Key date")["Key date"] for name in ("Summary", "Risk Analysis")
    )
    assert shown[:8] == ["Due", "O: Open", *(f"S{n}" for n in range(3, 9))]
    assert "has all 11 dates" in shown[8]
    assert listed[:11] == ["Due", "O: Open", *(each.id for each in safe)]


def test_key_dates_say_which_of_them_a_delay_to_the_whole_project_moves():
    strike = Risk((), "Strike", [State(0.5, delay=30)], project_wide=True)
    for risks, is_said in (([*shed().risks, strike], True), (shed().risks, False)):
        book = rendered(solved(shed(risks=risks)))
        assert ("only the milestones that close it" in printed_text(book["Summary"])) == is_said
