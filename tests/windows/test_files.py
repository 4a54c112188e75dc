"""Files as Windows treats them: held by other processes, with long paths and forbidden names."""

import time
from pathlib import Path

import pytest

from riskxl.model.errors import FileError
from riskxl.spreadsheet.atomic import write_atomically
from tests.support.commands import command, files_in, sheet_names, write_book
from tests.support.windows import AS_A_SCANNER, AS_EXCEL, FOR_ITSELF, held, windows_only

pytestmark = windows_only


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "shed.xlsx")


def test_a_workbook_that_is_open_in_excel_is_solved_but_not_replaced(book, capsys):
    before = book.read_bytes()
    with held(book, AS_EXCEL):
        assert command("solve", book, "--in-place") == 1
        assert "it is open in Excel or another program. Close it." in capsys.readouterr().err
        assert command("solve", book) == 0
    assert book.read_bytes() == before
    assert files_in(book.parent) == ["shed.solved.xlsx", "shed.xlsx"]


def test_results_that_are_open_in_excel_are_refused_before_the_solve(book, capsys, monkeypatch):
    monkeypatch.setattr("riskxl.solvers.solve.solve", lambda *_: pytest.fail("It was solved."))
    (solved := book.with_name("shed.solved.xlsx")).write_bytes(b"old")
    with held(solved, AS_EXCEL):
        assert command("solve", book) == 1
    assert "open in Excel" in capsys.readouterr().err
    assert solved.read_bytes() == b"old"


def test_a_workbook_that_a_program_keeps_to_itself_is_named(book, capsys):
    with held(book, FOR_ITSELF):
        assert command("check", book) == 1
    assert capsys.readouterr().err.startswith(f"{book} cannot be opened. Close it")


def test_the_last_rename_waits_for_a_virus_scanner(book, monkeypatch):
    pauses = []
    with held(book, AS_A_SCANNER) as let_go:

        def pause(seconds):
            pauses.append(seconds)
            if sum(pauses) >= 4:
                let_go()

        monkeypatch.setattr(time, "sleep", pause)
        write_atomically(book, b"new")
    assert sum(pauses) >= 4
    assert (files_in(book.parent), book.read_bytes()) == (["shed.xlsx"], b"new")


def test_a_file_that_stays_in_use_is_left_whole(book, monkeypatch):
    before = book.read_bytes()
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    with held(book, AS_A_SCANNER), pytest.raises(FileError, match="another program is using it"):
        write_atomically(book, b"new")
    assert (files_in(book.parent), book.read_bytes()) == (["shed.xlsx"], before)


def test_worker_processes_solve_a_folder_with_a_long_path_in_any_script(tmp_path):
    folder = Path(f"\\\\?\\{tmp_path}", *["Zoë & Co 100% Ж 建設 " + "x" * 60] * 4)
    assert len(str(folder)) > 300
    for name in ("é.xlsx", "котёл.xlsx"):
        write_book(folder / name)
    assert command("solve", folder, "--jobs", 2) == 0
    assert "Summary" in sheet_names(folder / "котёл.solved.xlsx")
    assert len(files_in(folder)) == 4


def test_a_path_past_windows_limit_is_not_only_called_missing(book, capsys):
    """Unless a policy allows long paths, Windows says of them what it says of a missing folder."""
    far = book.parent / ("x" * 130) / ("y" * 130) / "shed.xlsx"
    assert command("check", far) == command("solve", book, "-o", far) == 1
    assert capsys.readouterr().err.count("more than 259 characters") == 2


@pytest.mark.parametrize("name", ["what?.xlsx", "a|b.xlsx", '"a".xlsx', "rev:2.xlsx"])
def test_a_name_that_windows_forbids_is_explained(book, capsys, name):
    assert command("solve", book, "-o", book.parent / name) == 1
    assert "Windows does not allow" in capsys.readouterr().err
    assert files_in(book.parent) == ["shed.xlsx"]


def test_a_name_in_other_capitals_is_the_same_file(book, capsys):
    before = book.read_bytes()
    assert command("solve", book, "--json", book.with_name("SHED.XLSX")) != 0
    assert book.read_bytes() == before
