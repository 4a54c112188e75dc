import errno
import io
import os
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import riskxl
from riskxl.cli.answers import print_table
from riskxl.cli.progress import LogLines, showing_progress
from riskxl.cli.terminal import printable
from riskxl.jobs.outcome import Outcome
from riskxl.model.errors import RiskxlError
from riskxl.model.running import COMPILING
from tests.support.commands import FRONT, SHED, command, front_of, python, set_cells, write_book


class Terminal(io.StringIO):
    def isatty(self):
        return True


@given(st.text(st.characters()))
def test_no_character_that_a_terminal_obeys_is_printed(text):
    assert not {unicodedata.category(sign) for sign in printable(text)} & {"Cc", "Cs", "Zl", "Zp"}


def test_ordinary_text_is_printed_as_it_is():
    assert printable('=Şantiye "[b]" $5 建設') == '=Şantiye "[b]" $5 建設'
    assert printable("a\x1b[2J\r\u202e") == "a\\x1b[2J\\r\\u202e"


def test_a_usage_error_does_not_pass_on_control_characters(capsys):
    assert command("solve", "a.xlsx", "--\x1b[2J") == 2
    assert "--\\x1b[2J" in capsys.readouterr().err


def test_the_closing_table_shows_markup_as_text():
    name = "[bold]a[red] :smile: " + "long " * 30
    stream = io.StringIO()
    print_table([Outcome(Path(f"{name}\x07.xlsx"), error=RiskxlError())], stream)
    assert f"{name}\\x07.xlsx" in stream.getvalue()


def test_a_narrow_encoding_spells_out_what_it_lacks(tmp_path):
    set_cells(write_book(tmp_path / "a.xlsx"), "Activities", D3="Котёл")
    process = python(
        "-m", "riskxl", "solve", tmp_path, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    out, err = process.communicate()
    assert "\\u041a\\u043e" in err and "Traceback" not in err
    assert out.endswith("Solved 0 of 1 workbook.\n")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_to_a_full_disk_is_a_sentence(tmp_path):
    with Path("/dev/full").open("w") as full:
        process = python("-m", "riskxl", "check", write_book(tmp_path / "a.xlsx"), stdout=full)
    assert process.communicate()[1] == "The disk is full. Free some space, and try again.\n"
    assert process.returncode == 1


class ClosedPipe(io.StringIO):
    """As Windows reports it."""

    def write(self, text):
        raise OSError(errno.EINVAL, "Invalid argument")


def test_a_closed_log_does_not_cost_the_solve(monkeypatch):
    monkeypatch.setattr("sys.stderr", ClosedPipe())
    monkeypatch.setattr("riskxl.cli.progress._QUIET_SECONDS", 0)
    assert front_of(riskxl.solve(SHED, progress=LogLines()).to_dict()) == FRONT


def test_a_process_without_streams_does_its_work(tmp_path):
    program = "import sys, riskxl.cli; sys.stdout = sys.stderr = None; sys.exit(riskxl.cli.main())"
    process = python("-c", program, "new", tmp_path / "a.xlsx")
    process.communicate()
    assert (process.returncode, (tmp_path / "a.xlsx").exists()) == (0, True)


def test_an_error_names_its_workbook_once(tmp_path, capsys):
    (book := tmp_path / "a.xlsx").touch()
    assert command("check", book) == 1
    assert capsys.readouterr().err.startswith(f"{book} is empty.")


def test_a_log_hears_of_compiling_once_and_of_progress_now_and_then(capsys):
    now = 0
    show = LogLines(lambda: now)
    for now in range(12):
        show(COMPILING if now < 2 else "Searching", now / 100)
    assert capsys.readouterr().err == f"{COMPILING}...\n  3% Searching\n  8% Searching\n"


@pytest.mark.parametrize(("term", "bar"), [("xterm", True), ("dumb", False)])
def test_a_terminal_gets_a_bar_if_it_can_draw_one(monkeypatch, term, bar):
    monkeypatch.setenv("TERM", term)
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    with showing_progress() as progress:
        progress(COMPILING, 0.5)
    assert COMPILING[:20] in terminal.getvalue()
    assert ("50%" in terminal.getvalue()) == bar
