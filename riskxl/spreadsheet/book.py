"""The workbook inside a package: its sheets, and which of them hold our results."""

import html
import re
from collections.abc import Collection
from dataclasses import dataclass

from riskxl.spreadsheet.cells.grid import RESULT_MARK
from riskxl.spreadsheet.package import (
    MAIN,
    RELATIONSHIP_TYPES,
    ROOT,
    AnyElement,
    Element,
    Package,
    PackageError,
    children,
    parse,
    stream,
    whole_number,
)

RELATIONSHIP_ID = f"{{{RELATIONSHIP_TYPES}}}id"

# Excel refuses to open a file whose extension does not match its content.
CONTENT_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    ".xltx": "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ".xltm": "application/vnd.ms-excel.template.macroEnabled.main+xml",
}
# In a solved workbook, the request for a calculation on loading is spelled like this if riskxl
# added it, and as 1 if it was there before. Only then may a saved 0 be a placeholder.
OUR_REQUEST = "true"
# Libraries that save placeholders pose as this build of Excel 2007.
_POSED_BUILD = "4505"
_MACRO_PARTS = {"vbaProject", "xlMacrosheet", "xlIntlMacrosheet"}


class OtherFormatError(PackageError):
    """The package may be sound, but it is not the usual Excel workbook."""


@dataclass(eq=False)
class Tab:
    """A sheet as the workbook lists it.

    `entry` is its element in the workbook part, `marked` says that it holds our results, and
    `code_name` is its name in macros.
    """

    entry: Element
    part: str | None
    marked: bool = False
    selected: bool = False
    code_name: str | None = None

    @property
    def name(self) -> str:
        return self.entry.get("name", "")

    @property
    def visible(self) -> bool:
        return self.entry.get("state", "visible") == "visible"


def is_true(text: str | None) -> bool:
    return (text or "").strip() in ("1", "true")


class Book:
    """`root` is the parsed workbook part, and `sheets` are in the order of their tabs."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.part = package.related(ROOT, "officeDocument") or ROOT
        if not self.part or self.part.lower().endswith(".bin"):
            raise OtherFormatError
        self.root = parse(package[self.part])
        if self.root.tag != MAIN + "workbook":
            raise OtherFormatError
        self.sheets = self._read_sheets()

    @property
    def has_macros(self) -> bool:
        return any(link.kind in _MACRO_PARTS for link in self.package.relationships(self.part))

    @property
    def counts_from_1904(self) -> bool:
        return any(is_true(e.get("date1904")) for e in self.root.iterfind(MAIN + "workbookPr"))

    @property
    def writer_asks_to_calculate(self) -> bool:
        """Whether the program that saved the workbook, and not riskxl, asks for a calculation."""
        request = self._attributes("calcPr").get("fullCalcOnLoad")
        solved = any(sheet.marked for sheet in self.sheets)
        return is_true(request) and not (solved and request == OUR_REQUEST)

    @property
    def saved_by_excel(self) -> bool:
        writer = self._attributes("fileVersion")
        return writer.get("appName") == "xl" and writer.get("rupBuild") not in (None, _POSED_BUILD)

    @property
    def saved_by_libreoffice(self) -> bool:
        return self._attributes("fileVersion").get("appName") == "Calc"

    @property
    def may_be_stale(self) -> bool:
        """Whether calculation is manual, and none was completed before saving.

        Excel calculates before it saves, unless told not to. Other programs need not.
        """
        options = self._attributes("calcPr")
        on_save = is_true(options.get("calcOnSave", "1" if self.saved_by_excel else "0"))
        completed = on_save and is_true(options.get("calcCompleted", "1"))
        return options.get("calcMode") == "manual" and not completed

    @property
    def defined_names(self) -> list[Element]:
        return children(self.root.find(MAIN + "definedNames"))

    def owner(self, defined_name: Element) -> Tab | None:
        """The sheet to which a name is local; None for a name of the whole workbook."""
        return self.sheet_at(defined_name.get("localSheetId"))

    def sheet_at(self, position: str | None) -> Tab | None:
        index = whole_number(position)
        return self.sheets[index] if index is not None and index < len(self.sheets) else None

    def points_at(self, sheet: Tab) -> bool:
        """Whether a formula, name, chart, link or pivot table of the user's needs this sheet."""
        name, quoted = re.escape(sheet.name), re.escape(sheet.name.replace("'", "''"))
        mention = re.compile(f"'{quoted}'!|(?<![\\w.]){name}!|sheet=\"{name}\"", re.IGNORECASE)
        ours = [other for other in self.sheets if other.marked]
        if any(
            mention.search(n.text or "") for n in self.defined_names if self.owner(n) not in ours
        ):
            return True
        own = (other.part for other in self.sheets if other.part and not other.marked)
        parts = {part for start in own for part in self.package.reachable(start)}
        texts = (self.package[part].decode(errors="replace") for part in parts)
        return any(mention.search(html.unescape(text)) for text in texts)

    def _attributes(self, tag: str) -> dict[str, str]:
        return next((dict(element.attrib) for element in self.root.iterfind(MAIN + tag)), {})

    def _read_sheets(self) -> list[Tab]:
        links = self.package.relationships(self.part)
        sheets = []
        for entry in self.root.iterfind(f"{MAIN}sheets/{MAIN}sheet"):
            id_ = entry.get(RELATIONSHIP_ID)
            parts = [link.part for link in links if link.id == id_]
            # Only the module sheets of very old macro workbooks have no part, and so no ID.
            if id_ and len(parts) != 1:
                raise PackageError(f"it does not say where the sheet {entry.get('name')} is stored")
            sheets.append(Tab(entry, parts[0] if id_ else None))
        if not sheets:
            raise PackageError("it has no sheets")
        corners = [self._read_top(sheet) for sheet in sheets]
        marks = {RESULT_MARK, *self._shared_marks([c for c in corners if isinstance(c, int)])}
        for sheet, corner in zip(sheets, corners, strict=True):
            sheet.marked = corner in marks
        return sheets

    def _read_top(self, sheet: Tab) -> str | int | None:
        """Note the sheet's properties, and return A1's text or its place among shared strings."""
        xml = self.package[sheet.part] if sheet.part else b"<none/>"
        for element in stream(xml, "sheetPr", "sheetView", "row", "sheetData"):
            if element.tag in (MAIN + "row", MAIN + "sheetData"):
                return _corner(element)
            sheet.code_name = element.get("codeName", sheet.code_name)
            sheet.selected |= is_true(element.get("tabSelected"))
        return None

    def _shared_marks(self, places: Collection[int]) -> list[int]:
        items = stream(self.package.read_related(self.part, "sharedStrings"), "si")
        strings = zip(range(max(places, default=-1) + 1), items, strict=False)
        return [
            place for place, item in strings if place in places and text_of(item) == RESULT_MARK
        ]


def _corner(row: Element) -> str | int | None:
    cell = row.find(MAIN + "c")
    if cell is None or row.get("r", "1") != "1" or cell.get("r", "A1") != "A1":
        return None
    # A sheet of the user's that mirrors ours with =Summary!A1 shows the mark, and is not ours.
    if cell.find(MAIN + "f") is not None:
        return None
    value = cell.findtext(MAIN + "v")
    return whole_number(value) if cell.get("t") == "s" else text_of(cell) or value


def text_of(item: AnyElement) -> str:
    """A shared or inline string, without the pronunciation that Japanese Excel adds."""
    if len(item) == 1 and (only := item[0]).tag == MAIN + "t":
        return only.text or ""
    sounds = {run for sound in item.iter(MAIN + "rPh") for run in sound.iter(MAIN + "t")}
    return "".join([run.text or "" for run in item.iter(MAIN + "t") if run not in sounds])
