"""The Plan sheet's list of measures, looked up in one hidden list of all that shown plans buy."""

from dataclasses import replace

from riskxl.report.canvas.cells import Formula, Span
from riskxl.report.canvas.columns import (
    Column,
    cell_style,
    measure_columns,
    money_column,
    placed,
    write_header,
)
from riskxl.report.canvas.sheet import ResultSheet, text_height
from riskxl.report.content.measures import ListedMeasure, measures_bought
from riskxl.report.sheets.plan.gantt import STEPS
from riskxl.report.sheets.plan.picker import Picker
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import wrapped_lines

_MOST_MEASURES = 500


def write_picked_measures(sheet: ResultSheet, picker: Picker) -> None:
    """As many rows as the longest list needs. Those that the picked plan leaves over are blank."""
    solution = sheet.report.solution
    plans = map(solution.plan, picker.numbers)
    complete = [measures_bought(solution.project, plan, _MOST_MEASURES + 1) for plan in plans]
    bought = [measures[:_MOST_MEASURES] for measures in complete]
    known = list(dict.fromkeys(measure for measures in bought for measure in measures))
    if not known:
        return
    place = {measure: index for index, measure in enumerate(known, 1)}
    count = max(map(len, bought))
    places = [[place[m] for m in measures] + [0] * (count - len(measures)) for measures in bought]
    pick_cells = sheet.hidden_data("Measures picked", picker.each("Measures bought", places))
    picks = places[picker.numbers.index(solution.recommended)]

    columns = _columns(sheet, known)
    sheet.heading("Measures to buy, highest cost first")
    if bought != complete:
        name = sheet.report.sheet_name("Measures")
        sheet.note(f"This list ends at {_MOST_MEASURES}. The {name} sheet has them all.")
    write_header(sheet, columns)
    top, lines = sheet.row, [1] * (len(known) + 1)
    for column, first, room in placed(sheet, columns):
        _write_lookups(sheet, first, column, picks, pick_cells)
        for at, value in enumerate(column.values, 1):
            if isinstance(value, str):
                lines[at] = max(lines[at], wrapped_lines(value, room))
    for row in zip(*places, strict=True):
        sheet.advance(text_height(max(lines[at] for at in row)))
    rows = sheet.rows_from(top)
    sheet.restyle_when(rows, f'=$A{top + 1}<>""', bottom=1, bottom_color=palette.LIGHT_GREY)


def _columns(sheet: ResultSheet, measures: list[ListedMeasure]) -> list[Column]:
    """The list's columns: names under the schedule and most of its timeline, then figures."""
    units = sheet.report.units
    names, left = measure_columns(measures), len(sheet.widths) - STEPS
    spans = (2, left - 2, STEPS - 4) if len(names) == 3 else (left, STEPS - 4)
    time_saved = [measure.time_saved for measure in measures]
    return [
        *(replace(column, span=span) for column, span in zip(names, spans, strict=True)),
        Column(
            units.time_title("Time saved on the activity"), time_saved, units.time_format, span=2
        ),
        money_column(units, "Cost", [measure.cost for measure in measures], span=2),
    ]


def _write_lookups(
    sheet: ResultSheet, first: int, column: Column, picks: list[int], pick_cells: Span
) -> None:
    source = sheet.hidden_data(column.title, column.values).address
    style = sheet.styles.changed(cell_style(sheet, column), bottom=0)
    # Looking up an empty cell gives 0, unless the result is made text.
    as_text = '&""' if column.number_format is None else ""
    for index, pick in enumerate(picks):
        cell = pick_cells.cell(index)
        value = column.values[pick - 1] if pick else ""
        assert isinstance(value, int | float | str)
        formula = Formula(f'=IF({cell}=0,"",INDEX({source},{cell}){as_text})', value)
        sheet.write(sheet.row + index, first, formula, style, column.span)
