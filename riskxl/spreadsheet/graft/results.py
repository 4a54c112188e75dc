"""Add the result sheets to a user's workbook, in place of those of an earlier solve.

Of the user's parts, only the content types, the workbook part, its relationships and the styles
change.
"""

import itertools
import re
from collections.abc import Collection

from lxml import etree

from riskxl.spreadsheet.book import OUR_REQUEST, RELATIONSHIP_ID, Book, Tab
from riskxl.spreadsheet.graft.sheet import SheetRewriter
from riskxl.spreadsheet.graft.styles import StyleMerger, without_theme
from riskxl.spreadsheet.package import MAIN, child, parse, serialise, whole_number

_ORDER = "fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups"
_ORDER += " externalReferences definedNames calcPr"
_NO_STYLES = f'<styleSheet xmlns="{MAIN.strip("{}")}"/>'.encode()


def graft(book: Book, results: Book, replaces: Collection[str] | None = None) -> list[str]:
    """Change `book`, and return the names of the old result sheets that had to stay.

    An old sheet stays when no new one takes its name and the user's formulas point at it. If
    `replaces` names sheets, those are the old ones, and the results of earlier solves all stay.
    """
    request = "1" if book.writer_asks_to_calculate else OUR_REQUEST
    going = (s for s in book.sheets if (s.marked if replaces is None else s.name in replaces))
    old = {sheet.name.casefold(): sheet for sheet in going}
    places = {new: old.get(new.name.casefold()) or _new_tab(book, new) for new in results.sheets}
    spare = [sheet for sheet in old.values() if sheet not in places.values()]
    kept = [sheet for sheet in spare if book.points_at(sheet)]
    dropped = [sheet for sheet in spare if sheet not in kept]
    tabs = _arranged([sheet for sheet in book.sheets if sheet not in dropped], [*places.values()])
    active = _active(book, tabs, [*places.values()])

    _remove_parts(book, [*dropped, *(sheet for sheet in places.values() if sheet.part)])
    rewriter = _rewriter(book, results)
    for new, place in places.items():
        _copy_sheet(book, place, results, new, rewriter, selected=place is active)
    _mend_names(book, tabs, results, places)
    _mend_views(book, tabs, active)
    _list_sheets(book, tabs)
    # The user's formulas that point at our sheets hold the values of the last solve.
    child(book.root, "calcPr", _ORDER).set("fullCalcOnLoad", request)
    book.package[book.part] = serialise(book.root)
    return [sheet.name for sheet in kept]


def _new_tab(book: Book, new: Tab) -> Tab:
    entries = child(book.root, "sheets", _ORDER)
    used = {whole_number(entry.get("sheetId")) for entry in entries}
    id_ = next(n for n in itertools.count(1) if n not in used)
    return Tab(etree.SubElement(entries, MAIN + "sheet", name=new.name, sheetId=str(id_)), None)


def _arranged(staying: list[Tab], ours: list[Tab]) -> list[Tab]:
    """The new order of the tabs. Those that stay keep theirs; a new one follows its neighbour."""
    tabs = list(staying)
    place = min((tabs.index(sheet) for sheet in ours if sheet in tabs), default=len(tabs))
    for sheet in ours:
        if sheet not in tabs:
            tabs.insert(place, sheet)
        place = tabs.index(sheet) + 1
    return tabs


def _active(book: Book, tabs: list[Tab], ours: list[Tab]) -> Tab:
    """The tab to open at: the first of ours, unless one that we leave alone is selected.

    Excel would group that sheet with ours, and whatever was typed would go into both.
    """
    views = book.root.iter(MAIN + "workbookView")
    before = [book.sheet_at(view.get("activeTab", "0")) for view in views]
    selected = [sheet for sheet in tabs if sheet.selected and sheet not in ours]
    choices = [*(sheet for sheet in before if sheet in selected), *selected, *ours, *tabs]
    return next((sheet for sheet in choices if sheet and sheet.visible), ours[0])


def _remove_parts(book: Book, sheets: list[Tab]) -> None:
    """Remove these sheets' parts, and the calculation chain if it lists their cells.

    Excel takes a chain that lists a cell without a formula for damage, and rebuilds a missing one.
    """
    package = book.package
    ids = {sheet.entry.get(RELATIONSHIP_ID, "") for sheet in sheets}
    if chain := package.related(book.part, "calcChain"):
        listed = set(re.findall(r"\bi\s*=\s*.([0-9]+)", package[chain].decode(errors="replace")))
        if not listed or any(sheet.entry.get("sheetId") in listed for sheet in sheets):
            ids |= {link.id for link in package.relationships(book.part) if link.part == chain}
    if sheets:
        package.unrelate(book.part, ids)


def _rewriter(book: Book, results: Book) -> SheetRewriter:
    """Store the result sheets' styles in the book, and return what makes the sheets use them."""
    package, source = book.package, results.package
    ours = source.related(results.part, "styles") or ""
    theirs = package.related(book.part, "styles")
    if theirs is None:
        lost = [link.id for link in package.relationships(book.part) if link.kind == "styles"]
        package.unrelate(book.part, lost)
        theirs = package.add(ours, _NO_STYLES, source.content_type(ours))
        package.relate(book.part, "styles", theirs)
    style_sheet = parse(package[theirs])
    styles = StyleMerger(style_sheet, parse(without_theme(source[ours])))
    package[theirs] = serialise(style_sheet)
    return SheetRewriter(styles, source.read_related(results.part, "sharedStrings"))


def _copy_sheet(
    book: Book, place: Tab, results: Book, new: Tab, rewriter: SheetRewriter, *, selected: bool
) -> None:
    part = new.part or ""
    xml = rewriter.rewrite(results.package[part], selected=selected, code_name=place.code_name)
    results.package[part] = b""  # A large sheet is not to be held twice.
    place.part = book.package.adopt(results.package, part, xml)
    place.entry.set(RELATIONSHIP_ID, book.package.relate(book.part, "worksheet", place.part))


def _mend_names(book: Book, tabs: list[Tab], results: Book, places: dict[Tab, Tab]) -> None:
    """Point local names at their sheets' new positions, and add the new sheets' own names."""
    names = child(book.root, "definedNames", _ORDER)
    for name in book.defined_names:
        if owner := book.owner(name):
            renewed = owner in places.values() and name.get("name", "").startswith("_xlnm.")
            if renewed or owner not in tabs:
                names.remove(name)
            else:
                name.set("localSheetId", str(tabs.index(owner)))
    for name in results.defined_names:
        if owner := results.owner(name):
            copy = etree.SubElement(names, name.tag, dict(name.attrib))
            copy.set("localSheetId", str(tabs.index(places[owner])))
            copy.text = name.text
    if not book.defined_names:
        book.root.remove(names)


def _mend_views(book: Book, tabs: list[Tab], active: Tab) -> None:
    views = child(book.root, "bookViews", _ORDER)
    child(views, "workbookView")
    position = tabs.index(active)
    for view in views.iter(MAIN + "workbookView"):
        view.set("activeTab", str(position))
        if (whole_number(view.get("firstSheet")) or 0) > position:
            view.set("firstSheet", str(position))
    ids = {sheet.entry.get("sheetId") for sheet in tabs}
    for view in book.root.iter(MAIN + "customWorkbookView"):
        if view.get("activeSheetId") not in ids:
            view.set("activeSheetId", active.entry.get("sheetId", "1"))


def _list_sheets(book: Book, tabs: list[Tab]) -> None:
    entries = child(book.root, "sheets", _ORDER)
    entries[:] = [sheet.entry for sheet in tabs]
    book.sheets = tabs
