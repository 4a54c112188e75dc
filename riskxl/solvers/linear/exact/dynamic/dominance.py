"""Drop each partial plan that another matches in cost and in every value that it remembers."""

import numpy as np
from numpy.typing import NDArray

from riskxl.scheduling.compiled import compiled_loop
from riskxl.scheduling.network import Floats

# The columns of a row: its cost, two that do not count here, and then its values.
COST, VALUES = 0, 3

# A row is compared with this many of the next cheaper, a block at a time. More find little more.
_RIVALS, _BLOCK = 512, 32
# The rows that set the range of each value in a sketch.
_SAMPLE = 500
# The top bit of each byte of a signed 64-bit number.
_TOP_BITS = -0x7F7F7F7F7F7F7F80


def undominated(rows: Floats, rounding: float) -> tuple[Floats, NDArray[np.intp]]:
    """The rows that stay, cheapest first, and their old places. Some may yet be dominated."""
    places = np.argsort(rows[:, COST], kind="stable")
    rows = rows.take(places, axis=0)
    count = _move_up_undominated(rows, places, _sketches(rows), rounding)
    return rows[:count], places[:count]


def _sketches(rows: Floats) -> NDArray[np.int64]:
    """For each row, the eight values that vary most, coarsely, in seven bits of a byte each.

    A row can dominate another only if no byte of its sketch is the greater.
    """
    coarse = np.zeros((len(rows), 8), np.uint8)
    if len(rows) > _BLOCK:
        sample = rows[:: 1 + len(rows) // _SAMPLE]
        least = sample.min(axis=0)
        spread = sample.max(axis=0) - least
        chosen = VALUES + np.argsort(spread[VALUES:], kind="stable")[-8:]
        _coarsen(rows, chosen, least, 127 / (spread + 1e-200), coarse)
    return coarse.view(np.int64)[:, 0]


@compiled_loop
def _coarsen(
    rows: Floats, chosen: NDArray[np.intp], least: Floats, scale: Floats, coarse: NDArray[np.uint8]
) -> None:
    """Scale the chosen columns to 0 to 127. Clipping keeps the order of any two values."""
    for row in range(len(rows)):
        for place in range(len(chosen)):
            column = chosen[place]
            level = (rows[row, column] - least[column]) * scale[column]
            coarse[row, place] = int(min(max(level, 0.0), 127.0))


@compiled_loop
def _move_up_undominated(
    rows: Floats, places: NDArray[np.intp], sketches: NDArray[np.int64], rounding: float
) -> int:
    """Move the rows that stay to the top of all three arrays, and return their number."""
    width = rows.shape[1]
    count = 0
    for row in range(len(rows)):
        # Subtracting a greater byte takes its top bit away, so eight are compared at once.
        sketch = sketches[row] | _TOP_BITS
        dominated, stop = False, count
        while stop > max(count - _RIVALS, 0) and not dominated:
            first = max(stop - _BLOCK, 0)
            block, likely = sketches[first:stop], 0
            for place in range(len(block)):
                likely += (sketch - block[place]) & _TOP_BITS == _TOP_BITS
            while likely and not dominated:
                stop -= 1
                if (sketch - sketches[stop]) & _TOP_BITS == _TOP_BITS:
                    likely, column = likely - 1, VALUES
                    while column < width and rows[stop, column] <= rows[row, column] + rounding:
                        column += 1
                    dominated = column == width
            stop = first
        if not dominated:
            for column in range(width):
                rows[count, column] = rows[row, column]
            places[count], sketches[count] = places[row], sketches[row]
            count += 1
    return count
