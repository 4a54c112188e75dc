"""A figure with its range: in three columns, in two, or as a band in one cell."""

from collections.abc import Callable
from dataclasses import replace

from riskxl.model.ranges import Distribution, Range, ThreePoint, three_point
from riskxl.spreadsheet.cells.grid import Cell
from riskxl.spreadsheet.cells.levels import band_ends
from riskxl.spreadsheet.cells.text import CellError, cell_text, name_key
from riskxl.workbook import layout
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record

# Reads the number in one column of a record.
Reader = Callable[[Record, str], float | None]

_SHAPES: dict[str, Distribution] = {
    **dict.fromkeys(("pert", "betapert", "beta"), "PERT"),
    **dict.fromkeys(("triangle", "triangular", "triang", "tri"), "triangle"),
    "uniform": "uniform",
    "trigen": "trigen",
}
_SAMPLE_BANDS = {"Impact": "50-100%", "Delay": "3-6 months", "Loss": "500k-900k"}


def read_shape(record: Record, column: str = "Distribution") -> Distribution | None:
    def parse(cell: Cell) -> Distribution:
        shape = _shape_named(cell)
        if shape is None:
            raise CellError(f"it must be {layout.SHAPES}")
        if shape == "trigen" and record.table.format.newest < layout.FORMAT:
            raise CellError(layout.NEEDS_FORMAT_3)
        return shape

    return record.read(column, parse) if column in record.cells else None


def _shape_named(cell: Cell) -> Distribution | None:
    return _SHAPES.get(name_key(cell_text(cell)).removesuffix("distribution"))


def range_of(figure: ThreePoint) -> Range | None:
    low, _, high, shape = figure
    return Range(low, high, shape) if low < high else None


def read_three_point(
    record: Record, column: str, quantities: Quantities, shape: Distribution
) -> ThreePoint | None:
    """A column's figure with its min and max; None if it is blank or wrong.

    It has the shape that the row names for this figure, or else `shape`. Without a most likely
    value it is uniform, unless it is trigen, which says what its ends mean, and is no level's band.
    """
    ends = f"{column} min", f"{column} max"
    if record.cells.keys().isdisjoint((column, *ends)):
        return None
    figure = layout.figure_of(column)
    read: Reader = quantities.share if figure == "Probability" else quantities.read
    if figure in layout.FIGURES and (band := band_ends(record.cells.get(column))):
        return _band(record, column, band, read)
    likely = read(record, column)
    low, high = (read(record, end) for end in ends) if record.has(*ends) else (None, None)
    if low is None and high is None:
        return None if likely is None else three_point(float(likely))
    given = ends[low is None]
    if likely is None:
        if low is not None and high is not None:
            even, own = _uniform(record, given, low, high), f"{figure} distribution"
            if (_shape_named(record.cells.get(own)) or shape) == "trigen" and not record.has(
                "Level"
            ):
                return even and even._replace(distribution=read_shape(record, own) or shape)
            return even
        if not record.has(column, ends[low is not None]):
            record.error(given, f"give {ends[low is not None]} too, or the most likely {column}")
        return None
    low, high = (likely if end is None else end for end in (low, high))
    # Savings may be listed by their size: from -5 to -20.
    low, high = sorted((low, high)) if max(low, high) <= 0 else (low, high)
    if not low <= likely <= high:
        wrong = ends[1] if likely > high and record.has(ends[1]) else given
        record.error(wrong, f"the most likely {column} must lie between its min and its max")
        return three_point(float(likely))
    shape = read_shape(record, f"{figure} distribution") or shape
    return ThreePoint(float(low), float(likely), float(high), shape)


def _band(
    record: Record, column: str, band: tuple[str, str | None], read: Reader
) -> ThreePoint | None:
    figure = layout.figure_of(column)
    top = band[1] or ("100%" if figure == "Probability" else None)
    if top is None:
        sample = _SAMPLE_BANDS[figure]
        # Nearly every published scale leaves its highest level open.
        if "Level" not in record.table.headings:
            record.error(column, f"give its upper end too, as in {sample}")
            return None
        reason = f"it counts as no more than that. Give its upper end too, as in {sample}"
        record.warn(column, reason, "open band")
        top = band[0]
    low, high = (read(replace(record, cells={column: end}), column) for end in (band[0], top))
    return None if low is None or high is None else _uniform(record, column, low, high)


def _uniform(record: Record, column: str, low: float, high: float) -> ThreePoint | None:
    if low > max(high, 0):
        record.error(column, "the lower end of its range lies above the upper one")
        return None
    return ThreePoint(float(min(low, high)), (low + high) / 2, float(max(low, high)), "uniform")
