"""What a solve found, as tables and a figure. pandas and matplotlib load when first needed."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from riskxl.model.errors import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame, Series

    from riskxl.model.project import Project
    from riskxl.model.results.solution import Solution


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The front of a project. Plans are numbered from 1, fastest first."""

    _solution: "Solution"

    @property
    def project(self) -> "Project":
        """The project, with the settings that were used."""
        return self._solution.project

    @property
    def recommended(self) -> int:
        """The number of the recommended plan."""
        return self._solution.recommended

    @property
    def stopped_early(self) -> bool:
        """Whether the time limit or Ctrl-C ended the search."""
        return self._solution.stopped_early

    @property
    def complete(self) -> bool:
        """Whether it is proven that the front lacks no plan."""
        return self._solution.complete

    @property
    def targets_met(self) -> bool:
        """Whether the recommended plan meets Finish by and Budget, and is not just the nearest."""
        return self._solution.targets_met

    @property
    def run_time(self) -> float:
        """The seconds that the solve took."""
        return self._solution.seconds

    @property
    def warnings(self) -> tuple[Problem, ...]:
        """Doubts about the answer, and then those about the input."""
        from riskxl.report.content.cautions import all_warnings

        return all_warnings(self._solution)

    @property
    def front(self) -> "DataFrame":
        """One row for each plan: its makespan, its cost and its parts, and what is proven."""
        from riskxl.report.tables import front_table

        return front_table(self._solution)

    @property
    def as_planned(self) -> "Series[float]":
        """The planner's own `makespan` and `cost`, with no risk, range or measure."""
        from riskxl.report.tables import as_planned_series

        return as_planned_series(self._solution)

    @property
    def key_dates(self) -> "DataFrame":
        """One row for each deadline and unfinished milestone, with its forecasts."""
        from riskxl.report.tables import key_dates_table

        return key_dates_table(self._solution)

    @property
    def criticality(self) -> "DataFrame":
        """One row for each activity: the share of simulated runs in which it is critical."""
        from riskxl.report.tables import criticality_table

        return criticality_table(self._solution)

    @property
    def activity_dates(self) -> "DataFrame":
        """One row for each activity: its P50 and P80 dates, and how much it moves the finish."""
        from riskxl.report.tables import activity_dates_table

        return activity_dates_table(self._solution)

    @property
    def drivers(self) -> "DataFrame":
        """One row for each large risk or range, and the weather: what it adds to P80."""
        from riskxl.report.tables import drivers_table

        return drivers_table(self._solution)

    @property
    def risk_effects(self) -> "DataFrame":
        """One row for each risk that remains: what it adds to the recommended plan."""
        from riskxl.report.tables import risk_effects_table

        return risk_effects_table(self._solution)

    @property
    def measure_effects(self) -> "DataFrame":
        """One row for each recommended measure: what dropping it would add."""
        from riskxl.report.tables import measure_effects_table

        return measure_effects_table(self._solution)

    @property
    def verdicts(self) -> "DataFrame":
        """One row for each measure: its price, its worth, and why it is bought or not."""
        from riskxl.report.tables import verdicts_table

        return verdicts_table(self._solution)

    @property
    def risk_worths(self) -> "DataFrame":
        """One row for each risk: what a measure that removed it would be worth."""
        from riskxl.report.tables import risk_worths_table

        return risk_worths_table(self._solution)

    @property
    def budget_steps(self) -> "DataFrame":
        """One row for each plan that no other beats on both its spend and its cost."""
        from riskxl.report.tables import budget_steps_table

        return budget_steps_table(self._solution)

    @property
    def s_curves(self) -> "DataFrame":
        """One row for each share of the simulated runs: the makespan and cost that it keeps to."""
        from riskxl.report.tables import s_curves_table

        return s_curves_table(self._solution)

    def schedule(self, plan: int | None = None) -> "DataFrame":
        """One row for each activity. `plan` is a plan's number, by default the recommended one."""
        from riskxl.report.tables import schedule_table

        return schedule_table(self._solution, self.recommended if plan is None else plan)

    def measures(self, plan: int | None = None) -> "DataFrame":
        """One row for each risk, with its state in plan number `plan`, or the recommended one."""
        from riskxl.report.tables import measures_table

        return measures_table(self._solution, self.recommended if plan is None else plan)

    def plot(self) -> "Figure":
        """The front, as a matplotlib figure."""
        from riskxl.report.figures.files import drawn

        return drawn(self._solution, "front")

    def report(self, path: str | os.PathLike[str] | None = None) -> str:
        """The report, as one self-contained HTML page. With a `path`, it is also saved there."""
        from riskxl.report.page.page import report_page, save_page

        page = report_page(self._solution)
        if path is not None:
            save_page(page, Path(path))
        return page

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` writes."""
        from riskxl.report.json_document import json_document

        return json_document(self._solution)

    def __repr__(self) -> str:
        makespan, cost = self._solution.plan(self.recommended).point
        return (
            f"<Result: plan {self.recommended} of {len(self._solution.plans)} is recommended, "
            f"with makespan {makespan:,.2f} and cost {cost:,.2f}>"
        )


def solution_of(result: Result) -> "Solution":
    """The result's `Solution`, for the reports. It is no method, so as not to be public."""
    return result._solution
