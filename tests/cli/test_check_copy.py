"""`check -o`: a copy of the workbook with its Columns sheet."""

import openpyxl

import riskxl
from riskxl.model.risk import State
from tests.support.commands import command, set_cells, sheet_names, write_book
from tests.support.ooxml import assert_valid, parts
from tests.support.result_sheets import RESULTS, printed_rows

HUNGARIAN = [
    ["Kockázat", "=Hol", "Esély", "Késés", "Állapot"],
    ["Szikla", "A", 0.5, 2, "nyitott"],
    ["Árvíz", "B", 0.5, 4, "lezárt"],
]


def with_register(path, rows):
    book = openpyxl.load_workbook(write_book(path, risks=()))
    sheet = book.create_sheet("Risk Register")
    for row in rows:
        sheet.append(row)
    sheet["B1"].data_type = "s"
    book.save(path)
    return path


def offered(sheet, cell):
    (rule,) = (each for each in sheet.data_validations.dataValidation if cell in each.sqref)
    if rule.formula1.startswith('"'):
        return rule.formula1.strip('"').split(",")
    return [each.value for each in sheet[rule.formula1][0]]


def test_a_register_in_an_unknown_language_gets_to_an_answer(tmp_path, capsys):
    book, copy = with_register(tmp_path / "pier.xlsx", HUNGARIAN), tmp_path / "copy.xlsx"
    assert command("check", book, "-o", copy) == 1
    assert "Fill in Read as where it is amber, on 5 rows" in capsys.readouterr().out
    before, after = parts(book), parts(copy)
    assert all(after[part] == before[part] for part in before if "worksheets/" in part)
    sheet = openpyxl.load_workbook(copy)["Columns"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [
        (h, "s") for h in HUNGARIAN[0]
    ]
    picks = ["Risk", "Activity", "Probability (fraction)", "Delay (weeks)", "Status"]
    assert set(picks) < set(offered(sheet, "C2"))

    set_cells(copy, "Columns", **{f"C{row}": pick for row, pick in enumerate(picks, 2)})
    assert command("check", copy, "-o", copy) == 0
    assert '"nyitott", "lezárt"' in capsys.readouterr().err
    sheet = openpyxl.load_workbook(copy)["Columns"]
    assert [sheet["B7"].value, sheet["B8"].value] == ["nyitott", "lezárt"]
    assert offered(sheet, "C8") == ["open", "closed", "threat", "opportunity", "bought", "refused"]
    assert sheet_names(copy) == [*sheet_names(book), "Columns"]

    project = riskxl.read(set_cells(copy, "Columns", C7="open", C8="closed"))
    assert ([risk.states for risk in project.risks], project.warnings) == (
        [(State(0.5, delay=10),)],
        (),
    )
    assert command("solve", copy, "--in-place") == 0
    shown = printed_rows(openpyxl.load_workbook(copy)["Run Log"])
    assert ["Késés", "Delay (weeks)"] in shown
    assert ["Állapot", "lezárt", "closed"] in shown


def test_results_stay_in_the_copy(tmp_path):
    book = write_book(tmp_path / "shed.xlsx", name="Shed")
    assert command("solve", book, "--in-place") == 0
    assert command("check", book, "-o", tmp_path / "copy.xlsx") == 0
    assert sheet_names(tmp_path / "copy.xlsx")[-len(RESULTS) - 1 :] == [*RESULTS, "Columns"]
    assert riskxl.read(tmp_path / "copy.xlsx") == riskxl.read(book)
    assert_valid(tmp_path / "copy.xlsx")


def test_the_copy_takes_the_place_of_no_other_file_and_is_of_one_workbook(tmp_path, capsys):
    first, second = write_book(tmp_path / "a.xlsx"), write_book(tmp_path / "b.xlsx", name="B")
    saved = second.read_bytes()
    assert command("check", first, "-o", second) == 1
    assert "exists already" in capsys.readouterr().err
    assert second.read_bytes() == saved
    assert command("check", first, second, "-o", tmp_path / "c.xlsx") == 2
