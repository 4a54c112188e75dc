"""The local search's compiled moves on one plan.

They work inside a window, a run of nodes in schedule order. Those before it stay as early as
they can and those after it as late, so a move takes the same time however large the project is.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.compiled import Random, below, inlined_loop, inner_loop, signed, uniform
from riskxl.scheduling.network import ORIGIN, Floats, Ints, Network, owners
from riskxl.solvers.linear.modes import NO_MEASURE, Modes

# Unsigned indices spare the compiled code a check for negative ones.
Indices = NDArray[np.uint32]

_NOISE = 0.6


class Links(NamedTuple):
    """The network's arcs seen from the node `root`. Node j is entered at event 2j, left at 2j + 1.

    A move renews a few nodes in each direction, which the plain passes cannot do.
    """

    root: int
    first: Indices
    source: Indices
    lag: Floats


class Graph(NamedTuple):
    forward: Links
    backward: Links


class Draft(NamedTuple):
    """A plan being changed.

    `head` is the longest path that reaches each event by an arc, and `tail` the same seen from the
    end. `early` and `late` are the longest of all, also through the node's duration.
    `users` counts the picks that use each shared measure.
    """

    picks: Picks
    users: Ints
    duration: Floats
    head: Floats
    tail: Floats
    early: Floats
    late: Floats


class Window(NamedTuple):
    """Nodes `first` up to `stop`, which must keep the deadline."""

    first: int
    stop: int
    deadline: float


def graph_of(network: Network) -> Graph:
    def links(root: int, source: Floats, target: Floats) -> Links:
        order = np.argsort(target, kind="stable")
        first = np.searchsorted(target[order], np.arange(2 * network.nodes + 1)).astype(np.uint32)
        return Links(root, first, source[order].astype(np.uint32), network.lag[order])

    before, after = 2 * network.before, 2 * owners(network.first_arc)
    # Seen backward, a node is entered at its finish, so its two events change places.
    return Graph(
        links(ORIGIN, before + network.from_finish, after + network.to_finish),
        links(network.nodes - 1, after + 1 - network.to_finish, before + 1 - network.from_finish),
    )


def empty_draft(modes: Modes) -> Draft:
    nodes = len(modes.mean_duration)
    return Draft(
        np.zeros(len(modes.first_mode) - 1, np.int16),
        np.zeros(len(modes.measure_cost), np.int32),
        *(np.zeros(length) for length in (nodes, *[2 * nodes] * 4)),
    )


@inner_loop
def _reach(links: Links, node: int, duration: Floats, head: Floats, event: Floats) -> None:
    entry = np.uint32(2 * node)
    leave = np.uint32(entry + 1)
    entered, left = 0.0 if node == links.root else -np.inf, -np.inf
    for link in range(links.first[entry], links.first[leave]):
        time = event[links.source[link]] + links.lag[link]
        entered = time if time > entered else entered
    for link in range(links.first[leave], links.first[np.uint32(leave + 1)]):
        time = event[links.source[link]] + links.lag[link]
        left = time if time > left else left
    head[entry], head[leave] = entered, left
    length = duration[np.uint32(node)]
    entered = left - length if left - length > entered else entered
    event[entry], event[leave] = entered, entered + length


@inner_loop
def retime(graph: Graph, draft: Draft, window: Window, low: int, high: int) -> None:
    """Renew the window's times after a change to the durations of nodes `low` to `high`."""
    for node in range(low, window.stop):
        _reach(graph.forward, node, draft.duration, draft.head, draft.early)
    for node in range(high, window.first - 1, -1):
        _reach(graph.backward, node, draft.duration, draft.tail, draft.late)


@inner_loop
def longest_path(draft: Draft, window: Window) -> float:
    """The longest path through the window: the makespan, if the window is the whole project."""
    longest = 0.0
    for node in range(np.uint32(window.first), np.uint32(window.stop)):
        length = draft.early[np.uint32(2 * node)] + draft.late[np.uint32(2 * node + 1)]
        longest = length if length > longest else longest
    return longest


@inner_loop
def _apply(modes: Modes, draft: Draft, decision: int, sign: int) -> float:
    """Add the decision's mode to the draft, or with `sign` -1 take it out; return the cost."""
    mode = modes.first_mode[decision] + draft.picks[decision]
    share, delay = sign * modes.share[mode], sign * modes.delay[mode]
    for hit in range(modes.first_hit[decision], modes.first_hit[decision + 1]):
        node = modes.hit[hit]
        draft.duration[node] += share * modes.mean_duration[node] + delay * modes.delay_share[hit]
    cost, measure = modes.cost[mode], modes.measure[mode]
    if measure != NO_MEASURE:
        draft.users[measure] += sign
        if draft.users[measure] == (sign > 0):  # Its first user has come, or its last has gone.
            cost += modes.measure_cost[measure]
    return float(sign * cost)


@inner_loop
def switch(modes: Modes, draft: Draft, decision: int, pick: int) -> float:
    """Give a decision another mode, and return the change in cost. The times go stale."""
    change = _apply(modes, draft, decision, signed(-1))
    draft.picks[decision] = pick
    return change + _apply(modes, draft, decision, signed(1))


@inner_loop
def load(modes: Modes, draft: Draft, picks: Picks) -> float:
    """Make the draft this plan, and return its cost but for overhead and penalty."""
    for node in range(len(draft.duration)):
        draft.duration[node] = modes.mean_duration[node]
    for measure in range(len(draft.users)):
        draft.users[measure] = 0
    cost = modes.base_cost
    for decision in range(len(picks)):
        draft.picks[decision] = picks[decision]
        cost += _apply(modes, draft, decision, signed(1))
    return cost


@inner_loop
def copy_window(source: Draft, target: Draft, window: Window) -> None:
    """Copy the window's nodes, and the decisions that belong to no single node."""
    for node in range(np.uint32(window.first), np.uint32(window.stop)):
        target.picks[node] = source.picks[node]
        target.duration[node] = source.duration[node]
    for event in range(np.uint32(2 * window.first), np.uint32(2 * window.stop)):
        target.head[event] = source.head[event]
        target.tail[event] = source.tail[event]
        target.early[event] = source.early[event]
        target.late[event] = source.late[event]
    for decision in range(len(source.duration), len(source.picks)):
        target.picks[decision] = source.picks[decision]
    for measure in range(len(source.users)):
        target.users[measure] = source.users[measure]


@inner_loop
def nearby_pick(modes: Modes, draft: Draft, decision: int, random: Random) -> int:
    """Another of the decision's modes, usually one close to the present one."""
    count = modes.first_mode[decision + 1] - modes.first_mode[decision]
    pick = int(draft.picks[decision])
    chance = uniform(random)
    near = pick + (1 if chance < 0.3 else -1)
    if chance < 0.6 and 0 <= near < count:
        return near
    return int((pick + 1 + below(random, count - 1)) % count)


@inlined_loop
def _room(draft: Draft, node: int, deadline: float) -> tuple[float, float]:
    """How much longer, and how much shorter, the node may get. Less than 0 is an overrun.

    A path that holds its finish and goes on from its start grows as the node gets shorter.
    """
    entry, leave = np.uint32(2 * node), np.uint32(2 * node + 1)
    duration = draft.duration[node]
    longer = deadline - (draft.head[entry] + duration + draft.tail[entry])
    return longer, deadline - (draft.head[leave] - duration + draft.tail[leave])


@inner_loop
def best_repair(
    modes: Modes, draft: Draft, window: Window, held: int, random: Random
) -> tuple[int, int]:
    """The node, and its pick, that cut an overrun most cheaply and cause none; -1 if none can."""
    best, best_pick, best_price = -1, 0, np.inf
    for node in range(np.uint32(window.first), np.uint32(window.stop)):
        longer, shorter = _room(draft, node, window.deadline)
        if (longer >= 0 and shorter >= 0) or node == held:
            continue
        overrun, room, step = (-longer, shorter, -1) if longer < 0 else (-shorter, longer, 1)
        first, stop = modes.first_mode[node], modes.first_mode[np.uint32(node + 1)]
        mode = np.uint32(first + draft.picks[node])
        noise, cut, other = (
            1 + _NOISE * uniform(random),
            0.0,
            signed(first) + draft.picks[node] + step,
        )
        while first <= other < stop and cut < overrun:
            cut = step * (modes.delay[np.uint32(other)] - modes.delay[mode])
            price = noise * (modes.cost[np.uint32(other)] - modes.cost[mode]) / min(cut, overrun)
            if price < best_price and cut <= room:
                best, best_pick, best_price = signed(node), other - first, price
            other += step
    return best, best_pick


@inner_loop
def best_saving(
    modes: Modes, draft: Draft, window: Window, held: int, random: Random
) -> tuple[int, int]:
    """The node, and its pick, that save most within their float; -1 if there is none."""
    best, best_pick, most = -1, 0, 0.0
    for node in range(np.uint32(window.first), np.uint32(window.stop)):
        longer, shorter = _room(draft, node, window.deadline)
        first, stop = modes.first_mode[node], modes.first_mode[np.uint32(node + 1)]
        mode = np.uint32(first + draft.picks[node])
        shortest, longest = modes.delay[mode] - shorter, modes.delay[mode] + longer
        # Where shorter is safe, every shorter mode is dearer.
        other = np.uint32(first if shorter < np.inf else mode + 1)
        while other < stop and modes.delay[other] <= longest and node != held:
            saving = modes.cost[mode] - modes.cost[other]
            if saving > 0 and modes.delay[other] >= shortest:
                saving *= 1 + _NOISE * uniform(random)
                if saving > most:
                    best, best_pick, most = signed(node), other - first, saving
            other = np.uint32(other + 1)
    return best, best_pick


@inner_loop
def fit(
    graph: Graph, modes: Modes, draft: Draft, window: Window, held: int, random: Random
) -> float:
    """Repair overrunning paths, then spend the float, and return the change in cost.

    The `held` node is left alone, or the move that changed it would only be undone.
    """
    change = 0.0
    repairing = True
    while True:
        if repairing:
            node, pick = best_repair(modes, draft, window, held, random)
            repairing = node >= 0
        if not repairing:
            node, pick = best_saving(modes, draft, window, held, random)
        if node < 0:
            return change
        change += switch(modes, draft, node, pick)
        retime(graph, draft, window, node, node)
