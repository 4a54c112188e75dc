"""What each budget buys: the plans that no other beats on both its spend and its mean cost.

They are a front like any other, so the search and branch and bound find and prove them.
"""

from dataclasses import replace

import numpy as np

from riskxl.evaluation.evaluator import Evaluator
from riskxl.model.results.decisions import BudgetStep
from riskxl.scheduling.plans import baseline_states, has_choice
from riskxl.solvers.core.front import Judge, what_is_proven
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.general.branching import BranchAndBound
from riskxl.solvers.general.search import search
from riskxl.solvers.general.work_limits import steps_work

# The search's share of its usual work. The steps must add little to the time of a solve.
_SEARCH_SHARE, _SEARCH_SHARE_BEFORE_A_PROOF, _SEARCH_SHARE_IF_EXACT = 0.1, 0.05, 4.0
# So many plans of the front by the Objective are a start.
_STARTS = 12


class BudgetSteps:
    """The steps in the runs of the `main` judge."""

    def __init__(self, main: Judge, runner: Runner) -> None:
        self._main, self._judge, self._runner = main, main.for_budget_steps(), runner
        self._tree: BranchAndBound | None = None

    def find(self, quicker: Evaluator) -> str:
        """Find the steps, and show the main judge the last. Returns the note for Run Log."""
        judge, project, quicker = self._judge, quicker.project, quicker.for_budget_steps()
        judge.take(np.vstack([baseline_states(project)[:1], self._main.front.thinned(_STARTS)]))
        self._tree = tree = BranchAndBound(judge, quicker, self._runner)
        first_work, work = steps_work(project, tree.branch_work)
        tree.run(first_work)
        if has_choice(project) and not (tree.is_complete or self._runner.must_stop()):
            share = _SEARCH_SHARE_BEFORE_A_PROOF if work else _SEARCH_SHARE
            share = _SEARCH_SHARE_IF_EXACT if project.settings.method == "exact" else share
            judge.take(search(judge, quicker, judge.front, share, self._runner))
            tree.run(work)
        if project.settings.method != "paper":
            self._main.take(judge.front.states[-1:])
        return what_is_proven(tree.is_complete, tree.bounds() >= judge.front.cost)

    def result(self) -> tuple[tuple[BudgetStep, ...], bool]:
        """The steps, up to the main judge's cheapest plan, and whether none is missing."""
        judge, tree = self._judge, self._tree
        judge.take(self._main.front.states[[self._main.choice().place, -1]])
        front = judge.front
        proven = tree.bounds() >= front.cost if tree else np.zeros(len(front), bool)
        plans = (
            replace(p, proven=own) for p, own in zip(judge.plans(), proven.tolist(), strict=True)
        )
        return tuple(map(BudgetStep, front.makespan.tolist(), plans)), bool(
            tree and tree.is_complete
        )
