"""The Columns sheet: what the user says that a register's columns and words mean."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from riskxl.model.wording import first_few
from riskxl.spreadsheet.cells.grid import Cell, column_name
from riskxl.spreadsheet.cells.text import CellError, cell_text, folded, name_key, quoted
from riskxl.spreadsheet.cells.units import kind_of_unit
from riskxl.workbook import layout
from riskxl.workbook.tables.headers.header_row import Header, vocabulary_of
from riskxl.workbook.tables.headers.qualifiers import ColumnMatch
from riskxl.workbook.tables.names import OWN_NAME
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record, Table

IGNORE = "ignore"
MEANINGS = ("open", "closed", "threat", "opportunity", "bought", "refused")


def where_to_say(format_: layout.Format) -> str:
    """The end of a sentence that sends the user to Columns."""
    needs = "" if format_.newest == layout.FORMAT else " It counts once Format is 3."
    writers = "the Check button, or `riskxl check BOOK -o BOOK`"
    return f"on the Columns sheet (written by {writers}).{needs}"


def titles_of(header: Header) -> list[str]:
    """What Columns calls each column: `Cost`, then `Cost (2)`; `Column G` if it has no header."""
    seen: Counter[str] = Counter()
    titles = []
    for index, text in enumerate(map(cell_text, header.texts)):
        text = text or f"Column {column_name(index)}"
        seen[key_of(text)] += 1
        titles.append(text if seen[key_of(text)] == 1 else f"{text} ({seen[key_of(text)]})")
    return titles


def key_of(cell: Cell) -> str:
    return folded(cell_text(cell)).replace(" ", "")


class ColumnsSheet:
    """The rows of Columns that say something. A workbook without that sheet has none."""

    def __init__(self, table: Table) -> None:
        table.fill_down({"Header": ()})
        self._records = [record for record in table.records if record.has("Read as")]
        self.headers = set(map(key_of, table.cells("Header")))
        self._by_place: dict[int, Record] = {}

    def columns(self, titles: Sequence[str], register: str) -> dict[int, ColumnMatch | None]:
        """What each column is, by its place; None for one to ignore."""
        places = {key_of(title): index for index, title in enumerate(titles)}
        stated: dict[int, ColumnMatch | None] = {}
        rows: dict[object, Record] = {}
        absent: dict[str, Record] = {}
        for record in self._records:
            key = key_of(record.cells.get("Header"))
            index = places.get(f"{key}(2)" if key in rows and f"{key}(2)" in places else key)
            if index is None and key_of(record.cells["Read as"]) != IGNORE:
                absent.setdefault(quoted(cell_text(record.cells.get("Header"))), record)
            if index is None or "Word" in record.cells:
                continue
            match = stated[index] = record.read("Read as", partial(_column, title=titles[index]))
            rows[key] = record
            if (first := self._by_place.setdefault(index, record)) is not record:
                record.error("Header", f"row {first.row + 1} has the same. Keep one")
            elif match and (first := rows.setdefault(match.item, record)) is not record:
                reason = f"row {first.row + 1} is {match.item.name} too. Make one of them {IGNORE}"
                record.error("Read as", reason)
        if absent:
            header, *others = absent
            reason = f"{quoted(register)} has no such column"
            reason += f", nor {first_few(others)}" * bool(others)
            advice = "Correct such a Header, or delete its rows if the column is gone"
            absent[header].warn("Header", f"{reason}. {advice}", "no such column")
        return stated

    def words(self, titles: Sequence[str], register: Table) -> dict[int, dict[str, str]]:
        """By a column's place, the meaning of those of its words that Columns explains."""
        stated: dict[tuple[str, str], str] = {}
        for record in (record for record in self._records if "Word" in record.cells):
            key = key_of(record.cells.get("Header")), key_of(record.cells["Word"])
            meaning = record.read("Read as", _meaning)
            if meaning and stated.setdefault(key, meaning) != meaning:
                record.error("Word", "a row above gives it another meaning. Keep one")
        return {
            index: {
                word: stated[title, key_of(word)]
                for word in dict.fromkeys(map(cell_text, register.column(index)))
                if (title, key_of(word)) in stated
            }
            for index, title in enumerate(map(key_of, titles))
            if any(title == key for key, _ in stated)
        }

    def check_units(self, register: Table, quantities: Quantities) -> None:
        """Refuse a unit that its column cannot have, on the row that names it."""
        for column in sorted(register.stated):
            heading = register.headings[column]
            try:
                if heading.unit:
                    unit = quantities.unit_of(register, heading)
                    quantities.parser_for_unit(register, heading, unit)
            except CellError as error:
                self._by_place[heading.place[1]].error("Read as", str(error))
                register.headings[column] = replace(heading, unit="")


def _column(cell: Cell, title: str) -> ColumnMatch | None:
    """One of our columns by its own name. Without a unit, it has that of its header, if any."""
    text, vocabulary = cell_text(cell), vocabulary_of(layout.RISK_STATES)
    if key_of(text) == IGNORE:
        return None
    name = name_key(text.partition("(")[0])
    matches = vocabulary.matches(re.sub(r"(?i)\(\s*money\s*\)", "", text))
    if not matches or all(name != name_key(column.name) for column in vocabulary.items):
        raise CellError(
            f"it must be {IGNORE}, or a column of Risk States, such as Risk, Activity, "
            "Probability, Delay (weeks) or Loss. Pick one from the cell's list"
        )
    match = min(matches, key=lambda each: each.rank)
    unit = match.unit or "money" * ("money" in text.lower())
    in_title = [each.unit for each in vocabulary.matches(title)]
    # Min and the H of Column H are no units.
    in_title += re.findall(r"(?<=[(\[])[^)\]]+|(?:[^\W_]{4,}|\w?[%$€£]\w?)$", title)
    if not unit and not match.scored:
        unit = next((each for each in in_title if kind_of_unit(each) == match.item.kind), "")
    is_figure = match.item.kind in ("time", "money", "share")
    return replace(match, rank=OWN_NAME, unit=unit if is_figure else "", is_new=False)


def _meaning(cell: Cell) -> str:
    if key_of(cell) not in MEANINGS:
        raise CellError(f"for a Word it must be {', '.join(MEANINGS[:-1])} or {MEANINGS[-1]}")
    return key_of(cell)
