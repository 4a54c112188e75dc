"""Modes and their domination, section 4.2: the choices that remain once the useless are gone.

A decision is a set of risks whose states are chosen together, and each combination that is kept is
one of its modes. Decision j, for each node j, holds that node's own risks: those that hit it alone
and use no shared measure. Every other risk follows as a decision of its own. `picks` holds each
decision's mode, from 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from riskxl.scheduling.arrays import Picks, Register
from riskxl.scheduling.network import Floats, Ints, Network, run_starts, shorter_is_safe

# A node with more modes than this has its risks split over several decisions.
MOST_MODES = 2000
# Risks in a group × risks on its node. Without this, merging a thousand would take many seconds.
_MERGING_WORK = 20_000

# Times closer than this count as one.
_TICK = 1e-10

NO_MEASURE = -1


class Mode(NamedTuple):
    """Adds `share` × mean duration, and its share of `delay`, to each node that is hit.

    `cost` is that of the expected losses, the labor for the added time, and the measures. A shared
    `measure` is not in it: a plan pays for that once, however many of its modes use it.
    """

    share: float
    delay: float
    cost: float
    states: tuple[int, ...]
    measure: int = NO_MEASURE


class Decision(NamedTuple):
    nodes: tuple[int, ...]
    delay_shares: tuple[float, ...]
    risks: tuple[int, ...]
    modes: list[Mode]


class Modes(NamedTuple):
    """All decisions' modes, shortest first. `base_cost` is that of the work without any risk."""

    mean_duration: Floats
    base_cost: float
    first_hit: Ints
    hit: Ints
    delay_share: Floats
    first_mode: Ints
    share: Floats
    delay: Floats
    cost: Floats
    measure: Ints
    measure_cost: Floats


@dataclass(frozen=True)
class ModeTable:
    """The modes, and the way between picks and states.

    `safe` is from `shorter_is_safe`. `mode_time` and `state_time` are the expected time that each
    mode and state adds, summed over the nodes that it hits.
    """

    decisions: list[Decision]
    arrays: Modes
    safe: list[bool]
    decision_of_risk: Ints
    first_entry: Ints
    state_in_mode: Picks
    mode_time: Floats
    state_time: Floats

    def states_of(self, picks: Picks) -> Picks:
        """The states of one plan's picks, or of a plan in each row."""
        entries = self.first_entry[:-1] + picks[..., self.decision_of_risk]
        states: Picks = self.state_in_mode[entries]
        return states

    def time_added(self, register: Register, states: Picks) -> Floats:
        """The time that these states add through each decision."""
        chosen = self.state_time[register.first_state[:-1] + states]
        return np.bincount(self.decision_of_risk, chosen, len(self.decisions)).astype(float)

    def longest_within(self, time: Floats) -> Picks:
        """Picks that add at most this time through each of the first decisions, where any can."""
        first = self.arrays.first_mode[: len(time) + 1]
        fits = self.mode_time[: first[-1]] <= np.repeat(time + _TICK, np.diff(first))
        picks = np.zeros(len(self.decisions), np.int16)
        picks[: len(time)] = np.maximum(np.add.reduceat(fits, first[:-1], dtype=np.int32) - 1, 0)
        return picks


def nondominated_modes(modes: Sequence[Mode], safe: bool) -> list[Mode]:
    """One node's modes worth keeping, shortest first.

    Where shorter is not safe, only a mode of the very same duration can replace another.
    """
    kept: list[Mode] = []
    last_ticks = None
    ordered = sorted([(round(mode.delay / _TICK), mode.cost, mode.states, mode) for mode in modes])
    for ticks, cost, _, mode in ordered:
        dominated = safe and kept and kept[-1].cost <= cost + 1e-12 * abs(cost)
        if ticks != last_ticks and not dominated:
            kept.append(mode)
        last_ticks = ticks
    return kept


def mode_table(register: Register, network: Network, fixed_cost: float) -> ModeTable:
    safe = shorter_is_safe(network)
    no_risk = [Mode(0.0, 0.0, 0.0, ())]
    decisions = [Decision((node,), (1.0,), (), no_risk) for node in range(len(safe))]
    risks, risks_on = _single_risks(register), np.bincount(register.hit).tolist()
    for risk in risks:
        if len(risk.nodes) > 1 or any(mode.measure != NO_MEASURE for mode in risk.modes):
            decisions.append(_without_dominated(risk, register, safe))
            continue
        (node,) = risk.nodes
        merged = _merge(decisions[node], risk, safe[node])
        crowded = len(merged.risks) * risks_on[node] > _MERGING_WORK
        if (crowded or len(merged.modes) > MOST_MODES) and decisions[node].risks:
            decisions.append(decisions[node])
            merged = risk._replace(modes=nondominated_modes(risk.modes, safe[node]))
        decisions[node] = merged

    columns = sorted(
        (risk, index, [mode.states[place] for mode in decision.modes])
        for index, decision in enumerate(decisions)
        for place, risk in enumerate(decision.risks)
    )
    modes = [mode for decision in decisions for mode in decision.modes]
    arrays = Modes(
        mean_duration=register.duration,
        base_cost=fixed_cost + float(register.duration @ register.labor_rate),
        first_hit=run_starts(decision.nodes for decision in decisions),
        hit=np.array([node for decision in decisions for node in decision.nodes], dtype=np.int32),
        delay_share=np.array([share for decision in decisions for share in decision.delay_shares]),
        first_mode=run_starts(decision.modes for decision in decisions),
        share=np.array([mode.share for mode in modes]),
        delay=np.array([mode.delay for mode in modes]),
        cost=np.array([mode.cost for mode in modes]),
        measure=np.array([mode.measure for mode in modes], dtype=np.int32),
        measure_cost=register.measure_cost,
    )
    return ModeTable(
        decisions,
        arrays,
        safe,
        decision_of_risk=np.array([index for _, index, _ in columns], dtype=np.int32),
        first_entry=run_starts(states for _, _, states in columns),
        state_in_mode=np.array([s for _, _, states in columns for s in states], dtype=np.int16),
        mode_time=_times(decisions, register.duration),
        state_time=_times(risks, register.duration),
    )


def extensions(decision: Decision, mode: Mode, mean_duration: Floats) -> Floats:
    """The time that the mode adds to each of the decision's nodes."""
    stretch = mode.share * mean_duration[list(decision.nodes)]
    return stretch + mode.delay * np.array(decision.delay_shares, dtype=np.float64)


def _times(decisions: Sequence[Decision], mean_duration: Floats) -> Floats:
    means = mean_duration.tolist()
    times = []
    for nodes, delay_shares, _, modes in decisions:
        work, delays = sum(means[node] for node in nodes), sum(delay_shares)
        times += [mode.share * work + mode.delay * delays for mode in modes]
    return np.array(times)


def _single_risks(register: Register) -> list[Decision]:
    """Each risk as a decision, with a mode for each state. On one node, all its time is `delay`."""
    shares = (register.probability * register.impact).tolist()
    delays = (register.probability * register.delay).tolist()
    prices = (register.cost + register.probability * register.loss).tolist()
    means, rates = register.duration.tolist(), register.labor_rate.tolist()
    hit, delay_share = register.hit.tolist(), register.delay_share.tolist()
    measures, first_state = register.measure.tolist(), register.first_state.tolist()
    risks = []
    for risk, (first, stop) in enumerate(pairwise(register.first_hit.tolist())):
        nodes, weights = tuple(hit[first:stop]), tuple(delay_share[first:stop])
        stretch_rate = sum(rates[node] * means[node] for node in nodes)
        delay_rate = sum(rates[node] * weight for node, weight in zip(nodes, weights, strict=True))
        modes = []
        for place, state in enumerate(range(first_state[risk], first_state[risk + 1])):
            share, delay = shares[state], delays[state]
            cost = prices[state] + share * stretch_rate + delay * delay_rate
            if len(nodes) == 1:
                share, delay = 0.0, share * means[nodes[0]] + delay * weights[0]
            modes.append(Mode(share, delay, cost, (place,), measures[state]))
        risks.append(Decision(nodes, weights if len(nodes) > 1 else (1.0,), (risk,), modes))
    return risks


def _merge(decision: Decision, risk: Decision, safe: bool) -> Decision:
    """Add one risk and drop the dominated at once, so that the combinations never pile up."""
    if not decision.risks:
        return risk._replace(modes=nondominated_modes(risk.modes, safe))
    modes = [
        Mode(0.0, old.delay + new.delay, old.cost + new.cost, old.states + new.states)
        for new in nondominated_modes(risk.modes, safe)
        for old in decision.modes
    ]
    return risk._replace(risks=decision.risks + risk.risks, modes=nondominated_modes(modes, safe))


def _without_dominated(risk: Decision, register: Register, safe: Sequence[bool]) -> Decision:
    """A state can replace another only if it does so on every node that the risk hits.

    It must also use the same shared measure, or none like the other, since what that measure costs
    a plan depends on the plan's other states.
    """
    unsafe = [not safe[node] for node in risk.nodes]
    kept: list[tuple[Mode, Floats]] = []
    timed = [(mode, extensions(risk, mode, register.duration)) for mode in risk.modes]
    for mode, added in sorted(timed, key=lambda pair: (pair[0].cost, pair[1].sum())):
        rivals = (times for other, times in kept if other.measure == mode.measure)
        if not any(np.where(unsafe, times == added, times <= added).all() for times in rivals):
            kept.append((mode, added))
    return risk._replace(modes=[mode for mode, _ in sorted(kept, key=lambda pair: pair[1].sum())])
