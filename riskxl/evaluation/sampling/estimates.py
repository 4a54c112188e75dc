"""Means, percentiles and chances from draws, with their sampling errors."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.sampling.draws import BATCH
from riskxl.model.results.analysis import CURVE_SHARES, Estimate, Spread
from riskxl.scheduling.network import Floats
from riskxl.scheduling.schedule import TIME_TOLERANCE

# The scatter between fewer batches than this is too rough a measure of the sampling error.
_FEWEST_BATCHES = 10


def rank(share: float, count: int) -> int:
    """The place, among `count` sorted draws, of the first that covers this share of them."""
    return min(max(math.ceil(round(share * count, 6)), 1), count) - 1


def percentiles(rows: NDArray[Any], share: float) -> Floats:
    """For each row, the least value that this share of its draws do not exceed."""
    place = rank(share, rows.shape[-1])
    return np.partition(rows, place)[..., place].astype(np.float64)


class RunningPercentile:
    """What `percentiles` gives for rows of `count` draws, which come a part at a time.

    Only a window of neighbouring values around the percentile so far is kept (Munro and Paterson's
    selection). It reaches five standard deviations to each side, so less than one row in 100,000
    ends outside it, and gets the window's nearer end.
    """

    def __init__(self, share: float, count: int) -> None:
        self._share, self._width, self._seen = share, self.width(count), 0
        self._window = np.empty(0)
        self._below = np.zeros(1, np.intp)

    @staticmethod
    def width(count: int) -> int:
        """The percentile's place wanders with a standard deviation of at most sqrt(count) / 4."""
        return max(BATCH, math.ceil(2.5 * math.sqrt(count)))

    def add(self, rows: Floats) -> None:
        """The first part must be at least `width` long."""
        window = self._window
        lower = higher = np.zeros((*rows.shape[:-1], 1), np.intp)
        merged = np.concatenate([window, rows], axis=-1) if self._seen else rows.copy()
        if self._seen:
            # Values that were dropped may lie between these and the window.
            lower = np.count_nonzero(rows < window[..., :1], axis=-1, keepdims=True)
            higher = np.count_nonzero(rows > window[..., -1:], axis=-1, keepdims=True)
        merged.sort()
        self._seen += rows.shape[-1]
        last = merged.shape[-1] - self._width - higher
        first = np.clip(self._place - self._width // 2, lower, last)
        self._window = np.take_along_axis(merged, first + np.arange(self._width), axis=-1)
        self._below = self._below + first

    @property
    def values(self) -> Floats:
        place = self._place.clip(0, self._width - 1)
        return np.take_along_axis(self._window, place, axis=-1)[..., 0]

    @property
    def _place(self) -> NDArray[np.intp]:
        return rank(self._share, self._seen) - self._below


def means(rows: NDArray[Any]) -> Floats:
    """Each row's mean."""
    return np.asarray(rows.mean(axis=-1, dtype=np.float64))


def band_means(rows: NDArray[Any], low: float, high: float) -> Floats:
    """Each row's mean between two percentiles, given as shares: a smoothed percentile."""
    first, last = (rank(share, rows.shape[-1]) for share in (low, high))
    upper = np.partition(rows, first)[..., first:]
    upper.partition(last - first)
    return means(upper[..., : last - first + 1])


def within(values: Floats, limit: float) -> NDArray[np.bool_]:
    """Which draws meet a limit. One that misses it only by rounding meets it."""
    return values <= limit + TIME_TOLERANCE * max(1.0, abs(limit))


def mean_of(values: NDArray[Any]) -> Estimate:
    """The mean; of booleans, the chance.

    Draws within a batch are not independent, so the error comes from the scatter between batches.
    With too few batches it is that of independent draws, which errs on the large side.
    """
    batches = len(values) // BATCH
    if batches >= _FEWEST_BATCHES:
        variance = means(values.reshape(batches, BATCH)).var(ddof=1) * BATCH
    else:
        variance = values.var(ddof=1)
    return Estimate(float(values.mean()), math.sqrt(variance / len(values)))


def percentile_interval(values: Floats, ordered: Floats, share: float) -> tuple[float, float]:
    """Between these the true percentile lies, 19 times in 20. `ordered` is `values`, sorted.

    Each is two standard errors of a share, read back through the S-curve. At a step, the share
    before it and the share up to it have different errors.
    """
    value = ordered[rank(share, len(ordered))]
    before, up_to = ~within(-values, -value), within(values, value)
    shares = share - 2 * mean_of(before).error, share + 2 * mean_of(up_to).error
    low, high = (float(ordered[rank(each, len(ordered))]) for each in shares)
    return low, high


def spread_of(values: Floats, mean: Estimate) -> Spread:
    """The percentiles and the S-curve of these draws."""
    ordered = np.sort(values)

    def at(share: float) -> float:
        return float(ordered[rank(share, len(ordered))])

    def percentile(share: float) -> Estimate:
        # At a step of the S-curve all the doubt lies on one side, so the wider side counts.
        low, high = percentile_interval(values, ordered, share)
        return Estimate(at(share), max(at(share) - low, high - at(share)) / 2)

    curve = tuple(map(at, CURVE_SHARES))
    return Spread(mean, percentile(0.5), percentile(0.8), percentile(0.9), curve)
