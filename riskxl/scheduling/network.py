"""The one network that every pass, move and linear model reads.

A node is a piece of work with a start and a finish. An arc says that one end of a node comes at
least a lag after one end of an earlier node. Node 0 is the origin, at time 0. The last node is the
project's end, and its finish is the makespan. Some path leads from the origin to every start, and
from every finish to the end.
"""

from collections.abc import Iterable, Sequence, Sized
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]

ORIGIN = 0


class Arc(NamedTuple):
    """The start or finish of `after` comes at least `lag` after the start or finish of `before`.

    The lag counts on `clock`.
    """

    before: int
    after: int
    from_finish: bool = True
    to_finish: bool = False
    lag: float = 0.0
    clock: int = 0


class Network(NamedTuple):
    """The arcs into node j are those from `first_arc[j]` up to `first_arc[j + 1]`.

    `from_finish` and `to_finish` are 1.0 or 0.0.
    """

    first_arc: Ints
    before: Ints
    from_finish: Floats
    to_finish: Floats
    lag: Floats
    clock: Ints

    @property
    def nodes(self) -> int:
        return len(self.first_arc) - 1

    @property
    def arcs(self) -> list[Arc]:
        ends = (self.from_finish > 0).tolist(), (self.to_finish > 0).tolist()
        after = owners(self.first_arc).tolist()
        return list(
            map(Arc, self.before.tolist(), after, *ends, self.lag.tolist(), self.clock.tolist())
        )


def run_starts(runs: Iterable[Sized]) -> Ints:
    """Where each run begins once all are joined, and where the last ends: a `first_…` array."""
    return np.cumsum([0, *map(len, runs)]).astype(np.int32)


def owners(first: Ints) -> Ints:
    """For each item of the runs that a `first_…` array cuts, the number of its run."""
    return np.repeat(np.arange(len(first) - 1, dtype=np.int32), np.diff(first))


def network_of(arcs: Sequence[Arc], nodes: int) -> Network:
    """The network of exactly these arcs."""
    table = np.array(arcs, dtype=float).reshape(-1, len(Arc._fields))
    before, after, *sides, lag, clock = table[np.argsort(table[:, 1], kind="stable")].T.copy()
    first_arc = np.searchsorted(after, np.arange(nodes + 1)).astype(np.int32)
    return Network(
        first_arc, before.astype(np.int32), sides[0], sides[1], lag, clock.astype(np.int32)
    )


def with_open_ends_tied(arcs: Sequence[Arc], nodes: int) -> list[Arc]:
    """The arcs, and those that keep all work between the origin and the end."""
    waiting = {arc.after for arc in arcs if not arc.to_finish and arc.lag >= 0}
    awaited = {arc.before for arc in arcs if arc.from_finish and arc.lag >= 0}
    end = nodes - 1
    return [
        *arcs,
        *(Arc(ORIGIN, node) for node in range(1, end) if node not in waiting),
        *(Arc(node, end) for node in range(1, end) if node not in awaited),
    ]


def without_implied_arcs(network: Network) -> Network:
    """An arc without a positive lag is implied if a longer chain already separates its nodes."""
    first, arcs = network.first_arc.tolist(), network.arcs
    needed: list[Arc] = []
    # Bit i of a node's entry is set if node i is sure to finish before it starts.
    finished: list[int] = []
    for node in range(network.nodes):
        incoming = dict.fromkeys(arcs[first[node] : first[node + 1]])
        direct = indirect = 0
        for arc in incoming:
            if arc.from_finish and not arc.to_finish and arc.lag >= 0:
                direct |= 1 << arc.before
                indirect |= finished[arc.before]
        needed += [arc for arc in incoming if arc.lag > 0 or not indirect >> arc.before & 1]
        finished.append(direct | indirect)
    return network_of(needed, network.nodes)


def mirrored(network: Network) -> Network:
    """The network with time running backwards: successors come first, and ends change places.

    A pass through it, from the end, gives as a node's start the time needed after its finish.
    """
    order, first_arc = regrouped(network.before, network.nodes)
    return Network(
        first_arc=first_arc,
        before=owners(network.first_arc)[order],
        from_finish=1 - network.to_finish[order],
        to_finish=1 - network.from_finish[order],
        lag=network.lag[order],
        clock=network.clock[order],
    )


def regrouped(nodes: Ints, count: int) -> tuple[Ints, Ints]:
    """The order that groups items by their node, and the `first_…` array of the groups."""
    order = np.argsort(nodes, kind="stable")
    first = np.searchsorted(nodes[order], np.arange(count + 1))
    return order.astype(np.int32), first.astype(np.int32)


def finish_held(network: Network) -> NDArray[np.bool_]:
    """For each node, whether a link holds its finish."""
    return np.bincount(owners(network.first_arc), network.to_finish, network.nodes) > 0


def shorter_is_safe(network: Network) -> list[bool]:
    """For each node, whether shortening it can never lengthen the project.

    It can only where a link holds its finish, so that it starts later, and another waits for that
    start.
    """
    start_awaited = np.isin(np.arange(network.nodes), network.before[network.from_finish == 0])
    safe: list[bool] = (~(finish_held(network) & start_awaited)).tolist()
    return safe
