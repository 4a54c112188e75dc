import json
import os
import signal

import highspy
import openpyxl
import pytest

from riskxl import api
from riskxl.model.settings import Settings
from riskxl.solvers import solve as chain
from tests.support import office
from tests.support.commands import (
    FRONT,
    command,
    files_in,
    front_of,
    python,
    set_cells,
    sheet_names,
    write_book,
    write_endless_book,
)
from tests.support.disks import in_read_only_folder, posix_only
from tests.support.ooxml import assert_valid, parts
from tests.support.user_books import MAY_CHANGE


@pytest.fixture
def book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_book("shed.xlsx")


@pytest.fixture
def before_solving(monkeypatch):
    """Takes something to do at the moment when the solve begins."""

    def patch(action):
        solve = chain.solve
        monkeypatch.setattr(chain, "solve", lambda *given: (action(), solve(*given))[1])

    return patch


@pytest.fixture
def no_solve(before_solving):
    before_solving(lambda: pytest.fail("the solve began"))


def test_results_go_beside_the_input_and_the_answer_is_printed(book, capsys):
    before = book.read_bytes()
    assert command("solve", book) == 0
    answer, planned, where = capsys.readouterr().out.replace("\u00a0", " ").splitlines()
    assert answer.startswith("Recommended: plan 2 of 2. Buy no measures. The project")
    assert planned.endswith("30 days and EUR 300. Contingency: 5 days and EUR 50.")
    assert where == "The results are in shed.solved.xlsx; start at the Summary sheet."
    assert book.read_bytes() == before
    assert_valid("shed.solved.xlsx")
    solved = parts("shed.solved.xlsx")
    assert {name for name, data in parts(book).items() if solved[name] != data} == MAY_CHANGE


def test_json_on_standard_output_is_alone_there_and_flags_override_settings(book, capsys):
    assert command("solve", "--seed", 7, book, "--json", "-", "--method", "Exact") == 0
    document = json.loads(capsys.readouterr().out)
    assert (front_of(document), document["method"], document["seed"]) == (FRONT, "exact", 7)


def test_json_figures_and_the_model_go_where_they_are_told(book, tmp_path):
    flags = ["-o", "out", "--json", "out/a.json", "--figures", "a/b", "--export-model", "out/a.MPS"]
    assert command("solve", book, *flags) == 0
    assert front_of(json.loads((tmp_path / "out/a.json").read_text())) == FRONT
    assert "Summary" in sheet_names("out/shed.solved.xlsx")
    assert (tmp_path / "a/b/front.png").read_bytes().startswith(b"\x89PNG")
    model = highspy.Highs()
    assert model.readModel(str((tmp_path / "out/a.MPS").rename("a.mps"))) == highspy.HighsStatus.kOk
    assert model.getNumCol() > 0


def test_targets_that_no_plan_meets_are_said_first(book, capsys):
    write_book(book, settings=Settings(finish_by=20, simulations=0, generations=5))
    assert command("solve", book) == 0
    printed = capsys.readouterr()
    assert "Finish by cannot be met: no plan was found that finishes within 20" in printed.err
    assert printed.out.startswith("Nearest: plan 1 of 2. No plan meets the target.")


def test_an_output_replaces_an_earlier_result_but_no_other_workbook(book, capsys):
    other = write_book("other.xlsx", name="Another project")
    before = other.read_bytes()
    assert command("solve", book, "-o", other) == 1
    assert "it is another workbook" in capsys.readouterr().err
    assert other.read_bytes() == before
    other.write_bytes(book.read_bytes())
    assert [command("solve", book, "-o", other) for _ in range(2)] == [0, 0]


def test_solving_in_place_again_and_again_does_not_grow_the_file(book):
    sizes, names = [], []
    for _ in range(3):
        assert command("solve", book, "--in-place") == 0
        sizes.append(book.stat().st_size)
        names.append(sheet_names(book))
    assert max(sizes) - min(sizes) < 200
    assert names[0] == names[2] and "Summary" in names[0]
    assert files_in() == ["shed.xlsx"]


def test_a_formula_on_the_results_follows_a_new_solve_of_a_book_saved_by_libreoffice(book):
    command("solve", book, "--in-place")
    front = openpyxl.load_workbook(book)["Front"]
    cost = next(cell for row in front.iter_rows() for cell in row if cell.value == 380)
    set_cells(book, "Guide", Z1=f"=Front!{cost.coordinate}")
    saved = office.convert(set_cells(book, "Activities", C3=21), "xlsx")
    assert command("solve", saved, "--in-place") == 0
    assert sheet_names(saved) == sheet_names(book)
    assert office.recalculate(saved)["Guide"]["Z1"].value == 390


def test_edits_saved_during_the_solve_are_kept_and_the_results_say_so(book, before_solving, capsys):
    before_solving(lambda: set_cells(book, "Activities", C3=99))
    assert command("solve", book, "--in-place") == 0
    assert api.read(book).activities[1].duration == 99
    assert "saved again during the solve" in capsys.readouterr().err
    summary = openpyxl.load_workbook(book)["Summary"]
    assert "saved again during the solve" in str(list(summary.values))


@posix_only
@pytest.mark.parametrize(
    ("flag", "alias"),
    [("-o", "a.xlsx"), ("--json", "a.json"), ("--export-model", "a.lp"), ("--figures", "a")],
)
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_no_output_overwrites_the_input_by_another_name(book, no_solve, capsys, flag, alias, link):
    before = book.read_bytes()
    link(book, alias)
    assert command("solve", book, flag, alias) == 1
    assert "also named as an input" in capsys.readouterr().err
    assert book.read_bytes() == before


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        (["-o", "./shed.xlsx"], "use --in-place"),
        (["-o", "missing/out.xlsx"], "folder does not exist"),
        (["-o", "out.pdf"], "must end in .xlsx or .xlsm"),
        (["--json", "missing/out.json"], "folder does not exist"),
        (["--json", "a.lp", "--export-model", "a.lp"], "another output has that name"),
        (["--export-model", "missing/out.lp"], "folder does not exist"),
    ],
)
def test_an_output_that_cannot_be_written_is_refused_at_once(book, no_solve, capsys, flags, reason):
    assert command("solve", book, *flags) == 1
    assert reason in capsys.readouterr().err
    assert files_in() == ["shed.xlsx"]


def test_a_format_that_cannot_take_results_is_refused_at_once(book, no_solve, capsys):
    assert command("solve", office.convert(book, "ods")) == 1
    assert 'save it as an "Excel Workbook"' in capsys.readouterr().err


@posix_only
@pytest.mark.parametrize("flags", [[], ["--in-place"]])
class TestTheInputStaysWhole:
    def test_when_the_output_is_open(self, book, no_solve, capsys, flags):
        for name in ("shed.solved.xlsx", "~$shed.xlsx", "~$shed.solved.xlsx"):
            book.with_name(name).touch()
        assert command("solve", book, *flags) == 1
        assert "open in Excel" in capsys.readouterr().err

    def test_when_the_folder_is_read_only(self, book, no_solve, capsys, flags):
        command("check", book)  # Without root's rights, Python may not find its modules.
        command("solve", "missing.xlsx")
        with in_read_only_folder(book) as copy:
            assert command("solve", copy, *flags) == 1
        assert "you may not write there" in capsys.readouterr().err

    def test_when_the_disk_fills_up(self, book, flags):
        before = book.read_bytes()
        program = (
            "from riskxl import api; from tests.support import commands, disks; import sys\n"
            "api.write = disks.room_for(5000)(api.write)\n"
            "sys.exit(commands.command(*sys.argv[1:]))"
        )
        process = python("-c", program, "solve", book.resolve(), "--json", "-", *flags)
        out, err = process.communicate()
        assert process.returncode == 1
        assert "the disk is full" in err
        assert front_of(json.loads(out)) == FRONT
        assert (files_in(), book.read_bytes()) == (["shed.xlsx"], before)


def test_a_bad_workbook_gets_all_its_problems_and_no_output(book, capsys):
    set_cells(book, "Risk States", E2=1.4, A3="Nowhere")
    assert command("solve", book, "--json", "-") == 1
    out, err = capsys.readouterr()
    assert [line.partition(":")[0] for line in err.splitlines()] == [
        "shed.xlsx has 2 problems",
        "'Risk States'!E2",
        "'Risk States'!A3",
    ]
    assert (out, files_in()) == ("", ["shed.xlsx"])


def test_a_fault_of_our_own_is_a_sentence(book, before_solving, capsys):
    before_solving(lambda: 1 / 0)
    assert command("solve", book) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert "ZeroDivisionError" in line and "Please report this" in line


def test_ctrl_c_before_the_search_stops_with_its_own_code(book, before_solving):
    before_solving(lambda: signal.raise_signal(signal.SIGINT))
    assert command("solve", book) == 130
    assert files_in() == ["shed.xlsx"]


def test_ctrl_c_while_writing_does_not_cost_the_results(book, monkeypatch):
    write = api.write
    monkeypatch.setattr(
        api, "write", lambda *given: signal.raise_signal(signal.SIGINT) or write(*given)
    )
    assert command("solve", book) == 0
    assert "Summary" in sheet_names("shed.solved.xlsx")


def test_the_time_limit_gives_the_best_so_far(book, capsys):
    assert command("solve", write_endless_book(book), "--time-limit", 0.2) == 0
    assert "stopped early" in capsys.readouterr().out


def test_a_report_named_as_a_pdf_is_told_how_to_get_one(capsys):
    assert command("solve", "shed.xlsx", "--report", "out.pdf") == 2
    assert "For a PDF, print that file from your browser" in capsys.readouterr().err
