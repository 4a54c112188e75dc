"""The makespan after a change at one risk, without a new pass through the network.

The longest path either touches the risk's activity or passes it by. One forward and one backward
pass give both lengths for every activity, so each change then costs only its activity's links.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.passes.loops import Batch, add_risk
from riskxl.evaluation.sampling.draws import BATCH
from riskxl.scheduling.arrays import Picks, Register
from riskxl.scheduling.compiled import compiled_loop, inner_loop, signed
from riskxl.scheduling.network import Floats, Ints, Network
from riskxl.scheduling.passes import FINISH, START, fill_times


class Times(NamedTuple):
    """A plan's figures in one batch: a row for each node, and a spare one for trying a change.

    `early` is from the forward pass, and `tails` from the backward pass.
    """

    duration: Floats
    early: Floats
    tails: Floats


@inner_loop
def _raise_to(tree: Floats, row: int, other: int) -> None:
    for draw in range(BATCH):
        tree[row, draw] = max(tree[row, draw], tree[other, draw]) + 0.0  # As in `fill_times`.


@compiled_loop
def find_bypasses(network: Network, times: Times, tree: Floats) -> None:
    """Fill `tree[count + node]` with the length of the longest path that avoids the node.

    In the order of the nodes, such a path has an arc that jumps over it. `tree` is a segment tree
    over that order, so a long jump costs little. Its row 0 is unused, and holds the arc's path.
    """
    _, early, tails = times
    count = len(tree) // 2
    path = signed(0)
    for row in range(2 * count):
        for draw in range(BATCH):
            tree[row, draw] = -np.inf
    for node in range(count):
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            before, lag = network.before[arc], network.lag[arc]
            leaving, entering = int(network.from_finish[arc]), 1 - int(network.to_finish[arc])
            for draw in range(BATCH):
                tree[0, draw] = early[leaving, before, draw] + lag + tails[entering, node, draw]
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
    duration, early, tails = times
    spare = len(batch.duration_row)
    for change in range(len(risks)):
        risk = signed(risks[change])
        hit = register.first_hit[risk]
        node, share = signed(register.hit[hit]), register.delay_share[hit]
        for draw in range(BATCH):
            duration[spare, draw] = duration[node, draw]
        add_risk(register, batch, risk, signed(states[risk]), node, share, -1.0, duration, spare)
        add_risk(
            register, batch, risk, signed(new_states[change]), node, share, 1.0, duration, spare
        )
        fill_times(network, None, node, duration, early, spare, spare, signed(BATCH))
        fill_times(mirror, None, node, duration, tails, spare, spare, signed(BATCH))
        for draw in range(BATCH):
            through = early[FINISH, spare, draw] + tails[START, spare, draw]
            makespans[change, index, draw] = max(through, tree[spare + node, draw])
