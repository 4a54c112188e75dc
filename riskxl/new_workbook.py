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

    _create(path, example_project() if example else None)


def generate_workbook(path: Path, activities: int, seed: int = 0) -> None:
    """Create a workbook that holds a random project, made as in the paper's section 5."""
    from riskxl.scheduling.generator import generate_project

    check_new(path)
    _create(path, generate_project(activities, seed))


def import_schedule(
    source: Path,
    path: Path,
    encoding: str | None = None,
    *,
    project: str | None = None,
    risks: Path | None = None,
) -> ImportReport:
    """Create a workbook at `path` from another program's schedule.

    `project` names one of an XER file's projects. `risks` is a risk register, or the workbook of
    an earlier import, whose risks are carried over.
    """
    from riskxl.importers.contents import ready_rows, write_extra_sheets
    from riskxl.importers.read import read_schedule

    check_new(path)
    schedule = read_schedule(source, encoding, project, risks)
    extra_sheets, rows = partial(write_extra_sheets, schedule), ready_rows(schedule)
    _create(path, schedule.project, extra_sheets, rows, [source, risks] if risks else [source])
    doubts = _problems_with_risks(path) if risks else ()
    return ImportReport(
        schedule.check.finishes, (*schedule.warnings, *schedule.risks.doubts, *doubts)
    )


def _problems_with_risks(path: Path) -> tuple[Problem, ...]:
    """A register's cells are copied unread, so tell now what a solve would say of them."""
    from riskxl.workbook.layout import IMPORT_CHECK
    from riskxl.workbook.read import read_project

    try:
        warnings = read_project(path).warnings
    except InputError as error:
        return Problem(
            "The workbook cannot be solved until these cells are mended."
        ), *error.problems
    return tuple(each for each in warnings if each.sheet not in (IMPORT_CHECK, "Activities"))


def _create(
    path: Path,
    project: "Project | None",
    extra_sheet: "ExtraSheet | None" = None,
    rows: "Rows | None" = None,
    made_from: Iterable[Path] = (),
) -> None:
    workbook = template_for(path, project, extra_sheet, rows)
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
