"""How far a plan in one band of makespans may stray from the LP's answer, and still be wanted.

The LP's duals are a flow through the network. For any plan and schedule,

    cost without overhead and penalty + total flow × makespan = a constant + the plan's excess,

where the excess is the sum of its modes' reduced costs and of each arc's flow times its slack. No
term is negative, so a partial plan's excess only grows. The known front limits the excess of a plan
that is as good. All this holds for any duals, so it does not rest on the solver's accuracy.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.scheduling.costs import time_cost
from riskxl.scheduling.network import ORIGIN, Floats, Ints, owners
from riskxl.solvers.core.front import Front
from riskxl.solvers.linear.exact.dynamic.to_come import (
    Cells,
    Edges,
    Grid,
    empty_grid,
    pass_messages,
    passing_work,
    tabulate,
)
from riskxl.solvers.linear.exact.dynamic.turns import NO_NODE, Layout, Wiring
from riskxl.solvers.linear.passes import early_starts, late_starts
from riskxl.solvers.linear.relaxation import Duals

# Room for rounding, as a share of a time or a cost.
_ROUNDING = 1e-9


class Band(NamedTuple):
    """The prices and limits of one band. A plan that is wanted has an excess of at most `limit`.

    `initial` holds the values before any turn. A release time that is earlier than that cannot
    matter in the band, so it is raised, which makes more partial plans alike.

    `flow_so_far` is the flow into an arc's target from the arcs of earlier turns, and `inflow` that
    from all. `use_price` is a decision's share of a shared measure's price, and `first_use_price`
    the excess if it is the first to use the measure.

    A time that is kept must lie before its `high` cell, and adds `to_come[table_at[edge] + cell]`,
    by the last edge that has reached it. With those, the excess must keep the turn's `allowance`.
    """

    limit: float
    reduced_cost: Floats
    initial: Floats
    flow: Floats
    flow_so_far: Floats
    inflow: Floats
    use_price: Floats
    first_use_price: Floats
    allowance: Floats
    tick: float
    high: Cells
    table_at: Cells
    to_come: Floats
    work: int


class Durations(NamedTuple):
    """Each node's least and greatest duration, without the time that its own mode adds."""

    least: Floats
    most: Floats


def price_band(
    layout: Layout, duals: Duals, front: Front, first: float, last: float, cells: Sequence[int]
) -> Band | None:
    """The band of the makespans from `first` to `last`; None if it can hold no wanted plan.

    Each grid of so many `cells` narrows the windows for the next, and the last gives the tables.
    """
    instance, wiring = layout.instance, layout.wiring
    nodes, means = wiring.nodes, instance.register.duration
    last += _ROUNDING * instance.horizon
    flow = np.maximum(duals.flow, 0.0)
    inflow, outflow = (_sums(ends, flow, 2 * nodes) for ends in (wiring.target, wiring.source))
    outflow[-1] = total_flow = inflow[nodes - 1] + inflow[-1]
    at_start, through = (outflow - inflow).reshape(2, nodes)

    use_price, first_use_price = _split_measure_prices(layout, duals)
    reduced_cost, constant = _reduced_costs(layout, through, use_price)
    constant += instance.modes.arrays.base_cost + float(through @ means + flow @ wiring.lag)
    # An inexact flow leaks at the nodes.
    constant += np.minimum(at_start + through, 0.0).sum() * instance.horizon

    def limits_between(times: Floats) -> Floats:
        limits = _excess_limits(layout, front, np.clip(times, first, last), total_flow)
        limits -= constant
        return limits

    limit = float(limits_between(np.linspace(first, last, cells[-1] + 1)).max())
    reduced_cost[reduced_cost > max(0.0, limit)] = math.inf
    shortest, longest, others = _duration_limits(layout, np.isfinite(reduced_cost))
    earliest, latest = _windows(layout, shortest, longest, first, last)
    edges = _edges(wiring, flow, through, reduced_cost, others)
    work = 0
    for size in cells:
        grid = empty_grid(edges, earliest, latest, size)
        work += passing_work(edges, grid)
        times = np.arange(grid.low[-1], grid.high[-1] + 1) * grid.tick
        if not pass_messages(edges, grid, limits_between(times)):
            return None
        earliest = np.maximum(earliest, grid.low * grid.tick)
        latest = np.minimum(latest, np.nextafter(grid.high * grid.tick, -math.inf))

    flow_so_far = _flow_so_far(layout, flow)
    arrivals = np.append(layout.arcs, np.int32(len(flow) + nodes - 1))
    tabulate(edges, grid, arrivals, np.append(flow_so_far + flow, np.zeros(nodes)))
    held = layout.from_origin
    spent = float(flow[held] @ (earliest[wiring.target] - wiring.lag)[held])
    allowance = _allowances(layout, grid, earliest) - spent

    duration = means + _settled_time(layout)
    initial = np.concatenate([earliest, duration, -duration, np.ones(len(wiring.measure_cost))])
    prices = (flow, flow_so_far, inflow, use_price, first_use_price)
    tables = (grid.tick, grid.high, grid.edge_at[1], grid.message)
    return Band(limit - spent, reduced_cost, initial, *prices, allowance, *tables, work)


def _sums(places: Ints, values: Floats, count: int) -> Floats:
    return np.bincount(places, values, count).astype(float)


def _split_measure_prices(layout: Layout, duals: Duals) -> tuple[Floats, Floats]:
    """`use_price` and `first_use_price`. A measure's shares add up to its price at most."""
    left = layout.wiring.measure_cost.copy()
    prices = np.zeros((2, len(layout.uses)))
    for use, (measure, decision) in reversed(list(enumerate(layout.uses))):
        share = min(max(duals.measure_shares[measure, decision], 0.0), left[measure])
        left[measure] -= share
        prices[:, use] = share, left[measure]
    return prices[0], prices[1]


def _reduced_costs(layout: Layout, through: Floats, use_price: Floats) -> tuple[Floats, float]:
    """Each mode's cost above its decision's cheapest, and the sum of those cheapest.

    A mode pays for its time at the flow through the nodes, and for its share of a shared measure.
    """
    wiring = layout.wiring
    for_time = through[wiring.effect_node] * wiring.effect_time
    priced = wiring.mode_cost + np.add.reduceat(for_time, wiring.first_effect[:-1])
    for (measure, decision), price in zip(layout.uses, use_price, strict=True):
        modes = slice(*wiring.first_mode[decision : decision + 2])
        priced[modes] += price * (wiring.mode_measure[modes] == measure)
    cheapest = np.minimum.reduceat(priced, wiring.first_mode[:-1])
    return priced - cheapest[owners(wiring.first_mode)], float(cheapest.sum())


def _excess_limits(layout: Layout, front: Front, times: Floats, total_flow: float) -> Floats:
    """Between each two times, the most that a wanted plan's excess and the constant add up to."""
    rates, early = layout.instance.rates, times[:-1]
    known = front.cost[np.searchsorted(front.makespan[1:], early, side="right")]
    for_time: Floats = time_cost(rates, early)
    limits: Floats = known - for_time + total_flow * times[1:]
    return limits + _ROUNDING * (np.abs(known) + for_time + total_flow * times[1:])


def _duration_limits(layout: Layout, usable: NDArray[np.bool_]) -> tuple[Floats, Floats, Durations]:
    """Each node's shortest and longest duration under these modes, and both without its own."""
    wiring, modes = layout.wiring, layout.instance.modes.arrays
    nodes, mode = wiring.nodes, owners(wiring.first_effect)
    place = np.arange(len(mode)) - wiring.first_effect[mode]
    hit = (modes.first_hit[owners(wiring.first_mode)[mode]] + place)[usable[mode]]
    least, most = np.full(len(modes.hit), math.inf), np.full(len(modes.hit), -math.inf)
    np.minimum.at(least, hit, wiring.effect_time[usable[mode]])
    np.maximum.at(most, hit, wiring.effect_time[usable[mode]])
    others = Durations._make(
        modes.mean_duration + np.bincount(modes.hit[nodes:], added[nodes:], nodes)
        for added in (least, most)
    )
    return others.least + least[:nodes], others.most + most[:nodes], others


def _settled_time(layout: Layout) -> Floats:
    wiring = layout.wiring
    settled = np.isin(owners(wiring.first_mode), list(layout.settled))[owners(wiring.first_effect)]
    return _sums(wiring.effect_node, wiring.effect_time * settled, wiring.nodes)


def _windows(
    layout: Layout, shortest: Floats, longest: Floats, first: float, last: float
) -> tuple[Floats, Floats]:
    """The earliest time that matters for each start and finish, and the latest that can do.

    An earlier time is impossible, or too early for any path from it to end after `first`.
    """
    network = layout.instance.network
    play = network.to_finish * (longest - shortest)[owners(network.first_arc)]
    quick, slow = (network._replace(lag=network.lag + sign * play) for sign in (-1, 1))
    possible, harmless, latest = np.empty((3, network.nodes))
    early_starts(quick, shortest, possible)
    late_starts(slow, longest, first, harmless)
    late_starts(quick, shortest, last, latest)
    start = np.maximum(possible, harmless)
    finish = start + shortest
    finish[-1] = max(finish[-1], first)
    held = layout.from_origin
    earliest = np.concatenate([start, finish])
    np.maximum.at(earliest, layout.wiring.target[held], network.lag[held])
    latest = np.concatenate([latest, latest + longest])
    earliest[[ORIGIN, network.nodes]] = latest[[ORIGIN, network.nodes]] = 0.0
    latest[-1] = last
    return earliest, latest


def _flow_so_far(layout: Layout, flow: Floats) -> Floats:
    wiring = layout.wiring
    arrived, so_far = [0.0] * 2 * wiring.nodes, np.zeros(len(flow))
    for arc, target in zip(layout.arcs.tolist(), wiring.target[layout.arcs].tolist(), strict=True):
        so_far[arc] = arrived[target]
        arrived[target] += flow[arc]
    return so_far


def _edges(
    wiring: Wiring, flow: Floats, through: Floats, reduced_cost: Floats, others: Durations
) -> Edges:
    """The arcs, and then each node's duration, with a way for each own mode that may be wanted."""
    nodes, arcs = wiring.nodes, len(flow)
    starts = np.arange(nodes, dtype=np.int32)
    modes = np.flatnonzero(np.isfinite(reduced_cost[: wiring.first_mode[nodes]]))
    node = owners(wiring.first_mode)[modes]
    first_way = np.append(np.arange(arcs), arcs + np.searchsorted(node, np.arange(nodes + 1)))
    return Edges(
        ends=np.hstack([[wiring.source, wiring.target], [starts, nodes + starts]]),
        flow=np.append(flow, np.abs(through)),
        slack_price=np.append(flow, np.full(nodes, math.inf)),
        play=np.append(np.zeros(arcs), others.most - others.least),
        first_way=first_way.astype(np.int32),
        time=np.append(wiring.lag, others.least[node] + wiring.effect_time[modes]),
        excess=np.append(np.zeros(arcs), reduced_cost[modes]),
    )


def _allowances(layout: Layout, grid: Grid, earliest: Floats) -> Floats:
    """After each turn, the most that a wanted plan's excess and its tables add up to."""
    wiring, turns = layout.wiring, layout.turns
    nodes, held = wiring.nodes, wiring.target[layout.from_origin]
    untouched = np.zeros(2 * nodes)
    cell = np.floor(earliest[held] / grid.tick).astype(np.int64)
    untouched[held] = grid.message[grid.edge_at[1, layout.from_origin] + cell]
    placed, touched = np.full((2, 2 * nodes), len(turns))
    for number, turn in reversed(list(enumerate(turns))):
        touched[turn.fresh[turn.fresh < 2 * nodes]] = number
        if turn.node != NO_NODE:
            placed[[turn.node, nodes + turn.node]] = number
    placed[[ORIGIN, nodes]], placed[-1] = 0, len(turns)
    gone = np.bincount(placed, grid.bound) + np.bincount(touched, untouched, len(turns) + 1)
    return -np.cumsum(gone[::-1])[::-1][1:]
