"""The ribbon's buttons and the Solve button. Installed add-ins call `run` by its name."""

import os
import sys
import time
import unicodedata
import webbrowser
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import xlwings

from riskxl import new_workbook
from riskxl.excel import commands, places
from riskxl.excel.onedrive import local_path
from riskxl.excel.open_book import read_contents
from riskxl.excel.replacing import replace_sheets
from riskxl.model.errors import RiskxlError
from riskxl.model.limits import MOST_ROWS
from riskxl.spreadsheet.atomic import check_writable
from riskxl.spreadsheet.file_names import NEW_ENDINGS, REPORT_ENDINGS

_SECONDS_BETWEEN_UPDATES = 0.25
_SECONDS_BEFORE_RETRY = 0.25


def run(*encoded: str) -> None:
    """Carry out a click. The arguments are those of `perform`, as the VBA's RiskxlEncoded."""
    words = [bytes.fromhex(digits).decode("utf-16-be", "surrogatepass") for digits in encoded]
    try:
        with _one_click_at_a_time():
            perform(_calling_excel(), *words)
    except Exception as error:
        raise _exit_with(commands.error_message(error)) from None
    finally:
        _clear_standard_error()


def perform(app: xlwings.App, action: str, target: str, other: str = "", risks: str = "") -> None:
    """Solve or check the open workbook named `target`, or make a new one at that path.

    The `other` file is the report to write, or the schedule to import with its `risks`. The add-in
    of 0.1.0 passes no `risks`.
    """
    try:
        with _status_bar(app) as status:
            if action in ("solve", "check"):
                message = _solve_or_check(_book_named(app, target), action, status).message
            elif action == "report":
                message = _report(_book_named(app, target), local_path(other), status)
            else:
                status("Making the workbook", 0.0)
                message = _make(app, action, local_path(target), other, risks)
    except Exception as error:
        message = commands.error_message(error)
    if message:
        try:
            app.alert(message, "riskxl", mode="info")
        except Exception:
            raise _exit_with(message) from None


def _exit_with(message: str) -> SystemExit:
    """An exit whose message the add-in shows as it is, since it begins with "riskxl:"."""
    return SystemExit(f"riskxl: {message}")


@contextmanager
def _one_click_at_a_time() -> Iterator[None]:
    """Wait for any earlier click. A Mac runs each in the background, and both would add sheets."""
    with ExitStack() as held:
        if sys.platform != "win32":
            import fcntl

            places.own_folder().mkdir(parents=True, exist_ok=True)
            lock = os.open(places.own_folder(), os.O_RDONLY)
            held.callback(os.close, lock)
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _clear_standard_error() -> None:
    """Empty the file that xlwings sends it to: a Mac shows whatever is in there as a failure.

    Libraries may have written to it before riskxl was loaded, as matplotlib does on its first run.
    """
    with suppress(OSError):
        sys.stderr.seek(0)
        sys.stderr.truncate()


class _StatusBar:
    """Shows progress as far as Excel allows: a bar that fails is no reason to stop."""

    def __init__(self, app: xlwings.App) -> None:
        self._app = app
        self._stage, self._shown_at = "", 0.0

    def __call__(self, stage: str, share: float) -> None:
        if stage != self._stage or time.monotonic() > self._shown_at + _SECONDS_BETWEEN_UPDATES:
            self._stage, self._shown_at = stage, time.monotonic()
            with suppress(Exception):
                self._app.status_bar = commands.progress_text(stage, share)


def _calling_excel() -> xlwings.App:
    """The Excel that was clicked in. On a Mac the calling add-in is not among its workbooks."""
    return xlwings.apps.active if places.system() == "mac" else xlwings.Book.caller().app


def _book_named(app: xlwings.App, name: str) -> xlwings.Book:
    """The open workbook of that name. A Mac may spell an accent in VBA and here in two ways."""
    for known in [book.name for book in app.books]:
        if unicodedata.normalize("NFC", known) == unicodedata.normalize("NFC", name):
            return app.books[known]
    raise RiskxlError(f"{name} is no longer open. Open it, and try again.")


def _with_ending(path: Path, endings: tuple[str, ...]) -> Path:
    """The path, with the first of these endings unless it has one of them."""
    # Without a file filter, Windows' dialog returns a name with a bare dot, or with no ending.
    if path.suffix.lower() in endings:
        return path
    return path.with_name(path.name.rstrip(".") + endings[0])


def _report(book: xlwings.Book, path: Path, status: _StatusBar) -> str:
    """Solve, so that the report and the sheets agree; then save the report and show it."""
    path = _with_ending(path, REPORT_ENDINGS)
    check_writable(path)
    question = f"{path.name} exists already. Replace it?"
    if path.exists() and book.app.alert(question, "riskxl", buttons="yes_no") != "yes":
        return ""
    update = _solve_or_check(book, "report", status)
    if update.result is None:
        return f"There is no report until the problems are mended. {update.message}".strip()
    status("Writing the report", 1.0)
    update.result.report(path)
    is_shown = webbrowser.open(path.absolute().as_uri())
    return "" if is_shown else f"The report is in {path}."


def _solve_or_check(book: xlwings.Book, action: str, status: _StatusBar) -> commands.Update:
    if book.sheets[0].cells.shape[0] < MOST_ROWS:
        raise RiskxlError(
            f"{book.name} is in Compatibility Mode, where Excel cannot add riskxl's sheets. "
            "Save it as an Excel Workbook (.xlsx), close it, and open it again."
        )
    if book.app.calculation == "manual":
        status("Calculating the workbook", 0.0)
        book.app.calculate()
    status("Reading the workbook", 0.0)
    contents = read_contents(book)
    update = commands.check(contents) if action == "check" else commands.solve(contents, status)
    if update.sheets or update.replaces:
        with _temporarily(book.app, screen_updating=False, display_alerts=False):
            replace_sheets(book, update)
    return update


def _make(app: xlwings.App, action: str, path: Path, schedule: str, risks: str) -> str:
    """Make a workbook and open it. Returns what to tell the user, if anything."""
    path = _with_ending(path, NEW_ENDINGS)
    lines = []
    if action == "import":
        register = local_path(risks) if risks else None
        report = new_workbook.import_schedule(local_path(schedule), path, risks=register)
        advice = "The Import Check sheet compares the dates, and names all that was left out."
        lines = [report.finishes, advice, *commands.first_few(report.warnings)]
    else:
        new_workbook.new_workbook(path, example=action == "example")
    app.books.open(path)
    return "\n\n".join(lines)


@contextmanager
def _status_bar(app: xlwings.App) -> Iterator[_StatusBar]:
    before = app.status_bar
    # Excel's own status bar may read as this word, which would be shown if it were put back.
    if str(before).upper() == "FALSE":
        before = False
    try:
        yield _StatusBar(app)
    finally:
        _restore(app, "status_bar", before)


@contextmanager
def _temporarily(app: xlwings.App, **properties: bool) -> Iterator[None]:
    """Set Excel's properties for a block. Unlike App.properties, it copes if setting one fails."""
    with ExitStack() as restoring:
        for name, value in properties.items():
            restoring.callback(_restore, app, name, getattr(app, name))
            setattr(app, name, value)
        yield


def _restore(app: xlwings.App, name: str, value: object) -> None:
    """Put a property back, trying twice: Excel turns calls away while it is busy."""
    try:
        setattr(app, name, value)
    except Exception:
        time.sleep(_SECONDS_BEFORE_RETRY)
        setattr(app, name, value)
