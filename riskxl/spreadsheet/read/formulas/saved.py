"""The formulas of a workbook as they were saved, and a copy of it with other ones."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple

from lxml import etree
from openpyxl.formula.translate import Translator
from openpyxl.utils import range_boundaries

from riskxl.spreadsheet.book import Book, is_true
from riskxl.spreadsheet.cells.grid import address
from riskxl.spreadsheet.package import MAIN, Element
from riskxl.spreadsheet.read.sheet_xml import column_of, numbered_rows

# A sheet's name, a row and a column, both from 1.
Place = tuple[str, int, int]

# It begins with the letter, which is far quicker to search for. The zeros are those of UTF-16.
_FORMULA_TAG = re.compile(rb"f(?:(?<=[<:]f)|(?<=[<:]\0f))\0?[\s>/]")
_SHEET = b'<worksheet xmlns="%s"><sheetData>%%s</sheetData></worksheet>' % MAIN[1:-1].encode()


class Saved(Enum):
    """What was saved with a formula. A 0 or empty text may be a mere placeholder."""

    NOTHING = auto()
    ZERO = auto()
    EMPTY_TEXT = auto()
    VALUE = auto()


PLACEHOLDERS = {Saved.ZERO: 0, Saved.EMPTY_TEXT: ""}


class SavedFormula(NamedTuple):
    """`text` was written for the cell at `origin`. It is empty for the cells of an array."""

    saved: Saved
    text: str
    origin: Place
    is_array: bool = False

    def text_at(self, place: Place) -> str:
        """The formula, with its =, in a cell that shares it."""
        if place == self.origin:
            return f"={self.text}"
        start, end = (address(row - 1, column - 1) for _, row, column in (self.origin, place))
        return str(Translator(f"={self.text}", start).translate_formula(end))


class SavedFormulas(dict[str, dict[Place, SavedFormula]]):
    """The formulas of each sheet, by the sheet's name. A sheet is parsed when first asked for."""

    def __init__(self, book: Book, zeros_in_doubt: bool) -> None:
        self._package = book.package
        self._parts = {sheet.name: sheet.part for sheet in book.sheets if sheet.part}
        self._missing = (Saved.NOTHING, *(PLACEHOLDERS if zeros_in_doubt else ()))
        self._hidden_rows: dict[str, list[int]] = {}

    def __missing__(self, sheet: str) -> dict[Place, SavedFormula]:
        xml = self._xml(sheet)
        self[sheet] = dict(_formulas(sheet, xml)) if _FORMULA_TAG.search(xml) else {}
        return self[sheet]

    def _xml(self, sheet: str) -> bytes:
        return self._package[self._parts[sheet]] if sheet in self._parts else b""

    def hides_rows(self, sheet: str, top: int, bottom: int) -> bool:
        """Whether any of the rows from `top` to `bottom` is hidden."""
        if sheet not in self._hidden_rows:
            xml = self._xml(sheet)
            rows = numbered_rows(xml) if b"hidden" in xml else ()
            self._hidden_rows[sheet] = sorted(n for n, row in rows if is_true(row.get("hidden")))
        hidden = self._hidden_rows[sheet]
        return bisect_left(hidden, top) < bisect_right(hidden, bottom)

    def at(self, place: Place) -> SavedFormula:
        return self[place[0]][place]

    def without_values(self, sheet: str) -> list[Place]:
        return [place for place, formula in self[sheet].items() if formula.saved in self._missing]

    def file_with(self, formulas: Mapping[Place, str]) -> bytes:
        """The workbook with only these formulas, and only the sheets that were asked for."""
        sheets = dict.fromkeys(self._parts.values(), _SHEET % b"")
        for sheet in self.keys() & self._parts.keys():
            xml = self._xml(sheet)
            if self[sheet]:
                xml = _SHEET % b"".join(_rows_with(formulas, sheet, xml))
            sheets[self._parts[sheet]] = xml
        return self._package.zipped(sheets)


def _cells(sheet: str, number: int, row: Element) -> Iterator[tuple[Place, Element]]:
    column = 0
    for cell in row.iterchildren(MAIN + "c"):
        column = column_of(cell, column)
        yield (sheet, number, column), cell


def _formulas(sheet: str, xml: bytes) -> Iterator[tuple[Place, SavedFormula]]:
    # Only the first cell of an array, or of those that share a formula, holds its text.
    array_ends: dict[int, int] = {}
    shared: dict[str | None, tuple[str, Place]] = {}
    for number, row in numbered_rows(xml):
        for place, cell in _cells(sheet, number, row):
            formula = next(cell.iterchildren(MAIN + "f"), None)
            if formula is not None:
                source = formula.text or "", place
                if formula.get("t") == "shared":
                    source = shared.setdefault(formula.get("si"), source)
                elif ":" in formula.get("ref", ""):
                    left, top, right, bottom = (
                        n or 0 for n in range_boundaries(formula.get("ref", ""))
                    )
                    if (left, top) != (right, bottom):
                        array_ends |= dict.fromkeys(range(left, right + 1), bottom)
            if number <= array_ends.get(place[2], 0):
                yield place, SavedFormula(_saved(cell), "", place)
            elif formula is not None:
                yield place, SavedFormula(_saved(cell), *source, formula.get("t") == "array")


def _saved(cell: Element) -> Saved:
    text, kind = cell.findtext(MAIN + "v"), cell.get("t", "n")
    if text == "0" and kind in ("n", "str"):
        return Saved.ZERO
    if (kind, text) == ("str", ""):
        return Saved.EMPTY_TEXT
    return Saved.VALUE if text else Saved.NOTHING


def _rows_with(formulas: Mapping[Place, str], sheet: str, xml: bytes) -> Iterator[bytes]:
    for number, row in numbered_rows(xml):
        etree.strip_elements(row, MAIN + "f")
        for place, cell in _cells(sheet, number, row):
            if place in formulas:
                del cell[:]
                cell.attrib.pop("t", "")
                etree.SubElement(cell, MAIN + "f").text = formulas[place]
        yield etree.tostring(row, with_tail=False)
