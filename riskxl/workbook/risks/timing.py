"""A risk in time: the window of a stoppage, and a Delay on the calendars of the work it hits."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from riskxl.model.calendar import TIME_UNITS, Calendar
from riskxl.model.ranges import ThreePoint, three_point
from riskxl.model.risk import Risk, State
from riskxl.workbook import layout
from riskxl.workbook.risks.figures import FigureReader
from riskxl.workbook.risks.register import RiskRows
from riskxl.workbook.sheets.ranges import range_of
from riskxl.workbook.sheets.times import TimeReader
from riskxl.workbook.tables.table import Record

_WINDOW = ("From", "Until")
_DELAYS = [name for name in layout.FIGURE_COLUMNS if layout.figure_of(name) == "Delay"]


def timed_risk(
    rows: RiskRows,
    figures: FigureReader,
    times: TimeReader,
    calendars: Mapping[str, Calendar],
    now: float,
) -> Risk:
    """The model's risk. `calendars` are those of the work that is unfinished `now`, by ID."""
    risk, spread = rows.risk(), rows.spread()
    if spread == "stoppage":
        return _as_stoppage(risk, rows, times, now)
    for record, column in _filled(rows, _WINDOW):
        record.warn(column, "that counts only where Spread is stoppage", "window")
    own = {
        figures.quantities.on(calendars[i]).notation.calendar
        for i in risk.activities
        if i in calendars
    }
    return _on_calendars(replace(risk, spread=spread), rows, figures, [*own])


def _filled(rows: RiskRows, columns: Sequence[str]) -> Iterator[tuple[Record, str]]:
    return ((record, name) for record in rows.records for name in columns if record.has(name))


def _as_stoppage(risk: Risk, rows: RiskRows, times: TimeReader, now: float) -> Risk:
    window: dict[str, float] = {}
    for record, column in _filled(rows, _WINDOW):
        time = times.read(record, column, may_precede=True)
        if time is not None:
            time = times.quantities.notation.calendar.without_slivers(time)
            if window.setdefault(column, time) != time:
                record.error(column, "another row of this risk says otherwise. Keep one")
            elif len(window) == 2 and window["Until"] < window["From"]:
                record.error(column, "From must come before Until")
                del window[column]
            elif column == "Until" and time < now:
                reason = "that is past, so the stoppage counts as beginning at once"
                record.warn(column, f"{reason}. If it is over, set its Status to closed", "past")
    if risk.least_delay < 0:
        record, column = next(_filled(rows, ("Spread",)))
        record.error(column, "a stoppage cannot save time. Choose each or split", always=True)
        return risk
    return replace(risk, spread="stoppage", window=(window.get("From"), window.get("Until")))


def _on_calendars(
    risk: Risk, rows: RiskRows, figures: FigureReader, calendars: list[Calendar]
) -> Risk:
    """Hours and weeks are those of each activity's calendar, and were read as the project's."""
    usual = figures.quantities.notation.calendar
    if calendars in ([], [usual]):
        return risk
    with rows.records[0].table.findings.muted():
        delays = [[row.delay(figures.on(each)) for row in rows.rows] for each in calendars]
    if len(calendars) == 1:
        return replace(risk, states=[*map(_with_delay, risk.states, delays[0])])
    read = np.array([three_point(state.delay, state.delay_range)[:3] for state in risk.states])
    again = np.array([[delay[:3] for delay in own] for own in delays])
    for unit in ("", *TIME_UNITS):
        factors = [own.ratio_to(usual, unit) for own in calendars]
        if np.allclose(np.multiply.outer(factors, read), again):
            return replace(risk, delay_unit=unit)
    record, column = next(_filled(rows, _DELAYS), (rows.records[0], "Risk"))
    reason = "this risk hits calendars with other hours or weeks. Give all its delays in one unit"
    record.error(column, reason, always=True)
    return risk


def _with_delay(state: State, delay: ThreePoint) -> State:
    return replace(state, delay=delay.likely, delay_range=range_of(delay))
