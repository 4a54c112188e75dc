"""A table's links, from all the columns and the sheet that may hold them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.schedule import Relation, Task
from riskxl.importers.source.worktime import ROUND_THE_CLOCK
from riskxl.importers.table.cells import Length, LinkReader, WrittenLink, read_length
from riskxl.importers.table.words import LINK_WORDS
from riskxl.spreadsheet.cells.grid import Cell
from riskxl.spreadsheet.cells.text import CellError, cell_text, name_key
from riskxl.workbook.tables.ids import IdIndex
from riskxl.workbook.tables.links import parse_link_type
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record, Table

# P6's plain lists lack types and lags, so its details go first.
LINK_COLUMNS = ("Predecessor details", "Successor details", "Predecessors", "Successors")

_LINK_HEADER = re.compile(
    r"(?i)\bpred|succ|preced|depend|prereq|relationship|\blinks?\b|\bfollows\b"
)


class TableLinks:
    """The links between the `tasks` of a table's records."""

    def __init__(
        self, table: Table, tasks: dict[Record, Task], quantities: Quantities, notes: Notes
    ) -> None:
        self._table, self._tasks = table, tasks
        self._quantities, self._notes = quantities, notes
        self._by_id: dict[str, Task] = {}
        self._columns = [column for column in LINK_COLUMNS if any(table.cells(column))]
        for record, task in tasks.items():
            if self._by_id.setdefault(task.id, task) is not task and task.id and self._columns:
                record.error("ID", "an earlier row has the same one")
        names = {id_: task.name for id_, task in self._by_id.items()}
        numbers = [t.id for r, t in tasks.items() if isinstance(r.cells.get("ID"), int | float)]
        ids = IdIndex(filter(None, self._by_id), names, numbers)
        duration = table.headings.get("Duration")
        self._reader = LinkReader(ids, quantities.notation, duration.unit if duration else "")

    def relations(self, sheet: Table | None) -> list[Relation]:
        """A sheet of links, then each column. One that lists a pair of tasks again adds nothing."""
        table = self._table
        relations = list(self._on_sheet(sheet)) if sheet else []
        for column in self._columns:
            linked = {(relation.task, relation.predecessor) for relation in relations}
            relations += [r for r in self._in(column) if (r.task, r.predecessor) not in linked]
        if not sheet and relations and not self._columns[0].endswith("details"):
            heading = table.headings[self._columns[0]].text
            if heading.startswith("(*)") and "Link type" not in table.headings:
                self._notes.add(Topic.BARE_LINKS, f"column {heading}")
        return relations

    def look_like_links(self, heading: str, cells: list[str]) -> bool:
        """By their header, or since all name tasks and are more than plain numbers."""
        if _LINK_HEADER.search(heading):
            return True
        try:
            others = [link.other for cell in cells for link in self._reader.links(cell)]
        except CellError:
            return False
        is_list = len(cells) < len(self._tasks) and not all(map(str.isdecimal, cells))
        return is_list and bool(others) and all(other in self._by_id for other in others)

    def _in(self, column: str) -> Iterator[Relation]:
        for record, task in self._tasks.items():
            for link in self._written(record, column, "Link type"):
                other = self._by_id.get(link.other)
                if column.startswith("Predecessor"):
                    yield from self._relation(task, other, link)
                elif other:
                    yield from self._relation(other, task, link)
                else:
                    self._notes.add(Topic.BROKEN_LINK, f"{task.id} → {link.other}")

    def _on_sheet(self, sheet: Table) -> Iterator[Relation]:
        sheet.fill_down({"Activity": ()})
        for record in sheet.records:
            for waiting in record.read("Activity", self._reader.links) or ():
                for link in self._written(record, "Predecessor", "Type"):
                    if task := self._by_id.get(waiting.other):
                        yield from self._relation(task, self._by_id.get(link.other), link)
                    else:
                        self._notes.add(Topic.BROKEN_LINK, f"{link.other} → {waiting.other}")

    def _written(self, record: Record, column: str, type_column: str) -> list[WrittenLink]:
        """A row's type and lag hold for each of its links that is a bare ID."""
        links = record.read(column, partial(self._reader.links, warn=record.warner(column))) or []
        if not links or (record.table is self._table and column != self._columns[0]):
            return links
        unit = cell_text(record.cells.get("Duration unit")) or self._reader.unit
        kind = record.read(type_column, _link_type) or "FS"
        lag = read_length(record, "Lag", self._quantities, unit) or Length()
        return [
            replace(link, type=kind, lag=lag) if link == WrittenLink(link.other) else link
            for link in links
        ]

    def _relation(self, task: Task, before: Task | None, link: WrittenLink) -> Iterator[Relation]:
        if before is None:
            # MS Project names a task of another project by its file.
            topic = Topic.EXTERNAL_LINK if "\\" in link.other else Topic.BROKEN_LINK
            task.lose_link(link.other, topic, self._notes)
            return
        hours, calendar = link.lag.hours, ROUND_THE_CLOCK if link.lag.elapsed else None
        if link.lag.percent:
            hours, calendar = hours * (before.hours or 0), calendar or before.calendar
        yield Relation(task, before, link.type, hours, calendar, link.lag.percent)


def is_link_type(cell: Cell) -> bool:
    try:
        return bool(_link_type(cell))
    except CellError:
        return False


def _link_type(cell: Cell) -> str:
    text = cell_text(cell).removeprefix("PR_")
    return LINK_WORDS.get(name_key(text)) or parse_link_type(text)
