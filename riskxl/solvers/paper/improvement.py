"""Cheaper modes for a plan's non-critical activities: GABH (4.2.2) and the routine of 4.2.3."""

from typing import NamedTuple

import numpy as np

from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.compiled import compiled_loop
from riskxl.scheduling.network import Floats, Ints, Network
from riskxl.scheduling.schedule import TIME_TOLERANCE
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.modes import Modes
from riskxl.solvers.linear.passes import early_starts, late_starts

# A call into compiled code covers about this many nodes, so that it soon returns to the clock.
_NODES_IN_ONE_CALL = 5_000_000


class Slack(NamedTuple):
    """A plan, and the activities whose modes may change while its makespan stays.

    These are non-critical, and safe to shorten. Shared risks keep their states. `base` is each
    activity's duration but for its own mode.
    """

    states: Picks
    makespan: float
    duration: Floats
    base: Floats
    movable: Ints


def slack_of(instance: Instance, states: Picks) -> Slack:
    table, register, count = instance.modes, instance.register, instance.nodes
    duration = instance.durations(states)
    early, late = np.empty((2, count))
    makespan = early_starts(instance.network, duration, early)
    late_starts(instance.network, duration, makespan, late)
    movable = (late - early > TIME_TOLERANCE * makespan) & table.safe
    base = duration - table.time_added(register, states)[:count]
    return Slack(states, makespan, duration, base, np.flatnonzero(movable).astype(np.int32))


@compiled_loop
def saving_per_duration(modes: Modes, mode: int) -> float:
    """What each added time unit saves, from this mode to the next longer one."""
    longer = mode + 1
    return float(modes.cost[mode] - modes.cost[longer]) / float(
        modes.delay[longer] - modes.delay[mode]
    )


@compiled_loop
def expand(network: Network, modes: Modes, slack: Slack, picks: Picks, times: Floats) -> bool:
    """Figure 5: lengthen the activity with the best saving per duration, while floats last.

    It says whether it has finished. On a large project it returns to the clock before that.
    """
    duration, early, late = slack.duration, times[0], times[1]
    for _ in range(1 + _NODES_IN_ONE_CALL // len(duration)):
        early_starts(network, duration, early)
        late_starts(network, duration, slack.makespan * (1 + TIME_TOLERANCE / 4), late)
        best, best_saving, best_added = -1, 0.0, 0.0
        for activity in slack.movable:
            mode = modes.first_mode[activity] + np.int64(picks[activity])
            if mode + 1 < modes.first_mode[activity + 1]:
                added = modes.delay[mode + 1] - modes.delay[mode]
                saving = saving_per_duration(modes, mode)
                if added <= late[activity] - early[activity] and saving > best_saving:
                    best, best_saving, best_added = activity, saving, added
        if best < 0:
            return True
        picks[best] += 1
        duration[best] += best_added
    return False


def improve_from(instance: Instance, slack: Slack, durations: Floats, runner: Runner) -> Picks:
    """Round the movable activities' durations down to modes, expand, and return the states."""
    table, movable = instance.modes, slack.movable
    modes = table.arrays
    picks = table.longest_within(durations - slack.base + TIME_TOLERANCE * slack.makespan / 4)
    duration = slack.duration.copy()
    duration[movable] = (
        slack.base[movable] + modes.delay[modes.first_mode[movable] + picks[movable]]
    )
    times = np.empty((2, instance.nodes))
    while not expand(instance.network, modes, slack._replace(duration=duration), picks, times):
        if runner.must_stop():
            break
    return np.where(np.isin(table.decision_of_risk, movable), table.states_of(picks), slack.states)


def gabh(instance: Instance, states: Picks, runner: Runner) -> Picks:
    """Start from the plan's own modes, with each dominated one replaced by the next shorter."""
    slack = slack_of(instance, states)
    return improve_from(instance, slack, slack.duration, runner)
