"""Drop from the recommended plan each measure that only adds to its cost."""

import numpy as np

from riskxl.evaluation.changes import changes_of, dropping_each_measure
from riskxl.evaluation.effects import change_effects, change_work
from riskxl.model.results.recommend import within
from riskxl.solvers.core.archive import just_above
from riskxl.solvers.core.front import Judge
from riskxl.solvers.core.runner import Runner

# In the evaluator's steps: some seconds. Only a project with thousands of measures needs more.
_MOST_WORK = 3e10
# So much is done even after the Time limit or Ctrl-C: a fraction of a second.
_HURRIED_WORK = 2e9


def drop_needless_measures(judge: Judge, runner: Runner) -> bool:
    """Mend the recommended plan until none of its measures can be dropped for a lower cost and no
    later finish. Say whether the work and the time were enough for that.
    """
    evaluator, draws, work = judge.evaluator, judge.draws, 0.0

    def must_stop() -> bool:
        return work > _MOST_WORK or (work > _HURRIED_WORK and runner.must_stop())

    while True:
        place = judge.choice().place
        best, (makespan, cost) = judge.front.states[place], judge.front.points[place]
        drops = dropping_each_measure(evaluator.project, best)
        changes = changes_of(np.empty(0, np.int32), np.empty(0, np.int16), drops)
        work += change_work(evaluator, changes, draws)
        if not drops or must_stop():
            return not drops
        effects = change_effects(evaluator, best, changes, [evaluator.objective], draws, runner.map)
        needless = np.flatnonzero((effects <= 0).all(axis=1))

        # Measures that can each go may not all go together, so a set that fails is halved.
        states, sets = best, [needless[np.argsort(effects[needless, 1], kind="stable")]]
        while sets and len(needless) and not must_stop():
            some, trial = sets.pop(), states.copy()
            trial[changes.risk[some]] = 0
            ((later,), (dearer,)) = judge.score(trial[np.newaxis])
            work += judge.work
            if within(later, makespan) and just_above(dearer) < cost:
                states, makespan, cost = trial, min(makespan, later), dearer
            elif len(some) > 1:
                sets += np.array_split(some, 2)[::-1]
        judge.take(states[np.newaxis])
        if np.array_equal(judge.front.states[judge.choice().place], best):
            return not (sets and len(needless))
