"""What a file's name tells, and what a solved workbook is called."""

from pathlib import Path, PurePath

SOLVED = ".solved"
WITH_MACROS = (".xlsm", ".xltm")
# The endings that a new workbook may have.
NEW_ENDINGS = (".xlsx", ".xlsm")
REPORT_ENDINGS = (".html", ".htm")


def is_workbook_name(path: PurePath) -> bool:
    return path.suffix.lower().startswith((".xl", ".ods"))


def is_solved_name(path: PurePath) -> bool:
    return path.stem.lower().endswith(SOLVED)


def solved_path(book: Path) -> Path:
    """Where a workbook's results go unless the user says otherwise."""
    extension = ".xlsm" if book.suffix.lower() in WITH_MACROS else ".xlsx"
    return book.parent / f"{book.stem}{SOLVED}{extension}"
