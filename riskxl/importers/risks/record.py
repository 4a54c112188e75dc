"""What an import took from its source, kept so that the next can tell it from what was typed.

A workbook is a set of facts, such as the Duration of one activity or one link. A hidden sheet has
a checksum of each fact of the source, and so gives away nothing that the user later deletes.
"""

import struct
from base64 import b64decode, b64encode
from collections.abc import Iterable
from zlib import crc32

from riskxl.importers.conversion.columns import Cells
from riskxl.model.activity import Activity
from riskxl.model.project import Project
from riskxl.model.wording import date_text
from riskxl.spreadsheet.cells.grid import Cell, Grid
from riskxl.spreadsheet.cells.text import cell_text
from riskxl.workbook.template.rows import activity_row, settings_row, working_days_text

# What a fact is about, and then the IDs of the activities that it belongs to.
Key = tuple[str, ...]
Facts = dict[Key, str]

_TITLE = "By these checksums, the next riskxl import tells what you typed from what it wrote (1)."
_LETTERS_IN_A_CELL = 30_000


def facts_of(project: Project, columns: Cells, activities: Iterable[Activity] = ()) -> Facts:
    """All but the risks and the weather. `activities` take the place of the project's own."""
    found: dict[Key, Cell] = {(name,): value for name, value in settings_row(project).items()}
    for activity in activities or project.activities:
        row = activity_row(activity, project.calendar)
        found |= {(name, activity.id): value for name, value in row.items() if name != "ID"}
    for header, cells in columns.items():
        found |= {(header, id_): cell for id_, cell in cells.items()}
    for link in project.links:
        lag = f"with a lag of {link.lag:.10g}{' edays' * link.elapsed}" if link.lag else "added"
        found[f"{link.type} link", link.predecessor, link.activity] = lag
    found |= {(f"Units of {each.resource}", each.activity): each.units for each in project.labor}
    found |= {(f"Unit cost of {each.name}",): each.unit_cost for each in project.resources}
    for each in project.calendars:
        week = f"{working_days_text(each.working_days)}, {each.hours_per_day:g} h"
        found[f"Calendar {each.name}",] = week
    for each in (project.calendar, *project.calendars):
        for days, kind in ((each.holidays, "day off"), (each.extra_days, "working day")):
            found |= {(f"{date_text(day)} on calendar {each.name}",): kind for day in sorted(days)}
    return {key: _text(value) for key, value in found.items() if value not in (None, "")}


def _text(value: Cell) -> str:
    """Saving a workbook may change a number's last digits."""
    return f"{value:.12g}" if type(value) is float else cell_text(value)


def checksum(key: Key, value: str) -> int:
    return crc32("\t".join((*key, value)).encode(errors="replace"))


def record_of(facts: Facts) -> list[str]:
    """The texts of the sheet's first column."""
    sums = struct.pack(f"<{len(facts)}I", *map(checksum, facts, facts.values()))
    text, size = b64encode(sums).decode(), _LETTERS_IN_A_CELL
    return [_TITLE, *(text[at : at + size] for at in range(0, len(text), size))]


def checksums_in(grid: Grid) -> set[int]:
    """There are none if the sheet is missing, as before riskxl had it, or is damaged."""
    title, *texts = [cell_text(row[0]) for row in grid if row] or [""]
    try:
        data = b64decode("".join(texts) * (title == _TITLE), validate=True)
        return {number for (number,) in struct.iter_unpack("<I", data)}
    except (ValueError, struct.error):
        return set()
