"""A worksheet that takes its cells a column at a time, and spells their XML itself.

XlsxWriter makes some twenty calls for each cell, and a large result has half a million cells. It
still writes all else: styles, charts, rules and the page. The methods with a leading underscore
that are used or replaced here are not public, so its version is bounded.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from html import escape
from itertools import chain, repeat, zip_longest

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from riskxl.report.canvas.cells import Cell, Formula
from riskxl.report.canvas.report import Report
from riskxl.spreadsheet.cells.grid import column_name
from riskxl.spreadsheet.writing import FORMULA_STARTS, LONGEST_CELL_TEXT, one_line

_NO_CELLS = "<sheetData/>"
_USUAL_ROW_PIXELS = 20
_POINTS_PER_PIXEL = 0.75
# For each column. Dates, durations and words repeat, and are spelled once.
_VALUES_REMEMBERED = 2**13
# No text holds this, since `one_line` takes out control characters.
_ROW = "\0"
# A reader takes text such as _x0041_ for the code of a character.
_LIKE_A_CODE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


class ColumnSheet(Worksheet):  # type: ignore[misc]
    """Its cells are those given to `put`, not to XlsxWriter's `write`. `with_cells` saves them."""

    def __init__(self, report: Report) -> None:
        super().__init__()
        self._report = report
        self._values: dict[int, list[Cell]] = defaultdict(list)
        self._styles: dict[int, list[Format | None]] = defaultdict(list)
        self._heights: dict[int, str] = {}

    def put(
        self, top: int, column: int, values: Sequence[Cell], style: Format | list[Format], span: int
    ) -> None:
        """Values down a column, in one style or each in its own, merged over `span` columns."""
        if not values:
            return
        end = top + len(values)
        styles = style[: len(values)] if isinstance(style, list) else [style] * len(values)
        for index, value in enumerate(values):
            if isinstance(value, str) and value.startswith(FORMULA_STARTS):
                styles[index] = self._report.styles.changed(styles[index], quote_prefix=True)
        for at in range(column, column + span):
            gap = [None] * (end - len(self._values[at]))
            self._values[at] += gap
            self._styles[at] += gap
            self._values[at][top:end] = values if at == column else [None] * len(values)
            self._styles[at][top:end] = styles
        for row in range(top, end) if span > 1 else ():
            self.merge_range(row, column, row, column + span - 1, None)
        # This tells XlsxWriter how far the sheet reaches.
        self.write_blank(end - 1, column + span - 1, None, styles[0])

    def set_heights(self, pixels: Sequence[int]) -> None:
        """The height of each row from the top. A height of 0 is the usual one."""
        for row, height in enumerate(pixels):
            if height not in (0, _USUAL_ROW_PIXELS):
                self.set_row_pixels(row, height)
                self._heights[row] = f' ht="{height * _POINTS_PER_PIXEL:g}" customHeight="1"'

    def with_cells(self, part: bytes) -> Iterator[bytes]:
        """The part that XlsxWriter has saved for this sheet, with the cells in it, in pieces."""
        before, after = part.split(_NO_CELLS.encode())
        count = max(max(self._heights, default=0) + 1, *map(len, self._values.values()))
        columns = [self._cells(at) for at in sorted(self._values) if at < self.xls_colmax]
        rows = chain(zip_longest(*columns, fillvalue=""), repeat(()))
        # The graft needs their memory.
        self._values.clear()
        self._styles.clear()
        yield before + b"<sheetData>"
        for row, cells in zip(range(min(count, self.xls_rowmax)), rows, strict=False):
            xml = f'<row r="{_ROW}"{self._heights.get(row, "")}>{"".join(cells)}</row>'
            yield xml.replace(_ROW, str(row + 1)).encode()
        yield b"</sheetData>" + after

    def _write_sheet_data(self) -> None:
        """Leave the cells out, since XlsxWriter would compress them only to have that undone."""
        self.fh.write(_NO_CELLS)
        # It saves only the styles that have been given a number.
        for style in filter(None, dict.fromkeys(chain(*self._styles.values()))):
            style._get_xf_index()

    def _cells(self, column: int) -> Iterator[str]:
        """The XML of a column's cells, with `_ROW` for the number of each one's row."""
        start = f'<c r="{column_name(column)}{_ROW}" s="'

        @lru_cache(_VALUES_REMEMBERED)
        def spelled(cell: Cell, style: Format | None) -> str:
            return f'{start}{style._get_xf_index()}"{self._content(cell)}' if style else ""

        return map(spelled, self._values[column], self._styles[column])

    def _content(self, cell: Cell) -> str:
        """A cell's XML, from its style on."""
        if cell is None or cell == "":
            return "/>"
        formula = f"<f>{escape(cell.text[1:], False)}</f>" if isinstance(cell, Formula) else ""
        value = self._stored(cell)
        if not isinstance(value, str):
            return f">{formula}<v>{_digits(value)}</v></c>"
        text = escape(_LIKE_A_CODE.sub("_x005F_", value), False)
        if formula:
            return f' t="str">{formula}<v>{text}</v></c>'
        space = ' xml:space="preserve"' if text != text.strip() else ""
        return f' t="inlineStr"><is><t{space}>{text}</t></is></c>'

    def _stored(self, cell: float | str | date | Formula) -> float | str:
        value = cell.value if isinstance(cell, Formula) else cell
        if isinstance(value, str):
            return one_line(value)[:LONGEST_CELL_TEXT]
        return self._report.stored_date(value) if isinstance(value, date) else value

    def _get_range_data(self, top: int, left: int, bottom: int, right: int) -> list[str | None]:
        """The copy that a chart keeps of its cells."""
        cells = (c for at in range(left, right + 1) for c in self._values[at][top : bottom + 1])
        values = (None if cell is None else self._stored(cell) for cell in cells)
        return [
            value if value is None or isinstance(value, str) else _digits(value) for value in values
        ]


def _digits(number: float) -> str:
    """A number in the 15 digits that Excel goes by. LibreOffice would go by a 16th too."""
    if not math.isfinite(number):
        raise ValueError(f"a cell cannot hold {number}")
    return f"{number + 0.0:.15G}"
