"""The network and its risks, laid out for the simulation's passes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.scheduling.arrays import Register
from riskxl.scheduling.network import Floats, Ints, Network, finish_held, owners, regrouped


class PassLayout(NamedTuple):
    """The `row` that holds each node's times during a forward pass, and the hits on the node.

    `network` names each predecessor by its row. `finish_held` says of each node whether a link
    holds its finish. A hit that can add no time, as most of a stoppage's, is left out.
    """

    network: Network
    row: Ints
    first_hit: Ints
    delay_share: Floats
    risk: Ints
    finish_held: NDArray[np.bool_]


def layout_of(network: Network, register: Register, stretches: NDArray[np.bool_]) -> PassLayout:
    """The layout that keeps every node's times, each in the row of its own number.

    `stretches` says of each risk whether it has an impact.
    """
    count = len(register.duration)
    risk = owners(register.first_hit)
    adds = np.flatnonzero(stretches[risk] | (register.delay_share != 0))
    order, first_hit = regrouped(register.hit[adds], count)
    hits = first_hit, register.delay_share[adds[order]], risk[adds[order]]
    return PassLayout(network, np.arange(count, dtype=np.int32), *hits, finish_held(network))


def with_rows_reused(layout: PassLayout, kept: Ints) -> PassLayout:
    """A row is given away once its last successor is done, so a large project stays in cache.

    The `kept` nodes hold theirs to the end.
    """
    network, count = layout.network, len(layout.row)
    last_use = np.arange(count)
    last_use[kept] = count - 1
    np.maximum.at(last_use, network.before, owners(network.first_arc))
    done_after: list[list[int]] = [[] for _ in range(count)]
    free, rows = list(reversed(range(count))), []
    for node, last in enumerate(last_use.tolist()):
        rows.append(free.pop())
        done_after[last].append(rows[-1])
        free += done_after[node]
    row = np.array(rows, dtype=np.int32)
    return layout._replace(network=network._replace(before=row[network.before]), row=row)
