"""How much work branch and bound gets, in the evaluator's steps. It never follows from the clock.

Two cores take about ten billion steps in a second. A project's `choices` are the binary logarithm
of its number of plans: one for each measure, where each risk has one.
"""

import math

from riskxl.evaluation.evaluator import Evaluator
from riskxl.model.project import Project

# By method, the most choices at which it is tried at all; and at which it is tried before the
# searches, where the linear proofs are to be had, and where not.
_MOST_CHOICES = {"paper": -1, "best": 100, "exact": 500}
_FIRST_CHOICES_IF_LINEAR, _FIRST_CHOICES = 25, 45
# What open risks add is kept for every run, in up to 32 bytes. This many take some 400 MB.
_MOST_RISKS_TIMES_RUNS = 12_500_000

# The first try gets this work, or else this many branches: enough for an easy register.
_FIRST_WORK, _FIRST_BRANCHES = 3e9, 80
# The work for a proof that looks within reach, and for one that does not.
_FULL_WORK, _BRIEF_WORK = 6e10, 7e9
# On generated registers, the branches grow as 2 to the power of this share of the choices.
_GROWTH_FOR_ONE_PLAN, _GROWTH_FOR_THE_FRONT = 0.33, 0.45
_GROWTH_FOR_THE_STEPS = 0.35
# With more choices, the steps take ten times fewer branches after their search than before it.
_FIRST_CHOICES_FOR_STEPS = 12
# The work on the proof of the budget steps, and that on the worths. Neither decides what is
# recommended, so both are brief unless the Method is exact.
_SIDE_WORK = 1e9


def _choices(project: Project) -> float:
    return sum(math.log2(len(usable)) for usable in project.decisions.usable)


def is_tried(project: Project) -> bool:
    settings = project.settings
    runs = 1 if settings.objective == "expected" else settings.simulations
    fits = runs * sum(len(risk.states) > 1 for risk in project.risks) <= _MOST_RISKS_TIMES_RUNS
    return fits and _choices(project) <= _MOST_CHOICES[settings.method]


def is_tried_first(evaluator: Evaluator) -> bool:
    """Whether branch and bound is tried before the searches, which it may make needless."""
    project = evaluator.project
    linear = evaluator.linear and project.settings.objective == "expected"
    most = _FIRST_CHOICES_IF_LINEAR if linear else _FIRST_CHOICES
    return is_tried(project) and _choices(project) <= most


def first_work(branch_work: int) -> float:
    return min(_BRIEF_WORK, max(_FIRST_WORK, _FIRST_BRANCHES * branch_work))


def all_work(evaluator: Evaluator, branch_work: int, whole_front: bool) -> float:
    """The work for proving the recommended plan or the whole front, earlier work included.

    Calendars make each branch slower, and should not put a proof out of reach.
    """
    project, full_work = evaluator.project, _FULL_WORK * evaluator.slowdown
    if project.settings.method == "exact":
        return math.inf
    growth = _GROWTH_FOR_THE_FRONT if whole_front else _GROWTH_FOR_ONE_PLAN
    within_reach = branch_work * 2 ** (growth * _choices(project)) <= full_work
    return full_work if within_reach else _BRIEF_WORK


def side_work(project: Project) -> float:
    """The work for a proof that does not decide what is recommended."""
    return _FULL_WORK if project.settings.method == "exact" else _SIDE_WORK


def steps_work(project: Project, branch_work: int) -> tuple[float, float]:
    """The work for proving the budget steps, before their search and in all; 0 if out of reach."""
    choices, work = _choices(project), 2 * side_work(project)
    if not (is_tried(project) and _GROWTH_FOR_THE_STEPS * choices <= math.log2(work / branch_work)):
        return 0, 0
    return min(work, _FIRST_BRANCHES * branch_work) * (choices <= _FIRST_CHOICES_FOR_STEPS), work
