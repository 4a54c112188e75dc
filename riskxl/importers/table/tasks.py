"""A table of tasks, as MS Project or P6 exports it to Excel or CSV, or as a planner pastes it."""

import math
import re
from collections import defaultdict
from datetime import datetime
from functools import partial

from riskxl.importers.conversion.finishes import take_back_finishes
from riskxl.importers.conversion.outline import nest
from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.schedule import Source, Task
from riskxl.importers.source.worktime import ROUND_THE_CLOCK
from riskxl.importers.table import columns
from riskxl.importers.table.cells import read_length
from riskxl.importers.table.columns import fitting_sheets, read_sheet, unread_columns
from riskxl.importers.table.dates import OPENING
from riskxl.importers.table.days_off import add_days_off
from riskxl.importers.table.links import LINK_COLUMNS, TableLinks, is_link_type
from riskxl.importers.table.outline import outline_levels
from riskxl.importers.table.resources import Price, assign_by_name, named_assignments, read_prices
from riskxl.importers.table.task_dates import date_tasks
from riskxl.importers.table.words import english_unit, says_manual, says_no, says_spanning
from riskxl.model.calendar import HOURS_PER_DAY
from riskxl.model.errors import InputError
from riskxl.spreadsheet.cells.dates import is_date
from riskxl.spreadsheet.cells.grid import Grid, Grids, cell_at
from riskxl.spreadsheet.cells.text import cell_text, says_nothing
from riskxl.spreadsheet.cells.values import Notation, currency_of, find_decimal_mark
from riskxl.workbook import layout
from riskxl.workbook.sheets.wbs import BETWEEN_NAMES
from riskxl.workbook.tables.findings import Findings
from riskxl.workbook.tables.formulas import doubtful_cells
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record, Table

_ESTIMATES = {
    "Optimistic": "optimistic",
    "Most likely": "most_likely",
    "Pessimistic": "pessimistic",
}
_MONEY = ("Cost", "Fixed cost", "Standard rate")


def read_task_table(grids: Grids, name: str, notes: Notes) -> Source:
    unread = {title: _without_extra_rows(grid, notes) for title, grid in grids.items()}
    findings, taken = Findings(), []

    def take(spec: layout.SheetSpec) -> Table | None:
        """The table on the first sheet that has its columns; one with links goes first."""
        fitting = dict(fitting_sheets(spec, unread))
        title = min(fitting, key=lambda each: fitting[each].isdisjoint(LINK_COLUMNS), default=None)
        if title is None:
            return None
        taken.append(read_sheet(spec, title, unread.pop(title), findings))
        return taken[-1]

    table = take(columns.TASKS) or take(columns.NUMBERED_TASKS) or take(columns.DATED_TASKS)
    if table is None:
        raise InputError(
            f"{name} is not a schedule that riskxl knows. It reads the files of MS Project and "
            "Primavera, and tables whose header row has Name and Duration, or Name, Start and "
            "Finish."
        )
    link_sheet, rates = take(layout.PREDECESSORS), take(columns.RATES)
    money = [cell for each in (table, rates) if each for c in _MONEY for cell in each.cells(c)]
    notation = Notation(decimal_mark=find_decimal_mark([*table.cells("Duration"), *money]))
    quantities = Quantities(notation)
    prices = read_prices(rates, notation) if rates else {}
    tasks = _TaskReader(table, quantities, prices, notes).tasks
    if "Resource names" not in table.headings and (assignments := take(columns.ASSIGNMENTS)):
        assign_by_name(assignments, list(tasks.values()), prices, notation, notes)
    calendar, timed = date_tasks(tasks, quantities, notes)
    if "Duration" not in table.headings and not any(t.start and t.finish for t in tasks.values()):
        raise InputError(
            f"{table.name} has no Duration column, and its Start and Finish cannot be read for "
            "certain. Add durations, or write the dates like 2027-03-25."
        )
    links = TableLinks(table, tasks, quantities, notes)
    relations = links.relations(link_sheet)
    findings.raise_errors()

    for warning in findings.warnings:
        notes.add(Topic.TABLE, str(warning))
    for heading, cells in unread_columns(table, grids[table.name]):
        place = next((at for at, text in table.own.items() if text == heading), None)
        if links.look_like_links(heading, cells):
            notes.add(Topic.UNREAD_LINKS, f"column {heading}")
        elif place is None or table.other_headers.count(heading) > 1 or not _are_words(cells):
            notes.add(Topic.UNUSED, f"column {heading}")
        else:
            for record, cell in table.filled(place).items():
                if record in tasks:
                    tasks[record].codes[heading] = cell_text(cell)
    for doubt, named in doubtful_cells(grids, taken).items():
        notes.add(Topic(doubt.value), f"{name}: {named}")
    for title in (title for title, grid in unread.items() if any(grid)):
        notes.add(Topic.UNUSED, f"sheet {title}")
    start = min((task.start for task in tasks.values() if task.start), default=None)
    summaries = (task.parent for task in tasks.values() if task.parent)
    amounts = (cell_text(cell).split("/")[0] for cell in money)
    source = Source(
        "task table",
        next((summary.name for summary in summaries if summary.id == "0"), ""),
        calendar,
        list(tasks.values()),
        relations,
        notes,
        start=start if timed or not start else datetime.combine(start, OPENING),
        currency=next(filter(None, map(currency_of, amounts)), ""),
        timed=timed,
        has_calendar=False,
    )
    take_back_finishes(source)
    add_days_off(source)
    return source


def _are_words(cells: list[str]) -> bool:
    """Whether a column holds words, as Trade does, and not only figures or dates."""
    return any(text[0].isalpha() and not (says_nothing(text) or is_date(text)) for text in cells)


def _without_extra_rows(grid: Grid, notes: Notes) -> Grid:
    """P6 writes its database's names above the headers, and GanttProject its resources below."""
    if [cell_at(row, 0) for row in grid[:2]] == ["task_code", "Activity ID"]:
        return [(), *grid[1:]]
    for at, row in enumerate(grid):
        if at and "Default role" in row:
            notes.add(Topic.UNUSED, f"the resources from row {at + 1} on")
            return grid[:at]
    return grid


class _TaskReader:
    """Reads the `tasks` of a table's records, but for their dates and links."""

    def __init__(
        self, table: Table, quantities: Quantities, prices: dict[str, Price], notes: Notes
    ) -> None:
        self._table, self._quantities = table, quantities
        self._prices, self._notes = prices, notes
        self._settle_vague_columns()
        # MS Project exports its empty rows with an ID and nothing else.
        self.tasks = {
            record: self._task(record, id_)
            for record, id_ in self._ids().items()
            if not record.cells.keys().isdisjoint(("Name", "Duration", *LINK_COLUMNS))
        }
        nest(zip(self.tasks.values(), outline_levels(table, self.tasks, notes), strict=True))
        self._drop_rolled_up_costs()

    def _rename(self, column: str, name: str) -> None:
        """Read a column in place of another."""
        self._drop(name)
        self._table.headings[name] = self._table.headings.pop(column)
        for record in self._table.records:
            if column in record.cells:
                record.cells[name] = record.cells.pop(column)

    def _drop(self, column: str) -> None:
        if column in self._table.headings:
            self._table.drop(column)

    def _settle_vague_columns(self) -> None:
        """A Unit may be of a quantity, such as m or t, and a Type may be that of the links."""
        table = self._table
        units = {cell_text(cell).lower() for cell in table.cells("Duration unit")}
        if not all(map(english_unit, units)) or units & {"m", "t"}:
            self._drop("Duration unit")
        types = list(table.cells("Type"))
        if types and all(map(is_link_type, types)) and "Link type" not in table.headings:
            self._rename("Type", "Link type")
        if table.headings.keys() >= {"Unique ID", "Unique ID predecessors"}:
            if table.headings.keys() >= {"ID", "Predecessors"}:
                return
            self._drop("Successors")
            self._rename("Unique ID predecessors", "Predecessors")
            self._rename("Unique ID", "ID")

    def _ids(self) -> dict[Record, str]:
        """What the links call each row: its ID, or its number if that is what they hold."""
        table = self._table
        ids = {record: cell_text(record.cells.get("ID")) for record in table.records}
        links = [cell_text(cell) for column in LINK_COLUMNS for cell in table.cells(column)]
        named = {number[0] for text in links if (number := re.match(r"\d+(?![\d.])", text))}
        if "ID" in table.headings and not self._are_row_numbers(named, set(ids.values())):
            # Some programs write every number with a point, but 1.0 beside 1.1 is an outline.
            if all(re.fullmatch(r"(\d+\.0)?", id_) for id_ in ids.values()):
                return {record: id_.removesuffix(".0") for record, id_ in ids.items()}
            return ids
        if "ID" in table.headings and "Name" not in table.headings:
            self._rename("ID", "Name")
        self._drop("ID")
        if links:
            self._notes.add(Topic.ROW_NUMBERS, table.name)
        top = table.records[:1]
        first = sum(r.row - (cell_text(r.cells.get("Outline level")) != "0") for r in top)
        return {record: str(record.row - first) for record in table.records}

    def _are_row_numbers(self, named: set[str], ids: set[str]) -> bool:
        """Without an ID column, a WBS or a Task column stands in, but the links do not use it."""
        headings = self._table.headings
        if "WBS" in headings and headings["WBS"].place == headings["ID"].place:
            return not named <= ids
        return bool(named) and not any(id_[:1].isdecimal() for id_ in ids)

    def _task(self, record: Record, id_: str) -> Task:
        quantities, cells = self._quantities, record.cells
        is_manual = says_manual(cells.get("Task mode"))
        # A manually scheduled task may have words, such as TBD, in place of its duration.
        if is_manual and not re.match(r"[-+.,]?\d", cell_text(cells.get("Duration"))):
            cells.pop("Duration", None)
        length = read_length(record, "Duration", quantities, cell_text(cells.get("Duration unit")))
        task = Task(
            id_,
            cell_text(cells.get("Name")),
            length.hours if length else None,
            calendar=ROUND_THE_CLOCK if length and length.elapsed else None,
            fixed_cost=quantities.read(record, "Fixed cost") or 0,
            total_cost=quantities.read(record, "Cost"),
            uid=cell_text(cells.get("Unique ID")),
            wbs=cell_text(cells.get("WBS", cells.get("Outline number"))),
            branches=[*filter(None, cell_text(cells.get("WBS name")).split(BETWEEN_NAMES))],
        )
        assignments = partial(named_assignments, notation=quantities.notation, prices=self._prices)
        if record.has("Resource names"):
            task.assignments = record.read("Resource names", assignments) or []
        for column, field in _ESTIMATES.items():
            if (days := quantities.read(record, column, signed=False)) is not None:
                task.estimates[field] = days
        if length and not _is_in_order(task.estimates, length.hours / HOURS_PER_DAY):
            record.error("Duration", "Optimistic cannot be longer, or Pessimistic shorter")
        if says_no(cells.get("Active")):
            task.left_out = Topic.INACTIVE
        elif says_spanning(cells.get("Type")):
            task.left_out = Topic.SPANNING
        if is_manual:
            task.marks.add(Topic.MANUAL)
        elif "Duration" not in self._table.headings:
            task.marks.add(Topic.PLACED)
        return task

    def _drop_rolled_up_costs(self) -> None:
        """MS Project does not add Fixed Cost up to a summary, but a table made by hand may."""
        sums: dict[Task | None, float] = defaultdict(float)
        for task in reversed(self.tasks.values()):
            own, under = task.fixed_cost, sums[task]
            if own and math.isclose(own, under):
                task.fixed_cost = 0
                self._notes.add(Topic.UNUSED, f"the Fixed Cost of {task}, a sum of those under it")
            sums[task.parent] += task.fixed_cost + under


def _is_in_order(estimates: dict[str, float], duration: float) -> bool:
    likely = estimates.get("most_likely", duration)
    return estimates.get("optimistic", likely) <= likely <= estimates.get("pessimistic", likely)
