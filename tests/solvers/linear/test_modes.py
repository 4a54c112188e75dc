import itertools

import numpy as np
import pytest

from riskxl.model.activity import Activity, Link
from riskxl.model.project import Project
from riskxl.model.risk import Risk, State
from riskxl.scheduling.plans import evaluate
from riskxl.solvers.linear import modes
from riskxl.solvers.linear.instance import Instance
from tests.support.projects import enumerated_front, random_project, solved


@pytest.mark.parametrize("seed", range(40))
def test_the_modes_that_are_kept_reach_the_whole_front(seed):
    project = random_project(seed, live=seed % 2)
    instance = Instance(project)
    choices = [range(len(decision.modes)) for decision in instance.modes.decisions]
    picks = np.array(list(itertools.product(*choices)), dtype=np.int16)
    front = instance.front(instance.modes.states_of(picks))
    assert front.points == [pytest.approx(point) for point in enumerated_front(project)]


def test_a_longer_and_dearer_mode_stays_where_it_shortens_the_project():
    project = Project(
        [Activity("A", 10), Activity("B", 4), Activity("C", 10)],
        [Link("B", "A", "FF"), Link("C", "B", "SS")],
        [Risk(["B"], "R", [State(0, 0), State(1, 1, 50)])],
    )
    assert Instance(project).modes.safe == [True, False, True]
    assert [plan.point for plan in solved(project).plans] == [(12, 50), (16, 0)]


@pytest.mark.parametrize("method", ["paper", "best"])
def test_an_activity_with_too_many_modes_is_split_and_loses_none(monkeypatch, method):
    monkeypatch.setattr(modes, "MOST_MODES", 4)
    risks = [
        Risk(["A"], f"R{power}", [State(1, delay=2**power), State(0, 0, 2**power)])
        for power in range(5)
    ]
    project = Project([Activity("A", 1), Activity("B", 9)], risks=risks)
    assert len(Instance(project).modes.decisions) > 2
    plans = solved(project, method=method).plans
    assert [plan.point for plan in plans] == enumerated_front(project)
    assert all(evaluate(project, plan.states).point == plan.point for plan in plans)
