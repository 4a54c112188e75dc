"""The whole default command on large projects and on its first run, beside the last release.

    python -m benchmarks.scale [--quick] [--cases FOLDER] [--only TABLE...]

With --quick the last release is left out of the large projects, on which it takes minutes.
The table `hotel` needs --cases, with schedules/hotel_4217.xer beside that folder.
"""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import (
    HERE,
    LAST_RELEASE,
    Bench,
    Row,
    file_seconds,
    last_release,
    reading_seconds,
    run_solve,
    run_tables,
)
from benchmarks.projects import chain, paired, real_shape, tangled
from riskxl.model.running import COMPILING
from riskxl.scheduling.generator import generate_project


def measured(bench: Bench, book: Path, *flags: str) -> Iterator[Row]:
    if bench.quick:
        runs = {"now": run_solve(book, bench.scratch, *flags)}
    else:
        runs = bench.both_releases(book, *flags)
    for release, run in runs.items():
        yield {
            "project": " ".join([book.stem, *flags]),
            "release": release,
            "seconds": f"{run.seconds:.1f}",
            "peak MB": f"{run.megabytes:.0f}",
            "plans": f"{len(run.gaps)}",
            "least makespan": f"{run.front[0][0]:.1f}",
            "mean proven gap": f"{run.gaps.mean():.3%}",
            "worst": f"{run.gaps.max():.2%}",
            "stopped early": "yes" if run.document["stopped_early"] else "no",
        }


def shapes(bench: Bench) -> Iterator[Row]:
    """Paired links, tangled links and a long chain"""
    books = bench.reference("paired_3000")
    books = books or [bench.saved("paired_3000", paired(generate_project(3000)))]
    books += [bench.saved("tangled_300", tangled(generate_project(300)))]
    for book in [*books, bench.saved("chain_50000", chain(50_000))]:
        yield from measured(bench, book)


def sizes(bench: Bench) -> Iterator[Row]:
    """Generated projects, with risks on every activity"""
    for size in (3000, 30_000) if bench.quick else (300, 3000, 30_000):
        book = bench.saved(f"generated_{size}", generate_project(size))
        yield from measured(bench, book)
    if not bench.quick:
        yield from measured(bench, book, "--time-limit", "20")


def first_run(bench: Bench) -> Iterator[Row]:
    """The first and the second run after installing, on 15 activities"""
    book = bench.saved("small", generate_project(15))
    for objective in ("expected", "P80"):
        for release, code in {LAST_RELEASE: last_release(), "now": HERE}.items():
            cache = str(bench.scratch / f"cache of {release} for {objective}")
            flags = "--objective", objective
            first, second = (
                run_solve(book, bench.scratch, *flags, code=code, NUMBA_CACHE_DIR=cache)
                for _ in range(2)
            )
            yield {
                "objective": objective,
                "release": release,
                "first run, s": f"{first.seconds:.1f}",
                "second run, s": f"{second.seconds:.1f}",
                "says that it compiles": ", ".join(
                    "yes" if COMPILING in run.messages else "no" for run in (first, second)
                ),
            }


def reading(bench: Bench) -> Iterator[Row]:
    """Reading a workbook, in a process that has read it before"""
    books = bench.reference("register_3000") or [bench.saved("register_3000", real_shape(3000, 60))]
    for book in [*books, bench.saved("generated_3000", generate_project(3000))]:
        for release, code in {LAST_RELEASE: last_release(), "now": HERE}.items():
            seconds = reading_seconds(book, code)
            yield {"project": book.stem, "release": release, "seconds": f"{seconds:.2f}"}


def hotel(bench: Bench) -> Iterator[Row]:
    """Reading and writing the hotel, with 60 risks and a range on every activity"""
    codes = {LAST_RELEASE: last_release(), "now": HERE}
    for path in bench.cases.parent.glob("schedules/hotel_4217.xer") if bench.cases else ():
        for release, code in codes.items():
            read, write = file_seconds(path, code)
            seconds = {"read, s": read, "write, s": write, "together, s": read + write}
            yield {"release": release} | {name: f"{each:.2f}" for name, each in seconds.items()}


if __name__ == "__main__":
    tables = shapes, sizes, first_run, reading, hotel
    run_tables(__doc__, {table.__name__: table for table in tables})
