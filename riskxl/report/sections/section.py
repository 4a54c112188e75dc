"""A table with its heading and its note."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from riskxl.report.canvas.columns import Column, signed_column, write_grid_table
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.results import Results
from riskxl.report.content.units import decimals_needed


class Section(NamedTuple):
    """`highlight` holds the rows, from 0, that stand out. Without a heading it follows another."""

    heading: str
    columns: Sequence[Column]
    note: str = ""
    highlight: Collection[int] = ()


def time_changes(results: Results, title: str, values: Iterable[float | None]) -> Column:
    """Simulated differences in time."""
    units, times = results.units, results.times(values)
    decimals = decimals_needed(times, units.time_decimals)
    return signed_column(units.time_title(title), times, decimals)


def money_changes(results: Results, title: str, values: Iterable[float | None]) -> Column:
    """Simulated differences in money."""
    units = results.units
    return signed_column(units.money_title(title), results.amounts(values), units.money_decimals)


def write_sections(sheet: ResultSheet, *sections: Section) -> None:
    """On a sheet whose columns are narrow and all alike."""
    for heading, columns, note, highlight in sections:
        if heading:
            sheet.heading(heading)
        else:
            sheet.advance(4)
        write_grid_table(sheet, columns, highlight)
        if note:
            sheet.note(note)
