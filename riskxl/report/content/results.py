"""A solution, with what all its tables need."""

from collections.abc import Collection, Iterable
from functools import cached_property

from riskxl.model.results.solution import Solution
from riskxl.report.content.units import Units
from riskxl.report.content.verdicts import Verdict, verdicts
from riskxl.spreadsheet.writing import free_sheet_name, shortened

_LONGEST_PROJECT_NAME = 200


class Results:
    """A solution, with its units and verdicts.

    `taken` are the names of the user's sheets. The sheets' tables are exact, and those of the HTML
    report `rounded`.
    """

    def __init__(
        self, solution: Solution, taken: Collection[str] = (), rounded: bool = False
    ) -> None:
        self.solution = solution
        self.project = solution.project
        self.recommended_plan = solution.plan(solution.recommended)
        self.project_name = shortened(solution.project.name, _LONGEST_PROJECT_NAME)
        self.units = Units.of(solution)
        self._taken, self.rounded = taken, rounded

    def sheet_name(self, usual: str) -> str:
        """The name that one of our sheets gets: its usual one, unless the user has taken it."""
        return free_sheet_name(usual, self._taken)

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return verdicts(self.solution)

    def beyond_planned(self, time: float, cost: float) -> tuple[float, float]:
        """The contingency of a simulated finish and cost, from those figures as they are shown."""
        units, planned = self.units, self.solution.as_planned
        if not self.rounded:
            return time - planned.makespan, cost - planned.cost
        extra = units.about_money(units.about_money(cost, up=True) - planned.cost)
        return units.time_beyond(time, planned.makespan), extra

    def times(self, values: Iterable[float | None], up: bool = False) -> list[float | None]:
        """Simulated times, for a table."""
        return [v and self.units.about_time(v, up) if self.rounded else v for v in values]

    def amounts(self, values: Iterable[float | None], up: bool = False) -> list[float | None]:
        """Simulated amounts of money, for a table."""
        return [v and self.units.about_money(v, up) if self.rounded else v for v in values]
