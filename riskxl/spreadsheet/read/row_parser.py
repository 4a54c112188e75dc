"""Hands a sheet's cells to openpyxl's parser as they are, and rewrites those that it would misread.

Its `load_workbook` refuses a whole file over an odd style, part name or link, drops rows and cells
that are out of order, and takes any number format with a d or an s in it for a date. Its parser of
cells meets none of these.
"""

import io
import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any
from xml.etree import ElementTree

from openpyxl.worksheet._reader import WorkSheetParser

from riskxl.spreadsheet.book import Book, is_true, text_of
from riskxl.spreadsheet.package import MAIN, AnyElement, parse, whole_number
from riskxl.spreadsheet.read.cells import BUILT_IN_FORMATS, Converter, converter
from riskxl.spreadsheet.read.sheet_xml import check_size, column_of, quick_stream

# By a cell's column, from 1: its saved value, and the meaning of its number format.
Row = dict[int, tuple[object, Converter | None]]

_CELL, _VALUE, _FORMULA, _INLINE, _TEXT = (MAIN + name for name in ("c", "v", "f", "is", "t"))

# A cell's type and value, where openpyxl either reads them rightly or raises an error. Others it
# may misread in silence: the shared string -1 as the last one, or the date 12:30pm as a time.
_SAFE_VALUE = re.compile(
    r"n:(?!-0+\Z)-?[0-9.]{1,99}([eE][-+]?[0-9]{1,2})?|s:[0-9]{1,10}|b:[01]|(str|e):.*", re.DOTALL
)
_SPELLINGS: dict[str, Callable[[str], str]] = {
    "b": lambda text: str(int(is_true(text))),
    "d": lambda text: datetime.fromisoformat(text).isoformat(),
    "n": lambda text: repr(float(text)) if math.isfinite(float(text)) else "1e999",
}


class RowParser:
    """Parses rows from any sheet of `book`, which is the file called `name`."""

    def __init__(self, book: Book, name: str) -> None:
        strings = book.package.read_related(book.part, "sharedStrings")
        check_size(strings, name)
        self._strings = [text_of(item) for item in quick_stream(strings, "si")]
        self._formats = _number_formats(book)
        self._openpyxl = WorkSheetParser(io.BytesIO(), self._strings, data_only=True)

    def parse(self, row: AnyElement) -> Row:
        """The row's cells, or none if none is filled. Of two in one column, the later counts."""
        cells: Sequence[AnyElement] = row.findall(_CELL)
        filled = [cell for cell in cells if _is_filled(cell)]
        if not filled:
            return {}
        found: Row = {}
        column = 0
        # Empty cells matter only to a cell that names no column.
        for cell in filled if all(cell.get("r") for cell in filled) else cells:
            column, value = self._parse_cell(cell, column)
            found[column] = value, self._formats.get(cell.get("s", "0"))
        return found

    def _parse_cell(self, cell: Any, before: int) -> tuple[int, object]:
        """The column and value of the cell that follows the column `before`."""
        kind, texts, inline = cell.get("t", "n"), [], ""
        for child in cell[:]:
            if child.tag == _VALUE:
                texts.append(child.text or "")
            elif child.tag == _INLINE:
                # openpyxl would build the string's fonts, which is slow and fails on odd ones.
                inline = inline or text_of(child)
                cell.remove(child)
        if not texts or (len(texts) == 1 and _SAFE_VALUE.fullmatch(f"{kind}:{texts[0]}")):
            self._openpyxl.col_counter = before
            try:
                value = self._openpyxl.parse_cell(cell)["value"]
                return self._openpyxl.col_counter, inline or value
            except (LookupError, ValueError):
                pass
        plain = self._rewritten(kind, texts[-1] if texts else "")
        return column_of(cell, before), inline or self._openpyxl.parse_cell(plain)["value"]

    def _rewritten(self, stated_kind: str, text: str) -> ElementTree.Element:
        """A cell with this value, as openpyxl takes it. What is not of its type is text."""
        kind = "str"
        if text and stated_kind == "s":
            index = whole_number(text)
            text = "#REF!" if index is None or index >= len(self._strings) else self._strings[index]
        elif text and stated_kind in _SPELLINGS:
            with suppress(ValueError):
                kind, text = stated_kind, _SPELLINGS[stated_kind](text)
        cell = ElementTree.Element(_CELL, t=kind)
        ElementTree.SubElement(cell, _VALUE).text = text
        return cell


def _is_filled(cell: AnyElement) -> bool:
    for child in cell:
        if child.tag == _FORMULA or (child.tag == _VALUE and child.text):
            return True
        for text in child.iter(_TEXT) if child.tag == _INLINE else ():
            if text.text:
                return True
    return False


def _number_formats(book: Book) -> dict[str, Converter | None]:
    """The meaning of each cell style's number format, by the index as a cell spells it."""
    styles, from_1904 = parse(book.package.read_related(book.part, "styles")), book.counts_from_1904
    codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
    for entry in styles.iterfind(f"{MAIN}numFmts/{MAIN}numFmt"):
        codes[entry.get("numFmtId", "")] = entry.get("formatCode", "")[:255]
    ids = (style.get("numFmtId", "") for style in styles.iterfind(f"{MAIN}cellXfs/{MAIN}xf"))
    return {str(index): converter(codes.get(id_, ""), from_1904) for index, id_ in enumerate(ids)}
