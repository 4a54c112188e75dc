"""A table's records, which parse their cells and put each problem on the cell that has it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from riskxl.spreadsheet.cells.grid import NOT_CALCULATED, Cell, Grid, cell_at
from riskxl.spreadsheet.cells.text import (
    CellError,
    cell_text,
    folded,
    is_blank,
    is_error,
    quoted,
    says_nothing,
)
from riskxl.workbook import layout
from riskxl.workbook.tables.findings import Findings, Place
from riskxl.workbook.tables.headers.column_names import Heading

T = TypeVar("T")

_DITTO = frozenset(('"', "''", "〃", "”", "ditto"))


@dataclass(eq=False)
class Table:
    """The records of one sheet, which is called `name`, and the columns that it has.

    `rows` are all the sheet's cells, and `other_headers` those of the columns that are not read.
    `own` has the place of each such header, and `merges` those of `MergedGrid`.
    The `joined` columns add to Predecessors. The user has said what the `stated` ones mean.
    The `consulted` places are those of the user's own columns that turned out to matter.
    The blank Cost of the `free` records counts as 0, which in the newest format must be typed.
    """

    name: str
    findings: Findings
    headings: dict[str, Heading] = field(default_factory=dict)
    records: list["Record"] = field(default_factory=list)
    other_headers: list[str] = field(default_factory=list)
    format: layout.Format = layout.NEWEST
    rows: Grid = ()
    joined: list[Heading] = field(default_factory=list)
    stated: set[str] = field(default_factory=set)
    free: list["Record"] = field(default_factory=list)
    own: dict[int, str] = field(default_factory=dict)
    merges: Sequence[tuple[int, int, int]] = ()
    consulted: set[int] = field(default_factory=set)

    def cells(self, column: str) -> Iterator[Cell]:
        return (record.cells[column] for record in self.records if column in record.cells)

    def column(self, index: int) -> Iterator[Cell]:
        """Each record's cell at this place of its row, whether that is read or not."""
        return (cell_at(self.rows[record.row], index) for record in self.records)

    def filled(self, index: int) -> dict["Record", Cell]:
        """The records with something at this place of their row, if only by a merged cell."""
        spans = (range(top, last + 1) for column, top, last in self.merges if column == index)
        tops = {row: span.start for span in spans for row in span[: len(self.rows)]}
        cells = ((r, cell_at(self.rows[tops.get(r.row, r.row)], index)) for r in self.records)
        filled = {record: cell for record, cell in cells if not is_blank(cell)}
        self.consulted.add(index)
        for record in (record for record, cell in filled.items() if cell == NOT_CALCULATED):
            message = f"This is a formula without a value; {_error_advice(NOT_CALCULATED)}."
            self.findings.error(message, self.name, (record.row, index))
        return filled

    def distinct(self, column: str) -> list[Cell]:
        """A column's cells, each once. Their types keep 0.5 and 50% apart."""
        return [cell for _, cell in dict.fromkeys((type(c), c) for c in self.cells(column))]

    def has(self, *columns: str) -> bool:
        """Whether any of these columns says something."""
        present = (name for name in columns if name in self.headings)
        return not all(says_nothing(cell) for name in present for cell in self.cells(name))

    def drop(self, column: str) -> None:
        """Leave a column unread after all."""
        self.other_headers.append(self.headings.pop(column).text)
        for record in self.records:
            record.cells.pop(column, None)

    def fill_down(self, within: Mapping[str, Sequence[str]]) -> None:
        """Give a blank cell the value above it, unless one of the columns `within` has changed."""
        above: dict[str, Cell] = {}
        for record in self.records:
            cells = record.cells
            for column in [column for column in within if cells.get(column) in _DITTO]:
                del cells[column]
            for column, others in within.items():
                is_gap = column not in cells and column in above and not record.follows_note
                if is_gap and all(_same(cells[c], above.get(c)) for c in others if c in cells):
                    cells[column] = above[column]
                    record.inherited |= {column}
            above = cells

    def report(self, column: str, message: str, place: Place, always: bool = False) -> None:
        """Report an error in a column.

        It is only a warning, unless `always`, where the first release left that column alone.
        """
        heading = self.headings.get(column)
        if self.format.is_lenient and heading and heading.is_new and not always:
            self.findings.warn(f"{message} For now it is not used.", self.name, place, column)
        else:
            self.findings.error(message, self.name, place, column)

    def ask(self, message: str, place: Place, meanwhile: str, may_refuse: bool = True) -> None:
        """Refuse what only the user can settle. An earlier format does `meanwhile`, and warns."""
        if self.format.asks and may_refuse:
            self.findings.error(message, self.name, place, meanwhile)
        else:
            self.findings.warn(f"{message} For now {meanwhile}.", self.name, place, meanwhile)

    def warn(self, column: str, message: str) -> None:
        """Warn of how a whole column is read, at its header, unless the user has settled that."""
        if column not in self.stated:
            self.findings.warn(message, self.name, self.headings[column].place)

    def remark(self, message: str) -> None:
        """Warn of the table as a whole, at its first header."""
        self.findings.warn(message, self.name, min(each.place for each in self.headings.values()))


@dataclass(slots=True, eq=False)
class Record:
    """One row. `cells` has those that are filled; the `inherited` ones are from the row above."""

    table: Table
    row: int
    cells: dict[str, Cell]
    inherited: frozenset[str] = frozenset()
    follows_note: bool = False

    def place(self, column: str) -> Place:
        heading = self.table.headings.get(column)
        return self.row, heading.place[1] if heading else 0

    def has(self, *columns: str) -> bool:
        """Whether any of these cells says something."""
        return not all(map(says_nothing, map(self.cells.get, self.cells.keys() & columns)))

    def read(self, column: str, parse: Callable[[Cell], T], required: str = "") -> T | None:
        """The parsed cell; None if it is blank or wrong. `required` says what to fill in."""
        cell = self.cells.get(column)
        if cell is None:
            if required and column in self.table.headings:
                self.error(column, required)
            return None
        try:
            if is_error(cell):
                raise CellError(_error_advice(cell))
            return parse(cell)
        except CellError as error:
            blank = says_nothing(cell) and not required
            if not blank and column not in self.inherited:
                self.error(column, str(error))
            return None

    def label(self, column: str) -> str:
        """Text that is only shown, and so is kept as it was typed."""
        cell = self.cells.get(column)
        if is_error(cell):
            self.warn(column, _error_advice(cell), "error cell")
            return ""
        return cell.replace("\u00a0", " ").strip() if isinstance(cell, str) else cell_text(cell)

    def error(self, column: str, reason: str, always: bool = False) -> None:
        self.table.report(column, self._sentence(column, reason), self.place(column), always)

    def ask(self, column: str, reason: str, meanwhile: str) -> None:
        self.table.ask(self._sentence(column, reason), self.place(column), meanwhile)

    def warn(self, column: str, reason: str, kind: str) -> None:
        message = self._sentence(column, reason)
        self.table.findings.warn(message, self.table.name, self.place(column), kind)

    def warner(self, column: str) -> Callable[[str], None]:
        """For a parser, to tell how it read a doubtful cell."""
        if column in self.inherited:
            return lambda _: None
        return lambda reason: self.warn(column, reason, f"doubtful {column}")

    def _sentence(self, column: str, reason: str) -> str:
        cell = self.cells.get(column)
        if cell == NOT_CALCULATED:
            return f"{column} is a formula without a value; {reason}."
        return f"{column} is {cell if is_error(cell) else quoted(cell)}; {reason}."


def _same(first: Cell, second: Cell) -> bool:
    return folded(cell_text(first)) == folded(cell_text(second))


def _error_advice(cell: Cell) -> str:
    if cell == NOT_CALCULATED:
        return "open the workbook in Excel or LibreOffice, recalculate and save it, or type a value"
    return "mend the formula that gives this error, or type a value"
