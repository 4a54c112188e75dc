"""Finding a table's header row, and the columns that its cells may stand for."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import islice

from riskxl.model.limits import HEADER_SEARCH_COLUMNS, HEADER_SEARCH_ROWS
from riskxl.spreadsheet.cells.grid import Cell, Grid
from riskxl.spreadsheet.cells.text import cell_text, is_blank
from riskxl.spreadsheet.cells.units import kind_of_unit
from riskxl.workbook import layout
from riskxl.workbook.tables.headers.qualifiers import ColumnMatch, ColumnVocabulary
from riskxl.workbook.tables.headers.stacked import stacked_header
from riskxl.workbook.tables.names import OWN_NAME, TYPO

# A header's place in its row, and a column that it may stand for.
Candidate = tuple[int, ColumnMatch]

# The rank of Predecessor 1, Predecessor 2 and so on, which all count.
NUMBERED = TYPO - 1


@dataclass(frozen=True)
class Header:
    """A table's header. `texts` are the cells of `row`, joined with any rows around it.

    Names count up to those of format `newest`. `weighed` candidates replace those by name.
    """

    sheet: layout.SheetSpec
    row: int
    last_row: int
    texts: Sequence[Cell]
    newest: int = layout.FORMAT
    with_typos: bool = True
    weighed: Sequence[Candidate] | None = None

    @property
    def vocabulary(self) -> ColumnVocabulary:
        return vocabulary_of(self.sheet, max(2, self.newest))

    @cached_property
    def candidates(self) -> Sequence[Candidate]:
        if self.weighed is not None:
            return self.weighed
        return [
            (index, match) for index, cell in enumerate(self.texts) for match in self._matches(cell)
        ]

    @cached_property
    def columns(self) -> dict[str, Candidate]:
        return choose_columns(self.candidates)

    @property
    def missing(self) -> list[str]:
        return self.sheet.missing_from(self.columns)

    def _matches(self, cell: Cell) -> list[ColumnMatch]:
        vocabulary = self.vocabulary
        matches = vocabulary.matches(cell)
        if not matches and (numbered := re.fullmatch(r"(\D+?) ?#?\d\d?", cell_text(cell))):
            links = [m for m in vocabulary.matches(numbered[1]) if m.item.name == "Predecessors"]
            matches = [replace(match, rank=NUMBERED, is_new=True) for match in links]
        if not matches and self.with_typos and (typo := vocabulary.typo(cell)):
            matches = [typo]
        return [
            replace(match, unit=cell_text(cell))
            if match.item.name == "Duration" and kind_of_unit(cell_text(cell)) == "time"
            else match
            for match in matches
            if self.newest > 1 or not match.is_new
        ]


def find_header(
    sheet: layout.SheetSpec,
    grid: Grid,
    newest: int = layout.FORMAT,
    width: int = HEADER_SEARCH_COLUMNS,
    rows: int = HEADER_SEARCH_ROWS,
) -> Header | None:
    """The first row that names all required columns, or else the one that names the most.

    Looking for typos is slow, so it is done in that row only. The names of format 2 always help
    to find the row, even where they do not count.
    """
    vocabulary = vocabulary_of(sheet, max(2, newest))
    best, most = None, 0
    for row in islice(filled_rows(grid), rows):
        cells = grid[row][:width]
        named = sum(bool(vocabulary.matches(cell)) for cell in cells)
        # A title such as "Risk" or "Score" is no header, whatever stands near it.
        if named > 1 or (named and not most):
            last_row, texts = stacked_header(grid, row, width, vocabulary)
            header = Header(sheet, row, last_row, texts, max(2, newest), with_typos=False)
            is_whole = len(header.columns) > 1 and not header.missing
            if is_whole and not any(map(_is_value, cells[:2])):
                return replace(header, newest=newest, with_typos=True)
            if len(header.columns) > most:
                best, most = header, len(header.columns)
    return best and replace(best, newest=newest, with_typos=True)


def choose_columns(candidates: Iterable[Candidate]) -> dict[str, Candidate]:
    """The header of each column. A column's own name goes before its other names.

    A header of format 2 may also stand in for a required column, as WBS does for a missing ID.
    """
    chosen: dict[str, Candidate] = {}
    holders: dict[int, layout.ColumnSpec] = {}
    for index, match in sorted(candidates, key=lambda each: _precedence(each[1])):
        holder = holders.get(index)
        is_free = holder is None or (match.item.required and holder.since > match.item.since)
        if is_free and match.item.name not in chosen:
            chosen[match.item.name], holders[index] = (index, match), match.item
    return chosen


def filled_rows(grid: Grid, start: int = 0) -> Iterator[int]:
    for row in range(start, len(grid)):
        if grid[row] and not all(map(is_blank, grid[row])):
            yield row


@cache
def vocabulary_of(sheet: layout.SheetSpec, newest: int = layout.FORMAT) -> ColumnVocabulary:
    return ColumnVocabulary(sheet, newest)


def _precedence(match: ColumnMatch) -> tuple[int, bool, bool, bool, int]:
    is_other, is_typo = match.rank != OWN_NAME, match.rank == TYPO
    return match.doubt, is_other, is_typo, not match.item.required, match.rank


def _is_value(cell: Cell) -> bool:
    return cell is not None and not isinstance(cell, str)
