"""What changed since the last update, and the trend over all updates."""

from datetime import date
from typing import NamedTuple

from riskxl.model.history import Update, When, finish_when, status_when, time_between
from riskxl.model.results.solution import Solution
from riskxl.model.wording import counted, date_text, first_few
from riskxl.report.content.measures import ListedMeasure, measures_bought
from riskxl.report.content.units import Units
from riskxl.report.content.verdicts import ALREADY_BOUGHT, REFUSED, verdicts
from riskxl.report.content.views.scales import FinishAxis, Scale
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import shortened

HEADING = "Since the last update"
_MOST_UPDATES = 13
_LONGEST_LIST, _LONGEST_NOTE = 2000, 1000
_BETWEEN = "; "


class Change(NamedTuple):
    """How far P80 has moved, in calendar days or else in time units, and why, if that is known."""

    p80: float
    schedule: float | None
    risks_and_decisions: float | None


class Line(NamedTuple):
    """One finish in each update, by its place on the axis."""

    name: str
    places: list[float | None]
    color: str


class Trend(NamedTuple):
    title: str
    labels: list[str]
    lines: list[Line]
    scale: Scale


def this_update(solution: Solution) -> Update:
    """The row that the next import adds to History."""
    project, plan = solution.project, solution.plan(solution.recommended)
    calendar, runs = project.calendar, plan.simulated
    names = _BETWEEN.join(_name(each) for each in measures_bought(project, plan))
    return Update(
        status=status_when(calendar, project.status_date),
        planned=finish_when(calendar, solution.as_planned.makespan),
        p50=finish_when(calendar, runs.p50) if runs else None,
        p80=finish_when(calendar, runs.p80) if runs else None,
        cost=runs.cost if runs else plan.cost,
        measures=shortened(names, _LONGEST_LIST),
    )


def updates_of(solution: Solution) -> list[Update]:
    """The earlier updates, and last this one."""
    return [*solution.project.history, this_update(solution)]


def change_of(solution: Solution) -> Change | None:
    """None if there is no earlier P80 to compare with."""
    if not solution.project.history:
        return None
    *_, then, now = updates_of(solution)
    if (moved := time_between(then.p80, now.p80)) is None:
        return None
    schedule = then.schedule_change
    return Change(moved, schedule, None if schedule is None else moved - schedule)


def what_changed(solution: Solution) -> str:
    """P80's move and its two parts, and the moves of the planned finish and the cost."""
    if not solution.project.history:
        return ""
    units, (*_, then, now) = Units.of(solution), updates_of(solution)

    def length(time: float) -> str:
        return counted(abs(time), "calendar day") if units.has_dates else units.time(abs(time))

    def moved(time: float) -> str:
        if not units.shows(time):
            return "has not moved"
        return f"has moved {length(time)} {'later' if time > 0 else 'earlier'}"

    def part(time: float) -> str:
        if not units.shows(time):
            return "made no difference"
        return f"{'added' if time > 0 else 'took off'} {length(time).replace('calendar ', '')}"

    texts = []
    if (change := change_of(solution)) and then.p80 is not None:
        texts.append(f"P80 {moved(change.p80)}; it was {_text(units, then.p80)}.")
        if change.schedule is not None and change.risks_and_decisions is not None:
            rest = "changed risks and decisions"
            if round(time_between(then.next_planned, now.planned) or 0, 2):
                rest += ", with edits to the schedule after its import,"
            texts.append(
                f"The updated schedule {part(change.schedule)}, and {rest} "
                f"{part(change.risks_and_decisions)}."
            )
    if (planned := time_between(then.planned, now.planned)) is not None:
        texts.append(f"The planned finish {moved(planned)}.")
    more = now.cost - then.cost if now.cost and then.cost else 0
    # A cost without a P80 is that of average durations.
    if round(more, units.money_decimals) and (then.p80 is None) == (now.p80 is None):
        amount = units.money(abs(units.about_money(more)))
        texts.append(f"The mean cost is {amount} {'higher' if more > 0 else 'lower'}.")
    since = f"Against the update {'of' if units.has_dates else 'at'} {_text(units, then.status)}:"
    if then.status == now.status:
        since = "Against the last update:"
    return " ".join([since, *texts]) if texts else ""


def why_it_changed(solution: Solution) -> str:
    """History's note on the schedule, and the measures that came and went."""
    if not solution.project.history:
        return ""
    *_, then, now = updates_of(solution)
    old, new = ([*filter(None, each.measures.split(_BETWEEN))] for each in (then, now))
    fates = {_name(each.measure): each.reason for each in verdicts(solution)}
    gone = [name for name in old if name not in new]
    bought = [name for name in gone if fates.get(name) == ALREADY_BOUGHT]
    refused = [name for name in gone if fates.get(name) == REFUSED]
    groups = {
        "Bought since": bought,
        "Refused since": refused,
        "No longer recommended": [name for name in gone if name not in bought + refused],
        "Newly recommended": [name for name in new if name not in old],
    }
    # A row that was typed may lack its measures, and a long list is cut.
    is_known = then.measures or then.next_planned is not None
    is_cut = max(len(then.measures), len(now.measures)) >= _LONGEST_LIST - 2
    texts = [
        f"{title}: {first_few([f'“{name}”' for name in names])}."
        for title, names in groups.items()
        if names and is_known and not is_cut
    ]
    return " ".join(filter(None, [shortened(then.note, _LONGEST_NOTE), *texts]))


def trend(solution: Solution, axis: FinishAxis) -> Trend | None:
    """The planned finish, P50 and P80 of the latest updates."""
    if not solution.project.history:
        return None
    units, updates = Units.of(solution), updates_of(solution)[-_MOST_UPDATES:]

    def place(when: When | None) -> float | None:
        if isinstance(when, date):
            return (when - axis.day_zero).days if axis.day_zero else None
        return None if axis.day_zero else when

    lines = [
        Line(name, [place(getattr(each, field)) for each in updates], color)
        for name, field, color in (
            ("P80", "p80", palette.GREEN),
            ("P50", "p50", palette.BLUE),
            ("As planned", "planned", palette.GREY),
        )
    ]
    lines = [line for line in lines if sum(each is not None for each in line.places) > 1]
    if not lines:
        return None
    scale = axis.scale([each for line in lines for each in line.places if each is not None], 6)
    labels = [_text(units, each.status) for each in updates]
    if len(set(labels)) < len(labels):
        numbers = range(1, len(solution.project.history) + 2)
        labels = [f"Update {number}" for number in numbers[-_MOST_UPDATES:]]
    return Trend(axis.title("The finish at each update"), labels, lines, scale)


def _name(measure: ListedMeasure) -> str:
    return measure.name.replace(_BETWEEN, ", ")


def _text(units: Units, when: When) -> str:
    return date_text(when) if isinstance(when, date) else units.time(units.about_time(when, True))
