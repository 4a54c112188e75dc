import numpy as np
import pytest

from riskxl.model.activity import Activity
from riskxl.model.project import Project
from riskxl.model.risk import Risk, State
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.local_search import neighbours
from tests.support.projects import enumerated_front, random_project


def searched(project, states, most_plans=1000):
    instance = Instance(project)
    search = neighbours.NeighbourSearch(instance, 1000)
    with open_runner(600) as runner:
        found = search.run(np.array([states], np.int16), most_plans, runner)
    return instance.front(found).points


def test_a_critical_path_says_what_a_little_more_time_on_each_node_adds():
    for seed in range(60):
        instance = Instance(random_project(seed, activities=9, live=True))
        network, nodes = instance.network, instance.nodes
        rng = np.random.default_rng(seed)
        register = instance.register._replace(  # Off the grid, so that no two paths tie.
            duration=instance.register.duration + np.append(0, rng.random(nodes - 1))
        )
        (duration,), (path,) = durations, paths = np.empty((2, 1, nodes))
        plan = np.zeros((1, instance.risks), np.int16)
        neighbours.critical_paths(network, register, plan, durations, paths)
        nudged = [duration, *(duration + 1e-6 * np.eye(nodes)[1:])]
        base, *later = (neighbours.early_starts(network, d, np.empty(nodes)) for d in nudged)
        assert (np.array(later) - base) / 1e-6 == pytest.approx(path[1:], abs=1e-3)


def test_no_combination_that_belongs_on_the_front_is_ruled_out():
    """Every plan of three risks is a neighbour of any other."""
    for seed in range(150):
        project = random_project(seed, risks=3)
        points = searched(project, [0] * len(project.risks), most_plans=1)
        assert points == [pytest.approx(point) for point in enumerated_front(project)]


@pytest.mark.parametrize(("price", "start"), [(100, 0), (1000, 1)])
def test_a_shared_measure_is_bought_and_dropped_for_five_risks_at_once(price, start):
    states = [State(1, delay=4), State(0, 0, price, measure_id="Roof")]
    project = Project(
        [Activity(id_, 10) for id_ in "ABCDE"],
        risks=[Risk([id_], "Rain", states) for id_ in "ABCDE"],
    )
    assert searched(project, [start] * 5, most_plans=1) == [(10, price), (14, 0)]
