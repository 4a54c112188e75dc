"""A search that proposes plans for the front of any objective, such as P80 against mean cost,
and for the budget steps, where what a plan spends takes the place of its time.

It moves single states and never modes, because a mode that is dominated on average can be the best
against the tail. Three kinds of draws are kept apart: new ones for each parent suggest changes, one
fixed set judges all plans, and the reporting draws, which neither has seen, judge the finalists.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from riskxl.evaluation.effects import change_effects, change_work
from riskxl.evaluation.evaluator import Evaluator, Statistic
from riskxl.evaluation.sampling.draws import AVERAGES, BATCH, Draws, draws_from
from riskxl.evaluation.sampling.estimates import band_means, means
from riskxl.model.results.recommend import loosened
from riskxl.scheduling.arrays import Picks
from riskxl.solvers.core.front import Front, Judge, front_of
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.general.moves import Neighbourhood, large_steps, possible_changes, small_steps
from riskxl.solvers.general.parents import choose_parents

# Work is counted in the steps of `Evaluator.plan_work`. A project of about 35 activities gets the
# usual work; smaller ones get less, and larger ones more, up to the most. Few risks leave little to
# search, so the most grows with their number.
_USUAL_PLAN_WORK = 240
_USUAL_WORK = 5e9
_MOST_WORK, _MOST_WORK_WITHOUT_RISKS, _MOST_WORK_FOR_A_RISK = 3e10, 6e9, 1e8
# The most work on the reporting draws of the finalists.
_CLOSING_WORK, _CLOSING_WORK_ON_STEPS = 3e10, 7e8
_FINALISTS = 25, 500
# Plans are judged on as many batches as would let the work judge this many plans.
_PLANS_JUDGED = 2500
_FEWEST_BATCHES = 10
# The steps compare mean costs alone, which settle sooner than a percentile does.
_FEWEST_BATCHES_FOR_STEPS = 3
# A parent's children cannot be interrupted, so a huge project judges them on fewer batches.
_MOST_JUDGING_WORK = 7e7
# More plans of the expected-duration front than this add little to the start.
_ENOUGH_STARTS = 250

_PARENTS_PER_ROUND = 8
_SMALL_STEPS_PER_PARENT = 8
# The search ends once as many parents as the front has plans, and this many more, changed nothing.
_FRUITLESS_PARENTS = 40
# The budget steps end after their share of this many parents, however little each takes to judge.
_MOST_PARENTS_FOR_STEPS = 400
_PLANS_PER_TASK = 8

# So many of the plans that were once the fastest are finalists too.
_LEADERS = 8

# A percentile is the mean over a band of the sorted draws; these are its shares of them.
_JUDGING_BAND = 0.005
_SUGGESTING_BANDS = 0.04, 0.3

# The keys of the random streams, which must be independent of each other.
_JUDGING, _SUGGESTING, _CHOOSING, _MOVING = range(4)


def search(
    judge: Judge, evaluator: Evaluator, starts: Front, share: float, runner: Runner
) -> Picks:
    """The plans to show the judge. `starts` is the expected-duration front.

    The search takes this `share` of its usual work.
    """
    searching = _Search(evaluator, judge.draws is not AVERAGES, share, runner)
    searching.start_from(judge.front, starts)
    searching.improve()
    work = _CLOSING_WORK_ON_STEPS if evaluator.by_spend else _CLOSING_WORK
    return searching.finalists(int(np.clip(work / judge.work, *_FINALISTS)))


class _Search:
    def __init__(self, evaluator: Evaluator, simulated: bool, share: float, runner: Runner) -> None:
        self._project = project = evaluator.project
        self._evaluator, self._simulated, self._runner = evaluator, simulated, runner
        size = evaluator.plan_work / evaluator.slowdown / _USUAL_PLAN_WORK
        by_risks = _MOST_WORK_WITHOUT_RISKS + _MOST_WORK_FOR_A_RISK * len(project.risks)
        self._work_limit = share * min(_MOST_WORK, by_risks, _USUAL_WORK * min(size, size**0.75))
        # Calendars make each plan slower to judge, and leave no fewer to be judged.
        self._work_limit *= evaluator.slowdown
        self._most_parents = share * _MOST_PARENTS_FOR_STEPS if evaluator.by_spend else np.inf
        self._spent = 0.0
        batches = round(self._work_limit / (self._evaluator.plan_work * _PLANS_JUDGED * BATCH))
        most = int(_MOST_JUDGING_WORK / (self._evaluator.plan_work * BATCH))
        fewest = _FEWEST_BATCHES_FOR_STEPS if evaluator.by_spend else _FEWEST_BATCHES
        self._draws = self._new_draws(max(2, min(max(fewest, batches), most)), _JUDGING)
        self._judging_work = self._evaluator.work(self._draws)
        self._seen: set[bytes] = set()
        self._front = self._judge([])
        self._leaders: list[Picks] = []

    def start_from(self, known: Front, starts: Front) -> None:
        affordable = int(self._work_limit / self._judging_work)
        self._offer(known.thinned(max(2, affordable // 15)))
        self._offer(starts.thinned(max(affordable // 15, min(affordable // 4, _ENOUGH_STARTS))))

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
            used.update(self._front.states[place].tobytes() for place, _ in parents)
            before = self._front.states
            for children, work in list(self._runner.map(self._children, enumerate(parents, done))):
                self._take(children)
                self._spent += work
            self._runner.advance(self._spent / self._work_limit)
            done += len(parents)
            fruitless = (
                fruitless + len(parents) if np.array_equal(before, self._front.states) else 0
            )
            if fruitless > _FRUITLESS_PARENTS + len(before) or done >= self._most_parents:
                break

    def finalists(self, count: int) -> Picks:
        """Plans from all along the front, and some that led it before.

        Makespans come in steps, and the search sheds measures until the fastest plan only just
        holds its step. Other draws often put that plan one step later, and keep an earlier leader.
        """
        every = len(self._leaders) // _LEADERS + 1
        return np.vstack([self._front.thinned(count), *self._leaders[::every]])

    def _children(self, task: tuple[int, tuple[int, float]]) -> tuple[Front, int]:
        """The judged children of one parent, and the work of suggesting them."""
        number, (place, price) = task
        if self._runner.must_stop():
            return self._judge([]), 0
        random, states = self._random(_MOVING, number), self._front.states[place]
        draws = self._new_draws(len(self._draws.seeds) // 2, _SUGGESTING, number)
        changes = possible_changes(self._evaluator, states, draws, random)
        band = random.uniform(*_SUGGESTING_BANDS)
        time = self._time(below=band / 2, above=band / 2)
        effects = change_effects(self._evaluator, states, changes, [time], draws)
        allowed, spends, room = self._evaluator.allowed, np.zeros(len(effects)), np.inf
        if self._evaluator.by_spend or allowed.budget is not None:
            spends = allowed.spend_changes(states, changes)
        if allowed.budget is not None:
            room = loosened(allowed.budget) - float(allowed.spend(states))
        times = spends if self._evaluator.by_spend else effects[:, 0]
        near = Neighbourhood(self._front, place, changes, times, effects[:, 1], spends, room)
        small = islice(self._unseen(small_steps(near, price)), _SMALL_STEPS_PER_PARENT)
        children = self._judge(list(self._unseen([*small, *large_steps(near, price, random)])))
        return children, change_work(self._evaluator, changes, draws)

    def _unseen(self, plans: Iterable[Picks]) -> Iterator[Picks]:
        met: set[bytes] = set()
        for states in plans:
            key = states.tobytes()
            if key not in self._seen and key not in met:
                met.add(key)
                yield states

    def _offer(self, plans: Picks) -> None:
        new = list(self._unseen(plans))
        lots = [new[at : at + _PLANS_PER_TASK] for at in range(0, len(new), _PLANS_PER_TASK)]
        for judged in self._runner.map(self._judge_in_time, lots):
            self._take(judged)

    def _judge_in_time(self, plans: Sequence[Picks]) -> Front:
        return self._judge([] if self._runner.must_stop() else plans)

    def _take(self, judged: Front) -> None:
        self._seen.update(states.tobytes() for states in judged.states)
        self._spent += len(judged.states) * self._judging_work
        self._front = front_of(self._front, judged)
        if len(self._front) and not np.array_equal(self._front.states[:1], self._leaders[-1:]):
            self._leaders.append(self._front.states[0].copy())

    def _judge(self, rows: Sequence[Picks]) -> Front:
        plans = np.array(rows, dtype=np.int16).reshape(len(rows), len(self._project.risks))
        plans = self._evaluator.allowed.mended(plans)
        # The band ends at the percentile, so that a risk of exactly 20% stays out of P80.
        times, costs = self._evaluator.score(plans, self._draws, time=self._time(_JUDGING_BAND, 0))
        return Front(times, costs, plans)

    def _time(self, below: float, above: float) -> Statistic:
        """The objective's makespan. Towards the tails, a percentile's band narrows."""
        percentile = self._project.settings.percentile
        if percentile is None or self._evaluator.by_spend:
            return means
        share = percentile / 100
        scale = min(1.0, 5 * share, 5 * (1 - share))
        return partial(band_means, low=share - scale * below, high=share + scale * above)

    def _new_draws(self, batches: int, *keys: int) -> Draws:
        seed = self._project.settings.seed
        return draws_from(batches * BATCH, seed, *keys) if self._simulated else AVERAGES

    def _random(self, *keys: int) -> np.random.Generator:
        return np.random.default_rng([self._project.settings.seed, *keys])
