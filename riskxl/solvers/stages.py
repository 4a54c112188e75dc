"""The order of a solve's stages, the log of what each added, and what is proven in the end."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.sampling.draws import AVERAGES
from riskxl.model.errors import Problem
from riskxl.model.results.plan import PROVEN_GAP, Plan
from riskxl.model.results.solution import Stage
from riskxl.solvers.core.front import Judge
from riskxl.solvers.core.metrics import mean_saving
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.final_simulation import FinalSimulation
from riskxl.solvers.general.stages import GeneralStages
from riskxl.solvers.general.work_limits import is_tried, is_tried_first
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.stages import LinearStages
from riskxl.solvers.linear.work_limits import search_limits
from riskxl.solvers.paper.stages import PaperStages

WRONG_BOUNDS = (
    "A lower bound came out above the cost of a plan, which is a fault in riskxl. The plans and "
    "their costs hold, but no bounds or proofs are given. Please report this workbook."
)

_BOUND_ROUNDING = 1e-9
# The stages' part of the progress bar.
_PROGRESS = 0.9


class _ToRun(NamedTuple):
    """A stage to run. `weight` is its part of the progress bar.

    It ends by the share `until` of the time limit, so that it cannot starve the stages after it.
    A `general` stage works on the front by the Objective, and any other on that of the averages.
    Once the front is proven whole, only the stages marked `always` still run.
    """

    name: str
    doing: str
    work: Callable[[], str]
    weight: float
    until: float
    general: bool = False
    always: bool = False


class FrontBuilder:
    """Runs the stages of the project's method."""

    def __init__(
        self, evaluator: Evaluator, simulation: FinalSimulation | None, runner: Runner
    ) -> None:
        self.stages: list[Stage] = []
        self.warnings: list[Problem] = []
        self._runner, self._settings = runner, evaluator.project.settings
        self._simulated = self._settings.objective != "expected"
        self._proves_linearly = evaluator.linear and not self._simulated
        self._averages = averages = Judge(evaluator, AVERAGES)
        self._instance = instance = Instance(evaluator.project)
        self._limits = search_limits(instance)
        self._paper = PaperStages(averages, instance, self._limits, runner)
        self._linear = LinearStages(averages, instance, self._limits, runner)
        self.general = GeneralStages(averages, simulation if self._simulated else None, runner)

    def build(self) -> list[Plan]:
        """The front's plans, each with what is proven of it."""
        tasks = self._tasks()
        total, done, complete = sum(task.weight for task in tasks), 0.0, False
        for task in tasks:
            done += task.weight
            if task.always or not complete:
                self._runner.begin(task.doing, _PROGRESS * done / total)
                self._log(task)
            if not complete and (complete := self.is_complete()):
                self._runner.stopped_early = False  # What was cut short has cost nothing.
        return self._with_proofs(self.judge.plans())

    @property
    def judge(self) -> Judge:
        """The keeper of the front by the Objective."""
        return self.general.judge

    def is_complete(self) -> bool:
        """Whether it is proven that the front lacks no plan."""
        if self.warnings:
            return False
        linearly = self._proves_linearly and self._linear.proof.is_complete(self._averages.front)
        return linearly or self.general.is_complete

    def _tasks(self) -> list[_ToRun]:
        method, evaluator = self._settings.method, self._averages.evaluator
        paper, linear, general = self._paper, self._linear, self.general
        # When time is short, the later stages make far more of it than the paper's do.
        weight, until = (6, 0.7) if method == "paper" else (0.5, 0.3)
        tasks = [
            _ToRun("GA", "Running the genetic algorithm", paper.evolve, weight, 0.7 * until),
            _ToRun("GABH", "Improving its plans (GABH)", paper.gabh, weight / 3, 0.85 * until),
            _ToRun("CCDMH", "Improving its plans (CCDMH)", paper.ccdmh, weight / 2, until),
            _ToRun(
                "Fastest plan", "Finding the fastest plan", linear.add_fastest, 0.2, until + 0.25
            ),
        ]
        branching = "Branch and bound", "Proving the plans by branch and bound"
        if is_tried_first(evaluator):
            tasks.append(_ToRun(*branching, general.try_branching, 2, 0.6, general=True))
        tasks.append(
            _ToRun("LP relaxation", "Working out the bounds", linear.relax, 1, min(until + 0.4, 1))
        )
        if method != "paper":
            if self._limits.neighbours:
                doing = "Trying other measures on each plan"
                tasks.append(_ToRun("Search over states", doing, linear.change_states, 2, 0.75))
            if self._proves_linearly and linear.proof.can_sweep:
                doing = "Working out the exact front"
                tasks.append(_ToRun("Dynamic programming", doing, linear.sweep, 3, 0.85))
            tasks.append(
                _ToRun("Local search", "Searching for better plans", linear.refine, 7, 0.97)
            )
        proving = 60 if method == "exact" else 1
        if self._proves_linearly and method != "paper":
            tasks.append(_ToRun("Proof", "Proving the plans", linear.prove, proving, 0.97))
        doing = "Working out what each budget buys"
        steps = _ToRun("Budget steps", doing, general.find_steps, 2, 0.99, True, always=True)
        # Under a Measure budget, the last step is a good start for the search.
        steps_lead = evaluator.allowed.budget is not None
        if not self._proves_linearly:
            # So far the plans are only proposed, and the general methods get the other half.
            tasks = [task._replace(until=task.until / 2) for task in tasks]
            tasks += [steps._replace(until=0.6)] * steps_lead
            name = f"Search by {self._settings.objective}"
            doing = f"Searching for the best plans by {self._settings.objective} finish"
            tasks.append(_ToRun(name, doing, general.search, 20, 0.85, general=True))
            if is_tried(self._instance.project):
                tasks.append(_ToRun(*branching, general.branch, 20 * proving, 0.95, general=True))
        tasks += [steps] * (not steps_lead)
        percentile = self._settings.percentile
        if percentile and self._settings.finish_by is not None and is_tried_first(evaluator):
            doing, work = "Looking for close calls", partial(general.seek_close_calls, percentile)
            tasks.append(_ToRun("Close calls", doing, work, 1, 0.995, general=True, always=True))
        doing = "Looking for needless measures"
        return [
            *tasks,
            _ToRun(
                "Needless measures", doing, general.drop_needless_measures, 0.5, 1, general=True
            ),
        ]

    def _log(self, task: _ToRun) -> None:
        runner, began = self._runner, self._runner.seconds_spent
        judge = self.judge if task.general else self._averages
        before = judge.front
        with runner.limited_to(task.until):
            note = task.work()
            out_of_time = runner.stopped_early and not runner.seconds_left
        after = judge.front
        self.stages.append(
            Stage(
                task.name,
                seconds=runner.seconds_spent - began,
                plans=len(after),
                added=len(set(after.points) - set(before.points)),
                saving=mean_saving(before.curve, after.curve) if len(before) else None,
                note=f"Stopped early. {note}" if out_of_time else note,
            )
        )

    def _with_proofs(self, plans: list[Plan]) -> list[Plan]:
        """A `bound` is on the cost with average durations. If one is wrong, none is trusted."""
        if self._simulated:
            proven = self.general.proven().tolist()
            return [replace(plan, proven=own) for plan, own in zip(plans, proven, strict=True)]
        bounds = self.general.bounds()
        if self._proves_linearly:
            bounds = np.maximum(bounds, self._linear.bounds())
        bounded = list(map(self._with_bound, plans, bounds.tolist()))
        if all(plan.bound is None or plan.bound <= plan.cost for plan in bounded):
            return bounded
        self.warnings.append(Problem(WRONG_BOUNDS))
        return plans

    def _with_bound(self, plan: Plan, bound: float) -> Plan:
        """A bound within rounding of the cost becomes the cost. A higher one stays, as a fault."""
        rounding = _BOUND_ROUNDING * sum(
            map(abs, vars(plan.costs).values()), self._instance.units[1]
        )
        if plan.cost - _BOUND_ROUNDING * abs(plan.cost) <= bound <= plan.cost + rounding:
            return replace(plan, bound=plan.cost, proven=True)
        proven = plan.cost - bound <= PROVEN_GAP * abs(plan.cost)
        return replace(plan, bound=bound if bound > -np.inf else None, proven=proven)
