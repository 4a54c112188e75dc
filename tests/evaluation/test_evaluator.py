"""The draws, the shortcut for single changes, and the sharing out of work."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.projects import real_shape, with_ranged_durations
from riskxl.evaluation import evaluator as evaluator_module
from riskxl.evaluation import screening
from riskxl.evaluation.changes import changes_of
from riskxl.evaluation.effects import changed_makespans, needs_full_pass
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.figures import risk_analysis, simulated_figures
from riskxl.evaluation.passes.open_risks import ABSENT
from riskxl.evaluation.sampling.draws import BATCH, draws_from
from riskxl.evaluation.tracing import criticality, makespans_and_costs
from riskxl.model.activity import Activity
from riskxl.model.project import Project
from riskxl.model.risk import Risk, State
from riskxl.scheduling.arrays import flatten
from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.plans import do_nothing, evaluate, every_measure
from riskxl.scheduling.schedule import plan_schedule
from tests.support.outcomes import discrete_project
from tests.support.projects import random_project


def rows(*plans):
    return np.array(plans, dtype=np.int16)


def test_every_batch_holds_a_risk_in_exactly_its_share_of_the_draws():
    project = Project([Activity("A", 10)], risks=[Risk("A", "Slip", [State(0.135, 1)])])
    late = Evaluator(project).makespans(rows([0]), draws_from(20 * BATCH, 0)) > 10
    assert late.reshape(20, BATCH).sum(axis=1).tolist() == [27] * 20


def test_plans_meet_the_same_draws_so_a_stronger_one_is_never_later():
    project, draws = generate_project(20), draws_from(1000, 0)
    weak, strong = (
        Evaluator(project).makespans(rows(pick(project)), draws)
        for pick in (do_nothing, every_measure)
    )
    assert (strong <= weak).all()
    assert np.corrcoef(weak, strong)[0, 1] > 0.1


def test_draws_with_other_keys_share_no_batch():
    keys = [(0,), (1,), (0, 0), (0, 1), (0, 0, 0), (1, 0)]
    assert len({seed for key in keys for seed in draws_from(10 * BATCH, *key).seeds}) == 60


@pytest.mark.parametrize("seed", range(40))
def test_without_chance_the_passes_give_the_plain_schedule(seed):
    project = discrete_project(seed)
    certain = [replace(r, states=[replace(r.states[0], probability=1)]) for r in project.risks]
    project = replace(project, risks=certain)
    (states,), draws = rows(do_nothing(project)), draws_from(BATCH, 0)
    plain, evaluator = plan_schedule(project, states), Evaluator(project)
    assert evaluator.makespans(rows(states), draws) == pytest.approx(plain.makespan)
    if all(activity.deadline is None for activity in project.activities):
        assert (criticality(evaluator, states, draws)[0] == plain.critical).all()


def sparse_project(seed):
    """Few of its activities have a risk or a range, so contraction takes most of them out."""
    return replace(random_project(seed, activities=30, risks=4, live=True), correlation=0.5)


def test_contraction_changes_no_drawn_makespan_or_cost():
    taken_out = 0
    for seed in range(60):
        project, draws = sparse_project(seed), draws_from(BATCH, seed)
        small, whole = Evaluator(project), Evaluator(project, flatten(project))
        taken_out += whole.network.nodes - small.network.nodes
        for states in rows(do_nothing(project), every_measure(project)):
            expected = makespans_and_costs(whole, states, draws)
            np.testing.assert_allclose(makespans_and_costs(small, states, draws), expected)
            np.testing.assert_allclose(*(e.score(rows(states), draws) for e in (small, whole)))
    assert taken_out > 300


def test_screening_keeps_the_runs_of_its_plans_and_makes_no_other_run_later(monkeypatch):
    monkeypatch.setattr(screening, "_FEWEST_UNHIT", 0)
    left_out = 0
    for seed in range(40):
        project, draws = with_ranged_durations(real_shape(60, 4, seed)), draws_from(BATCH, seed)
        whole = Evaluator(replace(project, correlation=seed % 2 / 2))
        plans = rows(every_measure(project), do_nothing(project))
        small = screening.screened(whole, plans[:1], draws, map)
        left_out += whole.network.nodes - small.network.nodes
        ours, theirs = (each.makespans(plans, draws) for each in (small, whole))
        np.testing.assert_allclose(ours[0], theirs[0])
        assert (ours <= theirs + 1e-9).all()
        np.testing.assert_allclose(small.direct_costs(plans), whole.direct_costs(plans))
    assert left_out > 500


@pytest.mark.parametrize("seed", range(40))
def test_a_single_change_gives_the_makespans_of_a_full_pass(seed):
    project = random_project(seed, activities=16, risks=12, live=seed % 2 == 1)
    evaluator, draws = Evaluator(project), draws_from(300, seed)
    states = np.array(every_measure(project), dtype=np.int16)
    pairs = [(at, s) for at, r in enumerate(project.risks) for s in [ABSENT, *range(len(r.states))]]
    risk, state = np.array(pairs, dtype=int).reshape(-1, 2).T
    changes = changes_of(risk, state)
    changes = changes.only(~needs_full_pass(evaluator, changes, draws))
    plans = np.vstack([changes.applied_to(states), states])
    found = changed_makespans(evaluator, states, changes, draws)
    np.testing.assert_allclose(found, evaluator.makespans(plans, draws), rtol=1e-6, atol=1e-9)


def test_no_figure_depends_on_threads_or_on_how_the_plans_are_grouped(monkeypatch):
    project = replace(random_project(5, activities=16, risks=12), due_date=40, tardiness_penalty=9)
    plans = [evaluate(project, pick(project)) for pick in (every_measure, do_nothing)]
    states, draws = rows(*(plan.states for plan in plans)), draws_from(2500, 0)

    def figures(map_):
        analysis = risk_analysis(Evaluator(project), plans[0], *plans, draws, map_)
        return analysis, simulated_figures(Evaluator(project), states, draws, map_)

    alone = figures(map)
    assert alone[0].risks
    monkeypatch.setattr(evaluator_module, "_MOST_BYTES", 1)
    with ThreadPoolExecutor(3) as pool:
        assert figures(pool.map) == alone


def test_effects_rest_on_fewer_draws_when_all_would_take_too_long():
    project = generate_project(10)
    plans = [evaluate(project, every_measure(project))] * 3
    analysis = risk_analysis(Evaluator(project), *plans, draws_from(1000, 0), effect_work=1)
    assert (analysis.draws, analysis.effect_draws) == (1000, BATCH)


def test_the_smallest_shared_risks_are_left_out_when_one_batch_would_take_too_long():
    risks = [Risk(["A", "B"], "Shared", [State(0.5, delay=days)]) for days in range(1, 31)]
    risks.append(Risk("A", "Own", [State(0.5, delay=0.1)]))
    project = Project([Activity("A", 9), Activity("B", 5)], risks=risks)
    plans = [evaluate(project, do_nothing(project))] * 3
    analysis = risk_analysis(Evaluator(project), *plans, draws_from(400, 0), effect_work=1)
    assert sorted(effect.risk for effect in analysis.risks) == list(range(10, 31))
    assert analysis.effects_left_out == 10


def test_memory_does_not_grow_with_activities_times_draws_times_plans(monkeypatch):
    monkeypatch.setattr(evaluator_module, "_MOST_BYTES", 1_000_000)
    project = generate_project(100)
    evaluator, plans = Evaluator(project), rows(*[do_nothing(project)] * 100)
    simulated_figures(evaluator, plans[:1], draws_from(1, 0))
    tracemalloc.start()
    simulated_figures(evaluator, plans, draws_from(10_000, 0))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # One number for each activity and draw, or for each plan and draw, would take 8 MB.
    assert peak < 2_000_000
