"""One band, against every plan of a small project."""

from dataclasses import replace

import numpy as np
import pytest

from riskxl.scheduling.generator import generate_project
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.linear.exact.dynamic import partial_plans
from riskxl.solvers.linear.exact.dynamic.band import price_band
from riskxl.solvers.linear.exact.dynamic.turns import Layout
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.relaxation import Duals, Relaxation
from tests.support.projects import all_plans, random_project


def exact_front(instance):
    return instance.front(np.array([plan.states for plan in all_plans(instance.project)]))


def built(instance, front, first, last, beam=10**6, spoil=lambda duals: duals, cells=(64,)):
    relaxation = Relaxation(instance)
    highs = relaxation.solver()
    with open_runner(600) as runner:
        relaxation.solve(highs, last, runner)
        duals = spoil(relaxation.duals(highs))
        layout = Layout(instance, duals.flow > 0)
        band = price_band(layout, duals, front, first, last, cells)
        return partial_plans.build_plans(layout, band, beam, runner)


@pytest.mark.parametrize("cells", [(1,), (4, 64), (64, 4096)])
@pytest.mark.parametrize("noise", [0, 0.01, 1])
def test_a_plan_at_the_very_limit_is_built_whatever_the_duals_and_the_grid(noise, cells):
    """Given the exact front and a band of one makespan, any bound that is too high loses a plan."""
    rng = np.random.default_rng(0)

    def spoil(duals):
        shares = {use: p + 300 * rng.normal(0, noise) for use, p in duals.measure_shares.items()}
        return Duals(duals.flow + 20 * rng.normal(0, noise, len(duals.flow)), shares)

    for seed in range(40):
        instance = Instance(random_project(seed, activities=8, risks=7, live=True))
        front = exact_front(instance)
        for makespan, cost in front.points:
            outcome = built(instance, front, makespan, makespan, spoil=spoil, cells=cells)
            assert outcome.reach == 1
            assert pytest.approx((makespan, cost)) in instance.front(outcome.plans).points


@pytest.mark.parametrize("limit", ["beam", "_MOST_NUMBERS", "_MOST_ROWS"])
def test_a_band_that_had_to_give_up_partial_plans_is_not_proven(monkeypatch, limit):
    instance = Instance(generate_project(8))
    front = instance.front(instance.modes.states_of(np.zeros((1, instance.nodes), np.int16)))
    band = (instance, front, front.makespan[0], instance.horizon)
    assert built(*band).reach == 1
    if limit != "beam":
        monkeypatch.setattr(partial_plans, limit, 100)
    outcome = built(*band, beam=3 if limit == "beam" else 10**6)
    assert outcome.reach < 1
    assert len(outcome.plans)


def test_a_band_is_empty_if_every_plan_that_fast_costs_more():
    """Without duals, only the tables can know that the fastest plan cannot be had for less."""
    instance = Instance(generate_project(8))
    fastest = instance.front(instance.modes.states_of(np.zeros((1, instance.nodes), np.int16)))
    layout = Layout(instance, np.ones(len(instance.arcs), bool))
    duals, band = Duals(np.zeros(len(instance.arcs)), {}), (fastest.makespan[0],) * 2
    known = price_band(layout, duals, fastest, *band, [512])
    too_cheap = replace(fastest, cost=fastest.cost - 0.9 * known.limit)
    assert price_band(layout, duals, too_cheap, *band, [512]) is None


def test_a_finer_grid_leaves_fewer_partial_plans():
    instance = Instance(generate_project(25, 1))
    front = instance.front(instance.modes.states_of(np.zeros((1, instance.nodes), np.int16)))
    band = 1.1 * front.makespan[0], 1.1 * front.makespan[0] + 1
    front = instance.front(built(instance, front, *band).plans)
    assert built(instance, front, *band, beam=50, cells=(4,)).reach < 1
    assert built(instance, front, *band, beam=50, cells=(64, 4096)).reach == 1
