"""Branch and bound, against every plan on the same runs."""

import math
import os
import random

import numpy as np
import pytest

from benchmarks.projects import one_measure_each, real_shape, with_ranged_durations, with_settings
from riskxl.evaluation import dominance, screening
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.passes import open_risks
from riskxl.evaluation.passes.open_risks import OPEN
from riskxl.evaluation.sampling.draws import AVERAGES
from riskxl.model.activity import Activity, Link
from riskxl.model.project import Project
from riskxl.model.risk import Risk, State
from riskxl.report.json_document import json_document
from riskxl.scheduling.contraction import without_other_work
from riskxl.solvers.core.front import Judge
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.general import branching, work_limits
from riskxl.solvers.general.branching import BranchAndBound
from riskxl.solvers.solve import solve
from tests.support.proofs import (
    all_states,
    are_alike,
    draws_of,
    front_among,
    least_cost,
    plain_direct_cost,
    points_of,
    proof_project,
)

PROJECTS = int(os.environ.get("RISKXL_PROOF_PROJECTS", "2000"))


@pytest.fixture(autouse=True)
def small_steps(monkeypatch):
    """Rounds so small that a proof can be stopped half way, and screening at any size."""
    monkeypatch.setattr(branching, "_SMALLEST_ROUND", 2)
    monkeypatch.setattr(screening, "_FEWEST_UNHIT", 0)


def with_targets(project, front, rng):
    time, cost = rng.choice(front.tolist())
    targets = {
        "finish_by": rng.choice([None, None, time, time + 0.4, 0.9 * front[0, 0]]),
        "budget": rng.choice(
            [None, None, cost + 1e-6, rng.choice(front[:, 1]) + 30, front[-1, 1] - 9]
        ),
    }
    return with_settings(project, **targets)


def false_claim(seed):
    """What branch and bound claims wrongly at any step, starting from doing nothing alone."""
    project = proof_project(seed)
    plans, draws = all_states(project), draws_of(project)
    points = points_of(project, plans, draws)
    front = front_among(points)
    project = with_targets(project, front, random.Random(seed))
    judge, knowing = (Judge(Evaluator(project), draws) for _ in range(2))
    knowing.take(plans[points[:, 1] <= [least_cost(front, time) + 1e-5 for time in points[:, 0]]])
    judge.take(plans[:1])
    bounding = judge.evaluator
    if seed % 2 and draws is not AVERAGES:
        # The worst that screening can do: it keeps no work but that which a risk hits.
        bounding = Evaluator(project, without_other_work(bounding.flat, []))
    with open_runner(600, cores=1) as runner:
        tree = BranchAndBound(judge, bounding, runner)
        for branches in (0, 1, 3, 6, 12, 30, math.inf):
            tree.run(branches * tree.branch_work)
            ours = judge.front.points
            if any(
                b > least_cost(points, t) + 1e-5
                for b, (t, _) in zip(tree.bounds(), ours, strict=True)
            ):
                return "a bound"
            best = knowing.front.points[knowing.choice().place]
            if tree.choice_is_settled and not are_alike(ours[judge.choice().place], best):
                return "the recommended plan"
            if tree.is_complete:
                return "" if are_alike(ours, front) else "the whole front"
    return "no end"


@pytest.mark.parametrize("first", range(0, PROJECTS, 250))
def test_no_claim_is_false_at_any_step(first):
    claims = {seed: false_claim(seed) for seed in range(first, first + 250)}
    assert {seed: claim for seed, claim in claims.items() if claim} == {}


def first_state_for_the_least(register, effects, finish_held):
    firsts = effects[register.first_state[:-1]][np.diff(register.first_state) > 1]
    return np.concatenate([firsts] * (1 + finish_held)).reshape(-1, effects.shape[-1])


FAULTS = {
    "held finishes counted back by the least": (open_risks, "_LONGEST", OPEN),
    "an open risk taken for its first state": (open_risks, "extremes", first_state_for_the_least),
    "shorter taken for safe": (dominance, "shorter_is_safe", lambda net: [True] * net.nodes),
    "a shared measure taken for bought": (
        dominance,
        "shared_measures_bought",
        lambda register, plans: np.ones((len(plans), len(register.measure_cost) + 1), bool),
    ),
    "a cost bound that is 1% too high": (
        branching,
        "just_above",
        lambda cost: cost + abs(cost) / 100,
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_enumeration_shows_up_a_wrong_bound(fault, monkeypatch):
    monkeypatch.setattr(*FAULTS[fault])
    assert any(map(false_claim, range(2000)))


@pytest.mark.parametrize("seed", range(0, 200, 20))
def test_a_partial_plan_bounds_each_of_its_plans_in_every_run(seed):
    for project in map(proof_project, range(seed, seed + 20)):
        plans, draws, judge = all_states(project), draws_of(project), Evaluator(project)
        is_open = (np.random.default_rng(seed).random(plans.shape) < 0.5) & plans.any(axis=0)
        partial = np.where(is_open, np.int16(OPEN), plans)
        assert (judge.makespans(partial, draws) <= judge.makespans(plans, draws) + 1e-9).all()
        assert (judge.direct_costs(partial) <= judge.direct_costs(plans) + 1e-9).all()
        assert judge.direct_costs(plans[-1]) == pytest.approx(plain_direct_cost(project, plans[-1]))


def test_a_state_is_judged_safe_on_the_whole_network_and_not_on_the_screened_one():
    """X must end with P, and Q starts with X. So the longer X is, the earlier Q ends."""
    work = [Activity("P", 50), Activity("X", 10), Activity("Q", 30, pessimistic=40)]
    links = [Link("X", "P", "FF"), Link("Q", "X", "SS")]
    slow = Risk("X", "R", [State(1, delay=10, loss=50), State(0, cost=1)])
    project = with_settings(Project(work, links, [slow]), objective="P80", simulations=200)
    judge = Judge(Evaluator(project), draws_of(project))
    judge.take(np.array([[1]], dtype=np.int16))
    without_q = Evaluator(project, without_other_work(judge.evaluator.flat, [1]))
    with open_runner(600) as runner:
        BranchAndBound(judge, without_q, runner).run(math.inf)
    assert judge.front.states.tolist() == [[0], [1]]


def register(risks, seed=0, **settings):
    project = one_measure_each(real_shape(120, risks, seed))
    return with_settings(project, **{"objective": "P80", "simulations": 400, **settings})


@pytest.mark.parametrize("objective", ["P80", "mean", "expected"])
@pytest.mark.parametrize("ranged", [False, True])
def test_a_solve_proves_the_front_of_a_register_and_skips_the_searches(objective, ranged):
    project = register(11, objective=objective)
    project = with_ranged_durations(project) if ranged else project
    solution = solve(project)
    front = front_among(points_of(project, all_states(project), draws_of(project)))
    assert are_alike([plan.point for plan in solution.plans], front)
    assert solution.complete
    assert all(plan.proven for plan in solution.plans)
    names, last = [stage.name for stage in solution.stages], ("Budget steps", "Worth", "Simulation")
    assert names == ["GA", "GABH", "CCDMH", "Fastest plan", "Branch and bound", *last]


def test_with_little_work_the_recommended_plan_comes_first_on_any_cores(monkeypatch):
    for name in ("_FIRST_WORK", "_BRIEF_WORK", "_FULL_WORK"):
        monkeypatch.setattr(work_limits, name, 1.2e8)
    one, three = (solve(register(20), cores=cores) for cores in (1, 3))
    assert json_document(one) == json_document(three)
    assert one.plan(one.recommended).proven
    assert not (one.complete or one.plans[0].proven or one.stopped_early)
    exact = solve(register(20, method="exact"))
    assert exact.complete
    assert exact.plan(exact.recommended).point == one.plan(one.recommended).point


def test_the_papers_method_proves_nothing_by_simulation():
    solution = solve(register(4, method="paper", generations=2))
    assert not (solution.complete or any(plan.proven for plan in solution.plans))


def test_a_measure_shared_by_many_risks_is_one_choice():
    def risk(number):
        left = State(0.3, delay=1 + number)
        return Risk("A", "R", [left, State(0.1, delay=1 + number, cost=900, measure_id="M")])

    project = Project([Activity("A", 10)], risks=map(risk, range(40)), overhead_cost=1)
    solution = solve(with_settings(project, objective="P80", simulations=400, generations=1))
    assert [plan.states.tolist() for plan in solution.plans] == [[1] * 40, [0] * 40]
    assert solution.complete
