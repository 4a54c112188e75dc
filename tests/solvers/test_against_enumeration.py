"""The linear stages of all three methods on small random projects, whose every plan is tried."""

import numpy as np
import pytest

from riskxl.model.settings import METHODS
from riskxl.scheduling.plans import evaluate
from riskxl.solvers import stages
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.relaxation import bounds_at, relax_front
from tests.support.projects import (
    enumerated_front,
    random_project,
    rescaled,
    roughened,
    solved,
)

# So weak a GA that the later stages have something left to find.
WEAK = {"population": 4, "generations": 2}

pytestmark = pytest.mark.usefixtures("linear_methods_only")


def check(project, method, front, time=1.0, money=1.0):
    """`front` is the enumerated one, in units that `time` and `money` turn into the project's."""
    solution = solved(project, method=method, **WEAK)
    assert solution.warnings == project.warnings
    plans = solution.plans
    points = [(plan.makespan / time, plan.cost / money) for plan in plans]
    assert points[0][0] == pytest.approx(front[0][0], abs=1e-6)
    assert [makespan for makespan, _ in points] == sorted({makespan for makespan, _ in points})
    assert [cost for _, cost in points] == sorted({cost for _, cost in points}, reverse=True)
    for plan, (makespan, cost) in zip(plans, points, strict=True):
        assert evaluate(project, plan.states).point == pytest.approx(plan.point, rel=1e-12)
        least = min(best for needs, best in front if needs <= makespan + 1e-6)
        assert plan.bound / money <= least + 1e-5
        assert cost >= least - 1e-5
    if method != "paper":
        assert points == [pytest.approx(point, abs=1e-5) for point in front]
    if method == "exact":
        assert not any(plan.gap for plan in plans)
        assert solution.complete


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("tangled", [False, True])
def test_nothing_beats_enumeration_and_no_bound_exceeds_it(method, tangled):
    for seed in range(60 if tangled else 20):
        project = random_project(seed, tangled, activities=7, risks=7)
        check(project, method, enumerated_front(project))


@pytest.mark.parametrize("method", METHODS)
def test_holds_progress_ranges_and_project_wide_risks_and_shared_measures(method):
    for seed in range(60):
        project = random_project(seed, risks=7, live=True)
        check(project, method, enumerated_front(project))


@pytest.mark.parametrize("method", METHODS)
def test_numbers_that_lie_on_no_grid(method):
    for seed in range(100, 120):
        project = roughened(random_project(seed, risks=7), seed)
        check(project, method, enumerated_front(project))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("time", "money"), [(1, 1e8), (1e-3, 1e-4), (480, 1e-3)])
def test_the_units_do_not_matter(method, time, money):
    for seed in range(200, 210):
        project = random_project(seed, risks=7)
        check(rescaled(project, time, money), method, enumerated_front(project), time, money)


def test_no_raw_lp_bound_exceeds_the_front():
    for seed in range(60):
        project = random_project(seed, risks=7, live=seed % 3 > 0)
        makespan, cost = np.array(enumerated_front(project)).T
        with open_runner(600) as runner:
            tangents, _ = relax_front(Instance(project), makespan[0], 20, runner)
        assert (bounds_at(tangents, makespan + 1e-7) <= cost + 1e-5).all()


@pytest.mark.parametrize("method", METHODS)
def test_a_bound_above_a_cost_withdraws_all_bounds_with_a_warning(monkeypatch, method):
    monkeypatch.setattr(
        "riskxl.solvers.linear.stages.bounds_at", lambda *given: bounds_at(*given) + 1e9
    )
    solution = solved(random_project(3), method=method, **WEAK)
    assert {(plan.bound, plan.proven) for plan in solution.plans} == {(None, False)}
    assert not solution.complete
    assert [warning.message for warning in solution.warnings] == [stages.WRONG_BOUNDS]
