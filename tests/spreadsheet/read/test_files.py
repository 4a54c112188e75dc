import io
import math
import random
import re
import zipfile
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from riskxl.model import limits
from riskxl.model.errors import FileError, InputError
from riskxl.model.project import Project
from riskxl.spreadsheet import opening, package
from riskxl.spreadsheet.cells.grid import RESULT_MARK
from riskxl.spreadsheet.cells.text import cell_text
from riskxl.spreadsheet.read import cells as reading_cells
from riskxl.spreadsheet.read import sheet_xml
from riskxl.spreadsheet.read.files import read_grids
from riskxl.spreadsheet.read.row_parser import RowParser
from riskxl.workbook.read import parse_project, read_project
from tests.support.grids import CLEAN_PROJECT, clean_grids, edited
from tests.support.office import convert
from tests.support.user_books import edited as replaced
from tests.support.user_books import grafted, unzipped, zipped

ACTIVITIES_PART = "xl/worksheets/sheet2.xml"


def book_of(grids):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, grid in grids.items():
        sheet = book.create_sheet(name)
        for row in grid:
            sheet.append(row)
    return book


@pytest.fixture
def save(tmp_path):
    def save(content, name="barn.xlsx"):
        path = tmp_path / name
        if isinstance(content, bytes):
            path.write_bytes(content)
        else:
            (book_of(content) if isinstance(content, dict) else content).save(path)
        return path

    return save


def rewritten(path, part, change):
    """The bytes of a zip in which one part is changed, or added."""
    output = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        parts = {name: old.read(name) for name in old.namelist()}
        for name, data in (parts | {part: change(parts.get(part, b""))}).items():
            new.writestr(name, data)
    return output.getvalue()


def assert_reads_clean(path, computed=""):
    project = read_project(path)
    assert project == replace(CLEAN_PROJECT, name="barn")
    told = [warning.message.partition(". ")[0] for warning in project.warnings]
    assert told == ([f"Formulas saved without a value ({computed})"] if computed else [])


def formatted_book():
    """The clean project, with formats and merges that carry meaning, and an odd sheet."""
    grids = edited("Predecessors", edited("Activities", C2=2), D2=0.5)
    grids = edited("Risk States", grids, E2=70, A3=None, B3=None, H5=None)
    book = book_of(grids | {"Odd": [[1.1, 7, 1.256, "=1/0", "two\nlines"]]})
    formats = {
        "Activities": {"C2": '0 "wks"', "A2": "0.00", "E2": '#,##0.00 "€"'},
        "Predecessors": {"D2": "0%"},
        "Risk States": {"E2": '0"%"'},
        "Odd": {"A1": "0.00", "B1": "000", "C1": "0.00"},
    }
    for sheet, cells in formats.items():
        for cell, number_format in cells.items():
            book[sheet][cell].number_format = number_format
    for cells in ("A2:A3", "B2:B3", "H4:H5"):
        book["Risk States"].merge_cells(cells)
    book["Activities"]["C3"].comment = openpyxl.comments.Comment("Ask the supplier", "")
    return book


@pytest.mark.parametrize("saved_as", [None, "xlsx", "xls", "ods"])
def test_formats_merges_and_errors_are_kept_in_every_file_format(save, saved_as):
    path = save(formatted_book())
    if saved_as:
        path = save(convert(path, saved_as).read_bytes(), "barn.xlsm")
    assert_reads_clean(path)
    odd = [cell_text(cell) for cell in read_grids(path)["Odd"][0]]
    assert odd == ["1.10", "007", "1.256", "#DIV/0!", "two lines"]


def test_the_1904_date_system_gives_the_same_dates(save):
    book = book_of(edited("Settings", edited("Holidays", A2="=DATE(2027,3,26)"), B4="=B5+60"))
    book["Settings"]["B4"].number_format = "d mmm yyyy"
    book["Holidays"]["A2"].number_format = "d mmm yyyy"
    book.epoch = CALENDAR_MAC_1904
    assert_reads_clean(save(book), "Settings B4; Holidays A2")


def formula_grids():
    grids = edited("Activities", C3="=C2*2", D5='=A3&", "&A4', E2="=Own!A1", D2='=""', F2="=ODD1()")
    return edited("Settings", grids, B4="=B5+60") | {"Own": [["=1200+40"]]}


def test_formulas_without_values_are_computed(save):
    book = book_of(formula_grids())
    book["Settings"]["B4"].number_format = "yyyy-mm-dd"
    assert_reads_clean(save(book), "Settings B4; Activities C3, D2, D5, E2")


def written_with_zeros(path, grids, values=None):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, grid in grids.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(grid):
                sheet.write_row(row, 0, cells)
        for cell, (formula, value) in (values or {}).items():
            book.get_worksheet_by_name("Activities").write_formula(cell, formula, None, value)
    return path


def test_formulas_saved_with_a_placeholder_zero_are_computed(tmp_path):
    path = written_with_zeros(tmp_path / "barn.xlsx", edited("Settings", formula_grids(), B4=44))
    assert_reads_clean(path, "Activities C3, D2, D5, E2")
    assert_reads_clean(convert(path, "xlsx"), "Activities C3, D2, D5, E2")


def test_a_saved_value_is_trusted(tmp_path):
    values = {"C3": ("=OWN_MACRO()", 20)}
    assert_reads_clean(written_with_zeros(tmp_path / "barn.xlsx", clean_grids(), values))


@pytest.mark.parametrize("formula", ["=OWN_MACRO()", "=[1]Prices!A1", "=E2+1"])
def test_a_formula_that_cannot_be_computed_is_refused_not_read_as_zero(tmp_path, formula):
    path = written_with_zeros(tmp_path / "barn.xlsx", edited("Activities", E2=formula))
    with pytest.raises(InputError, match=r"^Activities!E2: Fixed cost is a formula without"):
        read_project(path)


def test_a_true_zero_that_cannot_be_computed_is_still_read_after_a_solve(tmp_path, save):
    path = written_with_zeros(tmp_path / "own.xlsx", edited("Activities", E4="=OWN_MACRO()"))
    by_excel = rewritten(path, "xl/workbook.xml", lambda x: x.replace(b' fullCalcOnLoad="1"', b""))
    assert_reads_clean(save(by_excel))
    assert_reads_clean(save(grafted(by_excel)))


@pytest.mark.parametrize("number_format", ["#,##0 USD", "0.0 days", "Standard", "0.00E+00"])
def test_letters_in_a_numbers_format_do_not_make_it_a_date(save, number_format):
    book = book_of(clean_grids())
    book["Activities"]["C2"].number_format = number_format
    assert_reads_clean(save(book))


def test_rich_text_and_control_characters_are_read_as_text(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "text.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_rich_string("A1", "Pour ", book.add_format({"bold": True}), "slab")
        sheet.write_row("B1", ["bell\x07", "_x0041_", "<&>"])
    assert read_grids(tmp_path / "text.xlsx")["Sheet1"] == [
        ["Pour slab", "bell\x07", "_x0041_", "<&>"]
    ]


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb' r="[AB]?\d+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b"><", b">\n  <"),
        lambda xml: xml.decode().encode("utf-16"),
        lambda xml: re.sub(rb'dimension ref="[^"]*"', b'dimension ref="A1"', xml),
        lambda xml: re.sub(rb'dimension ref="[^"]*"', b'dimension ref="all"', xml),
        lambda xml: re.sub(rb'(<row r="2".*)(<row r="5".*</row>)', rb"\2\1", xml),
        lambda xml: re.sub(rb'(<c r="A2".*?)(<c r="E2".*?</c>)', rb"\2\1", xml),
        lambda xml: re.sub(rb'(<c r="[A-Z])\d+', rb"\1", xml),
        lambda xml: xml.replace(b"</row>", b"<!-- end --><extLst/></row>"),
        lambda xml: xml.replace(b't="n"', b's="99"', 3).replace(b't="n"', b's=""'),
        lambda xml: xml.replace(b"<pageMargins", b'<pageSetup orientation="?"/><pageMargins'),
    ],
    ids=[
        "no references",
        "prefixes",
        "indented",
        "UTF-16",
        "wrong dimension",
        "no dimension",
        "rows out of order",
        "cells out of order",
        "columns alone",
        "extended rows",
        "unknown styles",
        "odd page",
    ],
)
def test_other_ways_to_write_a_sheets_xml_are_read(save, change):
    assert_reads_clean(save(rewritten(save(clean_grids()), ACTIVITIES_PART, change)))


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ('t="b"><v>true</v>', True),
        ('t="b"><v>0</v>', False),
        ('t="b"><v>2</v>', False),
        ("><v>NaN</v>", math.inf),
        pytest.param(f"><v>{'9' * 400}</v>", math.inf, id="400 digits"),
        ("><v>1.2.3</v>", "1.2.3"),
        ("><v>1</v><v>2</v>", 2),
        ('t="d"><v>12:30pm</v>', "12:30pm"),
        ("><v>+1.5E-2</v>", 0.015),
        ('t="d"><v>2027-03-01</v>', datetime(2027, 3, 1)),
        ('t="d"><v>2027-03-01T08:30:00Z</v>', datetime(2027, 3, 1, 8, 30)),
        ('t="d"><v>46000</v>', "46000"),
        ('t="inlineStr"><v>Dig</v>', "Dig"),
        ('><is odd="1"><t>D</t><t>ig</t></is>', "Dig"),
        ('t="inlineStr"><is><r><rPr><family val="99"/></rPr><t>Dig</t></r></is>', "Dig"),
        ('t="inlineStr"><is><t>工</t><rPh><t>コウ</t></rPh></is>', "工"),
        ('t="str"><f t="shared" si="0">"(</f><v>=Dig</v>', "=Dig"),
    ],
)
def test_cells_that_other_writers_spell_oddly_are_read(save, cell, value):
    def odd(xml):
        return re.sub(rb'(?<=<c r="A1" ).*?(?=</c>)', cell.encode(), xml)

    data = rewritten(save({"Own": [[1]]}), "xl/worksheets/sheet1.xml", odd)
    assert read_grids(save(data)) == {"Own": [[value]]}


@pytest.mark.parametrize("inline_strings", [False, True])
def test_an_ordinary_sheet_is_not_rewritten(tmp_path, monkeypatch, inline_strings):
    monkeypatch.delattr(RowParser, "_rewritten")
    monkeypatch.setattr(sheet_xml, "stream", lambda *_, **__: pytest.fail("parsed again"))
    row = ["Dig", None, -2.5, 1e-20, 0, True, datetime(2027, 3, 1)]
    options = {"constant_memory": inline_strings, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(tmp_path / "plain.xlsx", options) as book:
        sheet = book.add_worksheet()
        for number in range(200):
            sheet.write_row(number, 0, row)
    assert read_grids(tmp_path / "plain.xlsx") == {"Sheet1": [row] * 200}


@pytest.mark.parametrize(
    ("index", "text"), [(" 1 ", "Pour"), ("-1", "#REF!"), ("2", "#REF!"), ("one", "#REF!")]
)
def test_a_shared_string_that_is_not_there_is_an_error(tmp_path, save, index, text):
    data = written_with_zeros(tmp_path / "own.xlsx", {"Own": [["Dig", "Pour"]]}).read_bytes()
    data = replaced(data, "xl/worksheets/sheet1.xml", "<v>0<", f"<v>{index}<")
    assert read_grids(save(data)) == {"Own": [[text, "Pour"]]}


@pytest.mark.parametrize(
    "odd", ['<row x14ac:dyDescent="0.25">', "<row>" + " " * 2**21], ids=["prefix", "long"]
)
def test_rows_before_and_after_an_odd_one_are_read_once(save, odd):
    def unnumbered(xml):
        xml = xml.replace(b'<row r="400">', odd.encode())
        return re.sub(rb' r="A?\d+"', b"", xml)

    rows = [[number] for number in range(500)]
    data = rewritten(save({"Own": rows}), "xl/worksheets/sheet1.xml", unnumbered)
    assert read_grids(save(data)) == {"Own": rows}


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("xl/styles.xml", '<family val="2"', '<family val="99"'),
        ("xl/styles.xml", "<fills", "<fill/><odd/><fills"),
        ("xl/workbook.xml", 'state="visible"', 'state="shown" odd="1"'),
        ("xl/workbook.xml", "<calcPr", "<externalReferences><dead/></externalReferences><calcPr"),
        ("xl/_rels/workbook.xml.rels", "/xl/worksheets/", "Worksheets\\"),
        ("docProps/core.xml", "<dc:creator", "<broken"),
    ],
)
def test_odd_styles_names_and_links_do_not_keep_a_workbook_shut(save, part, old, new):
    assert_reads_clean(save(replaced(save(formatted_book()).read_bytes(), part, old, new)))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('r="A2"', 'r="a2"'),
        ('r="A2"', 'r="$A$2"'),
        ('r="A2"', 'r="2A"'),
        ('r="2"', 'r="two"'),
        ('r="2"', 'r="0"'),
        ("<v>2<", "<v>2,5<"),
        ("<v>2<", "<v>2e<"),
        ('t="n"><v>2<', 't="s"><v>999<'),
        ('t="n"><v>2<', 't="b"><v>2.0<'),
        ('t="n"><v>2<', 't="d"><v>2027-13-45<'),
    ],
)
def test_a_faulty_cell_on_a_sheet_without_input_is_passed_over(save, old, new):
    data = save({"Own": [["mine"], [2]]} | clean_grids()).read_bytes()
    assert_reads_clean(save(replaced(data, "xl/worksheets/sheet1.xml", old, new)))


def test_parts_outside_the_xl_folder_are_read_and_take_results(save):
    contents = unzipped(save(clean_grids()).read_bytes())
    data = zipped({n.removeprefix("xl/"): xml.replace(b"xl/", b"") for n, xml in contents.items()})
    assert_reads_clean(save(data))
    assert_reads_clean(save(grafted(grafted(data))))


@pytest.mark.parametrize("cell", [b'<c s="0"/>', b'<c t="inlineStr"><is><t></t></is></c>'])
def test_a_range_padded_to_a_million_rows_adds_no_rows(save, cell):
    padding = b"".join(b'<row r="%d">%s</row>' % (row, cell) for row in range(9, 2**20, 99))
    end = b"</sheetData>"
    data = rewritten(save(clean_grids()), ACTIVITIES_PART, lambda x: x.replace(end, padding + end))
    assert len(read_grids(save(data))["Activities"]) == 5


def test_result_sheets_are_not_read_and_of_the_users_own_only_the_top(save, monkeypatch):
    monkeypatch.setattr(reading_cells, "MOST_CELLS", 500)
    rows = [[number] for number in range(600)]
    path = save(clean_grids() | {"Tasks": [[RESULT_MARK], *rows], "Log": rows})
    assert_reads_clean(path)
    with pytest.raises(FileError, match="over 500 cells"):
        read_grids(path)


COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.xlsx", b"", "is empty"),
        ("a.xlsx", b"<html></html>", "not an Excel workbook"),
        ("a.xlsx", zipped({"word/document.xml": "<a/>"}), "not an Excel workbook"),
        ("a.zip", zipped({"a.xer": "ERMHDR"}), "Unpack it"),
        ("a.csv", b"ID,Duration", "riskxl import"),
        ("a.mpp", COMPOUND_FILE, "riskxl import"),
        ("~$a.xlsx", b"\x05owner", "lock file"),
        ("a.xls", COMPOUND_FILE, "damaged"),
        ("a.xlsx", COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_gets_advice(save, name, content, words):
    with pytest.raises(FileError, match=words):
        read_project(save(content, name))


def test_a_binary_workbook_is_to_be_saved_as_xlsx(save):
    to_binary = rewritten(
        save(clean_grids()), "_rels/.rels", lambda x: x.replace(b"k.xml", b"k.bin")
    )
    path = save(to_binary)
    with pytest.raises(FileError, match=r"\.xlsb.*save it as"):
        read_project(save(rewritten(path, "xl/workbook.bin", lambda _: b"")))


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(FileError, match="There is no file"):
        read_project(tmp_path / "none.xlsx")
    with pytest.raises(FileError, match="is a folder"):
        read_project(tmp_path)


def test_a_file_or_a_sheet_cut_anywhere_is_refused(save):
    whole = save(clean_grids(), "whole.xlsx")
    data = whole.read_bytes()
    cuts = [data[:size] for size in range(2, len(data), 211)]
    for size in range(0, 1100, 37):
        cuts.append(rewritten(whole, ACTIVITIES_PART, lambda xml, size=size: xml[:size]))
    for cut in cuts:
        with pytest.raises(FileError, match="damaged or incomplete"):
            read_project(save(cut))


def test_any_wrong_attribute_or_value_gives_a_project_or_a_message(save):
    whole, rng = save(formatted_book(), "whole.xlsx"), random.Random(0)
    wrong = [b"", b"-1", b"99999999999", b"1e999", b"nan", b"ZZZZ1", b"s", b"d", "²".encode()]

    def spoil(xml):
        start, end = rng.choice([*re.finditer(rb'(?<==")[^"]*|(?<=<v>)[^<]*', xml)]).span()
        return xml[:start] + rng.choice(wrong) + xml[end:]

    outcomes = set()
    for part in [ACTIVITIES_PART, "xl/workbook.xml", "xl/styles.xml", ACTIVITIES_PART] * 30:
        try:
            outcomes.add(type(read_project(save(rewritten(whole, part, spoil)))))
        except (FileError, InputError) as error:
            outcomes.add(type(error))
    assert outcomes == {Project, FileError, InputError}


@pytest.mark.parametrize("part", [ACTIVITIES_PART, "xl/workbook.xml", "xl/styles.xml"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_xml_entities_are_refused(save, part, encoding):
    def declaring(xml):
        return ('<!DOCTYPE x [<!ENTITY a "10">]>' + xml.decode()).encode(encoding)

    with pytest.raises(FileError, match="entities"):
        read_project(save(rewritten(save(clean_grids()), part, declaring)))


def test_a_file_past_the_unzipped_limit_is_refused(save, monkeypatch):
    monkeypatch.setattr(opening, "MOST_UNZIPPED_BYTES", limits.MEGABYTE)
    data = rewritten(save(clean_grids()), "xl/media/big.bin", lambda _: bytes(limits.MEGABYTE))
    with pytest.raises(FileError, match="unzipped, it is over 1 MB"):
        read_project(save(data))


@pytest.mark.parametrize("filler", [b"x", b"<!--<x"])
def test_an_endless_text_or_comment_is_refused(save, filler):
    def endless(xml):
        return xml.replace(b"Roof", filler + (b"x" * 999 + filler[:1]) * 5000)

    with pytest.raises(FileError):
        read_project(save(rewritten(save(clean_grids()), ACTIVITIES_PART, endless)))


def test_an_endless_first_row_of_the_users_own_sheet_is_refused(save, monkeypatch):
    monkeypatch.setattr(package, "_LONGEST_SEARCH", 50_000)
    path = save({"Own": [[1]]} | clean_grids())
    endless = rewritten(
        path,
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"</c>", b"</c>" + b"<c/>" * 20_000),
    )
    with pytest.raises(FileError, match="damaged"):
        read_project(save(endless))


def test_an_endless_row_of_an_input_sheet_is_refused(save, monkeypatch):
    monkeypatch.setattr(package, "_LONGEST_SEARCH", 50_000)
    data = save(clean_grids()).read_bytes()
    endless = replaced(data, ACTIVITIES_PART, '<row r="3">', '<row r="3">' + "<c/>" * 300_000)
    with pytest.raises(FileError, match="damaged"):
        read_project(save(endless))


def test_a_sheet_with_too_many_tags_is_refused(save, monkeypatch):
    monkeypatch.setattr(sheet_xml, "MOST_XML_TAGS", 500)
    with pytest.raises(FileError, match="filled or formatted cells"):
        read_grids(save({"Own": [[1]] * 100}))


def test_the_reference_workbooks_read_as_openpyxl_reads_them(reference_data):
    for path in sorted((reference_data / "cases").glob("*.xlsx")):
        if "3000" not in path.name:
            grids = read_grids(path)
            for sheet in openpyxl.load_workbook(path):
                theirs = [[cell for cell in row if cell is not None] for row in sheet.values]
                assert [[c for c in row if c is not None] for row in grids[sheet.title]] == theirs
            warnings = [str(warning) for warning in parse_project(grids).warnings]
            assert sum("no other waits for its finish" not in each for each in warnings) <= 1
