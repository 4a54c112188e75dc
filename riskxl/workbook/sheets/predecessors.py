"""The links of the Predecessors column and the Predecessors sheet."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

from riskxl.model import limits
from riskxl.model.activity import Link
from riskxl.model.order import find_cycles
from riskxl.model.project import LagCalendar
from riskxl.spreadsheet.cells.grid import Percentage
from riskxl.spreadsheet.cells.text import brief
from riskxl.spreadsheet.cells.units import Elapsed
from riskxl.spreadsheet.cells.values import Notation
from riskxl.workbook.sheets.activities import Activities
from riskxl.workbook.tables.links import TypedLink, parse_link_type, parse_links
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record, Table

_LONGEST_PATH_SHOWN = 40


def read_links(
    activities: Activities, sheet: Table, quantities: Quantities, rule: LagCalendar
) -> list[Link]:
    """The links of the Predecessors column, then those of the sheet, each once."""
    sources: dict[Link, tuple[Record, str]] = {}
    typed_links = _typed_links(activities, sheet, quantities, rule)
    for count, (id_, typed, record, column) in enumerate(typed_links, 1):
        before = activities.by_id[typed.predecessor]
        lag = float(typed.lag_after(before.duration))
        if abs(lag) > limits.LONGEST_TIME:
            record.error(column, f"its lag is past the limit of {limits.LONGEST_TIME:,.0f}")
        else:
            # A share of an elapsed duration is elapsed too.
            is_share = isinstance(typed.lag, Percentage) and before.elapsed
            elapsed = bool(lag) and (is_share or isinstance(typed.lag, Elapsed))
            link = Link(id_, before.id, typed.type, lag, elapsed=elapsed)
            sources.setdefault(link, (record, column))
        if count > limits.MOST_LINKS:
            record.error(column, f"with it the links are past the limit of {limits.MOST_LINKS:,}")
            sheet.findings.raise_errors()
    _report_cycles(list(activities.by_id), sources)
    return list(sources)


def _typed_links(
    activities: Activities, sheet: Table, quantities: Quantities, rule: LagCalendar
) -> Iterator[tuple[str, TypedLink, Record, str]]:
    def for_lag(waiting: str, predecessor: str) -> Quantities:
        own = activities.by_id.get({"predecessor": predecessor, "successor": waiting}.get(rule, ""))
        calendar = activities.calendars.named(own.calendar if own else "")
        return quantities.on(calendar.elapsed if rule == "elapsed" else calendar)

    def typed_in(record: Record, column: str, waiting: str) -> list[TypedLink]:
        def notation(predecessor: str) -> Notation:
            return for_lag(waiting, predecessor).notation

        parse = partial(
            parse_links, ids=activities.index, notation=notation, warn=record.warner(column)
        )
        return record.read(column, parse) or []

    ids = {record: id_ for id_, record in activities.records.items()}
    for record in activities.table.records:
        for typed in typed_in(record, "Predecessors", ids.get(record, "")):
            if record in ids:
                yield ids[record], typed, record, "Predecessors"
    sheet.fill_down({"Activity": ()})
    for record in sheet.records:
        waiting = activities.named_in(record, "give the ID of the activity that waits")
        kind, has_lag = record.read("Type", parse_link_type), quantities.read(record, "Lag")
        if "Predecessor" in sheet.headings and "Predecessor" not in record.cells:
            record.warn("Predecessor", "this row makes no link", "no predecessor")
        for id_ in waiting or [""]:
            for typed in typed_in(record, "Predecessor", id_):
                lag = for_lag(id_, typed.predecessor).read(record, "Lag") if has_lag else None
                typed = _with_columns(typed, kind, lag, record)
                yield from [(id_, typed, record, "Predecessor")] * bool(id_)


def _with_columns(
    typed: TypedLink, kind: str | None, lag: float | None, record: Record
) -> TypedLink:
    """A link with its row's Type and Lag, which must not contradict what follows its ID."""
    if kind and kind != typed.type:
        if typed.type != "FS":
            record.error("Type", f"the Predecessor cell says {typed.type}. Keep one of them")
        typed = replace(typed, type=kind)
    if lag:
        same = typed.lag == lag and type(typed.lag) is type(lag)
        if typed.lag and not same:
            record.error("Lag", "the Predecessor cell has another lag. Keep one of them")
        typed = replace(typed, lag=lag)
    return typed


def _report_cycles(ids: list[str], sources: dict[Link, tuple[Record, str]]) -> None:
    """Report each cycle at the link that points furthest up the list: the likeliest mistake."""
    position = {id_: index for index, id_ in enumerate(ids)}
    arcs = {(position[k.predecessor], position[k.activity]): at for k, at in sources.items()}
    for cycle in find_cycles(len(ids), arcs):
        record, column = arcs[max(pairwise(cycle), key=lambda arc: arc[0] - arc[1])]
        path = [brief(ids[index]) for index in cycle]
        if len(path) > _LONGEST_PATH_SHOWN:
            half = _LONGEST_PATH_SHOWN // 2
            path[half:-half] = ["..."]
        reason = f"the links go round in a cycle: {' -> '.join(path)}. Remove one of them"
        record.error(column, reason)
