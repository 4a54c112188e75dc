"""The cheapest plans that differ from the recommended one in a given way.

It is a branch and bound for all questions at once, one risk at a time. Where the work does not
allow all of it, it takes fewer runs, and then only each question's most hopeful branches.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.passes.open_risks import OPEN
from riskxl.evaluation.sampling.draws import Draws
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.network import Floats
from riskxl.solvers.core.archive import just_above
from riskxl.solvers.core.front import Judge
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.general.branching import branching_order
from riskxl.solvers.general.work_limits import is_tried, side_work

# At each risk, a question has about this many branches to score for each state.
_USUAL_BRANCHES = 2
# The work on a branch beside its scoring, in the evaluator's steps.
_BOOKKEEPING = 20_000
# Of each question's plans, so many are judged again on all the runs.
_FINALISTS = 3

Tags = NDArray[np.intp]


class Question(NamedTuple):
    """A way to differ from the recommended plan, for which the cheapest rival is sought.

    A rival has the states of one of the `roots`, at their risks. Unless `is_whole`, the roots miss
    some rivals. The recommended plan after the change `flip` is a first guess.
    """

    flip: Mapping[int, int]
    roots: Sequence[Mapping[int, int]]
    is_whole: bool = True


class Rival(NamedTuple):
    states: tuple[int, ...]
    cost: float
    proven: bool


def best_rivals(
    judge: Judge, quicker: Evaluator, questions: Iterable[Question], count: int, runner: Runner
) -> list[Rival | None]:
    """A rival for each of `count` questions; None where there is none, or none is sought.

    They are sought only where cost alone decides: not where a target or the Measure budget does.
    """
    project, choice = quicker.project, judge.choice()
    rivals: list[Rival | None] = [None] * count
    states = sum(len(own) for own in project.decisions.usable if len(own) > 1)
    branches, work = _USUAL_BRANCHES * count * states + 1, side_work(project)
    draws = judge.draws.first((work / branches - _BOOKKEEPING) / quicker.plan_work)
    cost_decides = choice.place == len(judge.front) - 1 and quicker.allowed.budget is None
    if not (cost_decides and is_tried(project) and runner.seconds_left):
        return rivals
    if branches * (quicker.work(draws) + _BOOKKEEPING) > _USUAL_BRANCHES * work:
        if count * judge.work > work:
            return rivals
        work = 0  # Only the roots are tried, with the recommended states elsewhere.
    asked, ours = [*questions], judge.front.states[choice.place]
    search = _Search(judge.evaluator, judge.draws, asked, runner)
    tags, plans, is_whole = _Search(quicker, draws, asked, runner).finalists(ours, work)
    # A screened network gives only bounds, so its cheapest plan need not be the cheapest.
    is_whole &= quicker is judge.evaluator and draws is judge.draws
    costs = search.costs(plans)
    for row in np.argsort(-costs, kind="stable"):
        if costs[row] < math.inf:
            rival = tuple(plans[row].tolist()), float(costs[row]), bool(is_whole[tags[row]])
            rivals[tags[row]] = Rival(*rival)
    return rivals


class _Search:
    """Each plan has a tag: the number of its question."""

    def __init__(
        self, evaluator: Evaluator, draws: Draws, questions: list[Question], runner: Runner
    ) -> None:
        self._evaluator, self._draws, self._runner = evaluator, draws, runner
        self._questions, self._usable = questions, evaluator.project.decisions.usable

    def costs(self, plans: Picks) -> Floats:
        """Infinite for a plan that breaks a tie. A root's states need not be usable."""
        evaluator, costs = self._evaluator, np.full(len(plans), math.inf)
        keeps = evaluator.allowed.keeps_rules(plans)
        for_time = evaluator.time_figures(plans[keeps], [], self._draws, self._runner.map)[:, 0]
        costs[keeps] = evaluator.direct_costs(plans[keeps], allowed_or_not=True) + for_time
        return costs

    def finalists(self, ours: Picks, work: float) -> tuple[Tags, Picks, NDArray[np.bool_]]:
        """The best plans of each question, and which questions were searched whole."""
        is_whole = np.array([question.is_whole for question in self._questions], bool)
        roots = [(tag, root) for tag, each in enumerate(self._questions) for root in each.roots]
        tags = np.array([tag for tag, _ in roots], np.intp)
        plans = np.tile(self._evaluator.allowed.root, (len(roots), 1))
        guesses = np.tile(ours, (len(roots), 1))
        for row, (tag, root) in enumerate(roots):
            plans[row, [*root]] = [*root.values()]
            flip = {r: at for r, at in self._questions[tag].flip.items() if at in self._usable[r]}
            guesses[row, [*flip, *root]] = [*flip.values(), *root.values()]
        costs, to_beat = self.costs(guesses), np.full(len(is_whole), math.inf)
        np.minimum.at(to_beat, tags, costs)
        guessed, guesses = tags[costs == to_beat[tags]], guesses[costs == to_beat[tags]]

        order = branching_order(self._evaluator, self._draws, self._runner.map)
        order = order[self._evaluator.allowed.root[order] == OPEN].tolist()
        left = _USUAL_BRANCHES * work / (self._evaluator.work(self._draws) + _BOOKKEEPING)
        costs = np.zeros(len(plans))
        for done, risk in enumerate(order):
            usable = self._usable[risk]
            most = max(len(is_whole), int(left / (len(order) - done) / len(usable)))
            goes_on = work and self._runner.seconds_left
            kept = _best_of_each(tags, costs)[0][: most if goes_on else 0]
            is_whole[np.delete(tags, kept)] = False
            counts = np.where(plans[kept, risk] == OPEN, len(usable), 1)
            parent = np.repeat(kept, counts)
            tags, plans = tags[parent], plans[parent]
            plans[plans[:, risk] == OPEN, risk] = np.tile(usable, int((counts > 1).sum()))
            costs, left = self.costs(plans), left - len(plans)
            hopeful = just_above(costs) < to_beat[tags]
            tags, plans, costs = tags[hopeful], plans[hopeful], costs[hopeful]

        best, rank = _best_of_each(tags, costs)
        best = best[rank < _FINALISTS]
        return np.r_[tags[best], guessed], np.vstack([plans[best], guesses]), is_whole


def _best_of_each(tags: Tags, costs: Floats) -> tuple[Tags, Tags]:
    """The rows with every tag's cheapest first, then every second cheapest; and these ranks."""
    order = np.lexsort((costs, tags))
    rank = np.arange(len(order)) - np.searchsorted(tags[order], tags[order])
    by_rank = np.argsort(rank, kind="stable")
    return order[by_rank], rank[by_rank]
