"""Opening a workbook file safely: within the limits, and without expanding XML entities."""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from xml.parsers import expat

from riskxl.model.errors import FileError
from riskxl.model.limits import (
    MEGABYTE,
    MOST_FILE_BYTES,
    MOST_PARTS,
    MOST_STRUCTURE_BYTES,
    MOST_UNZIPPED_BYTES,
)
from riskxl.spreadsheet.file_names import long_path_advice

ZIP_SIGNATURE = b"PK\x03\x04"
# An .xls, an .mpp and a workbook with a password all begin like this.
COMPOUND_FILE_SIGNATURE = b"\xd0\xcf\x11\xe0"

_CHUNK = 2**16
_COPY_THE_SHEETS = "Copy the project's sheets into a workbook of their own."

# No tag, comment or text of a real workbook comes near this length.
_LONGEST_TOKEN = 4 * MEGABYTE
_STRUCTURE = re.compile(r"(workbook|styles|\[content_types\])\.xml$|\.rels$", re.IGNORECASE)

# What zipfile, zlib and the XML parser raise on a damaged file, or on one that lacks a part.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    LookupError,
    NotImplementedError,
    OSError,
    OverflowError,
    SyntaxError,
    TypeError,
    ValueError,
)


def read_file(path: str | os.PathLike[str], if_too_large: str = _COPY_THE_SHEETS) -> bytes:
    """The bytes of a file, or a `FileError` that says why not."""
    file = Path(path)
    try:
        if file.is_dir():
            raise FileError(f"{file} is a folder; name a file in it.")
        with file.open("rb") as stream:
            data = stream.read(min(file.stat().st_size, MOST_FILE_BYTES) + 1)
    except FileNotFoundError as error:
        missing = f"There is no file {file}. Check its folder, and its name with the ending."
        raise FileError(missing + long_path_advice(error)) from None
    except PermissionError:
        raise FileError(
            f"{file} cannot be opened. Close it in other programs, and check that you may read it."
        ) from None
    except OSError as error:
        raise FileError(f"{file} cannot be read: {error.strerror}.") from None
    if len(data) > MOST_FILE_BYTES:
        raise too_large(file.name, f"it is over {MOST_FILE_BYTES // MEGABYTE} MB", if_too_large)
    return data


def has_stream(compound_file: bytes, name: str) -> bool:
    """Whether the file names this stream, which tells one kind of compound file from another."""
    return name.encode("utf-16-le") in compound_file


def too_large(name: str, reason: str, advice: str = _COPY_THE_SHEETS) -> FileError:
    return FileError(f"{name} is too large for riskxl: {reason}. {advice}")


def damaged(name: str) -> FileError:
    return FileError(
        f"{name} is damaged or incomplete. Copy or download it again, "
        "or open it in Excel, let Excel repair it, and save it as .xlsx."
    )


def protected(name: str) -> FileError:
    return FileError(
        f"{name} is protected by a password. Open it in Excel, remove the password "
        "(File, Info, Protect Workbook), and save a copy."
    )


@contextmanager
def reporting_damage(name: str) -> Iterator[None]:
    """Turn whatever a damaged zip or XML part raises in the block into a `FileError`."""
    try:
        yield
    except _DAMAGE as error:
        raise damaged(name) from error


def open_package(data: bytes, name: str) -> zipfile.ZipFile:
    """The zip of a workbook called `name`, once it is known to be within the limits.

    zipfile never returns more of a part than its stated size, so the sizes can be trusted.
    """
    with reporting_damage(name):
        package = zipfile.ZipFile(io.BytesIO(data))
    parts = package.infolist()
    if len(parts) > MOST_PARTS:
        raise too_large(name, f"it has over {MOST_PARTS:,} parts")
    if sum(part.file_size for part in parts) > MOST_UNZIPPED_BYTES:
        raise too_large(name, f"unzipped, it is over {MOST_UNZIPPED_BYTES // MEGABYTE} MB")
    for part in parts:
        encrypted = part.flag_bits & 1
        if encrypted or part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(name)
        if part.file_size > MOST_STRUCTURE_BYTES and _STRUCTURE.search(part.filename):
            most = MOST_STRUCTURE_BYTES // MEGABYTE
            raise too_large(name, f"its styles, names or list of sheets take over {most} MB")
        if part.filename.lower().endswith((".xml", ".rels")):
            with reporting_damage(name):
                refuse_entities(package, part.filename, name)
    return package


def part_chunks(package: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    with package.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            yield chunk


def chunks_of(data: bytes, stop: int) -> Iterator[bytes]:
    return (data[start : min(start + _CHUNK, stop)] for start in range(0, stop, _CHUNK))


def feed(parser: expat.XMLParserType, chunks: Iterable[bytes]) -> Iterator[None]:
    """Parse the chunks, pausing after each. An endless tag or text would take endless time."""

    def refuse(*_: object) -> None:
        raise ValueError("a document type")

    parser.StartDoctypeDeclHandler = parser.StartDoctypeDeclHandler or refuse
    fed = last_tag = 0
    for chunk in chunks:
        parser.Parse(chunk)
        fed += len(chunk)
        last_tag = fed if b"<" in chunk else last_tag
        if fed - min(last_tag, parser.CurrentByteIndex) > _LONGEST_TOKEN:
            raise ValueError("an endless tag or text")
        yield


class _RootReachedError(Exception):
    """Entities can only be declared before the root element."""


def refuse_entities(package: zipfile.ZipFile, part: str, name: str) -> None:
    """Raise `FileError` if the part has a document type, the only place to declare entities."""

    def refuse(*_: object) -> None:
        raise FileError(
            f"{name} declares XML entities or a document type, which no spreadsheet program "
            "writes, so it is not read. Ask its sender for a copy saved by Excel."
        )

    def stop(*_: object) -> None:
        raise _RootReachedError

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = stop
    # A part that is not XML at all fails later, and only if it is needed.
    with suppress(_RootReachedError, expat.ExpatError):
        for _ in feed(parser, part_chunks(package, part)):
            pass
