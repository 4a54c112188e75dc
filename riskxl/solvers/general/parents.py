"""The best plans so far, by simulated makespan and simulated mean cost."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.network import Floats
from riskxl.solvers.core.archive import nondominated


class Scored(NamedTuple):
    """Plans, as rows of states, with the time and cost of each."""

    plans: Picks
    times: Floats
    costs: Floats


def front_of(*parts: Scored) -> Scored:
    """The nondominated plans among all of these, fastest first."""
    plans, times, costs = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    front = nondominated(times, costs)
    return Scored(plans[front], times[front], costs[front])


def _way_along(times: Floats, costs: Floats) -> Floats:
    """Each point's place on a front, from 0 at the fastest to 1, by time and cost alike."""
    time, cost = (abs(values - values[0]) / (np.ptp(values) or 1.0) for values in (times, costs))
    way: Floats = (time + cost) / 2
    return way


def choose_parents(
    front: Scored, used: Collection[bytes], count: int, random: np.random.Generator
) -> list[tuple[int, float]]:
    """Up to `count` unused plans, each with the price of time on its stretch of the front.

    The front is cut into stretches, and each gives the plan that is best at its own price.
    """
    way = _way_along(front.times, front.costs)
    stretch = np.floor(way * (count - 1) + random.random()).astype(np.intp)
    edges = np.searchsorted(stretch, np.arange(count + 1))
    first, last = np.maximum(edges[:-1] - 1, 0), np.minimum(edges[1:], len(way) - 1)
    time_span = front.times[last] - front.times[first]
    prices = (front.costs[first] - front.costs[last]) / np.where(time_span > 0, time_span, np.inf)
    prices[stretch[-1]] *= random.integers(2)  # Only time for nothing leads to the cheapest plan.
    queues: list[list[int]] = [[] for _ in prices]
    for place in np.argsort(front.costs + prices[stretch] * front.times, kind="stable").tolist():
        if front.plans[place].tobytes() not in used:
            queues[stretch[place]].append(place)
    turns = sorted((turn, place) for queue in queues for turn, place in enumerate(queue))
    return [(place, float(prices[stretch[place]])) for _, place in turns[:count]]


def area_gained(front: Scored, times: Floats, costs: Floats) -> Floats:
    """How much more of the plane of time and cost would be dominated with each of these points.

    For a point that is dominated itself, it is minus the cost by which it misses the front.
    """
    margin = 0.05 * (np.ptp(front.times) or 1.0), 0.05 * (np.ptp(front.costs) or 1.0)
    begin, end = min(times.min(), front.times[0]), max(times.max(), front.times[-1]) + margin[0]
    steps = np.concatenate([[begin], front.times, [end]])
    levels = np.append(front.costs[0] + margin[1], front.costs)
    integral = np.append(0.0, np.cumsum(np.diff(steps) * levels))
    until = steps[np.searchsorted(-levels, -costs)]
    area = np.interp(until, steps, integral) - np.interp(times, steps, integral)
    saving = levels[np.searchsorted(front.times, times, side="right")] - costs
    return np.where(saving > 0, area - costs * (until - times), saving)
