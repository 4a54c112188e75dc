import numpy as np
import pytest

from riskxl.scheduling.compiled import compiled_loop
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.local_search.moves import Window, empty_draft, graph_of, retime
from riskxl.solvers.linear.passes import early_starts, late_starts
from tests.support.projects import random_project


@compiled_loop
def retimed(graph, draft, window, low, high):
    retime(graph, draft, window, low, high)


def test_renewing_the_times_around_a_change_gives_those_of_the_plain_passes():
    for seed in range(60):
        instance = Instance(random_project(seed, activities=9, live=True))
        network, nodes = instance.network, instance.nodes
        graph, draft, window = (
            graph_of(network),
            empty_draft(instance.modes.arrays),
            Window(0, nodes, 0.0),
        )
        draft.duration[:] = instance.register.duration
        retimed(graph, draft, window, 0, nodes - 1)
        node = 1 + seed % (nodes - 1)
        draft.duration[node] += 7 if node < nodes - 1 else -3
        retimed(graph, draft, window, node, node)

        early, late = np.empty((2, nodes))
        makespan = early_starts(network, draft.duration, early)
        late_starts(network, draft.duration, makespan, late)
        assert draft.early[::2] == pytest.approx(early)
        assert makespan - draft.late[1::2] == pytest.approx(late)
