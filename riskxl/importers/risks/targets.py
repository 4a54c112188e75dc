"""The cells of a register or of Uncertainty, pointed at the activities of the imported schedule."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from riskxl.importers.source.notes import Notes, Topic
from riskxl.model.project import Project
from riskxl.spreadsheet.cells.grid import Cell, Grid, MergedGrid
from riskxl.spreadsheet.cells.text import CellError, cell_text, folded
from riskxl.workbook.layout import RESIDUALS
from riskxl.workbook.risks.column_map import ColumnMap
from riskxl.workbook.risks.targets import WBS
from riskxl.workbook.tables.ids import IdIndex
from riskxl.workbook.tables.links import parse_ids
from riskxl.workbook.tables.table import Record, Table

# A range is for its branch, whatever joins or leaves that. A risk is for the very same activities.
_LIKENESS_FOR_RULES = 0.5


@dataclass(frozen=True)
class Moves:
    """Where the activities that a register may name are in the imported schedule.

    `ids` has the new IDs for each old one, and none for an activity that is gone. `branch` gives
    the old IDs under a WBS code and the code that they have now. Of the activities that are under
    either, at least the given share must be under both.
    """

    ids: Mapping[str, Sequence[str]]
    names: Mapping[str, str]
    branch: Callable[[str, float], tuple[Sequence[str], str]] = lambda *_: ((), "")


class Retargeting:
    """`grid` is the table's. Only cells that would name the wrong activities are changed."""

    def __init__(
        self, table: Table, grid: Grid, moves: Moves, project: Project, notes: Notes
    ) -> None:
        self._table, self._moves, self._notes, self._work = table, moves, notes, project.work
        self.grid = MergedGrid(grid, getattr(grid, "merges", ()))
        self._columns = {name: heading.place[1] for name, heading in table.headings.items()}
        self._old = IdIndex(moves.ids, moves.names)
        self._new = IdIndex(project.work, {a.id: cell_text(a.name) for a in project.activities})

    def of_rules(self) -> Grid:
        """A row whose activities are all gone is emptied."""
        for record in self._table.records:
            cell = record.cells.get("Activity")
            named, branch = self._named_in(cell, "Activity", _LIKENESS_FOR_RULES)
            now = list(dict.fromkeys(id_ for old in named for id_ in self._moves.ids[old]))
            if named and not now:
                cells = ", ".join(filter(None, map(cell_text, self.grid[record.row])))
                self._notes.add(Topic.RULE_CHANGED, f"left out: {cells}")
                self.grid[record.row] = []
            elif branch or (now and _ids_in(cell, self._new) != now):
                self._put(record, "Activity", branch or ", ".join(now))
                if WBS.match(cell_text(cell)) and not branch:
                    self._notes.add(Topic.RULE_CHANGED, f"{cell_text(cell)} is now a list of IDs")
        return self.grid

    def of_register(self, columns: ColumnMap) -> Grid:
        """A row whose activities are all gone stays, with the Status retired."""
        table = self._table
        if columns.rows.lists_states and not table.has("State", *RESIDUALS):
            self._number_states()
        for record in table.free:
            self._put(record, "Cost", 0)
        gone = [record for record in table.records if not self._retarget(record)]
        self._retire(gone)
        return self.grid

    def _number_states(self) -> None:
        """Format 1 takes every row of a risk for a state, and a later one only numbered rows."""
        rows: Counter[object] = Counter()
        for record in self._table.records:
            cell = record.cells.get("Activity")
            hit = frozenset(_ids_in(cell, self._old)) or folded(cell_text(cell))
            risk = hit, *(folded(record.label(column)) for column in ("Risk ID", "Risk"))
            rows[risk] += 1
            self._put(record, "State", rows[risk])

    def _retarget(self, record: Record) -> bool:
        """Rewrite where a row hits, and tell whether any of that is left."""
        column = "Activity" if record.has("Activity") else "WBS"
        cell = record.cells.get(column)
        named, branch = self._named_in(cell, column)
        now = list(dict.fromkeys(id_ for old in named for id_ in self._moves.ids[old]))
        lost = [f"{old} {self._moves.names[old]}" for old in named if not self._moves.ids[old]]
        risk = " ".join(dict.fromkeys(map(record.label, ("Risk ID", "Risk")))).strip()
        risk, gone = risk or f"row {record.row + 1}", ", ".join(lost)
        if not now:
            if lost:
                self._notes.add(Topic.RISK_GONE, f"{risk}, on {gone}")
                self._put(record, column, f"gone: {gone}")
            return not lost
        if branch:
            self._put(record, column, branch)
        elif column == "WBS" or _ids_in(cell, self._new) != now:
            self._put(record, "Activity", ", ".join(now))
        if lost:
            self._notes.add(Topic.RISK_NARROWED, f"{risk} no longer hits {gone}")
        if all(self._work[id_].finished for id_ in now):
            self._notes.add(Topic.RISK_FINISHED, risk)
        return True

    def _named_in(self, cell: Cell, column: str, likeness: float = 1) -> tuple[list[str], str]:
        """The old IDs that a cell names; and its new text, if they are still whole branches."""
        text = cell_text(cell)
        if column != "WBS" and (self._old.knows(text) or not WBS.match(text)):
            return _ids_in(cell, self._old), ""
        branches = [
            self._moves.branch(code, likeness) for code in re.split(" ?[,;] ?", WBS.sub("", text))
        ]
        codes = [code for _, code in branches]
        branch = "WBS " * (column != "WBS") + ", ".join(codes) if all(codes) else ""
        return [id_ for ids, _ in branches for id_ in ids], branch

    def _retire(self, gone: list[Record]) -> None:
        """Rows that stay must not take their status, or lose a measure's cost, from those."""

        def key(record: Record, column: str) -> str:
            return folded(record.label(column))

        risk_ids = {key(record, "Risk ID") for record in gone} - {""}
        costs = {key(r, "Measure ID"): r.cells["Cost"] for r in gone if r.has("Cost")}
        retired = set(gone)
        for record in self._table.records:
            if record in retired:
                self._put(record, "Status", "retired")
                continue
            if key(record, "Risk ID") in risk_ids and not record.has("Status"):
                self._put(record, "Status", "open")
            measure = key(record, "Measure ID")
            if measure and measure in costs and not record.has("Cost"):
                self._put(record, "Cost", costs[measure])

    def _put(self, record: Record, column: str, cell: Cell) -> None:
        """Write a cell, in a new last column if the register lacks that one."""
        if column not in self._columns:
            self._columns[column] = max(map(len, self.grid))
            header_row, _ = next(iter(self._table.headings.values())).place
            self._write(header_row, self._columns[column], column)
        if column not in record.inherited:
            self._write(record.row, self._columns[column], cell)

    def _write(self, row: int, column: int, cell: Cell) -> None:
        cells = [*self.grid[row], *[None] * (column + 1 - len(self.grid[row]))]
        cells[column] = cell
        self.grid[row] = cells


def _ids_in(cell: Cell, ids: IdIndex) -> list[str]:
    """The IDs in a cell. Other text, such as Project or a mistake, is left for a solve to judge."""
    with suppress(CellError):
        return parse_ids(cell, ids)
    return []
