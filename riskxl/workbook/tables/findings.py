"""The errors and warnings of one workbook, collected so that all can be told at once."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from riskxl.model.errors import InputError, Problem
from riskxl.spreadsheet.cells.grid import address

_MOST_ERRORS_OF_A_KIND = 100
_MOST_WARNINGS_OF_A_KIND = 3

# A cell's row and column, from 0.
Place = tuple[int, int]


class _Problems:
    """Keeps the first few problems of each kind, and counts the rest."""

    def __init__(self, most_of_a_kind: int) -> None:
        self._most = most_of_a_kind
        self._counts: Counter[tuple[str | None, str]] = Counter()
        self._kept: dict[tuple[str | None, str], list[tuple[Place, Problem]]] = {}

    def add(self, message: str, sheet: str | None, place: Place | None, kind: str) -> None:
        key = sheet, kind or message
        self._counts[key] += 1
        if self._counts[key] <= self._most:
            problem = Problem(message, sheet, address(*place) if place else None)
            self._kept.setdefault(key, []).append((place or (-1, -1), problem))

    def include(self, other: "_Problems") -> None:
        for key, kept in other._kept.items():
            self._counts[key] += other._counts[key]
            self._kept.setdefault(key, []).extend(kept[: self._most])

    def listed(self) -> list[Problem]:
        """Sheet by sheet, from the top down."""
        by_sheet: dict[str | None, list[tuple[Place, Problem]]] = {}
        for key, kept in self._kept.items():
            place, last = kept[-1]
            if more := self._counts[key] - len(kept):
                last = replace(
                    last, message=f"{last.message} This sheet has {more:,} more like it."
                )
            by_sheet.setdefault(key[0], []).extend([*kept[:-1], (place, last)])
        ordered = (sorted(found, key=lambda each: each[0]) for found in by_sheet.values())
        return list(dict.fromkeys(problem for found in ordered for _, problem in found))


class Findings:
    """Errors and warnings by sheet and cell. Of many that share a `kind`, a few are listed."""

    def __init__(self) -> None:
        self._errors = _Problems(_MOST_ERRORS_OF_A_KIND)
        self._warnings = _Problems(_MOST_WARNINGS_OF_A_KIND)
        self._forgiven: list[_Problems] = []

    def error(
        self, message: str, sheet: str | None = None, place: Place | None = None, kind: str = ""
    ) -> None:
        self._errors.add(message, sheet, place, kind)

    def warn(
        self, message: str, sheet: str | None = None, place: Place | None = None, kind: str = ""
    ) -> None:
        self._warnings.add(message, sheet, place, kind)

    @contextmanager
    def muted(self) -> Iterator[None]:
        """For reading cells again: what is found inside has been told already."""
        kept = self._errors, self._warnings
        self._errors, self._warnings = _Problems(0), _Problems(0)
        try:
            yield
        finally:
            self._errors, self._warnings = kept

    def forgiven(self) -> "Findings":
        """New findings, which warn of these errors and of those that were forgiven before."""
        findings = Findings()
        findings._forgiven = [*self._forgiven, self._errors]
        for errors in findings._forgiven:
            findings._warnings.include(errors)
        return findings

    @property
    def errors(self) -> list[Problem]:
        return self._errors.listed()

    @property
    def warnings(self) -> list[Problem]:
        return self._warnings.listed()

    def raise_errors(self) -> None:
        if errors := self.errors:
            raise InputError(errors)
