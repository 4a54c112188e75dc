"""The network and its risks, laid out for the simulation's passes."""

from typing import NamedTuple

import numpy as np

from riskxl.scheduling.arrays import Register
from riskxl.scheduling.network import Ints, Network, owners


class PassLayout(NamedTuple):
    """The `row` that holds each node's times during a forward pass, and the hits on the node.

    `network` names each predecessor by its row. `hit` is a place in the register's own.
    """

    network: Network
    row: Ints
    first_hit: Ints
    hit: Ints
    risk: Ints


def layout_of(network: Network, register: Register) -> PassLayout:
    """The layout that keeps every node's times, each in the row of its own number."""
    count = len(register.duration)
    hit, first_hit = _regrouped(register.hit, count)
    risk = owners(register.first_hit)[hit]
    return PassLayout(network, np.arange(count, dtype=np.int32), first_hit, hit, risk)


def with_rows_reused(layout: PassLayout) -> PassLayout:
    """A row is given away once its last successor is done, so a large project stays in cache."""
    network, count = layout.network, len(layout.row)
    last_use = np.arange(count)
    np.maximum.at(last_use, network.before, owners(network.first_arc))
    done_after: list[list[int]] = [[] for _ in range(count)]
    free, rows = list(reversed(range(count))), []
    for node, last in enumerate(last_use.tolist()):
        rows.append(free.pop())
        done_after[last].append(rows[-1])
        free += done_after[node]
    row = np.array(rows, dtype=np.int32)
    return layout._replace(network=network._replace(before=row[network.before]), row=row)


def mirrored(network: Network) -> Network:
    """The network with time running backwards: successors come first, and ends change places."""
    order, first_arc = _regrouped(network.before, network.nodes)
    return Network(
        first_arc=first_arc,
        before=owners(network.first_arc)[order],
        from_finish=1 - network.to_finish[order],
        to_finish=1 - network.from_finish[order],
        lag=network.lag[order],
    )


def _regrouped(nodes: Ints, count: int) -> tuple[Ints, Ints]:
    """The order that groups items by their node, and the `first_…` array of the groups."""
    order = np.argsort(nodes, kind="stable")
    first = np.searchsorted(nodes[order], np.arange(count + 1))
    return order.astype(np.int32), first.astype(np.int32)
