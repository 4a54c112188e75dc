"""The Activities sheet."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from riskxl.model import limits
from riskxl.model.activity import Activity
from riskxl.model.calendar import Calendar
from riskxl.model.ranges import Distribution, three_point
from riskxl.spreadsheet.cells.grid import address
from riskxl.spreadsheet.cells.text import cell_text, parse_yes
from riskxl.spreadsheet.cells.units import Elapsed
from riskxl.workbook.sheets.calendars import Calendars
from riskxl.workbook.sheets.ranges import range_of, read_shape, read_three_point
from riskxl.workbook.sheets.shares import gives_shares
from riskxl.workbook.sheets.times import TimeReader
from riskxl.workbook.tables.ids import IdIndex, parse_id
from riskxl.workbook.tables.links import parse_ids
from riskxl.workbook.tables.table import Record, Table


@dataclass(frozen=True)
class Activities:
    """The activities that were read, with their rows.

    One with a wrong cell is still listed, so that links to it raise no more errors. Ranges in
    percentages are not in them yet: `uncertainty.py` adds those.
    """

    table: Table
    by_id: dict[str, Activity]
    records: dict[str, Record]
    index: IdIndex
    calendars: Calendars

    def calendar_of(self, id_: str) -> Calendar:
        """The calendar on which an activity's durations count."""
        calendar = self.calendars.named(self.by_id[id_].calendar)
        return calendar.elapsed if self.by_id[id_].elapsed else calendar

    def named_in(self, record: Record, required: str) -> list[str]:
        """The activities in a record's Activity cell, each once."""
        parse = partial(parse_ids, ids=self.index, warn=record.warner("Activity"))
        return list(dict.fromkeys(record.read("Activity", parse, required) or ()))


def read_activities(
    table: Table, times: TimeReader, calendars: Calendars, usual: Distribution
) -> Activities:
    """The activities. `usual` is the shape of a range whose row names none."""
    by_id: dict[str, Activity] = {}
    records: dict[str, Record] = {}
    # In an outline 1.0 heads 1.1 and keeps its zero; anywhere else it is 1.
    outline = any(re.fullmatch(r"\d+\.0*[1-9]\d*", cell_text(cell)) for cell in table.cells("ID"))
    for record in table.records:
        id_ = record.read("ID", parse_id, "every activity needs one of its own")
        if id_ and not outline:
            id_ = re.sub(r"^(\d+)\.0+$", r"\1", id_)
        activity = _activity(id_ or "", record, times, calendars, usual)
        if id_ in records:
            record.error("ID", _duplicate_reason(record, records[id_]))
        elif id_:
            by_id[id_], records[id_] = activity, record
    names = {id_: cell_text(activity.name) for id_, activity in by_id.items()}
    numbers = [id_ for id_, record in records.items() if not isinstance(record.cells["ID"], str)]
    return Activities(table, by_id, records, IdIndex(by_id, names, numbers), calendars)


def _duplicate_reason(record: Record, first: Record) -> str:
    reason = f"{address(*first.place('ID'))} has the same. Give each activity an ID of its own"
    if isinstance(cell := record.cells["ID"], float) and cell % 1:
        return f"{reason}. Excel drops the last zero of 1.10, unless the cell's format is Text"
    return reason


def _activity(
    id_: str, record: Record, times: TimeReader, calendars: Calendars, usual: Distribution
) -> Activity:
    calendar = record.read("Calendar", calendars.named) or calendars.project
    quantities = times.quantities
    advice = "give the activity's duration, or 0 for a milestone"
    duration = quantities.on(calendar).read(record, "Duration", advice, signed=False)
    elapsed = isinstance(duration, Elapsed)

    def length(column: str) -> float | None:
        time = quantities.on(calendar.elapsed if elapsed else calendar).read(
            record, column, signed=False
        )
        if isinstance(time, Elapsed) and not elapsed:
            record.error(column, "that is calendar time, and the Duration is working time")
            return None
        return time and float(time)

    low, likely, high = (None,) * 3 if gives_shares(record) else _estimate(record, length, duration)
    shape = read_shape(record)
    cost = read_three_point(record, "Fixed cost", quantities, shape or usual) or three_point(0.0)
    start, finish = _actual_dates(record, times, duration)
    deadline = times.read(record, "Deadline", may_precede=True)
    penalty = _penalty(record, times, deadline)
    return Activity(
        id_,
        limits.LONGEST_TIME if duration is None else float(duration),
        name=record.label("Name"),
        fixed_cost=cost.likely,
        fixed_cost_range=range_of(cost),
        optimistic=low,
        most_likely=likely,
        pessimistic=high,
        distribution=shape or ("PERT" if low is None and high is None else usual),
        correlation_group=record.label("Correlation group"),
        wbs=record.label("WBS"),
        unique_id=record.label("Unique ID"),
        wbs_name=record.label("WBS name"),
        start_no_earlier_than=times.read(record, "Start no earlier than", may_precede=True),
        finish_no_earlier_than=times.read(record, "Finish no earlier than", may_precede=True),
        deadline=deadline,
        penalty=float(penalty),
        penalty_per_calendar_day=isinstance(penalty, Elapsed),
        actual_start=start,
        actual_finish=finish,
        remaining=length("Remaining"),
        complete=quantities.share(record, "% complete") or 0.0,
        calendar="" if calendar is calendars.project else calendar.name,
        elapsed=elapsed,
        start_milestone=bool(record.read("Start milestone", parse_yes)),
    )


def _penalty(record: Record, times: TimeReader, deadline: float | None) -> float:
    penalty = times.quantities.read(record, "Penalty", signed=False)
    if penalty and deadline is None:
        record.warn("Penalty", "without a Deadline it is never charged", "no deadline")
    elif penalty and isinstance(penalty, Elapsed) and deadline and deadline < 0:
        record.error("Penalty", "per calendar day, its Deadline cannot be before the Start date")
    elif penalty:
        return penalty
    return 0.0


def _estimate(
    record: Record, length: Callable[[str], float | None], duration: float | None
) -> tuple[float | None, float | None, float | None]:
    """The optimistic, most likely and pessimistic durations, each None if blank or wrong."""
    low, high = length("Optimistic"), length("Pessimistic")
    if duration is None:
        return None, None, None
    is_duration = record.place("Most likely") == record.place("Duration")
    likely = None if is_duration else length("Most likely")
    if likely is not None and not (low or 0) <= likely <= (likely if high is None else high):
        record.error("Most likely", "it must lie between Optimistic and Pessimistic")
        likely = None
    if likely is None and low is not None and low > duration:
        record.error("Optimistic", f"it cannot be longer than the Duration, {duration:g}")
        low = None
    if likely is None and high is not None and high < duration:
        advice = ". For a range of the Remaining, give percentages" * record.has("Remaining")
        record.error("Pessimistic", f"it cannot be shorter than the Duration, {duration:g}{advice}")
        high = None
    return low, likely, high


def _actual_dates(
    record: Record, times: TimeReader, duration: float | None
) -> tuple[float | None, float | None]:
    start, finish = times.read(record, "Actual start"), times.read(record, "Actual finish")
    if start is None or finish is None:
        return start, finish
    if finish < start:
        record.error("Actual finish", "that is before the Actual start")
        return start, None
    # A milestone takes no time, so both of its dates mean the evening.
    is_moment = duration == 0 and record.cells["Actual start"] == record.cells["Actual finish"]
    return finish if is_moment else start, finish
