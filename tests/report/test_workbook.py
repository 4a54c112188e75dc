"""What holds for every result sheet, whatever the project."""

import re
from datetime import datetime
from io import BytesIO
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils import get_column_letter
from openpyxl.utils.escape import unescape

import riskxl.report
from riskxl.report.workbook import render_results
from riskxl.spreadsheet.cells.grid import RESULT_MARK
from tests.support import ooxml
from tests.support.result_sheets import printed_cells, printed_text, rendered, table
from tests.support.solutions import (
    HOSTILE_NAMES,
    edge_projects,
    enumerated_solution,
    hostile_project,
    with_simulated,
)

EDGES = {name: with_simulated(enumerated_solution(p)) for name, p in edge_projects().items()}


def parts(solution, taken=()):
    found = ooxml.parts(BytesIO(render_results(solution, taken)))
    return {name: data.decode() for name, data in found.items()}


def test_the_sheets_come_in_order_and_carry_the_mark():
    book = rendered(EDGES["dated"])
    assert book.sheetnames == [
        "Summary",
        "Front",
        "Plan",
        "Schedules",
        "Measures",
        "Worth",
        "Budget Steps",
        "Schedule Check",
        "Run Log",
    ]
    assert {sheet["A1"].value for sheet in book} == {RESULT_MARK}


def test_a_sheet_takes_another_name_when_the_user_has_its_own():
    book = rendered(EDGES["dated"], taken=["SUMMARY", "plan", "Plan (riskxl)"])
    assert book.sheetnames[:3] == ["Summary (riskxl)", "Front", "Plan (riskxl 2)"]


def test_the_same_solution_gives_the_same_bytes():
    assert render_results(EDGES["dated"], []) == render_results(EDGES["dated"], [])


@pytest.mark.parametrize("name", EDGES)
def test_the_package_is_valid(name, tmp_path):
    path = tmp_path / "results.xlsx"
    path.write_bytes(render_results(EDGES[name], []))
    ooxml.assert_valid(path)


def test_each_sheet_stands_alone():
    taken = ["Summary", "Plan"]
    book = openpyxl.load_workbook(BytesIO(render_results(EDGES["dated"], taken)))
    for sheet in book:
        assert not [c for row in sheet for c in row if c.data_type == "f" and "!" in c.value]
        for series in (series for chart in sheet._charts for series in chart.series):
            values = getattr(series, "yVal", None) or series.val
            assert values.numRef.f.rpartition("!")[0].strip("'") == sheet.title
            assert values.numRef.numCache.pt
    assert [len(sheet._charts) for sheet in book] == [2, 1, 2, 0, 0, 0, 1, 0, 0]
    package = parts(EDGES["dated"], taken)
    names = set(re.findall('definedName name="(.*?)"', package["xl/workbook.xml"]))
    assert names == {"_xlnm.Print_Area", "_xlnm.Print_Titles", "_xlnm._FilterDatabase"}


def test_formulas_use_only_functions_that_every_spreadsheet_has():
    formulas = "".join(re.findall("<f>(.*?)</f>", "".join(parts(EDGES["dated"]).values())))
    used = set(re.findall(r"([A-Za-z_.]+)\(", formulas))
    assert used == {"FIND", "IF", "IFERROR", "INDEX", "ISNUMBER", "MATCH", "MAX", "MID", "VALUE"}


def test_tables_keep_their_headers_in_view_and_every_sheet_prints_one_page_wide():
    book = rendered(EDGES["dated"])
    assert all(book[name].freeze_panes for name in ("Front", "Plan", "Schedules", "Measures"))
    assert all(book[name].print_title_rows for name in ("Front", "Schedules", "Measures"))
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert (sheet.page_setup.fitToHeight == 0) == (sheet.title != "Summary")


def digits_of_room(sheet, cell):
    """The width of a cell and of those merged with it, in digits of the default font."""
    widths = {}
    for dimension in sheet.column_dimensions.values():
        widths |= dict.fromkeys(range(dimension.min, dimension.max + 1), dimension.width)
    merged = [cells for cells in sheet.merged_cells if cell.coordinate in cells]
    last = merged[0].max_col if merged else cell.column
    return sum(widths.get(column, 9.14) for column in range(cell.column, last + 1))


@pytest.mark.parametrize("name", ["billions", "dated", "cents", "rebates"])
def test_every_number_fits_its_cell(name):
    checked = 0
    for sheet in rendered(EDGES[name]):
        for cell in (cell for row in printed_cells(sheet) for cell in row):
            if cell.alignment.shrink_to_fit or cell.alignment.text_rotation:
                continue
            if isinstance(cell.value, datetime):
                shown = "28 May 2028"
            elif isinstance(cell.value, int | float):
                decimals = cell.number_format.split(";")[0].partition(".")[2].count("0")
                shown = f"{cell.value:,.{decimals}f}"
            else:
                continue
            checked += 1
            where = f"{sheet.title}!{get_column_letter(cell.column)}{cell.row}"
            needed = (len(shown) - shown.count(",") / 2) * cell.font.size / 11
            assert needed < digits_of_room(sheet, cell), where
    assert checked > 50


def test_a_long_name_gets_a_taller_row():
    sheet = rendered(EDGES["long_names"])["Schedules"]
    last = printed_cells(sheet)[-1][2]
    assert last.alignment.wrap_text
    lines = len(last.value) / digits_of_room(sheet, last)
    assert sheet.row_dimensions[last.row].height > 12 * 0.8 * lines > 36


def test_users_text_stays_text_in_cells():
    solution = EDGES["hostile"]
    book = openpyxl.load_workbook(BytesIO(render_results(solution, [])))
    kinds = {c.data_type for s in book if s.title != "Plan" for row in s for c in row}
    assert not kinds & {"f", "e"}
    values = rendered(solution)
    # openpyxl leaves the escapes in text that stands in its cell.
    names = [unescape(name) for name in table(values["Schedules"], "Plan")["Activity"]]
    assert names[:12] == list(HOSTILE_NAMES[:12])
    assert names[12:14] == ["a b [31m c\ufffd", HOSTILE_NAMES[13]]
    assert not [c for row in values["Plan"] for c in row if c.data_type == "e"]
    assert "#N/A | #N/A" in printed_text(values["Plan"])
    assert "hyperlink " not in "".join(parts(solution).values())


def test_users_text_stays_text_in_charts_and_footers():
    package = parts(enumerated_solution(hostile_project()))
    references = re.findall("<c:f>(.*?)!", "".join(package.values()))
    assert set(references) == {"Summary", "Front", "Plan", "'Budget Steps'"}
    assert "Total cost (X!\u200bA1 $^$)" in package["xl/charts/chart1.xml"]
    assert "=1+1 &amp;&amp;B $x^$" in package["xl/worksheets/sheet1.xml"]


def test_what_is_said_does_not_depend_on_how_it_is_drawn():
    folder = Path(riskxl.report.__file__).parent
    for lower, higher in (("content", "canvas|sheets"), ("canvas", "sheets")):
        source = "".join(path.read_text("utf-8") for path in (folder / lower).glob("*.py"))
        assert "riskxl.report.content" in source
        assert not re.findall(rf"riskxl\.report\.(?:{higher})", source)
