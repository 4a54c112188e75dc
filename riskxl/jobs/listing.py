"""From the files and folders that the user named to one job for each workbook."""

import glob
import os
import sys
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from riskxl.model.errors import FileError
from riskxl.spreadsheet.file_names import SOLVED, is_solved_name, real_path, solved_path

# The last three cannot take results. They are listed so that the user is told, not left to wonder.
_SPREADSHEETS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


@dataclass(frozen=True)
class Request:
    """What the user asked for, for all workbooks. `output` is a file, and `folder` a folder."""

    output: Path | None = None
    folder: Path | None = None
    in_place: bool = False
    figures: Path | None = None
    model: Path | None = None
    report: Path | None = None
    json: Path | None = None
    overrides: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Job:
    """One workbook, and where its outputs go. A job with a `refusal` must not be run."""

    book: Path
    output: Path
    folder: Path | None = None
    figures: Path | None = None
    model: Path | None = None
    report: Path | None = None
    overrides: dict[str, Any] = field(default_factory=dict)
    cores: int | None = None
    refusal: str = ""

    def absolute(self) -> "Job":
        """The same job for a worker that has another working folder."""
        paths: dict[str, Any] = {
            name: path.absolute() for name, path in vars(self).items() if isinstance(path, Path)
        }
        return replace(self, **paths)


def is_folder(path: Path) -> bool:
    """Whether it is a folder. `Path.is_dir` raises on a name that is too long or forbidden."""
    return os.path.isdir(path)  # noqa: PTH112


def names_several(paths: Sequence[Path]) -> bool:
    """Whether this is a batch. It depends on what was typed, not on what a folder holds today."""
    return len(paths) != 1 or is_folder(paths[0]) or _is_pattern(paths[0])


def find_books(paths: Sequence[Path]) -> list[Path]:
    """The workbooks, each once. A folder that holds none stands for itself."""
    books: dict[Hashable, Path] = {}
    for path in paths:
        if len(paths) > 1 and path.name.startswith("~$"):
            continue
        for book in sorted(filter(_is_input, _contents(path))) or [path]:
            books.setdefault(_identity(book), book)
    return list(books.values())


def plan_jobs(paths: Sequence[Path], request: Request) -> list[Job]:
    """One job for each workbook. A job is refused if its output is an input, or another's."""
    books = find_books(paths)
    several = names_several(paths)
    jobs = [
        _job(book, label, request, several)
        for book, label in zip(books, _labels(books), strict=True)
    ]
    return list(_with_refusals(jobs, request))


def _is_pattern(path: Path) -> bool:
    """Whether it is a pattern such as *.xlsx, which Windows' shells leave to the program."""
    return bool({"*", "?"} & set(str(path))) and not os.path.lexists(path)


def _contents(path: Path) -> list[Path]:
    if _is_pattern(path):
        return list(map(Path, glob.glob(str(path).replace("[", "[[]"))))  # noqa: PTH207
    try:
        return [entry for entry in path.iterdir() if not entry.is_dir()]
    except OSError:  # It is a file, or reading it will say what is wrong.
        return []


def _is_input(path: Path) -> bool:
    lock_or_hidden = path.name.startswith(("~$", "."))
    return path.suffix.lower() in _SPREADSHEETS and not lock_or_hidden and not is_solved_name(path)


def _identity(path: Path) -> Hashable:
    """A key that all names of one file share, through links and on disks that ignore case."""
    try:
        status = path.stat()
        if status.st_ino:
            return status.st_dev, status.st_ino
    except OSError:
        pass
    name = str(real_path(path))
    return name if sys.platform == "linux" else name.casefold()


def _labels(books: list[Path]) -> list[str]:
    """Each book's name among shared outputs: `plant`, or on a clash `north-plant`, and so on."""

    def candidates(book: Path) -> list[str]:
        folders = real_path(book.parent).parts[1:]
        paths = ["-".join([*folders[-depth:], book.stem]) for depth in (1, 2, 3)]
        return [book.stem, *paths, f"{book.stem}-{book.suffix[1:]}"]

    names = list(map(candidates, books))
    uses = Counter(name for own in names for name in set(map(str.casefold, own)))
    return [next((name for name in own if uses[name.casefold()] == 1), own[0]) for own in names]


def _job(book: Path, label: str, request: Request, several: bool) -> Job:
    output = book if request.in_place else request.output or solved_path(book)
    if request.folder:
        output = request.folder / f"{label}{SOLVED}{output.suffix}"
    figures, model, report = request.figures, request.model, request.report
    if several:
        figures = figures and figures / label
        model, report = (
            path and path.with_name(f"{label}.{path.name}") for path in (model, report)
        )
    return Job(book, output, request.folder, figures, model, report, request.overrides)


def _with_refusals(jobs: list[Job], request: Request) -> Iterator[Job]:
    inputs = {_identity(job.book) for job in jobs}
    claimed = set()

    def claim(path: Path) -> str:
        """Why the path may not be written, if there is a reason."""
        identity = _identity(path)
        if identity in inputs:
            return (
                f"Cannot write {path}: it is also named as an input. Choose another name, "
                "or use --in-place to add the results to a workbook itself."
            )
        if identity in claimed:
            return f"Cannot write {path}: another output has that name. Rename one of them."
        claimed.add(identity)
        return ""

    if request.json and (refusal := claim(request.json)):
        raise FileError(refusal)
    for job in jobs:
        paths = (None if request.in_place else job.output, job.figures, job.model, job.report)
        refusal = next(filter(None, (claim(path) for path in paths if path)), "")
        if is_folder(job.book):
            refusal = f"There is no workbook to solve in {job.book}. Subfolders are not searched."
        yield replace(job, refusal=refusal)
