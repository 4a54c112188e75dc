"""The search for the front of a simulated makespan, such as P80, against simulated mean cost.

It moves single states and never modes, because a mode that is dominated on average can be the best
against the tail. Three kinds of draws are kept apart: new ones for each parent suggest changes, one
fixed set judges all plans, and the reporting draws, which neither has seen, give the figures.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, product

import numpy as np

from riskxl.evaluation.draws import BATCH, Draws, draws_from
from riskxl.evaluation.effects import Statistic, change_effects
from riskxl.evaluation.estimates import band_means, means, share_error, within
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.screening import screened
from riskxl.model.results.plan import Plan
from riskxl.model.results.recommend import spread
from riskxl.scheduling.arrays import FlatProject, Picks
from riskxl.scheduling.compiled import apply_states, early_starts
from riskxl.scheduling.costs import plan_costs
from riskxl.scheduling.plans import do_nothing, every_measure
from riskxl.scheduling.schedule import States
from riskxl.solvers.core.archive import nondominated
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.general.moves import Neighbourhood, large_steps, possible_changes, small_steps
from riskxl.solvers.general.parents import Scored, choose_parents, front_of

# Work is counted in the steps of `Evaluator.plan_work`. A project of about 35 activities gets the
# usual work; smaller ones get less, and larger ones more, up to the most. Few risks leave little to
# search, so the most grows with their number.
_USUAL_PLAN_WORK = 240
_USUAL_WORK = 5e9
_MOST_WORK, _MOST_WORK_WITHOUT_RISKS, _MOST_WORK_FOR_A_RISK = 3e10, 6e9, 1e8
# The most work on each step that ends the search, and the same once it was stopped.
_CLOSING_WORK = 3e10
_HURRIED_WORK = 1e9
_FEWEST_REPORTED, _MOST_REPORTED = 25, 500
# Plans are judged on as many batches as would let the work judge this many plans.
_PLANS_JUDGED = 2500
_FEWEST_BATCHES = 10
# A parent's children cannot be interrupted, so a huge project judges them on fewer batches.
_MOST_JUDGING_WORK = 7e7
# More plans of the expected-duration front than this add little to the start.
_ENOUGH_STARTS = 250
_SCREENING_PLANS, _SCREENING_DRAWS = 3, 800

_PARENTS_PER_ROUND = 8
_SMALL_STEPS_PER_PARENT = 8
# The search ends once as many parents as the front has plans, and this many more, changed nothing.
_FRUITLESS_PARENTS = 40
_PLANS_PER_TASK = 8

# The fastest plan is confirmed among this many rivals, on this many times the judging draws, with
# a margin of this many standard errors.
_RIVALS, _CHECKING_FACTOR, _SURE_ERRORS = 8, 5, 3

# A percentile is the mean over a band of the sorted draws; these are its shares of them.
_JUDGING_BAND = 0.005
_SUGGESTING_BANDS = 0.04, 0.3

# The keys of the random streams, which must be independent of each other.
_JUDGING, _CHECKING, _SUGGESTING, _CHOOSING, _MOVING, _SCREENING = range(6)


def search_simulated_front(
    evaluator: Evaluator, starts: Sequence[Plan], runner: Runner
) -> list[Plan]:
    """The finalists for `reported_front`, of which the first is the fastest.

    `starts` is the front of the expected durations. No plan has a bound, since none is known.
    """
    search = _Search(_quicker(evaluator, starts, runner), runner)
    search.start_from(starts)
    search.improve()
    finalists = search.finalists(evaluator.plan_work * evaluator.project.settings.simulations)
    return [_evaluated(evaluator.flat, states) for states in finalists]


def reported_front(finalists: Sequence[Plan]) -> list[Plan]:
    """Those that are nondominated on the reporting draws, fastest first."""
    times, costs = np.array([plan.point for plan in finalists]).T
    # A plan that is known to be slower must not push the fastest off the front by a lucky tie.
    # The cheapest may: without a target it is the answer, whatever its time.
    lucky = within(times, times[0]) & within(costs, costs[0])
    lucky[costs.argmin()] = False
    kept = np.append(0, np.flatnonzero(~lucky))
    return [finalists[at] for at in kept[nondominated(times[kept], costs[kept])]]


def _quicker(evaluator: Evaluator, starts: Sequence[Plan], runner: Runner) -> Evaluator:
    """The evaluator, screened by plans from all along the front if there is time."""
    if not starts or not runner.seconds_left:
        return evaluator
    project = evaluator.project
    plans = [starts[at].states for at in spread([plan.point for plan in starts], _SCREENING_PLANS)]
    plans.append(np.array(do_nothing(project), dtype=np.int16))
    draws = draws_from(_SCREENING_DRAWS, project.settings.seed, _SCREENING)
    draws = draws.first(_MOST_JUDGING_WORK / evaluator.plan_work)
    return screened(evaluator, plans, draws, runner.map)


def _evaluated(flat: FlatProject, states: Picks) -> Plan:
    """What `evaluate` gives, at a speed fit for hundreds of plans."""
    duration, start = np.empty((2, flat.network.nodes))
    apply_states(flat.register, states, duration)
    makespan = early_starts(flat.network, duration, start)
    return Plan(states, makespan, plan_costs(flat, states, duration, makespan))


class _Search:
    def __init__(self, evaluator: Evaluator, runner: Runner) -> None:
        self._project = project = evaluator.project
        self._runner = runner
        self._evaluator = evaluator
        size = self._evaluator.plan_work / _USUAL_PLAN_WORK
        by_risks = _MOST_WORK_WITHOUT_RISKS + _MOST_WORK_FOR_A_RISK * len(project.risks)
        self._work_limit = min(_MOST_WORK, by_risks, _USUAL_WORK * min(size, size**0.75))
        self._spent = 0.0
        batches = round(self._work_limit / (self._evaluator.plan_work * _PLANS_JUDGED * BATCH))
        most = int(_MOST_JUDGING_WORK / (self._evaluator.plan_work * BATCH))
        self._draws = self._new_draws(max(2, min(max(_FEWEST_BATCHES, batches), most)), _JUDGING)
        self._judging_work = self._evaluator.plan_work * self._draws.count
        self._seen: set[bytes] = set()
        self._front = self._judge([])
        self._every_measure = np.array(every_measure(project), dtype=np.int16)
        self._leaders = [self._every_measure]

    def start_from(self, starts: Sequence[Plan]) -> None:
        """Judge the plans to start from or, if the project has few enough, all its plans."""
        project, affordable = self._project, int(self._work_limit / self._judging_work)
        points = [plan.point for plan in starts]

        def some_starts(count: float) -> list[Picks]:
            return [starts[at].states for at in spread(points, int(count))] if starts else []

        # These are judged even when no time is left.
        few = some_starts(min(_FEWEST_REPORTED, _HURRIED_WORK / self._judging_work))
        nothing = np.array(do_nothing(project), dtype=np.int16)
        self._take(self._judge(list(self._unseen([self._every_measure, nothing, *few]))))
        self._offer(some_starts(max(affordable // 15, min(affordable // 4, _ENOUGH_STARTS))))
        choices = [range(len(risk.states)) for risk in project.risks]
        if math.prod(map(len, choices)) <= affordable and not self._runner.stopped_early:
            self._offer(product(*choices))
            self._spent = self._work_limit

    def improve(self) -> None:
        """Take parents from along the front in rounds, until the work is spent or in vain."""
        random = self._random(_CHOOSING)
        used: set[bytes] = set()
        done = fruitless = 0
        while self._spent < self._work_limit and not self._runner.must_stop():
            parents = choose_parents(self._front, used, _PARENTS_PER_ROUND, random)
            if not parents:
                used.clear()
                continue
            used.update(self._front.plans[place].tobytes() for place, _ in parents)
            before = self._front.plans
            for children, work in list(self._runner.map(self._children, enumerate(parents, done))):
                self._take(children)
                self._spent += work
            self._runner.advance(self._spent / self._work_limit)
            done += len(parents)
            fruitless = fruitless + len(parents) if np.array_equal(before, self._front.plans) else 0
            if fruitless > _FRUITLESS_PARENTS + len(before):
                break

    def finalists(self, work_to_report_one: int) -> Picks:
        """The fastest plan, every measure, and as much of the front as is quick to simulate."""
        plans, times, costs = self._front
        work = _HURRIED_WORK if self._runner.stopped_early else _CLOSING_WORK
        affordable = work / work_to_report_one
        count = int(np.clip(affordable, _FEWEST_REPORTED, _MOST_REPORTED))
        if count < len(plans):
            plans = plans[spread(list(zip(times.tolist(), costs.tolist(), strict=True)), count)]
        return np.vstack([self._confirmed_fastest(work), self._every_measure, plans])

    def _confirmed_fastest(self, work: float) -> Picks:
        """The fastest of the plans that have led the front, on more draws and with a margin.

        Makespans come in steps, and the search sheds measures until a plan only just holds its
        step. Without the margin, other draws would often put that plan one step later.
        """
        leaders, front = self._leaders, self._front.plans
        places = np.unique(np.linspace(0, len(leaders) - 1, _RIVALS).round().astype(np.intp))
        rivals = np.unique([*(leaders[place] for place in places), *front[:3]], axis=0)
        draws = self._new_draws(_CHECKING_FACTOR * len(self._draws.seeds), _CHECKING)
        draws = draws.first(work / (len(rivals) * self._evaluator.plan_work))
        margin = 0.0
        if (percentile := self._project.settings.percentile) is not None:
            makespans = self._evaluator.makespans(front[:1], draws, self._runner.map)[0]
            margin = _SURE_ERRORS * share_error(makespans, percentile / 100)
        judged = self._runner.map(lambda plan: self._judge([plan], draws, margin), rivals)
        fastest: Picks = front_of(*judged).plans[0]
        return fastest

    def _children(self, task: tuple[int, tuple[int, float]]) -> tuple[Scored, int]:
        """The judged children of one parent, and the work of suggesting them."""
        number, (place, price) = task
        if self._runner.must_stop():
            return self._judge([]), 0
        random, states = self._random(_MOVING, number), self._front.plans[place]
        changes = possible_changes(self._evaluator, states, random)
        draws = self._new_draws(len(self._draws.seeds) // 2, _SUGGESTING, number)
        band = random.uniform(*_SUGGESTING_BANDS)
        time = self._time(below=band / 2, above=band / 2)
        effects = change_effects(self._evaluator, states, changes, [time], draws)
        near = Neighbourhood(self._front, place, changes, *effects.T)
        small = islice(self._unseen(small_steps(near, price)), _SMALL_STEPS_PER_PARENT)
        children = self._judge(list(self._unseen([*small, *large_steps(near, price, random)])))
        return children, self._evaluator.change_work(changes) * draws.count

    def _unseen(self, plans: Iterable[Picks]) -> Iterator[Picks]:
        met: set[bytes] = set()
        for states in plans:
            key = states.tobytes()
            if key not in self._seen and key not in met:
                met.add(key)
                yield states

    def _offer(self, plans: Iterable[States]) -> None:
        new = list(self._unseen(np.array(states, dtype=np.int16) for states in plans))
        lots = [new[at : at + _PLANS_PER_TASK] for at in range(0, len(new), _PLANS_PER_TASK)]
        for judged in self._runner.map(self._judge_in_time, lots):
            self._take(judged)

    def _judge_in_time(self, plans: Sequence[Picks]) -> Scored:
        return self._judge([] if self._runner.must_stop() else plans)

    def _take(self, judged: Scored) -> None:
        self._seen.update(states.tobytes() for states in judged.plans)
        self._spent += len(judged.plans) * self._judging_work
        self._front = front_of(self._front, judged)
        if not np.array_equal(self._front.plans[0], self._leaders[-1]):
            self._leaders.append(self._front.plans[0].copy())

    def _judge(
        self, rows: Sequence[Picks], draws: Draws | None = None, margin: float = 0
    ) -> Scored:
        plans = np.array(rows, dtype=np.int16).reshape(len(rows), len(self._project.risks))
        makespans = self._evaluator.makespans(plans, draws or self._draws)
        costs = self._evaluator.mean_costs(plans, makespans)
        # The band ends at the percentile, so that a risk of exactly 20% stays out of P80.
        return Scored(plans, self._time(_JUDGING_BAND, 0, margin)(makespans), costs)

    def _time(self, below: float, above: float, margin: float = 0) -> Statistic:
        """The objective's makespan. Towards the tails, a percentile's band narrows."""
        percentile = self._project.settings.percentile
        if percentile is None:
            return means
        share = percentile / 100
        scale = min(1.0, 5 * share, 5 * (1 - share))
        return partial(band_means, low=share - scale * below, high=share + scale * above + margin)

    def _new_draws(self, batches: int, *keys: int) -> Draws:
        return draws_from(batches * BATCH, self._project.settings.seed, *keys)

    def _random(self, *keys: int) -> np.random.Generator:
        return np.random.default_rng([self._project.settings.seed, *keys])
