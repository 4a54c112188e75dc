"""New workbooks: the template, blank or filled. None takes the place of a file that is there."""

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from riskxl.model.errors import FileError, InputError, Problem
from riskxl.spreadsheet.atomic import check_writable, write_atomically

if TYPE_CHECKING:
    from riskxl.model.project import Project
    from riskxl.workbook.template.render import ExtraSheet
    from riskxl.workbook.template.rows import Rows


class ImportReport(NamedTuple):
    """What to tell of an import: the source's finish beside riskxl's, and then any warnings."""

    finishes: str
    warnings: tuple[Problem, ...]


def new_workbook(path: Path, example: bool = False) -> None:
    """Create the template, blank or holding the example. An .xlsm has a Solve button."""
    from riskxl.workbook.template.example import example_project

    _create(path, template_for(path, example_project() if example else None))


def generate_workbook(path: Path, activities: int, seed: int = 0) -> None:
    """Create a workbook that holds a random project, made as in the paper's section 5."""
    from riskxl.scheduling.generator import generate_project

    check_new(path)
    _create(path, template_for(path, generate_project(activities, seed)))


def import_schedule(
    source: Path,
    path: Path,
    encoding: str | None = None,
    *,
    project: str | None = None,
    risks: Path | None = None,
) -> ImportReport:
    """Create a workbook at `path` from another program's schedule.

    `project` names one project of a P6 export. `risks` is a risk register, or the workbook of
    an earlier import, whose risks are carried over, and whose results go into History.
    """
    from riskxl.importers.contents import ready_rows, write_extra_sheets
    from riskxl.importers.read import read_schedule
    from riskxl.importers.risks.history import history_after
    from riskxl.workbook.layout import HISTORY
    from riskxl.workbook.template.rows import history_rows

    check_new(path)
    schedule = read_schedule(source, encoding, project, risks)
    rows, earlier = dict(ready_rows(schedule)), schedule.risks.earlier
    render = partial(template_for, path, schedule.project, partial(write_extra_sheets, schedule))
    workbook = render(rows)
    new, doubts = _read_back(workbook, path.name) if risks else (None, ())
    if risks and earlier:
        history, warnings = history_after(risks, earlier, new, schedule.risks.move)
        doubts = (*doubts, *warnings)
        if history:
            workbook = render(rows | {HISTORY.name: history_rows(history)})
    _create(path, workbook, [source, risks] if risks else [source])
    return ImportReport(
        schedule.check.finishes, (*schedule.warnings, *schedule.risks.doubts, *doubts)
    )


def _read_back(workbook: bytes, name: str) -> "tuple[Project | None, tuple[Problem, ...]]":
    """A register's cells are copied unread, so tell now what a solve would say of them."""
    from riskxl.spreadsheet.read.files import grids_in
    from riskxl.workbook.layout import IMPORT_CHECK
    from riskxl.workbook.read import parse_project
    from riskxl.workbook.tables.sheets import may_hold_input

    try:
        project = parse_project(grids_in(workbook, name, may_hold_input))
    except InputError as error:
        mend = Problem("The workbook cannot be solved until these cells are mended.")
        return None, (mend, *error.problems)
    told = (IMPORT_CHECK, "Activities")
    return project, tuple(each for each in project.warnings if each.sheet not in told)


def _create(path: Path, workbook: bytes, made_from: Iterable[Path] = ()) -> None:
    check_new(path)
    write_atomically(path, workbook, made_from)


def check_new(path: Path) -> None:
    """Raise `FileError` unless a new file can be written there."""
    if os.path.lexists(path):
        raise FileError(f"{path} exists already. Choose another name, or delete it first.")
    check_writable(path)


def template_for(
    path: Path,
    project: "Project | None",
    extra_sheet: "ExtraSheet | None" = None,
    rows: "Rows | None" = None,
) -> bytes:
    """The template in the format that the path's extension names."""
    if path.suffix.lower() == ".xlsm":
        from riskxl.workbook.template.button import macro_template

        return macro_template(project, extra_sheet, rows)
    if path.suffix.lower() == ".xlsx":
        from riskxl.workbook.template.render import render_template

        return render_template(project, extra_sheet=extra_sheet, rows=rows)
    raise FileError(
        f"Cannot write {path}: its name must end in .xlsx, or in .xlsm to have a Solve button."
    )
