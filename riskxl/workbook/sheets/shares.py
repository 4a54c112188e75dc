"""A three-point duration in percentages: shares such as 90% and 125%, or changes such as -10%."""

from riskxl.model.limits import LARGEST_IMPACT
from riskxl.spreadsheet.cells.grid import Cell, Percentage
from riskxl.spreadsheet.cells.text import CellError, cell_text
from riskxl.spreadsheet.cells.units import kind_of_unit
from riskxl.spreadsheet.cells.values import Notation, from_percent, parse_share
from riskxl.workbook.layout import ESTIMATES, FORMAT, NEEDS_FORMAT_3
from riskxl.workbook.tables.table import Record

# No work takes less than this share of its plan, so a row that begins lower gives changes.
_LEAST_SHARE = 0.3
_HOW = "Write shares such as 90% and 125%, or changes such as -10% and +25%"


def gives_shares(record: Record) -> bool:
    """Whether a row of Activities has percentages in place of durations."""
    # To an earlier format, a Most likely in percent may be a column of the user's own.
    counted = ESTIMATES if record.table.format.newest == FORMAT else ESTIMATES[::2]
    return any(_is_in_percent(record, column) for column in _filled(record) if column in counted)


def read_shares(record: Record, notation: Notation) -> tuple[float, ...] | None:
    """The three estimates as shares of the duration; None if the row has none, or a wrong one."""
    filled = _filled(record)
    given = {c: n for c in filled if (n := _percentage(record, c, notation)) is not None}
    if not given or len(given) < len(filled):
        return None
    has_plus = cell_text(record.cells[filled[0]]).startswith("+")
    are_changes = given[filled[0]] < _LEAST_SHARE or has_plus
    shares = {column: number + are_changes for column, number in given.items()}
    likely = shares.get("Most likely", 1.0)
    low, high = (shares.get(column, likely) for column in ("Optimistic", "Pessimistic"))
    for column, share in shares.items():
        if not are_changes and cell_text(record.cells[column]).startswith("+"):
            reason = "that is a change, and this row is read as shares"
        elif not 0 <= share <= LARGEST_IMPACT:
            reason = f"that would be {share:.0%} of the duration"
        elif (column == "Optimistic" and low > likely) or (
            column == "Pessimistic" and high < likely
        ):
            reason = f"as {share:.0%} of the duration, it is on the wrong side of {likely:.0%}"
        else:
            continue
        record.error(column, f"{reason}. {_HOW}")
        return None
    if are_changes and low > 1 and likely >= 2:
        reason = f"so this row is read as changes: {low:.0%} to {high:.0%} of the duration"
        record.warn(filled[0], reason, "changes")
    elif not are_changes and high < 1:
        reason = f"so even at worst this work takes only {high:.0%} of its plan. {_HOW}"
        record.warn(filled[-1], f"{reason}, beginning under 30%", "shares")
    return low, likely, high


def _filled(record: Record) -> list[str]:
    """A column Most likely may stand in for Duration, and is no estimate then."""
    filled = (column for column in ESTIMATES if column in record.cells and record.has(column))
    plan = record.table.headings.get("Duration")
    return [column for column in filled if not plan or record.place(column)[1] != plan.place[1]]


def _is_in_percent(record: Record, column: str) -> bool:
    unit = record.table.headings[column].unit
    return "%" in cell_text(record.cells[column]) or kind_of_unit(unit) == "share"


def _percentage(record: Record, column: str, notation: Notation) -> float | None:
    def parse(cell: Cell) -> float:
        if record.table.format.newest < FORMAT:
            raise CellError(NEEDS_FORMAT_3)
        if cell != 0 and not _is_in_percent(record, column):
            raise CellError(f"each estimate in this row needs a % sign. {_HOW}")
        number = parse_share(cell, notation)
        return number if isinstance(number, Percentage) else from_percent(number)

    return record.read(column, parse)
