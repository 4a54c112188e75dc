"""Predecessors in several columns: numbered ones, or running on under no header."""

import re
from dataclasses import replace

from riskxl.spreadsheet.cells.grid import cell_at
from riskxl.spreadsheet.cells.text import cell_text, folded, is_blank, quoted, says_nothing
from riskxl.workbook.tables.headers.header_row import NUMBERED, Header
from riskxl.workbook.tables.table import Record, Table

_AFTER_AN_ID = re.compile(r"(?i)[,;].*| ?(FS|SS|FF|SF)\b.*| ?\+.*")


def join_link_columns(table: Table, header: Header) -> set[int]:
    """Add such cells to each record's Predecessors, and return the columns that they stand in."""
    if "Predecessors" not in table.headings:
        return set()
    heading = table.headings["Predecessors"]
    first = heading.place[1]
    numbered = sorted({at for at, match in header.candidates if match.rank == NUMBERED} - {first})
    table.joined = [
        replace(heading, place=(header.row, at), text=cell_text(header.texts[at]), is_new=True)
        for at in numbered
    ]
    known = {folded(cell_text(cell)) for name in ("ID", "Name") for cell in table.cells(name)}

    def is_link(text: str) -> bool:
        forms = folded(text), folded(_AFTER_AN_ID.sub("", text))
        return not known.isdisjoint(forms) or ("ID" not in table.headings and text[:1].isdecimal())

    read = set(numbered)
    for record in table.records:
        row = table.rows[record.row]
        more = []
        for index in numbered:
            if is_link(text := cell_text(cell_at(row, index))):
                more.append(text)
            elif not says_nothing(text) and text != "0":
                _warn(record, index, f"{quoted(text)} is not read: no activity has that ID.")
        index = max([first, *numbered]) + 1
        while is_blank(cell_at(header.texts, index)) and not is_blank(cell_at(row, index - 1)):
            if not is_link(text := cell_text(cell_at(row, index))):
                break
            _warn(record, index, f"{quoted(text)} has no header, and is read as a predecessor.")
            more.append(text)
            read.add(index)
            index += 1
        if more:
            own = [cell_text(record.cells["Predecessors"])] if record.has("Predecessors") else []
            record.cells["Predecessors"] = ", ".join([*own, *more])
    return read


def _warn(record: Record, index: int, message: str) -> None:
    record.table.findings.warn(message, record.table.name, (record.row, index), "link columns")
