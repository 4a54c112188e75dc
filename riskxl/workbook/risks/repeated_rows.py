"""Several rows of one risk. A further row is a measure only if it says so, and never by default."""

from collections.abc import Sequence

from riskxl.model.limits import MOST_STATES_PER_RISK
from riskxl.model.wording import first_few
from riskxl.spreadsheet.cells.dates import is_date
from riskxl.spreadsheet.cells.grid import Cell, cell_at
from riskxl.spreadsheet.cells.text import cell_text, folded, quoted
from riskxl.workbook.layout import BEFORE, RESIDUALS
from riskxl.workbook.risks.column_map import ColumnMap
from riskxl.workbook.risks.states import is_undecided
from riskxl.workbook.tables.table import Record

_OF_A_STATE = (*BEFORE, *RESIDUALS, "Cost", "Measure ID")
_NUMBER_THEM = "number the rows in a column State if they are measures to choose from"


def separate(records: Sequence[Record], columns: ColumnMap) -> list[list[Record]]:
    """The rows of each risk that these rows of one name stand for.

    A row that only goes on with the one above, as under merged cells, loses its figures.
    """
    if len(records) == 1 or columns.rows.lists_states or any(r.has("State") for r in records):
        return [list(records)]
    risks: list[list[Record]] = [[]]
    states: list[Record] = []
    for record in records:
        is_further = 0 < len(states) <= MOST_STATES_PER_RISK and record.has(*_OF_A_STATE)
        if is_further and not _is_measure(record, states, columns):
            if _continues_risk(record, states, columns):
                record.cells = {c: cell for c, cell in record.cells.items() if c not in _OF_A_STATE}
            else:
                _report_repeat(record, states[0], columns)
                risks, states = [*risks, []], []
        risks[-1].append(record)
        states += [record] * record.has(*_OF_A_STATE)
    for rows in risks:
        _report_alternatives([row for row in rows if row.has(*_OF_A_STATE)], columns)
    return risks


def _is_measure(record: Record, states: Sequence[Record], columns: ColumnMap) -> bool:
    """Whether the row has a measure that those above lack, or the first residual figures."""
    first, measure = states[0], _measure(record)
    is_pair = record.has(*RESIDUALS) or first.has(*RESIDUALS)
    if is_pair and len(states) == 1 and not first.has(*RESIDUALS, "Cost"):
        return bool(_price(record)) or not _has_new_figures(record, states, BEFORE)
    # Measures without a name may well have one price.
    if measure in map(_measure, states if record.has("Measure", "Measure ID") else [first]):
        return False
    may_be_free = not is_pair and (record.table.has("Cost") or not columns.rows.is_register)
    follows_nothing = not first.has("Measure") or (first.has("Cost") and not _price(first))
    is_free = may_be_free and follows_nothing and record.has("Measure")
    is_priced = _price(record) and "Cost" not in record.inherited
    return bool(is_free or is_priced or record.has("Measure ID"))


def _measure(record: Record) -> tuple[str, ...]:
    names = (record.cells[c] if record.has(c) else "" for c in ("Measure ID", "Measure"))
    return *(folded(cell_text(name)) for name in names), _price(record)


def _price(record: Record) -> str:
    """The Cost as it was typed; empty for a blank or 0."""
    return cell_text(record.cells["Cost"]).lstrip("0") if record.has("Cost") else ""


def _has_new_figures(record: Record, above: Sequence[Record], columns: Sequence[str]) -> bool:
    """Whether the row has figures in these columns that no one row above has."""

    def figures(row: Record) -> set[tuple[str, Cell]]:
        return {(name, row.cells[name]) for name in row.cells.keys() & columns if row.has(name)}

    own = figures(record)
    return not any(own <= figures(row) for row in above)


def _continues_risk(record: Record, states: Sequence[Record], columns: ColumnMap) -> bool:
    """Whether the row gives the risk no other figures. Two of one name and no ID may be two."""
    is_one = record.has("Risk ID", "Cost", *RESIDUALS) or "Risk" in record.inherited
    if not is_one or _has_new_figures(record, states, BEFORE):
        return False
    if _has_new_figures(record, states, RESIDUALS):
        reason = "this row has no measure and price of its own, so its residual is left out"
        record.warn("Risk", reason, "no measure of its own")
    elif record.has("Probability") and "Probability" not in record.inherited:
        differences, places = _differences([states[0], record], columns)
        if not all(_has_dates(at, columns) for at in places):
            reason = f"row {states[0].row + 1} has the same figures, so they count once."
            record.warn("Risk", f"{reason}{differences[:-1]}", "counted once")
    return True


def _differences(rows: Sequence[Record], columns: ColumnMap) -> tuple[str, list[int]]:
    """A sentence on the unread columns in which the rows differ, and their places."""
    table = columns.table
    unread = columns.filled.keys() - {heading.place[1] for heading in table.headings.values()}
    cells = {at: {cell_at(table.rows[row.row], at) for row in rows} for at in sorted(unread)}
    places = [at for at in cells if len(cells[at]) > 1]
    names = first_few([quoted(columns.filled[at][0]) for at in places])
    return f" They differ in {names}." * bool(names), places


def _has_dates(place: int, columns: ColumnMap) -> bool:
    return is_date(columns.filled[place][1][0])


def report_months(records: Sequence[Record], columns: ColumnMap, is_one: bool) -> None:
    """Rows of one name that each have a date of their own may be the same risk, month by month."""
    rows = [row for row in records if row.has(*_OF_A_STATE) and not row.has("State")]
    if len(rows) < 2 or columns.rows.lists_states:
        return
    for at in _differences(rows, columns)[1]:
        if all(is_date(cell_at(columns.table.rows[row.row], at)) for row in rows):
            message = (
                f"Row {rows[0].row + 1} has the same risk, with another date under "
                f"{quoted(columns.filled[at][0])}. Keep only the rows that hold now, or "
                f"{_NUMBER_THEM}."
            )
            columns.table.ask(message, rows[1].place("Risk"), "all count", may_refuse=is_one)
            return


def _report_repeat(record: Record, first: Record, columns: ColumnMap) -> None:
    differences, places = _differences([first, record], columns)
    message = (
        f"Row {first.row + 1} has the same risk, and this row adds no measure to it.{differences} "
        "Keep only the row that holds now; or give each outcome a name and an ID of its own; or "
        f"{_NUMBER_THEM}."
    )
    is_dated = any(_has_dates(at, columns) for at in places)
    is_one = record.has("Risk ID") or "Risk" in record.inherited or is_dated
    record.table.ask(message, record.place("Risk"), "both count", may_refuse=is_one)


def _report_alternatives(rows: Sequence[Record], columns: ColumnMap) -> None:
    """Where no row stands for doing nothing, the rows may as well be steps, or months."""
    is_pair = any(row.has(*RESIDUALS) for row in rows)
    has_moved = is_pair and any(_has_new_figures(row, rows[:1], BEFORE) for row in rows)
    priced = [row for row in rows if row.has("Cost") and not is_undecided(row.cells["Cost"])]
    is_asked = len(priced) < 2 or all(row.has("Measure ID") for row in priced)
    if has_moved or (not is_asked and (is_pair or _price(rows[0]))):
        differences, places = _differences(rows, columns)
        message = (
            f"Row {rows[0].row + 1} has the same risk, and each row has a measure.{differences} "
            f"If they are months, keep the last. Otherwise {_NUMBER_THEM}; for steps that add up, "
            "give each the price of all steps so far."
        )
        is_unclear = has_moved or not set(places).isdisjoint(columns.unread)
        meanwhile = "a plan buys one of them at most"
        rows[0].table.ask(message, rows[1].place("Risk"), meanwhile, may_refuse=is_unclear)
