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


def update_of(solved: Path, old: Project, new: Project | None) -> Update | None:
    """What the workbook `solved` reported, or None if it holds no record of that.

    `old` is its project, and `new` the same risks on the updated schedule, if they can be read.
    """
    try:
        figures, plan = _record_in(solved)
        update = record.update_in(figures)
        if new is None or update.p80 is None or not old.settings.simulations:
            return update
        plans = [(project, record.plan_in(plan, project)) for project in (old, new)]
    except ValueError:
        return None
    change = time_between(*(_p80(*each) for each in plans))
    return replace(update, schedule_change=change)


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
