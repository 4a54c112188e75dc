"""Windows' own locks and consoles, for real. As a program, this is the console of `in_console`."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

windows_only = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows, or Wine")

# The access that a program takes, and the access that it leaves to others.
_READ, _WRITE, _OTHERS_READ, _OTHERS_WRITE = 0x80000000, 0x40000000, 1, 2
AS_EXCEL = (_READ | _WRITE, _OTHERS_READ)
AS_A_SCANNER = (_READ, _OTHERS_READ | _OTHERS_WRITE)
FOR_ITSELF = (_READ, 0)

_HOLD = """
import _winapi, sys
_winapi.CreateFile(sys.argv[1], *map(int, sys.argv[2:]), 0, _winapi.OPEN_EXISTING, 0, 0)
print("held", flush=True)
sys.stdin.read()
"""


@contextmanager
def held(path, how):
    """Another process has the file open. The block gets a function that makes it let go."""
    # In Python 3.11, _winapi takes names in the code page, so the file is named from its folder.
    command = [sys.executable, "-I", "-c", _HOLD, path.name, *map(str, how)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=path.parent, **pipes) as process:
        assert process.stdout.readline().strip() == b"held"
        yield lambda: (process.stdin.close(), process.wait())


def in_console(code_page, *arguments, ctrl_c_at=""):
    """The exit code of `riskxl ARGUMENTS` in a console of its own, and the text on its screen."""
    with tempfile.TemporaryDirectory() as folder:
        screen = Path(folder, "screen.txt")
        command = [sys.executable, "-P", __file__, screen, code_page, ctrl_c_at, *arguments]
        run = subprocess.run(
            list(map(str, command)),
            creationflags=subprocess.CREATE_NO_WINDOW,
            cwd=Path(__file__).parents[2],
            timeout=600,
        )
        return run.returncode, screen.read_text(encoding="utf-8")


def _be_the_console(screen, code_page, ctrl_c_at, *arguments):
    import msvcrt

    import win32api
    import win32console

    def shown():
        size = buffer.GetConsoleScreenBufferInfo()["Size"]
        text = buffer.ReadConsoleOutputCharacter(size.X * size.Y, win32console.PyCOORDType(0, 0))
        return "\n".join(text[at : at + size.X].rstrip() for at in range(0, len(text), size.X))

    win32console.SetConsoleOutputCP(int(code_page))
    win32api.SetConsoleCtrlHandler(None, False)  # A test runner may have turned Ctrl-C off.
    signal.signal(signal.SIGINT, lambda *_: None)
    out = os.open("CONOUT$", os.O_RDWR)
    buffer = win32console.PyConsoleScreenBufferType(msvcrt.get_osfhandle(out))
    buffer.SetConsoleScreenBufferSize(win32console.PyCOORDType(400, 200))
    process = subprocess.Popen([sys.executable, "-m", "riskxl", *arguments], stdout=out, stderr=out)
    while ctrl_c_at and process.poll() is None:
        time.sleep(0.2)
        if ctrl_c_at in shown():
            win32console.GenerateConsoleCtrlEvent(win32console.CTRL_C_EVENT, 0)
            break
    process.wait()
    Path(screen).write_text(shown().strip(), encoding="utf-8")
    sys.exit(process.returncode)


if __name__ == "__main__":
    _be_the_console(*sys.argv[1:])
