"""The general methods as stages of a solve."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.sampling.draws import AVERAGES
from riskxl.evaluation.screening import screened
from riskxl.scheduling.network import Floats
from riskxl.scheduling.plans import baseline_states, do_nothing, has_choice
from riskxl.solvers.core.front import Judge, what_is_proven
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.final_simulation import FinalSimulation
from riskxl.solvers.general.branching import BranchAndBound
from riskxl.solvers.general.budget_steps import BudgetSteps
from riskxl.solvers.general.close_calls import seek_close_calls
from riskxl.solvers.general.needless_measures import drop_needless_measures
from riskxl.solvers.general.search import search
from riskxl.solvers.general.work_limits import all_work, first_work
from riskxl.solvers.general.worth import Worths, worths

# The plans of the expected-duration front that are simulated first, even when no time is left.
_STARTS = 12

# The most draws, and the most work on each plan, that show which work is ever critical.
_SCREENING_DRAWS, _SCREENING_WORK = 800, 7e7


class GeneralStages:
    """The stages that work on the front by the Objective. `averages` judges average durations.

    Each stage returns its note for Run Log.
    """

    def __init__(self, averages: Judge, simulation: FinalSimulation | None, runner: Runner) -> None:
        self._averages, self._simulation, self._runner = averages, simulation, runner
        self._project = averages.evaluator.project
        self._tree: BranchAndBound | None = None

    @cached_property
    def judge(self) -> Judge:
        """Under a simulated objective it judges on the runs that are reported."""
        if self._simulation is None:
            return self._averages
        project, evaluator = self._project, self._averages.evaluator
        starts = np.vstack([self._averages.front.thinned(_STARTS), baseline_states(project)])
        judge = Judge(evaluator, self._simulation.fit_into_time_left(len(starts)), self._runner.map)
        judge.take(starts)
        return judge

    @cached_property
    def _quicker(self) -> Evaluator:
        """The evaluator, screened by plans from along the front, and by mixes of its ends."""
        judge = self.judge
        if judge.draws is AVERAGES or not self._runner.seconds_left:
            return judge.evaluator
        plans = judge.front.thinned(3)
        half = np.random.default_rng(0).random(plans.shape[1]) < 0.5
        plans = np.vstack([plans, plans[0] * half, plans[0] * ~half, do_nothing(self._project)])
        draws = judge.draws.first(
            min(_SCREENING_DRAWS, _SCREENING_WORK / judge.evaluator.plan_work)
        )
        return screened(judge.evaluator, plans.astype(np.int16), draws, self._runner.map)

    @cached_property
    def steps(self) -> BudgetSteps:
        return BudgetSteps(self.judge, self._runner)

    def find_steps(self) -> str:
        return self.steps.find(self._quicker)

    def worths(self) -> tuple[Worths, Worths]:
        return worths(self.judge, self._quicker, self._runner)

    @property
    def is_complete(self) -> bool:
        return self._tree is not None and self._tree.is_complete

    def proven(self) -> NDArray[np.bool_]:
        """Which plans are proven. In runs, the recommended one only once it is sure to stay so."""
        proven = self.bounds() >= self.judge.front.cost
        if self._tree and self._simulation:
            proven[self.judge.choice().place] &= self._tree.choice_is_settled
        return proven

    def bounds(self) -> Floats:
        """For each plan of the front, a cost below which no plan is at least as fast."""
        return self._tree.bounds() if self._tree else np.full(len(self.judge.front), -np.inf)

    def try_branching(self) -> str:
        tree = self._open_tree()
        tree.run(first_work(tree.branch_work))
        return self._note(tree)

    def branch(self) -> str:
        tree = self._open_tree()
        for whole_front in (False, True):
            tree.run(all_work(self._quicker, tree.branch_work, whole_front), whole_front)
        return self._note(tree)

    def search(self) -> str:
        # Where branch and bound was tried first, the search mainly gives it a good start.
        share, starts = 0.5 if self._tree else 1.0, self._averages.front
        if has_choice(self._project) and not self._runner.must_stop():
            self.judge.take(search(self.judge, self._quicker, starts, share, self._runner))
        return "Bought and dropped measures all along the front."

    def drop_needless_measures(self) -> str:
        if drop_needless_measures(self.judge, self._runner):
            return "No measure of the recommended plan can be dropped for nothing."
        return "Not every measure of the recommended plan could be tried."

    def seek_close_calls(self, percentile: float) -> str:
        seek_close_calls(self.judge, percentile, self._quicker, self._runner)
        return "Sought the plans that meet or miss Finish by only within the sampling error."

    def _open_tree(self) -> BranchAndBound:
        self._tree = self._tree or BranchAndBound(self.judge, self._quicker, self._runner)
        return self._tree

    def _note(self, tree: BranchAndBound) -> str:
        proven = what_is_proven(tree.is_complete, self.proven())
        return f"{proven} Scored {tree.scored:,} branches."
