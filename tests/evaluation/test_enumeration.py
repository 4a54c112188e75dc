"""The reported figures against every outcome of small projects that use the whole model."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.plain_simulation import PlainSimulation
from benchmarks.projects import with_settings
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.figures import reporting_draws, risk_analysis, simulated_figures
from riskxl.evaluation.key_dates import planned_key_dates, with_forecasts
from riskxl.scheduling.plans import as_planned, do_nothing, evaluate, every_measure
from tests.support.outcomes import criticality, discrete_project, outcomes
from tests.support.projects import random_project

DRAWS = 40_000
# Four standard errors of a share, were the draws not even stratified.
SLACK = 4 * 0.5 / DRAWS**0.5

seeds = pytest.mark.parametrize("seed", range(60))


def any_plan(project, seed):
    rng = random.Random(seed)
    return evaluate(project, [rng.randrange(len(risk.states)) for risk in project.risks])


def analysed(project, plan):
    others = (evaluate(project, pick(project)) for pick in (do_nothing, every_measure))
    return risk_analysis(Evaluator(project), plan, *others, reporting_draws(project))


@cache
def case(seed):
    project = discrete_project(seed, simulations=DRAWS)
    plan = any_plan(project, seed)
    project = with_settings(project, budget=plan.cost + 1, finish_by=plan.makespan + 2)
    return project, plan, analysed(project, plan), outcomes(project, plan.states)


def near(value, *samples):
    return pytest.approx(value, abs=SLACK / 2 * sum(map(np.ptp, samples)) + 1e-3)


@seeds
def test_means_and_percentiles_are_those_of_the_outcomes(seed):
    project, _, analysis, ours = case(seed)
    for outlook, exact in (
        (analysis.recommended, ours),
        (analysis.do_nothing, outcomes(project, do_nothing(project))),
        (analysis.every_measure, outcomes(project, every_measure(project))),
    ):
        for spread, values in ((outlook.makespan, exact.makespan), (outlook.cost, exact.cost)):
            assert spread.mean.value == near(exact.mean(values), values)
            for share, found in {0.5: spread.p50, 0.8: spread.p80, 0.9: spread.p90}.items():
                assert exact.brackets(values, share, found.value, SLACK)


@seeds
def test_chances_and_criticality_are_those_of_the_outcomes(seed):
    project, plan, analysis, exact = case(seed)
    found = analysis.recommended
    in_budget = exact.cost <= project.settings.budget + 1e-7
    pairs = [
        (found.by_expected, exact.makespan <= plan.makespan + 1e-8),
        (found.by_finish_by, exact.makespan <= project.settings.finish_by + 1e-8),
        (found.by_planned, exact.makespan <= as_planned(project).makespan + 1e-8),
        (found.in_budget, in_budget),
        (found.joint.chance, in_budget & (exact.makespan <= project.settings.finish_by + 1e-8)),
    ]
    if project.due_date is None:
        assert found.on_time is found.on_time_in_budget is None
    else:
        on_time = exact.makespan <= project.due_date + 1e-8
        pairs += [(found.on_time, on_time), (found.on_time_in_budget, on_time & in_budget)]
    for estimate, met in pairs:
        assert estimate.value == pytest.approx(exact.mean(met), abs=SLACK)
    assert found.criticality == pytest.approx(criticality(project, exact), abs=SLACK)


def assert_effect(effect, sign, analysis, exact, other):
    times, costs = (exact.makespan, other.makespan), (exact.cost, other.cost)
    assert sign * effect.mean == near(other.mean(times[1]) - exact.mean(times[0]), *times)
    assert sign * effect.cost == near(other.mean(costs[1]) - exact.mean(costs[0]), *costs)
    p80 = analysis.recommended.makespan.p80.value + sign * effect.p80
    assert other.brackets(other.makespan, 0.8, p80, SLACK)


@seeds
def test_the_effect_of_a_risk_is_the_difference_to_the_outcomes_without_it(seed):
    project, plan, analysis, exact = case(seed)
    for effect in analysis.risks:
        assert_effect(effect, -1, analysis, exact, outcomes(project, plan.states, effect.risk))
    listed = {effect.risk for effect in analysis.risks}
    for place, risk in enumerate(project.risks):
        state = risk.states[plan.states[place]]
        assert place in listed or max(state.impact, state.delay, state.loss) <= 0


@seeds
def test_the_effect_of_a_measure_is_the_difference_to_the_plan_without_it(seed):
    project, plan, analysis, exact = case(seed)
    purchases = {}
    for place in np.flatnonzero(plan.states):
        id_ = project.risks[place].states[plan.states[place]].measure_id
        purchases.setdefault(id_ or place, []).append(place)
    by_first_risk = {risks[0]: risks for risks in purchases.values()}
    assert sorted(effect.risk for effect in analysis.measures) == sorted(by_first_risk)
    for effect in analysis.measures:
        states = plan.states.copy()
        states[by_first_risk[effect.risk]] = 0
        assert_effect(effect, 1, analysis, exact, outcomes(project, states))


@seeds
def test_a_plan_has_the_same_figures_on_the_front_and_in_the_analysis(seed):
    project, plan, analysis, _ = case(seed)
    (own,) = simulated_figures(Evaluator(project), plan.states[None], reporting_draws(project))
    time, outlook = analysis.recommended.makespan, analysis.recommended
    estimates = time.mean, time.p50, time.p80, time.p90, outlook.cost.mean
    assert (own.mean, own.p50, own.p80, own.p90, own.cost) == tuple(e.value for e in estimates)
    assert own.on_time == (outlook.on_time and outlook.on_time.value)


@pytest.mark.parametrize("seed", range(1, 60, 2))
def test_key_dates_are_those_of_the_outcomes(seed):
    project, plan, _, ours = case(seed)
    nothing, keys = evaluate(project, do_nothing(project)), planned_key_dates(project)
    theirs = outcomes(project, nothing.states)
    for key in with_forecasts(Evaluator(project), keys, plan, nothing, reporting_draws(project)):
        for found, exact in ((key.recommended, ours), (key.do_nothing, theirs)):
            id_ = project.activities[key.activity].id
            finish = np.array([each[id_] for each in exact.finishes])
            assert exact.brackets(finish, 0.5, found.p50, SLACK)
            assert exact.brackets(finish, 0.8, found.p80, SLACK)
            for chance, limit in ((found.on_time, key.deadline), (found.by_planned, key.planned)):
                met = None if limit is None else exact.mean(finish <= limit + 1e-8)
                assert chance == pytest.approx(met, abs=SLACK)


@pytest.mark.parametrize("seed", range(30))
def test_ranges_and_correlation_agree_with_a_plain_simulation(seed):
    project = random_project(seed, activities=14, risks=10, live=seed > 4)
    rng = random.Random(seed)
    names = rng.choice([[""], ["", "Civil", "Plant"]])
    grouped = [replace(a, correlation_group=rng.choice(names)) for a in project.activities]
    project = replace(project, activities=grouped, correlation=rng.choice([0, 0.4, 1]))
    project = with_settings(project, simulations=DRAWS)
    plan = any_plan(project, seed)
    found = analysed(project, plan).recommended
    plain = PlainSimulation(project, DRAWS, seed).run(plan.states)
    pairs = (found.makespan, found.makespans), (found.cost, found.costs)
    for (spread, ours), values in zip(pairs, plain, strict=True):
        error = values.std() / DRAWS**0.5
        assert ours.std() == pytest.approx(values.std(), rel=0.03, abs=1e-6)
        assert ours.mean() == pytest.approx(spread.mean.value, abs=5 * error + 1e-6)
        assert spread.mean.value == pytest.approx(values.mean(), abs=5 * error + 1e-6)
        low, high = np.quantile(values, [0.8 - SLACK, 0.8 + SLACK])
        assert low - 1e-6 <= spread.p80.value <= high + 1e-6
