"""The rules of time. Every reported date and every proof on runs comes from these passes.

They run as plain Python for one schedule, and the evaluator compiles them for many runs at once.
Each array has a row for a node and a column for a run.

Branch and bound relies on one thing: by no rule does a later time make another one earlier.
"""

import math

import numpy as np
from numpy.typing import NDArray

from riskxl.model.project import Project
from riskxl.scheduling.network import Floats, Network

# The two layers of an array of times.
START, FINISH = 0, 1


def is_linear(project: Project) -> bool:
    """Whether every plan is allowed, times follow from links and durations alone, and the cost of
    time from the makespan alone. All of today's rules are of that kind.

    A rule that is not makes this false for the projects that use it. The evaluator then takes no
    short cut, and the linear methods only propose plans.
    """
    return True


def fill_times(
    network: Network, node: int, duration: Floats, times: Floats, row: int, longest: int, runs: int
) -> None:
    """The link rule, equations (3) and (4): fill the node's early start and finish, in `row`.

    It takes `duration[row]`. Where a link holds its finish, the start is counted back by
    `duration[longest]`. That is another row only for a bound, which has two durations.
    """
    first, end = network.first_arc[node], network.first_arc[node + 1]
    for run in range(runs):
        times[START, row, run] = -math.inf if first < end else 0.0
    # Adding zero makes the compiler store every result. Its masked stores are far slower.
    for arc in range(first, end):
        side, before, lag = int(network.from_finish[arc]), network.before[arc], network.lag[arc]
        if not network.to_finish[arc]:
            for run in range(runs):
                ready = times[side, before, run] + lag
                times[START, row, run] = max(times[START, row, run], ready) + 0.0
    for run in range(runs):
        times[FINISH, row, run] = times[START, row, run] + duration[row, run]
    for arc in range(first, end):
        side, before, lag = int(network.from_finish[arc]), network.before[arc], network.lag[arc]
        if network.to_finish[arc]:
            for run in range(runs):
                ready = times[side, before, run] + lag
                times[FINISH, row, run] = max(times[FINISH, row, run], ready) + 0.0
                ready -= duration[longest, run]
                times[START, row, run] = max(times[START, row, run], ready) + 0.0


def one_pass(network: Network, duration: Floats, backward: bool = False) -> Floats:
    """The starts and finishes for one duration of each node. A mirrored network runs `backward`."""
    times, column = np.empty((2, network.nodes, 1)), duration[:, np.newaxis]
    for node in range(network.nodes)[:: -1 if backward else 1]:
        fill_times(network, node, column, times, node, node, 1)
    return times[..., 0]


def delay_closing_milestones(times: Floats, duration: Floats, closing: NDArray[np.bool_]) -> None:
    """After the forward pass, move these nodes by the delay to the whole project."""
    times[:, closing] += duration[-1]
