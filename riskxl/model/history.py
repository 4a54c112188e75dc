"""What was reported at each earlier update of a project."""

from dataclasses import dataclass
from datetime import date

from riskxl.model.calendar import Calendar

# A date; or, in a project without a Start date, time units from its start.
When = date | float


@dataclass(frozen=True)
class Update:
    """A row of History. `cost` is the mean cost of the plan that had these `measures`.

    `schedule_change` is how far the next update of the schedule moved P80, with the risks and
    measures held as they were: in calendar days, or in time units without a Start date.
    That schedule had the planned finish `next_planned`, and the `note` says what moved it there.
    """

    status: When
    planned: When | None = None
    p50: When | None = None
    p80: When | None = None
    cost: float | None = None
    measures: str = ""
    schedule_change: float | None = None
    next_planned: When | None = None
    note: str = ""


def finish_when(calendar: Calendar, time: float) -> When:
    """A finish as History has it. Dates stay comparable when the start or the holidays change."""
    return calendar.finish_date(time) or time


def status_when(calendar: Calendar, status_date: float | None) -> When:
    """A status date as History has it. Without one, an update is of the project's start."""
    return calendar.start_date(status_date or 0.0) or status_date or 0.0


def time_between(earlier: When | None, later: When | None) -> float | None:
    """Calendar days between two dates, or time units between two times; else None."""
    if isinstance(earlier, date):
        return (later - earlier).days if isinstance(later, date) else None
    return None if earlier is None or later is None or isinstance(later, date) else later - earlier
