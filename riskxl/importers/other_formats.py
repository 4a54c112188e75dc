"""Files that riskxl has no reader for. The Java library MPXJ converts them to ones that it has."""

import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path, PurePath

from riskxl.importers.msproject.mpx import is_mpx
from riskxl.importers.source.sizes import check_size
from riskxl.model.errors import FileError
from riskxl.model.limits import MOST_FILE_BYTES
from riskxl.spreadsheet.opening import COMPOUND_FILE_SIGNATURE, has_stream

_MOST_SECONDS = 600
_CONVERTER = "org.mpxj.sample.MpxjConvert"


@dataclass(frozen=True)
class OtherFormat:
    """A program's own format, which MPXJ writes again as MS Project XML.

    `export` tells how to do without MPXJ. With `placed_by_hand`, the program leaves a task where
    the planner put it, and its file does not say so.
    """

    kind: str
    export: str
    placed_by_hand: bool = False


_MS_PROJECT = OtherFormat(
    "MS Project", 'in MS Project, choose File > Save As, pick the type "XML Format (*.xml)"'
)
_EXPORT_XML = "export it from that program as MS Project XML"
_PLANNER = OtherFormat("Planner", _EXPORT_XML)
_BY_ENDING = {
    **dict.fromkeys((".mpp", ".mpt", ".mpx"), _MS_PROJECT),
    ".pp": OtherFormat("Asta Powerproject", _EXPORT_XML, placed_by_hand=True),
}


def other_format(data: bytes, name: str) -> OtherFormat | None:
    """The format of a file, if it is one that needs converting."""
    if data.startswith(COMPOUND_FILE_SIGNATURE):
        if b"MSProject" in data and not has_stream(data, "Workbook"):
            return _MS_PROJECT
    elif is_mpx(data):
        return _MS_PROJECT
    elif b" mrproject-version=" in data[:2000]:
        return _PLANNER
    return _BY_ENDING.get(PurePath(name).suffix.lower())


def convert(data: bytes, name: str, form: OtherFormat) -> bytes:
    """The schedule as MS Project XML.

    Java runs as a process of its own, which a damaged file cannot take riskxl down with. It works
    on a copy, since on Windows it cannot be given a name outside the code page.
    """

    def refusal(reason: str) -> FileError:
        return FileError(f"{name} {reason} Or {form.export}, and import that file.")

    mpxj, java = _mpxj_jars(), _java()
    if not (mpxj and java):
        steps = [f'run `"{sys.executable}" -m pip install mpxj` in a command prompt'] * (not mpxj)
        steps += ["install Java, such as Eclipse Temurin"] * (not java)
        raise refusal(f"is a file of {form.kind}. To read it, {' and '.join(steps)}.")
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "result.xml")
        Path(folder, "source").write_bytes(data)
        command = [java, "-Djava.awt.headless=true", "-cp", mpxj, _CONVERTER, "source", result.name]
        try:
            subprocess.run(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                check=True,
                timeout=_MOST_SECONDS,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            check_size(name, result.stat().st_size, MOST_FILE_BYTES, "bytes when converted")
            return result.read_bytes()
        except (OSError, subprocess.SubprocessError) as error:
            if b"Conversion Error" in (getattr(error, "stdout", None) or b""):
                raise refusal(
                    f"cannot be read as a file of {form.kind}. If it is damaged or has a "
                    "password, save it again without one."
                ) from None
            raise refusal(
                f"needs Java to be read, and {java} failed or took too long. Install a current "
                "Java, such as Eclipse Temurin."
            ) from None


def _mpxj_jars() -> str | None:
    """MPXJ's class path. Importing the package would need JPype, which a process does not."""
    package = find_spec("mpxj")
    return str(Path(package.origin).parent / "lib" / "*") if package and package.origin else None


def _java() -> str | None:
    home = os.environ.get("JAVA_HOME")
    return (home and shutil.which("java", path=Path(home, "bin"))) or shutil.which("java")
