"""An order of the nodes in which a partial plan has little to remember."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import compress, product

import numpy as np
from numpy.typing import NDArray

from riskxl.scheduling.network import ORIGIN, Arc, Network

_Sets = dict[int, set[int]]

# Nodes × orders kept side by side, and the most orders: more than that seldom finds a better one.
_ORDERING_WORK, _MOST_ORDERS = 2000, 20
# How much the partial plans multiply with each open group. A tied group, or one over critical arcs,
# counts as this many.
_GROWTH, _CRITICAL = 1.07, 8


def narrow_order(
    network: Network, tied: Sequence[Collection[int]], critical: NDArray[np.bool_]
) -> list[int]:
    """The nodes after the origin, each after its predecessors, found by beam search.

    A group of nodes is open while only some of them are placed. The order keeps few open, of those
    in `tied` and of those that a node forms with its predecessors or with its successors, above all
    over the `critical` arcs.
    """
    nodes, arcs = range(ORIGIN + 1, network.nodes), network.arcs
    before, after = _neighbours(nodes, arcs)
    weights: Counter[frozenset[int]] = Counter()
    for group in tied:
        weights[frozenset(group)] += _CRITICAL
    for counted, weight in (arcs, 1), (list(compress(arcs, critical)), _CRITICAL):
        for side, node in product(_neighbours(nodes, counted), nodes):
            if side[node]:
                weights[frozenset({node, *side[node]})] += weight
    groups_of: dict[int, list[tuple[int, int]]] = {node: [] for node in nodes}
    for group, weight in weights.items():
        for node in group:
            groups_of[node].append((_bits(group), weight))
    awaited = {node: _bits(before[node]) for node in nodes}

    # By its set of placed nodes, each order's score, open groups, nodes, and nodes that may follow.
    beam = {0: (0.0, 0, list[int](), [node for node in nodes if not awaited[node]])}
    width = max(1, min(_MOST_ORDERS, _ORDERING_WORK // len(nodes)))
    for _ in nodes:
        longer: dict[int, tuple[float, int, int, int]] = {}
        for placed, (score, opened, _, ready) in beam.items():
            for node in ready:
                now = placed | 1 << node
                still = opened
                for members, weight in groups_of[node]:
                    still += weight * ((not members & placed) - (members & now == members))
                entry = (score + _GROWTH ** min(still, 9000), still, placed, node)
                longer[now] = min(entry, longer.get(now, entry))
        shorter, beam = beam, {}
        for now in sorted(longer, key=longer.__getitem__)[:width]:
            score, opened, placed, node = longer[now]
            _, _, order, ready = shorter[placed]
            freed = sorted(later for later in after[node] if not awaited[later] & ~now)
            beam[now] = (score, opened, [*order, node], [n for n in ready if n != node] + freed)
    ((_, _, order, _),) = beam.values()
    return order


def _neighbours(nodes: range, arcs: Sequence[Arc]) -> tuple[_Sets, _Sets]:
    """Each node's predecessors and successors over these arcs, without the origin."""
    before: _Sets = {node: set() for node in nodes}
    after: _Sets = {node: set() for node in nodes}
    for arc in arcs:
        if arc.before != ORIGIN:
            before[arc.after].add(arc.before)
            after[arc.before].add(arc.after)
    return before, after


def _bits(nodes: Collection[int]) -> int:
    return sum(1 << node for node in nodes)
