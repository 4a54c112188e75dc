"""The settled reading of a register, and how it is told to the user."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from riskxl.model.wording import first_few
from riskxl.spreadsheet.cells.grid import Cell, address, cell_at
from riskxl.spreadsheet.cells.levels import is_score, is_worded
from riskxl.spreadsheet.cells.text import cell_text, quoted
from riskxl.workbook import layout
from riskxl.workbook.risks.columns_sheet import IGNORE, where_to_say
from riskxl.workbook.tables.table import Record, Table

# A warning that names columns, words or risks names all of them, up to this many.
MOST_NAMED = 100

_UNREAD_COLUMNS = "These columns hold figures or levels, and are not read: {}. Name or ignore each"
_UNKNOWN_WORDS = "These words are not known, and count as open or as threats: {}. Explain each"
_NO_DECISIONS = "These words decide nothing: {}. Type bought or refused, or explain each"
_UNREAD = "Not read. Say what it is, or ignore."
_UNCLEAR = "Say what its numbers are: a time, money, a share of the duration, or levels."
_UNKNOWN = "Not known, so it counts as open, or as a threat. Say what it means."
NOTES = (_UNREAD, _UNCLEAR, _UNKNOWN)


class RowLayout(NamedTuple):
    """Whether a row is a whole risk; a lone row's Cost buys a measure; every row is a state."""

    is_register: bool
    prices_measures: bool
    lists_states: bool


class Line(NamedTuple):
    """A row of Columns, for the column at `place`. `read_as` is empty if the user should say.

    Unless it `is_firm`, the reading holds for today's cells only, and is not written.
    """

    place: int
    header: str
    word: str
    read_as: str
    sample: str = ""
    note: str = ""
    is_firm: bool = True


@dataclass(frozen=True)
class ColumnMap:
    """A register's table, whose headings are settled, and the rest of what its reader needs.

    Columns go by their place. `filled` has the header and the cells of each that has any, and
    `words` the meanings of its words. Of those that are not read, the `ignored` ones need no word,
    the `unread` ones hold figures, and the `unclear` ones are refused. It is too `early` to keep
    the reading of some. `added` is what format 3 reads and format 2 does not, if that is news.
    """

    table: Table
    header_row: int
    filled: dict[int, tuple[str, list[Cell]]]
    words: dict[int, dict[str, str]]
    in_levels: set[str]
    rows: RowLayout
    ignored: set[int]
    unread: list[int]
    unclear: list[int]
    early: set[str]
    added: dict[tuple[int, str], str]

    def said(self, record: Record) -> dict[int, str]:
        """What the row's words mean, by their places."""
        row = self.table.rows[record.row]
        found = ((at, words.get(cell_text(cell_at(row, at)))) for at, words in self.words.items())
        return {index: meaning for index, meaning in found if meaning}

    def warn_of_what_is_left(self) -> None:
        """One warning for the columns that are not read, and one for each kind of unknown word."""
        table, headers = self.table, [(index, self.filled[index][0]) for index in self.unread]
        words = [(at, w) for at, each in self.words.items() for w in each if not each[w]]
        decision = table.headings["Decision"].place[1] if "Decision" in table.headings else None
        for found, message in (
            (headers, _UNREAD_COLUMNS),
            ([each for each in words if each[0] != decision], _UNKNOWN_WORDS),
            ([each for each in words if each[0] == decision], _NO_DECISIONS),
        ):
            if found and table.records:
                names = first_few([*dict.fromkeys(quoted(name) for _, name in found)], MOST_NAMED)
                message = f"{message.format(names)} {where_to_say(table.format)}"
                table.findings.warn(message, table.name, (self.header_row, found[0][0]))

    def lines(self, time_unit: str) -> Iterator[Line]:
        """The reading, column by column, with the doubts that were told of each."""
        table = self.table
        read = {heading.place[1]: heading for heading in table.headings.values()}
        doubts = {w.cell: w.message for w in table.findings.warnings if w.sheet == table.name}
        for index, (title, cells) in self.filled.items():
            read_as, note = "", _UNCLEAR if index in self.unclear else _UNREAD
            if heading := read.get(index):
                name, note = heading.item.name, doubts.get(address(*heading.place), "")
                is_scored = heading.scored or (name in self.in_levels and _are_levels(name, cells))
                usual = {"Probability": "fraction", "Impact": "share", "Delay": time_unit}
                unit = heading.unit or (usual | {"Loss": "money"}).get(layout.figure_of(name))
                unit = "level" if is_scored and not name.endswith(("min", "max")) else unit
                read_as = f"{name} ({unit})" if unit else name
                note = note if quoted(heading.text) in note and "Columns" not in note else ""
            elif index in self.ignored and (index, "") not in self.added:
                read_as, note = IGNORE, ""
            is_firm = not (heading and heading.item.name in self.early)
            sample = "; ".join(map(cell_text, cells[:3]))
            yield Line(index, title, "", read_as, sample, note if is_firm else _UNCLEAR, is_firm)
            later = {word: "" for at, word in self.added if at == index and word}
            for word, meaning in (later | self.words.get(index, {})).items():
                yield Line(index, title, word, meaning, note="" if meaning else _UNKNOWN)


def _are_levels(column: str, cells: list[Cell]) -> bool:
    """Whether all are words or symbols, or a chance has a score among its fractions."""
    numbers = [c for c in cells if not is_worded(c) and any(map(str.isdecimal, cell_text(c)))]
    has_score = any(is_score(cell) and not is_score(cell, 1) for cell in numbers)
    return not numbers or (has_score and layout.figure_of(column) == "Probability")
