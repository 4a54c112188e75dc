"""The evaluator: plans and runs go in, and finishes and costs come out.

A plan is a row of states, and may leave risks `OPEN`. The runs are `Draws`, or `AVERAGES`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.allowed import allowed_plans
from riskxl.evaluation.passes import loops, open_risks
from riskxl.evaluation.passes.change_loops import Times
from riskxl.evaluation.passes.loops import Batch
from riskxl.evaluation.passes.open_risks import OPEN, picks_of, with_stand_ins
from riskxl.evaluation.passes.pass_layout import PassLayout, layout_of, with_rows_reused
from riskxl.evaluation.sampling.draws import AVERAGES, BATCH, Draws, by_draw, empty_rows, shuffles
from riskxl.evaluation.sampling.estimates import means, percentiles
from riskxl.evaluation.sampling.ranges import Ranges, Uncertainty, ranged_nodes, uncertainty_of
from riskxl.evaluation.sampling.weather import WeatherDays, clocks_for_batch
from riskxl.model.project import Project
from riskxl.model.results.plan import Plan
from riskxl.scheduling.arrays import (
    FlatProject,
    Picks,
    Register,
    flatten,
    network_and_actuals,
)
from riskxl.scheduling.charges import Charges, charges_on, project_charges
from riskxl.scheduling.contraction import contract, contracted
from riskxl.scheduling.costs import measure_costs, overhead_and_penalty, plan_costs
from riskxl.scheduling.network import Floats, Ints, Network, mirrored
from riskxl.scheduling.site import Site, for_runs

# Like the built-in `map`; it may use threads.
Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
# Gives one figure for each row of makespans.
Statistic = Callable[[NDArray[Any]], Floats]

# The most memory that makespans take at once, whatever the number of plans.
_MOST_BYTES = 80_000_000
# The draws are cut into pieces for the threads. Each has its own arrays, 8 kB for a node, so a
# large project gets fewer, and one with more than the most nodes runs on one thread.
_MOST_PIECES = 10
_MOST_NODES_IN_PIECES = 20_000
# Finding a percentile takes about as long, for each draw, as this many steps of a pass.
PERCENTILE_WORK = 25
# A step of the one run of `AVERAGES` takes as long as this many in a batch.
_LONE_STEP = 8
# The steps of an arc between two clocks, or of a node that pauses. With weather, the tables are
# larger than the cache, and drawing them is counted in too.
_SITE_WORK, _SITE_WORK_WITH_WEATHER = 20, 45
_MOST_SLOWDOWN = 6
# The steps of a charge, and of one per calendar day.
_CHARGE_WORK, _CALENDAR_DAY_WORK = 8, 20
# Statistics are taken over blocks of this many makespans, which fit in cache.
_MAKESPANS_IN_CACHE = 100_000


def groups(count: int, bytes_each: int) -> Iterator[slice]:
    """Cut `count` plans into groups that fit in memory."""
    size = max(1, _MOST_BYTES // bytes_each)
    return (slice(first, first + size) for first in range(0, count, size))


def by_blocks(figures: Callable[[Any], Floats], makespans: NDArray[Any], map_: Map) -> Floats:
    """A row of figures for each row of makespans."""
    blocks = min(len(makespans), makespans.size // _MAKESPANS_IN_CACHE)
    if blocks < 2:
        return figures(makespans)
    return np.vstack(list(map_(figures, np.array_split(makespans, blocks))))


def is_linear(project: Project) -> bool:
    """Whether the linear methods' bounds and proofs hold. Otherwise they only propose plans.

    Times must follow from links and durations alone, and their cost from the makespan alone. Each
    risk's state must be free to choose, at a price that the others change only by sharing it.
    """
    flat = flatten(project)
    has_charges = len(project_charges(project).node) > 0
    shares_a_fallback = flat.register.measure_is_fallback.any()
    return not (flat.site or has_charges or project.decisions.ties_risks or shares_a_fallback)


class Traced(NamedTuple):
    """One plan in the batch at `place`. `amounts` has a row for each charge."""

    place: int
    batch: Batch
    site: Site | None
    times: Times
    makespans: Floats
    amounts: Floats


def _with_only_what_varies(project: Project) -> FlatProject:
    """The project's arrays; without a site, only for work that is hit, has a range or a penalty."""
    flat = flatten(project)
    if flat.site:
        return flat
    ranged = ranged_nodes(project, flat)
    charged = project_charges(project).node.tolist()
    return contract(flat, [*ranged, *charged]) if ranged else contracted(project)


class Evaluator:
    """Judges a project's plans. No result depends on `map_`.

    Without a site the runs use the contracted network, unless other arrays are given. `by_spend`,
    `score` gives what a plan spends on measures in place of its makespan.
    """

    def __init__(self, project: Project, flat: FlatProject | None = None) -> None:
        self.project = project
        self.percentile = project.settings.percentile
        self.linear = is_linear(project)
        self.by_spend = False
        self.flat = flat = flat or _with_only_what_varies(project)
        self.network, self.register, self.rates = flat.network, flat.register, flat.rates
        self.charges, self.allowed = charges_on(project, flat), allowed_plans(project)
        self.stand_ins = with_stand_ins(flat.register, self.allowed.stand_in)
        self._finish_held = bool(flat.network.to_finish.any())
        self._kept_extremes: tuple[Draws, Floats] | None = None

    def at_percentile(self, percentile: float) -> "Evaluator":
        """The same evaluator with another percentile as its objective."""
        other = copy(self)
        other.percentile = percentile
        return other

    def for_budget_steps(self) -> "Evaluator":
        """The same evaluator, but it scores the spend on measures in place of the makespan."""
        other = copy(self)
        other.by_spend = True
        return other

    def score(
        self, plans: Picks, draws: Draws, map_: Map = map, time: Statistic | None = None
    ) -> Floats:
        """Each plan's makespan in row 0, by `time` or the Objective, and its mean cost in row 1."""
        statistic = means if self.by_spend else time or self.objective
        scores = self.time_figures(plans, [statistic], draws, map_).T.copy()
        for group in groups(len(plans), 16 * plans.shape[1] + 1):
            scores[1, group] += self.direct_costs(plans[group])
            if self.by_spend:
                scores[0, group] = self.allowed.spend(plans[group])
        return scores

    def time_figures(
        self, plans: Picks, statistics: Sequence[Statistic], draws: Draws, map_: Map = map
    ) -> Floats:
        """A row for each plan: these statistics of its makespan, and last its mean cost of time."""

        def figures(makespans: Floats) -> Floats:
            return np.column_stack([of(makespans) for of in (*statistics, self.mean_time_costs)])

        found = np.empty((len(plans), len(statistics) + 1))
        for group in groups(
            len(plans), 8 * (draws.count + plans.shape[1] + len(self.charges.node))
        ):
            makespans, charged = self.runs(plans[group], draws, map_)
            found[group] = by_blocks(figures, makespans, map_)
            found[group, -1] += charged
        return found

    def objective(self, makespans: NDArray[Any]) -> Floats:
        """The Objective's figure for each row of makespans."""
        percentile = self.percentile
        return means(makespans) if percentile is None else percentiles(makespans, percentile / 100)

    def mean_time_costs(self, makespans: NDArray[Any]) -> Floats:
        """The mean overhead and penalty of each row of makespans, without the charges."""
        costs = np.empty(len(makespans))
        loops.fill_mean_time_costs(self.rates, np.ascontiguousarray(makespans), costs)
        return costs

    def direct_costs(self, plans: Picks, allowed_or_not: bool = False) -> Floats:
        """Each plan's mean cost but for that of time. It is exact, and infinite if not allowed."""
        costs = self._certain_cost + measure_costs(self.stand_ins, plans)
        return np.where(allowed_or_not or self.allowed.allows(plans), costs, np.inf)

    def plans(self, rows: Picks) -> list[Plan]:
        """What `evaluate` gives for each row, at a speed fit for thousands of plans."""
        flat, plans = self._averaged.flat, []
        duration = np.empty(flat.network.nodes)
        makespans, amounts = self._averaged._average_pass(rows)
        for states, makespan, own in zip(rows, makespans.tolist(), amounts, strict=True):
            loops.fill_expected_durations(flat.register, states, duration)
            for_time = overhead_and_penalty(flat.rates, makespan, self.charges, own)
            plans.append(Plan(states, makespan, plan_costs(flat, states, duration, *for_time)))
        return plans

    def makespans(self, plans: Picks, draws: Draws, map_: Map = map) -> Floats:
        """Each plan's makespan in each run."""
        return self.runs(plans, draws, map_)[0]

    def runs(self, plans: Picks, draws: Draws, map_: Map = map) -> tuple[Floats, Floats]:
        """Each plan's makespan in each run, and the mean of its charges."""
        if draws is AVERAGES:
            makespans, amounts = self._averaged._average_pass(plans)
            return makespans[:, np.newaxis], amounts.sum(axis=1)
        makespans = np.empty((len(plans), len(draws.seeds), BATCH))
        charged = np.empty(makespans.shape[:2])
        picks = picks_of(plans, self._finish_held)
        extremes = self._extremes(draws) if (plans == OPEN).any() else _no_extremes(draws)
        layout = self._compact_layout

        def fill(piece: range) -> None:
            batch, own = self._new_batch(extremes.shape[1]), slice(piece.start, piece.stop)
            rows = empty_rows(3, layout.row.max() + 2)
            work = draws.seeds[own], extremes[own], picks, makespans, charged, piece.start
            model = self._model(layout, self._new_site())
            loops.forward_pass(*model, batch, rows[0], rows[1:], self._new_amounts(), *work)

        if len(plans):
            self.in_pieces(fill, draws, map_)
        return by_draw(makespans), charged.mean(axis=1)

    def forward_passes(self, states: Picks, draws: Draws, piece: range) -> Iterator[Traced]:
        """One plan in each batch of a piece. The arrays are reused."""
        batch, site, makespan = self._new_batch(), self._new_site(), np.empty((1, 1, BATCH))
        rows = empty_rows(5, self.network.nodes + 1)
        times = Times(rows[0], rows[1:3], rows[3:])
        amounts, picks = self._new_amounts(), picks_of(states[np.newaxis], False)
        model = *self._model(self._layout, site), batch, *times[:2], amounts
        rest = _no_extremes(draws), picks, makespan, np.empty((1, 1)), 0
        for index in piece:
            loops.forward_pass(*model, draws.seeds[index : index + 1], *rest)
            yield Traced(index, batch, site, times, makespan[0, 0], amounts)

    def state_effects(self, draws: Draws) -> Iterator[Floats]:
        """For each batch of the runs: each state's impact and delay, in each of them."""
        register = self.register
        if draws is AVERAGES:
            yield (register.probability * [register.impact, register.delay]).T[..., np.newaxis]
            return
        batch = self._new_batch()
        for seed in draws.seeds:
            loops.sample_batch(batch, seed)
            loops.sample_ranges(self.uncertainty.times, batch, batch.time)
            yield open_risks.drawn_effects(register, self.uncertainty.impact_row, batch)

    def in_pieces(self, work: Callable[[range], Any], draws: Draws, map_: Map) -> list[Any]:
        """Do the work on runs of the batches, as many as suit `map_`."""
        batches, fitting = len(draws.seeds), _MOST_NODES_IN_PIECES // self.network.nodes
        threaded = fitting and map_ is not map
        pieces = min(batches, _MOST_PIECES, max(2, fitting // 2 * 2)) if threaded else 1
        cuts = [batches * piece // pieces for piece in range(pieces + 1)]
        return list(map_(work, [range(*ends) for ends in pairwise(cuts)]))

    def work(self, draws: Draws) -> int:
        """The steps that it takes to score one plan. All limits on work count in these."""
        if draws is AVERAGES:
            return _LONE_STEP * self._averaged.plan_work
        return draws.count * self.plan_work

    @cached_property
    def plan_work(self) -> int:
        """The steps that one draw of one plan takes, with its part in a percentile."""
        return self._plain_work + self._site_work()

    @property
    def slowdown(self) -> float:
        """The factor by which calendars and stoppages raise `plan_work`, and the limits on work."""
        return min(self.plan_work / self._plain_work, _MOST_SLOWDOWN)

    @property
    def _plain_work(self) -> int:
        rows = 3 * self.network.nodes + len(self.register.hit) + len(self.network.lag)
        charges = _CHARGE_WORK + _CALENDAR_DAY_WORK * self.charges.per_calendar_day
        return rows + int(charges.sum()) + PERCENTILE_WORK

    def _site_work(self) -> int:
        if (site := self.flat.site) is None:
            return 0
        each = _SITE_WORK_WITH_WEATHER if len(self.uncertainty.weather.clock) else _SITE_WORK
        return each * int((site.crosses & ~site.like_last[1:]).sum() + site.pauses.sum())

    @cached_property
    def uncontracted(self) -> "Evaluator":
        """An evaluator with a node for every unfinished activity. It meets the same draws."""
        whole = flatten(self.project)
        return self if whole.network.nodes == self.network.nodes else Evaluator(self.project, whole)

    @cached_property
    def uncertainty(self) -> Uncertainty:
        return uncertainty_of(self.project, self.flat)

    @cached_property
    def mirror(self) -> Network:
        return mirrored(self.network)

    @cached_property
    def _averaged(self) -> "Evaluator":
        """With average durations a range is a constant, so more can be contracted."""
        smaller = self.flat if self.flat.site else contracted(self.project)
        return self if smaller is self.flat else Evaluator(self.project, smaller)

    @cached_property
    def _certain_cost(self) -> float:
        return self.rates.fixed + float((self.register.labor_rate * self.register.duration).sum())

    @cached_property
    def _layout(self) -> PassLayout:
        stretches = np.array([risk.stretches for risk in self.project.risks], dtype=bool)
        return layout_of(self.network, self.register, stretches)

    @cached_property
    def _compact_layout(self) -> PassLayout:
        return with_rows_reused(self._layout, self.charges.node)

    @cached_property
    def _impact_row(self) -> Ints:
        uncertainty = self.uncertainty
        rows = len(uncertainty.times.low) + len(uncertainty.constants)
        return open_risks.impact_rows(self.register, uncertainty.impact_row, rows)

    def _average_pass(self, plans: Picks) -> tuple[Floats, Floats]:
        """Each plan's makespan, and a row with what each charge comes to."""
        picks, nodes = picks_of(plans, self._finish_held), self.network.nodes
        by_side, makespans = np.empty((picks.shape[1], nodes)), np.empty(len(plans))
        room = by_side, by_side.reshape(-1, 1), np.empty((2, nodes + 1, 1))
        site = self.flat.site and for_runs(self.flat.site, 1)
        amounts = np.empty((len(plans), len(self.charges.node), 1))
        model = self.network, site, self.stand_ins, self.charges, np.arange(nodes, dtype=np.int32)
        loops.average_pass(*model, picks, *room, makespans, amounts)
        return makespans, amounts[..., 0]

    def _extremes(self, draws: Draws) -> Floats:
        """What open risks add in each batch. It is kept for the last draws that were asked for."""
        if self._kept_extremes is None or self._kept_extremes[0] is not draws:
            effects = (each[self.allowed.stand_in] for each in self.state_effects(draws))
            rows = [open_risks.extremes(self.register, each, self._finish_held) for each in effects]
            self._kept_extremes = draws, np.array(rows)
        return self._kept_extremes[1]

    def _model(
        self, layout: PassLayout, site: Site | None
    ) -> tuple[PassLayout, Site | None, WeatherDays, Ints, Register, Ranges, Charges]:
        own = self.uncertainty
        return layout, site, own.weather, own.window_row, self.stand_ins, own.times, self.charges

    def _new_amounts(self) -> Floats:
        return np.empty((len(self.charges.node), BATCH))

    def _new_site(self) -> Site | None:
        if self.flat.site is None:
            return None
        planned = network_and_actuals(self.project).timeline.as_planned
        clocks = clocks_for_batch(planned, self.uncertainty.weather)
        return for_runs(self.flat.site, BATCH)._replace(clocks=clocks)

    def _new_batch(self, extremes: int = 0) -> Batch:
        uncertainty = self.uncertainty
        time = empty_rows(len(uncertainty.times.low) + len(uncertainty.constants) + extremes)
        time[len(uncertainty.times.low) : len(time) - extremes] = uncertainty.constants[:, None]
        return Batch(
            random=np.empty(1, dtype=np.uint64),
            shuffles=shuffles(),
            stratum=np.empty((uncertainty.variables, BATCH), dtype=np.uint8),
            offset=np.empty(uncertainty.variables),
            time=time,
            duration_row=uncertainty.duration_row,
            impact_row=self._impact_row,
        )


def _no_extremes(draws: Draws) -> Floats:
    return np.empty((len(draws.seeds), 0, BATCH))
