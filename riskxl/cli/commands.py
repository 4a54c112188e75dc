"""What each command does. A command returns whether all went well."""

import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

from riskxl import new_workbook
from riskxl.cli import terminal
from riskxl.cli.terminal import say
from riskxl.jobs.outcome import as_riskxl_error
from riskxl.model.errors import FileError, InputError, Problem, RiskxlError
from riskxl.model.wording import counted


def _solve(options: Namespace) -> bool:
    from riskxl.cli.solve import solve

    return solve(options)


def _check(options: Namespace) -> bool:
    from riskxl.jobs.listing import find_books

    books = find_books(options.books)
    if options.output and len(books) != 1:
        options.usage_error("-o makes a copy of one workbook; name just one")
    sound = [_check_book(book, named=len(books) > 1) for book in books]
    if options.output:
        _copy_with_columns(books[0], options.output)
    return all(sound)


def _copy_with_columns(book: Path, target: Path) -> None:
    from riskxl.jobs.columns import copy_with_columns

    try:
        columns = copy_with_columns(book, target)
    except InputError:
        say(f"{target} is not written, until that is mended.", sys.stderr)
        return
    say(f"Saved {target}, with the sheet {columns.name}. {columns.advice}.")


def _check_book(book: Path, named: bool) -> bool:
    from riskxl.cli.schedule_check import print_schedule_check
    from riskxl.spreadsheet.file_names import solved_path
    from riskxl.spreadsheet.graft.file import check_graftable
    from riskxl.workbook.read import read_workbook

    try:
        reading = read_workbook(book)
    except Exception as error:
        terminal.report_error(as_riskxl_error(error), book)
        return False
    project = reading.project
    warnings = list(project.warnings)
    try:
        check_graftable(book, solved_path(book))
    except FileError as error:
        warnings.append(Problem(str(error)))
    terminal.report_warnings(warnings, book if named else None)
    parts = [
        counted(len(project.activities), "activity", "activities"),
        counted(len(project.links), "link"),
        counted(len(project.risks), "risk"),
    ]
    warned = f", {counted(len(warnings), 'warning')}" if warnings else ""
    say(f"{book} is OK{warned}: {', '.join(parts)}.")
    for line in () if named else reading.register_lines:
        say(line)
    print_schedule_check(project, only_failed=named)
    return True


def _new(options: Namespace) -> bool:
    new_workbook.new_workbook(options.book, options.example)
    advice = "Solve it" if options.example else "Fill it in, then solve it"
    say(f"Created {options.book}. {advice} with `riskxl solve`.")
    return True


def _generate(options: Namespace) -> bool:
    new_workbook.generate_workbook(options.output, options.activities, options.seed)
    say(f"Created {options.output}, with {counted(options.activities, 'activity', 'activities')}.")
    return True


def _import(options: Namespace) -> bool:
    try:
        report = new_workbook.import_schedule(
            options.schedule,
            options.output,
            options.encoding,
            project=options.project,
            risks=options.risks,
        )
    except InputError as error:
        # A cell of the --risks file has that file's name before its sheet's.
        in_risks = all((each.sheet or "").startswith("[") for each in error.problems)
        terminal.report_error(error, options.risks if in_risks else options.schedule)
        return False
    say(report.finishes)
    terminal.report_warnings(report.warnings)
    advice = "solve it" if options.risks else "add your risks"
    say(f"Created {options.output}. Read its Import Check sheet, then {advice}.")
    return True


def _install(options: Namespace) -> bool:
    from riskxl.cli.progress import showing_progress
    from riskxl.excel.install.installation import install

    with showing_progress() as progress:
        summary = install(options.dir, progress)
    _say_lines(summary)
    return True


def _uninstall(options: Namespace) -> bool:
    from riskxl.excel.install.installation import uninstall

    _say_lines(uninstall(options.dir))
    return True


def _doctor(options: Namespace) -> bool:
    from riskxl.excel.install.installation import doctor

    try:
        _say_lines(doctor(options.dir))
    except RiskxlError as faults:
        _say_lines(str(faults), sys.stderr)
        return False
    return True


def _say_lines(lines: str, stream: TextIO | None = None) -> None:
    for line in lines.split("\n"):
        say(line, stream)


COMMANDS: dict[str, Callable[[Namespace], bool]] = {
    "solve": _solve,
    "check": _check,
    "new": _new,
    "generate": _generate,
    "import": _import,
    "install": _install,
    "uninstall": _uninstall,
    "doctor": _doctor,
}
