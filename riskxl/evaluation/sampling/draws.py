"""The random numbers: batches of draws, each batch a Latin hypercube of its own.

In a batch, every random variable visits each of `BATCH` equally likely strata once. Batches are
independent, so their scatter gives an honest sampling error. A batch follows from its seed alone,
so draws take no memory and every plan meets the same ones.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

# With 200 strata, a probability in steps of 0.5% occurs in exactly its share of each batch.
BATCH = 200
# Read from any of their places, these give 102,400 orders of the strata, and still fit in cache.
_SHUFFLES = 512
_CACHE_LINE = 64


@dataclass(frozen=True, eq=False)
class Draws:
    """A batch of draws for each seed. Without seeds it is `AVERAGES`."""

    seeds: NDArray[np.uint64]

    @property
    def count(self) -> int:
        return BATCH * len(self.seeds) or 1

    def first(self, count: float) -> "Draws":
        """The leading batches that hold at most `count` draws, and at least one batch."""
        if self.count <= max(count, BATCH):
            return self
        return Draws(self.seeds[: max(1, int(count // BATCH))])


# One run, in which every duration is its average.
AVERAGES = Draws(np.empty(0, np.uint64))


def draws_from(count: int, *keys: int) -> Draws:
    """At least `count` draws: the same for the same keys, and independent ones for others.

    They are whole batches. Part of one would not be stratified, and could tip a risk of exactly 20%
    into P80.
    """
    # SeedSequence pads its keys with zeros, so (1,) and (1, 0) would be one stream.
    sequence = np.random.SeedSequence((len(keys), *keys))
    return Draws(sequence.generate_state(-(-count // BATCH), np.uint64).astype(np.uint64))


def empty_rows(*shape: int) -> NDArray[np.float64]:
    """Rows of a batch that begin on a cache line, which makes the passes up to twice as quick."""
    size = math.prod(shape) * BATCH
    room = np.empty(size + _CACHE_LINE // 8)
    first = -room.ctypes.data % _CACHE_LINE // 8
    return room[first : first + size].reshape(*shape, BATCH)


def by_draw(batches: NDArray[Any]) -> NDArray[Any]:
    """Join the last two axes, batch and draw."""
    return batches.reshape(*batches.shape[:-2], batches.shape[-2] * BATCH)


@cache
def shuffles() -> NDArray[np.uint8]:
    """Shuffled strata, each row written twice so that it can be read from any place on.

    Picking a row and a place is much quicker than shuffling, and leaves every single draw exactly
    uniform and independent from one variable to the next.
    """
    strata = np.tile(np.arange(BATCH, dtype=np.uint8), (_SHUFFLES, 1))
    return np.tile(np.random.default_rng(0).permuted(strata, axis=1), 2)
