"""The searches without the proofs, which would otherwise mend whatever they miss."""

import re
from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from riskxl.model.activity import Activity, Link
from riskxl.model.project import Project
from riskxl.scheduling.generator import generate_project
from riskxl.solvers.core import runner
from riskxl.solvers.linear import stages
from riskxl.solvers.linear.exact.dynamic.sweep import SweepLimits
from riskxl.solvers.linear.exact.front import MipLimits
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.local_search import refinement
from riskxl.solvers.linear.work_limits import ProofLimits
from tests.support.projects import enumerated_front, random_project, solved

WEAK = {"population": 4, "generations": 2}


@pytest.fixture
def no_proofs(monkeypatch, linear_methods_only):
    limits = ProofLimits(0, SweepLimits(0, 0), SweepLimits(0, 0), MipLimits(0, 0), 0)
    monkeypatch.setattr(stages, "proof_limits", lambda _: limits)


def points(solution):
    return [plan.point for plan in solution.plans]


def paired(project):
    links = [replace(link, type=type_, lag=5) for link in project.links for type_ in ("SS", "FF")]
    return replace(project, links=links)


def test_the_searches_alone_find_the_fronts_of_live_projects(no_proofs):
    for seed in range(60):
        project = random_project(seed, risks=7, live=True)
        expected = [pytest.approx(point, abs=1e-5) for point in enumerated_front(project)]
        assert points(solved(project, **WEAK)) == expected


def test_annealing_prices_shared_measures_and_split_delays_as_the_model_does():
    for seed in range(60):
        instance = Instance(random_project(seed, risks=9, live=True))
        with runner.open_runner(600) as running:
            search = refinement.Refinement(instance, 400, running)
            search.add(np.zeros((1, instance.risks), np.int16))
            search.recombine(400)
        believed, _ = refinement.archived(search._archive)
        assert believed == pytest.approx(instance.score(search.plans))


def test_paired_links_get_a_fast_end_without_the_mip(request):
    project = paired(generate_project(25))
    fastest = solved(project, method="paper").plans[0].makespan
    request.getfixturevalue("no_proofs")
    solution = solved(project, **WEAK)
    assert solution.every_measure.makespan > 1.05 * fastest
    assert solution.plans[0].makespan <= 1.01 * fastest


def test_a_stage_that_takes_too_long_leaves_time_for_the_local_search(no_proofs, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(runner, "time", SimpleNamespace(monotonic=lambda: now[0]))

    def most_of_the_time_goes_by(doing, _):
        if "bounds" in doing:
            now[0] = 72.0

    project = generate_project(9, seed=1)
    solution = solved(project, progress=most_of_the_time_goes_by, time_limit=100, **WEAK)
    assert solution.stopped_early
    assert [s.name for s in solution.stages if "Stopped" in s.note] == ["LP relaxation"]
    assert next(s for s in solution.stages if s.name == "Local search").added > 0


@pytest.mark.parametrize("objective", ["expected", "P80"])
def test_the_papers_methods_run_under_either_objective(objective):
    solution = solved(random_project(5), objective=objective, simulations=100, **WEAK)
    assert [stage.name for stage in solution.stages[:3]] == ["GA", "GABH", "CCDMH"]


def test_the_average_improvement_counts_the_plans_that_got_dearer():
    note = solved(generate_project(25), method="paper").stages[2].note
    dearer, average = re.search(r"(\d+) dearer.*AI (\S+)%", note).groups()
    assert int(dearer) > 0 > float(average)


def test_a_long_chain_without_risks_is_one_proven_plan():
    ids = [f"A{index}" for index in range(3000)]
    links = [Link(after, before) for before, after in pairwise(ids)]
    solution = solved(Project([Activity(id_, 1) for id_ in ids], links, overhead_cost=2))
    assert [(plan.point, plan.gap) for plan in solution.plans] == [((3000, 6000), 0)]
    assert not solution.stopped_early
