import itertools

import numpy as np
import pytest

from riskxl import Activity, Link, Project, Risk, State
from riskxl.scheduling import contraction
from riskxl.scheduling.arrays import flatten
from riskxl.scheduling.contraction import contract
from riskxl.scheduling.costs import plan_costs, time_cost
from riskxl.scheduling.network import ORIGIN, Arc
from riskxl.scheduling.schedule import expected_durations
from riskxl.solvers.linear.passes import early_starts, late_starts
from tests.support.plain_schedule import plain_point
from tests.support.projects import random_project


def passes(network, duration):
    early, late = np.empty((2, network.nodes))
    late_starts(network, duration, early_starts(network, duration, early), late)
    return np.array([early, late])


@pytest.mark.parametrize("seed", range(80))
def test_every_plan_keeps_its_makespan_and_cost(seed, monkeypatch):
    if seed % 8 == 0:
        monkeypatch.setattr(contraction, "_MOST_KEPT", 0)
    project = random_project(seed, activities=20, risks=4, live=seed % 3 > 0)
    small = contract(flatten(project))
    for states in itertools.product(*(range(len(risk.states)) for risk in project.risks)):
        duration = expected_durations(small, states)
        makespan = early_starts(small.network, duration, np.empty(len(duration)))
        cost = plan_costs(small, np.array(states, np.int16), duration, 0, 0).total
        cost += time_cost(small.rates, makespan)
        assert (makespan, cost) == pytest.approx(plain_point(project, states))


@pytest.mark.parametrize("seed", range(80))
def test_kept_nodes_keep_their_early_and_late_times_at_any_durations(seed):
    rng = np.random.default_rng(seed)
    whole = flatten(random_project(seed, activities=20, risks=4, live=seed % 3 > 0))
    small = contract(whole, rng.integers(whole.network.nodes, size=2).tolist())
    kept = [ORIGIN, *np.flatnonzero(np.isin(whole.activity, small.activity)) + 1, -1]
    for _ in range(10):
        duration = whole.register.duration.copy()
        duration[kept] = small.register.shortest + rng.choice([0, 0, 3, 40], len(kept))
        duration[ORIGIN] = 0
        expected = passes(whole.network, duration)[:, kept]
        assert passes(small.network, duration[kept]) == pytest.approx(expected)


def test_a_long_chain_with_one_risk_shrinks_to_one_node():
    work = [Activity(str(index), 2) for index in range(100)]
    links = [Link(str(index), str(index - 1)) for index in range(1, 100)] + [Link("90", "10")]
    small = contract(flatten(Project(work, links, [Risk(["30"], "R", [State(0.5, 1)])])))
    assert small.network.arcs == [Arc(0, 1, lag=60), Arc(1, 2, lag=138)]
