"""Messages and tables on a grid, against the exact terms at times between the ticks."""

import itertools
import math

import numpy as np
import pytest

from riskxl.solvers.linear.exact.dynamic.to_come import Edges, empty_grid, pass_messages, tabulate

NODES, WAYS = 4, 3
PAIRS = list(itertools.combinations(range(NODES), 2))


def passed(seed):
    """A network with a link between every two nodes, and its grid once messages are passed."""
    rng = np.random.default_rng(seed)
    ends = [(NODES + a, b) for a, b in PAIRS] + [(node, NODES + node) for node in range(NODES)]
    flow = rng.uniform(0, 9, len(ends))
    edges = Edges(
        ends=np.array(ends, np.int32).T.copy(),
        flow=flow,
        slack_price=np.append(flow[: len(PAIRS)], [math.inf] * NODES),
        play=np.append([0.0] * len(PAIRS), rng.choice([0, 0, 2.3], NODES)),
        first_way=np.cumsum([0] + [1] * len(PAIRS) + [WAYS] * NODES).astype(np.int32),
        time=np.append(rng.choice([0, 0, 1.7, -1], len(PAIRS)), rng.uniform(2, 8, NODES * WAYS)),
        excess=np.append([0.0] * len(PAIRS), rng.uniform(0, 50, NODES * WAYS)),
    )
    grid = empty_grid(edges, np.zeros(2 * NODES), np.full(2 * NODES, 40.0), rng.choice([16, 100]))
    assert pass_messages(edges, grid, rng.uniform(2000, 2100, grid.high[-1] - grid.low[-1]))
    return rng, edges, grid


def cells(grid, event, times):
    """Which of the times lie in the event's window, and their cells."""
    cell = np.floor(times / grid.tick).astype(int)
    return (grid.low[event] <= cell) & (cell < grid.high[event]), cell


@pytest.mark.parametrize("seed", range(10))
def test_an_edge_never_sends_more_than_it_adds(seed):
    rng, edges, grid = passed(seed)
    for edge, (source, target) in enumerate(edges.ends.T):
        way = rng.integers(*edges.first_way[edge : edge + 2], 2000)
        price = edges.slack_price[edge]
        slack = rng.exponential(2, 2000) * rng.integers(0, 2, 2000) * (price < math.inf)
        early = rng.uniform(0, 40, 2000)
        late = early + edges.time[way] + rng.uniform(0, edges.play[edge], 2000) + slack
        (first_fits, first), (last_fits, last) = (
            cells(grid, source, early),
            cells(grid, target, late),
        )
        fits = first_fits & last_fits
        sent = grid.message[grid.edge_at[:, [edge]] + [first[fits], last[fits]]].sum(axis=0)
        assert fits.any()
        assert (sent <= (edges.excess[way] + edges.flow[edge] * slack)[fits] + 1e-6).all()


@pytest.mark.parametrize("seed", range(10))
def test_a_table_is_at_most_what_any_later_time_adds(seed):
    rng, edges, grid = passed(seed)
    event = NODES - 1
    arcs = np.flatnonzero(edges.ends[1] == event).astype(np.int32)
    released = rng.uniform(0, 40, 5000)
    start = released + rng.exponential(2, 5000)
    (first_fits, first), (last_fits, last) = cells(grid, event, released), cells(grid, event, start)
    fits = first_fits & last_fits
    adds = grid.belief[grid.event_at[event] + last[fits]] + 0.1 * (start - released)[fits]
    adds -= grid.message[grid.edge_at[1, arcs[:, np.newaxis]] + last[fits]].sum(axis=0)
    tabulate(edges, grid, arcs, np.full(len(edges.flow), 0.1))
    above = adds - grid.message[grid.edge_at[1, arcs[-1]] + first[fits]]
    assert -1e-6 <= above.min() <= 0.2 * grid.tick
