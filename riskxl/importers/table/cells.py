"""An export's durations and links, reworded for the workbook's readers, which then read them.

MS Project writes units and link types in its own language, and has elapsed time. P6 writes a link
as `A20: SS 2`, and GanttProject as `20-SS=P2D`. Smartsheet writes elapsed days as `e3d`, and a
milestone as `~0`.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

from riskxl.importers.table.words import LINK_WORDS, clock_hours_in, english_unit
from riskxl.model.calendar import HOURS_PER_DAY
from riskxl.spreadsheet.cells.grid import Cell, Percentage
from riskxl.spreadsheet.cells.text import CellError, cell_text, name_key, plain
from riskxl.spreadsheet.cells.values import Notation
from riskxl.workbook.tables.ids import IdIndex
from riskxl.workbook.tables.links import TypedLink, Warn, parse_links
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record

_UNIT = re.compile(r"(?<=\d) ?([^\W\d_][^\d%]{0,30}?%?)[.?*]*$")
_LAG = re.compile(r"[-+] ?[\d.,]+ ?[^\d+-]*$")
_P6_LINK = re.compile(r"(.+): ?(FS|SS|FF|SF) ?(-?)([\d.,]+) ?(\w*)")
_GANTT_PROJECT_LINK = re.compile(r"(\d+)-(FS|SS|FF|SF)(?:[=>]P(-?)(\d+)D)?")
_LONGEST_LINK = 400


class Length(NamedTuple):
    """`hours` of work, or of the clock if `elapsed`. With `percent`, a share in their place."""

    hours: float = 0.0
    elapsed: bool = False
    percent: bool = False


@dataclass(frozen=True)
class WrittenLink:
    """A link as a cell gives it. `other` is an ID, or else the text that names no task."""

    other: str
    type: str = "FS"
    lag: Length = Length()  # noqa: RUF009


def read_length(record: Record, column: str, quantities: Quantities, unit: str) -> Length | None:
    """A duration or a lag. `unit` is that of a bare number, where the header names none."""
    if column not in record.cells:
        return None
    text = plain(cell_text(record.cells[column]))
    if unit and not record.table.headings[column].unit and re.fullmatch(r"[-+]?[\d.,]+", text):
        record.cells[column] = text = f"{text} {unit}"
    english, clock_hours = in_english(re.sub(r"^~(?=0$)|^(e)([\d.]+)(?=[wdhm]$)", r"\2\1", text))
    if english != text:
        record.cells[column] = english
    days = quantities.read(record, column, signed=column == "Lag")
    return None if days is None else _length(days, clock_hours)


def in_english(text: str) -> tuple[str, float | None]:
    """The text with its unit in English. Elapsed time is given as hours, and how many one is."""
    unit = _UNIT.search(text[-_LONGEST_LINK:])
    if not unit:
        return text, None
    amount = text.removesuffix(unit[0])
    if unit[1].endswith("%"):
        return f"{amount}%", 1
    if english := english_unit(unit[1]):
        return (text if english == unit[1] else f"{amount} {english}"), None
    hours = clock_hours_in(unit[1])
    return (f"{amount} h" if hours else text), hours


def _length(days: float, clock_hours: float | None) -> Length:
    if isinstance(days, Percentage):
        return Length(float(days), bool(clock_hours), percent=True)
    return Length(days * HOURS_PER_DAY * (clock_hours or 1), bool(clock_hours))


@dataclass(frozen=True)
class LinkReader:
    """Reads cells that link to `ids`. `unit` is that of P6's lags, which name none."""

    ids: IdIndex
    notation: Notation
    unit: str = ""

    def links(self, cell: Cell, warn: Warn = lambda _: None) -> list[WrittenLink]:
        """A part that is a link to no task of the table is returned as it was written."""
        parts = _parts(plain(cell_text(cell)))
        reworded = [self._reworded(part) for part in parts]
        if all(text == part for (text, _), part in zip(reworded, parts, strict=True)):
            try:
                return [
                    _written(link)
                    for link in parse_links(cell, self.ids, lambda _: self.notation, warn)
                ]
            except CellError:
                if not isinstance(cell, str) and not cell_text(cell).isdecimal():
                    raise
        links = []
        for part, (text, clock_hours) in zip(parts, reworded, strict=True):
            try:
                typed = parse_links(text, self.ids, lambda _: self.notation)
                links += [_written(link, clock_hours) for link in typed]
            except CellError:
                if self._is_misspelt(text):
                    raise
                links.append(WrittenLink(part))
        return links

    def _reworded(self, part: str) -> tuple[str, float | None]:
        if len(part) > _LONGEST_LINK or self.ids.knows(part):
            return part, None
        if p6 := _P6_LINK.fullmatch(part):
            part = f"{p6[1]}{p6[2]}{p6[3] or '+'}{p6[4]} {p6[5] or self.unit}".strip()
        elif link := _GANTT_PROJECT_LINK.fullmatch(part):
            part = f"{link[1]}{link[2]}{link[3] or '+'}{link[4] or 0}"
        found = _LAG.search(part)
        head, lag = (part[: found.start()], found[0]) if found else (part, "")
        id_, word = head.strip()[:-2], name_key(head.strip()[-2:])
        if word in LINK_WORDS and not self.ids.knows(head) and self.ids.knows(id_):
            head = id_ + LINK_WORDS[word]
        lag, clock_hours = in_english(lag.replace(",", "."))
        return head + lag, clock_hours

    def _is_misspelt(self, text: str) -> bool:
        """Whether a part names a task, but goes on wrongly. MS Project cuts long lists short."""
        named = re.match(r"(\D*\d+)[^\d.]", text)
        return bool(named and self.ids.knows(named[1]))


def _written(link: TypedLink, clock_hours: float | None = None) -> WrittenLink:
    return WrittenLink(link.predecessor, link.type, _length(link.lag, clock_hours))


def _parts(text: str) -> list[str]:
    """Commas part the links, but for a decimal comma: one between a signed number and a unit."""
    parts: list[str] = []
    for piece in filter(None, map(str.strip, re.split("[,;]", text))):
        fraction = re.fullmatch(r"\d+ ?(\D+)", piece)
        unit = fraction[1] if fraction else ""
        has_unit = "%" in unit or english_unit(unit) or clock_hours_in(unit)
        if parts and has_unit and re.search(r"[-+] ?\d+$", parts[-1][-20:]):
            parts[-1] += f",{piece}"
        else:
            parts.append(piece)
    return parts
