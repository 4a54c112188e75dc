"""What the benchmarks share: running the real command, the last release, and printing tables."""

import argparse
import compileall
import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.projects import save_plainly
from riskxl.model.project import Project
from riskxl.scheduling.network import Floats
from riskxl.solvers.solve import compile_loops
from riskxl.workbook.template.render import render_template
from riskxl.workbook.template.rows import Rows

Row = dict[str, str]

HERE = Path(__file__).resolve().parents[1]
LAST_RELEASE = "c95f198"


@dataclass(frozen=True)
class Run:
    """One `riskxl solve`, from the start of Python to the written workbook."""

    seconds: float
    megabytes: float
    document: dict[str, Any]
    messages: str

    @property
    def front(self) -> tuple[Floats, Floats]:
        return self._column("makespan"), self._column("cost")

    @property
    def gaps(self) -> Floats:
        return 1 - self._column("bound") / self._column("cost")

    def _column(self, key: str) -> Floats:
        return np.array([plan[key] for plan in self.document["plans"]])


# A child inherits the peak memory of its parent, so a small process starts it.
_MEASURED = """
import resource, subprocess, sys, time
began, log = time.perf_counter(), open(sys.argv[1], "w")
status = subprocess.call(sys.argv[2:], stdout=log, stderr=log)
print(status, time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def run_solve(book: Path, scratch: Path, *flags: str, code: Path = HERE, **environment: str) -> Run:
    """Run the command of the riskxl in the folder `code`. Reading its peak memory needs Linux."""
    document, log = scratch / "front.json", scratch / "messages.txt"
    command = [sys.executable, "-c", _MEASURED, str(log), sys.executable, "-m", "riskxl", "solve"]
    command += [str(book.resolve()), *flags, "--json", str(document)]
    command += ["-o", str(scratch / f"solved{book.suffix}")]
    status, seconds, kilobytes = map(
        float, subprocess.check_output(command, cwd=code, env=os.environ | environment).split()
    )
    if status:
        raise RuntimeError(log.read_text())
    return Run(seconds, kilobytes / 1024, json.loads(document.read_text()), log.read_text())


_TIMED_SOLVE = """
import sys, time, riskxl
project = riskxl.read(sys.argv[1])
began = time.perf_counter()
riskxl.solve(project, objective=sys.argv[2])
print(time.perf_counter() - began)
"""


def solving_seconds(book: Path, objective: str, code: Path) -> float:
    """The time of `riskxl.solve` alone in a new process, with the riskxl in the folder `code`."""
    command = [sys.executable, "-c", _TIMED_SOLVE, str(book.resolve()), objective]
    return float(subprocess.check_output(command, cwd=code))


_TIMED_READ = """
import sys, time, timeit, riskxl
read = lambda: riskxl.read(sys.argv[1])
print(min(timeit.repeat(read, "import gc; gc.enable()", time.process_time, repeat=7, number=1)))
"""


def reading_seconds(book: Path, code: Path) -> float:
    """The least processor time of seven calls of `riskxl.read`, with the riskxl in `code`."""
    command = [sys.executable, "-c", _TIMED_READ, str(book.resolve())]
    return float(subprocess.check_output(command, cwd=code))


_TIMED_FILES = """
import pickle, sys, tempfile, time, riskxl
from pathlib import Path
from benchmarks.projects import with_ranged_durations, with_register
from riskxl.new_workbook import import_schedule, template_for
from riskxl.result import solution_of

def seconds(call, *arguments):
    began = time.process_time()
    call(*arguments)
    return time.process_time() - began

with tempfile.TemporaryDirectory() as folder:
    book = Path(folder, "book.xlsx")
    import_schedule(Path(sys.argv[1]), book)
    project = with_ranged_durations(with_register(riskxl.read(book), 60))
    book.write_bytes(template_for(book, project))
    # Each write gets a copy, so that it finds nothing that an earlier one has worked out.
    saved = pickle.dumps(solution_of(riskxl.solve(riskxl.read(book))))
    print(min(seconds(riskxl.read, book) for _ in range(5)))
    print(min(seconds(riskxl.write, riskxl.Result(pickle.loads(saved)), book) for _ in range(5)))
"""


def file_seconds(schedule: Path, code: Path) -> tuple[float, float]:
    """The least processor times of five calls of `riskxl.read`, and of `riskxl.write`.

    The riskxl in the folder `code` imports the schedule itself, and gives it risks and ranges.
    """
    command = [sys.executable, "-c", _TIMED_FILES, str(schedule.resolve())]
    output = subprocess.check_output(command, cwd=code, env=os.environ | {"PYTHONPATH": str(HERE)})
    reading, writing = map(float, output.split())
    return reading, writing


@cache
def last_release() -> Path:
    """The folder of the last release's code, taken from the git history and compiled."""
    folder = HERE / "build" / LAST_RELEASE
    if not folder.exists():
        command = ["git", "archive", "--format=zip", LAST_RELEASE, "riskxl"]
        zipfile.ZipFile(io.BytesIO(subprocess.check_output(command, cwd=HERE))).extractall(folder)
    compileall.compile_dir(folder, quiet=1)
    script = "from riskxl.solvers.solve import compile_loops; compile_loops()"
    subprocess.run([sys.executable, "-c", script], cwd=folder, check=True)
    return folder


@dataclass(frozen=True)
class Bench:
    """One run of a benchmark. `cases` is a folder of reference workbooks, if there is one."""

    scratch: Path
    quick: bool
    cases: Path | None

    def saved(self, name: str, project: Project) -> Path:
        return save_plainly(project, self.scratch / f"{name}.xlsx")

    def saved_whole(self, name: str, project: Project) -> Path:
        path = self.scratch / f"{name}.xlsx"
        # The last release refuses a later format than its own.
        rows: Rows = {"Settings": [{"Setting": "Format", "Value": 2}]}
        path.write_bytes(render_template(project, rows=rows))
        return path

    def reference(self, *names: str) -> list[Path]:
        return [self.cases / f"{name}.xlsx" for name in names] if self.cases else []

    def both_releases(self, book: Path, *flags: str, repeats: int = 1) -> dict[str, Run]:
        """Each release's median run. They take turns, so that a busy spell hits both."""
        codes = {LAST_RELEASE: last_release(), "now": HERE}
        turns = [
            [run_solve(book, self.scratch, *flags, code=code) for code in codes.values()]
            for _ in range(repeats)
        ]
        return {
            name: sorted(runs, key=lambda run: run.seconds)[repeats // 2]
            for name, runs in zip(codes, zip(*turns, strict=True), strict=True)
        }


def run_tables(usage: str | None, tables: Mapping[str, Callable[[Bench], Iterator[Row]]]) -> None:
    """Print the tables that the command line asks for, each under its function's docstring."""
    parser = argparse.ArgumentParser(description=usage)
    parser.add_argument("--only", nargs="+", choices=tables, default=list(tables))
    parser.add_argument("--quick", action="store_true", help="fewer projects, seeds and peers")
    parser.add_argument("--cases", type=Path, help="a folder of reference workbooks")
    arguments = parser.parse_args()
    compileall.compile_dir(HERE / "riskxl", quiet=1)  # As installing does.
    compile_loops()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.quick, arguments.cases)
        for name in arguments.only:
            print_table(tables[name].__doc__ or name, tables[name](bench))


def print_table(title: str, rows: Iterable[Row]) -> None:
    """Print each row as soon as it is measured, in Markdown."""
    print(f"\n### {title}\n")
    for number, row in enumerate(rows):
        if not number:
            print("| " + " | ".join(row) + " |\n|" + "---|" * len(row))
        print("| " + " | ".join(row.values()) + " |", flush=True)
