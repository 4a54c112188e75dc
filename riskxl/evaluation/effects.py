"""What a change does to a plan, judged on the same draws with and without it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.changes import Changes
from riskxl.evaluation.evaluator import PERCENTILE_WORK, Evaluator, Map, by_blocks, groups
from riskxl.evaluation.passes import loops
from riskxl.evaluation.passes.change_loops import find_bypasses, try_changes
from riskxl.evaluation.passes.open_risks import ABSENT
from riskxl.evaluation.sampling.draws import AVERAGES, BATCH, Draws, by_draw, empty_rows
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.costs import measure_costs
from riskxl.scheduling.network import Floats
from riskxl.scheduling.passes import FINISH, START

# Gives one figure for each row of makespans.
Statistic = Callable[[NDArray[Any]], Floats]

# Changed makespans have single precision; differences below this share of a figure are rounding.
_ROUNDING = 3e-7
# Both passes and the bypasses take about as long as this many forward passes.
_PASSES_FOR_BYPASSES = 6


def change_effects(
    evaluator: Evaluator,
    states: Picks,
    changes: Changes,
    statistics: Sequence[Statistic],
    draws: Draws,
    map_: Map = map,
) -> Floats:
    """A row for each change: what it adds to each statistic, and last to the mean cost."""

    def figures(makespans: NDArray[np.float32]) -> Floats:
        return np.column_stack([of(makespans) for of in (*statistics, evaluator.mean_time_costs)])

    def added(some: Changes) -> Floats:
        after = by_blocks(figures, changed_makespans(evaluator, states, some, draws, map_), map_)
        difference = after[:-1] - after[-1]
        return np.where(abs(difference) > _ROUNDING * after[-1], difference, 0.0)

    effects = np.empty((len(changes.risk), len(statistics) + 1))
    # A full pass takes double precision, a copy, and a plan of its own.
    full = needs_full_pass(evaluator, changes, draws).any()
    for group in groups(
        len(effects), 16 * draws.count + 4 * len(states) if full else 4 * draws.count
    ):
        effects[group] = added(changes.only(group))
    effects[:, -1] += direct_cost_changes(evaluator, states, changes)
    return effects


def needs_full_pass(evaluator: Evaluator, changes: Changes, draws: Draws) -> NDArray[np.bool_]:
    """The changes whose effect bypasses do not give, such as those that reach several nodes."""
    shared = np.diff(evaluator.register.first_hit) > 1
    full: NDArray[np.bool_] = shared[changes.risk[:, 0]] | ~changes.at_one_risk
    return full | (draws is AVERAGES or not evaluator.linear)


def change_work(evaluator: Evaluator, changes: Changes, draws: Draws) -> int:
    """The steps that `change_effects` takes."""
    passes = _PASSES_FOR_BYPASSES + int(needs_full_pass(evaluator, changes, draws).sum())
    return passes * evaluator.work(draws) + PERCENTILE_WORK * len(changes.risk) * draws.count


def changed_makespans(
    evaluator: Evaluator, states: Picks, changes: Changes, draws: Draws, map_: Map = map
) -> NDArray[np.float32]:
    """The makespan in each run after each change, and in a last row without any."""
    full = needs_full_pass(evaluator, changes, draws)
    if full.all():
        plans = np.vstack([changes.applied_to(states), states])
        return evaluator.makespans(plans, draws, map_).astype(np.float32)
    local = changes.risk[~full, 0], changes.state[~full, 0]
    makespans = np.empty((len(local[0]) + 1, len(draws.seeds), BATCH), dtype=np.float32)
    network, mirror = evaluator.network, evaluator.mirror

    def fill(piece: range) -> None:
        tree = empty_rows(2 * network.nodes)
        model = network, mirror, evaluator.stand_ins
        for index, batch, _, times, makespan in evaluator.forward_passes(states, draws, piece):
            makespans[-1, index] = makespan
            times.tails[START, -2], times.tails[FINISH, -2] = 0.0, times.duration[-2]
            loops.backward_pass(mirror, None, times.duration, times.tails, BATCH)
            find_bypasses(network, times, tree)
            try_changes(*model, batch, times, tree, states, *local, makespans, index)

    evaluator.in_pieces(fill, draws, map_)
    if not full.any():
        return by_draw(makespans)
    merged = np.empty((len(full) + 1, draws.count), dtype=np.float32)
    merged[np.append(~full, True)] = by_draw(makespans)
    merged[:-1][full] = evaluator.makespans(changes.only(full).applied_to(states), draws, map_)
    return merged


def direct_cost_changes(evaluator: Evaluator, states: Picks, changes: Changes) -> Floats:
    """What each change adds, overhead and penalty aside. An absent risk's measure is paid."""
    register, risk, state = evaluator.stand_ins, changes.risk[:, 0], changes.state[:, 0]
    old, new = (register.first_state[risk] + pick for pick in (states[risk], state))
    price = evaluator.register.cost[evaluator.register.first_state[risk] + states[risk]]
    added: Floats = np.where(state == ABSENT, price, register.cost[new]) - register.cost[old]
    # What a shared measure adds depends on the plan's other states.
    linked = (register.measure[old] != register.measure[new]) & (state != ABSENT)
    linked |= ~changes.at_one_risk
    plans = changes.only(linked).applied_to(states)
    added[linked] = measure_costs(register, plans) - measure_costs(register, states)
    return added
