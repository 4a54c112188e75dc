"""Python started as the add-in starts it: by its own command lines, through cmd.exe and COM."""

import os
import signal
import subprocess
import sys
import uuid
from pathlib import Path

import pytest

import riskxl
from riskxl.excel.install.addin import built_with
from tests.support.addin import click_command, function_server_command
from tests.support.commands import command, files_in, sheet_names
from tests.support.windows import AS_EXCEL, held, windows_only

pytestmark = windows_only

# Python runs this as it starts, so that there is an Excel to talk to.
STAND_IN = """
import os, pathlib, pytest
from tests.support.excel import start_excel
start_excel("windows", pytest.MonkeyPatch(), pathlib.Path(os.environ["APPDATA"]))
"""


@pytest.fixture(autouse=True)
def appdata(tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path / "Zoë Ж & Co"))
    monkeypatch.setenv("PYTHONPATH", str(Path(riskxl.__file__).parents[1]))
    return tmp_path / "Zoë Ж & Co"


def click(folder, action, target):
    """The exit code, and what Excel would show if that is not 0."""
    code = subprocess.run(click_command(sys.executable, folder, action, target), cwd=folder)
    return code.returncode, (folder / "xlwings-log.log").read_text(encoding="locale")


def test_a_click_reaches_riskxl_with_an_awkward_name_whole(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(STAND_IN, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    target = tmp_path / "a 'b' %PATH% & ^ ! é=Ж中 (1).xlsx"
    assert click(tmp_path, "example", target) == (0, "")
    assert "Activities" in sheet_names(target)


def test_without_excel_a_click_ends_in_a_sentence_and_a_log_in_appdata(tmp_path, appdata):
    code, shown = click(tmp_path, "solve", "Book1")
    assert code == 1 and shown.startswith("riskxl: riskxl could not finish")
    assert "_xlwindows.py" in (appdata / "riskxl/last-error.txt").read_text(encoding="utf-8")


def test_a_worksheet_function_is_answered_through_com(monkeypatch):
    import pythoncom
    from win32com.client import Dispatch

    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    name = f"{{{uuid.uuid4()}}}"
    line = function_server_command(sys.executable).replace("$(CLSID)", name)
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as shell:
        assert shell.stdout.readline().startswith(b"xlwings server running")
        server = Dispatch(name, clsctx=pythoncom.CLSCTX_LOCAL_SERVER)
        process = server.Var(server.Call(server.Module("os"), "getpid"))
        try:
            answer = server.CallUDF("riskxl.excel.functions", "what_if", ("costs", ""), None, None)
        finally:
            del server
            os.kill(process, signal.SIGTERM)
            shell.kill()
    # Only Excel could pass it the ranges.
    assert answer.startswith("riskxl: The workbook has no sheet named Activities")


def test_the_addin_goes_into_appdata_and_stays_while_excel_has_it(appdata, monkeypatch, capsys):
    monkeypatch.setattr("riskxl.solvers.solve.compile_loops", lambda progress: None)
    addin = appdata / "Microsoft/Excel/XLSTART/riskxl.xlam"
    assert command("install") == command("doctor") == 0
    assert built_with(addin.read_bytes())[0] == sys.executable
    with held(addin, AS_EXCEL):
        assert command("install") == command("uninstall") == 1
    writing, removing = capsys.readouterr().err.splitlines()
    assert "it is open in Excel" in writing and "Close Excel" in removing
    assert command("uninstall") == 0
    assert files_in(addin.parent) == []
