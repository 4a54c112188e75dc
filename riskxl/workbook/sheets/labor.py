"""The Resources and Labor sheets."""

from functools import partial
from math import isclose

from riskxl.model.activity import Labor, Resource
from riskxl.model.calendar import TIME_UNITS, Calendar
from riskxl.model.limits import MOST_LABOR, MOST_RATE
from riskxl.spreadsheet.cells.grid import Cell, address
from riskxl.spreadsheet.cells.text import CellError, cell_text
from riskxl.workbook.sheets.activities import Activities
from riskxl.workbook.tables.ids import IdIndex, parse_id
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record, Table


def _read_resources(table: Table, quantities: Quantities, others: set[Calendar]) -> list[Resource]:
    records: dict[str, Record] = {}
    resources = []
    for record in table.records:
        name = record.read("Resource", parse_id, "give the resource a name")
        advice = "give the cost of one unit for one time unit, or 0"
        cost = quantities.read(record, "Unit cost", advice, signed=False)
        if name in records:
            first = address(*records[name].place("Resource"))
            record.error("Resource", f"{first} has the same. List each resource once")
        elif name:
            records[name] = record
            unit = _rate_unit(record, cost, quantities, others) if cost else ""
            resources.append(Resource(name, cost or 0.0, rate_unit=unit))
    return resources


def _rate_unit(record: Record, cost: float, quantities: Quantities, others: set[Calendar]) -> str:
    """The period that a rate is given for, if it then comes to another cost on other calendars."""
    usual = quantities.notation.calendar
    with record.table.findings.muted():
        costs = {own: quantities.on(own).read(record, "Unit cost") or 0 for own in others}
    fits = (
        unit
        for unit in ("", *TIME_UNITS)
        if all(isclose(cost * usual.ratio_to(own, unit), costs[own]) for own in others)
    )
    return next(fits, "")


def read_labor(
    table: Table,
    rates: Table,
    activities: Activities,
    quantities: Quantities,
    calendars: set[Calendar],
) -> tuple[list[Resource], list[Labor]]:
    """The resources of the table `rates`, and their use. `calendars` are the activities'."""
    resources = _read_resources(rates, quantities, calendars)
    unit_costs = {resource.name: resource.unit_cost for resource in resources}
    rates_unread = bool(rates.records) and "Resource" not in rates.headings
    parse_resource = partial(_resource, IdIndex(unit_costs))
    labor: list[Labor] = []
    rows: dict[tuple[str, str], int] = {}
    table.fill_down({"Activity": ()})
    for record in table.records:
        ids = activities.named_in(record, "give the ID of the activity")
        advice = "name one from the Resources sheet"
        resource = None if rates_unread else record.read("Resource", parse_resource, advice)
        units = quantities.read(record, "Units", "say how many work on it", signed=False)
        if resource is None or units is None:
            continue
        if units * unit_costs[resource] > MOST_RATE:
            record.error(
                "Units", f"times the Unit cost, that is past the limit of {MOST_RATE:,.0f}"
            )
        for id_ in ids:
            first = rows.setdefault((id_, resource), record.row)
            if first != record.row:
                reason = f"row {first + 1} gives this activity the same one, and both rows count"
                record.warn("Resource", reason, "labor twice")
            labor.append(Labor(id_, resource, float(units)))
        if len(labor) > MOST_LABOR:
            record.error("Activity", f"with it the labor is past the limit of {MOST_LABOR:,} rows")
            break
    return resources, labor


def _resource(index: IdIndex, cell: Cell) -> str:
    if name := index.find(cell_text(cell)):
        return name
    raise CellError("the Resources sheet does not list it. Add it there with its Unit cost")
