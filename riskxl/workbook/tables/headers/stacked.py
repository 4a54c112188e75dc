"""Headers of several rows: groups over their columns, and a row of units under them."""

from collections.abc import Iterator, Sequence

from riskxl.spreadsheet.cells.grid import Cell, Grid, cell_at
from riskxl.spreadsheet.cells.text import cell_text, is_blank, says_nothing
from riskxl.workbook.tables.headers.qualifiers import ColumnVocabulary as Columns
from riskxl.workbook.tables.names import is_unit

_MOST_MORE_ROWS = 2
_LABELS = ("ids", "text", "word")


def stacked_header(grid: Grid, row: int, width: int, columns: Columns) -> tuple[int, list[Cell]]:
    """The last row of the header around `row`, and one text for each column."""
    rows = [grid[row][:width]]
    for below in grid[row + 1 : row + 1 + _MOST_MORE_ROWS]:
        if not _continues(rows[-1], below[:width], columns):
            break
        rows.append(below[:width])
    last_row = row + len(rows) - 1
    for above in reversed(grid[max(0, row - _MOST_MORE_ROWS) : row]):
        if not _may_hold_groups(above[:width]):
            break
        rows.insert(0, above[:width])
    if len(rows) == 1:
        return last_row, list(rows[0])
    own = len(rows) - (last_row - row + 1)
    return last_row, [
        _joined([part for part in stack if part], columns) if any(stack[own:]) else None
        for stack in _stacks(rows, columns)
    ]


def _continues(upper: Sequence[Cell], lower: Sequence[Cell], columns: Columns) -> bool:
    """Whether `lower` holds units or sub-headers, and nothing that could be a record."""
    evidence = False
    for index, cell in enumerate(lower):
        above = cell_at(upper, index)
        if says_nothing(cell):
            continue
        if not isinstance(cell, str):
            return False
        if cell == above:
            continue
        known = bool(columns.matches(cell)) or _is_unit(cell) or columns.only_qualifies(cell)
        spans = is_blank(cell_at(upper, index + 1)) and not is_blank(cell_at(lower, index + 1))
        kinds = [match.item.kind for match in columns.matches(above)]
        if kinds and not (known and spans if kinds[0] in _LABELS else known or spans):
            return False
        evidence |= known
    return evidence


def _may_hold_groups(row: Sequence[Cell]) -> bool:
    """A title stands alone in the first column, and a form's fields have colons or numbers."""
    filled = [cell for cell in row if not is_blank(cell)]
    texts = all(isinstance(cell, str) and not cell.rstrip().endswith(":") for cell in filled)
    return texts and not all(map(is_blank, row[1:]))


def _stacks(rows: Sequence[Sequence[Cell]], columns: Columns) -> Iterator[list[str]]:
    """Each column's texts from the top down. A group reaches right, over the blanks beside it."""
    left = [""] * len(rows)
    for index in range(max(map(len, rows))):
        cells = [cell_at(row, index) for row in rows]
        stack = ["" if says_nothing(cell) else cell_text(cell) for cell in cells]
        top = next((level for level, text in enumerate(stack) if text), 0)
        for level in range(top):
            if _is_label(left[level], columns) or not _is_label(stack[top], columns):
                stack[level] = left[level]
        yield (left := stack)


def _joined(parts: list[str], columns: Columns) -> str:
    """One header for a column's texts: `Delay (days)` over `Min` is `Delay (days) Min`."""
    *groups, text = dict.fromkeys(parts)
    for group in reversed(groups):
        if _is_unit(text):
            text = f"{group} ({text.strip('()[] ')})"
        elif not (above := columns.matches(group)):
            continue
        elif columns.matches(joined := f"{group} {text}") or columns.only_qualifies(text):
            text = joined if columns.matches(joined) else _with_unit(text, above[0].unit)
        elif above[0].item.name == "Measure" and _kind(text, columns) == "word":
            return joined
        elif _kind(text, columns) == above[0].item.kind:
            text = _with_unit(text, above[0].unit)
    stage = next(filter(None, map(columns.stage_in, reversed(groups))), "")
    if stage and not columns.stage_in(text) and not _is_label(text, columns):
        return f"{text} ({stage})"
    return text


def _with_unit(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit and "(" not in text else text


def _is_unit(text: str) -> bool:
    """Min is a minimum sooner than it is minutes."""
    unit = cell_text(text).strip("()[] ")
    return unit.lower() != "min" and is_unit(unit)


def _kind(text: str, columns: Columns) -> str:
    return next((match.item.kind for match in columns.matches(text)), "")


def _is_label(text: str, columns: Columns) -> bool:
    return _kind(text, columns) in _LABELS
