"""What a file's name and path tell, and what a solved workbook is called."""

import os
import sys
from pathlib import Path, PurePath

SOLVED = ".solved"
WITH_MACROS = (".xlsm", ".xltm")
# The endings that a new workbook may have.
NEW_ENDINGS = (".xlsx", ".xlsm")
REPORT_ENDINGS = (".html", ".htm")
_LONGEST_PATH = 259


def is_workbook_name(path: PurePath) -> bool:
    return path.suffix.lower().startswith((".xl", ".ods"))


def is_solved_name(path: PurePath) -> bool:
    return path.stem.lower().endswith(SOLVED)


def real_path(path: Path) -> Path:
    """The absolute path with its links followed, on a drive that can: some on Windows cannot."""
    try:
        return Path(os.path.realpath(path))
    except OSError:
        return path.absolute()


def long_path_advice(error: OSError) -> str:
    """A sentence to add to "not found", which Windows also says of a path that is too long."""
    if sys.platform != "win32" or not isinstance(error, FileNotFoundError):
        return ""
    names = filter(None, (error.filename, error.filename2))
    if all(len(str(Path(name).absolute())) <= _LONGEST_PATH for name in names):
        return ""
    return (
        f" Windows may also refuse a path of more than {_LONGEST_PATH} characters: "
        "use a folder with a shorter path."
    )


def solved_path(book: Path) -> Path:
    """Where a workbook's results go unless the user says otherwise."""
    extension = ".xlsm" if book.suffix.lower() in WITH_MACROS else ".xlsx"
    return book.parent / f"{book.stem}{SOLVED}{extension}"
