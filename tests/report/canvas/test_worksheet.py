"""The cells that riskxl spells itself, as openpyxl reads them back."""

import math
from datetime import date, datetime
from io import BytesIO

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.escape import unescape

from riskxl.report.canvas.cells import Formula
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.saving import saved
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.spreadsheet.writing import new_workbook, one_line
from tests.support.solutions import enumerated_solution, shed

SOLUTION = enumerated_solution(shed())


def written(values, span=1, data_only=True):
    """A sheet with these values from A2 down, in rows of 40 pixels."""
    workbook = new_workbook(BytesIO())
    sheet = ResultSheet(Report(workbook, SOLUTION, [], False), "Cells", [100] * 3)
    sheet.write_down(0, values, sheet.styles(bottom=1), span)
    sheet.skip_rows(len(values) + 1, 40)
    sheet.finish()
    return openpyxl.load_workbook(BytesIO(saved(workbook)), data_only=data_only).active


def test_each_kind_of_value_is_read_back():
    early, late = date(1850, 1, 2), date(2027, 3, 1)
    values = [3, 0.1 + 0.2, -1e-20, None, "", late, early, Formula('=IF(1<2,"a&b")', "a&b")]
    serial = (datetime(2027, 3, 1) - datetime(1899, 12, 30)).days
    read = [cell.value for cell in written(values)["A"][1:]]
    assert read == [3, 0.3, -1e-20, None, None, serial, "2 Jan 1850", "a&b"]
    assert written(values, data_only=False)["A9"].value == '=IF(1<2,"a&b")'


@given(st.text(min_size=1) | st.sampled_from(["_x0041_x0042_", " a ", "</t>", "#N/A", "=1"]))
def test_any_text_stays_text(text):
    cell = written([text])["A2"]
    assert (unescape(cell.value), cell.data_type) == (one_line(text), "s")
    assert cell.quotePrefix == (text[0] in "=+-@'")


def test_text_is_cut_to_what_a_cell_holds():
    assert written(["a" * 40_000])["A2"].value == "a" * 32_767


def test_cells_are_merged_and_a_row_without_any_keeps_its_height():
    sheet = written(["a", "b"], span=3)
    assert set(map(str, sheet.merged_cells)) == {"A2:C2", "A3:C3"}
    assert [sheet.row_dimensions[row].height for row in (1, 2, 3, 4)] == [None, 30, 30, 30]


@pytest.mark.parametrize("value", [math.nan, math.inf, Formula("=1/0", math.inf)])
def test_a_number_that_would_damage_the_workbook_is_refused(value):
    with pytest.raises(ValueError, match="cannot hold"):
        written([value])
