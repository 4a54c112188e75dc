"""The model's rules over one batch of draws, as compiled loops.

Every innermost loop runs over the draws, which lets the compiler use vector instructions.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.distributions import LARGEST_SCORE, SLICES_PER_STRATUM
from riskxl.evaluation.draws import BATCH
from riskxl.evaluation.pass_layout import PassLayout
from riskxl.evaluation.ranges import NONE, Ranges
from riskxl.scheduling.arrays import Picks, Register
from riskxl.scheduling.compiled import (
    Random,
    compiled_loop,
    inlined_loop,
    inner_loop,
    signed,
    uniform,
)
from riskxl.scheduling.network import Floats, Ints, Network

# In place of a state: the risk never occurs.
ABSENT = -1


class Batch(NamedTuple):
    """One batch of random numbers, shared by all plans (common random numbers).

    A variable's uniform number in a draw is `(stratum + offset) / BATCH`. `time` holds the drawn
    durations, impacts and delays, in the rows that `Uncertainty` describes.
    """

    random: Random
    shuffles: NDArray[np.uint8]
    stratum: NDArray[np.uint8]
    offset: Floats
    time: Floats
    duration_row: Ints
    impact_row: Ints


@compiled_loop
def sample_ranges(ranges: Ranges, batch: Batch, values: Floats) -> None:
    """Fill a row of `values` for each ranged figure, from the batch's uniform numbers."""
    cells_per_score = ranges.by_score.shape[1] / (2 * LARGEST_SCORE)
    own_weight = cells_per_score * math.sqrt(1 - ranges.correlation)
    factor_weight = cells_per_score * math.sqrt(ranges.correlation)
    for row in range(len(ranges.low)):
        variable, factor = ranges.variable[row], ranges.factor[row]
        shape = np.uint64(ranges.shape[row])
        next_shape = shape + np.uint64(1)
        part = np.uint64(batch.offset[variable] * SLICES_PER_STRATUM)
        low, upper_weight = ranges.low[row], ranges.span[row] * (ranges.shape[row] - shape)
        lower_weight = ranges.span[row] - upper_weight
        if factor == NONE:
            for draw in range(BATCH):
                stratum = batch.stratum[variable, draw]
                lower = ranges.by_stratum[shape, part, stratum]
                upper = ranges.by_stratum[next_shape, part, stratum]
                values[row, draw] = low + lower_weight * lower + upper_weight * upper
            continue
        factor_part = np.uint64(batch.offset[factor] * SLICES_PER_STRATUM)
        for draw in range(BATCH):
            own = own_weight * ranges.normal_scores[part, batch.stratum[variable, draw]]
            common = factor_weight * ranges.normal_scores[factor_part, batch.stratum[factor, draw]]
            cell = np.uint32(own + common + cells_per_score * LARGEST_SCORE)
            lower, upper = ranges.by_score[shape, cell], ranges.by_score[next_shape, cell]
            values[row, draw] = low + lower_weight * lower + upper_weight * upper


@inner_loop
def sample_batch(batch: Batch, seed: np.uint64) -> None:
    """Fill the batch with the Latin hypercube sample of this seed."""
    batch.random[0] = seed
    for variable in range(len(batch.offset)):
        pick = np.uint64(uniform(batch.random) * (len(batch.shuffles) * BATCH))
        row, place = pick // np.uint64(BATCH), pick % np.uint64(BATCH)
        batch.offset[variable] = uniform(batch.random)
        for draw in range(BATCH):
            batch.stratum[variable, draw] = batch.shuffles[row, place + np.uint64(draw)]


@inner_loop
def larger(old: float, new: float) -> float:
    """`max`, for raising an array's element.

    Adding zero makes the compiler always store the result. It would otherwise use masked stores,
    which are several times slower on some processors.
    """
    return max(old, new) + 0.0


@inlined_loop
def add_risk(
    register: Register,
    batch: Batch,
    risk: int,
    pick: int,
    hit: int,
    sign: float,
    duration: Floats,
    row: int,
) -> None:
    """Add `sign` times the risk's extension, at one hit and in one state, to `duration[row]`."""
    if pick == ABSENT:
        return
    state, base = register.first_state[risk] + pick, batch.duration_row[register.hit[hit]]
    limit = register.probability[state] * BATCH - batch.offset[risk]
    ranged, share = batch.impact_row[state], sign * register.delay_share[hit]
    if ranged == NONE:
        impact, delay = sign * register.impact[state], share * register.delay[state]
        for draw in range(BATCH):
            extension = impact * batch.time[base, draw] + delay
            duration[row, draw] += extension if batch.stratum[risk, draw] < limit else 0.0
    else:
        for draw in range(BATCH):
            stretch = sign * batch.time[ranged, draw] * batch.time[base, draw]
            extension = stretch + share * batch.time[ranged + 1, draw]
            duration[row, draw] += extension if batch.stratum[risk, draw] < limit else 0.0


@inlined_loop
def fill_early_start(
    network: Network, node: int, duration: Floats, start: Floats, row: int
) -> None:
    """Fill `start[row]` with the node's early start, were it to take `duration[row]`."""
    first, end = network.first_arc[node], network.first_arc[node + 1]
    for draw in range(BATCH):
        start[row, draw] = -np.inf if first < end else 0.0
    for arc in range(first, end):
        before, lag = network.before[arc], network.lag[arc]
        from_finish, to_finish = network.from_finish[arc], network.to_finish[arc]
        for draw in range(BATCH):
            ready = start[before, draw] + from_finish * duration[before, draw] + lag
            start[row, draw] = larger(start[row, draw], ready - to_finish * duration[row, draw])


@compiled_loop
def forward_pass(
    layout: PassLayout,
    register: Register,
    ranges: Ranges,
    batch: Batch,
    duration: Floats,
    start: Floats,
    seeds: NDArray[np.uint64],
    first: int,
    plans: Picks,
    makespans: Floats,
) -> None:
    """Fill `makespans[plan, first + index]` from the batch of `seeds[index]`.

    The last batch stays in `batch`, and the last plan's times in `duration` and `start`.
    """
    for index in range(len(seeds)):
        sample_batch(batch, seeds[index])
        sample_ranges(ranges, batch, batch.time)
        for plan in range(len(plans)):
            for node in range(len(layout.row)):
                row, base = signed(layout.row[node]), batch.duration_row[node]
                for draw in range(BATCH):
                    duration[row, draw] = batch.time[base, draw]
                for place in range(layout.first_hit[node], layout.first_hit[node + 1]):
                    risk, hit = signed(layout.risk[place]), signed(layout.hit[place])
                    pick = signed(plans[plan, risk])
                    add_risk(register, batch, risk, pick, hit, 1.0, duration, row)
                fill_early_start(layout.network, node, duration, start, row)
            end = layout.row[-1]
            for draw in range(BATCH):
                makespans[plan, first + index, draw] = start[end, draw] + duration[end, draw]


@compiled_loop
def backward_pass(mirror: Network, duration: Floats, tail: Floats) -> None:
    """Fill `tail` with the time that the project needs after each activity's finish."""
    for node in range(len(mirror.first_arc) - 2, -1, -1):
        fill_early_start(mirror, node, duration, tail, node)
