"""The paper's methods as stages of a solve. Each returns its note for Run Log."""

from collections.abc import Callable
from functools import partial

import numpy as np

from riskxl.evaluation.evaluator import Evaluator
from riskxl.model.results.recommend import loosened
from riskxl.scheduling.arrays import Picks
from riskxl.solvers.core.front import Judge
from riskxl.solvers.core.metrics import average_improvement
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.work_limits import SearchLimits
from riskxl.solvers.paper.ccdmh import ContinuousModel
from riskxl.solvers.paper.genetic import genetic_front
from riskxl.solvers.paper.improvement import gabh


class PaperStages:
    """The GA, and the two heuristics that improve its plans. `judge` uses average durations."""

    def __init__(
        self, judge: Judge, instance: Instance, limits: SearchLimits, runner: Runner
    ) -> None:
        self._judge, self._instance, self._limits, self._runner = judge, instance, limits, runner
        self._genetic = judge.front.states

    def evolve(self) -> str:
        limits, evaluator = self._limits, self._judge.evaluator
        settings = evaluator.project.settings
        if evaluator.flat.site and settings.method != "paper":
            # It only gives the later stages a start, and the linear likeness is far quicker.
            evaluator = Evaluator(evaluator.project, self._instance.flat)
        plans = genetic_front(
            evaluator, settings, limits.generations, limits.capacity, self._runner
        )
        self._judge.take(plans)
        sample = np.linspace(0, len(plans) - 1, min(len(plans), limits.improved))
        self._genetic = plans[sample.round().astype(int)]
        return f"{limits.generations:,} generations of {settings.population:,} plans."

    def gabh(self) -> str:
        return self._improve(lambda: partial(gabh, self._instance))

    def ccdmh(self) -> str:
        return self._improve(lambda: ContinuousModel(self._instance).improve)

    def _improve(self, prepare: Callable[[], Callable[[Picks, Runner], Picks]]) -> str:
        """Apply a heuristic to the GA's plans. Where it raises a cost, the GA's plan stays."""
        if not len(self._genetic):
            return "Left out: the project is too large."
        if self._runner.must_stop():
            return ""
        heuristic = prepare()
        improved = self._genetic.copy()
        for index, states in enumerate(self._genetic):
            if self._runner.must_stop():
                break
            improved[index] = heuristic(states, self._runner)
            self._runner.advance(index / len(improved))
        self._judge.take(improved)
        before, after = (self._judge.score(plans)[1] for plans in (self._genetic, improved))
        after = np.where(np.isfinite(after), after, before)
        cheaper, dearer = (before > loosened(after)).sum(), (after > loosened(before)).sum()
        return (
            f"Made {cheaper:,} of {len(before):,} GA plans cheaper and {dearer:,} dearer (there "
            f"the GA's plan stays); AI {average_improvement(before, after):.2f}%."
        )
