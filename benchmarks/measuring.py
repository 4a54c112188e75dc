"""What the benchmarks share: their projects' files, running the real command, and timing."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import riskxl
from benchmarks.projects import save_plainly
from riskxl.importers.read import read_schedule
from riskxl.model.project import Project
from riskxl.model.running import COMPILING
from riskxl.workbook.template.example import example_project
from riskxl.workbook.template.render import render_template

# One row of a table: its cells by their headers.
Row = dict[str, str]
Made = TypeVar("Made")

ROOT = Path(__file__).resolve().parents[1]
HARBOUR = "../samples/answers/harbour_25"

# A child inherits the peak memory of its parent, so a small process starts it.
_MEASURED = """
import resource, subprocess, sys, time
began, log = time.perf_counter(), open(sys.argv[1], "w")
status = subprocess.call(sys.argv[2:], stdout=log, stderr=log)
print(status, time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


@dataclass(frozen=True)
class Run:
    """One `riskxl solve`, from the start of Python to the written workbook."""

    seconds: float
    mebibytes: float
    document: dict[str, Any]
    compiled: bool

    def row(self, name: str) -> Row:
        stopped = " (stopped by the Time limit)" if self.document["stopped_early"] else ""
        return {
            "Project": name + stopped,
            "Seconds": f"{self.seconds:.1f}",
            "MiB": f"{self.mebibytes:,.0f}",
        }

    @property
    def proven(self) -> str:
        if self.document["complete"]:
            return "front"
        recommended = self.document["plans"][self.document["recommended"] - 1]
        return "plan" if recommended["proven"] else "neither"


@dataclass(frozen=True)
class Bench:
    """`cases` is the folder of reference workbooks. Without it, their rows are left out."""

    scratch: Path
    cases: Path | None

    def reference(self, *names: str) -> list[Path]:
        return [self.cases / f"{name}.xlsx" for name in names] if self.cases else []

    @cached_property
    def samples(self) -> dict[Path, Project]:
        """The example and the small real schedules, by their workbooks."""
        books = [self.saved("example", example_project())]
        books += self.reference(HARBOUR, "highway_37_ranges")
        return {book: riskxl.read(book) for book in books}

    @cached_property
    def hotel(self) -> Project | None:
        """The real schedule, which has no risks."""
        path = self.cases and self.cases.parent / "schedules" / "hotel_4217.xer"
        return path and read_schedule(path).project

    def saved(self, name: str, project: Project) -> Path:
        path = self.scratch / f"{name}.xlsx"
        path.write_bytes(render_template(project))
        return path

    def saved_plainly(self, name: str, project: Project) -> Path:
        return save_plainly(project, self.scratch / f"{name}.xlsx")

    def run(self, book: Path, *flags: str) -> Run:
        """Run the command, and once more if it had to compile."""
        run = self.run_once(book, *flags)
        return self.run_once(book, *flags) if run.compiled else run

    def run_once(self, book: Path, *flags: str, **environment: str) -> Run:
        """Reading the peak memory needs Linux."""
        document, log = self.scratch / "front.json", self.scratch / "messages.txt"
        command = [sys.executable, "-c", _MEASURED, log, sys.executable, "-m", "riskxl", "solve"]
        command += [book, *flags, "--json", document, "-o", self.scratch / "solved.xlsx"]
        output = subprocess.check_output(command, cwd=ROOT, env=os.environ | environment)
        status, seconds, kibibytes = map(float, output.split())
        messages = log.read_text(encoding="utf-8")
        if status:
            raise RuntimeError(messages)
        return Run(
            seconds, kibibytes / 1024, json.loads(document.read_bytes()), COMPILING in messages
        )


def timed(
    work: Callable[[], Made], clock: Callable[[], float] = time.perf_counter
) -> tuple[Made, float]:
    """What the work returns, and its seconds."""
    began = clock()
    return work(), clock() - began
