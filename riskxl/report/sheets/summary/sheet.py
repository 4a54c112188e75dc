"""The Summary sheet: the answer first, then what supports it."""

from riskxl.model.results.analysis import KeyDate
from riskxl.model.wording import counted
from riskxl.report.canvas.front_chart import write_front_charts
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.answer import Answer, commitment
from riskxl.report.content.budget_steps import steps_view
from riskxl.report.content.contingency import contingencies
from riskxl.report.content.front_view import front_view
from riskxl.report.content.key_figures import (
    KeyFigure,
    count_figure,
    finish_figure,
    on_time_figures,
)
from riskxl.report.sheets.key_dates import write_key_dates
from riskxl.report.sheets.summary.tables import write_contingency, write_measures, write_worths
from riskxl.scheduling.plans import has_choice, purchases
from riskxl.spreadsheet import palette

# Tables of different columns share the sheet by merging narrow ones.
_COLUMNS, _COLUMN_WIDTH = 48, 21
_CAPTION_COLUMNS = 6
# A longer list would push the chart off the first page, so it comes last.
_MOST_MEASURES_ON_TOP = 20
_MOST_KEY_DATES = 8
_MOST_WARNINGS = 200


def write_summary(report: Report) -> None:
    solution = report.solution
    answer = Answer(solution)
    sheet = ResultSheet(report, "Summary", [_COLUMN_WIDTH] * _COLUMNS)
    sheet.title("Summary")
    sheet.banner(answer.headline())
    sheet.tiles(_tiles(report))
    for alert in answer.alerts():
        sheet.alert(alert)
    if solution.warnings:
        warnings = counted(len(solution.warnings), "warning").removeprefix("1 ")
        sheet.alert(f"Check the {warnings} at the end of this sheet before you rely on the answer.")
    if not has_choice(report.project):
        write_worths(sheet)
    write_contingency(sheet)
    measures = len(purchases(report.project, report.recommended_plan.states))
    if 0 < measures <= _MOST_MEASURES_ON_TOP:
        write_measures(sheet)
    if has_choice(report.project):
        write_worths(sheet)
    _write_key_dates(sheet)
    if has_choice(report.project):
        sheet.advance(8)
        steps = [steps_view(solution)] if len(solution.budget_steps) > 1 else []
        front = front_view(solution, report.finish_axis, ticks=4 if steps else 9)
        write_front_charts(sheet, front, *steps)
    _write_reasons(sheet, answer.reasons())
    if measures > _MOST_MEASURES_ON_TOP:
        write_measures(sheet)
    _write_warnings(sheet)
    sheet.finish(one_page=True)


def _tiles(report: Report) -> list[KeyFigure]:
    """The headline's figures, the contingency at P80, and the chance of meeting the due date."""
    units, plans = report.units, [report.recommended_plan]
    time, cost, _ = commitment(report.solution)
    cost_name = f"{units.basis} cost" if report.project.settings.percentile else units.cost_name
    tiles = [
        count_figure(report.project, plans),
        finish_figure(units, units.basis, [time]),
        KeyFigure(units.money_title(cost_name), [cost], units.money_format),
    ]
    if report.solution.analysis:
        p80, title = contingencies(report.solution)[1], "P80 contingency"
        tiles += [
            KeyFigure(units.time_title(title), [p80.extra_time], units.time_format),
            KeyFigure(
                f"{title} ({units.currency or 'cost'})", [p80.extra_cost], units.money_format
            ),
        ]
    return tiles + on_time_figures(units, plans)


def _write_key_dates(sheet: ResultSheet) -> None:
    """All key dates, or the most pressing of many if Risk Analysis has the rest."""
    solution = sheet.report.solution
    dates, more = solution.key_dates, ""
    if solution.analysis and len(dates) > _MOST_KEY_DATES:
        more = f"The {sheet.report.sheet_name('Risk Analysis')} sheet has all {len(dates):,} dates."
        chosen = sorted(dates, key=_importance)[-_MOST_KEY_DATES:]
        dates = tuple(key for key in dates if key in chosen)
    if dates:
        write_key_dates(sheet, dates, more)


def _importance(key: KeyDate) -> tuple[bool, bool, bool, float]:
    """Damages count most, then deadlines, then dates that the risks can move, then late ones."""
    moves = key.do_nothing is not None and key.do_nothing.by_planned < 1
    has_damages = key.do_nothing is not None and key.do_nothing.damages > 0
    return has_damages, key.deadline is not None, moves, key.planned


def _write_reasons(sheet: ResultSheet, reasons: dict[str, str]) -> None:
    style = sheet.styles(bold=True, font_color=palette.NAVY, valign="top")
    sheet.advance(10)
    for caption, text in reasons.items():
        sheet.write(sheet.row, 0, caption, style, _CAPTION_COLUMNS)
        sheet.paragraph(text, size=10, span=_COLUMNS - _CAPTION_COLUMNS, valign="top")


def _write_warnings(sheet: ResultSheet) -> None:
    warnings = sheet.report.solution.warnings
    if not warnings:
        return
    sheet.heading("Warnings")
    for warning in warnings[:_MOST_WARNINGS]:
        sheet.paragraph(str(warning), size=10, padding=4, bottom=1, bottom_color=palette.LIGHT_GREY)
    if len(warnings) > _MOST_WARNINGS:
        sheet.note(f"There are {len(warnings) - _MOST_WARNINGS:,} more. Check lists them all.")
