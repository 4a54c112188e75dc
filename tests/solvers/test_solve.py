import signal
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from riskxl.model.activity import Activity, Link
from riskxl.model.project import Project
from riskxl.model.risk import Risk, State
from riskxl.model.settings import METHODS
from riskxl.report.content.cautions import cautions
from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.plans import evaluate, every_measure
from riskxl.solvers.core import runner
from tests.support.projects import enumerated_front, solved

PROJECT = generate_project(9, seed=1)


def contents(solution):
    return [(p.states.tolist(), p.point, p.bound, p.simulated) for p in solution.plans]


def points(solution):
    return [plan.point for plan in solution.plans]


@pytest.mark.parametrize("method", METHODS)
def test_the_number_of_cores_does_not_change_the_answer(method):
    one, three = (solved(PROJECT, cores, method=method, simulations=300) for cores in (1, 3))
    assert contents(one) == contents(three)


def test_the_seed_changes_the_search():
    first, second = (solved(PROJECT, method="paper", generations=3, seed=seed) for seed in (0, 1))
    assert points(first) != points(second)


def test_the_log_has_each_stage_and_what_it_added():
    stages = solved(PROJECT, generations=3).stages
    assert [stage.name for stage in stages] == [
        "GA", "GABH", "CCDMH", "Fastest plan", "LP relaxation", "Dynamic programming",
        "Budget steps", "Worth",
    ]  # fmt: skip
    assert stages[0].added == stages[0].plans
    assert stages[5].added > 0
    assert stages[5].saving > 0


def test_progress_rises_to_the_end():
    shares = []
    solved(PROJECT, progress=lambda _, share: shares.append(share))
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert len(set(shares)) > 10


def assert_stopped_but_sound(solution):
    assert solution.stopped_early
    assert "stopped early" in cautions(solution)[0]
    fastest = evaluate(PROJECT, every_measure(PROJECT)).makespan
    assert solution.plans[0].makespan == pytest.approx(fastest)
    exact = points(solved(PROJECT, method="exact"))
    for plan in solution.plans:
        assert evaluate(PROJECT, plan.states).point == pytest.approx(plan.point)
        assert plan.bound <= min(c for t, c in exact if t <= plan.makespan + 1e-9) + 1e-6


@pytest.mark.parametrize("method", METHODS)
def test_no_time_at_all_still_gives_a_front(method):
    assert_stopped_but_sound(solved(PROJECT, method=method, time_limit=1e-9, simulations=100))


def test_a_ga_that_runs_out_of_its_share_leaves_time_for_the_later_stages(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(runner, "time", SimpleNamespace(monotonic=lambda: now[0]))

    def half_the_time_goes_by(doing, _):
        if "genetic" in doing:
            now[0] = 50.0

    solution = solved(PROJECT, progress=half_the_time_goes_by, time_limit=100, method="exact")
    assert not solution.stopped_early, "The front was proven whole all the same."
    assert ["Stopped" in stage.note for stage in solution.stages] == [True] * 3 + [False] * 5
    assert points(solution) == pytest.approx(np.array(points(solved(PROJECT, method="exact"))))


@pytest.mark.parametrize("doing", ["genetic", "CCDMH", "bounds", "exact front"])
def test_ctrl_c_in_any_stage_gives_the_best_front_so_far(doing):
    sent = []

    def press(stage, _):
        if doing in stage and not sent:
            sent.append(stage)
            signal.raise_signal(signal.SIGINT)

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        solution = solved(PROJECT, progress=press, method="exact")
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, usual)
    assert_stopped_but_sound(solution)


def test_ctrl_c_is_acknowledged_and_only_a_later_second_one_ends_the_solve(monkeypatch):
    now, heard = [0.0], []
    monkeypatch.setattr(runner, "time", SimpleNamespace(monotonic=lambda: now[0]))
    with runner.open_runner(100, lambda doing, _: heard.append(doing)) as spent:
        spent.interrupt()
        spent.interrupt()
        spent.begin("Searching", 1.0)
        now[0] = 1.0
        with pytest.raises(KeyboardInterrupt):
            spent.interrupt()
    assert [doing.split()[0] for doing in heard] == ["Stopping"]


def test_finish_by_and_budget_choose_a_plan_that_is_then_proven():
    project = generate_project(14, seed=2)
    exact = points(solved(project, method="exact"))
    middle = exact[len(exact) // 2]
    tying = [point for point in exact if point[0] <= middle[0] + 1][-1]
    for target, point in (({"finish_by": middle[0]}, middle), ({"budget": middle[1]}, tying)):
        solution = solved(project, **target)
        plan = solution.plan(solution.recommended)
        assert plan.point == pytest.approx(point)
        assert plan.gap == 0
        assert solution.recommended in solution.shown


def two_states(activity, name="R", cost=10):
    return Risk([activity], name, [State(0.5, 0.4), State(0.1, 0.4, cost)])


EDGES = {
    "one activity": Project([Activity("A", 5)], risks=[two_states("A")]),
    "only milestones": Project([Activity("A", 0), Activity("B", 0)], [Link("B", "A")]),
    "a risk on a milestone": Project([Activity("A", 0)], risks=[two_states("A")]),
    "no risks": Project([Activity("A", 5), Activity("B", 3)], overhead_cost=2),
    "no costs": Project([Activity("A", 5)], risks=[two_states("A", cost=0)]),
    "a measure that pays": Project([Activity("A", 5)], risks=[two_states("A", cost=-10)]),
    "overdue at the start": Project(
        [Activity("A", 5)], risks=[two_states("A")], due_date=-4, tardiness_penalty=3
    ),
    "pennies beside billions": Project(
        [Activity("A", 5, fixed_cost=9e9), Activity("B", 5)],
        [Link("B", "A")],
        [two_states("A", cost=3e9), two_states("B", cost=5)],
    ),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", EDGES)
def test_edge_projects_give_their_fronts(name, method):
    solution = solved(EDGES[name], method=method, generations=5, simulations=100)
    assert points(solution) == [pytest.approx(p, rel=1e-12) for p in enumerated_front(EDGES[name])]


def test_30_risks_on_one_activity_give_the_knapsacks_front():
    prices = [7 + 13 * index % 31 for index in range(30)]
    days = [1 + 5 * index % 7 for index in range(30)]
    risks = [
        Risk(["A"], f"R{index}", [State(1, delay=day), State(0, 0, price)])
        for index, (day, price) in enumerate(zip(days, prices, strict=True))
    ]
    least = {0: 0}
    for day, price in zip(days, prices, strict=True):
        for saved, cost in list(least.items()):
            least[saved + day] = min(cost + price, least.get(saved + day, cost + price))
    expected = []
    for saved in sorted(least, reverse=True):
        if not expected or least[saved] < expected[-1][1]:
            expected.append((10 + sum(days) - saved, least[saved]))
    assert points(solved(Project([Activity("A", 10)], risks=risks), generations=5)) == expected


def test_a_chain_5000_long_buys_its_measures_cheapest_first():
    ids = [f"A{index}" for index in range(5000)]
    project = Project(
        [Activity(id_, 5) for id_ in ids],
        [Link(after, before) for before, after in pairwise(ids)],
        [two_states(id_, cost=cost) for cost, id_ in enumerate(ids[::500], 1)],
    )
    solution = solved(project)
    expected = [(25010 - 0.8 * count, count * (count + 1) / 2) for count in range(10, -1, -1)]
    assert points(solution) == [pytest.approx(point) for point in expected]
