"""Uncertain figures: a range, its most likely value and its shape."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple, get_args

from riskxl.model.errors import require

Distribution = Literal["PERT", "triangle", "uniform", "trigen"]
DISTRIBUTIONS: tuple[Distribution, ...] = get_args(Distribution)

# How many times the most likely value counts in the mean, beside each end once.
_WEIGHT_OF_LIKELY = {"PERT": 4, "triangle": 1, "uniform": 0}
# The chance that a trigen figure lies below its low, and that it lies above its high.
_TAIL = 0.1


@dataclass(frozen=True)
class Range:
    """The least and the most that a figure can be. The figure itself is the most likely value.

    With "trigen" they are the P10 and the P90 of a triangle. Unless they lie on both sides of 0, a
    draw past 0 counts as 0.
    """

    low: float
    high: float
    distribution: Distribution = "PERT"

    def __post_init__(self) -> None:
        require(
            -math.inf < self.low <= self.high < math.inf and self.distribution in DISTRIBUTIONS,
            "A range needs finite numbers, with low <= high, and the distribution PERT, "
            "triangle, uniform or trigen.",
        )


class ThreePoint(NamedTuple):
    """A figure with its range. All three points are equal if it is certain."""

    low: float
    likely: float
    high: float
    distribution: Distribution = "PERT"

    @property
    def mean(self) -> float:
        if self.low == self.high:
            return self.likely
        if self.distribution == "trigen":
            (first, likely, last, _), (least, most) = self.triangle, self.ends
            # At most one end is cut off at 0, and with it a corner of the triangle.
            corner, end = (least - first, first) if least > first else (most - last, last)
            gain = corner and corner**3 / abs(likely - end) / (last - first)
            return (first + likely + last + gain) / 3
        weight = _WEIGHT_OF_LIKELY[self.distribution]
        return (self.low + weight * self.likely + self.high) / (weight + 2)

    @property
    def triangle(self) -> "ThreePoint":
        """The triangle whose P10 is `low` and whose P90 is `high`."""
        span = self.high - self.low
        peak, width = _peak_and_width(round((self.likely - self.low) / span, 12))
        first = self.likely - peak * width * span
        return ThreePoint(first, self.likely, first + width * span, "triangle")

    @property
    def ends(self) -> tuple[float, float]:
        """The least and the most that can be drawn."""
        if self.distribution != "trigen" or self.low == self.high:
            return self.low, self.high
        first, _, last, _ = self.triangle
        return first if self.low < 0 else max(first, 0.0), last if self.high > 0 else min(last, 0.0)

    def scaled(self, factor: float, added: float = 0.0) -> "ThreePoint":
        """Each point times a factor of 0 or more, plus a constant."""
        low, likely, high = (added + factor * point for point in self[:3])
        return ThreePoint(low, likely, high, self.distribution)


@lru_cache(maxsize=20_000)
def _peak_and_width(likely: float) -> tuple[float, float]:
    """Of the triangle with P10 at 0, P90 at 1 and this mode: the share left of it, and its base."""
    least, most = _TAIL, 1 - _TAIL
    for _ in range(50):
        peak = (least + most) / 2
        below, above = (side - math.sqrt(_TAIL * side) for side in (peak, 1 - peak))
        least, most = (peak, most) if below < likely * (below + above) else (least, peak)
    return peak, 1 / (below + above)


def three_point(likely: float, range_: Range | None = None) -> ThreePoint:
    """A figure and its range, if it has one, as three points."""
    if range_ is None:
        return ThreePoint(likely, likely, likely)
    return ThreePoint(range_.low, likely, range_.high, range_.distribution)


def in_range(likely: float, range_: Range | None) -> bool:
    """Whether a figure is finite, and inside its range if it has one."""
    return math.isfinite(likely) if range_ is None else range_.low <= likely <= range_.high
