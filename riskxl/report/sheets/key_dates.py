"""The table of key dates, for Summary and for Risk Analysis."""

from collections.abc import Sequence
from dataclasses import replace

from riskxl.model.results.analysis import Forecast, KeyDate
from riskxl.report.canvas.columns import (
    Column,
    filled,
    finish_column,
    money_column,
    write_grid_table,
)
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.key_figures import CHANCE_FORMAT
from riskxl.report.content.names import labelled
from riskxl.report.content.records import activity_dates
from riskxl.scheduling.plans import purchases


def write_key_dates(sheet: ResultSheet, dates: Sequence[KeyDate], more: str = "") -> None:
    """Each date as planned, and its forecasts. `more` is added to the note below them."""
    report, project = sheet.report, sheet.report.project
    activities = [project.activities[key.activity] for key in dates]

    def finishes(title: str, times: list[float]) -> Column:
        column = finish_column(report.units, title, times)
        if not report.units.has_dates:
            return column
        days = [
            activity_dates(project, activity, time - activity.duration, time)[1]
            for activity, time in zip(activities, times, strict=True)
        ]
        return replace(column, values=days)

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

    buys = bool(purchases(project, report.recommended_plan.states))
    ours = forecasts("", [key.recommended for key in dates])
    before = forecasts(" without measures", [key.do_nothing for key in dates])
    columns = [
        Column("Key date", [labelled(each.id, each.name) for each in activities], widest=400),
        *filled([finish_column(report.units, "Deadline", [key.deadline for key in dates])]),
        finishes("As planned", [key.planned for key in dates]),
        *ours,
        *(before if buys else []),
    ]
    sheet.heading("Key dates")
    write_grid_table(sheet, columns)
    about = "The chance is that of meeting the deadline or, without one, the date as planned. "
    if any(
        risk.delays_the_end and any(s.mean_delay for s in risk.states) for risk in project.risks
    ):
        about += "Delays to the whole project move only the milestones that close it as planned. "
    if note := (about if ours else "") + more:
        sheet.note(note.strip())
    _write_damages(sheet, [key for key in dates if project.activities[key.activity].penalty], buys)


def _write_damages(sheet: ResultSheet, dates: Sequence[KeyDate], buys: bool) -> None:
    """The mean of each Penalty, with the measures and, if the plan `buys` any, without."""
    units, activities = sheet.report.units, sheet.report.project.activities
    own = [activities[key.activity] for key in dates]
    ours = [key.recommended.damages for key in dates if key.recommended]
    before = [key.do_nothing.damages for key in dates if key.do_nothing]
    columns = [
        Column("Damages on", [labelled(each.id, each.name) for each in own], widest=400),
        Column("Penalty", [units.rate(a.penalty, a.penalty_per_calendar_day) for a in own]),
        money_column(units, "Expected damages", ours),
        *[money_column(units, "Without measures", before)] * buys,
    ]
    if ours:
        sheet.advance(4)
        write_grid_table(sheet, columns)
