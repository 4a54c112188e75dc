"""What every sheet that riskxl writes shares: cell formats, and text that stays text."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from itertools import chain, count
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_pixel_width
from xlsxwriter.worksheet import Worksheet

from riskxl.spreadsheet.palette import FONT, FONT_SIZE, INK

DATE_FORMAT = "d mmm yyyy"
LONGEST_CELL_TEXT = 32_767
FORMULA_STARTS = ("=", "+", "-", "@", "'")

# Control characters, and the ones that reverse the direction of the text after them.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]+")
_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


def new_workbook(target: BinaryIO, date_1904: bool = False) -> Workbook:
    """A workbook that never turns text into a formula or link, and is the same on every run."""
    options = {
        "in_memory": True,
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "date_1904": date_1904,
    }
    workbook = Workbook(target, options)
    workbook.set_properties({"created": datetime(2000, 1, 1)})
    return workbook


def free_sheet_name(usual: str, taken: Iterable[str]) -> str:
    """`usual`, or `usual (riskxl)` and so on if the user has a sheet of that name."""
    used = {name.casefold() for name in taken}
    names = chain([usual, f"{usual} (riskxl)"], (f"{usual} (riskxl {n})" for n in count(2)))
    return next(name for name in names if name.casefold() not in used)


class Styles:
    """A workbook's cell formats, each made once. Properties are XlsxWriter's."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._formats: dict[frozenset[tuple[str, Any]], Format] = {}
        self._properties: dict[int, dict[str, Any]] = {}

    def __call__(self, **properties: Any) -> Format:
        key = frozenset(properties.items())
        if key not in self._formats:
            # Without the empty scheme, Calibri means "the theme's body font", whatever that is.
            font = {"font_name": FONT, "font_scheme": "", "font_size": FONT_SIZE, "font_color": INK}
            style = self._workbook.add_format(font | {"valign": "vcenter"} | properties)
            self._formats[key] = style
            self._properties[id(style)] = properties
        return self._formats[key]

    def changed(self, style: Format, **properties: Any) -> Format:
        """One of these formats with some properties replaced."""
        return self(**self._properties[id(style)] | properties)

    def write_text(self, sheet: Worksheet, row: int, column: int, text: str, style: Format) -> None:
        """Write text that stays text, even when someone edits the cell and presses Enter."""
        text = _NOT_IN_XML.sub("\ufffd", text)[:LONGEST_CELL_TEXT]
        if not text:
            sheet.write_blank(row, column, None, style)
            return
        if text.startswith(FORMULA_STARTS):
            style = self.changed(style, quote_prefix=True)
        if text.startswith("<r>"):
            # Older releases of XlsxWriter would copy this into the file as XML.
            sheet.write_rich_string(row, column, "<", "r", text[2:], style)
        else:
            sheet.write_string(row, column, text, style)


def one_line(text: str) -> str:
    """Text fit for display anywhere: control characters, line breaks included, become a space."""
    if text.isprintable():
        return text
    return _NOT_IN_XML.sub("\ufffd", _CONTROLS.sub(" ", text))


def shortened(text: str, most: int) -> str:
    """The text on one line, cut to `most` characters with an ellipsis."""
    text = one_line(text)
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


@lru_cache(maxsize=2**15)
def text_pixels(text: str, size: float = FONT_SIZE, bold: bool = False) -> float:
    """About how wide one line of text is, erring on the wide side."""
    pixels: float = xl_pixel_width(text)
    if not text.isascii():
        pixels += 7 * sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return pixels * size / 11 * (1.08 if bold else 1.03)


def wrapped_lines(text: str, pixels: float, size: float = FONT_SIZE, bold: bool = False) -> int:
    """The lines that text takes when it wraps at this width."""
    if text_pixels(text, size, bold) <= pixels:
        return 1
    space = text_pixels(" ", size, bold)
    lines, used = 1, 0.0
    for word in text.split(" "):
        width = text_pixels(word, size, bold)
        if used and used + width > pixels:
            lines, used = lines + 1, 0.0
        full_lines, rest = divmod(used + width, pixels)
        lines, used = lines + int(full_lines), rest + space
    return lines
