"""The cells of an OpenDocument spreadsheet, LibreOffice's own format."""

import re
import zipfile
from datetime import datetime, timedelta
from xml.parsers import expat

from riskxl.model.limits import MOST_COLUMNS, MOST_XML_TAGS
from riskxl.spreadsheet.cells.grid import NOT_CALCULATED, Cell, Doubt, Grid, Measured, Percentage
from riskxl.spreadsheet.cells.values import from_percent
from riskxl.spreadsheet.opening import feed, part_chunks, protected, too_large
from riskxl.spreadsheet.read.cells import CellCounter, GridBuilder, Wanted, padded

_CONTENT, _SETTINGS = "content.xml", "settings.xml"

_OFFICE, _TABLE, _TEXT = (
    f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0 " for name in ("office", "table", "text")
)
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_MANUAL = re.compile(rb'"AutoCalculate"[^<>]*>false<')
_TIME = re.compile(r"PT(\d{1,6})H(\d\d?)M")


def read_ods(package: zipfile.ZipFile, name: str, wanted: Wanted) -> dict[str, Grid]:
    if "encrypted-package" in package.namelist() or (
        b"encryption-data" in next(part_chunks(package, "META-INF/manifest.xml"), b"")
    ):
        raise protected(name)
    if sum(chunk.count(b"<") for chunk in part_chunks(package, _CONTENT)) > MOST_XML_TAGS:
        raise too_large(name, "it has millions of cells")
    settings = part_chunks(package, _SETTINGS) if _SETTINGS in package.namelist() else ()
    reader = _ContentReader(CellCounter(name), wanted, any(map(_MANUAL.search, settings)))
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.characters
    for _ in feed(parser, part_chunks(package, _CONTENT)):
        pass
    parser.Parse(b"", True)
    return reader.grids


class _ContentReader:
    """Builds the grids from content.xml, where rows and cells come with a count of repeats."""

    def __init__(self, counter: CellCounter, wanted: Wanted, is_manual: bool) -> None:
        self.grids: dict[str, Grid] = {}
        self._counter, self._wanted, self._is_manual = counter, wanted, is_manual
        self._builder = GridBuilder(counter, whole=False)
        self._row = self._column = self._depth = 0
        self._row_repeats = 1
        self._cells: list[Cell] = []
        self._attributes: dict[str, str] = {}
        self._lines: list[list[str]] = []
        self._in_paragraph = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._depth:
            self._start_in_cell(tag)
        elif tag in _CELLS:
            self._depth, self._attributes, self._lines = 1, attributes, []
        elif tag == _TABLE + "table-row":
            self._column, self._cells = 0, []
            self._row_repeats = _count(attributes, "number-rows-repeated")
        elif tag == _TABLE + "table":
            title = attributes.get(_TABLE + "name", "")
            self._row, self._builder = 0, GridBuilder(self._counter, self._wanted(title))
            self.grids[title] = self._builder.grid

    def _start_in_cell(self, tag: str) -> None:
        """Only the cell's own paragraphs count: those of its comment lie deeper."""
        self._depth += 1
        if self._depth == 2 and tag == _TEXT + "p":
            self._in_paragraph = True
            self._lines.append([])
        self.characters(_SPACES.get(tag, ""))

    def characters(self, text: str) -> None:
        if self._in_paragraph:
            self._lines[-1].append(text)

    def end(self, tag: str) -> None:
        if self._depth:
            self._depth -= 1
            self._in_paragraph &= self._depth > 1
            if not self._depth:
                self._end_cell()
        elif tag == _TABLE + "table-row":
            for row in range(self._row, self._row + self._row_repeats):
                if not self._cells or self._builder.has_enough:
                    break
                self._builder.put(row, self._cells)
            self._row += self._row_repeats

    def _end_cell(self) -> None:
        repeats = _count(self._attributes, "number-columns-repeated")
        cell = _value(self._attributes, "\n".join("".join(line) for line in self._lines))
        if cell is not None:
            if self._column + repeats > MOST_COLUMNS:
                raise ValueError("a cell outside the sheet")
            self._cells += [*[None] * (self._column - len(self._cells)), *[cell] * repeats]
            if (height := _count(self._attributes, "number-rows-spanned")) > 1:
                self._builder.grid.merges.append((self._column, self._row, self._row + height - 1))
            if self._is_manual and _TABLE + "formula" in self._attributes:
                self._builder.grid.doubts[self._row, self._column] = Doubt.STALE
        self._column += repeats


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(_TABLE + name, 1)))


def _value(attributes: dict[str, str], shown: str) -> Cell:
    kind = attributes.get(_OFFICE + "value-type")
    if kind == "percentage":
        return Percentage(attributes[_OFFICE + "value"])
    if kind in ("float", "currency"):
        return _number(float(attributes[_OFFICE + "value"]), shown)
    if kind == "date":
        return datetime.fromisoformat(attributes[_OFFICE + "date-value"]).replace(tzinfo=None)
    if kind == "time" and (time := _TIME.match(attributes[_OFFICE + "time-value"])):
        return timedelta(hours=int(time[1]), minutes=int(time[2]))
    if kind == "boolean":
        return attributes.get(_OFFICE + "boolean-value") == "true"
    if kind is None and not shown and _TABLE + "formula" in attributes:
        return NOT_CALCULATED
    return shown or None


def _number(number: float, shown: str) -> float:
    if shown.endswith("%"):
        return from_percent(number)
    if unit := re.fullmatch(r"[-\d.,\s]+([^\W\d_]+)\.?", shown):
        return Measured.shown_with(number, unit[1])
    return padded(number, shown.replace(",", "."))
