"""A row's probability and effects, whether they are typed as figures or as levels of Scales."""

import re
from copy import copy
from dataclasses import replace

from riskxl.model import limits
from riskxl.model.calendar import Calendar
from riskxl.model.ranges import Distribution
from riskxl.spreadsheet.cells.grid import Cell, Measured, Percentage
from riskxl.spreadsheet.cells.levels import is_score, is_worded, level_keys
from riskxl.spreadsheet.cells.text import cell_text, is_error, says_nothing
from riskxl.spreadsheet.cells.units import kind_of_unit
from riskxl.workbook import layout
from riskxl.workbook.risks.column_map import ColumnMap
from riskxl.workbook.risks.scales import NO_FIGURE, Figures, Scales, as_saving
from riskxl.workbook.sheets.ranges import read_shape, read_three_point
from riskxl.workbook.tables.headers.column_names import Heading
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record, Table

_OWN_CHANCE = re.compile(r"(?<=[ (])[<>]? ?\d[-–\d.,% ]*%(?=\)?$)")
_ENDS = [name for name, (_, _, bound) in layout.FIGURE_COLUMNS.items() if bound]
_TIME = ("Impact", "Delay")

# What a level brings, by the column that it stands in. Earlier columns go before later ones.
BRINGS = {"Probability": ("Probability",), "Delay": _TIME, "Loss": ("Loss",)}
BRINGS |= {"Impact": layout.EFFECTS}
_AS_A_FIGURE = {
    "Probability": "a chance from 0% to 100%",
    "Impact": "a share of the duration with its % sign, time under Delay, or money under Loss",
    "Delay": "a length of time",
    "Loss": "an amount of money",
}


class BlankLevelError(Exception):
    """A level is listed on Scales, but has no figure there yet."""


class FigureReader:
    """Reads a row's figures by the units and the levels that its table's headings have."""

    def __init__(
        self, columns: ColumnMap, scales: Scales, quantities: Quantities, shape: Distribution
    ) -> None:
        table, self.quantities = columns.table, quantities
        self._table, self._scales, self._shape = table, scales, shape
        self._in_levels, self._siblings = columns.in_levels, {quantities: self}
        self._present = {
            (figure, residual)
            for column, (figure, residual, _) in layout.FIGURE_COLUMNS.items()
            if column in table.headings
        }

    def on(self, calendar: Calendar) -> "FigureReader":
        """The same reader, but with the hours and weeks of another calendar."""
        quantities = self.quantities.on(calendar)
        if quantities not in self._siblings:
            sibling = self._siblings[quantities] = copy(self)
            sibling.quantities = quantities
            sibling._scales = Scales(self._scales.table, quantities, self._shape)
        return self._siblings[quantities]

    def read(self, record: Record, residual: bool = False) -> Figures:
        """The figures that a row gives, before or after its measure. Raises `BlankLevelError`."""
        typed: Figures = {}
        brought: Figures = {}
        headings = self._table.headings
        has_range = "Distribution" in record.cells and record.has(*_ENDS)
        shape = read_shape(record) if has_range else None
        for figure, wanted in BRINGS.items():
            if (figure, residual) not in self._present:
                continue
            column = layout.figure_column(figure, residual)
            cell = record.cells.get(column)
            if residual and cell_text(cell).lower() in ("none", "nil") and record.has("Cost"):
                brought = dict.fromkeys(wanted, NO_FIGURE) | brought
            elif column in self._in_levels and is_level(headings[column], cell, self._scales):
                # The same level after the measure is no change, whatever figure stands beside it.
                if not residual or cell != record.cells.get(figure):
                    brought = self._level(record, column, wanted) | brought
            elif figure == "Impact" and not _may_be_a_share(record, column):
                continue
            elif found := read_three_point(record, column, self.quantities, shape or self._shape):
                typed[figure] = found
        if "Impact" in typed and max(map(abs, typed["Impact"][:3])) > limits.LARGEST_IMPACT:
            record.error(
                layout.figure_column("Impact", residual),
                f"as a share of the duration that is past the limit of {limits.LARGEST_IMPACT:,.0f}"
                ". Time belongs under Delay, and money under Loss",
            )
            del typed["Impact"]
        if not typed.keys().isdisjoint(_TIME):
            brought = {name: figure for name, figure in brought.items() if name not in _TIME}
        for name in (brought.keys() - typed.keys()) if residual else ():
            if name not in self._in_levels and name != "Probability" and record.has(name):
                column = layout.figure_column(name, residual=True)
                reason = (
                    f"after the measure, a level of Scales takes its place. Give a {column} too"
                )
                record.warn(name, reason, f"level after {name}")
        return brought | typed

    def _level(self, record: Record, column: str, wanted: tuple[str, ...]) -> Figures:
        figure, cell = layout.figure_of(column), record.cells[column]
        needs = "Delay or Loss" if figure == "Impact" else figure
        figures = self._scales.look_up(cell, wanted)
        if figures is None and figure != "Probability" and (size := unsigned(cell)) is not cell:
            figures = self._scales.look_up(size, wanted)
            figures = figures and {name: as_saving(each) for name, each in figures.items()}
        is_exact = any(self._scales.lists(each, exactly=True) for each in (cell, unsigned(cell)))
        if figures and not is_exact:
            reason = f"{self._scales.name} has no level of just that text. List it there"
            record.ask(column, reason, "a level like it stands in")
        # Format 1 read any number under Impact, so one that Scales lacks must not be refused.
        was_read = self._table.format.newest == 1 and self._in_levels == {"Impact"}
        was_read &= column not in self._table.stated
        if figures == {} or (figures is None and was_read and cell and not is_worded(cell)):
            reason = f"its {needs} is still blank on {self._scales.name}, so this risk is left out"
            record.warn(column, reason, "blank level")
            raise BlankLevelError
        if figures is None and level_keys(cell) == ["0"]:
            return dict.fromkeys(wanted, NO_FIGURE)
        if figures is None and figure == "Probability" and (own := _OWN_CHANCE.search(str(cell))):
            figured = replace(record, cells={column: own[0]})
            return {
                figure: read_three_point(figured, column, self.quantities, "uniform") or NO_FIGURE
            }
        if figures is None:
            record.error(
                column,
                f"that is no level of a Scales sheet. List it there under Level, with the {needs} "
                f"that it stands for; or give {_AS_A_FIGURE[figure]}",
            )
        return figures or {}


def level_columns(table: Table, scales: Scales) -> set[str]:
    """The columns that hold levels of Scales."""
    return {
        name
        for name, heading in table.headings.items()
        if name in layout.FIGURE_COLUMNS and name not in _ENDS
        if any(is_level(heading, cell, scales) for cell in table.distinct(name))
    }


def is_level(heading: Heading, cell: Cell, scales: Scales) -> bool:
    """Words and symbols are levels. A number is one where its column is scored."""
    figure = layout.figure_of(heading.item.name)
    if says_nothing(cell) or is_error(cell):
        return False
    is_name = isinstance(cell, str) and not re.match(r"\W*\d", cell)
    if is_worded(cell) or (is_name and scales.look_up(cell, BRINGS[figure])):
        return True
    if figure == "Probability":
        is_no_chance = is_score(cell) and not is_score(cell, 1) and not heading.unit
        return not is_share(cell) and (heading.scored or is_no_chance)
    # A score that was pasted into a column of percentages shows as 400%.
    return heading.scored and ("%" not in cell_text(cell) or not is_share(cell))


def unsigned(cell: Cell) -> Cell:
    """3 for the score -3, which an opportunity may have; any other cell as it is."""
    text = cell_text(cell)
    return text[1:] if re.fullmatch("-[1-9]", text) else cell


def is_share(cell: Cell) -> bool:
    """Whether the cell is a fraction, or a percentage that is no pasted score."""
    if isinstance(cell, Percentage):
        return bool(cell % 1)
    return not is_worded(cell) and bool(re.search(r"^0?[.,]\d|%", cell_text(cell)))


def _may_be_a_share(record: Record, column: str) -> bool:
    """False, with an error, if a cell for a share of the duration holds time or money."""
    cell = record.cells.get(column)
    text = cell.unit if isinstance(cell, Measured) else cell
    kind = kind_of_unit(re.sub(r"[-+\d.,]", "", text[:50])) if isinstance(text, str) else None
    if (effect := layout.EFFECT_IN.get(kind, "Impact")) != "Impact":
        record.error(column, f"it is a share of the duration. Put {kind} under {effect}")
    return effect == "Impact"
