"""What a user typed into the earlier workbook, and which of that the new one lacks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from riskxl.importers.conversion.columns import Cells, is_free
from riskxl.importers.risks.record import Facts, Key, checksum, checksums_in, facts_of
from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.schedule import UniqueNames
from riskxl.spreadsheet.cells.grid import address, column_name
from riskxl.spreadsheet.cells.text import cell_text, name_key, quoted
from riskxl.workbook import layout
from riskxl.workbook.read import Reading
from riskxl.workbook.sheets.shares import gives_shares
from riskxl.workbook.tables.headers.header_row import filled_rows
from riskxl.workbook.tables.table import Table

# These sheets are copied cell by cell.
COPIED = (layout.RISK_STATES, layout.UNCERTAINTY, layout.SCALES, layout.COLUMNS)

_SHAPES = ("Distribution", "Fixed cost distribution")
# They come along by rules of their own, perhaps scaled, or counted from another start.
_ADAPTED = (*layout.ESTIMATES, *_SHAPES, "Due date", "Finish by", "Project name", "Unique ID")
# Where the project has nothing for such a cell, the cell did not count.
_MAY_BE_UNUSED = {c.name for c in layout.ACTIVITIES.columns if c.kind in ("time", "rate", "share")}


class TypedCells:
    """`keys` are those of the typed facts. Unless the workbook `has_record`, any may be one."""

    def __init__(self, reading: Reading, notes: Notes) -> None:
        self._reading, self._notes = reading, notes
        self._records = reading.activities.records
        self._own = self._own_columns()
        self._facts = facts_of(reading.project, self._own, reading.activities.by_id.values())
        for id_, record in self._records.items():
            for column in record.cells.keys() & _MAY_BE_UNUSED:
                if record.has(column) and record.cells[column] != 0:
                    self._facts.setdefault((column, id_), cell_text(record.cells[column]))
        self._imported = checksums_in(reading.inputs.grids.get(layout.IMPORT_RECORD, ()))
        self.has_record = bool(self._imported)
        self.keys = {k for k, v in self._facts.items() if checksum(k, v) not in self._imported}

    def _own_columns(self) -> Cells:
        """One that an earlier format left alone is not to count unasked, and is renamed."""
        table, names = self._reading.activities.table, UniqueNames("Text")
        ids = {record: id_ for id_, record in self._records.items()}
        columns: Cells = {}
        for place, text in table.own.items():
            if cells := {ids[record]: cell for record, cell in table.filled(place).items()}:
                header = names.unused(next(filter(is_free, (text, f"My {text}")), ""))
                columns[header] = cells
                if header != text:
                    self._notes.add(Topic.TYPED_LOST, f"column {text}, which is kept as {header}")
        return columns

    def cells(self, matched: Mapping[str, str], source: Cells) -> Cells:
        """The `source`'s columns, with the typed cells of Activities that come as they are."""
        columns: Cells = defaultdict(dict, {header: {**source[header]} for header in source})
        headers = {name_key(header): header for header in source}
        for header, cells in self._own.items():
            typed = {
                matched[i]: cells[i] for i in cells if (header, i) in self.keys and i in matched
            }
            if typed:
                columns[headers.get(name_key(header), header)] |= typed
                self._notes.add(Topic.CARRIED, f"what you typed under {header}")
        for old, new in matched.items():
            record = self._records[old]
            for column in filter(record.has, _SHAPES):
                columns[column][new] = record.cells[column]
            for column in layout.ESTIMATES if gives_shares(record) else ():
                cell = record.cells[column] if record.has(column) else None
                is_bare = cell is not None and "%" not in cell_text(cell)
                columns[column][new] = f"{cell_text(cell)}%" if is_bare else cell
        return dict(columns)

    def note_losses(self, now: Facts, matched: Mapping[str, str]) -> None:
        """List the typed facts that are not among those `now`, and the removed ones that are."""
        lost: dict[Key, list[str]] = defaultdict(list)
        adapted = {*_ADAPTED, *self._own, *["Deadline"] * self.has_record}
        for (what, *ids), value in (each for each in self._facts.items() if each[0] in self.keys):
            if not all(map(matched.__contains__, ids)):
                is_lost = self.has_record  # Else the list of gone ones will do.
            else:
                is_lost = (
                    what not in adapted and now.get((what, *(matched[i] for i in ids))) != value
                )
            if is_lost:
                lost[*ids,].append(f"{what} {value}")
        former = {new: old for old, new in matched.items()}
        for (what, *ids), value in now.items():
            key = (what, *(former.get(id_, id_) for id_ in ids))
            if key not in self._facts and checksum(key, value) in self._imported:
                lost[key[1:]].append(f"{what} removed")
        topic = Topic.TYPED_LOST if self.has_record else Topic.MAYBE_TYPED
        for about, changes in lost.items():
            if about and any(("Duration", id_) not in self._facts for id_ in about):
                changes = ["deleted"]
            for text in [f"{' → '.join(about)}: {', '.join(changes)}"] if about else changes:
                self._notes.add(topic, text)
        for sheet, table in self._reading.inputs.tables.items():
            if sheet not in (*COPIED, layout.HISTORY) and table.headings:
                for text in self._unread(sheet, table):
                    self._notes.add(Topic.TYPED_LOST, text)

    def _unread(self, sheet: layout.SheetSpec, table: Table) -> Iterator[str]:
        """What stands on an input sheet, and is no part of the project."""
        if sheet is layout.SETTINGS_SHEET:
            yield from self._reading.inputs.values.unused
            return
        top, _ = min(heading.place for heading in table.headings.values())
        read = {record.row for record in table.records}
        for row in (row for row in filled_rows(table.rows) if row != top and row not in read):
            place, cell = next(each for each in enumerate(table.rows[row]) if cell_text(each[1]))
            yield f"{quoted(cell)} in {table.name}!{address(row, place)}"
        carried = {each.place[1] for each in (*table.headings.values(), *table.joined)}
        if sheet is layout.ACTIVITIES:
            carried |= table.own.keys()
        for place in range(max(map(len, table.rows))):
            if place not in carried and table.filled(place):
                yield f"column {table.own.get(place) or column_name(place)} of {table.name}"
        if sheet is layout.HOLIDAYS and table.has("Name"):
            yield "the names of holidays"
