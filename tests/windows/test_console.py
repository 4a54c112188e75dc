"""The command in a console of Windows, and writing into its pipes."""

import locale
import subprocess

import pytest

from tests.support.commands import (
    files_in,
    python,
    set_cells,
    sheet_names,
    write_book,
    write_endless_book,
)
from tests.support.windows import in_console, windows_only

pytestmark = windows_only


@pytest.fixture
def wrong_book(tmp_path):
    return set_cells(write_book(tmp_path / "Zoë.xlsx"), "Activities", D3="Котёл")


@pytest.mark.parametrize("code_page", [437, 850, 65001])
def test_a_console_shows_any_script_whatever_its_code_page(wrong_book, code_page):
    code, screen = in_console(code_page, "check", wrong_book)
    assert code == 1
    assert "Zoë.xlsx has 1 problem" in screen and "Котёл" in screen


def test_a_pipe_gets_the_code_page_and_the_rest_is_spelled_out(wrong_book):
    said = python("-m", "riskxl", "check", wrong_book, text=False).communicate()[1]
    for word in ("Zoë.xlsx", "Котёл"):
        assert word.encode(locale.getencoding(), "backslashreplace") in said


def test_a_pipe_whose_reader_has_left_ends_the_command_quietly(tmp_path):
    book = write_book(tmp_path / "a.xlsx")
    process = python("-m", "riskxl", "check", book, stdin=subprocess.DEVNULL)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 1)


def test_ctrl_c_in_a_batch_writes_the_best_so_far_and_begins_no_more(tmp_path):
    write_endless_book(tmp_path / "a.xlsx")
    write_book(tmp_path / "b.xlsx")
    _, screen = in_console(850, "solve", tmp_path, "--jobs", 1, ctrl_c_at="0 of 2 workbooks done")
    assert screen.endswith("Solved 1 of 2 workbooks.") and "Traceback" not in screen
    assert files_in(tmp_path) == ["a.solved.xlsx", "a.xlsx", "b.xlsx"]
    assert "Summary" in sheet_names(tmp_path / "a.solved.xlsx")
