"""The search by a simulated makespan: against enumeration, and in a whole solve."""

import json
import signal
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.plain_simulation import PlainSimulation, cheapest_within, compare_fronts
from benchmarks.projects import rare_risk_project, with_settings
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.figures import reporting_draws, simulated_figures
from riskxl.evaluation.sampling.draws import draws_from
from riskxl.model.activity import Activity
from riskxl.model.project import Project
from riskxl.model.risk import Risk, State
from riskxl.report.json_document import json_document
from riskxl.scheduling.plans import do_nothing, evaluate, every_measure
from riskxl.solvers.core.front import Judge
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.final_simulation import FinalSimulation
from riskxl.solvers.general import search as simulated_search
from riskxl.solvers.solve import solve
from riskxl.workbook.read import read_project
from tests.support.outcomes import discrete_project, outcomes
from tests.support.projects import all_plans
from tests.support.proofs import all_states

RARE = with_settings(rare_risk_project(12, 0), objective="P80", generations=2)


@pytest.fixture
def little_work(monkeypatch):
    monkeypatch.setattr(simulated_search, "_USUAL_WORK", 5e8)
    for name in ("_FIRST_WORK", "_BRIEF_WORK", "_FULL_WORK"):
        monkeypatch.setattr(f"riskxl.solvers.general.work_limits.{name}", 1e9)


def searched(project):
    """The front of the search alone, from doing nothing and every measure."""
    with open_runner(3600) as runner:
        judge = Judge(Evaluator(project), reporting_draws(project))
        judge.take(np.array([do_nothing(project), every_measure(project)], dtype=np.int16))
        judge.take(simulated_search.search(judge, judge.evaluator, judge.front, 1, runner))
        return judge.plans()


def assert_is_a_front(project, plans):
    times, costs = np.array([plan.point for plan in plans]).T
    assert (np.diff(times) > 0).all()
    assert (np.diff(costs) < 0).all()
    for plan in plans:
        again = evaluate(project, plan.states)
        assert (plan.makespan, plan.cost) == pytest.approx((again.makespan, again.cost))
        assert plan.bound is None


@pytest.mark.parametrize("objective", ["P80", "P50", "P95", "mean"])
@pytest.mark.parametrize("seed", range(12))
def test_no_plan_of_a_small_project_beats_the_front(seed, objective):
    project = discrete_project(seed, objective=objective)
    share = (project.settings.percentile or 0) / 100

    def exact_points(plans, slack):
        found = [outcomes(project, plan.states) for plan in plans]
        times = [
            each.percentile(each.makespan, share + slack)
            if share
            else each.mean(each.makespan) * (1 + slack / 4)
            for each in found
        ]
        return np.column_stack([times, [each.mean(each.cost) for each in found]])

    front = solve(with_settings(project, generations=1)).plans
    assert_is_a_front(project, front)
    # The slack is for sampling: a plan within it of a step of the makespan may fall either side.
    ours, theirs = exact_points(front, -0.015), exact_points(all_plans(project), 0.015)
    assert (cheapest_within(ours, theirs[:, 0]) <= theirs[:, 1] * 1.005 + 1).all()


@pytest.mark.parametrize(("seed", "objective"), [(0, "P80"), (2, "P90"), (4, "mean")])
def test_the_search_finds_the_front_of_more_plans_than_it_tries(seed, objective):
    project = rare_risk_project(12, seed)
    project = with_settings(replace(project, risks=project.risks[:8]), objective=objective)
    evaluator, draws = Evaluator(project), draws_from(2000, 1, 2, 3, 4)

    def points(plans):
        figures = simulated_figures(evaluator, np.array(plans, dtype=np.int16), draws)
        return np.array([(each.objective, each.cost) for each in figures])

    every, ours = points(all_states(project)), points([p.states for p in searched(project)])
    assert len(every) == 3**8 > 2 * simulated_search._PLANS_JUDGED
    limits = np.linspace(every[:, 0].min() * 1.002, every[every[:, 1].argmin(), 0], 100)
    assert (cheapest_within(ours, limits) / cheapest_within(every, limits)).mean() < 1.003


@pytest.mark.parametrize("seed", range(3))
def test_a_shared_measure_is_bought_for_all_its_risks_at_once(seed, little_work):
    # Each measure saves 17 at each of its ten risks, so only Cheap pays, and only if used widely.
    def risk(measure, price):
        left = State(0.5, delay=1, loss=40)
        shared = State(0.075, cost=price, delay=1, loss=40, measure_id=measure)
        return Risk("A", "R", [left, shared, State(0, cost=30)])

    project = Project([Activity("A", 10)], risks=[risk("Cheap", 120), risk("Dear", 250)] * 10)
    cheapest = searched(with_settings(project, objective="P80", seed=seed))[-1]
    assert cheapest.states.tolist() == [1, 0] * 10
    assert cheapest.point[1] == pytest.approx(120 + 10 * 3 + 10 * 20)


def test_a_state_that_is_worse_on_average_is_chosen_against_the_tail():
    states = [State(0.5, 2), State(0.3, 1, 100), State(0.1, 4, 150)]
    project = Project([Activity("A", 10)], risks=[Risk("A", "Flood", states)])
    assert [plan.states[0] for plan in solve(project).plans] == [1, 0]
    found = solve(with_settings(project, objective="P80")).plans
    assert [(plan.states[0], *plan.point) for plan in found] == [
        (2, 10, 150),
        (1, 20, 100),
        (0, 30, 0),
    ]


def test_a_risk_of_exactly_one_in_five_needs_no_measure_for_p80():
    project = Project([Activity("A", 10)], risks=[Risk("A", "R", [State(0.2, 1), State(0, 1, 50)])])
    assert [plan.point for plan in searched(with_settings(project, objective="P80"))] == [(10, 0)]


@pytest.mark.parametrize(
    "project",
    [
        Project([Activity("A", 0)]),
        Project([Activity("A", 5, pessimistic=9, actual_finish=6, deadline=4)], correlation=1),
        Project([Activity("A", 5, optimistic=4, pessimistic=9)]),
        Project([Activity("A", 5)], risks=[Risk("A", "R", [State(0.5, 1)])]),
        Project([Activity("A", 5)], risks=[Risk("A", f"R{n}", [State(0)] * 2) for n in range(30)]),
    ],
)
@pytest.mark.parametrize("draws", [1, 1000])
def test_a_project_with_nothing_to_weigh_has_one_plan(project, draws):
    solution = solve(with_settings(project, objective="P80", simulations=draws, generations=1))
    assert len(solution.plans) == 1


def test_the_figures_come_from_draws_that_the_search_never_saw(monkeypatch, little_work):
    seen = set()

    def noted(*arguments):
        draws = draws_from(*arguments)
        seen.update(draws.seeds)
        return draws

    monkeypatch.setattr(simulated_search, "draws_from", noted)
    plans, fresh = searched(RARE), reporting_draws(RARE)
    assert seen
    assert seen.isdisjoint(fresh.seeds)
    states = np.array([plan.states for plan in plans])
    assert [plan.simulated for plan in plans] == simulated_figures(Evaluator(RARE), states, fresh)


def test_finish_by_and_budget_apply_to_the_simulated_figures(little_work):
    plans = solve(RARE).plans
    middle = plans[len(plans) // 2]
    assert middle.makespan < middle.simulated.p80
    for target in ({"finish_by": middle.simulated.p80}, {"budget": middle.simulated.cost}):
        solution = solve(with_settings(RARE, **target))
        time, cost = solution.plan(solution.recommended).point
        assert middle.simulated.p80 <= time <= middle.simulated.p80 + ("budget" in target) * 1.5
        assert cost <= middle.simulated.cost


def test_the_result_follows_from_the_seed_and_not_from_the_cores(little_work):
    def document(seed, cores):
        return json.dumps(
            json_document(solve(with_settings(RARE, seed=seed), cores=cores))["plans"]
        )

    assert document(0, 1) == document(0, 3) != document(1, 3)


def assert_stopped_with_a_result(solution):
    assert solution.stopped_early
    assert_is_a_front(RARE, solution.plans)
    assert solution.plans[0].simulated.p80 <= solution.every_measure.simulated.p80
    assert solution.plans[-1].simulated.cost <= solution.do_nothing.simulated.cost
    assert solution.analysis.draws == RARE.settings.simulations


def test_the_time_limit_stops_the_search_with_a_result():
    assert_stopped_with_a_result(solve(with_settings(RARE, time_limit=1e-9)))


@pytest.mark.parametrize("objective", ["expected", "P80"])
def test_a_slow_computer_keeps_the_time_limit_with_fewer_draws(objective, monkeypatch):
    monkeypatch.setattr(FinalSimulation, "_speed", lambda _: 1e7)
    solution = solve(with_settings(RARE, objective=objective, time_limit=1e-9, simulations=10**6))
    analysis = solution.analysis
    assert 200 < analysis.draws == len(analysis.recommended.makespans) < 20_000
    plan = solution.plan(solution.recommended)
    assert plan.simulated.mean == analysis.recommended.makespan.mean.value


def test_all_draws_are_made_where_a_trial_shows_that_there_is_time(monkeypatch):
    monkeypatch.setattr("riskxl.solvers.final_simulation._LOWEST_SPEED", 0)
    with open_runner(3600) as runner:
        simulation = FinalSimulation(Evaluator(RARE), runner)
        simulation.fit_into_time_left(25)
    assert simulation.draws.count == RARE.settings.simulations


def test_ctrl_c_stops_the_search_with_a_result():
    shares = []

    def progress(doing, share):
        if "P80" in doing and share not in shares:
            shares.append(share)
            if len(shares) == 2:
                signal.raise_signal(signal.SIGINT)

    # A program that a shell starts in the background ignores Ctrl-C.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert_stopped_with_a_result(solve(RARE, progress))
    finally:
        signal.signal(signal.SIGINT, usual)
    assert len(shares) == 2


def test_on_rare_risks_the_p80_front_beats_the_expected_duration_front(reference_data):
    project = read_project(reference_data / "cases" / "rare_35.xlsx")
    by_p80 = solve(with_settings(project, objective="P80", time_limit=3600))
    judge = PlainSimulation(project, 100_000, seed=0)
    # A third of the front is quicker to judge, and can only do worse than the whole.
    found = compare_fronts(judge, solve(project).plans, [*by_p80.plans[::3], by_p80.plans[-1]])
    assert found.saving >= 0.03
    assert found.worst_excess <= 0.003
    assert found.lowest_p80 <= judge.points([every_measure(project)])[0, 0]
