"""What a register says of its measures beside their figures: whether they have a price, and their
Decision, Excludes, Requires and Paid.
"""

import re
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from riskxl.spreadsheet.cells.dates import is_date
from riskxl.spreadsheet.cells.grid import Cell
from riskxl.spreadsheet.cells.text import CellError, cell_text, folded, name_key
from riskxl.workbook import other_names
from riskxl.workbook.risks.column_map import ColumnMap
from riskxl.workbook.risks.register import RiskRows
from riskxl.workbook.risks.states import StateRow, blank_is_unpriced, is_undecided
from riskxl.workbook.tables.table import Record

_NOT_BOUGHT = "a measure without a price is not bought, and the results say what it is worth"
_FREE = "If it is, type 0. In Format 3 it would have no price, and not be bought"


def read_decisions(risks: Sequence[RiskRows], columns: ColumnMap) -> None:
    """Read Decision, Excludes, Requires, Paid and missing prices into the risks' states."""
    _mark_unpriced(risks, columns)
    if not has_decisions(columns):
        return
    ids, paid = known_ids(columns), dict[object, str]()
    for risk in risks:
        for record in risk.records:
            if not (said := said_of_measure(record, columns, ids)):
                continue
            if (at := _state_of(record, risk.rows)) is None:
                _report_no_measure(record, risk, said)
                continue
            row = risk.rows[at]
            key = row.state.measure_id or id(row.record)
            if "paid" in said and paid.setdefault(key, said["paid"]) != said["paid"]:
                record.error("Paid", "another row of this measure says otherwise. Keep one")
            if row.state.decision not in ("", said.get("decision", row.state.decision)):
                record.error("Decision", "another row of this measure says otherwise. Keep one")
            for rule in said.keys() & {"excludes", "requires"}:
                said[rule] = tuple(dict.fromkeys((*getattr(row.state, rule), *said[rule])))
            risk.rows[at] = replace(row, state=replace(row.state, **said))
            is_less_likely = row.state.probability < risk.rows[0].state.probability
            if said.get("paid") == "if it occurs" and is_less_likely:
                reason = "yet it lowers the probability, and so is paid only at that lower one"
                record.warn("Paid", f"{reason}. What prevents a risk is paid up front", "prevents")


def has_decisions(columns: ColumnMap) -> bool:
    meanings = {meaning for words in columns.words.values() for meaning in words.values()}
    is_filled = columns.table.has("Decision", "Excludes", "Requires", "Paid")
    return is_filled or not meanings.isdisjoint(("bought", "refused"))


def known_ids(columns: ColumnMap) -> set[str]:
    cells = (cell for name in ("Risk ID", "Measure ID") for cell in columns.table.cells(name))
    return {cell_text(cell).casefold() for cell in cells}


def said_of_measure(record: Record, columns: ColumnMap, ids: Container[str]) -> dict[str, Any]:
    """What a row says, as fields of `State`."""
    decisions = sorted({"bought", "refused"}.intersection(columns.said(record).values()))
    if len(decisions) > 1:
        record.error("Decision", "another word of this row says otherwise", always=True)
    if is_date(record.cells.get("Decision")):
        record.warn("Decision", "a date decides nothing. Type bought or refused", "dated")
    said: dict[str, Any] = {"decision": "".join(decisions[:1])}
    for column, parse in (("Excludes", _names), ("Requires", _names), ("Paid", _paid)):
        if record.has(column):
            said[column.lower()] = record.read(column, partial(parse, ids=ids))
    return {field: value for field, value in said.items() if value}


def _names(cell: Cell, ids: Container[str]) -> tuple[str, ...]:
    """The IDs in a list. One that is known may hold a comma or a space."""
    names = [cell_text(line) for line in (cell.splitlines() if isinstance(cell, str) else [cell])]
    for between in (";", ",", r"\band\b|[&+/]", " "):
        parts = ([name] if name.casefold() in ids else re.split(between, name) for name in names)
        names = [part.strip() for own in parts for part in own if part.strip()]
    return tuple(dict.fromkeys(names))


def _paid(cell: Cell, ids: Container[str]) -> str:
    for paid, words in other_names.PAID.items():
        if name_key(cell_text(cell)) in words.split():
            return paid
    raise CellError('it must be "up front" or "if it occurs"')


def _state_of(record: Record, rows: Sequence[StateRow]) -> int | None:
    """The position of the row's measure, or of the one that it repeats for another activity."""

    def measure(row: Record) -> list[str]:
        names = "State", "Measure ID", "Measure", "Cost"
        return [folded(cell_text(row.cells.get(name))) for name in names]

    places = [at for at in range(1, len(rows)) if rows[at].record is record]
    if not places and record is not rows[0].record:
        places = [at for at in range(1, len(rows)) if measure(rows[at].record) == measure(record)]
    return places[0] if places else None


def _report_no_measure(record: Record, risk: RiskRows, said: dict[str, Any]) -> None:
    column = next((name.title() for name in said if record.has(name.title())), "Risk")
    if record is risk.rows[0].record and len(risk.rows) > 1 and not risk.rows[0].is_pair:
        if said != {"paid": "up front"}:
            record.error(column, "this row stands for doing nothing. Say it on the measure's row")
    elif said != {"paid": "up front"}:
        reason = "this row has no measure with a price or residual figures, so that changes nothing"
        record.warn(column, reason, "no measure to decide")


def _mark_unpriced(risks: Sequence[RiskRows], columns: ColumnMap) -> None:
    """A price may stand on any row of a measure."""
    table = columns.table
    measures: dict[object, list[tuple[RiskRows, int]]] = defaultdict(list)
    for risk in risks:
        for at, row in enumerate(risk.rows[1:], 1):
            if not row.state.cost:
                measures[row.state.measure_id or id(row.record)].append((risk, at))
    remarks = set()
    for places in measures.values():
        rows = [risk.rows[at] for risk, at in places]
        if any(r.record.has("Cost") and not is_undecided(r.record.cells["Cost"]) for r in rows):
            continue
        record, is_unpriced = rows[0].record, blank_is_unpriced(table.format, rows[0].is_pair)
        for (risk, at), row in zip(places, rows, strict=True) if is_unpriced else ():
            risk.rows[at] = replace(row, state=replace(row.state, priced=False))
        table.free += [row.record for row in rows if not is_unpriced]
        said = {meaning for row in rows for meaning in columns.said(row.record).values()}
        if "Cost" not in table.headings:
            remarks.add(
                "measures are weighed, not bought" if is_unpriced else "every measure is free"
            )
        elif "bought" in said:
            record.warn("Cost", "this measure is bought, and counts at a price of 0", "bought free")
        elif is_unpriced and "refused" not in said:
            record.warn("Cost", f"{_NOT_BOUGHT}. If it is free, type 0", "unpriced")
        elif not is_unpriced:
            record.warn("Cost", f"this measure counts as free. {_FREE}", "unpriced")
    for remark in sorted(remarks):
        table.remark(f"There is no column Cost, so {remark}. Add their prices.")
