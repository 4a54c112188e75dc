"""The results workbook while it is being written."""

from collections.abc import Collection
from datetime import date
from functools import cached_property

from xlsxwriter import Workbook

from riskxl.model.results.solution import Solution
from riskxl.model.wording import date_text
from riskxl.report.content.records import Records, with_bars
from riskxl.report.content.results import Results
from riskxl.report.content.views.scales import FIRST_DATE, FinishAxis
from riskxl.scheduling.schedule import plan_schedule
from riskxl.spreadsheet.cells.grid import day_zero
from riskxl.spreadsheet.writing import Styles


class Report(Results):
    """A solution, with the workbook and styles for its sheets. `taken` are the user's sheets."""

    def __init__(
        self, workbook: Workbook, solution: Solution, taken: Collection[str], date_1904: bool
    ) -> None:
        super().__init__(solution, taken)
        self.workbook = workbook
        self.styles = Styles(workbook)
        self.finish_axis = FinishAxis(self.units, date_1904)
        self._day_zero = day_zero(date_1904).date()

    def stored_date(self, day: date) -> int | str:
        """A date as the number that the workbook stores, or as text if it is too early for one."""
        if day < FIRST_DATE:
            return date_text(day)
        return (day - self._day_zero).days

    @cached_property
    def schedules(self) -> dict[int, Records]:
        """The schedule of each shown plan, by its number."""
        plans = {number: self.solution.plan(number) for number in self.solution.shown}
        return {
            number: with_bars(self.project, plan, plan_schedule(self.project, plan.states))
            for number, plan in plans.items()
        }
