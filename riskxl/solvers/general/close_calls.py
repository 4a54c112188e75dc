"""The plans that other runs might have recommended, as Finish by lies within the sampling error.

Finishes come in steps, so such a plan is often off the front. It is sought as the cheapest one that
keeps the date at a slightly lower, or higher, percentile.
"""

import math

import numpy as np

from riskxl.evaluation.evaluator import Evaluator
from riskxl.scheduling.arrays import Picks
from riskxl.solvers.core.front import Judge
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.general.branching import BranchAndBound
from riskxl.solvers.general.work_limits import first_work

# The percentile moves by so many standard errors of independent runs, which exceed ours.
_LOWER, _HIGHER = (-2, -1.4, -0.7), 2


def seek_close_calls(judge: Judge, percentile: float, quicker: Evaluator, runner: Runner) -> None:
    """Find the close calls, and show them to the judge. `quicker` gives the bounds."""
    error = math.sqrt(percentile * (100 - percentile) / judge.draws.count)

    def shown(errors: float) -> Picks:
        level, place = percentile + errors * error, judge.choice().place
        other = Judge(judge.evaluator.at_percentile(level), judge.draws, runner.map)
        other.take(judge.front.states[max(0, place - 2) : place + 3])
        tree = BranchAndBound(other, quicker.at_percentile(level), runner)
        tree.run(first_work(tree.branch_work), whole_front=False)
        states: Picks = other.front.states[other.choice().place]
        judge.take(states[np.newaxis])
        return states

    if not judge.choice().targets_met or runner.must_stop():
        return
    if not judge.meets_targets(judge.front.states[judge.choice().place], surely=True):
        shown(_HIGHER)
    for errors in _LOWER:
        if runner.must_stop() or judge.meets_targets(shown(errors), surely=False):
            break
