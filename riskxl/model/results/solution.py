"""All that one solve found, as plain data for the reports."""

from dataclasses import dataclass, field
from typing import NamedTuple

from riskxl.model.errors import Problem
from riskxl.model.project import Project
from riskxl.model.results.analysis import KeyDate, RiskAnalysis
from riskxl.model.results.decisions import BudgetStep, Worth
from riskxl.model.results.plan import Plan


@dataclass(frozen=True)
class Stage:
    """One step of a solve.

    `plans` is the size of the front after it, and `added` how many of those it found itself.
    `saving` is the mean share of cost that it took off the front that it was given.
    """

    name: str
    seconds: float
    plans: int
    added: int = 0
    saving: float | None = None
    note: str = ""


class CloseCalls(NamedTuple):
    """A `cheaper` plan than the recommended one, which misses Finish by only within the sampling
    error; and a `surer` one, where the recommended plan meets it only within that error.
    """

    cheaper: Plan | None = None
    surer: Plan | None = None


@dataclass(frozen=True, eq=False)
class Solution:
    """The front, fastest first by `Plan.point`. Plans are numbered from 1 in that order.

    `project.settings` are the settings that were used. `targets_met` is false when no plan meets
    Finish by and Budget, and the recommended plan is only the nearest. `as_planned` has the
    planner's own finish and cost. `warnings` are doubts about the input and the solver; those about
    the answer follow from the rest. `seconds` leaves out compiling. `complete` says that the front
    is proven to lack no plan, and `steps_complete` that the `budget_steps` do.

    There is a worth for each of `Decisions.measures`, and for a measure that would remove each
    risk. It is None where a huge project left no time for it.
    """

    project: Project
    plans: tuple[Plan, ...]
    recommended: int
    targets_met: bool
    shown: tuple[int, ...]
    do_nothing: Plan
    every_measure: Plan
    as_planned: Plan
    key_dates: tuple[KeyDate, ...]
    analysis: RiskAnalysis | None
    stages: tuple[Stage, ...]
    seconds: float
    stopped_early: bool
    warnings: tuple[Problem, ...]
    complete: bool = False
    close_calls: CloseCalls = field(default_factory=CloseCalls)
    budget_steps: tuple[BudgetStep, ...] = ()
    steps_complete: bool = False
    measure_worths: tuple[Worth | None, ...] = ()
    risk_worths: tuple[Worth | None, ...] = ()

    def plan(self, number: int) -> Plan:
        """The plan with this number."""
        if not 1 <= number <= len(self.plans):
            raise IndexError(f"There is no plan {number}; the front has 1 to {len(self.plans)}.")
        return self.plans[number - 1]
