"""The what-if worksheet functions: the figures of the states that the user picks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

import xlwings
from xlsxwriter.utility import xl_cell_to_rowcol

from riskxl.excel.commands import error_message
from riskxl.excel.open_book import read_range
from riskxl.model.errors import InputError, Problem
from riskxl.model.project import Project
from riskxl.model.results.plan import Plan
from riskxl.model.risk import Risk
from riskxl.report.content.names import PART_NAMES
from riskxl.report.content.records import COST_PARTS, schedule_records, title_of
from riskxl.scheduling.plans import do_nothing, evaluate
from riskxl.scheduling.schedule import plan_schedule
from riskxl.spreadsheet.cells.grid import Cell, Grid, address
from riskxl.spreadsheet.cells.text import cell_text, is_blank, quoted
from riskxl.workbook import layout
from riskxl.workbook.read import parse_project

Table = list[list[Any]]

# Installed add-ins pass the tables in this order, so a new one goes last.
TABLES = (
    *(layout.ACTIVITIES, layout.RISK_STATES, layout.SETTINGS_SHEET, layout.PREDECESSORS),
    *(layout.RESOURCES, layout.LABOR, layout.HOLIDAYS, layout.SCALES, layout.COLUMNS),
    *(layout.CALENDARS, layout.WEATHER, layout.UNCERTAINTY),
)


# xlwings reads these annotations, and fails on one that it has no converter for, such as a union.
@xlwings.func  # type: ignore[untyped-decorator]
def what_if(
    figure: str,
    states: Annotated[list[Any], {"ndim": 2, "err_to_str": True}],
    *tables: xlwings.Range,
) -> list[Any]:
    """One of `FIGURES` as a table, or a sentence on what is wrong. `tables` follow `TABLES`."""
    ranges = {s.name: cells for s, cells in zip(TABLES, tables, strict=False) if cells is not None}
    try:
        _add_later_sheets(ranges)
        project = parse_project({name: read_range(cells) for name, cells in ranges.items()})
        return FIGURES[figure](project, evaluate(project, _picks(project, states or [])))
    except InputError as error:
        return [[f"riskxl: {_in_workbook(error.problems[0], ranges)}"]]
    except Exception as error:
        return [[error_message(error)]]


def _add_later_sheets(ranges: dict[str, xlwings.Range]) -> None:
    """A formula from before a sheet was added must not give other figures than a solve does."""
    risks = ranges.get(layout.RISK_STATES.name)
    for sheet, columns in (
        (layout.COLUMNS, "A:C"),
        (layout.CALENDARS, "A:Z"),
        (layout.WEATHER, "A:Z"),
        (layout.UNCERTAINTY, "A:Z"),
    ):
        if risks is not None and sheet.name in set(risks.sheet.book.sheet_names) - ranges.keys():
            ranges[sheet.name] = risks.sheet.book.sheets[sheet.name].range(columns)


def _makespan(project: Project, plan: Plan) -> Table:
    return [[_as_on_front(project, plan).point[0]]]


def _costs(project: Project, plan: Plan) -> Table:
    parts = ([PART_NAMES[part], getattr(plan.costs, part)] for part in COST_PARTS)
    table = [["Total cost", plan.cost], *parts]
    if simulated := _as_on_front(project, plan).simulated:
        table.append(["Mean total cost", simulated.cost])
    return table


def _schedule(project: Project, plan: Plan) -> Table:
    records = schedule_records(project, plan, plan_schedule(project, plan.states))
    return [list(map(title_of, records)), *map(list, zip(*records.values(), strict=True))]


FIGURES: dict[str, Callable[[Project, Plan], Table]] = {
    "makespan": _makespan,
    "costs": _costs,
    "schedule": _schedule,
}


def _as_on_front(project: Project, plan: Plan) -> Plan:
    """The plan with the figures that Front would show: simulated, unless Objective is expected."""
    if project.settings.objective == "expected":
        return plan
    from riskxl.solvers.core.runner import open_runner
    from riskxl.solvers.final_simulation import simulate_plans

    with open_runner(project.settings.time_limit) as runner:
        return simulate_plans(project, [plan], runner)[0]


def _picks(project: Project, rows: Grid) -> list[int]:
    """Each risk's state, from one cell for each risk, or from rows of a Risk ID and a state.

    A blank is what the risk has when nothing more is bought.
    """
    risks, cells = project.risks, [cell for row in rows for cell in row]
    ids = [risk.id.casefold() for risk in risks]
    if all(map(is_blank, cells)):
        cells = [None] * len(risks)
    elif any(ids) and len(rows[0]) == 2 and not len(cells) == len(risks) == 2:
        cells = _by_risk_id(ids, rows)
    elif len(cells) != len(risks):
        left_out = " that are open and still ahead" if project.risks_left_out else ""
        raise InputError(
            f"States has {len(cells):,} cells; it needs one for each risk, and the project has "
            f"{len(risks):,}{left_out}. Or give two columns: a Risk ID and its state."
        )
    picks = [*map(_pick, risks, cells, do_nothing(project))]
    if breach := project.decisions.breach(picks):
        raise InputError(f"These states are not allowed: {breach}.")
    return picks


def _by_risk_id(ids: Sequence[str], rows: Grid) -> list[Cell]:
    """The state beside each of these IDs. A row without a state says nothing."""
    states: dict[str, Cell] = {}
    for name, state in (row for row in rows if not is_blank(row[1])):
        id_ = cell_text(name).casefold()
        if not id_ or id_ not in ids:
            raise InputError(f"States names {quoted(name)}, which is the Risk ID of no open risk.")
        if states.setdefault(id_, state) != state:
            raise InputError(f"States gives the risk {quoted(name)} two states; it takes one.")
    return [states.get(id_) for id_ in ids]


def _pick(risk: Risk, cell: Cell, usual: int) -> int:
    text = cell_text(cell).casefold() or str(usual + 1)
    for names in (
        [str(place) for place in range(1, len(risk.states) + 1)],
        [state.measure.casefold() for state in risk.states],
        [state.measure_id.casefold() for state in risk.states],
    ):
        if names.count(text) == 1:
            return names.index(text)
    raise InputError(
        f"The state of {quoted(risk.name)} on {risk.activity_label} is {quoted(cell)}; it must be "
        f"a number from 1 to {len(risk.states)}, or the name or ID of one of its measures."
    )


def _in_workbook(problem: Problem, ranges: Mapping[str, xlwings.Range]) -> Problem:
    """The problem with its true sheet and cell: a table may lie anywhere."""
    cells = ranges.get(problem.sheet or "")
    if cells is None:
        return problem
    row, column = xl_cell_to_rowcol(problem.cell or "A1")
    cell = address(cells.row - 1 + row, cells.column - 1 + column)
    return replace(problem, sheet=cells.sheet.name, cell=cell)
