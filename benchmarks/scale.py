"""The whole default command on large projects, and on its first run."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measuring import Bench, Row
from benchmarks.projects import chain, tangled
from riskxl.scheduling.generator import generate_project

TANGLED, GENERATED, CHAIN = 300, (3000, 30_000), 50_000


def _large_books(bench: Bench) -> Iterator[Path]:
    yield bench.saved_plainly(f"tangled_{TANGLED}", tangled(generate_project(TANGLED)))
    yield from bench.reference("paired_3000")
    for size in GENERATED:
        yield bench.saved_plainly(f"generated_{size}", generate_project(size))
    yield bench.saved_plainly(f"chain_{CHAIN}", chain(CHAIN))


def large(bench: Bench) -> Iterator[Row]:
    for book in _large_books(bench):
        run = bench.run(book)
        plans = run.document["plans"]
        # A plan that the Time limit left without a bound counts as a gap of 100%.
        gaps = np.array([1 - (plan["bound"] or 0) / plan["cost"] for plan in plans])
        yield run.row(f"`{book.stem}`") | {"Gap (worst)": f"{gaps.mean():.2%} ({gaps.max():.1%})"}


def first_run(bench: Bench) -> Iterator[Row]:
    """The example as the README solves it, with nothing compiled and then again."""
    example = next(iter(bench.samples))
    for name in ("First", "Next"):
        run = bench.run_once(example, NUMBA_CACHE_DIR=str(bench.scratch / "compiled"))
        yield {"Run": name, "Seconds": f"{run.seconds:.1f}"}
