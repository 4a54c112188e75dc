"""riskxl-setup.exe from installing to uninstalling. It changes the user's PATH, registry and Excel
folder for real, so it runs only where RISKXL_INSTALLER names the file.
"""

import json
import os
import subprocess
import time
from pathlib import Path

import pytest

import riskxl
from riskxl.excel import places
from riskxl.model.running import COMPILING
from tests.support.addin import click_command
from tests.support.commands import files_in, sheet_names
from tests.support.windows import AS_EXCEL, held

winreg = pytest.importorskip("winreg")
SETUP = os.environ.get("RISKXL_INSTALLER")
pytestmark = pytest.mark.skipif(not SETUP, reason="RISKXL_INSTALLER is not set")

UNINSTALL = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\riskxl"
IN_USE, FAILED = 3, 4
# Longer than a string of the installer's can be, and with a variable that must stay one.
PATH_BEFORE = ";".join([r"%USERPROFILE%\Ж", *(rf"C:\Tools\number {n}" for n in range(100))])


def registry(key, name):
    with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
        return winreg.QueryValueEx(opened, name)


@pytest.fixture
def users_path():
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            earlier = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            earlier = "", winreg.REG_EXPAND_SZ
        winreg.SetValueEx(key, "Path", 0, winreg.REG_EXPAND_SZ, PATH_BEFORE)
        yield lambda: registry("Environment", "Path")[0]
        winreg.SetValueEx(key, "Path", 0, earlier[1], earlier[0])


@pytest.fixture
def another_python(tmp_path, monkeypatch):
    """The variables of a Python that the user has already, whose numpy would break riskxl."""
    (tmp_path / "other").mkdir()
    (tmp_path / "other/numpy.py").write_text("raise SystemExit('the wrong numpy')")
    for name in ("PYTHONHOME", "PYTHONPATH"):
        monkeypatch.setenv(name, str(tmp_path / "other"))


def setup(options=""):
    return subprocess.run(f'"{SETUP}" /S {options}'.strip()).returncode


def typed(line, folder):
    """What a command prints in a new Command Prompt, which has the user's PATH."""
    path = os.path.expandvars(registry("Environment", "Path")[0])
    options = {"cwd": folder, "env": os.environ | {"PATH": path}, "stdin": subprocess.DEVNULL}
    run = subprocess.run(line, shell=True, capture_output=True, text=True, **options)
    assert run.returncode == 0 and COMPILING not in run.stderr, run.stderr
    return run.stdout


def assert_all_may_be_passed_on(program):
    packages = program / "Lib/site-packages"
    licensed = {folder.name for folder in (program / "licences").iterdir() if files_in(folder)}
    assert {package.stem for package in packages.glob("*.dist-info")} < licensed
    assert {"python", "openssl", "vc14_runtime"} < {name.split("-")[0] for name in licensed}
    assert not [name for name in files_in(packages / "xlwings") if name.startswith("pro")]
    assert not [*packages.glob("xlwings/*.pyd"), *program.rglob("tests"), *program.rglob("cbc*")]


def assert_it_works(program, folder):
    assert f"is in order, and runs {program / 'python.exe'}" in typed("riskxl doctor", folder)
    typed('riskxl new "a & b.xlsx" --example', folder)
    answer = typed('riskxl solve "a & b.xlsx" --json - --report a.html', folder)
    expected = riskxl.solve(riskxl.read(folder / "a & b.xlsx")).to_dict()
    assert json.loads(answer)["plans"] == expected["plans"]
    assert "Summary" in sheet_names(folder / "a & b.solved.xlsx")
    assert "<svg" in (folder / "a.html").read_text(encoding="utf-8")

    assert "Solved 1 of 1" in typed("riskxl solve . --objective expected", folder)
    # A click gets as far as xlwings' search for Excel's window.
    subprocess.run(click_command(program / "python.exe", folder, "solve", "Book1"))
    assert "_xlwindows.py" in places.error_log().read_text(encoding="utf-8")


def test_install_upgrade_and_uninstall(tmp_path, users_path, another_python):
    old, addin = tmp_path / "Zoë & Co" / "old riskxl", places.startup_folder() / "riskxl.xlam"
    assert setup(f"/D={old}") == 0
    assert users_path() == f"{old}\\riskxl-program\\bin;{PATH_BEFORE}"
    assert registry(UNINSTALL, "DisplayVersion")[0] == riskxl.__version__
    (shortcut,) = Path(os.environ["APPDATA"]).glob("Microsoft/Windows/Start Menu/*/riskxl*.lnk")
    assert_all_may_be_passed_on(old / "riskxl-program")
    assert_it_works(old / "riskxl-program", old)
    workbooks = {path: path.read_bytes() for path in old.glob("*.xlsx")}

    # An upgrade that cannot go on changes nothing. One that can leaves no older module behind.
    (stale := old / "riskxl-program/Lib/site-packages/riskxl/dropped.py").touch()
    with held(addin, AS_EXCEL):
        assert setup() == IN_USE
    assert setup(f"/D={tmp_path / ('no folder has so long a name' * 10)}") == FAILED
    assert stale.exists()
    assert setup() == 0
    assert not stale.exists()
    assert users_path() == f"{old}\\riskxl-program\\bin;{PATH_BEFORE}"
    assert "is in order" in typed("riskxl doctor", old)
    assert "riskxl" in typed(r"riskxl-program\python.exe -m pip list", old)

    subprocess.run(registry(UNINSTALL, "QuietUninstallString")[0], check=True)
    with pytest.raises(FileNotFoundError):  # The uninstaller goes on in a copy of itself.
        for _ in range(600):
            registry(UNINSTALL, "DisplayName")
            time.sleep(1)
    assert files_in(old) == ["a & b.solved.xlsx", "a & b.xlsx", "a.html", "xlwings-log.log"]
    assert {path: path.read_bytes() for path in old.glob("*.xlsx")} == workbooks
    assert registry("Environment", "Path") == (PATH_BEFORE, winreg.REG_EXPAND_SZ)
    assert not any(map(Path.exists, (addin, shortcut, places.own_folder())))
