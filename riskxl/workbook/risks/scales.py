"""The Scales sheet: the figures that a register's scores and words stand for."""

from collections.abc import Sequence
from itertools import pairwise

from riskxl.model.ranges import Distribution, ThreePoint
from riskxl.spreadsheet.cells.grid import Cell, Grid
from riskxl.spreadsheet.cells.levels import MARKS, level_keys
from riskxl.spreadsheet.cells.text import cell_text, quoted
from riskxl.workbook import layout
from riskxl.workbook.sheets.ranges import read_three_point
from riskxl.workbook.tables.headers.header_row import filled_rows, vocabulary_of
from riskxl.workbook.tables.ids import parse_id
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record, Table

# A probability and effects, by their names in `layout.FIGURES`.
Figures = dict[str, ThreePoint]
NO_FIGURE = ThreePoint(0.0, 0.0, 0.0)

# Whole numbers that reach this are hardly shares of a duration.
LEAST_TOP_SCORE = 3

_COLUMNS_SEARCHED = 100

# Columns with other names of a level, and the figures that each name stands for.
_LABELS: dict[str, Sequence[str]] = {
    "Label": layout.FIGURES,
    "Probability label": ("Probability",),
    "Impact label": layout.EFFECTS,
}


class Scales:
    """The levels. One may stand on several rows, each with other figures."""

    def __init__(self, table: Table, quantities: Quantities, shape: Distribution) -> None:
        self.name, self.table = table.name, table
        self._levels: dict[str, Figures] = {}
        self._given: set[str] = set()
        other_names: list[tuple[str, Figures, Sequence[str]]] = []
        for record in table.records:
            level = record.read("Level", parse_id, "give the score or the word")
            read = {f: read_three_point(record, f, quantities, shape) for f in layout.FIGURES}
            figures = {name: figure for name, figure in read.items() if figure}
            is_large = figures.get("Impact", NO_FIGURE).high >= LEAST_TOP_SCORE
            if is_large and not _has_percent(record):
                reason = "it is a share of the duration, so type its % sign. Time belongs under"
                record.error("Impact" if record.has("Impact") else "Impact max", f"{reason} Delay")
            if level:
                self._given |= figures.keys()
                own, *keys = level_keys(level)
                if not self._add(own, figures, layout.FIGURES):
                    record.error("Level", "a row above gives it other figures. Keep one")
                other_names += [(key, figures, layout.FIGURES) for key in keys]
                for column, its in _LABELS.items():
                    other_names += [(k, figures, its) for k in level_keys(record.label(column))]
        for each in other_names:
            self._add(*each)
        for part in dict.fromkeys(r.table for r in table.records if _has_bare_delay(r)):
            title, unit = part.headings["Delay"].text, quantities.notation.calendar.time_unit
            part.warn("Delay", f"The numbers under {quoted(title)} are read as {unit}.")

    def _add(self, key: str, figures: Figures, wanted: Sequence[str]) -> bool:
        """False if the level has other figures already."""
        listed = self._levels.setdefault(key, {})
        names = figures.keys() & wanted
        return not [
            name for name in names if listed.setdefault(name, figures[name]) != figures[name]
        ]

    def lists(self, cell: Cell, exactly: bool = False) -> list[str]:
        """The keys of the levels that the cell names. Unless `exactly`, H will do for H+."""
        keys = level_keys(cell)
        if (listed := [key for key in keys if key in self._levels]) or exactly:
            return listed
        loose = {key.rstrip(MARKS) for key in keys} - {""}
        return [key for key in self._levels if key.rstrip(MARKS) in loose]

    def look_up(self, cell: Cell, wanted: Sequence[str]) -> Figures | None:
        """The wanted figures of a level: none if they are still blank, None if it is not listed.

        A figure that only other levels have is 0. `High - Medium` is neither of those two levels.
        """
        keys, listed = level_keys(cell), self.lists(cell)
        found = [
            {f: self._levels[key].get(f, NO_FIGURE) for f in wanted if f in self._given}
            for key in listed
            if not self._levels[key].keys().isdisjoint(wanted)
        ]
        is_two_words = len(found) > 1 and keys[0] not in listed and all(map(str.isalpha, listed))
        if not listed or (is_two_words and found[0] != found[1]):
            return None
        return found[0] if found else {}


def as_saving(effect: ThreePoint) -> ThreePoint:
    low, likely, high, shape = effect
    return ThreePoint(0.0 - high, 0.0 - likely, 0.0 - low, shape) if effect.mean > 0 else effect


def split_scales(grid: Grid) -> list[Grid]:
    """A grid for each table, where several stand under or beside each other. Cells stay put."""
    headers = {row: starts for row in filled_rows(grid) if (starts := _table_starts(grid[row]))}
    if sum(map(len, headers.values())) < 2:
        return [grid]
    return [
        [[]] * top + [[*[None] * left, *row[left:right]] for row in grid[top:bottom]]
        for top, bottom in pairwise([*headers, len(grid)])
        for left, right in zip(headers[top], [*headers[top][1:], None], strict=True)
    ]


def _table_starts(row: Sequence[Cell]) -> list[int]:
    """Where tables start, if the row is a header: at each Level that a figure follows."""
    starts: list[int] = []
    level = None
    for index, cell in enumerate(row[:_COLUMNS_SEARCHED]):
        names = [match.item.name for match in vocabulary_of(layout.SCALES).matches(cell)]
        if level is None and "Level" in names:
            level = index
        elif level is not None and names and names[0] in layout.FIGURE_COLUMNS:
            starts.append(level if starts else 0)
            level = None
    return starts


def _has_bare_delay(record: Record) -> bool:
    """Whether a number stands under a header such as Schedule impact, which names no unit."""
    if not isinstance(record.cells.get("Delay"), int | float):
        return False
    heading = record.table.headings["Delay"]
    return not heading.unit and "delay" not in heading.text.lower()


def _has_percent(record: Record) -> bool:
    headings = record.table.headings
    columns = [name for name in ("Impact", "Impact max") if name in record.cells]
    return any("%" in headings[name].unit + cell_text(record.cells[name]) for name in columns)
