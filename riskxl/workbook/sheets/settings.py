"""The Settings sheet: its values by name, and those that steer the solve."""

from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import pairwise
from typing import Any, get_args

from riskxl.model.errors import InputError
from riskxl.model.limits import HEADER_SEARCH_ROWS, MOST_ACTIVITIES, MOST_GENERATIONS
from riskxl.model.project import LagCalendar, OutOfSequence
from riskxl.model.settings import METHODS, Settings, objective_named
from riskxl.spreadsheet.cells.grid import Cell, Grids, Percentage
from riskxl.spreadsheet.cells.text import CellError, cell_text, quoted, says_nothing
from riskxl.workbook import layout, other_names
from riskxl.workbook.tables.findings import Findings, Place
from riskxl.workbook.tables.headers.column_names import Heading
from riskxl.workbook.tables.names import TYPO, Vocabulary
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.rows import header_or_implied, read_table
from riskxl.workbook.tables.table import Record, Table

_SETTINGS = Vocabulary(layout.SETTINGS, other_names.SETTINGS)
_COUNTS = ("Seed", "Simulations", "Plans shown", "Population", "Generations")
_COLUMNS_SEARCHED = 12

# Settings that are only right or wrong together.
_PAIRS = (("Simulations", "Objective"), ("Crossover", "Mutation"))


@dataclass(slots=True, eq=False)
class SettingValues(Record):
    """All settings as one record, in which each has a row of its own.

    The `unused` ones are told by their names and values.
    """

    value_column: int = 0
    unused: list[str] = field(default_factory=list)

    def place(self, column: str) -> Place:
        return self.table.headings[column].place[0], self.value_column


def read_settings(
    name: str | None, grids: Grids, findings: Findings, format_: layout.Format
) -> SettingValues:
    """The settings on the sheet `name` that have a value. A misspelt or unknown one is told."""
    spec, grid = layout.SETTINGS_SHEET, grids[name] if name else []
    header = header_or_implied(spec, grid, format_.newest, _SETTINGS.matches)
    sheet = read_table(spec, name or spec.name, grid, findings, MOST_ACTIVITIES, format_, header)
    table = Table(sheet.name, findings, format=format_)
    values = SettingValues(table, 0, {})
    table.records.append(values)
    for record in sheet.records:
        value = record.cells.get("Value")
        if says_nothing(value) or cell_text(value).lower() in ("default", "auto"):
            continue
        values.value_column = record.place("Value")[1]
        heading = _heading(record)
        if not heading or heading.item.since > max(2, format_.newest):
            values.unused.append(
                f"{record.label('Setting')} {cell_text(value)}, which did not count"
            )
        if heading and heading.item.since > max(2, format_.newest):
            reason = (
                f"that came with Format {heading.item.since}. For it to count, set Format to that"
            )
            record.warn("Setting", reason, "")
        elif heading:
            setting = heading.item.name
            earlier = table.headings.setdefault(setting, heading)
            if (values.cells.setdefault(setting, value), earlier.unit) != (value, heading.unit):
                message = f"{setting} has another value in row {earlier.place[0] + 1}."
                table.report(setting, f"{message} Keep one of them.", heading.place)
    return values


def _heading(record: Record) -> Heading | None:
    cell = record.cells.get("Setting")
    match = next(iter(_SETTINGS.matches(cell)), None) or _SETTINGS.typo(cell)
    if match is None:
        names = [setting.name for setting in layout.SETTINGS]
        alike = [setting.name for setting in _SETTINGS.resembling(cell)]
        alike += get_close_matches(cell_text(cell)[:50].capitalize(), names, n=1)
        advice = f". If you meant {alike[0]}, write that" if alike else ""
        reason = f"riskxl has no such setting, so its value is not used{advice}"
        record.warn("Setting", reason, "" if alike else "unknown setting")
        return None
    if match.rank == TYPO:
        record.warn("Setting", f"it is read as {match.item.name}. Correct its spelling", "")
    is_new = match.item.since > 1
    return Heading(match.item, record.place("Setting"), cell_text(cell), match.unit, is_new)


def warn_of_stray_prices(grids: Grids, values: SettingValues) -> None:
    """Warn of an overhead or a penalty outside the Settings table: they decide what is bought."""
    unset = {"Overhead cost", "Tardiness penalty"} - values.cells.keys()
    for name, grid in grids.items() if unset else ():
        for row, cells in enumerate(grid[:HEADER_SEARCH_ROWS]):
            for column, (label, value) in enumerate(pairwise(cells[:_COLUMNS_SEARCHED])):
                matches = _SETTINGS.matches(label) if isinstance(value, int | float) else []
                if value and matches and (setting := matches[0].item.name) in unset:
                    message = f"{quoted(label)} is not read here. If it is the {setting}, enter it"
                    message += " on the Settings sheet, under Value."
                    values.table.findings.warn(message, name, (row, column), setting)


def parse_out_of_sequence(cell: Cell) -> OutOfSequence:
    """The rule, also from Primavera's words: retained logic, and progress override."""
    text = cell_text(cell).lower()
    if ("retain" in text) == ("override" in text):
        raise CellError("it must be retain or override")
    return "retain" if "retain" in text else "override"


def parse_lag_calendar(cell: Cell) -> LagCalendar:
    """The rule, also from Primavera's words, such as Successor Activity Calendar or 24 Hour."""
    text = cell_text(cell).lower().replace("24", "elapsed")
    named: list[LagCalendar] = [rule for rule in get_args(LagCalendar) if rule in text]
    if len(named) != 1:
        raise CellError("it must be predecessor, successor, project or elapsed")
    return named[0]


def read_solver_settings(
    values: SettingValues, quantities: Quantities, finish_by: float | None
) -> Settings:
    """The settings of the solve. Each error that `Settings` raises is put on its cell."""
    given: dict[str, Any] = {
        "Budget": quantities.read(values, "Budget"),
        "Measure budget": quantities.read(values, "Measure budget", signed=False),
        "Method": values.read("Method", _method),
        "Objective": values.read("Objective", _objective),
        "Time limit": quantities.read(values, "Time limit"),
        **{name: _count(values, name, quantities) for name in _COUNTS},
        **{name: _chance(values, name, quantities) for name in ("Crossover", "Mutation")},
    }
    singles = [(name,) for name in given if not any(name in pair for pair in _PAIRS)]
    settings = Settings(finish_by=finish_by)
    for group in (*singles, *_PAIRS):
        names = [name for name in group if given[name] is not None]
        try:
            fields = {layout.settings_field(name): given[name] for name in names}
            settings = replace(settings, **fields)
        except InputError as error:
            values.table.findings.error(str(error), values.table.name, values.place(names[0]))
    return settings


def _method(cell: Cell) -> str:
    if (method := cell_text(cell).lower()) not in METHODS:
        raise CellError("it must be best, paper or exact")
    return method


def _objective(cell: Cell) -> str:
    text = cell_text(cell)
    if isinstance(cell, float) and 0 < cell < 1:
        text = cell_text(Percentage(cell))
    if text[:1].isdecimal():
        text = "P" + text.rstrip("% ")
    try:
        return objective_named(text.replace("-", ""))
    except InputError:
        raise CellError("it must be expected, mean, or a percentile such as P80") from None


def _count(values: SettingValues, name: str, quantities: Quantities) -> int | None:
    number = quantities.read(values, name, signed=False)
    if number is None:
        return None
    if number % 1:
        values.error(name, "it must be a whole number")
    elif name == "Generations" and number > MOST_GENERATIONS:
        values.error(name, f"that is past the limit of {MOST_GENERATIONS:,}")
    else:
        return int(number)
    return None


def _chance(values: SettingValues, name: str, quantities: Quantities) -> float | None:
    number = quantities.read(values, name, signed=False)
    return None if number is None else float(number)
