"""The Solve and Check commands on an open workbook, shared by Excel and LibreOffice."""

import secrets
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePath
from typing import Any

from riskxl import api
from riskxl.excel import places
from riskxl.excel.problem_list import PROBLEMS, write_problems
from riskxl.jobs.columns import fill_columns, rendered
from riskxl.model.errors import InputError, Problem, RiskxlError
from riskxl.model.running import Progress
from riskxl.report.workbook import render_results
from riskxl.result import Result, solution_of
from riskxl.scheduling.check import check_schedule
from riskxl.spreadsheet.cells.grid import Grids
from riskxl.spreadsheet.file_names import SOLVED, is_workbook_name, real_path
from riskxl.spreadsheet.writing import shortened
from riskxl.workbook.read import Reading, parse_workbook
from riskxl.workbook.tables.sheets import is_result_sheet

# A message box holds about 1,000 characters.
_MOST_IN_A_MESSAGE = 5
_LONGEST_NOTE = 300


@dataclass(frozen=True)
class Contents:
    """An open workbook as it is now, saved or not. `grids` has every sheet, in the tabs' order."""

    file_name: str
    grids: Grids
    counts_from_1904: bool

    @property
    def result_sheets(self) -> list[str]:
        return [name for name, grid in self.grids.items() if is_result_sheet(grid)]

    @property
    def user_sheets(self) -> list[str]:
        return [name for name, grid in self.grids.items() if not is_result_sheet(grid)]

    @property
    def problem_lists(self) -> list[str]:
        return [name for name in self.result_sheets if name.startswith(PROBLEMS)]

    def read(self) -> Reading:
        name = PurePath(self.file_name)
        stem = name.stem if is_workbook_name(name) else self.file_name
        return parse_workbook(self.grids, stem.removesuffix(SOLVED))


@dataclass(frozen=True)
class Update:
    """A change to an open workbook: the .xlsx `sheets` replace those named in `replaces`."""

    sheets: bytes | None
    replaces: Sequence[str]
    message: str = ""
    result: Result | None = None


def solve(contents: Contents, progress: Progress) -> Update:
    """Solve the workbook: its result sheets, or a Problems sheet if the input is refused."""
    try:
        result = api.solve(contents.read().project, progress=progress)
    except InputError as error:
        return _update(contents, error.problems, refused=True)
    progress("Writing the result sheets", 1.0)
    sheets = render_results(solution_of(result), contents.user_sheets, contents.counts_from_1904)
    return Update(sheets, contents.result_sheets, result=result)


def check(contents: Contents) -> Update:
    """Check the workbook: any problems or warnings, Columns, and a message on what was read."""
    try:
        reading = contents.read()
    except InputError as error:
        return _update(contents, error.problems, refused=True, with_columns=True)
    project = reading.project
    lines = [f"Activities: {len(project.activities):,}. Risks: {len(project.risks):,}."]
    lines += [shortened(line, _LONGEST_NOTE) for line in reading.register_lines]
    if failed := [each.name for each in check_schedule(project) if each.failed]:
        lines.append(f"Schedule checks over their limit: {', '.join(failed)}. Solve lists them.")
    message = "\n\n".join(lines)
    update = _update(contents, project.warnings, refused=False, with_columns=True, reading=reading)
    message = "No problems were found. " * (not project.warnings) + message
    return replace(update, message=f"{message}\n\n{update.message}".strip())


def aside_name() -> str:
    """A temporary name for an old sheet: one that no formula holds, and that needs no quotes."""
    return f"riskxl_old_{secrets.token_hex(6)}"


def progress_text(stage: str, share: float) -> str:
    return f"riskxl: {stage} ({share:.0%})"


def first_few(problems: Sequence[Problem]) -> list[str]:
    """The first problems as lines of text, as many as a message box has room for."""
    lines = [shortened(str(problem), 400) for problem in problems[:_MOST_IN_A_MESSAGE]]
    if more := len(problems) - len(lines):
        lines.append(f"And {more:,} more.")
    return lines


def error_message(error: Exception) -> str:
    """The error as a message for the user. An unforeseen one's traceback goes to a file."""
    if isinstance(error, InputError):
        return "\n\n".join(first_few(error.problems))
    if isinstance(error, RiskxlError):
        return str(error)
    sentence = f"riskxl could not finish: {shortened(str(error), 200) or type(error).__name__}."
    with suppress(OSError):
        log = places.error_log()
        log.parent.mkdir(parents=True, exist_ok=True)
        log.write_bytes("".join(traceback.format_exception(error)).encode(errors="replace"))
        sentence += f" The details are in {real_path(log)}."
    return f'{sentence} Try again; if it still fails, run "riskxl doctor" in a terminal.'


def _update(
    contents: Contents,
    problems: Sequence[Problem],
    refused: bool,
    with_columns: bool = False,
    reading: Reading | None = None,
) -> Update:
    """The Problems sheet. Earlier results stay, so that a typing error does not cost them."""
    writers: list[Callable[[Any], None]] = []
    replaces, message = contents.problem_lists, ""
    if problems:
        writers.append(partial(write_problems, problems, contents.user_sheets, refused))
    # What keeps the register from being read at all is among the problems.
    with suppress(InputError):
        if with_columns and (columns := fill_columns(contents.grids, reading)).is_needed:
            writers.append(columns.write)
            replaces += columns.replaces
            message = f"The sheet {columns.name} is filled in. {columns.advice}."
    return Update(rendered(*writers) if writers else None, replaces, message)
