"""Seasons, weather and stoppages, against dates counted by hand and distributions by formula."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import riskxl
from riskxl import Activity, Calendar, Labor, Link, Project, Range, Resource, Risk, Settings, State
from riskxl.model.calendar import Weather
from riskxl.result import solution_of
from riskxl.scheduling.plans import do_nothing, evaluate
from tests.evaluation.test_closed_forms import makespans
from tests.support.result_sheets import printed_text, rendered

# A Monday. March 2027 has 23 working days.
MARCH = Calendar(date(2027, 3, 1))
EVERY_DAY = Calendar(working_days=range(7), name="Every day")


def in_a_row(*activities, calendar=MARCH, **fields):
    ids = [each.id for each in activities]
    return Project(activities, list(map(Link, ids[1:], ids)), calendar=calendar, **fields)


def finish_of(project):
    return project.calendar.finish_date(evaluate(project, do_nothing(project)).makespan)


def solved(project, **settings):
    return riskxl.solve(replace(project, settings=Settings(objective="P80", **settings)))


def paving(start):
    """Without a survey, digging may take 20 days more. No paving from December to March."""
    rock = Risk("Dig", "Rock", [State(0.4, delay=20), State(0, cost=5000, measure="Survey")])
    winter = Calendar(name="Paving", closed_seasons=[(date(2027, 12, 1), date(2028, 3, 31))])
    return in_a_row(
        Activity("Dig", 10),
        Activity("Pave", 10, calendar="Paving"),
        calendar=Calendar(start),
        calendars=[winter],
        risks=[rock],
        overhead_cost=300,
    )


@pytest.mark.parametrize(
    ("start", "is_bought", "finish"),
    [
        (date(2027, 6, 7), False, date(2027, 7, 30)),
        (date(2027, 11, 1), True, date(2027, 11, 26)),
        (date(2027, 12, 6), False, date(2028, 4, 14)),
        (date(2041, 11, 4), True, date(2041, 11, 29)),
    ],
)
def test_a_survey_pays_only_where_it_keeps_the_paving_out_of_winter(start, is_bought, finish):
    result = solved(paving(start))
    assert result.complete
    assert result.measures().state.tolist() == [1 + is_bought]
    assert result.front.finish_date[result.recommended].date() == finish


def test_work_goes_on_by_its_week_after_the_last_listed_holiday():
    six = Calendar(working_days=range(6), holidays=[date(2027, 3, 2)], name="Six")
    project = in_a_row(Activity("A", 6 * 520 - 1, calendar="Six"), calendars=[six])
    assert (finish_of(project) - MARCH.start).days == 7 * 520 - 2


@pytest.mark.parametrize(
    ("rule", "day"), [("predecessor", 10), ("successor", 9), ("project", 10), ("elapsed", 8)]
)
def test_a_lag_counts_the_days_that_the_rule_names(rule, day):
    """A ends on Friday the 5th. After a lag of 2, B takes one day of a six-day week."""
    project = Project(
        [Activity("A", 5), Activity("B", 1, calendar="Six")],
        [Link("B", "A", lag=2)],
        calendar=MARCH,
        calendars=[Calendar(working_days=range(6), name="Six")],
        lag_calendar=rule,
    )
    assert finish_of(project) == date(2027, 3, day)


def test_a_finish_on_sunday_misses_a_finish_by_of_friday():
    slip = Risk("A", "Slip", [State(1, delay=2), State(0, cost=10)])
    project = in_a_row(Activity("A", 5, calendar="Every day"), calendars=[EVERY_DAY], risks=[slip])
    for day, state in ((5, 2), (6, 2), (7, 1)):
        result = solved(project, finish_by=MARCH.time_on(date(2027, 3, day), evening=True))
        assert result.measures().state.tolist() == [state]
    assert result.front.finish_date.dt.day.tolist() == [5, 7]


@pytest.mark.parametrize(("is_start", "day"), [(False, 6), (True, 8)])
def test_only_a_start_milestone_waits_for_a_working_morning(is_start, day):
    work = Activity("A", 6, calendar="Every day"), Activity("M", 0, start_milestone=is_start)
    schedule = solved(in_a_row(*work, calendars=[EVERY_DAY])).schedule()
    assert schedule.early_finish_date["M"].date() == date(2027, 3, day)


@pytest.mark.parametrize(("calendar", "day"), [("", 15), ("Closed", 15), ("Every day", 13)])
def test_a_milestone_falls_on_the_morning_of_its_hold_and_nothing_follows_sooner(calendar, day):
    morning = date(2027, 3, day)
    closed = Calendar(name="Closed", closed_seasons=[(date(2027, 3, 3), date(2027, 3, 30))])
    held = Activity("M", 0, calendar=calendar, start_no_earlier_than=MARCH.time_on(morning))
    project = in_a_row(held, Activity("A", 1, calendar="Every day"), calendars=[EVERY_DAY, closed])
    assert solved(project).schedule().early_finish_date.dt.day.tolist() == [day, day]


def test_summary_says_that_a_finish_on_sunday_is_after_a_due_date_of_friday():
    project = in_a_row(Activity("A", 7, calendar="Every day"), calendars=[EVERY_DAY], due_date=5)
    text = printed_text(rendered(solution_of(solved(project)))["Summary"])
    assert "finish is on a day off after the due date of 5 Mar 2027" in text


def with_weather(days, *weather, **fields):
    return in_a_row(Activity("A", days), calendar=replace(MARCH, weather=weather), **fields)


def test_lost_days_scattered_over_a_month_are_negative_hypergeometric():
    """The chance of just k of the 6 lost days before the 10th of the 17 that are worked."""
    lost = makespans(with_weather(10, Weather(3, 6)), simulations=40_000) - 10
    exact = [math.comb(9 + k, k) * math.comb(13 - k, 6 - k) / math.comb(23, 6) for k in range(7)]
    assert np.bincount(lost.round().astype(int)) / len(lost) == pytest.approx(exact, abs=0.008)


def test_work_that_outlasts_a_month_loses_all_its_days_each_year():
    once = makespans(with_weather(30, Weather(3, 4, Range(2, 9, "triangle"))), simulations=20_000)
    assert (once.min(), once.max()) == (32, 39)
    assert once.mean() == pytest.approx(35, abs=0.03)
    assert set(makespans(with_weather(600, Weather(3, 4), Weather(4, 1)))) == {615}


def test_calendars_that_are_alike_each_have_their_own_weather():
    """Each of two days' work loses the first of March in 10 of 23 runs."""
    calendars = [Calendar(name=name, weather=[Weather(3, 10)]) for name in "AB"]
    work = [Activity(name, 1, calendar=name) for name in "AB"]
    runs = makespans(Project(work, calendar=MARCH, calendars=calendars), simulations=20_000)
    assert (runs < 1.5).mean() == pytest.approx((13 / 23) ** 2, abs=0.01)


def test_mean_weather_is_spread_evenly_costs_no_labor_and_is_not_planned():
    crew = {"resources": [Resource("Crew", 100)], "labor": [Labor("A", "Crew", 1)]}
    result = riskxl.solve(with_weather(10, Weather(3, 11.5), overhead_cost=7, **crew))
    plan = result.front.loc[1]
    assert (plan.makespan, plan.labor, plan.overhead) == pytest.approx((20, 1000, 140))
    assert result.as_planned.makespan == 10


def struck(*risks, **fields):
    """Three activities of 20 in a row, and a milestone after the second."""
    work = Activity("A", 20), Activity("B", 20), Activity("M", 0, deadline=45), Activity("C", 20)
    return in_a_row(*work, risks=risks, **fields)


def strike(probability=1, days=30, **fields):
    fields = {"spread": "stoppage"} | fields
    return Risk(["A", "B", "C"], "Strike", [State(probability, delay=days)], **fields)


@pytest.mark.parametrize(("spread", "added"), [("each", 90), ("split", 30), ("stoppage", 30)])
def test_a_strike_adds_its_length_once_to_work_in_a_row(spread, added):
    assert makespans(struck(strike(spread=spread))) == pytest.approx(60 + added)


def test_a_strike_adds_its_whole_length_to_work_side_by_side():
    work = [Activity(id_, 20) for id_ in "ABC"]
    assert makespans(Project(work, [], [strike()])) == pytest.approx(50)


def test_a_strike_moves_a_key_date_only_if_it_begins_before_it():
    """It occurs half of the time, and then two times in three in the first 40 days."""
    key = solved(struck(strike(0.5)), simulations=20_000).key_dates.loc["M"]
    assert (key.p50, key.p80) == pytest.approx((40, 70))
    assert key.on_time == pytest.approx(2 / 3, abs=0.01)
    assert solved(struck(strike(window=(41, 50)))).key_dates.p80["M"] == pytest.approx(40)


def test_on_average_a_stoppage_lasts_its_expected_length_and_costs_no_labor():
    crew = {"resources": [Resource("Crew", 100)], "labor": [Labor("B", "Crew", 1)]}
    plan = evaluate(struck(strike(0.2), **crew), [0])
    assert (plan.makespan, plan.cost) == pytest.approx((66, 2000))


def test_stoppages_that_overlap_count_once():
    first, second = strike(window=(10, 10)), replace(strike(window=(25, 25)), name="Flood")
    assert makespans(struck(first, second)) == pytest.approx(60 + 45)
    assert evaluate(struck(first, second), [0, 0]).makespan == pytest.approx(60 + 45)


def test_on_average_stoppages_with_one_window_do_not_hide_each_other():
    project = struck(strike(0.5, 4), replace(strike(0.5, 2), name="Flood"))
    assert evaluate(project, [0, 0]).makespan == pytest.approx(63)
    assert makespans(project).mean() == pytest.approx(63, abs=0.1)
