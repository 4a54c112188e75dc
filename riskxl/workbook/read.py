"""From a workbook, or its grids of cells, to a project."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from riskxl.model.errors import InputError
from riskxl.model.limits import MOST_ACTIVITIES, MOST_LABOR, MOST_LINKS, MOST_STATES
from riskxl.model.project import Project
from riskxl.spreadsheet.cells.dates import is_date
from riskxl.spreadsheet.cells.grid import Grids
from riskxl.spreadsheet.cells.values import Notation, find_decimal_mark
from riskxl.spreadsheet.file_names import SOLVED
from riskxl.spreadsheet.read.files import read_grids
from riskxl.workbook import layout
from riskxl.workbook.risks.description import describe_register
from riskxl.workbook.risks.likely_mistakes import warn_of_odd_risks, warn_of_repeated_delays
from riskxl.workbook.risks.register import read_register
from riskxl.workbook.risks.savings import report_negative_durations, report_negative_finish
from riskxl.workbook.risks.scales import Scales, split_scales
from riskxl.workbook.risks.targets import TargetReader
from riskxl.workbook.sheets.activities import read_activities
from riskxl.workbook.sheets.calendar import DateReader, TimeReader, read_calendar
from riskxl.workbook.sheets.import_check import warn_of_different_finish
from riskxl.workbook.sheets.labor import read_labor
from riskxl.workbook.sheets.likely_mistakes import (
    warn_of_future_actuals,
    warn_of_loose_activities,
    warn_of_uncounted_progress,
)
from riskxl.workbook.sheets.predecessors import read_links
from riskxl.workbook.sheets.ranges import parse_distribution
from riskxl.workbook.sheets.settings import (
    SettingValues,
    collect_settings,
    parse_out_of_sequence,
    read_settings_table,
    read_solver_settings,
    warn_of_stray_prices,
)
from riskxl.workbook.sheets.wbs import find_summaries
from riskxl.workbook.tables.findings import Findings
from riskxl.workbook.tables.quantities import LARGEST, Quantities
from riskxl.workbook.tables.rows import read_table
from riskxl.workbook.tables.sheets import (
    find_sheets,
    is_new_input,
    is_result_sheet,
    may_hold_input,
)
from riskxl.workbook.tables.table import Table

_MOST_RECORDS = {
    layout.PREDECESSORS: MOST_LINKS,
    layout.LABOR: MOST_LABOR,
    layout.RISK_STATES: MOST_STATES,
}


@dataclass(frozen=True)
class Reading:
    """A workbook's project, and a few lines on how its risks were understood."""

    project: Project
    register_lines: list[str]


def read_workbook(path: str | os.PathLike[str]) -> Reading:
    """Read a workbook. Raises `FileError`, or `InputError` with all its problems."""
    name = Path(path).stem.removesuffix(SOLVED)
    return parse_workbook(read_grids(path, may_hold_input), name)


def read_project(path: str | os.PathLike[str]) -> Project:
    return read_workbook(path).project


def parse_project(grids: Grids, default_name: str = "") -> Project:
    return parse_workbook(grids, default_name).project


def parse_workbook(grids: Grids, default_name: str = "") -> Reading:
    """Read a workbook's grids. `InputError` lists all its errors."""
    findings = Findings()
    try:
        return _parse(grids, default_name, findings, set())
    except InputError as error:
        if reading := _parse_as_format_1(grids, default_name, findings, error):
            return reading
        raise


def _parse_as_format_1(
    grids: Grids, name: str, findings: Findings, error: InputError
) -> Reading | None:
    """Below format 2, do without what the first release left alone, if that ends the errors.

    The sheets with errors go first. Activities follows, since it may cause those of another.
    """
    names = find_sheets(grids, Findings())
    settings = collect_settings(read_settings_table(names, grids, Findings()))
    if layout.ACTIVITIES not in names or settings.table.format >= layout.FORMAT:
        return None
    older: set[str] = set()
    while faulty := ({p.sheet or "" for p in error.problems} - older) or (
        {names[layout.ACTIVITIES]} - older
    ):
        older |= faulty
        findings = findings.forgiven()
        skipped = {sheet for sheet in older if is_new_input(sheet, grids)}
        for sheet in sorted(skipped):
            findings.warn("Nothing on this sheet counts, until all of it can be read.", sheet)
        try:
            return _parse(
                {n: g for n, g in grids.items() if n not in skipped}, name, findings, older
            )
        except InputError as again:
            error = again
    return None


def _parse(grids: Grids, default_name: str, findings: Findings, older: set[str]) -> Reading:
    """The `older` sheets are read without their columns of format 2."""
    values, tables = _read_tables(grids, findings, older)
    times = _time_reader(values, tables)
    quantities = times.quantities
    shape = values.read("Distribution", parse_distribution) or "PERT"
    fields = _project_settings(values, times)

    _require_activities(tables[layout.ACTIVITIES])
    activities = read_activities(tables[layout.ACTIVITIES], times, shape)
    links = read_links(activities, tables[layout.PREDECESSORS], quantities)
    resources, labor = read_labor(
        tables[layout.LABOR], tables[layout.RESOURCES], activities, quantities
    )
    summaries = find_summaries(activities, links, labor)
    kept = {id_: each for id_, each in activities.by_id.items() if id_ not in summaries}
    work = {id_: each.work(fields["status_date"]) for id_, each in kept.items()}

    scales = Scales(tables[layout.SCALES], quantities, shape)
    targets = TargetReader(activities, summaries, work)
    register = read_register(tables[layout.RISK_STATES], targets, scales, quantities, shape)
    risks = [risk.risk() for risk in register.risks]
    report_negative_durations(register.risks, risks, work)
    findings.raise_errors()

    warn_of_different_finish(grids, findings)
    warn_of_stray_prices(_without_records(grids, tables), values)
    warn_of_uncounted_progress(activities, fields["status_date"])
    warn_of_odd_risks(register, kept)
    project = Project(
        list(kept.values()),
        links,
        risks,
        resources=resources,
        labor=labor,
        name=values.label("Project name") or default_name,
        risks_left_out=register.left_out.total(),
        warnings=findings.warnings,
        **fields,
    )
    report_negative_finish(register.risks, project)
    findings.raise_errors()
    warn_of_loose_activities(activities, project, summaries)
    warn_of_future_actuals(activities, project)
    warn_of_repeated_delays(register.risks, project)
    if findings.warnings != list(project.warnings):
        project = replace(project, warnings=findings.warnings)
    return Reading(project, describe_register(register, project))


def _read_tables(
    grids: Grids, findings: Findings, older: set[str]
) -> tuple[SettingValues, dict[layout.SheetSpec, Table]]:
    """The settings, and a table for each sheet of the layout; one that is missing is empty."""
    names = find_sheets(grids, findings)
    tables = {layout.SETTINGS_SHEET: read_settings_table(names, grids, findings)}
    values = collect_settings(tables[layout.SETTINGS_SHEET])
    for sheet in (sheet for sheet in layout.SHEETS if sheet not in tables):
        name, format_ = names.get(sheet), values.table.format
        if name is None:
            tables[sheet] = Table(sheet.name, findings)
            continue
        if format_ == 1 and is_new_input(name, grids):
            format_ = layout.NO_FORMAT
        most = _MOST_RECORDS.get(sheet, MOST_ACTIVITIES)
        starts = is_date if sheet is layout.HOLIDAYS else None
        tables[sheet], *others = (
            read_table(sheet, name, part, findings, most, starts, format_, name in older)
            for part in (split_scales(grids[name]) if sheet is layout.SCALES else [grids[name]])
        )
        tables[sheet].records += [record for other in others for record in other.records]
    return values, tables


def _time_reader(values: SettingValues, tables: dict[layout.SheetSpec, Table]) -> TimeReader:
    """A reader of times and numbers that knows how this workbook writes them."""
    typed = list(_typed_figures([values.table, *tables.values()]))
    dates = DateReader(typed)
    calendar = read_calendar(values, tables[layout.HOLIDAYS], dates)
    mark = find_decimal_mark(text for text in typed if not is_date(text))
    quantities = Quantities(Notation(calendar, mark, values.label("Currency")))
    return TimeReader(quantities, dates, "Start date" in values.cells)


def _project_settings(values: SettingValues, times: TimeReader) -> dict[str, Any]:
    """The fields of `Project` that come from the Settings sheet."""
    quantities = times.quantities
    penalty = quantities.read(values, "Tardiness penalty", signed=False) or 0.0
    due_date = times.read(values, "Due date")
    if penalty and due_date is None:
        values.warn("Tardiness penalty", "without a Due date it is never charged", "")
    return {
        "overhead_cost": quantities.read(values, "Overhead cost", signed=False) or 0.0,
        "tardiness_penalty": penalty,
        "due_date": due_date,
        "currency": quantities.notation.currency,
        "calendar": quantities.notation.calendar,
        "settings": read_solver_settings(values, quantities, times.read(values, "Finish by")),
        "status_date": times.read(values, "Status date"),
        "out_of_sequence": values.read("Out of sequence", parse_out_of_sequence) or "retain",
        "correlation": quantities.share(values, "Correlation") or 0.0,
    }


def _without_records(grids: Grids, tables: dict[layout.SheetSpec, Table]) -> Grids:
    """The grids of Settings and of the user's own sheets."""
    read = {table.name for sheet, table in tables.items() if sheet is not layout.SETTINGS_SHEET}
    return {
        name: grid for name, grid in grids.items() if name not in read and not is_result_sheet(grid)
    }


def _typed_figures(tables: Iterable[Table]) -> Iterator[str]:
    """The numbers and dates that were typed as text."""
    for table in tables:
        for column, heading in table.headings.items():
            if heading.item.kind in (*LARGEST, "date"):
                yield from {cell for cell in table.cells(column) if isinstance(cell, str)}


def _require_activities(table: Table) -> None:
    """Stop if there are no activities: every row of the other sheets would be an error too."""
    if "ID" in table.headings and not table.records:
        row, column = table.headings["ID"].place
        table.findings.error(
            "There are no activities yet. Fill in a row for each one, with its ID, its Duration "
            "and its Predecessors. Then list what may go wrong on the Risk States sheet.",
            table.name,
            (row + 1, column),
        )
    if "ID" not in table.headings or not table.records:
        table.findings.raise_errors()
