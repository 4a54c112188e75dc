"""Which of a register's rows are risks, and whether a row stands for a risk or for a state."""

import re

from riskxl.spreadsheet.cells.grid import Cell
from riskxl.spreadsheet.cells.levels import is_rating, is_worded
from riskxl.spreadsheet.cells.text import cell_text
from riskxl.workbook import layout
from riskxl.workbook.proposal.columns import is_prose
from riskxl.workbook.risks.column_map import RowLayout
from riskxl.workbook.risks.scales import Scales
from riskxl.workbook.risks.states import is_undecided
from riskxl.workbook.tables.table import Table

# Only a sheet with one row for each risk has these.
_OF_A_REGISTER = ("Risk ID", "Owner", "Category", "Status", *layout.RESIDUALS)

# A level may be a short code, such as VH or Med, and an instruction is longer.
_LONGEST_CODE = 3


def tidy_rows(table: Table, scales: Scales) -> None:
    """Leave out what is no part of any risk: unused rows, TBD, instructions and row numbers."""
    columns = [name for name in table.headings if name in layout.FIGURE_COLUMNS]
    # In brackets, a dash that Scales lists is not taken for a blank.
    dashes = {dash: f"({dash})" for dash in ("-", "--") if scales.look_up(dash, layout.FIGURES)}
    for record in table.records if dashes else ():
        record.cells |= {c: dashes[d] for c in columns if (d := record.label(c)) in dashes}
    table.records = [
        record
        for record in table.records
        if record.has("Risk", "Measure", "State", "Activity")
        or any(record.has(column) and record.cells[column] for column in (*columns, "Cost"))
    ]
    _blank_undecided(table, columns, scales)
    _drop_instructions(table, [*columns, "Cost"], scales)
    if "Risk ID" not in table.stated and _ids_count_rows(table):
        table.drop("Risk ID")


def propose_rows(table: Table, has_levels: bool) -> RowLayout:
    """How the rows are laid out. Their blank cells are filled down to suit."""
    is_first = table.format.stated == 1
    is_register = has_levels or (not is_first and table.has(*_OF_A_REGISTER))
    is_register &= not table.has("State")
    table.fill_down(
        {
            "Activity": ("Risk ID", "Risk", "WBS") if is_register else ("WBS",),
            "WBS": ("Activity", "Risk ID", "Risk"),
            "Risk": ("Activity", "Risk ID"),
            "Risk ID": ("Activity", "Risk"),
        }
    )
    titles = (h.text for name, h in table.headings.items() if name in ("Measure", "Cost"))
    says_so = not is_first and any(re.match("(?i)mitig|resp|treat", title) for title in titles)
    return RowLayout(is_register, is_register or says_so, is_first and not is_register)


def _blank_undecided(table: Table, columns: list[str], scales: Scales) -> None:
    """Take TBD as blank. A row whose chance or every effect is TBD has no figures yet."""
    undecided = {
        cell
        for column in columns
        for cell in table.distinct(column)
        if is_undecided(cell) and not scales.look_up(cell, layout.FIGURES)
    }
    for record in table.records if undecided else ():
        filled = [column for column in columns if record.has(column)]
        unknown = [column for column in filled if record.cells[column] in undecided]
        for column in unknown:
            cell = record.cells[column]
            if re.search(r"[^\w\s?.]", cell_text(cell)[:1]) and not scales.lists(cell):
                record.ask(column, "that is no level of Scales. List it there", "it is blank")
        has_effect = any(c.startswith(layout.EFFECTS) and c not in unknown for c in filled)
        is_unassessed = "Probability" in unknown or not has_effect
        if unknown and (unknown == filled or (is_unassessed and not record.has("State"))):
            unknown = [*columns, "Cost"]
        else:
            # A blank chance would make a measure look better than it is.
            unknown = [column for column in unknown if column != "Probability"]
            for column in unknown:
                record.warn(column, "until it is known, it counts as blank", "undecided")
        record.cells = {name: cell for name, cell in record.cells.items() if name not in unknown}


def _drop_instructions(table: Table, columns: list[str], scales: Scales) -> None:
    """Drop a first row that says how to fill in the columns."""
    first, *others = [record.cells.get("Probability") for record in table.records] or [None]
    is_odd = _is_instruction(first) and not scales.lists(first)
    if others and is_odd and not any(map(_is_instruction, others)):
        figures = map(table.records[0].cells.get, columns)
        if all(cell is None or _is_instruction(cell) for cell in figures):
            reason = "its row is taken as instructions, not as a risk"
            table.records.pop(0).warn("Probability", reason, "note")


def _is_instruction(cell: Cell) -> bool:
    is_words = is_worded(cell) and not is_rating(cell) and len(str(cell)) > _LONGEST_CODE
    return is_words or is_prose([cell])


def _ids_count_rows(table: Table) -> bool:
    """Whether the IDs only count the rows, and so would part the states of one risk."""
    ids = [cell_text(cell) for cell in table.cells("Risk ID")]
    if not ids or len(set(ids)) < len(table.records) or "Risk" not in table.headings:
        return False
    risks = {(cell_text(r.cells.get("Activity")), r.label("Risk")) for r in table.records}
    has_states = len(risks) < len(ids) or not all(r.has("Risk") for r in table.records)
    is_priced = table.has("Cost") and "risk" not in table.headings["Risk ID"].text.lower()
    return has_states and (is_priced or len(set(map(cell_text, table.cells("State")))) > 1)
