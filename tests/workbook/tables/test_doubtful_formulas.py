import struct

import openpyxl
import pytest
import xlsxwriter

from riskxl.model.errors import InputError
from riskxl.workbook.read import read_project
from tests.support.commands import command, set_cells, write_book
from tests.support.office import convert
from tests.support.user_books import edited

WORKBOOK = "xl/workbook.xml"
COMPUTED, STALE = "Formulas saved without a value", "Formulas saved under manual calculation"
HEADER = ["ID", "Name", "Duration", "Predecessors", "Trade"]
RISKS = [["Risk", "Activity", "Probability", "Delay"], ["Rain", "Trade = Steel", 0.5, 4]]


def written(path, mode="auto", **sheets):
    """A cell is a value, a formula, or a formula and its saved value."""
    with xlsxwriter.Workbook(path) as book:
        book.set_calc_mode(mode)
        for name, grid in sheets.items():
            sheet = book.add_worksheet(name.replace("_", " "))
            for row, cells in enumerate(grid):
                for column, cell in enumerate(cells):
                    if isinstance(cell, tuple):
                        sheet.write_formula(row, column, cell[0], None, cell[1])
                    else:
                        sheet.write(row, column, cell)
    return path


def plan(folder, *durations, trade="Steel", **others):
    rows = [
        [f"A{n}", "Dig", days, f"A{n - 1}" * (n > 0), trade] for n, days in enumerate(durations)
    ]
    return written(folder / "plan.xlsx", Activities=[HEADER, *rows], **others)


def told(path):
    messages = (warning.message for warning in read_project(path).warnings)
    return [message.partition(". ")[0] for message in messages if message.startswith("Formulas")]


def test_one_warning_names_the_computed_cells_that_are_read(tmp_path):
    durations = "=1+1", "=Own!A1", "=1-1", ("=2+2", 4), "=5"
    path = plan(tmp_path, *durations, trade='="Steel"', Own=[["=2*3"]])
    assert told(path) == [f"{COMPUTED} (Activities C2:C4, C6)"]


def test_a_column_of_the_users_counts_once_it_selects_work(tmp_path):
    path = plan(tmp_path, 5, 6, trade='="Steel"', Risk_States=RISKS)
    assert told(path) == [f"{COMPUTED} (Activities E2:E3)"]
    path = plan(tmp_path, 5, trade='=IF(0.1+0.2=0.3,"Steel","Wood")', Risk_States=RISKS)
    with pytest.raises(InputError, match="Activities!E2: This is a formula without a value"):
        read_project(path)


def test_a_formula_that_the_engine_gets_wrong_is_refused_with_those_that_use_it(tmp_path):
    with pytest.raises(InputError) as refusal:
        read_project(plan(tmp_path, "=CEILING(50*1.1,1)", "=CEILING(52*1.1,1)", "=C2+1"))
    places = [(problem.sheet, problem.cell) for problem in refusal.value.problems]
    assert places == [("Activities", "C2"), ("Activities", "C4")]


def test_a_zero_that_libreoffice_calculated_is_not_named(tmp_path):
    path = plan(tmp_path, "=1+1", "=1-1", "=INT(0.3/0.1)-3")
    assert told(convert(path, "xlsx", recalculating=True)) == []


@pytest.mark.parametrize(
    ("build", "options", "is_stale"),
    [
        ("27425", 'calcOnSave="0"', True),
        ("27425", 'calcCompleted="0"', True),
        ("27425", "", False),
        ("4505", "", True),
        ("4505", 'calcOnSave="1"', False),
    ],
)
def test_manual_calculation_is_told_unless_saving_calculated(tmp_path, build, options, is_stale):
    path = plan(tmp_path, 5, ("=C2*2", 8), mode="manual")
    data = edited(path.read_bytes(), WORKBOOK, 'calcOnSave="0"', options)
    path.write_bytes(edited(data, WORKBOOK, 'rupBuild="4505"', f'rupBuild="{build}"'))
    assert told(path) == [f"{STALE} (Activities C3)"] * is_stale


def test_manual_calculation_does_not_matter_without_formulas(tmp_path):
    assert told(plan(tmp_path, 5, 6, mode="manual", Own=[[("=1+1", 3)]])) == []


def test_manual_calculation_is_told_of_an_ods_file(tmp_path):
    path = convert(plan(tmp_path, 5, ("=C2*2", 10)), "ods")
    assert told(path) == []
    setting = '"AutoCalculate" config:type="boolean">'
    path.write_bytes(edited(path.read_bytes(), "settings.xml", setting + "true", setting + "false"))
    assert told(path) == [f"{STALE} (Activities C3)"]


def test_manual_calculation_is_told_of_an_xls_file(tmp_path):
    path = convert(plan(tmp_path, 5, ("=C2*2", 10)), "xls")
    assert told(path) == []
    # LibreOffice writes no record of the mode, 0x0D, so that takes the place of another one.
    for old, new, expected in ((0x0F, 0x0D, []), (0x5F, 0x5F, [f"{STALE} (Activities C3)"])):
        on, off = struct.pack("<3H", old, 2, 1), struct.pack("<3H", new, 2, 0)
        assert on in path.read_bytes()
        path.write_bytes(path.read_bytes().replace(on, off))
        assert told(path) == expected


def test_check_solve_and_the_results_tell_of_computed_cells(tmp_path, capsys):
    path = set_cells(write_book(tmp_path / "shed.xlsx"), "Activities", C2="=5+5")
    solved, words = tmp_path / "solved.xlsx", f"{COMPUTED} (Activities C2)"
    for arguments in (["check", path], ["solve", path, "-o", solved]):
        assert command(*arguments) == 0
        assert words in " ".join("".join(capsys.readouterr()).split())
    book = openpyxl.load_workbook(solved)
    assert ("Warnings", "1") in (row[:2] for row in book["Run Log"].values)
    assert [sheet.title for sheet in book if words in str([*sheet.values])] == ["Summary"]
