"""Measure and print the tables of docs/benchmarks.md."""

import argparse
import compileall
import sys
import tempfile
import time
import traceback
from collections.abc import Iterable
from pathlib import Path

from benchmarks import decisions, fronts, paper_study, proofs, scale, simulation
from benchmarks.measuring import ROOT, Bench, Row
from riskxl.solvers.solve import compile_loops

_TABLES = (
    *(proofs.proofs, proofs.reach, proofs.new_runs, decisions.steps, fronts.fronts, fronts.peers),
    *(scale.large, scale.first_run, simulation.simulation, simulation.gain, simulation.speed),
    paper_study.paper,
)
PARTS = {table.__name__: table for table in _TABLES}


def print_table(rows: Iterable[Row]) -> None:
    """Print each row in Markdown as soon as it is measured."""
    for number, row in enumerate(rows):
        if not number:
            print("| " + " | ".join(row) + " |\n|---|" + "--:|" * (len(row) - 1))
        print("| " + " | ".join(row.values()) + " |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"by default all of: {', '.join(PARTS)}")
    parser.add_argument("--cases", type=Path, metavar="FOLDER", help="the reference workbooks")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.parts if name not in PARTS]:
        parser.error(f"{unknown[0]} is none of {', '.join(PARTS)}")
    if arguments.cases and not arguments.cases.is_dir():
        parser.error(f"{arguments.cases} is not a folder")
    compileall.compile_dir(ROOT / "riskxl", quiet=1)  # As installing does.
    compile_loops()
    failed = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.cases and arguments.cases.resolve())
        for name in arguments.parts or PARTS:
            print(f"\n### {name}\n", flush=True)
            began = time.perf_counter()
            try:
                print_table(PARTS[name](bench))
            except Exception:
                traceback.print_exc()
                failed.append(name)
            print(f"\n{name} took {time.perf_counter() - began:.0f} s.", flush=True)
    if failed:
        print(f"\nFailed: {', '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
