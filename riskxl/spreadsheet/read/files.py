"""From a workbook file to grids of cells. The content tells the format."""

import os
from pathlib import Path

from riskxl.model.errors import FileError
from riskxl.spreadsheet.book import Book, OtherFormatError
from riskxl.spreadsheet.cells.grid import Grids
from riskxl.spreadsheet.opening import (
    COMPOUND_FILE_SIGNATURE,
    ZIP_SIGNATURE,
    damaged,
    has_stream,
    open_package,
    protected,
    read_file,
    reporting_damage,
    too_large,
)
from riskxl.spreadsheet.package import Package, PackageError
from riskxl.spreadsheet.read.cells import Wanted
from riskxl.spreadsheet.read.ods import read_ods

_SAVE_AS = "Open it in Excel, and save it as an Excel Workbook (.xlsx)."
_SCHEDULES = (".csv", ".xml", ".xer", ".mpp")


def read_grids(path: str | os.PathLike[str], wanted: Wanted = lambda _: True) -> Grids:
    """The cells of each sheet. Of a sheet that is not `wanted`, only the top rows are read."""
    return grids_in(read_file(path), Path(path).name, wanted)


def grids_in(data: bytes, name: str, wanted: Wanted = lambda _: True) -> Grids:
    """As `read_grids`, from the bytes of the file called `name`."""
    try:
        # A zip that was cut within its signature is damaged, not something else.
        if data.startswith(ZIP_SIGNATURE[:2]):
            return _read_zip(data, name, wanted)
        if data.startswith(COMPOUND_FILE_SIGNATURE):
            return _read_compound_file(data, name, wanted)
    except MemoryError:
        raise too_large(name, "it does not fit in this computer's memory") from None
    raise _not_a_workbook(name, data)


def _read_zip(data: bytes, name: str, wanted: Wanted) -> Grids:
    archive = open_package(data, name)
    parts = archive.namelist()
    with reporting_damage(name):
        if "mimetype" in parts and b"opendocument.spreadsheet" in archive.open("mimetype").read(99):
            return read_ods(archive, name, wanted)
        from riskxl.spreadsheet.read.xlsx import read_xlsx

        try:
            return read_xlsx(Book(Package.unzip(archive)), name, wanted)
        except PackageError as error:
            if not any("workbook." in part.lower() or part[:2].lower() == "xl" for part in parts):
                raise _not_a_workbook(name, data) from None
            if not isinstance(error, OtherFormatError):
                raise damaged(name) from error
            kind = "binary (.xlsb)" if "xl/workbook.bin" in parts else "Strict Open XML or other"
            message = f"{name} is a {kind} workbook, which riskxl does not read. {_SAVE_AS}"
            raise FileError(message) from None


def _read_compound_file(data: bytes, name: str, wanted: Wanted) -> Grids:
    if has_stream(data, "EncryptedPackage"):
        raise protected(name)
    if Path(name).suffix.lower() in _SCHEDULES and not has_stream(data, "Workbook"):
        raise _not_a_workbook(name, data)
    from riskxl.spreadsheet.read.xls import read_xls

    return read_xls(data, name, wanted)


def _not_a_workbook(name: str, data: bytes) -> FileError:
    if not data:
        return FileError(f"{name} is empty. Save, copy or download it again.")
    if name.startswith("~$"):
        return FileError(f"{name} is the lock file of an open workbook. Name the workbook itself.")
    if Path(name).suffix.lower() in _SCHEDULES:
        advice = "If it is a schedule, `riskxl import` makes a workbook of it."
    elif Path(name).suffix.lower() == ".zip":
        advice = "Unpack it, and name the file that is in it."
    else:
        advice = "If Excel can open it, save it from there as an Excel Workbook (.xlsx)."
    return FileError(f"{name} is not an Excel workbook. {advice}")
