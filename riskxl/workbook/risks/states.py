"""The states of one risk, from its rows: one state to a row, or before and after on each."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from riskxl.model import limits
from riskxl.model.ranges import ThreePoint
from riskxl.model.risk import State
from riskxl.spreadsheet.cells.grid import Cell
from riskxl.spreadsheet.cells.text import (
    CellError,
    cell_text,
    folded,
    is_error,
    name_key,
    plain,
    says_nothing,
)
from riskxl.spreadsheet.cells.values import parse_number
from riskxl.workbook import layout, other_names
from riskxl.workbook.layout import BEFORE, RESIDUALS
from riskxl.workbook.risks.column_map import ColumnMap
from riskxl.workbook.risks.figures import FigureReader
from riskxl.workbook.risks.scales import NO_FIGURE, Figures, as_saving
from riskxl.workbook.sheets.ranges import range_of
from riskxl.workbook.tables.table import Record, Table

GIVE_THE_RESIDUAL = "Give what it leaves under Residual probability, impact, delay or loss"


@dataclass(frozen=True)
class StateRow:
    """A state and its row. `is_pair` if that row gives the risk both before and after a measure.

    The measure's state then also has the risk's `first` row. With `gains`, its effects are savings.
    """

    record: Record
    number: float | None
    state: State
    is_pair: bool = False
    gains: bool = False
    first: Record | None = None

    def delay(self, reader: FigureReader) -> ThreePoint:
        """The state's Delay, as another reader has it."""
        figures = reader.read(self.first or self.record)
        delay = (_after(figures, self.record, reader) if self.first else figures).get(
            "Delay", NO_FIGURE
        )
        return as_saving(delay) if self.gains else delay


def _after(first: Figures, record: Record, reader: FigureReader) -> Figures:
    """The figures after the measure of a row. What it leaves blank stays as it was at `first`."""
    return first | reader.read(record) | reader.read(record, residual=True)


@dataclass(frozen=True)
class _Measure:
    id: str
    name: str
    cost: float


class StateReader:
    def __init__(self, columns: ColumnMap, figures: FigureReader) -> None:
        table, self._columns = columns.table, columns
        self._figures, self._quantities = figures, figures.quantities
        self._numbered = _states_are_numbered(table)
        self._named = table.has("State") and not self._numbered
        self._unpriced: set[str] = set()
        self._shared = self._shared_measures(table)
        self._chances = [name for name in table.headings if name.startswith("Probability")]
        self._has_requires = table.has("Requires")
        self._residuals = table.headings.keys() & RESIDUALS
        self._telling = table.headings.keys() & (*BEFORE, *RESIDUALS, "Cost", "State", "Measure ID")

    def read(self, records: Sequence[Record]) -> list[StateRow]:
        """A risk's states, in the order of their rows. Raises `BlankLevelError`."""
        rows = [record for record in records if record.has(*self._telling)]
        is_alone = (
            self._columns.rows.prices_measures and len(rows) == 1 and not rows[0].has("State")
        )
        gains = any("opportunity" in self._columns.said(record).values() for record in records)
        if is_alone or (self._residuals and any(row.has(*self._residuals) for row in rows)):
            return list(self._pairs(rows, gains))
        return [
            StateRow(
                record,
                record.read("State", _state_number) if self._numbered else None,
                self._state(self._complete(record), gains, record),
                gains=gains,
            )
            for record in rows
            if record is rows[0] or self._keeps_measure(record, is_pair=False)
        ]

    def _pairs(self, rows: Sequence[Record], gains: bool) -> Iterator[StateRow]:
        first = self._complete(rows[0])
        yield StateRow(rows[0], None, self._state(first, gains), True, gains)
        for record in rows:
            after = _after(first, record, self._figures)
            if not self._keeps_measure(record, is_pair=True):
                continue
            state = self._state(after, gains, record)
            if after != first or state.cost:
                yield StateRow(record, None, state, True, gains, rows[0])
            is_tied = self._has_requires or "bought" in self._columns.said(record).values()
            if after == first and state.cost > 0 and not is_tied:
                reason = f"this measure changes nothing, so it is not bought. {GIVE_THE_RESIDUAL}"
                record.warn("Cost", reason, "no residual")

    def _keeps_measure(self, record: Record, is_pair: bool) -> bool:
        """Whether the row's measure counts: not if its Cost is TBD where a blank means free."""
        key = _measure_key(record)
        if blank_is_unpriced(record.table.format, is_pair):
            return True
        if key in self._unpriced or (not key and is_undecided(record.cells.get("Cost"))):
            record.warn("Cost", "until it has a price, this measure is left out", "undecided cost")
            return False
        return True

    def _complete(self, record: Record) -> Figures:
        if self._chances and not record.has(*self._chances):
            record.error(self._chances[0], "give the chance that the risk occurs")
        return self._figures.read(record)

    def _state(self, figures: Figures, gains: bool, measure: Record | None = None) -> State:
        """A state with these figures, and with the measure of a row, if there is one."""
        given = (figures.get(name, NO_FIGURE) for name in layout.FIGURES)
        probability, *effects = given
        impact, delay, loss = map(as_saving, effects) if gains else effects
        bought = self._measure(measure) if measure else _Measure("", "", 0.0)
        return State(
            probability.mean,
            impact.likely,
            bought.cost,
            delay=delay.likely,
            loss=loss.likely,
            measure=bought.name,
            measure_id=bought.id,
            impact_range=range_of(impact),
            delay_range=range_of(delay),
            loss_range=range_of(loss),
        )

    def _measure(self, record: Record) -> _Measure:
        name = record.label("Measure") or (record.label("State") if self._named else "")
        if shared := self._shared.get(_measure_key(record)):
            return _Measure(shared.id, name or shared.name, shared.cost)
        if is_undecided(record.cells.get("Cost")) and record.table.format.newest == layout.FORMAT:
            return _Measure("", name, 0.0)
        return _Measure("", name, self._quantities.read(record, "Cost") or 0.0)

    def _shared_measures(self, table: Table) -> dict[str, _Measure]:
        """The measures that have an ID. A price may stand on any one of a measure's rows."""
        rows: dict[str, list[Record]] = defaultdict(list)
        for record in table.records:
            if key := _measure_key(record):
                rows[key].append(record)
        shared = {}
        for key, records in rows.items():
            undecided = [record for record in records if is_undecided(record.cells.get("Cost"))]
            known = [record for record in records if record not in undecided]
            costs = {self._quantities.read(record, "Cost") or 0.0: record for record in known}
            cost, *others = [cost for cost in costs if cost] or [0.0]
            if undecided and not cost:
                self._unpriced.add(key)
            if others or cost < 0:
                reason = "its rows need one Cost of 0 or more: on one of them, or the same on all"
                costs[min(others, default=cost)].error("Measure ID", reason)
                continue
            name = costs.get(cost, records[0]).label("Measure")
            shared[key] = _Measure(cell_text(records[0].cells["Measure ID"]), name, cost)
        return shared


def order_states(rows: list[StateRow]) -> None:
    """Sort by State. A blank one counts as its place among the risk's rows."""
    if len(rows) > limits.MOST_STATES_PER_RISK:
        most = limits.MOST_STATES_PER_RISK
        rows[most].record.error("Risk", f"its states are past the limit of {most:,}")
        del rows[most:]
    ordered: dict[float, StateRow] = {}
    wrong = any(row.number is None and row.record.has("State") for row in rows)
    for place, row in enumerate(rows, 1):
        number = place if row.number is None else row.number
        first = ordered.setdefault(number, row)
        if first is not row and not wrong:
            row.record.error(
                "State",
                f"row {first.record.row + 1} is state {number:g} of the same risk. "
                "Number its states 1, 2, 3, or give another risk another name",
            )
    rows[:] = [ordered[number] for number in sorted(ordered)]


def blank_is_unpriced(format_: layout.Format, is_pair: bool) -> bool:
    """Whether a measure with a blank Cost has no price, or is free as it was before format 3.

    Without a Format, rows of states may well be from then.
    """
    return format_.asks or (is_pair and format_.newest == layout.FORMAT)


def is_undecided(cell: Cell) -> bool:
    """Whether the cell says TBD, or the like."""
    return not says_nothing(cell) and name_key(cell_text(cell)) in other_names.TO_BE_DECIDED


def _measure_key(record: Record) -> str:
    cell = record.cells.get("Measure ID")
    return "" if says_nothing(cell) or is_error(cell) else folded(cell_text(cell))


def _states_are_numbered(table: Table) -> bool:
    """Whether State numbers the states. Words alone, such as Accept, leave the order to rows."""
    for cell in table.cells("State"):
        if not isinstance(cell, str) or is_error(cell) or re.search(r"\d|^\W*\w?\W*$", cell):
            return True
    if any(table.cells("State")):
        message = "The states are named, not numbered, so they count in the order of their rows."
        table.warn("State", message)
    return False


def _state_number(cell: Cell) -> float:
    """2 from 2, `State 2`, `S2` or `B`."""
    text = plain(cell).lower() if isinstance(cell, str) else ""
    if text and re.fullmatch("[a-z]", text):
        return ord(text) - ord("a") + 1
    try:
        return parse_number((text and re.sub(r"^(state|option|s|#) ?|[.)]$", "", text)) or cell)
    except CellError:
        raise CellError("it must be a number: 1 for doing nothing, then 2, 3") from None
