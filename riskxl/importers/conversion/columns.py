"""Columns that an import adds to Activities beside ours: codes, text fields, the user's own."""

from collections.abc import Sequence

from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.schedule import Task, UniqueNames
from riskxl.spreadsheet.cells.grid import Cell, Grid
from riskxl.spreadsheet.cells.text import name_key
from riskxl.workbook.layout import ACTIVITIES
from riskxl.workbook.tables.findings import Findings
from riskxl.workbook.tables.rows import read_table

# Cells of Activities, by their header and then by the activity's ID.
Cells = dict[str, dict[str, Cell]]

_OURS = [column.name for column in ACTIVITIES.columns]


def source_columns(tasks: Sequence[Task], notes: Notes) -> Cells:
    """The tasks' codes, under headers that a solve neither reads as ours nor warns of."""
    columns: Cells = {}
    names = UniqueNames("Text")
    for name in dict.fromkeys(name for task in tasks for name in task.codes):
        plain = " ".join(name.replace("=", " ").split())
        fitting = (each for each in (plain, f"Source {plain}") if is_free(each, quietly=True))
        header = names.unused(next(fitting, ""))
        columns[header] = {task.id: task.codes[name] for task in tasks if name in task.codes}
        notes.add(Topic.CODES, header if header == name else f"{name}, as {header}")
    return columns


def is_free(header: str, quietly: bool = False) -> bool:
    """Whether the reader leaves such a column alone; `quietly`, without a warning too."""
    findings, blanks = Findings(), [None] * (len(_OURS) - 1)
    grid: Grid = [[*_OURS, header], *([id_, *blanks, id_] for id_ in "AB")]
    is_own = len(_OURS) in read_table(ACTIVITIES, "", grid, findings, len(grid)).own
    is_doubted = findings.errors or (quietly and findings.warnings)
    return is_own and not is_doubted and name_key(header) not in map(name_key, _OURS)
