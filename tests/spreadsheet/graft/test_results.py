import io
import re
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from riskxl.spreadsheet.cells.grid import RESULT_MARK
from riskxl.spreadsheet.graft.file import with_results
from riskxl.spreadsheet.package import MAIN, RELATIONSHIP_TYPES
from tests.support import office
from tests.support.ooxml import assert_valid, faults
from tests.support.user_books import (
    MAY_CHANGE,
    TRICKY_TEXT,
    edited,
    grafted,
    results,
    unzipped,
    user_book,
    xlsx,
    zipped,
)

pytestmark = pytest.mark.filterwarnings("ignore:Sparkline Group")

WORKBOOK, RELATIONSHIPS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"


@pytest.fixture
def checked(tmp_path):
    """Validates a workbook's bytes, and opens them with openpyxl."""

    def check(data):
        (tmp_path / "book.xlsx").write_bytes(data)
        assert_valid(tmp_path / "book.xlsx")
        return load(data)

    return check


def load(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), **options)


def tabs(*names, active=None):
    """A workbook whose sheets are the user's, or ours where the name starts with *."""

    def fill(book):
        for name in names:
            sheet = book.add_worksheet(name.lstrip("*"))
            sheet.write("A1", RESULT_MARK if name.startswith("*") else "mine")
            sheet.print_area("A1:B2")
            book.define_name(f"'{sheet.name}'!Here", f"='{sheet.name}'!$A$1")
            if name == active:
                sheet.activate()

    return xlsx(fill)


def selected(book):
    return [sheet.title for sheet in book if sheet.sheet_view.tabSelected]


def assert_parts_kept(before, after):
    before, after = unzipped(before), unzipped(after)
    assert {name for name in before if after.get(name) != before[name]} <= MAY_CHANGE


def test_every_part_of_the_user_keeps_its_bytes(checked):
    before = user_book()
    after = grafted(before)
    assert_parts_kept(before, after)
    assert checked(after).sheetnames == ["Data", "Notes", "Summary", "Front"]
    assert load(after, data_only=True)["Data"]["B5"].value == 6


def test_result_sheets_keep_their_values_styles_and_charts():
    book = load(grafted(user_book()))
    sheet = book["Front"]
    assert [cell.value for cell in sheet[2][1:4]] == [42, TRICKY_TEXT, "=B2*2"]
    for styled in (sheet["B2"], sheet.column_dimensions["F"], sheet.row_dimensions[6]):
        assert styled.number_format == '#,##0 "days"'
        assert (styled.font.b, styled.fill.fgColor.rgb) == (True, "FF112233")
        assert styled.border.top.style == "thin"
    [[rule]] = [found.rules for found in sheet.conditional_formatting]
    assert (rule.dxf.font.color.rgb, rule.dxf.numFmt.formatCode) == ("FFFF0000", "0.000")
    assert sheet.print_area == "'Front'!$A$1:$F$9"
    assert sheet._charts[0].series[0].val.numRef.f == "Front!$B$2:$B$4"


def test_the_users_styles_keep_their_meaning():
    sheet = load(grafted(user_book()))["Data"]
    assert (sheet["B2"].number_format, sheet["B2"].fill.fgColor.rgb) == ('0.0 "kr"', "FF00FF00")
    assert [found.rules[0].dxf.font.i for found in sheet.conditional_formatting] == [True]


def test_solving_again_gives_the_same_parts():
    once = grafted(user_book())
    other = grafted(once, results(answer=7))
    assert load(other)["Summary"]["B2"].value == 7
    assert unzipped(grafted(other)).keys() == unzipped(once).keys()
    assert unzipped(grafted(other))["xl/styles.xml"] == unzipped(once)["xl/styles.xml"]
    assert abs(len(grafted(grafted(other))) - len(once)) < 50


def test_a_sheet_of_the_user_with_one_of_our_names_stays(checked):
    before = tabs("Summary")
    after = grafted(grafted(before))
    assert_parts_kept(before, after)
    assert checked(after).sheetnames == ["Summary", "Summary (riskxl)", "Front"]


@pytest.mark.parametrize(
    "write",
    [
        lambda sheet: sheet.write_formula("A1", "=Summary!A1", None, RESULT_MARK),
        lambda sheet: sheet.write("A2", RESULT_MARK),
        lambda sheet: sheet.write("B1", RESULT_MARK),
        lambda sheet: sheet.write("A1", RESULT_MARK + " Not this one."),
    ],
)
def test_a_sheet_that_only_quotes_the_mark_is_the_users(write):
    before = xlsx(lambda book: write(book.add_worksheet("Mine")))
    assert_parts_kept(before, grafted(before))


@settings(max_examples=25)
@given(
    order=st.permutations(["A", "B", "*Summary", "*Front", "*Plan", "*Old copy"]),
    count=st.integers(1, 6),
    active=st.integers(0, 5),
)
def test_any_order_of_tabs_keeps_positions_names_and_one_selected_sheet(order, count, active):
    names = order[:count]
    ours = ("Summary", "Front", "Plan")
    active = names[active % count]
    book = load(grafted(tabs(*names, active=active), results(ours)))
    staying = [name.lstrip("*") for name in names if name != "*Old copy"]
    assert [name for name in book.sheetnames if name in staying] == staying
    assert sorted(book.sheetnames) == sorted({*staying, *ours})
    assert selected(book) == [book.active.title] == ["Summary" if "*" in active else active]
    for sheet in book:
        assert sheet.print_area.endswith("$F$9" if sheet.title in ours else "$B$2")
        local = [name.value for name in sheet.defined_names.values()]
        assert local == [f"'{sheet.title}'!$A$1"] * (sheet.title in staying)


def test_a_book_with_no_selected_sheet_opens_at_summary(checked):
    before = edited(user_book(), "xl/worksheets/sheet1.xml", ' tabSelected="1"', "")
    book = checked(grafted(before))
    assert selected(book) == [book.active.title] == ["Summary"]


def test_a_replaced_sheet_stays_hidden_and_keeps_its_name_in_macros(checked):
    before = tabs("A", "*Summary", "*Front", active="*Front")
    before = edited(before, WORKBOOK, 'name="Summary"', 'name="SUMMARY" state="hidden"')
    before = edited(before, "xl/worksheets/sheet3.xml", "<dim", '<sheetPr codeName="Sheet9"/><dim')
    book = checked(grafted(before))
    assert (book["SUMMARY"].sheet_state, book.active.title) == ("hidden", "Front")
    assert book["Front"].sheet_properties.codeName == "Sheet9"


def test_an_old_sheet_without_a_successor_goes_with_all_its_parts(checked):
    after = grafted(grafted(user_book(), results(["Summary", "Front", "Plan"])))
    assert checked(after).sheetnames == ["Data", "Notes", "Summary", "Front"]
    assert unzipped(after).keys() == unzipped(grafted(user_book())).keys()


@pytest.mark.parametrize(
    ("name", "formula", "stays"),
    [
        ("Plan", "=Plan!B2", True),
        ("R&D's plan", "='R&D''s plan'!B2", True),
        ("Plan", "='Master Plan'!B2+Masterplan!B2", False),
    ],
)
def test_an_old_sheet_without_a_successor_stays_if_formulas_need_it(name, formula, stays):
    once = grafted(user_book(formula), results(["Summary", name]))
    after, kept = with_results(once, "plant.xlsx", Path("plant.xlsx"), results())
    assert kept == [name] * stays
    assert (name in load(after).sheetnames) == stays


@pytest.mark.parametrize(("sheet_id", "stays"), [(1, True), (3, False)])
def test_a_calculation_chain_goes_only_if_it_lists_replaced_cells(checked, sheet_id, stays):
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain"
    type_ = "application/vnd.openxmlformats-officedocument.spreadsheetml.calcChain+xml"
    link = f'<Relationship Id="chain" Type="{kind}" Target="calcChain.xml"/>'
    override = f'<Override PartName="/xl/calcChain.xml" ContentType="{type_}"/>'
    chain = (
        '<calcChain xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        f'<c r="B5" i="1"/><c r="D2" i="{sheet_id}"/></calcChain>'
    )
    before = edited(grafted(user_book()), RELATIONSHIPS, "</Rel", link + "</Rel")
    before = edited(before, "[Content_Types].xml", "</Types>", override + "</Types>")
    after = grafted(zipped(unzipped(before) | {"xl/calcChain.xml": chain}))
    checked(after)
    mentions = [name for name, data in unzipped(after).items() if b"calcChain" in data]
    assert len(mentions) == 3 * stays


def test_a_picture_shared_with_a_replaced_sheet_stays(checked):
    once = unzipped(grafted(user_book()))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/image"
    link = f'<Relationship Id="rId9" Type="{kind}" Target="../media/image1.png"/></Rel'
    after = grafted(edited(zipped(once), "xl/drawings/_rels/drawing2.xml.rels", "</Rel", link))
    assert unzipped(after)["xl/media/image1.png"] == once["xl/media/image1.png"]
    checked(after)


def test_formulas_are_recalculated_when_the_book_is_opened():
    before = edited(user_book(), WORKBOOK, ' fullCalcOnLoad="1"', "")
    assert load(grafted(before)).calculation.fullCalcOnLoad is True
    assert b"fullCalcOnLoad" in unzipped(grafted(before))[WORKBOOK]


def test_dates_stand_in_a_book_that_counts_from_1904():
    assert load(grafted(user_book(date_1904=True)))["Summary"]["E2"].value == datetime(2030, 5, 6)


@pytest.mark.parametrize(("font", "size", "factor"), [("Arial", 10, 1), ("Arial", 8, 7 / 6)])
def test_the_users_default_font_and_theme_do_not_change_our_look(font, size, factor):
    default = {"font_name": font, "font_size": size, "font_color": "#FF00FF"}
    sheet = load(grafted(user_book(default_format_properties=default)))["Summary"]
    plain = sheet["C2"].font
    assert (plain.name, plain.sz, plain.color.rgb, plain.scheme) == (
        "Calibri",
        11,
        "FF000000",
        None,
    )
    assert sheet.column_dimensions["F"].width == pytest.approx(20.71 * factor, abs=0.01)


def test_a_sheet_of_many_chunks_is_rewritten_to_its_last_row():
    book = load(grafted(user_book(), results(["Summary"], rows=20_000)), read_only=True)
    cells = [row[0] for row in book["Summary"].iter_rows(2, 20_001, 2, 2)]
    assert [cell.value for cell in cells] == list(range(42, 20_042))
    assert {cell.number_format for cell in cells} == {'#,##0 "days"'}


def test_sheets_written_in_constant_memory_keep_their_text_and_styles(checked):
    def fill(book):
        sheet, bold = book.add_worksheet("Summary"), book.add_format({"bold": True})
        sheet.write("A1", RESULT_MARK)
        sheet.write("A2", TRICKY_TEXT, bold)
        sheet.write_rich_string("A3", "Plain and ", bold, "bold")

    def render(taken, date_1904):
        return xlsx(fill, in_memory=False, constant_memory=True)

    after = grafted(grafted(user_book(), render), render)
    book = checked(after)
    assert book.sheetnames == ["Data", "Notes", "Summary"]
    assert [cell.value for cell in book["Summary"]["A"][1:]] == [TRICKY_TEXT, "Plain and bold"]
    assert [cell.font.b for cell in book["Summary"]["A"]] == [False, True, False]
    assert b"theme" not in unzipped(after)["xl/worksheets/sheet3.xml"]


def test_each_filtered_sheet_has_one_hidden_name_for_its_filter(checked):
    def filtered(name, corner, rows):
        def fill(book):
            sheet = book.add_worksheet(name)
            sheet.write("A1", corner)
            sheet.autofilter(1, 0, rows - 1, 1)

        return xlsx(fill)

    data = filtered("Own", "mine", 5)
    for rows in (7, 9):
        data = grafted(data, lambda *_, rows=rows: filtered("Front", RESULT_MARK, rows))
    checked(data)
    pattern = rb'"_xlnm._FilterDatabase" localSheetId="(\d)" hidden="1">(.*?)<'
    names = re.findall(pattern, unzipped(data)[WORKBOOK])
    assert names == [(b"0", b"Own!$A$2:$B$5"), (b"1", b"Front!$A$2:$B$9")]


@pytest.mark.parametrize("lost", ["xl/drawings/drawing1.xml", "xl/charts/chart1.xml"])
def test_a_dead_link_of_the_user_does_not_come_to_point_at_our_part(lost):
    contents = unzipped(user_book())
    before = zipped({n: part for n, part in contents.items() if Path(lost).name not in n})
    assert lost not in unzipped(grafted(before)) | unzipped(grafted(grafted(before)))


def test_an_id_that_the_book_names_in_vain_is_not_given_to_our_sheet():
    dead = '<externalReferences><externalReference r:id="rId6"/></externalReferences>'
    before = edited(user_book(), WORKBOOK, "</sheets>", "</sheets>" + dead)
    assert b'"rId5"' in unzipped(before)[RELATIONSHIPS]
    assert b'"rId6"' not in unzipped(grafted(before))[RELATIONSHIPS]


def with_prefixes(data):
    """As the Open XML SDK writes it: no default namespace, and a prefix of its own for r."""
    contents = unzipped(data)
    for name in (WORKBOOK, "xl/styles.xml", "xl/sharedStrings.xml", "xl/worksheets/sheet2.xml"):
        xml = re.sub(rb"<(/?)(?=\w+[ />])", rb"<\1x:", contents[name])
        xml = xml.replace(b"xmlns=", b"xmlns:x=", 1).replace(b"xmlns:r=", b"xmlns:rel=")
        contents[name] = xml.replace(b" r:id", b" rel:id")
    return zipped(contents)


def with_odd_names(data):
    data = edited(data, RELATIONSHIPS, "worksheets/sheet2.xml", "/xl/worksheets/my%20tab.xml")
    data = edited(data, "[Content_Types].xml", "sheet2.xml", "my%20tab.xml")
    return zipped({n.replace("sheet2", "My Tab"): part for n, part in unzipped(data).items()})


def in_utf_16(data):
    contents = unzipped(data)
    for name in MAY_CHANGE:
        contents[name] = contents[name].decode().replace("UTF-8", "UTF-16").encode("utf-16")
    return zipped(contents)


def without_styles(data):
    return zipped({name: part for name, part in unzipped(data).items() if "styles" not in name})


def without_views(data):
    contents = unzipped(data)
    bare = re.sub(
        rb"<bookViews>.*</bookViews>|<definedNames>.*(?=</workbook>)", b"", contents[WORKBOOK]
    )
    return zipped(contents | {WORKBOOK: bare})


def with_pivot_cache(data):
    """Its entry must stay behind the names and the calculation settings that the graft adds."""
    part = "pivotCache/pivotCacheDefinition1.xml"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.pivotCacheDefinition+xml"
    cache = (
        f'<pivotCacheDefinition xmlns="{MAIN.strip("{}")}"><cacheSource type="worksheet">'
        '<worksheetSource ref="A1:A2" sheet="A"/></cacheSource><cacheFields count="1">'
        '<cacheField name="x"/></cacheFields></pivotCacheDefinition>'
    )
    link = f'Id="rId90" Type="{RELATIONSHIP_TYPES}/pivotCacheDefinition" Target="{part}"'
    listed = '<pivotCache cacheId="1" r:id="rId90"/>'
    override = f'<Override PartName="/xl/{part}" ContentType="{kind}"/>'
    data = without_views(data)
    for name, end, entry in [
        (WORKBOOK, "</workbook>", f"<pivotCaches>{listed}</pivotCaches>"),
        (RELATIONSHIPS, "</Relationships>", f"<Relationship {link}/>"),
        ("[Content_Types].xml", "</Types>", override),
    ]:
        data = edited(data, name, end, entry + end)
    return zipped(unzipped(data) | {f"xl/{part}": cache})


@pytest.mark.parametrize(
    "vary", [with_prefixes, in_utf_16, without_styles, without_views, with_pivot_cache]
)
def test_books_from_other_writers_take_results_and_take_them_again(checked, vary):
    before = vary(tabs("A", "B"))
    after = grafted(grafted(before), results(answer=7))
    assert_parts_kept(before, after)
    book = checked(after)
    assert book.sheetnames == ["A", "B", "Summary", "Front"]
    assert (book["Front"]["B2"].value, book["Front"]["B2"].font.b) == (7, True)


@pytest.mark.parametrize("vary", [with_prefixes, with_odd_names])
def test_our_sheet_is_recognised_however_it_is_spelled(checked, vary):
    after = grafted(vary(tabs("A", "*Summary")))
    assert checked(after).sheetnames == ["A", "Summary", "Front"]
    assert sum("worksheets/" in name and "rels" not in name for name in unzipped(after)) == 3


def test_backslashes_in_the_zip_do_not_hide_parts():
    book = user_book()
    before = zipped({n.replace("/", "\\"): part for n, part in unzipped(book).items()})
    after = {name.replace("\\", "/"): part for name, part in unzipped(grafted(before)).items()}
    assert after == unzipped(grafted(book))


def test_namespaces_that_only_an_attribute_names_are_kept():
    declarations = (
        'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
        'xmlns:x15="http://schemas.microsoft.com/office/spreadsheetml/2010/11/main"'
    )
    before = edited(
        user_book(), WORKBOOK, "<workbook ", f'<workbook {declarations} mc:Ignorable="x15" '
    )
    assert declarations.encode() in unzipped(grafted(before))[WORKBOOK]


def test_formulas_follow_a_new_solve_after_libreoffice_has_saved_the_book(tmp_path):
    path = tmp_path / "plant.xlsx"
    path.write_bytes(grafted(user_book("=Summary!B2+Front!D2")))
    saved = office.convert(path, "xlsx")
    path.write_bytes(grafted(saved.read_bytes(), results(answer=100)))
    assert set(faults(path)) <= set(faults(saved))
    assert sum("charts/chart" in name for name in unzipped(path.read_bytes())) == 3
    book = office.recalculate(path)
    assert book.sheetnames == ["Data", "Notes", "Summary", "Front"]
    assert book["Notes"]["A2"].value == 300
    assert len(book["Summary"]._charts) == 1
