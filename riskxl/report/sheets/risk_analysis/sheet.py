"""The Risk Analysis sheet: how sure the finish and the cost are, and what they hang on."""

from riskxl.model.results.analysis import Outlook, RiskAnalysis
from riskxl.model.wording import counted
from riskxl.report.canvas.bar_chart import write_bars
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.drivers import (
    ABOUT_SENSITIVITY,
    ABOUT_TORNADO,
    sensitivity_chart,
    steps_of,
    tornado,
    what_drives_it,
)
from riskxl.report.content.key_figures import (
    CHANCE_FORMAT,
    KeyFigure,
    finish_figure,
    on_time_label,
)
from riskxl.report.content.measures import is_uncertain
from riskxl.report.content.units import Units, chance_text
from riskxl.report.content.views.risk_analysis import cost_tornado
from riskxl.report.sections.key_dates import key_date_sections
from riskxl.report.sections.movement import steps_section
from riskxl.report.sections.section import write_sections
from riskxl.report.sheets.risk_analysis import tables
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
    "occurs. A negative figure is an opportunity."
)
_ABOUT_ACTIVITIES = (
    f"{ABOUT_SENSITIVITY} Critical is the share of the runs in which a delay to the activity would "
    "have delayed the project."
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
    write_sections(sheet, *key_date_sections(report))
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
    solution = sheet.report.solution
    if steps_of(solution, analysis, rounded=False):
        write_sections(sheet, steps_section(sheet.report, analysis))
    if bars := tornado(solution, analysis):
        sheet.heading("What drives P80")
        sheet.note(ABOUT_TORNADO + fewer)
        write_bars(sheet, bars)
    if analysis.measures:
        sheet.heading("What dropping each measure would do")
        sheet.note(_ABOUT_MEASURES + fewer + left_out)
        tables.write_measure_effects(sheet, analysis)
    if analysis.risks:
        sheet.heading("The risks that remain")
        sheet.note(_ABOUT_RISKS + fewer + left_out)
        if bars := cost_tornado(solution, analysis):
            write_bars(sheet, bars)
        tables.write_risk_effects(sheet, analysis)
    sheet.heading("The activities to watch")
    sheet.note(_ABOUT_ACTIVITIES + fewer)
    if bars := sensitivity_chart(solution.project, analysis):
        write_bars(sheet, bars)
    tables.write_criticality(sheet, analysis)


def _headline(report: Report, analysis: RiskAnalysis) -> str:
    outlook, units = analysis.recommended, report.units
    verb = "is 80% likely to finish" if is_uncertain(report.project) else "finishes"
    text = f"The plan {verb} {units.by(outlook.makespan.p80.value, rounded=True)}."
    if cost := outlook.cost.mean.value:
        text += f" Its mean cost is {units.money(units.about_money(cost, up=True))}."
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
    time, cost = ours.joint.time, ours.joint.cost
    cost = units.about_money(cost, up=True) if cost == ours.cost.p80.value else cost
    findings = [
        f"Average durations give a finish {units.by(plan.makespan)}. The plan achieved that in "
        f"{chance_text(ours.by_expected.value)} of the runs.",
        f"The joint chance of finishing {units.by(time, time == ours.makespan.p80.value)} and "
        f"costing no more than {units.money(cost)} is {chance_text(ours.joint.chance.value)}.",
    ]
    if analysis.measures:
        findings.append(_without_measures(units, analysis.do_nothing))
    return [*findings, *filter(None, [what_drives_it(report)])]


def _without_measures(units: Units, before: Outlook) -> str:
    parts = [f"P80 would be {units.finish(before.makespan.p80.value, rounded=True)}"]
    if before.on_time:
        parts.append(f"the chance of being on time {chance_text(before.on_time.value)}")
    cost = units.money(units.about_money(before.cost.mean.value, up=True))
    return f"Without its measures, {', '.join(parts)} and the mean cost {cost}."
