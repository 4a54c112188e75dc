"""The warnings about the answer, from whole solves of projects that can be worked out by hand."""

import math
from dataclasses import replace

import pytest

from riskxl.model.activity import Activity
from riskxl.model.errors import Problem
from riskxl.model.project import Project
from riskxl.model.risk import Risk, State
from riskxl.report.content.answer import Answer
from riskxl.report.content.cautions import all_warnings, cautions
from riskxl.workbook.read import read_project
from tests.support.projects import solved
from tests.support.solutions import shed


def flood(chance, price, **options):
    """Ten days of work, and a flood that adds 20 unless a wall is bought. A day costs 1."""
    risk = Risk("A", "Flood", [State(chance, delay=20), State(0, cost=price, measure="Wall")])
    return Project([Activity("A", 10)], risks=[risk], overhead_cost=1, **options)


def said(project, **settings):
    return cautions(solved(project, **{"simulations": 2000, **settings}))


def test_a_plan_that_is_cheaper_in_simulation_is_named():
    # On average the flood ends on the due date. In truth 30% of runs pay for 14 days: 420.
    project = flood(0.3, 100, due_date=16, tardiness_penalty=100)
    (caution,) = said(project)
    assert "plan 1 is cheaper" in caution
    assert "costs 110 on average, against 436" in caution
    by_p80 = solved(project, simulations=2000, objective="P80")
    assert (by_p80.plan(by_p80.recommended).states.tolist(), cautions(by_p80)) == ([1], [])


@pytest.mark.parametrize("price", [424, 500])
def test_a_plan_that_is_dearer_or_hardly_cheaper_is_not(price):
    assert said(flood(0.3, price, due_date=16, tardiness_penalty=100)) == []


def test_a_slower_plan_is_no_rival_when_a_target_rules_it_out():
    assert said(flood(0.3, 100), finish_by=10) == said(flood(0.3, 100), budget=200) == []


@pytest.mark.parametrize("objective", ["expected", "mean"])
def test_a_plan_that_usually_misses_finish_by_gets_a_better_one_named(objective):
    (caution,) = said(flood(0.6, 100), finish_by=25, objective=objective)
    assert "in time in 40% of simulated runs" in caution
    assert "plan 1: it is in time at least 4 times in 5, at an average cost of 110" in caution
    assert said(flood(0.4, 100), finish_by=25, objective=objective) == []


def test_it_is_said_when_no_plan_does_better():
    project = Project([Activity("A", 10)], risks=[Risk("A", "Flood", [State(0.6, delay=20)])])
    assert "So does every other plan" in said(project, finish_by=25)[0]


@pytest.mark.parametrize(
    ("targets", "words"),
    [
        ({"finish_by": 20}, "Finish by cannot be met: no plan was found that finishes within 20"),
        ({"finish_by": 20}, "The earliest finish is 30 days."),
        ({"budget": 100}, "The lowest cost is EUR\u00a04,700."),
        ({"finish_by": 30, "budget": 4800}, "cannot both be met"),
        ({"finish_by": 30, "budget": 4800}, "Plan 2 is within the budget"),
    ],
)
def test_a_missed_target_is_the_first_warning(targets, words):
    warnings = all_warnings(solved(shed(warnings=[Problem("Odd.")]), **targets))
    assert words in warnings[0].message
    assert warnings[1:] == (Problem("Odd."),)


def test_fewer_runs_than_were_asked_for_are_owned_up_to():
    solution = solved(flood(0.3, 100), simulations=400)
    hurried = replace(solution, analysis=replace(solution.analysis, draws=200))
    assert "rest on 200 runs instead of 400" in cautions(hurried)[0]


def test_without_simulations_p80_gives_way_to_expected():
    solution = solved(shed(), objective="P80", simulations=0)
    assert solution.project.settings.objective == "expected"
    assert [(*plan.point, plan.gap) for plan in solution.plans] == [(30, 5100, 0), (34, 4700, 0)]
    (warning,) = all_warnings(solution)
    assert "P80 needs Simulations above 0" in warning.message


def test_the_reference_register_whose_cheapest_plan_is_not(reference_data):
    project = read_project(reference_data / "inputs" / "registers" / "cheapest_is_not.xlsx")
    (caution,) = said(project, objective="expected", simulations=10_000)
    assert all(words in caution for words in ("plan 1", "160,000", "186,500"))
    by_p80 = solved(project, objective="P80", simulations=10_000)
    assert by_p80.plan(by_p80.recommended).point[1] == pytest.approx(160_000)


def test_time_without_a_price_is_among_the_warnings():
    (warning,) = all_warnings(solved(replace(flood(0.3, 100), overhead_cost=0)))
    assert str(warning).startswith("Time has no price")


def test_a_missed_target_names_the_figures_that_it_is_held_to():
    (caution,) = said(flood(0.5, 100), finish_by=5, budget=1, objective="P80")
    assert "The earliest P80 finish is 10 days. The lowest mean cost is 20" in caution


def test_a_finish_that_looks_like_the_target_is_said_to_be_later():
    (caution,) = said(Project([Activity("A", 53.02)]), finish_by=53)
    assert caution.endswith("The earliest finish is 53 days, which is only just later.")


def test_the_earliest_finish_is_rounded_up_as_the_headlines_is():
    project = Project([Activity("A", 100, optimistic=50, pessimistic=200)])
    solution = solved(project, simulations=500, objective="P80", finish_by=60)
    days = math.ceil(solution.plan(1).point[0])
    assert f"finish within {days} days" in Answer(solution).headline()
    assert cautions(solution)[0].endswith(f"The earliest P80 finish is {days} days.")
