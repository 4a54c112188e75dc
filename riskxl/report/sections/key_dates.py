"""The tables of key dates, and of their damages."""

from collections.abc import Iterator, Sequence

from riskxl.model.results.analysis import Forecast, KeyDate
from riskxl.report.canvas.columns import Column, date_column, filled, finish_column, money_column
from riskxl.report.content.key_figures import CHANCE_FORMAT
from riskxl.report.content.names import labelled, wbs_labels
from riskxl.report.content.records import activity_dates
from riskxl.report.content.results import Results
from riskxl.report.sections.section import Section
from riskxl.scheduling.plans import purchases


def key_date_sections(results: Results, most: int | None = None) -> Iterator[Section]:
    """All key dates, or the `most` pressing if Risk Analysis has the rest; and their damages."""
    project, dates, more = results.project, results.solution.key_dates, ""
    if results.solution.analysis and most and len(dates) > most:
        more = f"The {results.sheet_name('Risk Analysis')} sheet has all {len(dates):,} dates."
        chosen = sorted(dates, key=_importance)[-most:]
        dates = tuple(key for key in dates if key in chosen)
    if not dates:
        return
    about = "The chance is that of meeting the deadline or, without one, the date as planned. "
    if any(
        risk.delays_the_end and any(s.mean_delay for s in risk.states) for risk in project.risks
    ):
        about += "Delays to the whole project move only the milestones that close it as planned. "
    buys = bool(purchases(project, results.recommended_plan.states))
    note = about * bool(dates[0].recommended) + more
    yield Section("Key dates", _date_columns(results, dates, buys), note.strip())
    if charged := [k for k in dates if k.recommended and project.activities[k.activity].penalty]:
        yield Section("", _damage_columns(results, charged, buys))


def _importance(key: KeyDate) -> tuple[bool, bool, bool, float]:
    """Damages count most, then deadlines, then dates that the risks can move, then late ones."""
    moves = key.do_nothing is not None and key.do_nothing.by_planned < 1
    has_damages = key.do_nothing is not None and key.do_nothing.damages > 0
    return has_damages, key.deadline is not None, moves, key.planned


def _date_columns(results: Results, dates: Sequence[KeyDate], buys: bool) -> list[Column]:
    """Each date as planned, and its forecasts; also without measures, if the plan `buys` any."""
    project, units = results.project, results.units
    activities = [project.activities[key.activity] for key in dates]

    def finishes(title: str, times: list[float]) -> Column:
        if not units.has_dates:
            return finish_column(units, title, results.times(times, up=True))
        days = [
            activity_dates(project, activity, time - activity.duration, time)[1]
            for activity, time in zip(activities, times, strict=True)
        ]
        return date_column(title, days)

    def forecasts(suffix: str, given: list[Forecast | None]) -> list[Column]:
        known = [forecast for forecast in given if forecast]
        if not known:
            return []
        chances = [each.by_planned if each.on_time is None else each.on_time for each in known]
        return [
            finishes(f"P50{suffix}", [each.p50 for each in known]),
            finishes(f"P80{suffix}", [each.p80 for each in known]),
            Column(f"Chance{suffix}", chances, CHANCE_FORMAT),
        ]

    return [
        Column("Key date", [labelled(each.id, each.name) for each in activities], widest=400),
        *filled([Column("WBS", wbs_labels(activities), widest=200)]),
        *filled([finish_column(units, "Deadline", [key.deadline for key in dates])]),
        finishes("As planned", [key.planned for key in dates]),
        *forecasts("", [key.recommended for key in dates]),
        *forecasts(" without measures", [key.do_nothing for key in dates] * buys),
    ]


def _damage_columns(results: Results, dates: Sequence[KeyDate], buys: bool) -> list[Column]:
    """The mean of each Penalty, with the measures and, if the plan `buys` any, without."""
    units, own = results.units, [results.project.activities[key.activity] for key in dates]
    ours = results.amounts(key.recommended.damages for key in dates if key.recommended)
    before = results.amounts(key.do_nothing.damages for key in dates if key.do_nothing)
    return [
        Column("Damages on", [labelled(each.id, each.name) for each in own], widest=400),
        Column("Penalty", [units.rate(a.penalty, a.penalty_per_calendar_day) for a in own]),
        money_column(units, "Expected damages", ours),
        *[money_column(units, "Without measures", before)] * buys,
    ]
