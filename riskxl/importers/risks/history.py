"""The row that a solved workbook adds to the History of its next update."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from riskxl.importers.check.finish_move import FinishMove
from riskxl.model.errors import Problem
from riskxl.model.history import Update, When, finish_when, status_when, time_between
from riskxl.model.project import Project
from riskxl.model.results import record
from riskxl.scheduling.schedule import planned_schedule
from riskxl.spreadsheet.cells.grid import RUN_LOG, Cell, cell_at
from riskxl.spreadsheet.read.files import read_grids
from riskxl.workbook.layout import HISTORY
from riskxl.workbook.tables.sheets import is_result_sheet

_MOST_CAUSES = 3
_NO_RESULTS = (
    "{} holds no results of this release, so it adds no row. To follow the trend, solve it, and "
    "import again with the solved copy."
)
_NOT_LATER = (
    "The Status date is no later than that of {}. If this schedule corrects that one, import it "
    "with the workbook of the update before."
)


def history_after(
    book: Path, old: Project, new: Project | None, move: FinishMove | None
) -> tuple[list[Update], list[Problem]]:
    """The rows of an earlier workbook and one for what it reported, and any warning.

    `old` is its project, and `new` the same risks on the updated schedule, if they can be read.
    """
    try:
        figures, plan = _record_in(book)
        update = replace(record.update_in(figures), note=_causes(move))
        plans = [(project, record.plan_in(plan, project)) for project in (old, new) if project]
    except ValueError:
        # What the last row says of the next schedule is of that workbook's, and not of this one.
        last = (replace(u, schedule_change=None, next_planned=None) for u in old.history[-1:])
        return [*old.history[:-1], *last], [Problem(_NO_RESULTS.format(book.name), HISTORY.name)]
    if new is None:
        return [*old.history, update], []
    update = replace(update, next_planned=finish_when(new.calendar, planned_schedule(new).makespan))
    if update.p80 is not None and old.settings.simulations:
        update = replace(update, schedule_change=time_between(*(_p80(*each) for each in plans)))
    passed = time_between(update.status, status_when(new.calendar, new.status_date))
    is_repeat = new.status_date is not None and passed is not None and passed <= 0
    return [*old.history, update], [Problem(_NOT_LATER.format(book.name), HISTORY.name)] * is_repeat


def _causes(move: FinishMove | None) -> str:
    causes = "; ".join(map(str, move.causes[:_MOST_CAUSES])) if move else ""
    return causes and f"What moved the planned finish most, in working days: {causes}."


def _record_in(book: Path) -> list[list[Cell]]:
    for name, grid in read_grids(book, lambda name: name.startswith(RUN_LOG)).items():
        if name.startswith(RUN_LOG) and is_result_sheet(grid) and record.TITLE in grid[0]:
            first = list(grid[0]).index(record.TITLE)
            return [[cell_at(row, column) for row in grid[1:]] for column in (first, first + 1)]
    return []


def _p80(project: Project, states: list[int]) -> When:
    """In the very runs of a solve, so that a register which stays as it is explains nothing."""
    from riskxl.evaluation.evaluator import Evaluator
    from riskxl.evaluation.figures import reporting_draws, simulated_figures

    plans = np.array([states], np.int16)
    (figures,) = simulated_figures(Evaluator(project), plans, reporting_draws(project))
    return finish_when(project.calendar, figures.p80)
