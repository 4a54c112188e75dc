"""From the rows of a risk sheet, in any layout, to risks."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import get_args

from riskxl.model import limits
from riskxl.model.risk import Risk, Spread
from riskxl.spreadsheet.cells.dates import is_date
from riskxl.spreadsheet.cells.grid import Cell
from riskxl.spreadsheet.cells.text import CellError, cell_text, folded, name_key, parse_yes
from riskxl.workbook.layout import FORMAT, NEEDS_FORMAT_3, Format
from riskxl.workbook.risks.column_map import ColumnMap
from riskxl.workbook.risks.figures import BlankLevelError, FigureReader
from riskxl.workbook.risks.repeated_rows import report_months, separate
from riskxl.workbook.risks.states import StateReader, StateRow, order_states
from riskxl.workbook.risks.targets import Reach, Target, TargetReader
from riskxl.workbook.tables.table import Record

_OPENNESS = ("Status", "Enabled", "Closed")
_SPREADS: dict[str, Spread] = {**{name: name for name in get_args(Spread)}, "shared": "split"}


@dataclass
class RiskRows:
    """A risk, its rows on the sheet, and the row of each of its states."""

    id: str
    name: str
    target: Target
    records: list[Record] = field(default_factory=list)
    rows: list[StateRow] = field(default_factory=list)

    def spread(self) -> Spread:
        parse = partial(_spread, format_=self.records[0].table.format)
        return next(filter(None, (record.read("Spread", parse) for record in self.records)), "each")

    def risk(self) -> Risk:
        """The risk, but for what `timing` reads."""

        def label(column: str) -> str:
            return next((record.label(column) for record in self.records if record.has(column)), "")

        return Risk(
            self.target.activities,
            self.name,
            [row.state for row in self.rows],
            id=self.id,
            owner=label("Owner"),
            category=label("Category"),
            wbs=self.target.wbs,
            selection=self.target.selection,
            project_wide=not self.target.activities,
        )


def read_register(
    columns: ColumnMap, targets: TargetReader, reaches: Reach, figures: FigureReader
) -> tuple[list[RiskRows], list[Record], Counter[str]]:
    """The risks in order of first appearance, the closed rows, and how many risks were left out,
    by the reason.
    """
    table = columns.table
    left_out: Counter[str] = Counter()
    states = StateReader(columns, figures)
    needs_target = table.has("Activity") and not columns.rows.is_register
    risks, open_rows = [], [*_open_records(columns, left_out)]
    if idle := {record for record in open_rows if targets.selects_nothing(record)}:
        open_rows = [record for record in open_rows if record not in idle]
        left_out["on no activity"] += len({(r.label("Risk ID"), r.label("Risk")) for r in idle})
    for whole in _grouped(open_rows, targets, reaches, needs_target):
        for count, records in enumerate(separate(whole.records, columns)):
            try:
                id_ = "" if count else whole.id
                risks.append(replace(whole, id=id_, records=records, rows=states.read(records)))
            except BlankLevelError:
                left_out["with a blank level"] += 1
    risks = _joined_by_id(risks, columns.rows.lists_states)
    _report_months(risks, columns)
    size = 0
    for risk in risks:
        order_states(risk.rows)
        reach = reaches.of(risk.target, (row.state for row in risk.rows))
        size += len(risk.rows) * reach
        _limit_states(size, risk.records[0], reach)
        if not risk.rows:
            reason = "it has no probability or effect yet, so it is left out"
            risk.records[0].warn("Risk", reason, "no figures")
            left_out["without figures"] += 1
    closed = sorted({*table.records} - {*open_rows}, key=lambda record: record.row)
    return [risk for risk in risks if risk.rows], closed, left_out


def _report_months(risks: Sequence[RiskRows], columns: ColumnMap) -> None:
    """Look at the rows of each risk, and at risks that only their IDs tell apart."""
    namesakes = defaultdict(list)
    for risk in risks:
        report_months(risk.records, columns, is_one=True)
        if risk.id:
            namesakes[risk.name.casefold(), risk.target].append(risk.records[0])
    for records in namesakes.values():
        report_months(records, columns, is_one=False)


def _open_records(columns: ColumnMap, left_out: Counter[str]) -> Iterator[Record]:
    """The rows that count. One without a status of its own has that of its risk's first row."""
    table = columns.table
    if not table.has(*_OPENNESS) and not any(columns.words.values()):
        yield from table.records
        return
    firsts: dict[tuple[str, ...], tuple[Record, bool]] = {}
    has_open_rows = set()
    for record in table.records:
        names = ("Risk ID",) if record.has("Risk ID") else ("Activity", "WBS", "Risk")
        key = tuple(folded(cell_text(record.cells.get(column))) for column in names)
        said = columns.said(record)
        # Under Decision, open is said of the measure and not of the risk.
        undecided = (record.place("Decision")[1], "open") if "Decision" in record.cells else None
        meanings = {meaning for at, meaning in said.items() if (at, meaning) != undecided}
        has_status = record.has(*_OPENNESS) or not {"open", "closed"}.isdisjoint(meanings)
        is_closed = _is_closed(record, said)
        first, inherited = firsts.setdefault(key, (record, is_closed))
        is_alike = first.cells.get("Activity") == record.cells.get("Activity")
        if has_status and is_closed != inherited and (is_closed or is_alike):
            closed = record if is_closed else first
            column = next(filter(closed.has, _OPENNESS), "Risk")
            closed.warn(column, "this row is left out, but the risk's other rows count", "closed")
        if not (is_closed or (inherited and not has_status)):
            has_open_rows.add(key)
            yield record
    left_out["closed"] += len(firsts.keys() - has_open_rows)


def _is_closed(record: Record, said: dict[int, str]) -> bool:
    """A Status goes before the column Closed."""
    own = {c: said.pop(record.place(c)[1], "") for c in _OPENNESS[1:] if c in record.cells}
    has_ended = own.get("Closed") == "closed" or is_date(record.cells.get("Closed"))
    if "closed" in (*said.values(), own.get("Enabled")) or (has_ended and not record.has("Status")):
        return True
    return not own.get("Enabled") and record.read("Enabled", parse_yes) is False


def _grouped(
    records: list[Record], targets: TargetReader, reaches: Reach, required: bool
) -> list[RiskRows]:
    """The rows that have the same ID, name and activities, in spite of case and order."""
    parts: dict[tuple[str, str, frozenset[str]], RiskRows] = {}
    names: dict[str, str] = {}
    size = 0
    for record in records:
        id_ = (record.read("Risk ID", cell_text) or "") if record.has("Risk ID") else ""
        name = record.read("Risk", cell_text, "" if id_ else "give the risk a name")
        if id_:
            first_name = names.setdefault(folded(id_), name or id_)
            name = name or first_name
        target = targets.read(record, required)
        if target and name:
            key = folded(id_), name.casefold(), frozenset(target.activities)
            parts.setdefault(key, RiskRows(id_, name, target)).records.append(record)
            # Until its figures are read a row counts as one state, so that long lists stop early.
            size += (reach := reaches.of(target))
            _limit_states(size, record, reach)
    return list(parts.values())


def _limit_states(size: int, record: Record, reach: int) -> None:
    """Stop reading if `size` is too many states. Each of this row's risk counts `reach` times."""
    if size > limits.MOST_STATES:
        reason = (
            f"with it the states are past the limit of {limits.MOST_STATES:,}. A state counts once "
            f"for each unfinished activity that its risk reaches, here {reach:,}. Point risks at "
            "fewer activities, merge or close small ones, or give a risk on the whole project a "
            "Delay in place of its Impact"
        )
        record.error("Risk" if record.has("Risk") else "Risk ID", reason, always=True)
        record.table.findings.raise_errors()


def _joined_by_id(parts: Sequence[RiskRows], lists_states: bool) -> list[RiskRows]:
    """One risk for each Risk ID, on all the activities that its rows name."""
    risks: list[RiskRows] = []
    by_id: dict[str, RiskRows] = {}
    for part in parts:
        risk = by_id.setdefault(folded(part.id), part) if part.id else part
        if risk is part:
            risks.append(part)
        elif fault := _difference(risk, part):
            reason = f"row {risk.records[0].row + 1} has the same, with {fault}"
            # IDs that would part a risk's states are no use, even with a warning.
            record = part.records[0]
            always = lists_states or record.has("State")
            record.error("Risk ID", f"{reason}. Give each risk an ID of its own", always)
            risks.append(replace(part, id=""))
        else:
            known = [row.state for row in risk.rows]
            risk.rows += [row for row in part.rows if row.state not in known]
            risk.records += part.records
            risk.target |= part.target
    return risks


def _difference(risk: RiskRows, part: RiskRows) -> str | None:
    """What keeps more rows from being the same risk on other activities, or its measures."""
    if part.name.casefold() != risk.name.casefold():
        return "another name"
    if not (risk.target.activities and part.target.activities):
        return "the whole project beside single activities"
    if not (risk.rows and part.rows):
        return None
    row = part.rows[0]
    is_measure = row.state.cost > 0 or (row.number or 0) > 1
    return None if is_measure or row.state == risk.rows[0].state else "other figures"


def _spread(cell: Cell, format_: Format) -> Spread:
    spread = _SPREADS.get(name_key(cell_text(cell)))
    if spread is None:
        raise CellError("it must be each, split or stoppage")
    if spread == "stoppage" and format_.newest < FORMAT:
        raise CellError(NEEDS_FORMAT_3)
    return spread
