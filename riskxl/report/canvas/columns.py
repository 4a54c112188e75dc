"""Tables on a result sheet, with widths and heights that fit what they hold."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import accumulate
from typing import Any

from xlsxwriter.format import Format

from riskxl.report.canvas.cells import Cell, Formula
from riskxl.report.canvas.sheet import CELL_PADDING, ROW_HEIGHT, ResultSheet, text_height
from riskxl.report.content.measures import ListedMeasure
from riskxl.report.content.units import Units, decimals_needed, formatted, number_format
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import DATE_FORMAT, one_line, text_pixels, wrapped_lines

HIGHLIGHT = {"bg_color": palette.PALE_GREEN, "bold": True}
NEGATIVE_FLOAT = {"bg_color": palette.RED, "font_color": palette.WHITE, "bold": True}

_HEADER = {"bold": True, "font_color": palette.WHITE, "bg_color": palette.NAVY}
_NARROWEST = 52
_ROWS_KEPT_TOGETHER = 12


@dataclass(frozen=True)
class Column:
    """A table's column: numbers or dates if it has a `number_format`, otherwise text that wraps.

    `span` is how many of the sheet's columns it takes. Text is fitted up to `widest` pixels;
    on a crowded grid it gets less, unless it `keeps_width`.
    """

    title: str
    values: Sequence[Cell]
    number_format: str | None = None
    span: int = 1
    widest: int = 300
    keeps_width: bool = False

    @property
    def align(self) -> str:
        return "left" if self.number_format is None else "right"


def time_column(units: Units, title: str, values: Sequence[Cell], finer: int = 0) -> Column:
    """Times, with only the decimals that they need. `finer` allows more than is usual."""
    numbers = (value for value in values if isinstance(value, int | float))
    decimals = decimals_needed(numbers, units.time_decimals + finer)
    return Column(units.time_title(title), values, number_format(decimals))


def money_column(units: Units, title: str, values: Sequence[Cell], span: int = 1) -> Column:
    return Column(units.money_title(title), values, units.money_format, span)


def date_column(title: str, values: Sequence[Cell]) -> Column:
    return Column(title, values, DATE_FORMAT)


def finish_column(units: Units, title: str, times: Sequence[float | None]) -> Column:
    """Finishes as dates, or as times if the project has no start date."""
    if not units.has_dates:
        return time_column(units, title, times)
    finish_date = units.project.calendar.finish_date
    return date_column(title, [None if time is None else finish_date(time) for time in times])


def signed_column(title: str, values: Sequence[float | None], decimals: int) -> Column:
    """Differences with their signs. They are rounded, so that no zero shows a sign."""
    digits = number_format(decimals)
    shown = [None if value is None else round(value, decimals) for value in values]
    return Column(title, shown, f'"+"{digits};"−"{digits};{digits}')


def filled(columns: Sequence[Column]) -> list[Column]:
    """The columns that hold something other than blanks and zeros."""
    return [column for column in columns if any(column.values)]


def fitted_width(column: Column) -> int:
    """The width that shows every value, under a title of two or three lines."""
    values = {value.value if isinstance(value, Formula) else value for value in set(column.values)}
    texts = {value for value in values if isinstance(value, str)}
    numbers = [value for value in values if isinstance(value, int | float)]
    widths = [min(column.widest, text_pixels(one_line(text), bold=True)) for text in texts]
    shown = column.title.split()
    if numbers:
        shown += [formatted(edge(numbers), column.number_format or "") for edge in (min, max)]
    if any(isinstance(value, date) for value in values):
        shown.append("28 May 2028")
    widths += [text_pixels(text, bold=True) for text in shown]
    widths.append(text_pixels(column.title, bold=True) / 2.4)
    return max(_NARROWEST, math.ceil(max(widths)) + CELL_PADDING)


def on_grid(sheet: ResultSheet, columns: Sequence[Column]) -> list[Column]:
    """The columns, spread over a sheet whose own columns are narrow and all alike.

    Figures get the width that they need, and text shares the rest.
    """
    needs = [fitted_width(column) / sheet.widths[0] for column in columns]
    texts = [
        at for at, column in enumerate(columns) if not (column.number_format or column.keeps_width)
    ]
    spans = [1 if at in texts else math.ceil(need) for at, need in enumerate(needs)]
    while sum(spans) > len(sheet.widths):
        spans[spans.index(max(spans))] -= 1
    while sum(spans) < len(sheet.widths):
        cramped = [at for at in texts if needs[at] > spans[at]] or range(len(columns))
        spans[max(cramped, key=lambda at: needs[at] / spans[at] ** 2)] += 1
    return [replace(column, span=span) for column, span in zip(columns, spans, strict=True)]


def cell_style(sheet: ResultSheet, column: Column) -> Format:
    """The look of a column's cells."""
    style = sheet.styles(align=column.align, bottom=1, bottom_color=palette.LIGHT_GREY)
    if column.number_format is None:
        return sheet.styles.changed(style, text_wrap=True, indent=1)
    # LibreOffice drops a number's indent at random, so the format makes the margin.
    padded = ";".join(f"{section}_)_)" for section in column.number_format.split(";"))
    return sheet.styles.changed(style, num_format=padded)


def header_style(sheet: ResultSheet, align: str) -> Format:
    margins: dict[str, dict[str, Any]] = {"left": {"indent": 1}, "right": {"num_format": "@_)_)"}}
    return sheet.styles(align=align, text_wrap=True, **_HEADER, **margins.get(align, {}))


def write_table(
    sheet: ResultSheet, columns: Sequence[Column], highlight: Collection[int] = ()
) -> None:
    """A header and its rows. `highlight` holds the rows, from 0, that stand out."""
    write_header(sheet, columns)
    write_rows(sheet, columns, highlight)


def write_header(sheet: ResultSheet, columns: Sequence[Column], filter_room: bool = False) -> None:
    """The titles. `filter_room` leaves a line below them for filter buttons."""
    lines = 1
    for column, first, room in placed(sheet, columns):
        style = header_style(sheet, column.align)
        if filter_room:
            style = sheet.styles.changed(style, valign="top")
        sheet.write(sheet.row, first, column.title, style, column.span)
        lines = max(lines, wrapped_lines(column.title, room, bold=True))
    sheet.advance(text_height(lines + filter_room) + 6)


def write_rows(
    sheet: ResultSheet, columns: Sequence[Column], highlight: Collection[int] = ()
) -> None:
    """The rows under a header, each as tall as its text. The first column is the longest."""
    lines = [1] * len(columns[0].values)
    for column, first, room in placed(sheet, columns):
        plain = cell_style(sheet, column)
        marked = sheet.styles.changed(plain, **HIGHLIGHT)
        styles = [marked if index in highlight else plain for index in range(len(lines))]
        values = [*column.values, *[None] * (len(lines) - len(column.values))]
        sheet.write_down(first, values, styles, column.span)
        for index, value in enumerate(values if column.number_format is None else ()):
            if isinstance(value, str):
                needed = wrapped_lines(one_line(value), room, bold=index in highlight)
                lines[index] = max(lines[index], needed)
    for needed in lines:
        sheet.advance(max(ROW_HEIGHT, text_height(needed)))


def placed(sheet: ResultSheet, columns: Sequence[Column]) -> list[tuple[Column, int, int]]:
    """Each column with the sheet's column at which it starts, and its room for text.

    One without a title only leaves a gap.
    """
    starts = accumulate((column.span for column in columns), initial=0)
    return [
        (column, first, sum(sheet.widths[first : first + column.span]) - CELL_PADDING)
        for column, first in zip(columns, starts, strict=False)
        if column.title
    ]


def measure_columns(measures: Sequence[ListedMeasure]) -> list[Column]:
    """The columns that say which measures these are."""
    return [
        Column("Measure", [measure.name for measure in measures]),
        *filled([Column("Against the risk", [measure.risk for measure in measures])]),
        Column("Activity", [measure.activities for measure in measures]),
    ]


def write_grid_table(
    sheet: ResultSheet, columns: Sequence[Column], highlight: Collection[int] = ()
) -> None:
    """A table `on_grid`. A short one prints on one page, and none starts at the foot of a page."""
    sheet.keep_together(sheet.row - 1, sheet.row + min(len(columns[0].values), _ROWS_KEPT_TOGETHER))
    write_table(sheet, on_grid(sheet, columns), highlight)
