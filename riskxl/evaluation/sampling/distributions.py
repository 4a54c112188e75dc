"""The PERT, triangle and uniform distributions on 0 to 1, as tables of equally likely slices.

A slice's value is its mean. A table has a row for each of `_SHAPES` most likely values of each
distribution. Blending two rows keeps the mean exact, as it is linear in the most likely value.
"""

from collections.abc import Callable
from functools import cache
from statistics import NormalDist

import numpy as np

from riskxl.evaluation.sampling.draws import BATCH
from riskxl.model.ranges import DISTRIBUTIONS, Distribution, ThreePoint
from riskxl.scheduling.network import Floats

SLICES_PER_STRATUM = 10
_SLICES = BATCH * SLICES_PER_STRATUM
_SHAPES = 33
# A density is integrated over this many cells.
_CELLS = 16_384
# No weighted sum of two of `normal_scores` with variance 1 is further from 0 than this.
LARGEST_SCORE = 5.0
_SCORE_CELLS = 2048

# Of a value and the most likely value, up to a factor.
_DENSITIES: dict[Distribution, Callable[[Floats, float], Floats]] = {
    "PERT": lambda x, likely: x ** (4 * likely) * (1 - x) ** (4 - 4 * likely),
    "triangle": lambda x, likely: (
        np.minimum(x * (1 - likely), (1 - x) * likely) if 0 < likely < 1 else abs(1 - likely - x)
    ),
    "uniform": lambda x, _: np.ones_like(x),
}


def shape_of(figure: ThreePoint) -> float:
    """The figure's place among the rows of the tables. It stays short of its last row."""
    likely = (figure.likely - figure.low) / (figure.high - figure.low or 1.0)
    first_row = _SHAPES * DISTRIBUTIONS.index(figure.distribution)
    return first_row + (_SHAPES - 1) * min(likely, 1 - 1e-12)


@cache
def values_by_stratum() -> Floats:
    """Its axes are shape, slice within the stratum, and stratum: a batch reads one short run."""
    return _by_stratum(_slices())


@cache
def normal_scores() -> Floats:
    """The standard normal distribution, by slice within the stratum and stratum."""
    middles = (np.arange(_SLICES) + 0.5) / _SLICES
    scores = np.array([NormalDist().inv_cdf(share) for share in middles])
    return _by_stratum(scores / scores.std())


@cache
def values_by_score() -> Floats:
    """For each shape, its quantile at normal scores from -`LARGEST_SCORE` to `LARGEST_SCORE`."""
    scores = LARGEST_SCORE * ((2 * np.arange(_SCORE_CELLS) + 1) / _SCORE_CELLS - 1)
    shares = np.array([NormalDist().cdf(score) for score in scores])
    return np.ascontiguousarray(_slices()[:, (shares * _SLICES).astype(np.intp)])


def _by_stratum(slices: Floats) -> Floats:
    return slices.reshape(*slices.shape[:-1], BATCH, SLICES_PER_STRATUM).swapaxes(-1, -2).copy()


@cache
def _slices() -> Floats:
    """A row for each shape, with the mean of each slice from the lowest to the highest."""
    value = (np.arange(_CELLS) + 0.5) / _CELLS
    edges = np.linspace(0, 1, _SLICES + 1)
    rows = []
    for distribution in DISTRIBUTIONS:
        for likely in np.linspace(0, 1, _SHAPES).tolist():
            weight = _DENSITIES[distribution](value, likely)
            weight /= weight.sum()
            share, moment = (np.append(0, np.cumsum(terms)) for terms in (weight, weight * value))
            rows.append(np.diff(np.interp(edges, share, moment)) * _SLICES)
    return np.array(rows)
