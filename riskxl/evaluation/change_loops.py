"""The makespan after a change at one risk, without a new pass through the network.

The longest path either touches the risk's activity or passes it by. One forward and one backward
pass give both lengths for every activity, so each change then costs only its activity's links.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.draws import BATCH
from riskxl.evaluation.loops import Batch, add_risk, fill_early_start, larger
from riskxl.scheduling.arrays import Picks, Register
from riskxl.scheduling.compiled import compiled_loop, inner_loop, signed
from riskxl.scheduling.network import Floats, Ints, Network


class Times(NamedTuple):
    """A plan's times in one batch: a row for each node, and a spare one for trying a change."""

    duration: Floats
    start: Floats
    tail: Floats


@inner_loop
def _raise_to(tree: Floats, row: int, other: int) -> None:
    for draw in range(BATCH):
        tree[row, draw] = larger(tree[row, draw], tree[other, draw])


@compiled_loop
def find_bypasses(network: Network, times: Times, tree: Floats) -> None:
    """Fill `tree[count + node]` with the length of the longest path that avoids the node.

    In the order of the nodes, such a path has an arc that jumps over it. `tree` is a segment tree
    over that order, so a long jump costs little. Its row 0 is unused, and holds the arc's path.
    """
    duration, start, tail = times
    count = len(tree) // 2
    path = signed(0)
    for row in range(2 * count):
        for draw in range(BATCH):
            tree[row, draw] = -np.inf
    for node in range(count):
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            before, lag = network.before[arc], network.lag[arc]
            from_finish, to_start = network.from_finish[arc], 1 - network.to_finish[arc]
            for draw in range(BATCH):
                ready = start[before, draw] + from_finish * duration[before, draw] + lag
                tree[0, draw] = ready + to_start * duration[node, draw] + tail[node, draw]
            first, end = count + before + 1, count + node
            while first < end:
                if first & 1:
                    _raise_to(tree, first, path)
                if end & 1:
                    _raise_to(tree, end - 1, path)
                first, end = (first + 1) // 2, end // 2
    for row in range(2, 2 * count):
        _raise_to(tree, row, row // 2)


@compiled_loop
def try_changes(
    network: Network,
    mirror: Network,
    register: Register,
    batch: Batch,
    times: Times,
    tree: Floats,
    states: Picks,
    risks: Ints,
    new_states: Picks,
    makespans: NDArray[np.float32],
    index: int,
) -> None:
    """Fill `makespans[change, index]`. Each change is at one risk, which hits one node."""
    duration, start, tail = times
    spare = len(batch.duration_row)
    for change in range(len(risks)):
        risk = signed(risks[change])
        hit = signed(register.first_hit[risk])
        node = signed(register.hit[hit])
        for draw in range(BATCH):
            duration[spare, draw] = duration[node, draw]
        add_risk(register, batch, risk, signed(states[risk]), hit, -1.0, duration, spare)
        add_risk(register, batch, risk, signed(new_states[change]), hit, 1.0, duration, spare)
        fill_early_start(network, node, duration, start, spare)
        fill_early_start(mirror, node, duration, tail, spare)
        for draw in range(BATCH):
            through = start[spare, draw] + duration[spare, draw] + tail[spare, draw]
            makespans[change, index, draw] = max(through, tree[spare + node, draw])
