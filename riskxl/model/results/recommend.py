"""Which plan of a front to recommend, and which to show in full."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]
Limit = TypeVar("Limit", float, NDArray[np.float64])

_ROUNDING = 1e-9


def loosened(limit: Limit) -> Limit:
    """The largest makespan or cost that still meets the limit, as it differs only by rounding."""
    return limit + _ROUNDING * abs(limit)


def within(value: float, limit: float | None) -> bool:
    """Whether a makespan or cost meets its limit, if it has one."""
    return limit is None or value <= loosened(limit)


class Choice(NamedTuple):
    """The `place` of the plan to recommend, and whether it meets the targets.

    Only a plan that is neither slower nor dearer than `limits` could change the choice.
    """

    place: int
    targets_met: bool
    limits: Point


def recommend(
    points: Sequence[Point],
    finish_by: float | None,
    budget: float | None,
    latest_tie: Callable[[int], float] | None = None,
) -> Choice:
    """The choice among a front's makespans and costs, which come fastest first.

    If no plan meets the targets, the nearest is the one whose overruns, each as a share of its
    target, add up to least. Under a Budget alone, or a Finish by out of reach, the cheapest wins of
    the plans that tie with the one at that place: those up to the makespan `latest_tie(place)`.
    """
    targets = finish_by, budget

    def overrun(place: int) -> float:
        pairs = zip(points[place], targets, strict=True)
        return sum(
            max(0.0, value - limit) / (abs(limit) or 1.0)
            for value, limit in pairs
            if limit is not None
        )

    meeting = [
        place
        for place, (makespan, cost) in enumerate(points)
        if within(makespan, finish_by) and within(cost, budget)
    ]
    if meeting and (finish_by is not None or budget is None):
        place = meeting[-1]
        return Choice(place, True, (math.inf if finish_by is None else finish_by, points[place][1]))
    place = meeting[0] if meeting else min(range(len(points)), key=overrun)
    latest, dearest = (
        math.inf if limit is None else limit + overrun(place) * (abs(limit) or 1.0)
        for limit in targets
    )
    if meeting or not within(points[0][0], finish_by):
        tie = latest_tie(place) if latest_tie else points[place][0]
        latest, dearest = (tie, dearest) if meeting else (max(latest, tie), math.inf)
        place = max(at for at, (makespan, _) in enumerate(points) if within(makespan, tie))
    return Choice(place, bool(meeting), (latest, dearest))


def spread(points: Sequence[Point], count: int, keep: Sequence[int] = ()) -> list[int]:
    """The indices of `count` plans spread along a front: its two ends and `keep` at the least."""
    (fastest, dearest), (slowest, cheapest) = points[0], points[-1]
    width, height = (slowest - fastest) or 1.0, (dearest - cheapest) or 1.0
    along = [(makespan - fastest) / width + (dearest - cost) / height for makespan, cost in points]
    chosen = {0, len(points) - 1, *keep}
    distance = [min(abs(place - along[index]) for index in chosen) for place in along]
    while len(chosen) < min(count, len(points)):
        rest = (index for index in range(len(points)) if index not in chosen)
        farthest = max(rest, key=distance.__getitem__)
        chosen.add(farthest)
        distance = [
            min(old, abs(place - along[farthest]))
            for old, place in zip(distance, along, strict=True)
        ]
    return sorted(chosen)
