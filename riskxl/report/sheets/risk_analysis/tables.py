"""The tables of the Risk Analysis sheet."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from riskxl.model.results.analysis import Effect, Estimate, Outlook, RiskAnalysis, Spread
from riskxl.report.canvas.columns import (
    HIGHLIGHT,
    Column,
    filled,
    finish_column,
    header_style,
    measure_columns,
    money_column,
    signed_column,
    write_grid_table,
)
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ROW_HEIGHT, ResultSheet
from riskxl.report.content.drivers import by_sensitivity
from riskxl.report.content.key_figures import CHANCE_FORMAT, KeyFigure, finish_figure
from riskxl.report.content.measures import consequence, good_for, measures_at_risks
from riskxl.report.content.names import activities_hit, labelled, measure_name, risk_name
from riskxl.report.content.units import Units, number_format
from riskxl.report.content.views.risk_analysis import outlooks
from riskxl.spreadsheet import palette

# The standard errors on either side that hold the true figure 19 times in 20.
_CONFIDENCE = 2
_MOST_ROWS = 300
# The columns of the sheet that a figure takes, and its error.
_SPAN = 5


class _Row(NamedTuple):
    figure: KeyFigure
    errors: Sequence[float | None]
    error_format: str


def statistics(spread: Spread) -> dict[str, Estimate]:
    return {"Mean": spread.mean, "P50": spread.p50, "P80": spread.p80, "P90": spread.p90}


def write_outlooks(sheet: ResultSheet, analysis: RiskAnalysis) -> None:
    """Means, percentiles and chances of the plans, each beside its sampling error."""
    named = outlooks(sheet.report.project, analysis)
    plans = list(named.values())
    blocks = [*_spread_rows(sheet.report.units, plans), _chance_rows(sheet.report, plans)]
    sheet.heading("The figures, with their sampling error")
    sheet.keep_together(sheet.row, sheet.row + sum(map(len, blocks)) + 1)
    label_span = len(sheet.widths) - 2 * _SPAN * len(plans)
    sheet.write(sheet.row, 0, "Figure", header_style(sheet, "left"), label_span)
    for index, name in enumerate(named):
        first = label_span + 2 * _SPAN * index
        sheet.write(sheet.row, first, name, header_style(sheet, "center"), 2 * _SPAN)
    sheet.advance(ROW_HEIGHT + 6)
    for block in blocks:
        for row in block:
            _write_row(
                sheet, row, label_span, palette.GREY if row is block[-1] else palette.LIGHT_GREY
            )
    sheet.note(
        "P80 is the figure that 80% of the runs did not exceed. Endless runs would give a figure "
        "within the ± about 19 times in 20; raise Simulations to narrow it. The ± says nothing "
        "about how good the estimates in the workbook are."
    )


def _write_row(sheet: ResultSheet, row: _Row, label_span: int, rule_color: str) -> None:
    changed = sheet.styles.changed
    plain = sheet.styles(bottom=1, bottom_color=rule_color)
    sheet.write(sheet.row, 0, row.figure.label, changed(plain, align="left", indent=1), label_span)
    for index, (value, error) in enumerate(zip(row.figure.values, row.errors, strict=True)):
        style = plain if index else changed(plain, **HIGHLIGHT)
        big = changed(style, align="right", num_format=row.figure.number_format)
        faint = changed(style, align="left", bold=False, font_color=palette.GREY)
        small = changed(faint, num_format=f'"  ± "{row.error_format}')
        first = label_span + 2 * _SPAN * index
        sheet.write(sheet.row, first, value, big, _SPAN + 1)
        sheet.write(sheet.row, first + _SPAN + 1, error, small, _SPAN - 1)
    sheet.advance(ROW_HEIGHT)


def _row(label: str, estimates: Sequence[Estimate], shown: str, error_format: str = "") -> _Row:
    figure = KeyFigure(label, [estimate.value for estimate in estimates], shown)
    errors = [_CONFIDENCE * estimate.error for estimate in estimates]
    return _Row(figure, errors, error_format or shown)


def _spread_rows(units: Units, plans: Sequence[Outlook]) -> list[list[_Row]]:
    dates, times, costs = [], [], []
    for name in statistics(plans[0].makespan):
        time = [statistics(plan.makespan)[name] for plan in plans]
        cost = [statistics(plan.cost)[name] for plan in plans]
        if units.has_dates:
            finish = finish_figure(units, name, [estimate.value for estimate in time])
            dates.append(_Row(finish, [None] * len(plans), ""))
        title = units.time_title(f"{name} makespan")
        times.append(_row(title, time, units.time_format, number_format(units.time_decimals + 1)))
        title = units.money_title(f"{name} cost")
        costs.append(_row(title, cost, units.money_format))
    return [dates, times, costs]


def _chance_rows(report: Report, plans: Sequence[Outlook]) -> list[_Row]:
    project, units = report.project, report.units
    due, finish_by = (units.finish(t or 0) for t in (project.due_date, project.settings.finish_by))
    planned = units.finish(report.solution.as_planned.makespan)
    budget = units.money(project.settings.budget or 0)
    chances: dict[str, list[Estimate | None]] = {
        f"meeting the finish as planned, {planned}": [plan.by_planned for plan in plans],
        "meeting its own expected finish": [plan.by_expected for plan in plans],
        f"meeting Finish by, {finish_by}": [plan.by_finish_by for plan in plans],
        f"meeting the due date, {due}": [plan.on_time for plan in plans],
        f"staying within the budget, {budget}": [plan.in_budget for plan in plans],
        "meeting the due date and the budget together": [plan.on_time_in_budget for plan in plans],
    }
    known = {what: [each for each in row if each] for what, row in chances.items()}
    return [_row(f"Chance of {what}", row, CHANCE_FORMAT) for what, row in known.items() if row]


def write_measure_effects(sheet: ResultSheet, analysis: RiskAnalysis) -> None:
    report, units, effects = sheet.report, sheet.report.units, analysis.measures[:_MOST_ROWS]
    at_risk = measures_at_risks(report.project, report.recommended_plan)
    measures = [at_risk[effect.risk] for effect in effects]
    p80 = analysis.recommended.makespan.p80.value
    verdicts = [good_for(units, max(effect.p80, effect.mean), effect.cost) for effect in effects]
    columns = [
        *measure_columns(measures),
        money_column(units, "Cost", [measure.cost for measure in measures]),
        finish_column(units, "P80 finish without it", [p80 + effect.p80 for effect in effects]),
        *_effect_columns(units, "Change in", effects),
        Column("Verdict", verdicts, keeps_width=True),
    ]
    _write_table(sheet, columns, len(analysis.measures), "with less effect")


def write_risk_effects(sheet: ResultSheet, analysis: RiskAnalysis) -> None:
    report, units, effects = sheet.report, sheet.report.units, analysis.risks[:_MOST_ROWS]
    risks = [report.project.risks[effect.risk] for effect in effects]
    picks = [int(report.recommended_plan.states[effect.risk]) for effect in effects]
    states = [risk.states[at] for risk, at in zip(risks, picks, strict=True)]
    columns = [
        Column("Risk", [risk_name(risk) for risk in risks]),
        *filled([Column("Owner", [risk.owner for risk in risks])]),
        *filled([Column("Category", [risk.category for risk in risks])]),
        Column("Measure taken", list(map(measure_name, risks, picks))),
        Column("Activity", [activities_hit(report.project, risk) for risk in risks]),
        Column("Chance", [state.probability for state in states], CHANCE_FORMAT),
        Column("If it occurs", list(map(partial(consequence, units), risks, states))),
        *_effect_columns(units, "Adds to", effects),
    ]
    _write_table(sheet, columns, len(analysis.risks), "with less effect on P80")


def write_criticality(sheet: ResultSheet, analysis: RiskAnalysis) -> None:
    project = sheet.report.project
    order = by_sensitivity(project, analysis)
    shown = [index for index in order if _is_ever_critical(analysis, index)][:_MOST_ROWS]
    activities = [project.activities[index] for index in shown]
    columns = [
        Column("Activity", [labelled(each.id, each.name) for each in activities], widest=700),
        Column("Sensitivity", [analysis.recommended.sensitivity[i] for i in shown], CHANCE_FORMAT),
        *(
            Column(
                f"Critical: {name.lower()}",
                [outlook.criticality[index] for index in shown],
                CHANCE_FORMAT,
            )
            for name, outlook in outlooks(project, analysis).items()
        ),
    ]
    why = "that matter less" if len(shown) == _MOST_ROWS else "that are never critical"
    _write_table(sheet, columns, len(order), why)


def _is_ever_critical(analysis: RiskAnalysis, index: int) -> bool:
    plans = analysis.recommended, analysis.do_nothing, analysis.every_measure
    return any(outlook.criticality[index] for outlook in plans)


def _write_table(sheet: ResultSheet, columns: Sequence[Column], count: int, why: str) -> None:
    """A table of the first of `count` rows, and a note on the others."""
    write_grid_table(sheet, columns)
    if rest := count - len(columns[0].values):
        sheet.note(f"Not listed: {rest:,} more {why}.")


def _effect_columns(units: Units, verb: str, effects: Sequence[Effect]) -> list[Column]:
    fine, cost_title = units.time_decimals + 1, units.money_title(f"{verb} mean cost")
    return [
        signed_column(units.time_title(f"{verb} P80"), [effect.p80 for effect in effects], fine),
        signed_column(units.time_title(f"{verb} mean"), [effect.mean for effect in effects], fine),
        signed_column(cost_title, [effect.cost for effect in effects], units.money_decimals),
    ]
