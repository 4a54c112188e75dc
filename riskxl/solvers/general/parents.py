"""Which plans of a front the search goes on from, and what a new plan would add to the front."""

from collections.abc import Collection

import numpy as np

from riskxl.scheduling.network import Floats
from riskxl.solvers.core.front import Front


def _way_along(times: Floats, costs: Floats) -> Floats:
    """Each point's place on a front, from 0 at the fastest to 1, by time and cost alike."""
    time, cost = (abs(values - values[0]) / (np.ptp(values) or 1.0) for values in (times, costs))
    way: Floats = (time + cost) / 2
    return way


def choose_parents(
    front: Front, used: Collection[bytes], count: int, random: np.random.Generator
) -> list[tuple[int, float]]:
    """Up to `count` unused plans, each with the price of time on its stretch of the front.

    The front is cut into stretches, and each gives the plan that is best at its own price.
    """
    way = _way_along(front.makespan, front.cost)
    stretch = np.floor(way * (count - 1) + random.random()).astype(np.intp)
    edges = np.searchsorted(stretch, np.arange(count + 1))
    first, last = np.maximum(edges[:-1] - 1, 0), np.minimum(edges[1:], len(way) - 1)
    time_span = front.makespan[last] - front.makespan[first]
    prices = (front.cost[first] - front.cost[last]) / np.where(time_span > 0, time_span, np.inf)
    prices[stretch[-1]] *= random.integers(2)  # Only time for nothing leads to the cheapest plan.
    queues: list[list[int]] = [[] for _ in prices]
    for place in np.argsort(front.cost + prices[stretch] * front.makespan, kind="stable").tolist():
        if front.states[place].tobytes() not in used:
            queues[stretch[place]].append(place)
    turns = sorted((turn, place) for queue in queues for turn, place in enumerate(queue))
    return [(place, float(prices[stretch[place]])) for _, place in turns[:count]]


def area_gained(front: Front, times: Floats, costs: Floats) -> Floats:
    """How much more of the plane of time and cost would be dominated with each of these points.

    For a point that is dominated itself, it is minus the cost by which it misses the front.
    """
    margin = 0.05 * (np.ptp(front.makespan) or 1.0), 0.05 * (np.ptp(front.cost) or 1.0)
    begin, end = (
        min(times.min(), front.makespan[0]),
        max(times.max(), front.makespan[-1]) + margin[0],
    )
    steps = np.concatenate([[begin], front.makespan, [end]])
    levels = np.append(front.cost[0] + margin[1], front.cost)
    integral = np.append(0.0, np.cumsum(np.diff(steps) * levels))
    until = steps[np.searchsorted(-levels, -costs)]
    area = np.interp(until, steps, integral) - np.interp(times, steps, integral)
    saving = levels[np.searchsorted(front.makespan, times, side="right")] - costs
    return np.where(saving > 0, area - costs * (until - times), saving)
