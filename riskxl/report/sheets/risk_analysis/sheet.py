"""The Risk Analysis sheet: how sure the finish and the cost are, and what they hang on."""

from riskxl.model.results.analysis import Outlook, RiskAnalysis
from riskxl.model.wording import counted
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.key_figures import (
    CHANCE_FORMAT,
    KeyFigure,
    finish_figure,
    on_time_label,
)
from riskxl.report.content.measures import is_uncertain
from riskxl.report.content.names import activities_hit, risk_name
from riskxl.report.content.risk_views import tornadoes
from riskxl.report.content.units import Units, chance_text
from riskxl.report.sheets.key_dates import write_key_dates
from riskxl.report.sheets.risk_analysis import charts, tables
from riskxl.report.sheets.risk_analysis.curves import write_runs, write_s_curves

# Tables of different columns share the sheet by merging narrow ones.
_COLUMNS, _COLUMN_WIDTH = 54, 21

_NOTHING_UNCERTAIN = (
    "Every run is the same, because nothing in this project is uncertain yet. Add risks on the "
    "Risk States sheet, or Optimistic and Pessimistic durations, and solve again."
)
_ABOUT_MEASURES = (
    "Each row drops one measure and keeps the others, so the rows do not add up. The change in "
    "cost counts the price saved. A measure pays for itself if dropping it raises the cost; one "
    "that does not may still be worth the time that it buys."
)
_ABOUT_RISKS = (
    "Each risk's figures compare the recommended plan with the same runs in which that risk never "
    "occurs. A negative figure is an opportunity. The largest are drawn."
)
_ABOUT_ACTIVITIES = (
    "The criticality index is the share of the runs in which a delay to the activity would have "
    "delayed the project. The most critical are drawn, without milestones."
)


def write_risk_analysis(report: Report, analysis: RiskAnalysis) -> None:
    sheet = ResultSheet(report, "Risk Analysis", [_COLUMN_WIDTH] * _COLUMNS)
    runs = counted(analysis.draws, "simulated run")
    sheet.title(
        "Risk analysis",
        f"{runs} of plan {report.solution.recommended}, the recommended one. In each run, every "
        "risk occurs or not, and every range takes one value.",
    )
    sheet.banner(_headline(report, analysis))
    _write_tiles(sheet, analysis)
    if is_uncertain(report.project):
        for sentence in _findings(report, analysis):
            sheet.paragraph(sentence, padding=4)
        write_s_curves(sheet, analysis)
        write_runs(sheet, analysis.recommended)
        tables.write_outlooks(sheet, analysis)
    else:
        sheet.alert(_NOTHING_UNCERTAIN)
    if report.solution.key_dates:
        write_key_dates(sheet, report.solution.key_dates)
    _write_details(sheet, analysis)
    sheet.finish()


def _write_details(sheet: ResultSheet, analysis: RiskAnalysis) -> None:
    fewer = left_out = ""
    if analysis.effect_draws < analysis.draws:
        fewer = f" To save time, these figures rest on the first {analysis.effect_draws:,} runs."
    if analysis.effects_left_out:
        left_out = (
            f" The {analysis.effects_left_out:,} smallest shared risks and measures are left out."
        )
    if analysis.measures:
        sheet.heading("What dropping each measure would do")
        sheet.note(_ABOUT_MEASURES + fewer + left_out)
        tables.write_measure_effects(sheet, analysis)
    if analysis.risks:
        sheet.heading("The risks that remain")
        sheet.note(_ABOUT_RISKS + fewer + left_out)
        for tornado in tornadoes(sheet.report.solution, analysis):
            charts.write_bars(sheet, tornado)
        tables.write_risk_effects(sheet, analysis)
    sheet.heading("The activities to watch")
    sheet.note(_ABOUT_ACTIVITIES + fewer)
    charts.write_criticality_chart(sheet, analysis)
    tables.write_criticality(sheet, analysis)


def _headline(report: Report, analysis: RiskAnalysis) -> str:
    outlook = analysis.recommended
    verb = "is 80% likely to finish" if is_uncertain(report.project) else "finishes"
    text = f"The plan {verb} {report.units.by(outlook.makespan.p80.value)}."
    if outlook.cost.mean.value:
        text += f" Its mean cost is {report.units.money(outlook.cost.mean.value)}."
    return text


def _write_tiles(sheet: ResultSheet, analysis: RiskAnalysis) -> None:
    units, outlook = sheet.report.units, analysis.recommended
    times = tables.statistics(outlook.makespan)
    label, chance = "Meets the expected finish", outlook.by_expected
    if outlook.on_time:
        label, chance = on_time_label(units), outlook.on_time
    money = units.money_format
    tiles = [
        *(finish_figure(units, name, [times[name].value]) for name in ("P50", "P80", "P90")),
        KeyFigure(label, [chance.value], CHANCE_FORMAT),
        KeyFigure(units.money_title("Mean cost"), [outlook.cost.mean.value], money),
        KeyFigure(units.money_title("P80 cost"), [outlook.cost.p80.value], money),
    ]
    sheet.tiles(tiles)


def _findings(report: Report, analysis: RiskAnalysis) -> list[str]:
    units, plan, ours = report.units, report.recommended_plan, analysis.recommended
    findings = [
        f"Average durations give a finish {units.by(plan.makespan)}. The plan achieved that in "
        f"{chance_text(ours.by_expected.value)} of the runs.",
        f"The joint chance of finishing {units.by(ours.joint.time)} and costing no more than "
        f"{units.money(ours.joint.cost)} is {chance_text(ours.joint.chance.value)}.",
    ]
    if analysis.measures:
        findings.append(_without_measures(units, analysis.do_nothing))
    worst = max(analysis.risks, key=lambda effect: effect.p80, default=None)
    if worst and round(worst.p80, units.time_decimals) > 0:
        risk = report.project.risks[worst.risk]
        findings.append(
            f"The largest risk that remains is “{risk_name(risk)}”, on "
            f"{activities_hit(report.project, risk)}. It adds "
            f"{units.working_time(worst.p80)} to P80."
        )
    return findings


def _without_measures(units: Units, before: Outlook) -> str:
    parts = [f"P80 would be {units.finish(before.makespan.p80.value)}"]
    if before.on_time:
        parts.append(f"the chance of being on time {chance_text(before.on_time.value)}")
    cost = units.money(before.cost.mean.value)
    return f"Without its measures, {', '.join(parts)} and the mean cost {cost}."
