"""The Monte Carlo evaluator: the makespans and costs of plans, in given draws."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation import loops
from riskxl.evaluation.change_loops import Times, find_bypasses, try_changes
from riskxl.evaluation.changes import Changes
from riskxl.evaluation.draws import BATCH, Draws, by_draw, shuffles
from riskxl.evaluation.estimates import means
from riskxl.evaluation.loops import ABSENT, Batch
from riskxl.evaluation.pass_layout import layout_of, mirrored, with_rows_reused
from riskxl.evaluation.ranges import uncertainty_of, varies
from riskxl.model.project import Project
from riskxl.scheduling.arrays import FlatProject, Picks, flatten
from riskxl.scheduling.contraction import contract
from riskxl.scheduling.costs import measure_costs
from riskxl.scheduling.network import Floats, owners

# Like the built-in `map`; it may use threads.
Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]

# The most memory that makespans take at once, whatever the number of plans.
_MOST_BYTES = 80_000_000
# The draws are cut into pieces for the threads. Each has its own arrays, 8 kB for a node, so a
# large project gets fewer, and one with more than the most nodes runs on one thread.
_MOST_PIECES = 10
_MOST_NODES_IN_PIECES = 20_000
# Finding a percentile takes about as long, for each draw, as this many steps of a pass.
_PERCENTILE_WORK = 25
# Both passes and the bypasses take about as long as this many forward passes.
_PASSES_FOR_BYPASSES = 6


def groups(count: int, draws: Draws, bytes_per_draw: int) -> Iterator[slice]:
    """Cut `count` plans into groups whose makespans fit in memory."""
    size = max(1, _MOST_BYTES // (draws.count * bytes_per_draw))
    return (slice(first, first + size) for first in range(0, count, size))


def _contracted(project: Project) -> FlatProject:
    """The project's arrays with only the work that a risk hits or a range varies."""
    flat, work = flatten(project), list(project.work.values())
    nodes = enumerate(flat.activity.tolist(), 1)
    return contract(flat, [node for node, index in nodes if varies(work[index].estimate)])


class Evaluator:
    """Simulates a project's plans, given as rows of states. No result depends on `map_`.

    It runs on the contracted network, unless it is given other arrays.
    """

    def __init__(self, project: Project, flat: FlatProject | None = None) -> None:
        self.project = project
        self.flat = flat = flat or _contracted(project)
        self.network, self.register, self.rates = flat.network, flat.register, flat.rates
        self.uncertainty = uncertainty_of(project, flat)
        self.mirror = mirrored(self.network)
        self._layout = layout_of(self.network, self.register)
        self._compact_layout = with_rows_reused(self._layout)

    @cached_property
    def uncontracted(self) -> "Evaluator":
        """A evaluator with a node for every unfinished activity. It meets the same draws."""
        whole = flatten(self.project)
        return self if whole.network.nodes == self.network.nodes else Evaluator(self.project, whole)

    @property
    def plan_work(self) -> int:
        """The steps that one draw of one plan takes, with its part in a percentile."""
        rows = 3 * self.network.nodes + len(self.register.hit) + len(self.network.lag)
        return rows + _PERCENTILE_WORK

    def change_work(self, changes: Changes) -> int:
        """The steps that one draw of `changed_makespans` takes, with a percentile of each row."""
        passes = _PASSES_FOR_BYPASSES + int(self.needs_full_pass(changes).sum())
        return passes * self.plan_work + _PERCENTILE_WORK * len(changes.risk)

    def needs_full_pass(self, changes: Changes) -> NDArray[np.bool_]:
        """Which changes reach more than one node, so that bypasses do not give their effect."""
        shared: NDArray[np.bool_] = np.diff(self.register.first_hit) > 1
        return shared[changes.risk[:, 0]] | ~changes.at_one_risk

    def makespans(self, plans: Picks, draws: Draws, map_: Map = map) -> Floats:
        """Each plan's makespan in each draw."""
        makespans = np.empty((len(plans), len(draws.seeds), BATCH))

        def fill(piece: range) -> None:
            model = self._compact_layout, self.register, self.uncertainty.times
            rows = np.empty((2, self._compact_layout.row.max() + 1, BATCH))
            room = self._new_batch(), rows[0], rows[1]
            seeds = draws.seeds[piece.start : piece.stop]
            loops.forward_pass(*model, *room, seeds, piece.start, plans, makespans)

        if len(plans):
            self.in_pieces(fill, draws, map_)
        return by_draw(makespans)

    def changed_makespans(
        self, states: Picks, changes: Changes, draws: Draws, map_: Map = map
    ) -> NDArray[np.float32]:
        """The makespan in each draw after each change, and in a last row without any."""
        full = self.needs_full_pass(changes)
        local = changes.risk[~full, 0], changes.state[~full, 0]
        makespans = np.empty((len(local[0]) + 1, len(draws.seeds), BATCH), dtype=np.float32)

        def fill(piece: range) -> None:
            tree = np.empty((2 * self.network.nodes, BATCH))
            model = self.network, self.mirror, self.register
            for index, batch, times, makespan in self.forward_passes(states, draws, piece):
                makespans[-1, index] = makespan
                loops.backward_pass(self.mirror, times.duration, times.tail)
                find_bypasses(self.network, times, tree)
                try_changes(*model, batch, times, tree, states, *local, makespans, index)

        self.in_pieces(fill, draws, map_)
        if not full.any():
            return by_draw(makespans)
        merged = np.empty((len(full) + 1, draws.count), dtype=np.float32)
        merged[np.append(~full, True)] = by_draw(makespans)
        merged[:-1][full] = self.makespans(changes.only(full).applied_to(states), draws, map_)
        return merged

    def forward_passes(
        self, states: Picks, draws: Draws, piece: range
    ) -> Iterator[tuple[int, Batch, Times, Floats]]:
        """Each batch of a piece, with the plan's times and makespans. The arrays are reused."""
        batch, makespan = self._new_batch(), np.empty((1, 1, BATCH))
        times = Times(*np.empty((3, self.network.nodes + 1, BATCH)))
        model = self._layout, self.register, self.uncertainty.times
        for index in piece:
            seeds = draws.seeds[index : index + 1]
            loops.forward_pass(*model, batch, *times[:2], seeds, 0, states[np.newaxis], makespan)
            yield index, batch, times, makespan[0, 0]

    def in_pieces(self, work: Callable[[range], Any], draws: Draws, map_: Map) -> list[Any]:
        """Do the work on runs of the batches, as many as suit `map_`."""
        batches, fitting = len(draws.seeds), _MOST_NODES_IN_PIECES // self.network.nodes
        threaded = fitting and map_ is not map
        pieces = min(batches, _MOST_PIECES, max(2, fitting // 2 * 2)) if threaded else 1
        cuts = [batches * piece // pieces for piece in range(pieces + 1)]
        return list(map_(work, [range(*ends) for ends in pairwise(cuts)]))

    def time_costs(self, makespans: Floats) -> Floats:
        """Overhead and penalty in each draw."""
        late = np.maximum(0.0, makespans - self.rates.due_date)
        return self.rates.overhead * makespans + self.rates.penalty * late

    def mean_time_costs(self, makespans: NDArray[np.floating[Any]]) -> Floats:
        """The mean overhead and penalty of each row of makespans."""
        rates = self.rates
        costs = rates.overhead * means(makespans)
        if rates.penalty and np.isfinite(rates.due_date):
            late = makespans - rates.due_date
            costs += rates.penalty * means(np.maximum(late, 0, out=late))
        return costs

    def mean_costs(self, plans: Picks, makespans: Floats) -> Floats:
        """Each plan's mean cost. Only overhead and penalty rest on the draws; the rest is exact."""
        return self._direct_costs(plans) + self.mean_time_costs(makespans)

    def direct_cost_changes(self, states: Picks, changes: Changes) -> Floats:
        """What each change adds, overhead and penalty aside. An absent risk's measure is paid."""
        register, risk, state = self.register, changes.risk[:, 0], changes.state[:, 0]
        old = register.first_state[risk] + states[risk]
        new = np.where(state == ABSENT, old, register.first_state[risk] + state)
        added: Floats = register.cost[new] - register.cost[old] - self._harm[old]
        added += np.where(state == ABSENT, 0.0, self._harm[new])
        # What a shared measure adds depends on the plan's other states.
        linked = (register.measure[old] != register.measure[new]) | ~changes.at_one_risk
        plans = changes.only(linked).applied_to(states)
        added[linked] = self._direct_costs(plans) - self._direct_costs(states)
        return added

    def _direct_costs(self, plans: Picks) -> Floats:
        register = self.register
        always = self.rates.fixed + (register.labor_rate * register.duration).sum()
        harm = self._harm[register.first_state[:-1] + plans].sum(axis=-1)
        costs: Floats = always + harm + measure_costs(register, plans)
        return costs

    @cached_property
    def _harm(self) -> Floats:
        """Each state's mean loss and mean extra labor."""
        register = self.register
        risk_of_hit, risk = owners(register.first_hit), owners(register.first_state)
        rate = register.labor_rate[register.hit]
        per_delay = np.bincount(risk_of_hit, rate * register.delay_share)[risk]
        per_impact = np.bincount(risk_of_hit, rate * register.duration[register.hit])[risk]
        harm = register.loss + register.impact * per_impact + register.delay * per_delay
        mean: Floats = register.probability * harm
        return mean

    def _new_batch(self) -> Batch:
        uncertainty = self.uncertainty
        rows = np.append(uncertainty.times.low, uncertainty.constants)
        return Batch(
            random=np.empty(1, dtype=np.uint64),
            shuffles=shuffles(),
            stratum=np.empty((uncertainty.variables, BATCH), dtype=np.uint8),
            offset=np.empty(uncertainty.variables),
            time=np.repeat(rows, BATCH).reshape(-1, BATCH),
            duration_row=uncertainty.duration_row,
            impact_row=uncertainty.impact_row,
        )
