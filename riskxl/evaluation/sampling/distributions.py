"""The PERT, triangle and uniform distributions on 0 to 1, as tables of equally likely slices.

A slice's value is its mean. A table has a row for each of `_SHAPES` most likely values of each
distribution. Blending two rows keeps the mean exact, as it is linear in the most likely value.

A trigen figure is a wider triangle. One that is cut off at 0 has a shape, and a row, of its own.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np

from riskxl.evaluation.sampling.draws import BATCH
from riskxl.model.ranges import Distribution, ThreePoint
from riskxl.scheduling.network import Floats

SLICES_PER_STRATUM = 10
_SLICES = BATCH * SLICES_PER_STRATUM
_SHAPES = 33
# A density is integrated over this many cells.
_CELLS = 16_384
# No weighted sum of two of `normal_scores` with variance 1 is further from 0 than this.
LARGEST_SCORE = 5.0
_SCORE_CELLS = 2048
# A project has one table for its times, and one for its costs.
_TABLES_KEPT = 4

# Of a value and the most likely value, up to a factor.
_DENSITIES: dict[Distribution, Callable[[Floats, float], Floats]] = {
    "PERT": lambda x, likely: x ** (4 * likely) * (1 - x) ** (4 - 4 * likely),
    "triangle": lambda x, likely: (
        np.minimum(x * (1 - likely), (1 - x) * likely) if 0 < likely < 1 else abs(1 - likely - x)
    ),
    "uniform": lambda x, _: np.ones_like(x),
}

# The most likely value of a triangle on 0 to 1, and the least and the most that count.
Cut = tuple[float, ...]


def shapes_of(figures: Sequence[ThreePoint]) -> tuple[Floats, tuple[Cut, ...]]:
    """Each figure's place among the rows of the tables, and the cut triangles that these need."""
    cuts: dict[Cut, int] = {}

    def place(figure: ThreePoint) -> float:
        if figure.low == figure.high:
            return 0.0
        low, likely, high, name = figure.triangle if figure.distribution == "trigen" else figure
        cut = tuple((point - low) / (high - low) for point in (likely, *figure.ends))
        if cut[1:] == (0, 1):
            # It stays short of its distribution's last row.
            return _SHAPES * [*_DENSITIES].index(name) + (_SHAPES - 1) * min(cut[0], 1 - 1e-12)
        key = tuple(round(point, 10) for point in cut)
        return _SHAPES * len(_DENSITIES) + cuts.setdefault(key, len(cuts))

    return np.array([*map(place, figures)], float), tuple(cuts)


@lru_cache(maxsize=_TABLES_KEPT)
def values_by_stratum(cuts: tuple[Cut, ...] = ()) -> Floats:
    """Its axes are shape, slice within the stratum, and stratum: a batch reads one short run."""
    return _by_stratum(_slices(cuts))


@cache
def normal_scores() -> Floats:
    """The standard normal distribution, by slice within the stratum and stratum."""
    middles = (np.arange(_SLICES) + 0.5) / _SLICES
    scores = np.array([NormalDist().inv_cdf(share) for share in middles])
    return _by_stratum(scores / scores.std())


@lru_cache(maxsize=_TABLES_KEPT)
def values_by_score(cuts: tuple[Cut, ...] = ()) -> Floats:
    """For each shape, its quantile at normal scores from -`LARGEST_SCORE` to `LARGEST_SCORE`."""
    scores = LARGEST_SCORE * ((2 * np.arange(_SCORE_CELLS) + 1) / _SCORE_CELLS - 1)
    shares = np.array([NormalDist().cdf(score) for score in scores])
    return np.ascontiguousarray(_slices(cuts)[:, (shares * _SLICES).astype(np.intp)])


def _by_stratum(slices: Floats) -> Floats:
    return slices.reshape(*slices.shape[:-1], BATCH, SLICES_PER_STRATUM).swapaxes(-1, -2).copy()


@lru_cache(maxsize=_TABLES_KEPT)
def _slices(cuts: tuple[Cut, ...]) -> Floats:
    """A row for each shape, with the mean of each slice from the lowest to the highest."""
    if cuts:
        # A draw reads the next row too, even where that has no weight.
        return np.vstack([_slices(()), *(_row("triangle", *cut) for cut in (*cuts, cuts[-1]))])
    modes = np.linspace(0, 1, _SHAPES).tolist()
    return np.array([_row(name, likely) for name in _DENSITIES for likely in modes])


def _row(name: Distribution, likely: float, least: float = 0.0, most: float = 1.0) -> Floats:
    value = (np.arange(_CELLS) + 0.5) / _CELLS
    weight = _DENSITIES[name](value, likely)
    weight /= weight.sum()
    value = np.clip((value - least) / (most - least), 0, 1)
    share, moment = (np.append(0, np.cumsum(terms)) for terms in (weight, weight * value))
    means: Floats = np.diff(np.interp(np.linspace(0, 1, _SLICES + 1), share, moment)) * _SLICES
    return means.clip(0, 1)
