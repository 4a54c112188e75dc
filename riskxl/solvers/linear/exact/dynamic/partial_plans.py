"""Build every wanted plan of one band, turn by turn.

A partial plan is a row: its cost, its excess, its overrun, and the values that it must remember.
The overrun is the least by which a plan that grows from it ends above the band's limit.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.compiled import compiled_loop
from riskxl.scheduling.network import Floats, Ints
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.linear.exact.dynamic.band import Band
from riskxl.solvers.linear.exact.dynamic.dominance import COST, VALUES, undominated
from riskxl.solvers.linear.exact.dynamic.turns import (
    DURATION,
    FINISH,
    KINDS,
    MINUS_DURATION,
    NO_NODE,
    Layout,
    Turn,
    Wiring,
)

_EXCESS, _OVERRUN = COST + 1, COST + 2

# The most numbers in the rows of one turn, and the most rows of all turns: 96 MB each.
_MOST_NUMBERS, _MOST_ROWS = 12_000_000, 12_000_000
# Most rows come from a few turns, so one turn may have this part of those that are left.
_WIDE_TURNS = 10
# Once a partial plan is given up the proof has failed, and this beam does to mend the front.
_MENDING_BEAM = 1600
# Times that differ by less than this share of the horizon are the same sum in another order.
_SAME_TIME = 1e-13
# Work is counted in numbers moved: each row is written, sorted and tested. These come on top.
_TURN_WORK, _ROW_WORK = 20_000, 15


class BeamResult(NamedTuple):
    """The states of the plans found, and the work that it took.

    `reach` is 1 if each wanted plan is there, or one as good. Otherwise it is less: the share of
    the excess on offer that the beam had room for, at its tightest turn.
    """

    plans: Picks
    reach: float
    work: int


def build_plans(layout: Layout, band: Band, beam: int, runner: Runner) -> BeamResult:
    """Keep at most `beam` partial plans at each turn: those with the least overrun."""
    rounding = _SAME_TIME * layout.instance.horizon
    rows, values = np.zeros((1, VALUES)), band.initial.copy()
    history: list[Ints] = []
    reach, work, rows_left = 1.0, band.work, _MOST_ROWS
    for turn, allowance in zip(layout.turns, band.allowance.tolist(), strict=True):
        if runner.must_stop():
            return BeamResult(np.zeros((0, layout.instance.risks), np.int16), 0.0, work)
        width = VALUES + len(turn.kept)
        modes = len(layout.instance.modes.decisions[turn.decision].modes)
        room, count = max(1, min(beam, rows_left // _WIDE_TURNS)), -1
        while count < 0:
            if len(rows) > room:
                best, share = _most_promising(rows[:, _OVERRUN], room)
                rows, history[-1], reach = rows[best], history[-1][best], min(reach, share)
                beam = min(beam, _MENDING_BEAM)
            size = max(modes, min(len(rows) * modes, _MOST_NUMBERS // width))
            longer, origins = np.empty((size, width)), np.empty((size, 2), np.int32)
            count = _extend(layout.wiring, band, turn, allowance, rows, values, longer, origins)
            room = len(rows) // 2
        rows_left -= len(rows)
        rows, kept = undominated(longer[:count], rounding)
        history.append(origins.take(kept, axis=0))
        work += _TURN_WORK + count * (3 * width + _ROW_WORK)

    table = layout.instance.modes
    picks, row = np.zeros((len(rows), len(table.decisions)), np.int16), np.arange(len(rows))
    for turn, origins in zip(layout.turns[::-1], history[::-1], strict=True):
        row, picks[:, turn.decision] = origins[row].T
    return BeamResult(table.states_of(picks), reach, work)


def _most_promising(overrun: Floats, count: int) -> tuple[NDArray[np.intp], float]:
    """The places of the least overruns, in order, and the share of their range that they cover."""
    order = np.argsort(overrun, kind="stable")
    least, first_left_out = overrun[order[[0, count]]].tolist()
    return np.sort(order[:count]), min(1 - first_left_out / least, 0.99) if least else 0.0


@compiled_loop
def _extend(
    wiring: Wiring,
    band: Band,
    turn: Turn,
    allowance: float,
    rows: Floats,
    values: Floats,
    longer: Floats,
    origins: Ints,
) -> int:
    """Try each mode on each row. Put those with no overrun in `longer`, and return their number.

    That is -1 if they may not fit. `origins` gets the row and the pick that each came from, and
    `values` is scratch.
    """
    nodes, node, first_mode = wiring.nodes, turn.node, wiring.first_mode[turn.decision]
    count = 0
    for mode in range(first_mode, wiring.first_mode[turn.decision + 1]):
        for row in range(len(rows)):
            cost = rows[row, COST] + wiring.mode_cost[mode]
            excess = rows[row, _EXCESS] + band.reduced_cost[mode]
            if excess > band.limit:
                continue
            if count == len(longer):
                return -1
            for place in range(len(turn.fresh)):
                values[turn.fresh[place]] = band.initial[turn.fresh[place]]
            for place in range(len(turn.known)):
                values[turn.known[place]] = rows[row, VALUES + place]

            for effect in range(wiring.first_effect[mode], wiring.first_effect[mode + 1]):
                hit, time = wiring.effect_node[effect], wiring.effect_time[effect]
                values[DURATION * nodes + hit] += time
                values[MINUS_DURATION * nodes + hit] -= time
            for place in range(len(turn.uses)):
                use = turn.uses[place]
                measure = wiring.use_measure[use]
                unpaid = values[KINDS * nodes + measure]
                if wiring.mode_measure[mode] == measure:
                    cost += unpaid * wiring.measure_cost[measure]
                    excess += unpaid * band.first_use_price[use]
                    values[KINDS * nodes + measure] = 0.0
                else:
                    excess += (1.0 - unpaid) * band.use_price[use]

            if node != NO_NODE:
                finish, duration = FINISH * nodes + node, values[DURATION * nodes + node]
                start = max(values[node], values[finish] - duration)
                excess += band.inflow[node] * (start - values[node])
                excess += band.inflow[finish] * (start + duration - values[finish])
                # Rounding must not put a finish before its release, where its table begins.
                values[node], values[finish] = start, max(start + duration, values[finish])
            for place in range(len(turn.arcs)):
                arc = turn.arcs[place]
                target, ready = wiring.target[arc], values[wiring.source[arc]] + wiring.lag[arc]
                release = max(ready, values[target])
                excess += band.flow_so_far[arc] * (release - values[target])
                excess += band.flow[arc] * (release - ready)
                values[target] = release

            overrun = excess - allowance
            for place in range(len(turn.last_edges)):
                event = turn.kept[place]
                cell = math.floor(values[event] / band.tick)
                if cell >= band.high[event]:
                    overrun = math.inf
                    break
                overrun += band.to_come[band.table_at[turn.last_edges[place]] + cell]
            if overrun <= 0:
                for place in range(len(turn.kept)):
                    longer[count, VALUES + place] = values[turn.kept[place]]
                longer[count, COST], longer[count, _EXCESS] = cost, excess
                longer[count, _OVERRUN] = overrun
                origins[count, 0], origins[count, 1] = row, mode - first_mode
                count += 1
    return count
