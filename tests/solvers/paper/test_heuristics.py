"""GABH, CCDMH and the curves behind it."""

import numpy as np
import pytest

from riskxl.model.activity import Activity, Link
from riskxl.model.project import Project
from riskxl.model.risk import Risk, State
from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.plans import evaluate
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.paper import improvement
from riskxl.solvers.paper.ccdmh import ContinuousModel
from riskxl.solvers.paper.curves import LENGTH_TOLERANCE, best_fit, underestimator
from tests.support.projects import random_project

DAYS = np.array([10.0, 13, 17, 22, 30])
CURVES = {
    "linear": lambda d: 900 - 20 * d,
    "polynomial": lambda d: 100 + (d - 31) ** 2,
    "logarithmic": lambda d: 900 - 200 * np.log(d),
    "power": lambda d: 1e5 * d**-2.0,
    "exponential": lambda d: 900 * np.exp(-d / 7),
}


@pytest.mark.parametrize("kind", CURVES)
def test_each_of_the_five_fits_wins_on_its_own_curve(kind):
    curve = best_fit(DAYS, CURVES[kind](DAYS))
    assert curve.kind == kind
    assert curve.value(DAYS + 0.5) == pytest.approx(CURVES[kind](DAYS + 0.5))


def test_two_modes_or_a_curve_that_bends_down_give_a_line():
    assert best_fit(DAYS[:2], np.array([9.0, 1])).kind == "linear"
    assert best_fit(DAYS, 1000 - DAYS**2).kind == "linear"


@pytest.mark.parametrize("kind", CURVES)
def test_the_tangents_lie_under_the_curve_and_are_about_as_long(kind):
    cost = CURVES[kind]
    ends, slopes = underestimator(best_fit(DAYS, cost(DAYS)), 10, 30)
    heights = cost(10.0) + np.append(0, np.cumsum(np.diff(ends) * slopes))
    fine = np.linspace(10, 30, 2001)
    assert (np.interp(fine, ends, heights) <= cost(fine) + 1e-6).all()

    def length(x, y):
        return np.hypot(np.diff(x) / 20, np.diff(y) / (cost(10.0) - cost(30.0))).sum()

    assert length(ends, heights) == pytest.approx(length(fine, cost(fine)), rel=LENGTH_TOLERANCE)


def gabh(instance, states):
    with open_runner(600) as runner:
        return improvement.gabh(instance, states, runner)


def ccdmh(instance, states):
    with open_runner(600) as runner:
        return ContinuousModel(instance).improve(states, runner)


def ladder(activity, *costs):
    """A risk whose states add 0, 1, 2, ... days for these costs."""
    return Risk([activity], "R", [State(1, 0, c, delay=day) for day, c in enumerate(costs)])


# B and C share 2.5 days of float beside the critical A.
SHARED_FLOAT = Instance(
    Project(
        [Activity("A", 12.5), Activity("B", 5), Activity("C", 5)],
        [Link("C", "B")],
        [ladder("A", 500, 0), ladder("B", 20, 10, 0), ladder("C", 100, 50, 0)],
    )
)


def test_the_float_goes_to_the_best_saving_per_duration():
    assert gabh(SHARED_FLOAT, np.array([0, 0, 0], np.int16)).tolist() == [0, 0, 2]


def test_ccdmh_leaves_a_local_optimum_in_which_gabh_stays():
    spent_badly = np.array([0, 2, 0], np.int16)
    assert gabh(SHARED_FLOAT, spent_badly).tolist() == [0, 2, 0]
    assert ccdmh(SHARED_FLOAT, spent_badly).tolist() == [0, 0, 2]


@pytest.mark.parametrize("seed", range(40))
def test_neither_lengthens_a_plan_and_gabh_never_raises_its_cost(seed):
    project = (
        generate_project(12, seed)
        if seed < 8
        else random_project(seed, activities=9, live=seed % 2)
    )
    instance = Instance(project)
    counts = [len(risk.states) for risk in project.risks]
    states = np.random.default_rng(seed).integers(np.array(counts, int)).astype(np.int16)
    before = evaluate(project, states)
    by_gabh, by_ccdmh = (evaluate(project, improve(instance, states)) for improve in (gabh, ccdmh))
    assert max(by_gabh.makespan, by_ccdmh.makespan) <= before.makespan + 1e-7
    assert by_gabh.cost <= before.cost + 1e-7
