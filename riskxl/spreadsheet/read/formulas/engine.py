"""Computes formulas with formualizer, and withholds each result that rests on what it cannot do.

IFERROR, COUNT and the like turn the engine's failure into a plausible number. So a result counts
only if the engine knows every function and name in the formula, and in all formulas behind it,
and none of them meets a known fault.
The engine's errors have no common base class, so all exceptions are caught.
"""

import time
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress

import formualizer

from riskxl.model.limits import MOST_FORMULAS_TO_COMPUTE
from riskxl.spreadsheet.book import Book
from riskxl.spreadsheet.cells.grid import NOT_CALCULATED, Cell
from riskxl.spreadsheet.read.formulas.guard import TEST, guarded, meets_fault
from riskxl.spreadsheet.read.formulas.references import Area
from riskxl.spreadsheet.read.formulas.rewriting import FormulaRewriter
from riskxl.spreadsheet.read.formulas.saved import Place, SavedFormulas

# Any other error may be the engine's own, such as #NAME? for a function that it lacks, or #REF! for
# a cell of another file.
_ERRORS = {"Div": "#DIV/0!", "Na": "#N/A", "Value": "#VALUE!", "Num": "#NUM!"}
_MOST_SECONDS = 20
# Stands in for a formula that cannot be computed, which could stop the engine altogether.
_FAILURE = "NA()"


def compute(book: Book, saved: SavedFormulas, places: list[Place]) -> dict[Place, Cell]:
    """The values that could be computed, at these places and behind them. A date is its number."""
    with suppress(Exception):
        formulas, inputs = _gather(FormulaRewriter(book), saved, places)
        results = _evaluate(saved.file_with(formulas), list(inputs), book.counts_from_1904)
        failed = [
            place for place in formulas if results.get(place, NOT_CALCULATED) == NOT_CALCULATED
        ]
        return _without_dependents(results, failed, inputs)
    return {}


class _CellSet:
    """Places that can be looked up by area."""

    def __init__(self) -> None:
        self._rows: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))

    def add(self, places: Iterable[Place]) -> None:
        for sheet, row, column in places:
            insort(self._rows[sheet][column], row)

    def meets(self, area: Area) -> bool:
        return any(start < stop for _, _, start, stop in self._runs(area))

    def take(self, area: Area) -> Iterator[Place]:
        """Remove and yield the places in the area."""
        for column, rows, start, stop in self._runs(area):
            yield from ((area.sheet, row, column) for row in rows[start:stop])
            del rows[start:stop]

    def _runs(self, area: Area) -> Iterator[tuple[int, list[int], int, int]]:
        for column, rows in self._rows[area.sheet].items():
            if area.left <= column <= area.right:
                yield column, rows, bisect_left(rows, area.top), bisect_right(rows, area.bottom)


def _gather(
    rewriter: FormulaRewriter, saved: SavedFormulas, places: list[Place]
) -> tuple[dict[Place, str], dict[Place, list[Area]]]:
    """The formulas at these places, and all without a value that they read, however indirectly.

    Second come the cells that each one reads, but for those that cannot be computed.
    """
    formulas: dict[Place, str] = {}
    inputs: dict[Place, list[Area]] = {}
    unseen, opened = _CellSet(), set()
    waiting = [Area(sheet, column, row, column, row) for sheet, row, column in places]
    while waiting:
        area = waiting.pop()
        if area.sheet not in opened:
            opened.add(area.sheet)
            unseen.add(saved.without_values(area.sheet))
        for place in unseen.take(area):
            if len(formulas) >= MOST_FORMULAS_TO_COMPUTE:
                raise OverflowError
            formula, formulas[place] = saved.at(place), _FAILURE
            if formula.text:
                with suppress(Exception):
                    text, areas = rewriter.rewrite(formula.text_at(place), place)
                    hides_rows = any(saved.hides_rows(a.sheet, a.top, a.bottom) for a in areas)
                    formulas[place] = guarded(text, formula.is_array, hides_rows)
                    inputs[place] = areas
                    waiting += areas
    return formulas, inputs


def _evaluate(file: bytes, places: list[Place], from_1904: bool) -> dict[Place, Cell]:
    config = formualizer.EvaluationConfig()
    config.max_eval_time_ms = 1000 * _MOST_SECONDS
    # Threads would only wait for each other at the tests for faults, which are Python.
    config.enable_parallel = False
    config.date_system = "1904" if from_1904 else "1900"
    deadline = time.monotonic() + _MOST_SECONDS
    book = formualizer.Workbook.from_bytes(
        file, config=formualizer.WorkbookConfig(eval_config=config)
    )
    book.register_function(TEST, meets_fault, min_args=1)
    book.set_temporal_egress("serial")
    with suppress(Exception):
        return dict(zip(places, map(_cell, book.evaluate_cells(places)), strict=True))
    # One formula that cannot be computed fails the batch, and may be in no column of ours.
    results = {}
    for place in places:
        if time.monotonic() < deadline:
            with suppress(Exception):
                results[place] = _cell(book.evaluate_cell(*place))
    return results


def _without_dependents(
    results: dict[Place, Cell], failed: list[Place], inputs: dict[Place, list[Area]]
) -> dict[Place, Cell]:
    """The results that read none of the failed cells, however indirectly."""
    unsound, left = _CellSet(), sorted(results)
    unsound.add(failed)
    deadline = time.monotonic() + _MOST_SECONDS
    while time.monotonic() < deadline:
        sound = []
        for place in left:
            if any(map(unsound.meets, inputs[place])):
                unsound.add([place])
            else:
                sound.append(place)
        if sound == left:
            return {place: results[place] for place in sound}
        left = sound
    return {}


def _cell(value: object) -> Cell:
    if isinstance(value, dict):
        return _ERRORS.get(value.get("kind", ""), NOT_CALCULATED)
    if isinstance(value, bool | str):
        return value
    return float(value) if isinstance(value, int | float) else NOT_CALCULATED
