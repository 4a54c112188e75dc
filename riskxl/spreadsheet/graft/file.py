"""From a workbook file to the same file with result sheets in it."""

import io
import zipfile
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from riskxl.model.errors import FileError, Problem
from riskxl.spreadsheet.atomic import write_atomically
from riskxl.spreadsheet.book import CONTENT_TYPES, Book, OtherFormatError
from riskxl.spreadsheet.file_names import WITH_MACROS, is_solved_name
from riskxl.spreadsheet.garbage import collection_paused
from riskxl.spreadsheet.graft.results import graft
from riskxl.spreadsheet.opening import (
    COMPOUND_FILE_SIGNATURE,
    open_package,
    read_file,
    reporting_damage,
)
from riskxl.spreadsheet.package import ROOT, Package, PackageError, parse

# Called with the names of the user's own sheets, and whether the workbook's dates count from 1904.
Render = Callable[[Collection[str], bool], bytes]

_KEPT = (
    "This sheet still holds the results of an earlier solve. It was kept because formulas or "
    "charts of yours point at it; point them at the new result sheets, and it will go."
)


def check_graftable(source: Path, target: Path) -> None:
    """Raise `FileError` if `source` cannot take result sheets and be saved under this name."""
    with _explained(source.name):
        book = _open(read_file(source), source.name, target)
        # The graft parses every list of relationships, and the styles.
        book.package.reachable(ROOT)
        if styles := book.package.related(book.part, "styles"):
            parse(book.package[styles])


def check_replaceable(source: Path, target: Path) -> None:
    """Raise `FileError` if `target` is a workbook of the user's that saving `source` would lose."""
    if is_solved_name(target):
        return
    try:
        data = read_file(target)
        with open_package(data, target.name) as archive, reporting_damage(target.name):
            sheets = Book(Package.unzip(archive)).sheets
    except (FileError, PackageError):  # It is missing, or no workbook.
        return
    if not any(sheet.marked for sheet in sheets) and data != read_file(source):
        raise FileError(
            f"Cannot write {target}: it is another workbook, not an earlier result, and would be "
            "lost. Choose another name, or delete it first."
        )


def write_results(
    source: Path | bytes, target: Path, render: Render, replaces: Collection[str] | None = None
) -> tuple[Problem, ...]:
    """Save the workbook, with the rendered sheets in it, as `target`. Returns any warnings.

    They take the place of earlier results, or else of the sheets that `replaces` names.
    """
    if isinstance(source, bytes):
        data, name = source, target.name
    else:
        data, name = read_file(source), source.name
    solved, kept = with_results(data, name, target, render, replaces)
    in_place = isinstance(source, Path) and target.exists() and target.samefile(source)
    if in_place and read_file(target) != data:
        raise FileError(f"{name} was saved again just now, so it is left as it is. Solve it again.")
    write_atomically(target, solved, [source] if isinstance(source, Path) else [])
    return tuple(Problem(_KEPT, sheet) for sheet in kept)


def with_results(
    data: bytes, name: str, target: Path, render: Render, replaces: Collection[str] | None = None
) -> tuple[bytes, list[str]]:
    """The solved workbook, and the names of the old result sheets that had to stay in it."""
    with _explained(name), collection_paused():
        book = _open(data, name, target)
        taken = [sheet.name for sheet in book.sheets if not sheet.marked]
        results = Package.unzip(zipfile.ZipFile(io.BytesIO(render(taken, book.counts_from_1904))))
        kept = graft(book, Book(results), replaces)
        return book.package.zipped(), kept


def _open(data: bytes, name: str, target: Path) -> Book:
    """The book, declared as what the target's extension says: Excel refuses any mismatch."""
    if data.startswith(COMPOUND_FILE_SIGNATURE):
        raise OtherFormatError
    with open_package(data, name) as archive, reporting_damage(name):
        if "mimetype" in archive.namelist():
            raise OtherFormatError
        book = Book(Package.unzip(archive))
    extension = target.suffix.lower()
    if book.has_macros and extension not in WITH_MACROS:
        raise FileError(f"Cannot write {target}: {name} holds macros, so use the ending .xlsm.")
    if extension not in CONTENT_TYPES:
        raise FileError(f"Cannot write {target}: its name must end in .xlsx or .xlsm.")
    book.package.declare(book.part, CONTENT_TYPES[extension])
    return book


@contextmanager
def _explained(name: str) -> Iterator[None]:
    advice = 'save it as an "Excel Workbook" (.xlsx, or .xlsm if it has macros), and solve that.'
    try:
        yield
    except OtherFormatError:
        raise FileError(
            f"Results cannot be added to {name} in its present format. Open it, {advice}"
        ) from None
    except PackageError as error:
        raise FileError(
            f"Results cannot be added to {name}, because {error}. Open it in Excel, {advice}"
        ) from error
