"""Workbooks whose exact fronts were worked out elsewhere."""

from itertools import product

import numpy as np
import pytest

import riskxl
from riskxl.scheduling.plans import evaluate
from riskxl.solvers.core.metrics import excess
from tests.support.projects import solved

PAPER = ["paper_15", "paper_25", "paper_35"]
SMALL = ["crashing_18", "highway_37", "highway_37_ranges", "tangled_8"]


@pytest.fixture
def case(reference_data):
    def solve(name, method):
        project = riskxl.read(reference_data / "cases" / f"{name}.xlsx")
        path = reference_data / "cases" / f"{name}.front.csv"
        exact = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T
        solution = solved(project, method=method)
        for plan in solution.plans:
            assert evaluate(project, plan.states).point == pytest.approx(plan.point, rel=1e-12)
            assert plan.bound <= exact[1][exact[0] <= plan.makespan + 1e-6].min() * (1 + 1e-9)
        front = np.array([plan.point for plan in solution.plans]).T
        assert (np.diff(front[0]) > 0).all()
        assert (np.diff(front[1]) < 0).all()
        return solution, front, exact

    return solve


@pytest.mark.parametrize("name", PAPER)
def test_the_papers_methods_come_within_1_percent(case, name):
    _, front, exact = case(name, "paper")
    assert 0 < excess(front, exact).mean() <= 0.01


@pytest.mark.parametrize(
    ("name", "method"), [*product([*SMALL, *PAPER], ["best", "exact"]), ("register_300", "exact")]
)
def test_every_point_is_found_and_proven(case, name, method):
    solution, front, exact = case(name, method)
    assert front == pytest.approx(exact, rel=1e-8)
    assert not any(plan.gap for plan in solution.plans)
    assert solution.stages[-3].note.startswith("Proved the whole front.")
    assert solution.complete
