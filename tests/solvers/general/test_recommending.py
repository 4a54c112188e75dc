"""The recommended plan holds no waste, wins its ties, and has its close calls named."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.projects import real_shape, with_settings
from riskxl.evaluation.evaluator import Evaluator
from riskxl.model.activity import Activity, Link
from riskxl.model.calendar import Calendar
from riskxl.model.project import Project
from riskxl.model.risk import Risk, State
from riskxl.report.content.cautions import cautions
from riskxl.report.content.reasons import Reasons
from riskxl.report.content.results import Results
from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.plans import every_measure, purchases
from riskxl.solvers.core.front import Judge
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.general.needless_measures import drop_needless_measures
from riskxl.solvers.solve import solve
from riskxl.workbook.read import read_project
from tests.support.proofs import draws_of, points_of, proof_project


def needless_measures(project, states):
    plans = np.tile(states, (len(purchases(project, states)) + 1, 1))
    for row, risks in enumerate(purchases(project, states), 1):
        plans[row, risks] = 0
    (time, cost), *others = points_of(project, plans, draws_of(project)).tolist()
    return sum(other <= time + 1e-9 and less < cost - 1e-6 for other, less in others)


def test_every_needless_measure_is_dropped_from_a_wasteful_plan():
    found = 0
    for seed in range(150):
        project = with_settings(proof_project(seed), budget=1e9)
        wasteful = np.array(every_measure(project), dtype=np.int16)
        found += needless_measures(project, wasteful)
        judge = Judge(Evaluator(project), draws_of(project))
        judge.take(wasteful[np.newaxis])
        with open_runner(1e-9 if seed % 2 else 600) as runner:
            assert drop_needless_measures(judge, runner)
        assert not needless_measures(project, judge.front.states[judge.choice().place])
    assert found > 50


@pytest.mark.parametrize("objective", ["expected", "P80"])
@pytest.mark.parametrize("method", ["best", "paper"])
@pytest.mark.parametrize(
    "project", [generate_project(60), real_shape(200, 70)], ids=["own", "shared"]
)
def test_a_plan_that_is_too_large_to_prove_holds_no_waste(project, method, objective, monkeypatch):
    monkeypatch.setattr("riskxl.solvers.general.search._USUAL_WORK", 1e8)
    monkeypatch.setattr("riskxl.solvers.linear.stages.LinearStages.prove", lambda _: "")
    monkeypatch.setattr("riskxl.solvers.linear.stages.LinearStages.sweep", lambda _: "")
    settings = {"method": method, "objective": objective, "generations": 2, "simulations": 400}
    project = with_settings(project, finish_by=1, time_limit=600, **settings)
    solution = solve(project)
    assert not needless_measures(project, solution.plan(solution.recommended).states)


def two_measures(small_gain, **changes):
    """Pumps save 10 for 100, and Polish saves a little more for 5,000."""
    risks = [
        Risk("A", "Flood", [State(1, delay=10), State(0, cost=100, measure="Pumps")]),
        Risk("A", "Snags", [State(1, delay=small_gain), State(0, cost=5000, measure="Polish")]),
    ]
    return Project([Activity("A", 20)], risks=risks, **changes)


@pytest.mark.parametrize("objective", ["expected", "P80", "mean"])
@pytest.mark.parametrize(
    "target", [{"budget": 1e6}, {"finish_by": 5}, {"finish_by": 5, "budget": 1e6}]
)
@pytest.mark.parametrize(
    ("unit", "tie", "gain"),
    [("days", 1, 1.1), ("hours", 8, 9), ("weeks", 0.2, 0.3), ("", 1e-12, 0.1)],
)
def test_finishes_within_a_working_day_tie_where_speed_decides(objective, target, unit, tie, gain):
    def bought(small_gain, **target):
        project = two_measures(small_gain, calendar=Calendar(time_unit=unit))
        solution = solve(
            with_settings(project, objective=objective, simulations=200, generations=1, **target)
        )
        return solution.plan(solution.recommended).states.tolist()

    assert bought(tie, **target) == [1, 0]
    assert bought(gain, **target) == [1, 1]
    assert bought(gain / 2, finish_by=20) == [1, 1], "A date that can be kept is kept."


def test_finishes_within_the_sampling_error_tie_and_summary_says_so():
    wide = [
        Activity("A", 2000, optimistic=1000, pessimistic=9000),
        Activity("B", 2000, pessimistic=9000),
    ]
    project = replace(two_measures(2), activities=wide, links=[Link("B", "A")])
    solution = solve(with_settings(project, objective="P80", budget=1e6, simulations=2000))
    assert 2 * solution.analysis.recommended.makespan.p80.error > 2
    assert not solution.plan(solution.recommended).states[1]
    assert (
        "apart from a tie: plan 1 costs" in Reasons(Results(solution)).by_caption()["Why this plan"]
    )


def on_the_edge(seed):
    """With Piles alone the date is kept with a chance of 80.0%, and with nothing 40%."""
    delays = [Risk(id_, f"Slip {id_}", [State(1 - 0.8**0.25, delay=30)]) for id_ in "ABCD"]
    sure = State(0, cost=50_000, measure="Second crew")
    risks = [
        replace(delays[0], states=[*delays[0].states, sure]),
        *delays[1:],
        Risk("B", "Ground", [State(0.5, delay=10), State(0, cost=1000, measure="Piles")]),
    ]
    project = Project([Activity(id_, 100) for id_ in "ABCD"], risks=risks)
    return with_settings(project, objective="P80", finish_by=100, seed=seed, generations=1)


def test_whichever_way_a_close_call_falls_the_other_plan_is_named():
    spent = []
    for seed in range(12):
        solution = solve(on_the_edge(seed))
        spent.append(solution.plan(solution.recommended).costs.measures)
        (said,) = cautions(solution)
        if spent[-1] == 1000:
            assert "meets Finish by only within the sampling error" in said
            assert 'the recommended plan with "Second crew"' in said
            assert "spends 51,000" in said
        else:
            assert "misses Finish by only within the sampling error" in said
            assert "spends 1,000 on measures instead of 51,000" in said
            assert 'the recommended plan without "Second crew"' in said, "It is off the front."
    assert set(spent) == {1000, 51_000}


def test_a_plan_that_plainly_misses_the_date_is_not_named():
    project = on_the_edge(0)
    worse = [replace(r, states=[State(0.07, delay=30), *r.states[1:]]) for r in project.risks[:3]]
    solution = solve(replace(project, risks=[*worse, *project.risks[3:]]))
    assert solution.plan(solution.recommended).costs.measures == 51_000
    assert (solution.close_calls, cautions(solution)) == ((None, None), [])


def test_the_sample_with_useless_measures_buys_none_of_them(reference_data):
    solution = solve(read_project(reference_data / "samples" / "answers" / "useless_measures.xlsx"))
    plan = solution.plan(solution.recommended)
    assert plan.point[0] == pytest.approx(185, rel=0.005)
    assert plan.point[1] <= 1_735_000
