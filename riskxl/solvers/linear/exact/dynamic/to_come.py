"""Tables of the least excess that a partial plan has still to add, found by message passing.

The LP gives each arc one price of time, so in its eyes modes fit together without a gap. Here the
price may differ from one tick of time to the next, which also counts the slack that they leave.

An event is a start or a finish. An edge ties two events: it is an arc, or a node's duration. The
excess is a sum of terms, one for each edge and one for the makespan. A message moves a function of
an event's time between that event and one of its edges, which leaves the sum as it is and no term
negative. What all times of an event share moves into the bound. This is sequential tree-reweighted
message passing (Kolmogorov 2006, IEEE Transactions on Pattern Analysis and Machine Intelligence 28,
1568-1583); whatever it does, the tables stay bounds.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.scheduling.compiled import compiled_loop, inner_loop, signed
from riskxl.scheduling.network import Floats, Ints, owners

Cells = NDArray[np.int64]

# Passes on each grid, back and forward in turn. More gain little. The last must go back.
_PASSES = 5
# The work of a pass for each cell of an edge, and for each cell of a way, in numbers moved.
_CELL_WORK, _WAY_WORK = 1.2, 0.05
# An edge without flow still gets this share of the greatest.
_LEAST_FLOW = 1e-3
# The most cells of all messages: 32 MB.
_MOST_CELLS = 4_000_000
# What stands for infinity, in units of the excess on offer, so that messages can be subtracted.
_RULED_OUT = 1e4
# As shares of the latest time: the rounding of a sum of times, and the shortest tick.
_ROUNDING, _SHORTEST_TICK = 1e-12, 1e-7


class Edges(NamedTuple):
    """`ends` has the earlier event of each edge in row 0, and the later in row 1.

    Each way to cross an edge adds its `excess` and takes its `time`, or up to the edge's `play`
    more. Any further time is slack at `slack_price`, which is infinite for a duration.
    """

    ends: Ints
    flow: Floats
    slack_price: Floats
    play: Floats
    first_way: Ints
    time: Floats
    excess: Floats


class Grid(NamedTuple):
    """Cell k is the times from k ticks up to k + 1. An event may lie from its `low` cell up to, but
    not in, its `high` one.

    An event's cell k is at `event_at[event] + k` in `belief`, and at `edge_at[side, edge] + k` in
    `message` for each of its edges. `bound` has the event's part of the bound.

    A way leads `shift` cells on, or up to its edge's `spread` more, with no slack that is sure.
    """

    tick: float
    low: Cells
    high: Cells
    event_at: Cells
    edge_at: Cells
    shift: Cells
    spread: Cells
    belief: Floats
    message: Floats
    bound: Floats
    scratch: Floats


def empty_grid(edges: Edges, earliest: Floats, latest: Floats, cells: int) -> Grid:
    """A grid over these windows, with at most about `cells` for each end of an edge.

    The tick is a power of two, so that a time's cell is exact.
    """
    span = max(float(np.abs([earliest, latest]).max()), 1e-9)
    cells = min(cells, _MOST_CELLS // edges.ends.size + 1)
    widths = np.maximum(latest - earliest, 0.0)[edges.ends] + edges.play
    tick = 2.0 ** math.ceil(math.log2(max(widths.mean() / cells, _SHORTEST_TICK * span)))
    low = np.floor(earliest / tick).astype(np.int64)
    high = np.maximum(np.floor(latest / tick).astype(np.int64) + 1, low + 1)
    stops, edge_stops = np.cumsum(high - low), np.cumsum((high - low)[edges.ends])

    edge, is_arc = owners(edges.first_way), np.isfinite(edges.slack_price)
    exact = is_arc[edge] & (edges.time == 0)
    rounding = _ROUNDING * (span + np.abs(edges.time)) * ~exact
    shift = np.floor((edges.time - rounding) / tick).astype(np.int64)
    most = np.ceil((edges.time + edges.play[edge] + rounding) / tick).astype(np.int64)
    spread = np.maximum.reduceat(most - shift, edges.first_way[:-1]) + is_arc
    edge_at = edge_stops.reshape(2, -1) - high[edges.ends]
    scratch = np.empty((3, (high - low).max() + spread.max()))
    zeros = np.zeros(stops[-1]), np.zeros(edge_stops[-1]), np.zeros(len(low))
    return Grid(tick, low, high, stops - high, edge_at, shift, spread, *zeros, scratch)


def pass_messages(edges: Edges, grid: Grid, limits: Floats) -> bool:
    """Raise the bound and narrow the windows. False if no plan keeps the makespan's cells' limits.

    The events of a node are numbered as its values are, so the last is the makespan.
    """
    grid.bound[-1], grid.belief[-len(limits) :] = -limits.max(), limits.max() - limits
    ruled_out = _RULED_OUT * abs(limits.max())
    events = np.arange(len(grid.low), dtype=np.int32).reshape(2, -1).T.ravel()
    flow = edges.flow + (_LEAST_FLOW * edges.flow.max() or 1.0)
    sides = []
    for side, places in enumerate(np.argsort(events)[edges.ends]):
        order = np.argsort(places, kind="stable")
        first = np.searchsorted(places[order], np.arange(len(events) + 1))
        sides.append((side, events, first, order, flow / np.bincount(places, flow)[places]))
    return all(_pass(edges, grid, *sides[1 - turn % 2], ruled_out) for turn in range(_PASSES))


def passing_work(edges: Edges, grid: Grid) -> int:
    """The most work that `pass_messages` takes on a grid that it has yet to narrow."""
    for_a_cell = _CELL_WORK + _WAY_WORK * np.diff(edges.first_way)
    return int(_PASSES * for_a_cell @ (grid.high - grid.low)[edges.ends[0]])


@compiled_loop
def _pass(
    edges: Edges,
    grid: Grid,
    side: int,
    events: Ints,
    first: Cells,
    order: Cells,
    share: Floats,
    ruled_out: float,
) -> bool:
    """Each event in turn hands its belief on, through the edges of which it is the `side` end.

    `first` cuts `order` into each event's edges. Times that no wanted plan has are ruled out.
    """
    bound = 0.0
    for event in range(len(events)):
        bound += grid.bound[event]
    for step in range(len(events)):
        place = len(events) - 1 - step if side else step
        event = events[place]
        at, low = grid.event_at[event], grid.low[event]
        belief = grid.belief[at + low : at + grid.high[event]]
        least, begin, stop = math.inf, len(belief), 0
        for cell in range(len(belief)):
            if belief[cell] > -bound:
                belief[cell] = ruled_out
            else:
                least, begin, stop = min(least, belief[cell]), min(begin, cell), cell + 1
        if not stop:
            return False
        bound += least
        grid.bound[event] += least
        grid.low[event], grid.high[event] = low + begin, low + stop
        belief = belief[begin:stop]
        for slot in range(first[place], first[place + 1]):
            edge = order[slot]
            message = grid.message[grid.edge_at[side, edge] + low + begin :]
            for cell in range(len(belief)):
                message[cell] -= share[edge] * (belief[cell] - least)
            _send(edges, grid, side, edge, ruled_out)
        kept = 1.0 if first[place] == first[place + 1] else 0.0
        for cell in range(len(belief)):
            belief[cell] = kept * (belief[cell] - least)
    return True


@inner_loop
def _send(edges: Edges, grid: Grid, side: int, edge: int, ruled_out: float) -> None:
    """Move all that the edge is sure to add into the belief of its other end.

    Going forward is going back with time reversed, so the cells are then taken in reverse.
    """
    near, far = edges.ends[side, edge], edges.ends[1 - side, edge]
    size, count = grid.high[near] - grid.low[near], grid.high[far] - grid.low[far]
    spread, price, step = grid.spread[edge], edges.slack_price[edge] * grid.tick, 2 * side - 1
    near_first = grid.low[near] if side else grid.high[near] - 1
    far_first = grid.low[far] if side else grid.high[far] - 1

    at, reached, least = grid.edge_at[side, edge] + near_first, grid.scratch[0], grid.scratch[1]
    for cell in range(size):
        reached[spread + cell] = -grid.message[at + step * cell]
    _least_within(reached, grid.scratch[2], size, spread, price)
    for cell in range(count):
        least[cell] = math.inf
    for way in range(edges.first_way[edge], edges.first_way[edge + 1]):
        ahead = step * (far_first - near_first) + grid.shift[way] + spread
        begin = min(max(-ahead, 0), count)
        if price < math.inf:
            for cell in range(begin):
                least[cell] = reached[0] - price * (cell + ahead)
        excess, here = edges.excess[way], least[begin:count]
        there = reached[max(ahead, 0) : size + spread]
        for cell in range(min(len(here), len(there))):
            here[cell] = min(here[cell], there[cell] + excess)

    at, belief_at = grid.edge_at[1 - side, edge] + far_first, grid.event_at[far] + far_first
    for cell in range(count):
        gain = min(least[cell] - grid.message[at + step * cell], ruled_out)
        grid.message[at + step * cell] += gain
        grid.belief[belief_at + step * cell] += gain


@inner_loop
def _least_within(values: Floats, scratch: Floats, size: int, spread: int, price: float) -> None:
    """Give each cell the least of the next `spread` too, and of any after those at `price` a cell.

    The `size` values stand after `spread` empty cells, which are filled as well.
    """
    length = spread + size
    for cell in range(spread):
        values[cell] = math.inf
    if price < math.inf:
        least = math.inf
        for cell in range(length - 1, spread - 1, -1):
            values[cell] = least = min(values[cell], least + price)
    covered = 0
    while covered < spread:
        jump = min(covered + 1, spread - covered)
        later = values[jump:length]
        for cell in range(len(later)):
            scratch[cell] = min(values[cell], later[cell])
        for cell in range(len(later)):
            values[cell] = scratch[cell]
        covered += jump


@compiled_loop
def tabulate(edges: Edges, grid: Grid, arrivals: Ints, flow_by_then: Floats) -> None:
    """Turn each message to an edge's later end into a table, taking the edges in this order.

    The table is by the time at which the edges so far release that event. It has the least that
    their slack and the edges to come add there, on top of the event's part of the bound.
    """
    values = grid.scratch[0]
    for edge in arrivals:
        event = edges.ends[1, edge]
        low, size = grid.low[event], grid.high[event] - grid.low[event]
        belief = grid.belief[grid.event_at[event] + low :]
        table = grid.message[grid.edge_at[1, edge] + low :]
        for cell in range(size):
            belief[cell] -= table[cell]
            values[cell + 1] = belief[cell]
        _least_within(values, grid.scratch[1], size, signed(1), flow_by_then[edge] * grid.tick)
        for cell in range(size):
            table[cell] = values[cell + 1]
