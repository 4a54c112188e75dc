"""The file that `--risks` names: a risk register, or the workbook of an earlier import."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, time
from pathlib import Path

from riskxl.importers.check.finish_move import FinishMove, finish_move
from riskxl.importers.conversion.columns import Cells
from riskxl.importers.conversion.convert import Conversion
from riskxl.importers.risks.earlier import CarryOver
from riskxl.importers.risks.record import facts_of
from riskxl.importers.risks.targets import Moves, Retargeting
from riskxl.importers.risks.typed import COPIED, TypedCells
from riskxl.importers.source.decoding import decode
from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.schedule import Source
from riskxl.importers.source.worktime import office_calendar
from riskxl.importers.table.days_off import add_days_off
from riskxl.importers.table.text import text_grid
from riskxl.model.errors import InputError, Problem, require
from riskxl.model.project import Project
from riskxl.model.ranges import Distribution
from riskxl.model.wording import counted, first_few
from riskxl.spreadsheet.cells.grid import Grid, Grids
from riskxl.spreadsheet.cells.text import cell_text, name_key, quoted
from riskxl.spreadsheet.opening import COMPOUND_FILE_SIGNATURE, ZIP_SIGNATURE, read_file
from riskxl.spreadsheet.read.files import grids_in
from riskxl.workbook import layout
from riskxl.workbook.formats import format_of
from riskxl.workbook.inputs import Inputs
from riskxl.workbook.layout import IMPORT_CHECK
from riskxl.workbook.read import Reading, inputs_as_read, parse_workbook
from riskxl.workbook.risks.column_map import NOTES, Line
from riskxl.workbook.risks.columns_sheet import IGNORE
from riskxl.workbook.sheets.calendars import Typed
from riskxl.workbook.sheets.selections import SELECTION
from riskxl.workbook.tables.findings import Findings
from riskxl.workbook.tables.formulas import doubtful_cells
from riskxl.workbook.tables.headers.header_row import filled_rows, find_header
from riskxl.workbook.tables.sheets import Sheets, is_result_sheet, is_table, may_hold_input
from riskxl.workbook.template.columns import filled_in

REGISTER = "Risk Register"
_MOST_NAMED = 20


@dataclass(frozen=True)
class WithRisks:
    """A project, the cells of its risks, their scales and Columns, and its Distribution setting.

    A register `keeps_layout` if the template's sheet would read its numbers in another way.
    `doubts` are those about its columns, which a filled Columns sheet puts an end to. `typed`
    are the calendars and holidays that are the user's own, and not the source's. `earlier` is the
    project of the earlier workbook, if there is one, and `move` is how the finish has moved
    since then. `untyped` is then the source's own project, on the calendars of `project`. `cells`
    go on Activities as they are.
    """

    project: Project
    sheets: dict[layout.SheetSpec, Grid] = field(default_factory=dict)
    shape: Distribution | None = None
    keeps_layout: bool = False
    doubts: tuple[Problem, ...] = ()
    typed: Typed = field(default_factory=Typed)
    earlier: Project | None = None
    cells: Cells = field(default_factory=dict)
    untyped: Project | None = None
    move: FinishMove | None = None


class RiskFile:
    """A file with an Activities sheet is an earlier workbook, and any other a register."""

    def __init__(self, path: Path, notes: Notes) -> None:
        self._name, self._notes = path.name, notes
        grids = _grids(path, notes, may_hold_input)
        names = Sheets(grids, Findings()).find_all()
        is_earlier = layout.ACTIVITIES in names
        self._register = names.get(layout.RISK_STATES, "")
        if not is_earlier and not self._register:
            grids = _grids(path, notes, lambda _: True)
            self._register = self._likeliest_register(grids)
            grids = {REGISTER if name == self._register else name: grids[name] for name in grids}
        try:
            reading = parse_workbook(grids) if is_earlier else None
            if reading or format_of(grids).stated:
                self._inputs = inputs_as_read(grids, reading)
            else:
                # A register by itself is read as the new workbook will read it.
                self._inputs = Inputs(grids, layout.NEWEST, Findings())
        except InputError as error:
            in_file = (replace(p, sheet=f"[{self._name}]{p.sheet or ''}") for p in error.problems)
            raise InputError(in_file) from None
        tables, titles = self._inputs.tables.values(), {REGISTER: self._register}
        for doubt, named in doubtful_cells(grids, tables, titles).items():
            notes.add(Topic(doubt.value), f"{self._name}: {named}")
        self._reading, self._earlier = reading, reading.project if reading else None
        unit = self._earlier.calendar.time_unit if self._earlier else "days"
        require(
            unit == "days",
            f"{self._name} counts in {unit}, and an imported schedule in days. Set its Time unit "
            "to days, and convert its delays and rates.",
        )

    def lend_calendar(self, source: Source) -> None:
        """A table has no calendar, so the earlier holidays hold; without dates, its start too."""
        if self._earlier and not source.has_calendar:
            source.calendar = office_calendar(self._earlier.calendar, self._name)
            start = self._earlier.calendar.start
            if start and not (source.start or any(task.start for task in source.tasks)):
                source.start = datetime.combine(start, time())
            self._notes.pop(Topic.DAYS_OFF, None)
            add_days_off(source)
            self._notes[Topic.NO_CALENDAR] = [f"that of {self._name} is used"]

    def carried_into(self, conversion: Conversion) -> WithRisks:
        inputs, columns = self._inputs, self._inputs.columns
        if self._reading:
            carried, moves = self._updated(self._reading, conversion)
        else:
            carried = WithRisks(conversion.project, cells=conversion.columns)
            # A register may name a summary row, which stands for the activities under it.
            ids = {task.id: [each.id for each in under] for task, under in conversion.under.items()}
            moves = Moves(ids, {task.id: task.name for task in conversion.under})
        sheets = {}
        for sheet in (sheet for sheet in COPIED if sheet in inputs.names):
            name, table = inputs.names[sheet], inputs.tables[sheet]
            shown = self._register if sheet is layout.RISK_STATES else name
            if table.records or sheet is layout.RISK_STATES:
                self._notes.add(Topic.CARRIED, f"{counted(len(table.records), 'row')} of {shown}")
            sheets[sheet] = inputs.grids[name]
            if sheet in (layout.RISK_STATES, layout.UNCERTAINTY) and table.records:
                cells = Retargeting(table, sheets[sheet], moves, carried.project, self._notes)
                is_rules = sheet is layout.UNCERTAINTY
                sheets[sheet] = cells.of_rules() if is_rules else cells.of_register(columns)
        ours = {*inputs.names.values(), layout.GUIDE, IMPORT_CHECK, layout.IMPORT_RECORD}
        empty = {sheet.name for sheet in layout.TEMPLATE}
        for name, grid in inputs.grids.items():
            is_filled = bool([*filled_rows(grid, int(name in empty))])
            if name not in ours and is_filled and not is_result_sheet(grid):
                self._notes.add(Topic.NOT_CARRIED, f"{name} in {self._name}")
        lines = list(map(self._as_read, columns.lines("days")))
        if lines:
            sheets[layout.COLUMNS] = filled_in(sheets.get(layout.COLUMNS, []), lines)
        notes = (line.note for line in lines if line.note not in ("", *NOTES))
        doubts = tuple(Problem(note, layout.COLUMNS.name) for note in notes)
        is_odd = any(each.scored or each.unit for each in columns.table.headings.values())
        is_own = columns.table.name == layout.RISK_STATES.name
        keeps_layout = not is_own and (is_odd or bool(columns.unclear))
        return replace(carried, sheets=sheets, keeps_layout=keeps_layout, doubts=doubts)

    def _updated(self, reading: Reading, conversion: Conversion) -> tuple[WithRisks, Moves]:
        """All that comes from an earlier workbook, but for the sheets that are copied."""
        inputs, old, notes = self._inputs, reading.project, self._notes
        typed_cells = TypedCells(reading, notes)
        update = CarryOver(reading, typed_cells, conversion.project, notes)
        untyped, typed = update.on_calendars(inputs.calendars.typed)
        # Import Check begins a line with the name of the source's file.
        lines = (cell_text(row[0]) for row in inputs.grids.get(IMPORT_CHECK, ())[:5] if row)
        names = {Path(name).stem for name in (self._name, *(n.split(" (")[0] for n in lines))}
        project = update.project(untyped, conversion.source.has_calendar, names)
        notes.add(Topic.CARRIED, "the settings and the three-point estimates")
        cells = typed_cells.cells(update.matched, conversion.columns)
        typed_cells.note_losses(facts_of(project, {}), update.matched)
        self._note_unfilled(project, cells.keys() - conversion.columns.keys(), update.matched)
        return WithRisks(
            project,
            shape=inputs.shape if "Distribution" in inputs.values.cells else None,
            typed=typed,
            earlier=old,
            cells=cells,
            untyped=untyped,
            move=finish_move(old, project, update.matched, self._name),
        ), update.moves()

    def _note_unfilled(self, project: Project, own: set[str], matched: dict[str, str]) -> None:
        tables = (self._inputs.tables[sheet] for sheet in (layout.RISK_STATES, layout.UNCERTAINTY))
        texts = (cell_text(cell) for table in tables for cell in table.cells("Activity"))
        selecting = {name_key(found[1]) for text in texts if (found := SELECTION.fullmatch(text))}
        known = set(matched.values())
        new = [id_ for id_, work in project.work.items() if id_ not in known and not work.finished]
        for header in sorted(own):
            if new and name_key(header) in selecting:
                self._notes.add(Topic.UNFILLED, f"{header}: {first_few(new, _MOST_NAMED)}")

    def _as_read(self, line: Line) -> Line:
        """What the earlier workbook's format left alone is not to count unasked."""
        meaning = self._inputs.columns.added.get((line.place, line.word))
        if line.read_as or not meaning:
            return line
        neutral = {"closed": "open", "opportunity": "threat", "bought": "open", "refused": "open"}
        kept = neutral.get(meaning, IGNORE)
        note = f"{quoted(line.word or line.header)} is set to {kept}, as {self._name} read it. "
        return line._replace(read_as=kept, note=f"{note}It may mean {meaning}.")

    def _likeliest_register(self, grids: Grids) -> str:
        """The sheet with the most of a register's columns, or with a table in unknown words."""
        sizes = {name: 0 for name, grid in grids.items() if is_table(grid)}
        for name, grid in grids.items():
            header = find_header(layout.RISK_STATES, grid)
            if header and len(header.columns) > 1 and header.columns.keys() & {"Risk", "Risk ID"}:
                sizes[name] = len(header.columns)
        require(
            sizes,
            f"{self._name} holds no risk register. Give one a header row, with Risk, Probability, "
            "and Delay, Impact or Loss.",
        )
        return max(sizes, key=sizes.__getitem__)


def _grids(path: Path, notes: Notes, wanted: Callable[[str], bool]) -> Grids:
    data = read_file(path)
    if data.startswith((ZIP_SIGNATURE, COMPOUND_FILE_SIGNATURE)):
        return grids_in(data, path.name, wanted)
    text = decode(data, path.name, None, notes)
    return {path.name: text_grid(text, path.name, layout.RISK_STATES)}
