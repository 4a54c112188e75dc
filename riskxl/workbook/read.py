"""From a workbook, or its grids of cells, to a project."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from riskxl.model.errors import InputError
from riskxl.model.project import LagCalendar, Project, has_elapsed_time
from riskxl.spreadsheet.cells.grid import Grids
from riskxl.spreadsheet.cells.text import quoted
from riskxl.spreadsheet.cells.units import Elapsed
from riskxl.spreadsheet.file_names import SOLVED
from riskxl.spreadsheet.garbage import collection_paused
from riskxl.spreadsheet.read.files import read_grids
from riskxl.workbook import layout
from riskxl.workbook.formats import format_of, warn_of_other_formats
from riskxl.workbook.inputs import Inputs
from riskxl.workbook.risks.columns_sheet import IGNORE
from riskxl.workbook.risks.decisions import read_decisions
from riskxl.workbook.risks.description import describe_register
from riskxl.workbook.risks.figures import FigureReader
from riskxl.workbook.risks.likely_mistakes import (
    warn_of_odd_risks,
    warn_of_repeated_delays,
    warn_of_spared_deadlines,
)
from riskxl.workbook.risks.negative_durations import (
    report_negative_durations,
    report_negative_finish,
)
from riskxl.workbook.risks.register import read_register
from riskxl.workbook.risks.rules import RuleCheck
from riskxl.workbook.risks.targets import Reach, TargetReader
from riskxl.workbook.risks.timing import timed_risk
from riskxl.workbook.sheets.activities import Activities, read_activities
from riskxl.workbook.sheets.history import read_history
from riskxl.workbook.sheets.import_check import warn_of_different_finish
from riskxl.workbook.sheets.labor import read_labor
from riskxl.workbook.sheets.likely_mistakes import (
    warn_of_delays_passed_on,
    warn_of_future_actuals,
    warn_of_loose_activities,
    warn_of_odd_ranges,
    warn_of_uncounted_progress,
    warn_of_unused_calendars,
)
from riskxl.workbook.sheets.predecessors import read_links
from riskxl.workbook.sheets.settings import (
    SettingValues,
    parse_lag_calendar,
    parse_out_of_sequence,
    read_solver_settings,
    warn_of_stray_prices,
)
from riskxl.workbook.sheets.times import TimeReader
from riskxl.workbook.sheets.uncertainty import with_ranges
from riskxl.workbook.sheets.wbs import find_summaries, without_summaries
from riskxl.workbook.tables.findings import Findings
from riskxl.workbook.tables.formulas import warn_of_formulas
from riskxl.workbook.tables.sheets import (
    is_new_input,
    is_result_sheet,
    may_hold_input,
)
from riskxl.workbook.tables.table import Table


@dataclass(frozen=True)
class Reading:
    """A workbook's project, a few lines on how its risks were understood, and its tables."""

    project: Project
    register_lines: list[str]
    inputs: Inputs = field(compare=False)
    activities: Activities = field(compare=False)


@collection_paused()
def read_workbook(path: str | os.PathLike[str]) -> Reading:
    """Read a workbook. Raises `FileError`, or `InputError` with all its problems."""
    name = Path(path).stem.removesuffix(SOLVED)
    return parse_workbook(read_grids(path, may_hold_input), name)


def read_project(path: str | os.PathLike[str]) -> Project:
    return read_workbook(path).project


def parse_project(grids: Grids) -> Project:
    return parse_workbook(grids).project


def parse_workbook(grids: Grids, default_name: str = "") -> Reading:
    """Read a workbook's grids. `InputError` lists all its errors."""
    format_, findings = format_of(grids), Findings()
    first = Inputs(grids, format_, findings)
    try:
        return _parse(first, default_name)
    except InputError:
        for inputs in _as_earlier_releases(first) if format_.is_lenient else ():
            with suppress(InputError):
                return _parse(inputs, default_name)
        raise


def inputs_as_read(grids: Grids, reading: Reading | None = None) -> Inputs:
    """The tables as a solve reads them; or, if it refuses or skips any, as they first appear.

    A caller that has the `reading` of these grids spares them a second one.
    """
    with suppress(InputError):
        inputs = (reading or parse_workbook(grids)).inputs
        if len(inputs.grids) == len(grids):
            return inputs
    return Inputs(grids, format_of(grids), Findings())


def _as_earlier_releases(failed: Inputs) -> Iterator[Inputs]:
    """Ways to read a refused workbook without what an earlier format left alone, each with less.

    First go the names of format 3, then those of format 2 on the sheets with errors, and then on
    Activities, which may cause those of another. Only Format 1 may lose its register this way.
    """
    grids, format_, names = failed.grids, failed.format, failed.names
    register, findings = failed.columns.table, failed.findings
    if failed.format.stated is None and layout.COLUMNS not in names:
        inputs = Inputs(grids, layout.Format(None, 2, min(2, format_.known)), findings.forgiven())
        if _essentials(inputs.columns.table) == _essentials(register):
            yield inputs
    older: set[str] = set()
    while layout.ACTIVITIES in names and (
        faulty := ({p.sheet or "" for p in findings.errors} - older)
        or ({names[layout.ACTIVITIES]} - older)
    ):
        older |= faulty
        findings = findings.forgiven()
        skipped = {sheet for sheet in older if is_new_input(sheet, grids)}
        for sheet in sorted(skipped):
            findings.warn("Nothing on this sheet counts, until all of it can be read.", sheet)
        for table in (t for t in failed.tables.values() if t.name in older - skipped):
            for heading in (*table.headings.values(), *table.joined):
                if heading.is_new and table.has(heading.item.name) and table.rows:
                    message = f"{quoted(heading.text)} counts once this sheet's errors are mended."
                    findings.warn(message, table.name, heading.place)
        inputs = Inputs({n: grids[n] for n in grids if n not in skipped}, format_, findings, older)
        if format_.stated != 1 and failed.columns.filled and not inputs.columns.filled:
            return
        yield inputs


def _essentials(register: Table) -> set[str]:
    return register.headings.keys() & {"Risk", "Probability", "Activity"}


def _parse(inputs: Inputs, default_name: str) -> Reading:
    values, tables, times, shape = inputs.values, inputs.tables, inputs.times, inputs.shape
    grids, findings, quantities = inputs.grids, inputs.findings, times.quantities
    columns, calendars, rule = inputs.columns, inputs.calendars, _lag_rule(values)
    fields = _project_settings(values, times)

    _require_activities(tables[layout.ACTIVITIES])
    activities = read_activities(tables[layout.ACTIVITIES], times, calendars, shape)
    links = read_links(activities, tables[layout.PREDECESSORS], quantities, rule)
    counts_every_day = (
        has_elapsed_time(activities.by_id.values(), links, rule)
        or fields["penalty_per_calendar_day"]
        or any(each.penalty_per_calendar_day for each in activities.by_id.values())
    )
    if counts_every_day and not times.keeps_days_off:
        times = replace(times, keeps_days_off=True)
        with findings.muted():
            fields = _project_settings(values, times)
            activities = read_activities(tables[layout.ACTIVITIES], times, calendars, shape)
    works_on = {id_: activities.calendar_of(id_) for id_ in activities.by_id}
    resources, labor = read_labor(
        tables[layout.LABOR], tables[layout.RESOURCES], activities, quantities, {*works_on.values()}
    )
    summaries = find_summaries(activities, links, labor)
    kept = without_summaries(activities.by_id, summaries)
    targets = TargetReader(activities, summaries, kept)
    kept = with_ranges(kept, activities, tables[layout.UNCERTAINTY], targets, quantities, shape)
    work = {id_: each.work(fields["status_date"]) for id_, each in kept.items()}

    figures = FigureReader(columns, inputs.scales, quantities, shape)
    rows, closed, left_out = read_register(columns, targets, Reach(work), figures)
    read_decisions(rows, columns)
    own = {id_: works_on[id_] for id_ in work if not work[id_].finished}
    risks = [timed_risk(risk, figures, times, own, fields["status_date"] or 0) for risk in rows]
    report_negative_durations(rows, risks, work)
    rules = RuleCheck(columns, quantities, fields["settings"].measure_budget)
    risks, spent = rules.settled(rows, risks, closed, work)
    history = read_history(tables[layout.HISTORY], times, fields["status_date"])
    findings.raise_errors()

    warn_of_formulas(grids, tables.values(), findings)
    warn_of_other_formats(inputs.format, grids, tables, columns)
    columns.warn_of_what_is_left()
    warn_of_different_finish(grids, findings)
    warn_of_stray_prices(_without_records(grids, tables), values)
    warn_of_uncounted_progress(activities, fields["status_date"])
    warn_of_odd_risks(columns, rows, kept)
    lines = columns.lines(quantities.notation.calendar.time_unit)
    project = Project(
        list(kept.values()),
        links,
        risks,
        resources=resources,
        labor=labor,
        calendar=calendars.project,
        calendars=calendars.others,
        lag_calendar=rule,
        name=values.label("Project name") or default_name,
        spent=spent,
        history=history,
        risks_left_out=left_out.total(),
        register_columns=[(n.header, n.word, n.read_as * (n.read_as != IGNORE)) for n in lines],
        warnings=findings.warnings,
        **fields,
    )
    report_negative_finish(rows, project)
    findings.raise_errors()
    warn_of_loose_activities(activities, project, summaries)
    warn_of_future_actuals(activities, project)
    warn_of_unused_calendars(activities)
    warn_of_odd_ranges(activities, project)
    if inputs.format.known < layout.FORMAT:
        warn_of_delays_passed_on(activities, project)
    warn_of_repeated_delays(rows, project)
    warn_of_spared_deadlines(rows, project)
    if findings.warnings != list(project.warnings):
        project = replace(project, warnings=findings.warnings)
    told = describe_register(columns.table.name, left_out, project) if columns.table.records else []
    return Reading(project, told, inputs, activities)


def _project_settings(values: SettingValues, times: TimeReader) -> dict[str, Any]:
    """The fields of `Project` that come from the Settings sheet."""
    quantities = times.quantities
    penalty = quantities.read(values, "Tardiness penalty", signed=False) or 0.0
    due_date = times.read(values, "Due date")
    if penalty and due_date is None:
        values.warn("Tardiness penalty", "without a Due date it is never charged", "")
    overhead = quantities.read(values, "Overhead cost", signed=False) or 0.0
    return {
        "overhead_cost": float(overhead),
        "overhead_per_calendar_day": isinstance(overhead, Elapsed),
        "tardiness_penalty": float(penalty),
        "penalty_per_calendar_day": isinstance(penalty, Elapsed),
        "due_date": due_date,
        "currency": quantities.notation.currency,
        "settings": read_solver_settings(values, quantities, times.read(values, "Finish by")),
        "status_date": times.read(values, "Status date"),
        "out_of_sequence": values.read("Out of sequence", parse_out_of_sequence) or "retain",
        "correlation": quantities.share(values, "Correlation") or 0.0,
    }


def _lag_rule(values: SettingValues) -> LagCalendar:
    rule = values.read("Lag calendar", parse_lag_calendar)
    if rule == "elapsed" and "Start date" not in values.cells:
        values.error("Lag calendar", "that needs a Start date")
        return "predecessor"
    return rule or "predecessor"


def _without_records(grids: Grids, tables: dict[layout.SheetSpec, Table]) -> Grids:
    """The grids of Settings and of the user's own sheets."""
    read = {table.name for sheet, table in tables.items() if sheet is not layout.SETTINGS_SHEET}
    return {
        name: grid for name, grid in grids.items() if name not in read and not is_result_sheet(grid)
    }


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
