"""Where a register's header is, also in words that riskxl does not know."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, islice, pairwise, zip_longest

from riskxl.model.limits import HEADER_SEARCH_COLUMNS, HEADER_SEARCH_ROWS
from riskxl.spreadsheet.cells.grid import Cell, Grid, cell_at
from riskxl.spreadsheet.cells.text import cell_text
from riskxl.workbook.layout import FORMAT, RISK_STATES
from riskxl.workbook.risks.columns_sheet import key_of, titles_of
from riskxl.workbook.tables.headers.header_row import Header, filled_rows, find_header

# With so many known names, a row is the header even if it lacks a required one.
_FEWEST_NAMES = 3


def register_header(grid: Grid, newest: int = FORMAT, stated: Container[str] = ()) -> Header:
    """The header with known names, unless another row has more of those `stated` on Columns."""
    width = min(max(map(len, grid), default=0), HEADER_SEARCH_COLUMNS)

    def texts(row: int) -> list[str]:
        return [cell_text(cell) for cell in grid[row][:width]] if 0 <= row < len(grid) else []

    def count(titles: Iterable[str]) -> int:
        return sum(key_of(title) in stated for title in titles)

    def weight(row: int) -> tuple[int, int]:
        """A header has much text, and no numbers."""
        return count(texts(row)), sum(-1 if t[0].isdecimal() else 1 for t in texts(row) if t)

    row = max(islice(filled_rows(grid), HEADER_SEARCH_ROWS), key=weight, default=-1)
    header = Header(RISK_STATES, max(row, 0), row, texts(row), newest)
    for top in (row, row - 1):
        if joined := _under_groups(texts(top), texts(top + 1)):
            header = Header(RISK_STATES, top, top + 1, joined, newest)
    if named := find_header(RISK_STATES, grid, newest):
        # A row of risks may have cells that are also the names of columns, such as L and C.
        names = [cell_text(named.texts[index]) for index, _ in named.columns.values()]
        is_sure = not named.missing or len(names) >= _FEWEST_NAMES
        is_sure &= not (row < named.row and weight(row) > weight(named.row) and "L" in names)
        if (count(titles_of(named)), is_sure) >= (count(titles_of(header)), True):
            header = named
    return replace(header, texts=[cell_at(header.texts, index) for index in range(width)])


def _under_groups(upper: Sequence[str], lower: Sequence[str]) -> list[Cell]:
    """Two rows of one header, joined as in `Before Chance`; empty if they are not that.

    Such rows begin with columns that are named in one row only, and have a group over two or more.
    """
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    filled = [pair for pair in pairs if any(pair)]
    has_numbers = any(text[:1].isdecimal() for text in (*upper, *lower))
    has_group = any(all(a) and b[1] and not b[0] for a, b in pairwise(pairs))
    if has_numbers or not has_group or all(filled[0]):
        return []
    both = zip(accumulate([above for above, _ in pairs], _reaching), pairs, strict=True)
    return [f"{group} {text}".strip() if text else above for group, (above, text) in both]


def _reaching(left: str, own: str) -> str:
    return own or left
