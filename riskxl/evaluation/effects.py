"""What a change does to a plan, judged on the same draws with and without it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.changes import Changes
from riskxl.evaluation.draws import Draws
from riskxl.evaluation.evaluator import Evaluator, Map, groups
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.network import Floats

# Gives one figure for each row of makespans.
Statistic = Callable[[NDArray[Any]], Floats]

# Changed makespans have single precision; differences below this share of a figure are rounding.
_ROUNDING = 3e-7
# Statistics are taken over blocks of this many makespans, which fit in cache.
_MAKESPANS_IN_CACHE = 500_000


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
        makespans = evaluator.changed_makespans(states, some, draws, map_)
        blocks = min(len(makespans), -(-makespans.size // _MAKESPANS_IN_CACHE))
        after = np.vstack(list(map_(figures, np.array_split(makespans, blocks))))
        difference = after[:-1] - after[-1]
        return np.where(abs(difference) > _ROUNDING * after[-1], difference, 0.0)

    effects = np.empty((len(changes.risk), len(statistics) + 1))
    # A full pass takes double precision and a copy.
    for group in groups(len(effects), draws, 16 if evaluator.needs_full_pass(changes).any() else 4):
        effects[group] = added(changes.only(group))
    effects[:, -1] += evaluator.direct_cost_changes(states, changes)
    return effects
