"""Each proof on its own, without the search that usually leaves it little to find."""

import math
from dataclasses import replace

import numpy as np
import pytest

from riskxl import Activity, Link, Project, Risk, State
from riskxl.scheduling.generator import generate_project
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.linear.exact.dynamic import sweep
from riskxl.solvers.linear.exact.dynamic.sweep import SweepLimits
from riskxl.solvers.linear.exact.front import Proof
from riskxl.solvers.linear.instance import Instance
from tests.support.projects import enumerated_front, random_project, rescaled, roughened


def by_mip(proof, front):
    return proof.ask_mip(front, lambda front: range(len(front)), None)


def by_sweep(proof, front):
    return proof.sweep(front, SweepLimits(math.inf, math.inf))


def grown(project, prove, fastest_work=10**9):
    """The proof, and the front that it grows from the fastest plan alone."""
    instance = Instance(project)
    with open_runner(600) as runner:
        proof = Proof(instance, runner)
        front = instance.front(proof.fastest_plan(fastest_work)[np.newaxis])
        assert not proof.is_complete(front)
        return proof, prove(proof, front)


def overlapping(project):
    """Every link as an SS and FF pair, under which a shorter activity can delay the project."""
    ends = [(link.activity, link.predecessor) for link in project.links]
    return replace(project, links=[Link(*pair, kind, 3) for pair in ends for kind in ("SS", "FF")])


def least_costs(exact, makespans):
    return exact.cost[np.searchsorted(exact.makespan, makespans + 1e-9) - 1]


@pytest.mark.parametrize(("prove", "seeds"), [(by_mip, 40), (by_sweep, 120)])
def test_a_proof_grows_the_whole_front_from_the_fastest_plan(prove, seeds):
    for seed in range(300, 300 + seeds):
        project = random_project(seed, activities=8, risks=7, live=seed % 4 > 0)
        project = roughened(project, seed) if seed % 3 == 0 else project
        proof, front = grown(project, prove)
        assert proof.is_complete(front)
        assert front.points == [pytest.approx(point) for point in enumerated_front(project)]


def test_bands_that_are_cut_into_parts_leave_no_plan_out(monkeypatch):
    for name, value in {"_FIRST_BEAM": 1, "_WIDE_BEAM": 2, "_LITTLE_REACH": 1}.items():
        monkeypatch.setattr(sweep, name, value)
    for seed in range(40):
        project = random_project(seed, activities=8, risks=7, live=seed % 2 > 0)
        proof, front = grown(project, by_sweep)
        assert proof.is_complete(front)
        assert front.points == [pytest.approx(point) for point in enumerated_front(project)]


@pytest.mark.parametrize("prove", [by_mip, by_sweep])
@pytest.mark.parametrize(("time", "money"), [(1, 1e8), (1e-3, 1e-4), (480, 1e-3)])
def test_a_proof_holds_in_any_units(prove, time, money):
    for seed in range(200, 210):
        project = random_project(seed, risks=7)
        proof, front = grown(rescaled(project, time, money), prove)
        assert proof.is_complete(front)
        assert front.points / np.array([time, money]) == pytest.approx(
            np.array(enumerated_front(project)), abs=1e-5
        )


@pytest.mark.parametrize("project", [generate_project(4, 1), overlapping(generate_project(6, 2))])
def test_both_proofs_agree_on_projects_with_many_modes(project):
    (_, swept), (_, solved_by_mip) = grown(project, by_sweep), grown(project, by_mip)
    assert len(swept) > 10
    assert np.array(swept.points) == pytest.approx(np.array(solved_by_mip.points))


def test_a_sweep_that_runs_out_of_work_claims_only_what_holds():
    project = generate_project(25, 1)
    _, exact = grown(project, by_sweep)
    half = Instance(project).front(exact.states[::2])
    shares = []

    def little_by_little(proof, _):
        front = half
        while not proof.is_complete(front) and len(shares) < 20:
            bounds = proof.bounds(front)
            assert (bounds <= least_costs(exact, front.makespan) + 1e-6).all()
            shares.append((bounds == front.cost).mean())
            front = proof.sweep(front, SweepLimits(1e6 * 1.5 ** len(shares), 0))
        return front

    _, front = grown(project, little_by_little)
    assert any(0 < share < 1 for share in shares)
    assert np.array(front.points) == pytest.approx(np.array(exact.points))


def longer_is_faster(overhead):
    """B must end with A, and C starts with B: each day added to B takes one off the 45."""
    work = [Activity("A", 20), Activity("B", 5), Activity("C", 30), Activity("D", 1)]
    shared = Risk(["B", "D"], "R", [State(1, 0, 50 * days, delay=days) for days in (0, 2, 4)])
    links = [Link("B", "A", "FF"), Link("C", "B", "SS")]
    return Project(work, links, [shared], overhead_cost=overhead)


def test_a_shorter_and_cheaper_state_of_a_shared_risk_need_not_be_better():
    _, front = grown(longer_is_faster(0), by_sweep)
    assert front.points == [(41, 200), (43, 100), (45, 0)]


def test_a_swept_plan_is_not_proven_while_a_faster_one_may_cost_less():
    proof, front = grown(longer_is_faster(1000), by_sweep, fastest_work=0)
    assert front.points == [(45, 45_000)]
    assert proof.bounds(front) == pytest.approx([41_200])


def test_a_front_whose_fast_end_is_unproven_is_not_complete():
    project = overlapping(generate_project(10, 3))
    _, exact = grown(project, by_sweep)
    proof, front = grown(project, by_sweep, fastest_work=0)
    assert front.makespan[0] > exact.makespan[0]
    assert not proof.is_complete(front)
    assert (proof.bounds(front) <= least_costs(exact, front.makespan) + 1e-6).all()
