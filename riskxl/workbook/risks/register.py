"""From the rows of a risk sheet, in any layout, to risks."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from riskxl.model import limits
from riskxl.model.ranges import Distribution
from riskxl.model.risk import Risk, Spread
from riskxl.spreadsheet.cells.dates import is_date
from riskxl.spreadsheet.cells.grid import Cell
from riskxl.spreadsheet.cells.levels import is_rating, is_worded
from riskxl.spreadsheet.cells.text import CellError, cell_text, folded, name_key, parse_yes
from riskxl.workbook import layout, other_names
from riskxl.workbook.risks.figures import BlankLevelError, FigureReader
from riskxl.workbook.risks.scales import Scales
from riskxl.workbook.risks.states import (
    RESIDUALS,
    StateReader,
    StateRow,
    is_undecided,
    order_states,
)
from riskxl.workbook.risks.targets import Target, TargetReader
from riskxl.workbook.tables.headers.contents import is_prose
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record, Table

# Only a sheet with one row for each risk has these.
_OF_A_REGISTER = ("Risk ID", "Owner", "Category", "Status", *RESIDUALS)

_OPENNESS = ("Status", "Enabled", "Closed")

# The first of these words decides: "Open, to be closed in May" is open.
_TELLING_STATUSES = (*other_names.CLOSED, *other_names.NOT_CLOSED)


@dataclass
class RiskRows:
    """A risk, its rows on the sheet, and the row of each of its states."""

    id: str
    name: str
    target: Target
    records: list[Record] = field(default_factory=list)
    rows: list[StateRow] = field(default_factory=list)

    def risk(self) -> Risk:
        def label(column: str) -> str:
            return next((record.label(column) for record in self.records if record.has(column)), "")

        spreads = (record.read("Spread", _spread) for record in self.records)
        return Risk(
            self.target.activities,
            self.name,
            [row.state for row in self.rows],
            id=self.id,
            owner=label("Owner"),
            category=label("Category"),
            spread=next(filter(None, spreads), "each"),
            wbs=self.target.wbs,
            project_wide=not self.target.activities,
        )


@dataclass(frozen=True)
class RiskSheet:
    """The risks of a sheet, and how many were left out, by the reason."""

    table: Table
    risks: list[RiskRows]
    left_out: Counter[str]
    in_levels: set[str]


def read_register(
    table: Table, targets: TargetReader, scales: Scales, quantities: Quantities, shape: Distribution
) -> RiskSheet:
    """The risks in order of first appearance. Case and the order of IDs do not tell two apart.

    `shape` is that of a range whose row names none.
    """
    _drop_unused_rows(table)
    _blank_undecided(table, scales)
    _drop_instructions(table, scales)
    _drop_row_numbers(table)
    figures = FigureReader(table, scales, quantities, shape)
    looks_so = figures.in_levels or (table.format != 1 and table.has(*_OF_A_REGISTER))
    is_register = bool(looks_so) and not table.has("State")
    table.fill_down(
        {
            "Activity": ("Risk ID", "Risk", "WBS") if is_register else ("WBS",),
            "WBS": ("Activity", "Risk ID", "Risk"),
            "Risk": ("Activity", "Risk ID"),
            "Risk ID": ("Activity", "Risk"),
        }
    )
    if table.records and not {"Activity", "WBS"} & table.headings.keys():
        reason = "There is no column Activity, so every risk hits the whole project"
        table.warn("Risk", f"{reason}. Add one, with the IDs that each risk hits.")
    left_out: Counter[str] = Counter()
    states = StateReader(table, figures, is_register)
    needs_target = "Activity" in table.headings and table.has("Activity") and not is_register
    risks = []
    # Where nothing could mark a measure, two rows with one name are two risks; but not in format 1.
    has_measures = table.has("State", "Cost", *RESIDUALS) or (
        (table.has("Measure") or table.format == 1) and not is_register
    )
    for part in _grouped(_open_records(table, left_out), targets, needs_target, has_measures):
        try:
            part.rows = states.read(part.records)
            risks.append(part)
        except BlankLevelError:
            left_out["with a blank level"] += 1
    risks = _joined_by_id(risks)
    size = 0
    for risk in risks:
        order_states(risk.rows)
        reach = targets.reach(risk.target, (row.state for row in risk.rows))
        size += len(risk.rows) * reach
        _limit_states(size, risk.records[0], reach)
        if not risk.rows:
            reason = "it has no probability or effect yet, so it is left out"
            risk.records[0].warn("Risk", reason, "no figures")
            left_out["without figures"] += 1
    return RiskSheet(table, [risk for risk in risks if risk.rows], left_out, figures.in_levels)


def _figure_columns(table: Table) -> list[str]:
    return [name for name in table.headings if name in (*layout.FIGURE_COLUMNS, "Cost")]


def _drop_unused_rows(table: Table) -> None:
    columns = _figure_columns(table)
    table.records = [
        record
        for record in table.records
        if record.has("Risk", "Measure", "State", "Activity")
        or any(record.has(column) and record.cells[column] for column in columns)
    ]


def _blank_undecided(table: Table, scales: Scales) -> None:
    """Take TBD as blank. A row whose chance or every effect is TBD has no figures yet."""
    columns = [column for column in _figure_columns(table) if column != "Cost"]
    undecided = {
        cell
        for column in columns
        for cell in table.distinct(column)
        if is_undecided(cell) and not scales.look_up(cell, layout.FIGURES)
    }
    for record in table.records if undecided else ():
        filled = [column for column in columns if record.has(column)]
        unknown = [column for column in filled if record.cells[column] in undecided]
        has_effect = any(c.startswith(layout.EFFECTS) and c not in unknown for c in filled)
        is_unassessed = "Probability" in unknown or not has_effect
        if unknown and (unknown == filled or (is_unassessed and not record.has("State"))):
            unknown = [*columns, "Cost"]
        else:
            # A blank chance would make a measure look better than it is.
            unknown = [column for column in unknown if column != "Probability"]
            for column in unknown:
                record.warn(column, "until it is known, it counts as blank", "undecided")
        record.cells = {name: cell for name, cell in record.cells.items() if name not in unknown}


def _drop_instructions(table: Table, scales: Scales) -> None:
    """Drop a first row that says how to fill in the columns."""
    first, *others = [record.cells.get("Probability") for record in table.records] or [None]
    is_odd = _is_instruction(first) and scales.look_up(first, layout.FIGURES) is None
    if others and is_odd and not any(map(_is_instruction, others)):
        figures = (table.records[0].cells.get(column) for column in _figure_columns(table))
        if all(cell is None or _is_instruction(cell) for cell in figures):
            reason = "its row is taken as instructions, not as a risk"
            table.records.pop(0).warn("Probability", reason, "note")


def _is_instruction(cell: Cell) -> bool:
    return is_prose([cell]) or (is_worded(cell) and not is_rating(cell) and len(str(cell)) > 3)


def _drop_row_numbers(table: Table) -> None:
    """Drop IDs that only count the rows: they would part the states of one risk."""
    ids = [cell_text(cell) for cell in table.cells("Risk ID")]
    if len(set(ids)) < len(table.records) or "Risk" not in table.headings:
        return
    risks = {(cell_text(r.cells.get("Activity")), r.label("Risk")) for r in table.records}
    has_states = len(risks) < len(ids) or not all(r.has("Risk") for r in table.records)
    says_risk = ids and "risk" in table.headings["Risk ID"].text.lower()
    is_priced = table.has("Cost") and not says_risk
    if has_states and (is_priced or len(set(map(cell_text, table.cells("State")))) > 1):
        table.drop("Risk ID")


def _open_records(table: Table, left_out: Counter[str]) -> Iterator[Record]:
    """The rows that count. One without a status of its own has that of its risk's first row."""
    if not table.has(*_OPENNESS):
        yield from table.records
        return
    first_is_closed: dict[tuple[str, ...], bool] = {}
    has_open_rows = set()
    for record in table.records:
        columns = ("Risk ID",) if record.has("Risk ID") else ("Activity", "WBS", "Risk")
        key = tuple(folded(cell_text(record.cells.get(column))) for column in columns)
        is_closed = _is_closed(record)
        inherited = first_is_closed.setdefault(key, is_closed)
        if not (is_closed or (inherited and not record.has(*_OPENNESS))):
            has_open_rows.add(key)
            yield record
        elif not inherited:
            column = next(filter(record.has, _OPENNESS))
            record.warn(column, "this row is left out, but the risk's other rows count", "closed")
    left_out["closed"] += len(first_is_closed.keys() - has_open_rows)


def _is_closed(record: Record) -> bool:
    closed = record.cells.get("Closed")
    if not record.has("Status") and (
        is_date(closed) or name_key(cell_text(closed)) in (*other_names.YES, *other_names.CLOSED)
    ):
        return True
    words = re.findall(r"[^\W\d_]+", record.label("Status").lower())
    said = next((word for word in words if word in _TELLING_STATUSES), "")
    if said in other_names.CLOSED:
        return True
    if not set(words).isdisjoint((*other_names.CLOSED, *other_names.MAYBE_CLOSED)):
        record.warn("Status", "this risk still counts. If it is over, write Closed", "status")
    return record.read("Enabled", parse_yes) is False


def _grouped(
    records: Iterator[Record], targets: TargetReader, required: bool, has_measures: bool
) -> list[RiskRows]:
    """The rows that have the same ID, name and activities, together."""
    parts: dict[tuple[str, str, frozenset[str], int], RiskRows] = {}
    names: dict[str, str] = {}
    first_rows: dict[object, int] = {}
    size = named_in = 0
    for record in records:
        id_ = (record.read("Risk ID", cell_text) or "") if record.has("Risk ID") else ""
        name = record.read("Risk", cell_text, "" if id_ else "give the risk a name")
        if id_:
            first_name = names.setdefault(folded(id_), name or id_)
            name = name or first_name
        target = targets.read(record, required)
        if target and name:
            if "Risk" not in record.inherited:
                named_in = record.row
            row = 0 if has_measures or id_ else named_in
            key = folded(id_), name.casefold(), frozenset(target.activities), row
            if (first := first_rows.setdefault(key[:3], row)) != row and key not in parts:
                reason = f"row {first + 1} has the same, and both count. If they are states of one"
                record.warn("Risk", f"{reason} risk, number them in a column State", "twice")
            parts.setdefault(key, RiskRows(id_, name, target)).records.append(record)
            # Until its figures are read a row counts as one state, so that long lists stop early.
            size += (reach := targets.reach(target))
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


def _joined_by_id(parts: Sequence[RiskRows]) -> list[RiskRows]:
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
            always = record.table.format == 1 or record.has("State")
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


def _spread(cell: Cell) -> Spread:
    key = name_key(cell_text(cell))
    if key not in ("each", "split", "shared"):
        raise CellError("it must be each or split")
    return "each" if key == "each" else "split"
