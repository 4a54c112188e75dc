"""The simulation against distributions that are known by formula."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.projects import with_settings
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.figures import reporting_draws, risk_analysis
from riskxl.model.activity import Activity, Labor, Link, Resource
from riskxl.model.project import Project
from riskxl.model.ranges import Range
from riskxl.model.risk import Risk, State
from riskxl.model.settings import Settings
from riskxl.scheduling.plans import do_nothing, evaluate
from riskxl.solvers.solve import solve


def outlook(project, **settings):
    project = with_settings(project, **settings)
    plan = evaluate(project, do_nothing(project))
    return risk_analysis(Evaluator(project), plan, plan, plan, reporting_draws(project)).recommended


def makespans(project, **settings):
    project = with_settings(project, **settings)
    plans = np.array([do_nothing(project)], dtype=np.int16)
    return Evaluator(project).makespans(plans, reporting_draws(project))[0]


def chain(count, chance, **options):
    """Activities of 10 in a row, each with its own risk of a delay of 1."""
    ids = [f"A{index}" for index in range(count)]
    return Project(
        [Activity(id_, 10) for id_ in ids],
        list(map(Link, ids[1:], ids)),
        [Risk(id_, "Slip", [State(chance, delay=1)]) for id_ in ids],
        **options,
    )


def binomial(count, chance):
    return np.array(
        [math.comb(count, k) * chance**k * (1 - chance) ** (count - k) for k in range(count + 1)]
    )


def test_equal_risks_in_a_row_are_binomial():
    times = makespans(chain(12, 0.3), simulations=100_000)
    found = np.bincount((times - 120).astype(int), minlength=13) / len(times)
    assert found == pytest.approx(binomial(12, 0.3), abs=0.004)
    assert times.mean() == pytest.approx(120 + 12 * 0.3)


def test_the_penalty_is_the_mean_over_runs_and_not_that_of_the_mean():
    project = chain(10, 0.5, due_date=105, tardiness_penalty=1000)
    assert evaluate(project, do_nothing(project)).cost == 0
    found, chances = outlook(project, simulations=50_000), binomial(10, 0.5)
    assert found.cost.mean.value == pytest.approx(1000 * chances[5:] @ np.arange(6), rel=0.015)
    assert found.on_time.value == pytest.approx(chances[:6].sum(), abs=0.006)


@pytest.mark.parametrize(("shared", "on_time", "loss"), [(True, 0.7, 30), (False, 0.7**4, 120)])
def test_a_shared_risk_occurs_once_for_all_its_activities(shared, on_time, loss):
    hits = [list("ABCD")] if shared else list("ABCD")
    risks = [Risk(hit, "Storm", [State(0.3, 1, loss=100)]) for hit in hits]
    found = outlook(Project([Activity(id_, 10) for id_ in "ABCD"], risks=risks, due_date=10))
    assert found.on_time.value == pytest.approx(on_time, abs=0.012)
    assert found.makespan.mean.value == pytest.approx(20 - 10 * on_time, abs=0.12)
    assert found.cost.mean.value == pytest.approx(loss)


def moments(distribution, low, likely, high):
    """The mean and the variance."""
    if distribution == "uniform":
        return (low + high) / 2, (high - low) ** 2 / 12
    if distribution == "triangle":
        squares = (high - low) ** 2 + (likely - low) ** 2 + (high - likely) ** 2
        return (low + likely + high) / 3, squares / 36
    mean = (low + 4 * likely + high) / 6
    return mean, (mean - low) * (high - mean) / 7


def drawn(figure, distribution, likely):
    """The draws of one figure that ranges from 10 to 40."""
    range_, one = Range(10, 40, distribution), Activity("A", 1)
    if figure in ("duration", "correlated"):
        ends = {"optimistic": 10, "most_likely": likely, "pessimistic": 40}
        activity = replace(one, distribution=distribution, **ends)
        return makespans(Project([activity], correlation=0.5 * (figure == "correlated")))
    if figure == "fixed_cost":
        return outlook(Project([replace(one, fixed_cost=likely, fixed_cost_range=range_)])).costs
    state = State(1, **{figure: likely, f"{figure}_range": range_})
    found = outlook(Project([one], risks=[Risk("A", "R", [state])]))
    return found.costs if figure == "loss" else found.makespans - 1


@pytest.mark.parametrize("likely", [10, 11.3, 27.7, 40])
@pytest.mark.parametrize("distribution", ["PERT", "triangle", "uniform"])
@pytest.mark.parametrize(
    "figure", ["duration", "correlated", "impact", "delay", "loss", "fixed_cost"]
)
def test_every_range_has_the_mean_and_variance_of_its_shape(figure, distribution, likely):
    values = drawn(figure, distribution, likely)
    mean, variance = moments(distribution, 10, likely, 40)
    # Mixing in a common factor undoes some of the stratification.
    slack = 4 if figure == "correlated" else 1
    assert values.mean() == pytest.approx(mean, abs=0.02 * slack)
    assert values.var() == pytest.approx(variance, rel=0.015 * slack)
    assert 10 <= values.min() < values.max() <= 40


@pytest.mark.parametrize("share", [0.05, 0.2, 0.5, 0.8, 0.95])
def test_the_triangle_and_the_uniform_have_their_percentiles(share):
    rising, falling = 10 + math.sqrt(share * 30 * 7), 40 - math.sqrt((1 - share) * 30 * 23)
    triangle = rising if share < 7 / 30 else falling
    for distribution, exact in (("triangle", triangle), ("uniform", 10 + 30 * share)):
        found = np.quantile(drawn("delay", distribution, 17), share)
        assert found == pytest.approx(exact, abs=0.1)


def test_one_quantile_serves_all_of_a_risks_ranges_and_activities():
    unit = Range(0, 1, "uniform")
    state = State(0.5, impact_range=unit, delay_range=unit, loss_range=Range(0, 100, "uniform"))
    project = Project(
        [Activity("A", 10), Activity("B", 20)], [Link("B", "A")], [Risk(["A", "B"], "R", [state])]
    )
    found = outlook(project)
    assert found.makespans == pytest.approx(30 + (10 + 20 + 2) * found.costs / 100)
    # The size has nothing to do with whether the risk occurs.
    assert found.makespan.p80.value == pytest.approx(30 + 32 * 0.6, abs=0.4)


@pytest.mark.parametrize("correlation", [0, 0.3, 0.8, 1])
@pytest.mark.parametrize(
    ("groups", "correlated"), [("---", 3), ("aa-", 1), ("aab", 1), ("a--", 0), ("aaa", 3)]
)
def test_durations_of_one_group_have_the_correlation_of_the_copula(correlation, groups, correlated):
    uniform = Activity("", 0, optimistic=0, pessimistic=1, distribution="uniform")
    names = [group.strip("-") for group in groups]
    activities = [
        replace(uniform, id=i, correlation_group=n) for i, n in zip("ABC", names, strict=True)
    ]
    project = Project(activities, [Link("B", "A"), Link("C", "B")], correlation=correlation)
    between_uniforms = 6 / math.pi * math.asin(correlation / 2)
    variance = (3 + 2 * correlated * between_uniforms) / 12
    assert makespans(project, simulations=40_000).var() == pytest.approx(variance, rel=0.02)


def test_without_targets_the_joint_chance_is_that_of_both_p80s():
    cost = {"fixed_cost_range": Range(0, 100, "uniform"), "distribution": "uniform"}
    joint = outlook(Project([Activity("A", 0, optimistic=0, pessimistic=10, **cost)])).joint
    assert (joint.time, joint.cost, joint.chance.value) == pytest.approx((8, 80, 0.64), rel=0.015)


def test_the_longest_of_parallel_pert_durations_has_the_product_of_their_distributions():
    # With its likeliest value at the top, PERT is Beta(5, 1), whose distribution is x ** 5.
    activities = [Activity(id_, 1, optimistic=0, pessimistic=1) for id_ in "ABC"]
    found = outlook(Project(activities), simulations=50_000)
    for share, estimate in {0.5: found.makespan.p50, 0.9: found.makespan.p90}.items():
        assert estimate.value == pytest.approx(share ** (1 / 15), abs=0.001)
    assert found.makespan.mean.value == pytest.approx(15 / 16, abs=0.001)
    assert found.criticality == pytest.approx([1 / 3] * 3, abs=0.01)


def test_an_impact_stretches_the_drawn_duration_and_labor_follows_it():
    project = Project(
        [Activity("A", 1, optimistic=0, pessimistic=1)],
        risks=[Risk("A", "Rework", [State(0.5, 1)])],
        resources=[Resource("Crew", 100)],
        labor=[Labor("A", "Crew", 2)],
        due_date=1.5,
        settings=Settings(budget=180),
    )
    found = outlook(project)
    assert found.on_time.value == pytest.approx((1 + 0.75**5) / 2, abs=0.01)
    assert found.in_budget.value == pytest.approx((0.9**5 + 0.45**5) / 2, abs=0.01)
    assert found.cost.mean.value == pytest.approx(200 * 1.5 * 5 / 6)


@pytest.mark.parametrize(("chance", "p80"), [(0.195, 10), (0.2, 10), (0.205, 11)])
def test_p80_is_the_least_time_that_four_runs_in_five_meet(chance, p80):
    assert outlook(chain(1, chance)).makespan.p80.value == p80


def test_a_chance_finer_than_a_stratum_is_not_rounded():
    late = makespans(chain(1, 0.0012), simulations=400_000) > 10
    assert late.mean() == pytest.approx(0.0012, rel=0.12)


def test_the_sampling_errors_match_the_scatter_between_seeds():
    ranged = [Activity(f"A{index}", 10, optimistic=8, pessimistic=20) for index in range(4)]
    risks = [Risk(activity.id, "Slip", [State(0.13, 0.5)]) for activity in ranged]
    project = Project(ranged, risks=risks, due_date=16, tardiness_penalty=10)
    runs = [outlook(project, seed=seed, simulations=4000) for seed in range(60)]
    rows = [(run.makespan.mean, run.makespan.p80, run.cost.mean, run.on_time) for run in runs]
    for estimates in zip(*rows, strict=True):
        scatter = np.std([estimate.value for estimate in estimates], ddof=1)
        assert np.mean([each.error for each in estimates]) == pytest.approx(scatter, rel=0.3)


@pytest.mark.parametrize(("asked", "runs"), [(1, 200), (199, 200), (201, 400), (2050, 2200)])
def test_a_risk_of_one_in_five_stays_out_of_p80_with_any_number_of_simulations(asked, runs):
    for seed in range(20):
        times = makespans(chain(1, 0.2), simulations=asked, seed=seed)
        assert (len(times), (times > 10).sum()) == (runs, runs / 5)
        assert outlook(chain(1, 0.2), simulations=asked, seed=seed).makespan.p80.value == 10


def test_a_delay_to_the_whole_project_reaches_only_the_closing_milestones_deadline():
    project = Project(
        [Activity("Half", 0, deadline=5), Activity("A", 80), Activity("End", 0, deadline=85)],
        [Link("A", "Half"), Link("End", "A")],
        [Risk((), "Permit", [State(0.9, delay=30)], project_wide=True)],
    )
    found = [key.recommended for key in solve(project).key_dates]
    assert [(each.p80, each.on_time) for each in found] == [(0, 1), (110, 0.1)]


@pytest.mark.parametrize("seed", range(8))
def test_at_the_edge_of_a_step_the_error_reaches_the_other_side(seed):
    """Four risks leave exactly 80% of the runs on time, so P80 comes out as 10 or as 40."""
    risks = [Risk(id_, "R", [State(1 - 0.8**0.25, delay=30)]) for id_ in "ABCD"]
    project = Project([Activity(id_, 10) for id_ in "ABCD"], risks=risks)
    assert 2 * outlook(project, seed=seed).makespan.p80.error == 30
