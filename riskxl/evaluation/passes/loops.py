"""The evaluator's passes, as compiled loops: over a batch of draws, and over average durations.

In a batch every innermost loop runs over the draws, so the compiler can use vector instructions.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.passes.pass_layout import PassLayout
from riskxl.evaluation.sampling.distributions import LARGEST_SCORE, SLICES_PER_STRATUM
from riskxl.evaluation.sampling.draws import BATCH
from riskxl.evaluation.sampling.ranges import NONE, Ranges
from riskxl.evaluation.sampling.weather import WeatherDays
from riskxl.scheduling import arrays, charges, clocks, costs, passes
from riskxl.scheduling import site as sites
from riskxl.scheduling.arrays import Picks, Rates, Register
from riskxl.scheduling.charges import Charges, calendar_days, fill_amounts
from riskxl.scheduling.compiled import (
    Random,
    below,
    callable_from_loops,
    compiled_loop,
    inlined_loop,
    inner_loop,
    signed,
    uniform,
)
from riskxl.scheduling.network import ORIGIN, Floats, Ints, Network
from riskxl.scheduling.passes import FINISH, fill_times, to_moments, to_project_times
from riskxl.scheduling.site import BEGIN, LENGTH, Site, fill_halts

# The plain rules, compiled as they stand.
callable_from_loops(fill_times, clocks.row_of, clocks.days_worked, clocks.days_taken, inlined=True)
callable_from_loops(sites.to_days, sites.from_days, passes.is_evening, inlined=True)
callable_from_loops(clocks.time_on, clocks.moment_of, clocks.later, clocks.project_time)
callable_from_loops(sites.carry, sites.work_through, fill_halts, passes.fill_paused)
callable_from_loops(arrays.fill_expected_halts, to_moments, to_project_times)
callable_from_loops(calendar_days, charges.to_amounts, fill_amounts)
to_amounts = compiled_loop(charges.to_amounts)
backward_pass = compiled_loop(passes.backward_pass)
fill_floats = compiled_loop(passes.fill_floats)
time_cost = inner_loop(costs.time_cost)
fill_expected_durations = compiled_loop(arrays.fill_expected_durations)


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


@compiled_loop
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
def sample_site(site: Site, weather: WeatherDays, window_row: Ints, batch: Batch) -> None:
    """Draw when each stoppage begins, and which days each clock loses."""
    for stoppage in range(len(window_row)):
        for draw in range(BATCH):
            site.spans[BEGIN, stoppage, draw] = batch.time[window_row[stoppage], draw]
    for place, clock in enumerate(weather.clock):
        first_day, bit = weather.first_day, weather.bit[place]
        for draw in range(BATCH):
            row, done = site.clocks.first_row[clock] + draw, np.uint64(0)
            worked, day_of = site.clocks.worked[row, 1:], site.clocks.day_of[row, 1:]
            for month in range(len(first_day) - 1):
                figure, kept = weather.row[place, month], -1
                if figure != NONE:
                    days = weather.days[place, month]
                    kept = ~_lost_days(batch.random, batch.time[figure, draw], days)
                for day in range(np.uint64(first_day[month]), np.uint64(first_day[month + 1])):
                    day_of[done] = day
                    done += np.uint64(bit[day] & kept != 0)
                    worked[day] = done
            for beyond in range(done, np.uint64(len(bit))):
                day_of[beyond] = len(bit) + int(beyond - done)


@inlined_loop
def _lost_days(random: Random, count: float, days: int) -> int:
    """A bit for each of `count` of so many days, every choice being equally likely (Floyd).

    The count is rounded up or down at random, which keeps its mean.
    """
    lost = 0
    for last in range(max(0, days - int(count + uniform(random))), days):
        day = 1 << below(random, last + 1)
        lost |= 1 << last if lost & day else day
    return lost


def occurs(batch: Batch, risks: NDArray[np.integer[Any]], chances: Floats) -> NDArray[np.bool_]:
    """For each of these risks, the runs in which it occurs with that chance, as in `add_risk`."""
    limits = chances * BATCH - batch.offset[risks]
    occurring: NDArray[np.bool_] = batch.stratum[risks] < limits[:, None]
    return occurring


@inlined_loop
def add_risk(
    register: Register,
    batch: Batch,
    risk: int,
    pick: int,
    node: int,
    delay_share: float,
    sign: float,
    duration: Floats,
    row: int,
) -> None:
    """Add `sign` times the risk's extension, at one node and in one state, to `duration[row]`."""
    state, base = register.first_state[risk] + pick, batch.duration_row[node]
    if not register.probability[state]:
        return
    limit = register.probability[state] * BATCH - batch.offset[risk]
    ranged, share = batch.impact_row[state], sign * delay_share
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


@inner_loop
def fill_drawn_halts(site: Site, register: Register, batch: Batch, picks: Picks) -> None:
    """Give each stoppage its length in each run. At the origin, only a delay adds time."""
    lengths = site.spans[LENGTH]
    for side in range(len(picks)):
        for stoppage in range(len(lengths)):
            risk = signed(site.stoppages.risk[stoppage])
            for draw in range(BATCH):
                lengths[stoppage, draw] = 0.0
            pick = signed(picks[side, risk])
            add_risk(register, batch, risk, pick, signed(ORIGIN), 1.0, 1.0, lengths, stoppage)
        fill_halts(site, side, False)


@compiled_loop
def forward_pass(
    layout: PassLayout,
    site: Site | None,
    weather: WeatherDays,
    window_row: Ints,
    register: Register,
    ranges: Ranges,
    charges: Charges,
    batch: Batch,
    duration: Floats,
    times: Floats,
    amounts: Floats,
    seeds: NDArray[np.uint64],
    extremes: Floats,
    picks: Picks,
    makespans: Floats,
    charged: Floats,
    first: int,
) -> None:
    """Fill `makespans[plan, first + index]` from the batch of `seeds[index]`, and in the same
    place of `charged` the mean of its charges.

    `picks` and `extremes[index]` are those of `open_risks`. The last row of `duration` is spare.
    The last batch stays in `batch`, and its last plan in `duration`, `times` and `amounts`.
    """
    spare = len(duration) - 1
    for index in range(len(seeds)):
        sample_batch(batch, seeds[index])
        sample_ranges(ranges, batch, batch.time)
        for row in range(extremes.shape[1]):
            for draw in range(BATCH):
                batch.time[row - extremes.shape[1], draw] = extremes[index, row, draw]
        if site is not None:
            sample_site(site, weather, window_row, batch)
        for plan in range(len(picks)):
            if site is not None:
                fill_drawn_halts(site, register, batch, picks[plan])
            for node in range(len(layout.row)):
                row, base = signed(layout.row[node]), batch.duration_row[node]
                filled = row
                for side in range(picks.shape[1] if layout.finish_held[node] else 1):
                    filled = spare if side else row
                    for draw in range(BATCH):
                        duration[filled, draw] = batch.time[base, draw]
                    for place in range(layout.first_hit[node], layout.first_hit[node + 1]):
                        risk, share = signed(layout.risk[place]), layout.delay_share[place]
                        pick = signed(picks[plan, side, risk])
                        add_risk(register, batch, risk, pick, node, share, 1.0, duration, filled)
                fill_times(layout.network, site, node, duration, times, row, filled, signed(BATCH))
            for draw in range(BATCH):
                makespans[plan, first + index, draw] = times[FINISH, layout.row[-1], draw]
            if site is not None:
                to_project_times(site, signed(-1), FINISH, makespans[plan, first + index])
            fill_amounts(charges, site, layout.row, duration, times, amounts)
            total = 0.0
            for charge in range(len(amounts)):
                for draw in range(BATCH):
                    total += amounts[charge, draw]
            charged[plan, first + index] = total / BATCH


@compiled_loop
def to_reported(
    site: Site | None,
    nodes: Ints,
    side: int,
    closing: NDArray[np.bool_],
    delay: Floats,
    rows: Floats,
    index: int,
) -> None:
    """Turn `rows[:, index]`, the times of one end of these nodes, into reported times."""
    for row, node in enumerate(nodes):
        times = rows[row, index]
        to_moments(site, node, side, times, delay, 1.0 * closing[node])
        to_project_times(site, node, side, times)


@compiled_loop
def average_pass(
    network: Network,
    site: Site | None,
    register: Register,
    charges: Charges,
    row: Ints,
    picks: Picks,
    by_side: Floats,
    duration: Floats,
    times: Floats,
    makespans: Floats,
    amounts: Floats,
) -> None:
    """Fill each plan's makespan and `amounts[plan, charge, 0]` with average durations.

    `duration` is `by_side` as one column, and `row` counts the nodes.
    """
    sides, nodes = by_side.shape
    for plan in range(len(picks)):
        for side in range(sides):
            fill_expected_durations(register, picks[plan, side], by_side[side])
            if site is not None:
                arrays.fill_expected_halts(site, register, picks[plan, side], side)
        for node in range(nodes):
            longest = node + (sides - 1) * nodes
            fill_times(network, site, node, duration, times, node, longest, signed(1))
        makespans[plan] = times[FINISH, nodes - 1, 0]
        fill_amounts(charges, site, row, duration, times, amounts[plan])
    if site is not None:
        to_project_times(site, signed(-1), FINISH, makespans)


@compiled_loop
def fill_mean_time_costs(rates: Rates, makespans: NDArray[Any], out: Floats) -> None:
    for row in range(len(out)):
        total = 0.0
        for run in range(makespans.shape[1]):
            total += time_cost(rates, np.float64(makespans[row, run]))
        out[row] = total / makespans.shape[1]
