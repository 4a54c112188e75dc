"""What each measure is worth, and what a measure would be that removed each risk.

First comes the change of that one measure in the recommended plan. Other measures may stand in for
it, or pay only beside it, so its worth follows from its rival: the best plan that decides
otherwise.
"""

import math
from itertools import product

import numpy as np

from riskxl.evaluation.changes import Changes, changes_of
from riskxl.evaluation.effects import change_effects, change_work, needs_full_pass
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.passes.open_risks import ABSENT
from riskxl.evaluation.sampling.draws import BATCH
from riskxl.evaluation.sampling.estimates import means
from riskxl.model.decisions import Decisions
from riskxl.model.results.decisions import Worth
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.network import Floats
from riskxl.solvers.core.front import Judge
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.general.rivals import Question, best_rivals
from riskxl.solvers.general.work_limits import side_work

# On a huge project, changes that take a full pass are left out once they take this much work.
_MOST_WORK = 2e10
# The ways to decide a shared measure otherwise are tried up to this many.
_MOST_ROOTS = 64

Worths = tuple[Worth | None, ...]


def worths(judge: Judge, quicker: Evaluator, runner: Runner) -> tuple[Worths, Worths]:
    """The worths of the measures, and of removing each risk. `quicker` gives the bounds."""
    project, place = judge.evaluator.project, judge.choice().place
    rules, states, cost = project.decisions, judge.front.states[place], judge.front.cost[place]
    picks, count = states.tolist(), len(rules.measures)
    had = rules.had_by(picks)
    flips = [_flip(rules, picks, had, number) for number in range(count)]
    flips += [{risk: ABSENT} for risk in range(len(picks))]
    changes = changes_of(np.empty(0, np.int32), np.empty(0, np.int16), flips)
    effects = _effects(judge, states, changes, runner)
    questions = (_question(rules, picks, had, number, flip) for number, flip in enumerate(flips))
    rivals = best_rivals(judge, quicker, questions, len(flips), runner)

    found: list[Worth | None] = []
    for number, (flip, effect, rival) in enumerate(zip(flips, effects, rivals, strict=True)):
        sign = 1 if number in had else -1
        time, mean_time, saving = (sign * effect + 0.0).tolist()
        worth = Worth(time, mean_time, saving, saving)
        if rival:
            gain = sign * (rival.cost - float(cost)) + 0.0
            worth = Worth(time, mean_time, saving, gain, rival.proven, rival.states)
        if number < count:
            worth = _as_price(rules, number, worth, picks, {} if number in had else flip)
        elif not rival:
            worth = worth._replace(worth=saving + _price_saved(rules, picks, number - count))
        found.append(None if math.isnan(time) else worth)
    return tuple(found[:count]), tuple(found[count:])


def _as_price(
    rules: Decisions, number: int, gain: Worth, states: list[int], adding: dict[int, int]
) -> Worth:
    """From what a measure gains at today's price to the price at which it would gain nothing."""
    measure, chance = rules.measures[number], 1.0
    if measure.is_fallback:
        added = gain.rival or [adding.get(risk, at) for risk, at in enumerate(states)]
        chance = measure.chance_paid(rules.risks, added if adding else states)
        # At another price, a plan that is less likely to pay may be the best.
        gain = gain._replace(proven=gain.proven and chance > 0 and len(measure.places) == 1)
    return gain._replace(worth=(measure.price or 0.0) + gain.worth / (chance or 1.0))


def _flip(rules: Decisions, states: list[int], had: set[int], number: int) -> dict[int, int]:
    """The new states by risk that drop a measure, or add it with what it requires.

    A shared one goes to its risks that have no measure, if there are any. What requires a measure
    that the plan loses goes too, unless it is bought.
    """

    def used(each: int) -> set[int]:
        return {risk for risk, at in rules.measures[each].places if states[risk] == at}

    flip = dict.fromkeys(used(number), 0)
    if number not in had:
        places = dict(reversed(rules.measures[number].places))
        places = {risk: at for risk, at in places.items() if not states[risk]} or places
        flip = places | max((rules.adding(states, had, p) for p in places.items()), key=len)
    touched = {rules.number[risk, states[risk]] for risk in flip if states[risk]}
    lost = (each for each in touched if used(each) <= flip.keys())
    going = {other for each in lost for other in had & rules.dependents(each)} - rules.bought
    return {risk: 0 for each in going for risk in used(each)} | flip


def _effects(judge: Judge, states: Picks, changes: Changes, runner: Runner) -> Floats:
    """What each change adds to the Objective, the mean makespan and the mean cost; or else NaN."""
    evaluator, draws = judge.evaluator, judge.draws
    work = side_work(evaluator.project)
    draws = draws.first(draws.count * work / change_work(evaluator, changes, draws))
    passes = needs_full_pass(evaluator, changes, draws)
    most = _MOST_WORK if runner.seconds_left else work
    wanted = ~passes | (np.cumsum(passes) * evaluator.work(draws.first(BATCH)) <= most)
    effects, statistics = np.full((len(wanted), 3), np.nan), (evaluator.objective, means)
    some = changes.only(wanted)
    effects[wanted] = change_effects(evaluator, states, some, statistics, draws, runner.map)
    return effects


def _question(
    rules: Decisions, states: list[int], had: set[int], number: int, flip: dict[int, int]
) -> Question:
    """The ways to decide a measure otherwise, or to be without a risk. What is bought stays."""
    if number >= len(rules.measures):
        (risk,) = flip
        is_bought = rules.number.get((risk, states[risk])) in rules.bought
        return Question(flip, [] if is_bought else [flip])
    measure = rules.measures[number]
    if number in rules.needed or rules.why_barred(rules.with_required([number]) - {number}):
        return Question(flip, [])
    # If it is ruled out, so are those that require it, and they too must be tried.
    options = {risk: set(rules.usable[risk]) for risk in measure.risks}
    for other in [number, *sorted(rules.dependents(number))]:
        if other == number or not rules.why_barred(rules.with_required([other]) - {number}):
            for risk, at in rules.measures[other].places:
                options.setdefault(risk, set(rules.usable[risk])).add(at)
    if math.prod(map(len, options.values())) > _MOST_ROOTS:
        return Question(flip, [{r: at for r, at in flip.items() if r in options}], is_whole=False)
    ways = product(*map(sorted, options.values()))
    roots = (dict(zip(options, way, strict=True)) for way in ways)
    is_had = number in had
    return Question(flip, [r for r in roots if r.items().isdisjoint(measure.places) == is_had])


def _price_saved(rules: Decisions, states: list[int], risk: int) -> float:
    """What the plan would no longer pay up front, if another measure removed this risk."""
    if not states[risk]:
        return rules.risks[risk].states[0].cost
    measure = rules.measures[rules.number[risk, states[risk]]]
    return measure.spend * (sum(states[r] == at for r, at in measure.places) == 1)
