"""Decisions, damages, budget steps and worths, against every plan of small projects."""

import os
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.projects import with_settings
from riskxl.evaluation import screening
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.passes.open_risks import OPEN
from riskxl.model.risk import State
from riskxl.scheduling.plans import evaluate
from riskxl.solvers.general import work_limits
from riskxl.solvers.solve import solve
from tests.support.decisions import (
    allowed_states,
    decision_project,
    had_by,
    is_allowed,
    measures_by_id,
    plain_damages,
    plain_figures,
    with_each_state,
)
from tests.support.proofs import all_states, draws_of, front_among

PROJECTS = int(os.environ.get("RISKXL_DECISION_PROJECTS", "100"))


def small_projects(seeds, **kinds):
    for seed in seeds:
        project = decision_project(seed, **kinds)
        if len(all_states(project)) <= 600:
            yield seed, with_settings(project, objective=("expected", "P80")[seed // 2 % 2])


def covers(ours, exact):
    """Whether two fronts are the same but for slivers of a day off, and what these cost."""
    return all(
        any(time <= t + 1e-3 and cost <= c + 0.1 for time, cost in one)
        for one, other in ((ours, exact), (exact, ours))
        for t, c in other
    )


def shown_plans(solution):
    steps = (step.plan for step in solution.budget_steps)
    calls = filter(None, solution.close_calls)
    return [*solution.plans, *steps, *calls, solution.do_nothing, solution.every_measure]


@pytest.mark.parametrize("first", range(0, PROJECTS, 20))
def test_the_front_and_the_budget_steps_are_those_of_enumeration(first, monkeypatch):
    monkeypatch.setattr(screening, "_FEWEST_UNHIT", 0)
    for seed, project in small_projects(range(first, first + 20)):
        solution = solve(project)
        exact = plain_figures(project, allowed_states(project))
        assert solution.complete, seed
        assert solution.steps_complete, seed
        assert covers([plan.point for plan in solution.plans], front_among(exact[:, :2])), seed
        steps = [(step.spend, step.plan.point[1]) for step in solution.budget_steps]
        assert covers(steps, front_among(exact[:, [2, 1]])), seed
        assert all(is_allowed(project, plan.states) for plan in shown_plans(solution)), seed
        assert not solution.warnings, seed


@pytest.mark.parametrize("method", ["best", "paper"])
def test_without_branch_and_bound_no_plan_breaks_a_rule_and_no_claim_is_false(method, monkeypatch):
    monkeypatch.setattr(work_limits, "_MOST_CHOICES", {method: -1})
    monkeypatch.setattr("riskxl.solvers.general.search._USUAL_WORK", 2e7)
    proven = 0
    for seed, project in small_projects(range(60), damages=False):
        solution = solve(with_settings(project, method=method))
        assert all(is_allowed(project, plan.states) for plan in shown_plans(solution)), seed
        exact = plain_figures(project, allowed_states(project))
        for plan in (plan for plan in solution.plans if plan.bound is not None):
            assert plan.bound <= exact[exact[:, 0] <= plan.makespan + 1e-7, 1].min() + 1e-5, seed
            proven += plan.proven
        if solution.complete:
            assert covers([plan.point for plan in solution.plans], front_among(exact[:, :2])), seed
        assert not solution.warnings, seed
    assert proven


def test_every_way_to_a_plans_rules_and_figures_agrees():
    for seed, project in small_projects(range(80)):
        plans, evaluator, rules = all_states(project), Evaluator(project), project.decisions
        allowed = [is_allowed(project, states) for states in plans]
        assert evaluator.allowed.allows(plans).tolist() == allowed, seed
        assert [not rules.breach(states) for states in plans.tolist()] == allowed, seed
        assert all(is_allowed(project, row) for row in evaluator.allowed.mended(plans)), seed
        plans = plans[allowed]
        is_open = np.random.default_rng(seed).random(plans.shape) < 0.5
        partial = np.where(is_open & (evaluator.allowed.root == OPEN), np.int16(OPEN), plans)
        whole, bound = (evaluator.score(each, draws_of(project)) for each in (plans, partial))
        assert (bound <= whole + 1e-6).all(), seed
        expected = plain_figures(with_settings(project, objective="expected"), plans[-1:])[0]
        for plan in (evaluate(project, plans[-1]), *evaluator.plans(plans[-1:])):
            assert (plan.makespan, plan.cost) == pytest.approx(expected[:2], abs=0.1), seed


def test_the_runs_of_the_recommended_plan_hold_its_damages_and_fallbacks():
    for seed, project in small_projects(range(40)):
        solution = solve(project := with_settings(project, objective="P80", simulations=2000))
        plan, outlook = solution.plan(solution.recommended), solution.analysis.recommended
        assert outlook.cost.mean.value == pytest.approx(plan.point[1]), seed
        reach = 4 * outlook.costs.std() / 2000**0.5 + 1e-6
        assert outlook.costs.mean() == pytest.approx(plan.point[1], abs=reach), seed
        whole = Evaluator(project).uncontracted
        damages = plain_damages(project, plan.states, draws_of(project), whole)
        for key in solution.key_dates:
            assert key.recommended.damages == pytest.approx(damages.get(key.activity, 0), abs=0.1)


def recommends(project, id_, price):
    """Whether the measure is bought at this price, with no decision against it."""
    offer = {"cost": price, "priced": True, "decision": ""}
    solution = solve(with_each_state(project, lambda s: offer if s.measure_id == id_ else {}))
    return id_ in had_by(project, solution.plan(solution.recommended).states)


@pytest.mark.parametrize("first", range(0, PROJECTS // 2, 10))
def test_a_measure_is_bought_just_below_its_worth_and_not_just_above(first):
    confirmed = 0
    for seed, project in small_projects(range(first, first + 10)):
        project = with_settings(project, measure_budget=None)
        solution = solve(project)
        for id_, worth in zip(measures_by_id(project), solution.measure_worths, strict=True):
            if worth.proven and worth.worth > 0.1:
                assert recommends(project, id_, worth.worth - 0.05), (seed, id_)
                assert not recommends(project, id_, worth.worth + 0.05), (seed, id_)
                confirmed += 1
    assert confirmed


def test_a_measure_that_removes_a_risk_is_bought_just_below_that_risks_worth():
    confirmed = 0
    for seed, project in small_projects(range(16)):
        project = with_settings(project, measure_budget=None)
        for place, worth in enumerate(solve(project).risk_worths):
            if worth.rival and worth.worth > 0.1:
                risks = list(project.risks)
                states = [*risks[place].states, State(0, measure_id="cure")]
                risks[place] = replace(risks[place], states=states)
                offered = replace(project, risks=risks)
                assert recommends(offered, "cure", worth.worth - 0.05), (seed, place)
                assert not recommends(offered, "cure", worth.worth + 0.05), (seed, place)
                confirmed += 1
    assert confirmed > 20
