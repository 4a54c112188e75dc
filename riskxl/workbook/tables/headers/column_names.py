"""The column that each header is read as, and warnings about those that might have been meant."""

import re
from dataclasses import dataclass

from riskxl.spreadsheet.cells.grid import Cell, address
from riskxl.spreadsheet.cells.text import cell_text, name_key, quoted, singular
from riskxl.workbook import layout, other_names
from riskxl.workbook.tables.findings import Findings, Place
from riskxl.workbook.tables.headers.header_row import NUMBERED, Candidate, Header
from riskxl.workbook.tables.names import OWN_NAME, TYPO

_TYPE_THE_UNIT = "Put units in a header or after a number: Duration (weeks), or 2 wks."
_TYPE_THE_LINK = "Type it in the Predecessors column (3SS+2d), or on the Predecessors sheet."
_NO_LEVELLING = (
    "riskxl does not level resources, so no limit on them counts. Link the activities that cannot "
    "run side by side."
)
_HEADS = "(?i)units|resource|crew|workers"

# Columns that a planner would expect to count.
_NOT_READ = {
    **dict.fromkeys(("unit", "timeunit", "durationunit", "lagunit", "per"), _TYPE_THE_UNIT),
    **dict.fromkeys(("lag", "linktype", "relationshiptype"), _TYPE_THE_LINK),
    "successor": "Only predecessors make links.",
    "lead": "Enter a lead as a negative lag.",
    "constraintdate": "Put its dates under Start no earlier than, or under Deadline.",
}


@dataclass(frozen=True)
class Heading:
    """A column's or a setting's name as it was found.

    `is_new` if a workbook of format 1 may have it for a purpose of its own, and `scored` if its
    numbers are levels of Scales. Once it `is_settled`, its unit holds whatever its cells are.
    """

    item: layout.Field
    place: Place
    text: str = ""
    unit: str = ""
    is_new: bool = False
    scored: bool = False
    is_settled: bool = False


def read_headings(header: Header, name: str, findings: Findings) -> dict[str, Heading]:
    """The header's columns. Whatever might be a column, but is not read as one, is reported."""
    headings = {}
    for column, (index, match) in header.columns.items():
        text, place = cell_text(header.texts[index]), (header.row, index)
        is_new = match.item.since > 1 or (match.is_new and not match.item.required)
        headings[column] = Heading(match.item, place, text, match.unit, is_new, match.scored)
        reading = f"The column {quoted(text)} is read as {column}"
        if match.rank == TYPO:
            findings.warn(f"{reading}. Correct its spelling.", name, place)
        elif column == "Fixed cost" and match.rank != OWN_NAME:
            message = f"{reading}, which adds to labor. If it is not that, rename it."
            findings.warn(message, name, place)
    taken = {index for index, _ in header.columns.values()}
    for index, match in header.candidates:
        if index not in taken and match.item.name in headings:
            taken.add(index)
            _report_duplicate(header, name, (index, match), findings)
    # A register's unread columns are told together, once its Scales are known.
    for index, cell in enumerate(header.texts) if header.sheet is not layout.RISK_STATES else ():
        if index not in taken and cell is not None and (advice := _advice(header, cell)):
            message = f"The column {quoted(cell)} is not read. {advice}"
            findings.warn(message, name, (header.row, index))
    return headings


def missing_column(header: Header, column: str) -> tuple[str, Place]:
    """The error for a required column, and its place: at a header that may be meant for it."""
    taken = {index for index, _ in header.columns.values()}
    for index, cell in enumerate(header.texts):
        if index not in taken and any(each.name == column for each in _alike(header, cell)):
            advice = f"If {quoted(cell)} holds it, give it that name"
            break
    else:
        advice, index = "Add it to the headers in this row", min(taken, default=0)
    return f"The column {column} is missing. {advice}.", (header.row, index)


def _report_duplicate(header: Header, name: str, unused: Candidate, findings: Findings) -> None:
    (index, match), is_register = unused, header.sheet is layout.RISK_STATES
    column, place, text = match.item, (header.row, index), quoted(header.texts[index])
    used_index, chosen = header.columns[column.name]
    where = f"{quoted(header.texts[used_index])} in {address(header.row, used_index)}"
    if column.kind == "text" or match.rank == NUMBERED:
        return
    gives_way = match.doubt > chosen.doubt
    if column.since == 1 and not (match.is_new or gives_way) and match.rank == chosen.rank:
        advice = "Rename or delete the one that should not count"
        if is_register:
            advice = "Rename one, or say on the Columns sheet what it is"
        message = f"The column {text} and {where} both stand for {column.name}. {advice}."
        findings.error(message, name, place)
    elif not is_register and not gives_way:
        is_number = column.kind not in ("ids", "word")
        if is_number or match.rank == TYPO or column.name.startswith("Predecessor"):
            findings.warn(f"The column {text} is not read: {column.name} is {where}.", name, place)


def _advice(header: Header, cell: Cell) -> str | None:
    # Scales may rate harm that is neither time nor money.
    harm = re.search("(?i)safety|quality|reputation|environment|scope|performance", str(cell))
    if harm and header.sheet is layout.SCALES:
        return None
    has_resources = header.sheet in (layout.RESOURCES, layout.LABOR)
    if re.search(other_names.LIMITS, str(cell)) and (has_resources or re.search(_HEADS, str(cell))):
        return _NO_LEVELLING
    for column in _alike(header, cell):
        absent = column.name not in header.columns and not column.required
        is_links = column.name == "Predecessors" and column in header.vocabulary.resembling(cell)
        if column.kind != "text" and (absent or is_links):
            return f"If it holds the {column.name}, give it that name."
    return _NOT_READ.get(singular(name_key(cell_text(cell))))


def _alike(header: Header, cell: Cell) -> list[layout.ColumnSpec]:
    """The columns that a header resembles or hints at. Start resembles too many of format 2."""
    words, hints = set(re.findall(r"[a-z]+", cell_text(cell).lower())), other_names.HINTS
    hinted = [c for c in header.sheet.columns if words & set(hints.get(c.name, "").split())]
    return [c for c in header.vocabulary.resembling(cell) if c.since == 1] + hinted
