"""Put the spreadsheet's side of riskxl in place, take it away, and find what is wrong with it.

Without a folder, that is the add-in where Excel loads it, or on Linux what the Solve button looks
for in LibreOffice. With a folder it is the add-in alone, on any system.
"""

import locale
import os
import shutil
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from riskxl.excel import places
from riskxl.excel.install.addin import ADDIN, build_addin, built_with
from riskxl.excel.install.xlwings_vba import APPLESCRIPT, applescript, xlwings_version
from riskxl.excel.libreoffice import launcher
from riskxl.model.errors import FileError, RiskxlError
from riskxl.model.running import COMPILING, Progress
from riskxl.spreadsheet.atomic import make_folder, write_atomically
from riskxl.spreadsheet.file_names import real_path

Folder = str | os.PathLike[str] | None

_STORE_PYTHON = (
    "This Python comes from the Microsoft Store, and Excel cannot see what it writes under "
    "AppData. Install riskxl with a Python from python.org; or choose a folder outside AppData, "
    "run `riskxl install --dir FOLDER`, and load riskxl.xlam from it in Excel's Add-ins dialog."
)


def install(folder: Folder = None, progress: Progress | None = None) -> str:
    """Write the files for this Python, and compile the solver so that the first click is quick."""
    from riskxl.solvers.solve import compile_loops

    paths = _paths(folder)
    for path in paths:
        make_folder(path.parent)
        write_atomically(path, _contents(path, sys.executable))
        if path.name == launcher.LAUNCHER:
            path.chmod(0o755)
        if _is_hidden_from_excel(path):
            path.unlink()
            raise RiskxlError(_STORE_PYTHON)

    def report(doing: str, share: float) -> None:
        if progress:
            progress(doing if doing == COMPILING else "Preparing the solver", share)

    compile_loops(report)
    return "\n".join([*(f"Wrote {path}" for path in paths), _next_step(folder)])


def uninstall(folder: Folder = None) -> str:
    """Remove all that `install` and the buttons wrote. Workbooks are left alone."""
    paths = _paths(folder) if folder else [*_paths(None), places.error_log()]
    removed = [path for path in paths if path.exists()]
    for path in removed:
        try:
            path.unlink()
        except OSError as error:
            advice = "Close Excel, and try again"
            raise FileError(f"Cannot remove {path}: {error.strerror}. {advice}.") from error
    if not folder:
        shutil.rmtree(places.own_folder() / launcher.JOBS, ignore_errors=True)
        with suppress(OSError):
            places.own_folder().rmdir()
    return "\n".join(f"Removed {path}" for path in removed) or "There was nothing to remove."


def doctor(folder: Folder = None) -> str:
    """Say that all is in order, or raise `RiskxlError` with each fault and how to mend it."""
    paths = _paths(folder)
    if _is_hidden_from_excel(paths[0]):
        raise RiskxlError(_STORE_PYTHON)
    command = f'riskxl install --dir "{folder}"' if folder else "riskxl install"
    faults = [f"{fault} To mend it, run: {command}" for fault in _faults(paths)]
    if places.system() == "windows":
        faults += _library_faults()
    if faults:
        raise RiskxlError("\n".join(faults))
    lines = [f"{paths[0]} is in order, and runs {sys.executable}.", _next_step(folder)]
    if places.error_log().exists():
        lines.append(f"The details of the last failure are in {real_path(places.error_log())}.")
    return "\n".join(lines)


def _paths(folder: Folder) -> list[Path]:
    """The files of an installation; the first names the interpreter."""
    if not folder and places.system() == "linux":
        return [places.own_folder() / name for name in (launcher.LAUNCHER, launcher.MACROS)]
    paths = [Path(folder or places.startup_folder()) / ADDIN]
    if places.system() == "mac":
        paths.append(Path(folder or places.applescript_folder()) / APPLESCRIPT)
    return paths


def _is_hidden_from_excel(path: Path) -> bool:
    """Whether the file lies in the private copy of AppData that Windows keeps for a Store app."""
    return places.system() == "windows" and "LocalCache" in real_path(path).parts


def _contents(path: Path, interpreter: str) -> bytes:
    if path.name == launcher.LAUNCHER:
        return launcher.launcher(path.parent, interpreter)
    if path.name == launcher.MACROS:
        return launcher.macro_document(path.parent)
    return build_addin(interpreter) if path.name == ADDIN else applescript()


def _next_step(folder: Folder) -> str:
    if folder:
        step = f"To use it, load {ADDIN} in Excel's Add-ins dialog."
        if places.system() == "mac":
            step += f" Copy {APPLESCRIPT} to {places.applescript_folder()}."
        return step
    if places.system() == "linux":
        return (
            "In LibreOffice Calc, open a workbook made by `riskxl new NAME.xlsm`, allow its "
            "macros, and click Solve."
        )
    return "Close Excel and start it again: its ribbon then has a riskxl tab."


def _faults(paths: list[Path]) -> Iterator[str]:
    if missing := [path for path in paths if not path.is_file()]:
        yield from (f"{path} is missing." for path in missing)
        return
    try:
        interpreter, version = _recorded(paths[0])
    except (OSError, LookupError, SyntaxError, ValueError, zipfile.BadZipFile):
        yield f"{paths[0]} is damaged."
        return
    faults = list(_python_faults(interpreter, version))
    yield from faults or (
        f"{path} is damaged, or comes from another version of riskxl."
        for path in paths
        if path.read_bytes() != _contents(path, interpreter)
    )


def _recorded(path: Path) -> tuple[str, str]:
    if path.name == ADDIN:
        return built_with(path.read_bytes())
    return launcher.launcher_interpreter(path.read_bytes()), xlwings_version()


def _python_faults(interpreter: str, version: str) -> Iterator[str]:
    recorded, running = Path(interpreter), Path(sys.executable)
    if not recorded.is_file():
        yield f"The Solve button runs {recorded}, which has moved or is gone."
    # Two virtual environments link to one program, so their folders tell them apart.
    elif not (recorded.samefile(running) and recorded.parent.samefile(running.parent)):
        yield f"The Solve button runs {recorded}, but this riskxl is installed for {running}."
    if version != xlwings_version():
        yield f"The add-in was built from xlwings {version}, but {xlwings_version()} is installed."


def _library_faults() -> Iterator[str]:
    """Why xlwings' VBA would not find its DLL, beside the interpreter or one folder up."""
    name = f"xlwings64-{xlwings_version()}.dll"
    advice = (
        "so RiskxlMakespan, RiskxlCosts and RiskxlSchedule cannot work. To mend it, install riskxl "
        "in a folder such as C:\\riskxl: with riskxl-setup.exe, or in a virtual environment."
    )
    if not any((folder / name).is_file() for folder in Path(sys.executable).parents[:2]):
        yield f"{name} is not beside {sys.executable}, {advice}"
    try:
        sys.executable.encode(locale.getencoding())
    except UnicodeError:
        yield f"{sys.executable} has letters that Windows' code page lacks, {advice}"
