"""The Measures sheet: the state that each shown plan picks for each risk."""

import math
from collections.abc import Callable
from functools import partial

from riskxl.model.results.solution import Solution
from riskxl.model.risk import Risk
from riskxl.report.canvas.columns import (
    Column,
    filled,
    fitted_width,
    header_style,
    money_column,
    write_header,
    write_rows,
)
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.key_figures import CHANCE_FORMAT
from riskxl.report.content.measures import consequence
from riskxl.report.content.names import activities_hit, measure_name
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import text_pixels

BOUGHT, NOT_BOUGHT = "●", "○"

_WIDEST_PRINT = 2100
_WIDEST_FROZEN = 860
_MOST_ROWS = 10_000

# A row of the sheet: a risk's place in the project, and the position of one of its states.
_Row = tuple[int, int]


def write_measures(report: Report) -> None:
    if not report.project.risks:
        sheet = ResultSheet(report, "Measures", [800])
        sheet.title("Measures", "The project has no risks, so there are no measures to choose.")
        sheet.finish()
        return
    shown, rows = sorted(report.solution.shown), _rows(report.solution)
    names, details = _columns(report, rows)
    left, right = ([fitted_width(column) for column in part] for part in (names, details))
    marks = [max(28, math.ceil(text_pixels(str(shown[-1]), bold=True)) + 10)] * len(shown)
    sheet = ResultSheet(report, "Measures", left + marks + right, landscape=True)
    sheet.title("Measures", _subtitle(report, len(rows)))
    _write_plan_headers(sheet, shown, len(names))
    columns = [*names, Column("", [], span=len(shown)), *details]
    write_header(sheet, columns)
    sheet.freeze(header_rows=3, columns=len(names) if sum(left) <= _WIDEST_FROZEN else 0)
    top = sheet.row
    for column, number in enumerate(shown, len(names)):
        _write_picks(sheet, column, number, rows)
    write_rows(sheet, columns)
    # Rules draw the lines, where borders would take a cell for each state and plan.
    cells, below = sheet.rows_from(top), f"$A{top + 2}"
    sheet.restyle_when(cells, f'={below}<>""', bottom=1, bottom_color=palette.GREY)
    sheet.restyle_when(cells, f'={below}=""', bottom=1, bottom_color=palette.LIGHT_GREY)
    pages_wide = math.ceil(sum(marks + right) / max(_WIDEST_PRINT - sum(left), 500))
    if pages_wide > 1:
        sheet.worksheet.repeat_columns(0, len(names) - 1)
    sheet.finish(pages_wide)


def _subtitle(report: Report, rows: int) -> str:
    states = [state for risk in report.project.risks for state in risk.states]
    text = (
        f"A row for each state of a risk{' that a shown plan buys' * (rows < len(states))}, and a "
        f"column for each shown plan, by its number. {BOUGHT} The plan buys this measure. "
        f"{NOT_BOUGHT} It leaves the risk in its first state. The recommended plan "
        f"({report.solution.recommended}) is green."
    )
    if any(state.measure_id for state in states):
        text += " A measure that stands under several risks with one ID is paid once."
    return text


def _rows(solution: Solution) -> list[_Row]:
    """Every state, or of very many only those bought. Risks that leave no choice come last."""
    counts = [len(risk.states) for risk in solution.project.risks]
    rows = [(place, at) for place, count in enumerate(counts) for at in range(count)]
    if len(rows) > _MOST_ROWS:
        picks = (solution.plan(number).states.tolist() for number in solution.shown)
        rows = sorted({row for states in picks for row in enumerate(states) if row[1]}) or rows[:1]
    return sorted(rows, key=lambda row: counts[row[0]] == 1)


def _columns(report: Report, rows: list[_Row]) -> tuple[list[Column], list[Column]]:
    """The columns left and right of the plans. A risk is named on the first of its rows."""
    project, units = report.project, report.units
    chosen = [(project.risks[place], at) for place, at in rows]
    states = [risk.states[at] for risk, at in chosen]
    firsts = [not index or place != rows[index - 1][0] for index, (place, _) in enumerate(rows)]

    def about(title: str, text: Callable[[Risk], str], widest: int) -> Column:
        pairs = zip(chosen, firsts, strict=True)
        return Column(title, [text(r) if first else None for (r, _), first in pairs], widest=widest)

    def decision(place: int, at: int) -> str:
        return (
            project.decisions.measures[project.decisions.number[place, at]].decision if at else ""
        )

    named = any(state.measure or state.measure_id for state in states)
    widest = 200 if named else 320
    names = [
        about("Activity", partial(activities_hit, project), widest),
        *filled([about("Risk ID", lambda risk: risk.id, 90)]),
        about("Risk", lambda risk: risk.name, widest),
        Column("State", [at + 1 for _, at in rows], "0"),
        *([Column("Measure", [measure_name(*row) for row in chosen], widest=widest)] * named),
        money_column(units, "Cost", [state.cost if state.priced else None for state in states]),
    ]
    details = [
        Column("Probability", [state.probability for state in states], CHANCE_FORMAT),
        Column("If it occurs", [consequence(units, r, r.states[at]) for r, at in chosen]),
        Column("Decision", [decision(*row) for row in rows]),
        about("Owner", lambda risk: risk.owner, 140),
        about("Category", lambda risk: risk.category, 140),
    ]
    return names, filled(details)


def _write_plan_headers(sheet: ResultSheet, shown: list[int], first: int) -> None:
    """Each plan's makespan and cost, written upwards, over its number."""
    solution, units = sheet.report.solution, sheet.report.units
    times, costs = zip(*(solution.plan(number).point for number in shown), strict=True)
    label_style = sheet.styles(font_color=palette.GREY, align="right", indent=1)
    for figures in (
        Column(units.makespan_title, times, units.time_format),
        money_column(units, units.cost_name, costs),
    ):
        sheet.write(sheet.row, 0, figures.title, label_style, span=first)
        style = sheet.styles(rotation=90, align="center", num_format=figures.number_format)
        for column, (number, value) in enumerate(zip(shown, figures.values, strict=True), first):
            fill = palette.PALE_GREEN if number == solution.recommended else palette.PALE_GREY
            sheet.write(sheet.row, column, value, sheet.styles.changed(style, bg_color=fill))
        sheet.advance(fitted_width(Column("", figures.values, figures.number_format)) - 4)
    for column, number in enumerate(shown, first):
        fill = palette.GREEN if number == solution.recommended else palette.NAVY
        style = sheet.styles.changed(header_style(sheet, "center"), bg_color=fill)
        sheet.write(sheet.row, column, number, style)


def _write_picks(sheet: ResultSheet, column: int, number: int, rows: list[_Row]) -> None:
    solution = sheet.report.solution
    plain = sheet.styles(align="center", font_color=palette.GREY)
    bought = sheet.styles.changed(plain, bg_color=palette.LIGHT_BLUE, font_color=palette.NAVY)
    empty = None
    if number == solution.recommended:
        empty = plain = sheet.styles.changed(plain, bg_color=palette.PALE_GREEN)
        bought = sheet.styles.changed(plain, bg_color=palette.GREEN, font_color=palette.WHITE)
    picks = solution.plan(number).states.tolist()
    marks = [(BOUGHT if at else NOT_BOUGHT) if at == picks[place] else None for place, at in rows]
    styles = {BOUGHT: bought, NOT_BOUGHT: plain, None: empty}
    sheet.write_down(column, marks, [styles[mark] for mark in marks])
