"""Trigen against the formulas of a triangle."""

import random

import numpy as np
import pytest

from riskxl.evaluation.sampling.ranges import uncertainty_of
from riskxl.model.activity import Activity
from riskxl.model.errors import InputError
from riskxl.model.project import Project
from riskxl.model.ranges import Range, ThreePoint
from riskxl.model.risk import Risk, State
from riskxl.scheduling.arrays import flatten
from riskxl.scheduling.plans import do_nothing, evaluate
from tests.evaluation.test_closed_forms import makespans

SHARES = (np.arange(200_000) + 0.5) / 200_000


def quantile(share, first, peak, last):
    rising = first + np.sqrt(share * (last - first) * (peak - first))
    falling = last - np.sqrt((1 - share) * (last - first) * (last - peak))
    return np.where(share < (peak - first) / (last - first), rising, falling)


@pytest.mark.parametrize("seed", range(30))
def test_a_triangle_is_found_again_from_its_p10_and_p90_and_keeps_its_sign(seed):
    rng = random.Random(seed)
    first, width = rng.uniform(-12, 2), 10
    triangle = first, first + width * rng.uniform(0.1, 0.9), first + width
    if seed % 3:  # Where 0 cuts off a corner.
        edge = quantile(rng.uniform(0, 0.1) + 0.9 * (seed % 3 - 1), *triangle)
        triangle = [point - edge for point in triangle]
    low, high = quantile(np.array([0.1, 0.9]), *triangle)
    figure = ThreePoint(low, triangle[1], high, "trigen")
    drawn = quantile(SHARES, *triangle).clip(0 if low >= 0 else -99, 0 if high <= 0 else 99)
    assert figure.triangle[:3] == pytest.approx(triangle)
    assert figure.mean == pytest.approx(drawn.mean(), abs=1e-6)
    assert figure.ends == pytest.approx((drawn[0], drawn[-1]), abs=0.02)


@pytest.mark.parametrize("correlation", [0, 0.6])
@pytest.mark.parametrize("points", [(8, 10, 15), (2, 10, 20), (0, 0, 9), (10, 10, 30), (1, 9, 9)])
def test_runs_have_the_stated_p10_and_p90_and_the_mean_that_expected_uses(points, correlation):
    low, likely, high = points
    activity = Activity("A", likely, optimistic=low, pessimistic=high, distribution="trigen")
    project = Project([activity], correlation=correlation)
    times = makespans(project, simulations=100_000)
    assert np.quantile(times, [0.1, 0.9]) == pytest.approx([low, high], abs=0.1)
    assert times.mean() == pytest.approx(evaluate(project, []).makespan, abs=0.04)
    ranges = uncertainty_of(project, flatten(project)).times
    drawn = ranges.low + ranges.span * ranges.by_stratum[int(ranges.shape[0])]
    assert 0 <= activity.estimate.ends[0] <= drawn.min() < drawn.max() <= activity.estimate.ends[1]


def test_a_threat_never_saves_time_and_a_saving_never_costs_any():
    for sign, ends in ((1, (0, 20)), (-1, (-20, 0))):
        state = State(1, delay=5 * sign, delay_range=Range(*ends, "trigen"))
        project = Project([Activity("A", 50)], risks=[Risk("A", "Rock", [state])])
        times, plan = makespans(project, simulations=20_000), evaluate(project, do_nothing(project))
        assert np.mean(np.isclose(times, 50)) == pytest.approx(0.1, abs=0.002)
        assert min(sign * (times - 50)) > -1e-9
        assert times.mean() == pytest.approx(plan.makespan, abs=0.002)


def test_a_saving_is_held_against_the_true_ends_of_both_ranges():
    saving = State(0.5, delay=-5, delay_range=Range(-6, -4, "trigen"))
    work = Activity("A", 10, optimistic=8, pessimistic=12, distribution="trigen")
    # A symmetric triangle reaches 1 / (1 - sqrt(0.2)) times as far as its P10.
    shortest = Project([Activity("A", 10)], risks=[Risk("A", "Luck", [saving])]).least_durations
    assert shortest["A"] == pytest.approx(5 - 1 / (1 - 0.2**0.5))
    with pytest.raises(InputError, match="negative"):
        Project([work], risks=[Risk("A", "Luck", [saving])])
