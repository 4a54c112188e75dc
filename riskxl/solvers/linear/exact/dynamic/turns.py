"""The turns in which a plan is built, and what a partial plan must remember between them.

A turn picks a mode of one decision. If that is a node's own, it also places the node in time.

What is remembered is a few numbered values. Value `kind * nodes + node` belongs to a node: the
release time of its `START` or `FINISH`, as far as placed nodes hold them back, or its `DURATION`
so far. Value `KINDS * nodes + measure` is 1 until that shared measure is bought. Less of any value
is never worse. So where a shorter duration is not safe, `MINUS_DURATION` is remembered too.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.scheduling.network import ORIGIN, Floats, Ints, owners, run_starts
from riskxl.solvers.linear.exact.dynamic.order import narrow_order
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.modes import NO_MEASURE, extensions

START, FINISH, DURATION, MINUS_DURATION, KINDS = range(5)

NO_NODE = -1


class Turn(NamedTuple):
    """`known` are the values that are remembered before the turn, and `kept` those after it.

    `fresh` are the others that it reads. `arcs` leave the `node` that it places. `uses` are
    places in `Layout.uses`. The kept times come first, and `last_edges` has the last edge that has
    reached each. The edges are the arcs, and then the nodes' durations.
    """

    decision: int
    node: int
    last_edges: Ints
    known: Ints
    fresh: Ints
    kept: Ints
    arcs: Ints
    uses: Ints


class Wiring(NamedTuple):
    """An arc leads from the value `source` to the value `target`.

    `first_effect` cuts the effects by mode; each adds `effect_time` to the node `effect_node`.
    """

    nodes: int
    source: Ints
    target: Ints
    lag: Floats
    first_mode: Ints
    mode_cost: Floats
    mode_measure: Ints
    first_effect: Ints
    effect_node: Ints
    effect_time: Floats
    use_measure: Ints
    measure_cost: Floats


class Layout:
    """The turns of one instance. `uses` are the pairs of a shared measure and a decision that can
    use it, in the order of their turns. `settled` decisions have nothing to choose, and no turn.
    `arcs` are in the order in which they are passed, those `from_origin` first.

    Any order is correct. This one is made for plans in which the `critical` arcs matter most.
    """

    def __init__(self, instance: Instance, critical: NDArray[np.bool_]) -> None:
        self.instance = instance
        decisions = instance.modes.decisions
        self._measures = [
            sorted({mode.measure for mode in decision.modes} - {NO_MEASURE})
            for decision in decisions
        ]
        further = range(instance.nodes, len(decisions))
        self.settled = {
            d for d in further if len(decisions[d].modes) == 1 and not self._measures[d]
        }
        order = self._decision_order([d for d in further if d not in self.settled], critical)
        self.uses = [(measure, d) for d in order for measure in self._measures[d]]
        self.wiring = self._wiring()
        self.turns = self._turns(order)
        self.from_origin = _ints(np.flatnonzero(instance.network.before == ORIGIN))
        self.arcs = np.concatenate([self.from_origin, *(turn.arcs for turn in self.turns)])

    def _decision_order(self, further: list[int], critical: NDArray[np.bool_]) -> list[int]:
        """Each node's own decision, just after the further ones that are first to hit it."""
        decisions = self.instance.modes.decisions
        users = defaultdict(set)
        waiting = defaultdict(list)
        for decision in further:
            for node in decisions[decision].nodes:
                waiting[node].append(decision)
            for measure in self._measures[decision]:
                users[measure].add(min(decisions[decision].nodes))
        tied = [*(decisions[decision].nodes for decision in further), *users.values()]
        nodes = narrow_order(self.instance.network, tied, critical)
        return list(dict.fromkeys(d for node in nodes for d in (*waiting[node], node)))

    def _wiring(self) -> Wiring:
        network, table = self.instance.network, self.instance.modes
        modes, nodes = table.arrays, network.nodes
        pairs = [(decision, mode) for decision in table.decisions for mode in decision.modes]
        return Wiring(
            nodes,
            source=_ints(network.from_finish * nodes + network.before),
            target=_ints(network.to_finish * nodes + owners(network.first_arc)),
            lag=network.lag,
            first_mode=modes.first_mode,
            mode_cost=modes.cost,
            mode_measure=modes.measure,
            first_effect=run_starts(decision.nodes for decision, _ in pairs),
            effect_node=_ints(node for decision, _ in pairs for node in decision.nodes),
            effect_time=np.concatenate([extensions(*pair, modes.mean_duration) for pair in pairs]),
            use_measure=_ints(measure for measure, _ in self.uses),
            measure_cost=modes.measure_cost,
        )

    def _turns(self, order: list[int]) -> list[Turn]:
        """Arcs from the origin take no turn: they only set the first release times."""
        table, wiring = self.instance.modes, self.wiring
        nodes, before = wiring.nodes, self.instance.network.before
        last_user, makespan = dict(self.uses), FINISH * nodes + nodes - 1
        known: set[int] = set()
        last_edge = {makespan: len(before) + nodes - 1}
        turns = []
        for decision in order:
            node = decision if decision < nodes else NO_NODE
            arcs = _ints(np.flatnonzero(before == node))
            read = set(wiring.target[arcs].tolist())
            for hit in table.decisions[decision].nodes:
                kinds = [DURATION] if table.safe[hit] else [DURATION, MINUS_DURATION]
                read |= {kind * nodes + hit for kind in kinds}
            read |= {KINDS * nodes + measure for measure in self._measures[decision]}
            spent = {
                KINDS * nodes + m for m in self._measures[decision] if last_user[m] == decision
            }
            if node != NO_NODE:
                read |= {START * nodes + node, FINISH * nodes + node}
                spent |= {kind * nodes + node for kind in range(KINDS)} - {makespan}
            kept = (known | read) - spent
            uses = [use for use, (_, user) in enumerate(self.uses) if user == decision]
            last_edge.update(zip(wiring.target[arcs].tolist(), arcs.tolist(), strict=True))
            edges = _ints(last_edge[value] for value in sorted(kept) if value < DURATION * nodes)
            parts = (_ints(sorted(part)) for part in (known, read - known, kept, arcs, uses))
            turns.append(Turn(decision, node, edges, *parts))
            known = kept
        return turns


def _ints(values: Iterable[float]) -> Ints:
    return np.fromiter(values, dtype=np.int32)
