"""A result sheet, written from the top down. Sizes are in pixels; rows and columns count from 0."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from xlsxwriter.chart import Chart
from xlsxwriter.format import Format

from riskxl.report.canvas.cells import Cell, Span
from riskxl.report.canvas.printing import Paper
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.worksheet import ColumnSheet
from riskxl.report.content.key_figures import KeyFigure
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.cells.grid import RESULT_MARK
from riskxl.spreadsheet.writing import one_line, wrapped_lines

ROW_HEIGHT = 20
# What a cell's indent and margins take from its width.
CELL_PADDING = 18

_TALLEST_ROW = 545
_MOST_SHRINKING = 1.25


def text_height(lines: int, size: float = palette.FONT_SIZE) -> int:
    """The height of a row that holds this many lines."""
    return min(_TALLEST_ROW, math.ceil(lines * size * 1.7 + 3))


class ResultSheet:
    """One result sheet, with columns of these widths and the mark by which a solve replaces it."""

    def __init__(
        self, report: Report, name: str, widths: Sequence[int], landscape: bool = False
    ) -> None:
        self.report = report
        self.styles = report.styles
        self.name = report.sheet_name(name)
        self.worksheet = report.workbook.add_worksheet(self.name, lambda: ColumnSheet(report))
        self.widths = list(widths)
        self._paper = Paper(sum(widths), landscape)
        # The first row holds the mark, and is not printed.
        self._heights = [0]
        self._blocks: list[tuple[int, int]] = []
        self._next_hidden = len(widths) + 1
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_tab_color(palette.NAVY)
        self.worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        for column, width in enumerate(widths):
            self.worksheet.set_column_pixels(column, column, width)
        self.write(0, 0, RESULT_MARK, self.styles(font_size=8, font_color=palette.GREY))

    @property
    def row(self) -> int:
        """The next free row."""
        return len(self._heights)

    def write(self, row: int, column: int, value: Cell, style: Format, span: int = 1) -> None:
        """Write one value, merged over `span` columns. Text always stays text."""
        self.worksheet.put(row, column, [value], style, span)

    def write_down(
        self, column: int, values: Sequence[Cell], style: Format | list[Format], span: int = 1
    ) -> Span:
        """Write values from the current row down, in one style or each in its own."""
        self.worksheet.put(self.row, column, values, style, span)
        return Span(self.name, self.row, column, self.row + len(values) - 1, column)

    def advance(self, height: int) -> None:
        """Give the current row this height, and move to the next. Alone, it leaves a gap."""
        self._heights.append(height)

    def skip_rows(self, count: int, height: int = ROW_HEIGHT) -> None:
        """Move on by this many rows of one height."""
        self._heights += [height] * count

    def rows_from(self, first: int) -> Span:
        """The whole rows from this one to the last that was written."""
        return Span(self.name, first, 0, self.row - 1, len(self.widths) - 1)

    def title(self, title: str, subtitle: str = "") -> None:
        """The sheet's title, with the project's name, over a line that says what it shows."""
        name = self.report.project_name
        title = f"{title}: {name}" if name else title
        self.paragraph(title, size=18, bold=True, font_color=palette.NAVY)
        if subtitle:
            self.paragraph(subtitle, size=10, font_color=palette.GREY)
        self.advance(8)

    def heading(self, text: str) -> None:
        """A section's heading, which is printed on the same page as the rows that follow it."""
        self.advance(12)
        self.keep_together(self.row, self.row + 2)
        self.paragraph(text, size=13, bold=True, font_color=palette.NAVY, padding=4)

    def paragraph(
        self,
        text: str,
        size: float = 11,
        bold: bool = False,
        padding: int = 2,
        span: int | None = None,
        **look: Any,
    ) -> None:
        """Wrapped text across the sheet, or its last `span` columns. `look` is XlsxWriter's."""
        first = len(self.widths) - span if span else 0
        style = self.styles(font_size=size, bold=bold, text_wrap=True, align="left", **look)
        self.write(self.row, first, text, style, len(self.widths) - first)
        room = sum(self.widths[first:]) - CELL_PADDING
        lines = wrapped_lines(one_line(text), room, size, bold)
        self.advance(min(_TALLEST_ROW, text_height(lines, size) + padding))

    def banner(self, text: str) -> None:
        """The sheet's main finding."""
        look: dict[str, Any] = {"bg_color": palette.NAVY, "font_color": palette.WHITE}
        self.paragraph(text, size=14, bold=True, padding=22, indent=1, **look)
        self.advance(6)

    def note(self, text: str) -> None:
        """Small print under a table or a chart."""
        self.paragraph(text, size=9, font_color=palette.GREY, padding=4)

    def alert(self, text: str) -> None:
        """A paragraph that the reader must not miss."""
        look: dict[str, Any] = {"left_color": palette.AMBER, "bg_color": palette.PALE_AMBER}
        self.paragraph(text, padding=10, indent=1, left=5, **look)
        self.advance(6)

    def tile(
        self, column: int, span: int, label: str, value: Cell, number_format: str, size: int
    ) -> None:
        """A key figure under its label, on the current row and the next."""
        edges = {"left": 5, "left_color": palette.WHITE, "right": 5, "right_color": palette.WHITE}
        look = self.styles(bg_color=palette.PALE_GREY, align="center", shrink=True, **edges)
        small = self.styles.changed(look, font_size=9, font_color=palette.GREY, valign="bottom")
        large = self.styles.changed(
            look, font_size=size, bold=True, font_color=palette.NAVY, num_format=number_format
        )
        self.write(self.row, column, label, small, span)
        self.write(self.row + 1, column, value, large, span)

    def tiles(self, figures: Sequence[KeyFigure]) -> None:
        """A row of tiles across a sheet whose columns are all alike."""
        edges = [round(at * len(self.widths) / len(figures)) for at in range(len(figures) + 1)]
        for figure, (first, end) in zip(figures, pairwise(edges), strict=True):
            self.tile(first, end - first, figure.label, figure.values[0], figure.number_format, 16)
        for height in (24, 36, 8):
            self.advance(height)

    def restyle_when(self, cells: Span, formula: str, **look: Any) -> None:
        """Change the look of cells while a formula, written for the first of them, is true."""
        rule = {"type": "formula", "criteria": formula}
        rule["format"] = self.report.workbook.add_format(look)
        self.worksheet.conditional_format(*cells.corners, rule)

    def hidden_data(self, title: str, *columns: Sequence[Cell]) -> Span:
        """Put figures that charts or formulas need in hidden columns, right of the printed ones."""
        first, style = self._next_hidden, self.styles()
        self.write(0, first, title, style)
        for column, values in enumerate(columns, first):
            self.worksheet.put(1, column, values, style, span=1)
        self._next_hidden += len(columns)
        return Span(self.name, 1, first, max(1, *map(len, columns)), self._next_hidden - 1)

    def place(
        self, chart: Chart, description: str, cells: Span, lower: int = 0, margin: int = 0
    ) -> None:
        """Lay a chart over a block of cells, whose rows must have their heights by then.

        It lies so much `lower`, and juts out on the left by its `margin`.
        """
        width = sum(self.widths[cells.first_column : cells.last_column + 1])
        height = sum(self._heights[cells.first_row : cells.last_row + 1])
        chart.set_size({"width": margin + width, "height": height})
        options = {"description": one_line(description), "x_offset": -margin, "y_offset": lower}
        self.worksheet.insert_chart(cells.first_row, cells.first_column, chart, options)

    def charts(self, charts: dict[str, Chart], height: int) -> None:
        """Put charts side by side across the sheet, by their descriptions, and move below them."""
        first, share = self.row, len(self.widths) // len(charts)
        self.skip_rows(math.ceil(height / ROW_HEIGHT))
        self.keep_together(first, self.row - 1)
        for at, (description, chart) in enumerate(charts.items()):
            cells = Span(self.name, first, at * share, self.row - 1, (at + 1) * share - 1)
            self.place(chart, description, cells)

    def keep_together(self, first_row: int, last_row: int) -> None:
        """Let no printed page end inside these rows."""
        if self._blocks and first_row <= self._blocks[-1][1]:
            first_row = self._blocks.pop()[0]
        self._blocks.append((first_row, last_row))

    def freeze(self, header_rows: int = 1, columns: int = 0) -> None:
        """Hold all above the current row in view, and its last rows on each printed page."""
        self.worksheet.freeze_panes(self.row, columns)
        if header_rows:
            self.worksheet.repeat_rows(self.row - header_rows, self.row - 1)

    def offer_filter(self, header_row: int) -> None:
        """Put filter buttons on the header of the table that ends at the current row."""
        self.worksheet.autofilter(*self.rows_from(header_row).corners)

    def finish(self, pages_wide: int = 1, one_page: bool = False) -> None:
        """Size the rows, hide the hidden data and set the sheet up for printing. Call it last.

        With `one_page`, a sheet that is a little too long for a page is shrunk to fit it.
        """
        sheet, first_hidden = self.worksheet, len(self.widths) + 1
        if self._next_hidden > first_hidden:
            sheet.set_column(first_hidden, self._next_hidden - 1, None, None, {"hidden": True})
        sheet.set_heights(self._heights)
        sheet.print_area(*self.rows_from(1).corners)
        self._paper.set_up(sheet, self.report.project_name, pages_wide)
        if one_page and sum(self._heights) <= _MOST_SHRINKING * self._paper.least_height:
            sheet.fit_to_pages(1, 1)
        else:
            sheet.set_h_pagebreaks(self._paper.breaks(self._heights, self._blocks))

    def fits_first_page(self, height: int) -> bool:
        """Whether this much, from the current row down, is still printed on the first page."""
        return sum(self._heights) + height <= self._paper.least_height
