"""The row that a solved workbook adds to the History of its next update."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from riskxl.model.history import Update, When, finish_when, time_between
from riskxl.model.project import Project
from riskxl.model.results import record
from riskxl.spreadsheet.cells.grid import RUN_LOG, Cell, cell_at
from riskxl.spreadsheet.read.files import read_grids
from riskxl.workbook.tables.sheets import is_result_sheet


def history_after(book: Path, old: Project, new: Project | None) -> list[Update]:
    """The rows of an earlier workbook, and one for what it reported, if it has a record of that.

    `old` is its project, and `new` the same risks on the updated schedule, if they can be read.
    """
    try:
        figures, plan = _record_in(book)
        update = record.update_in(figures)
        if new is None or update.p80 is None or not old.settings.simulations:
            return [*old.history, update]
        plans = [(project, record.plan_in(plan, project)) for project in (old, new)]
    except ValueError:
        # The last row's Schedule change led to that workbook's schedule, and not to this one.
        return [*old.history[:-1], *(replace(u, schedule_change=None) for u in old.history[-1:])]
    change = time_between(*(_p80(*each) for each in plans))
    return [*old.history, replace(update, schedule_change=change)]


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
