"""What a change does to a plan, judged on the same draws with and without it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.changes import Changes, price_changes
from riskxl.evaluation.evaluator import (
    PERCENTILE_WORK,
    Evaluator,
    Map,
    Statistic,
    by_blocks,
    groups,
)
from riskxl.evaluation.passes import loops
from riskxl.evaluation.passes.change_loops import find_bypasses, try_changes
from riskxl.evaluation.passes.open_risks import ABSENT
from riskxl.evaluation.sampling.draws import AVERAGES, BATCH, Draws, by_draw, empty_rows
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.costs import mean_state_costs
from riskxl.scheduling.network import Floats
from riskxl.scheduling.passes import FINISH, START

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
    """A row for each change, allowed or not: what it adds to each statistic and the mean cost."""

    def figures(makespans: NDArray[np.float32]) -> Floats:
        return np.column_stack([of(makespans) for of in (*statistics, evaluator.mean_time_costs)])

    def by_bypasses(some: Changes) -> Floats:
        return by_blocks(figures, changed_makespans(evaluator, states, some, draws, map_), map_)

    def by_full_passes(some: Changes) -> Floats:
        plans = np.vstack([some.applied_to(states), states])
        return evaluator.time_figures(plans, statistics, draws, map_)

    effects = np.empty((len(changes.risk), len(statistics) + 1))
    full = needs_full_pass(evaluator, changes, draws)
    for rows, figures_after, bytes_each in (
        (np.flatnonzero(full), by_full_passes, 8 * len(states)),
        (np.flatnonzero(~full), by_bypasses, 4 * draws.count),
    ):
        for group in groups(len(rows), max(1, bytes_each)):
            after = figures_after(changes.only(rows[group]))
            added = after[:-1] - after[-1]
            effects[rows[group]] = np.where(abs(added) > _ROUNDING * after[-1], added, 0.0)
    effects[:, -1] += direct_cost_changes(evaluator, states, changes)
    return effects


def needs_full_pass(evaluator: Evaluator, changes: Changes, draws: Draws) -> NDArray[np.bool_]:
    """The changes whose effect bypasses do not give, such as those that reach several nodes."""
    shared = np.diff(evaluator.register.first_hit) > 1
    full: NDArray[np.bool_] = shared[changes.risk[:, 0]] | ~changes.at_one_risk
    return full | bool(draws is AVERAGES or evaluator.flat.site or len(evaluator.charges.node))


def change_work(evaluator: Evaluator, changes: Changes, draws: Draws) -> int:
    """The steps that `change_effects` takes."""
    passes = _PASSES_FOR_BYPASSES + int(needs_full_pass(evaluator, changes, draws).sum())
    return passes * evaluator.work(draws) + PERCENTILE_WORK * len(changes.risk) * draws.count


def changed_makespans(
    evaluator: Evaluator, states: Picks, changes: Changes, draws: Draws, map_: Map = map
) -> NDArray[np.float32]:
    """By bypasses, the makespan in each run after each change, and in a last row without any."""
    local = changes.risk[:, 0].copy(), changes.state[:, 0].copy()
    makespans = np.empty((len(local[0]) + 1, len(draws.seeds), BATCH), dtype=np.float32)
    network, mirror = evaluator.network, evaluator.mirror

    def fill(piece: range) -> None:
        tree = empty_rows(2 * network.nodes)
        model = network, mirror, evaluator.stand_ins
        for index, batch, _, times, makespan, _ in evaluator.forward_passes(states, draws, piece):
            makespans[-1, index] = makespan
            times.tails[START, -2], times.tails[FINISH, -2] = 0.0, times.duration[-2]
            loops.backward_pass(mirror, None, times.duration, times.tails, BATCH)
            find_bypasses(network, times, tree)
            try_changes(*model, batch, times, tree, states, *local, makespans, index)

    evaluator.in_pieces(fill, draws, map_)
    return by_draw(makespans)


def direct_cost_changes(evaluator: Evaluator, states: Picks, changes: Changes) -> Floats:
    """What each change adds, overhead and penalty aside.

    An absent risk's measure is still paid for, unless it is a fallback.
    """
    register, risk = evaluator.register, changes.risk[:, 0]
    own = register.first_state[risk] + states[risk]
    still_paid = (changes.state[:, 0] == ABSENT) & ~evaluator.allowed.is_fallback[own]
    harm = mean_state_costs(register)[own] - register.cost[own] if still_paid.any() else 0.0
    return np.where(still_paid, -harm, price_changes(evaluator.stand_ins, states, changes))
