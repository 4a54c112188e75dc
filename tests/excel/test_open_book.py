"""An open book gives the project, or the problems, that its file gives."""

import atexit
import runpy
from datetime import datetime, timedelta
from functools import partial
from types import SimpleNamespace

import openpyxl
import pytest
import xlwings

import riskxl
from riskxl.excel import open_book
from riskxl.excel.open_book import read_contents
from riskxl.model.errors import FileError, InputError
from riskxl.workbook.read import read_workbook
from riskxl.workbook.template.example import example_project
from tests.excel.register import with_scored_register
from tests.support.commands import set_cells, write_book
from tests.support.projects import random_project


def opened(excel, path):
    return read_contents(excel.front.books.open(path))


@pytest.mark.parametrize("seed", [None, *range(6)])
def test_an_open_book_reads_as_its_file(excel, tmp_path, seed):
    project = example_project() if seed is None else random_project(seed, live=seed > 1)
    path = write_book(tmp_path / "plant.solved.xlsx", project)
    assert opened(excel, path).read().project == riskxl.read(path)


def read_or_refused(read):
    try:
        return read()
    except InputError as error:
        return error.problems


def test_a_pasted_register_with_scales_reads_as_its_file(excel, tmp_path):
    path = with_scored_register(write_book(tmp_path / "shed.xlsx", risks=[]))
    reading = opened(excel, path).read()
    assert reading == read_workbook(path)
    assert [risk.id for risk in reading.project.risks] == ["R1", "R3"]


def test_the_reference_registers_read_as_their_files(excel, reference_data):
    paths = sorted((reference_data / "inputs/registers").glob("*.xlsx"))
    assert paths
    for path in paths:
        from_file = read_or_refused(partial(read_workbook, path))
        assert read_or_refused(opened(excel, path).read) == from_file, path.name


@pytest.mark.parametrize(
    "general", ["General", "Standaard", "Estándar", "Yleinen", "Allmänt", "Geral", "G/標準"]
)
def test_formats_and_merges_keep_their_meaning_in_any_language(excel, tmp_path, general):
    if general != "General":
        excel.local_formats = {"General": general, "0.00": "0,00"}
        excel.local_formats['General "wks"'] = f'{general} "wks"'
    book = openpyxl.Workbook()
    for name, rows in {
        "Activities": [["ID", "Duration", "Fixed cost"], [1.1, 10, 12.5], [1.1, 2], [3, 4]],
        "Predecessors": [["Activity", "Predecessor", "Lag"], [3, "1.1", 0.5], [3, "1.10", 0.5]],
        "Risk States": [["Activity", "Risk", "Probability", "Delay"], [3, "Rain", 0.5, 2],
                        [None, None, 0.1, 2]],
        "Settings": [["Setting", "Value"], ["Start date", datetime(2027, 3, 1)]],
    }.items():  # fmt: skip
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book["Activities"]["A3"].number_format = "0.00"
    book["Activities"]["B3"].number_format = 'General "wks"'
    book["Activities"]["C2"].number_format = "$#,##0.00"
    book["Predecessors"]["C2"].number_format = "0%"
    book["Risk States"].merge_cells("A2:A3")
    book["Risk States"].merge_cells("B2:B3")
    book.save(tmp_path / "odd.xlsx")

    project = opened(excel, tmp_path / "odd.xlsx").read().project
    assert project == riskxl.read(tmp_path / "odd.xlsx")
    assert [(a.id, a.duration) for a in project.activities] == [("1.1", 10), ("1.10", 10), ("3", 4)]
    assert sorted(link.lag for link in project.links) == [0.5, 5]
    assert [(risk.name, risk.activities) for risk in project.risks] == [("Rain", ("3",))] * 2


@pytest.mark.parametrize("time", ["[h]:mm", "[u]:mm", "[ч]:мм", "t.mm"])
def test_a_time_is_not_taken_for_a_plain_number_in_any_language(excel, tmp_path, time):
    book = excel.front.books.open(write_book(tmp_path / "shed.xlsx"))
    book.impl.data[1].formats[2, 3] = time
    assert read_contents(book).grids["Activities"][1][2] == timedelta(days=10)


def test_xlwings_hook_that_kills_other_excels_is_dropped(monkeypatch):
    hooks = [kill := object()]
    monkeypatch.setattr(xlwings, "_xlwindows", SimpleNamespace(cleanup=kill), raising=False)
    monkeypatch.setattr(atexit, "unregister", hooks.remove)
    runpy.run_path(open_book.__file__)
    assert hooks == []


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#SPILL!"])
def test_an_error_cell_is_not_taken_for_a_blank(excel, tmp_path, error):
    path = set_cells(write_book(tmp_path / "shed.xlsx"), "Activities", E2=error)
    with pytest.raises(InputError, match=f"Activities!E2: .*{error}"):
        opened(excel, path).read()


def test_a_padded_sheet_is_read_unless_that_would_take_for_ever(excel, tmp_path):
    path = write_book(tmp_path / "shed.xlsx")
    book = excel.front.books.open(path)
    book.impl.data[1].padded_to = (40_000, 7)
    assert read_contents(book).read().project == riskxl.read(path)
    book.impl.data[1].padded_to = (2**20, 16_384)
    with pytest.raises(FileError, match="Activities reaches too far"):
        read_contents(book)
