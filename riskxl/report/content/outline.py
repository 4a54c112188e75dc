"""The rows of the Gantt chart: the activities in WBS order, under the headings of their branches.

A top branch has a heading, and so has a lower one where its own activities begin. That names the
branches between them too, so that no more than two headings follow each other.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, TypeVar

from riskxl.model.activity import Activity
from riskxl.workbook.sheets.wbs import BETWEEN_NAMES

Value = TypeVar("Value")

_OUTSIDE = "Other activities"
_NUMBER = re.compile("([0-9]{1,99})")


class Heading(NamedTuple):
    text: str
    is_top: bool


# An activity's row is its position in the project.
Row = int | Heading


class _Branch(NamedTuple):
    """The parts of a branch's code, and its names from the top down. Either may be missing."""

    code: tuple[str, ...]
    names: tuple[str, ...]

    @property
    def top(self) -> "_Branch":
        # A part of a P6 code may hold a point, so names are matched to parts from the last.
        depth = max(1, len(self.code) - len(self.names) + 1) if self.names else 1
        return _Branch(self.code[:depth], self.names[:1])

    def text(self, first_name: int = 0) -> str:
        code, names = ".".join(self.code), BETWEEN_NAMES.join(self.names[first_name:])
        return f"{code}   {names}".strip() if names else code and f"WBS {code}"


def outline(activities: Sequence[Activity]) -> list[Row]:
    """The rows from the top down. Without a WBS, they are the activities in their own order."""
    codes = [tuple(filter(None, activity.wbs.split("."))) for activity in activities]
    branches = _branches(activities, codes)
    # Branches that have only names stand in the order in which they first appear.
    place = {b.names[:n]: at for at, b in [*enumerate(branches)][::-1] for n in (1, len(b.names))}
    place[()] = -1

    def order(at: int) -> tuple[list[list[int | str]], int, bool, int]:
        names = () if codes[at] else branches[at].names
        return list(map(_by_number, codes[at])), place[names[:1]], len(names) > 1, place[names]

    rows: list[Row] = []
    last_top = None
    for branch, members in groupby(sorted(range(len(codes)), key=order), branches.__getitem__):
        top = branch.top
        is_new = (top.code or top.names) != last_top
        if is_new and (top.text() or rows):
            rows.append(Heading(top.text() or _OUTSIDE, is_top=True))
        if branch != top or not is_new:
            rows.append(Heading(branch.text(first_name=int(branch != top)), is_top=False))
        last_top = top.code or top.names
        rows += members
    return rows


def on_rows(rows: Sequence[Row], values: Sequence[Value]) -> list[Value | None]:
    """Each activity's value on its row, with None on the headings."""
    return [values[row] if isinstance(row, int) else None for row in rows]


def _branches(activities: Sequence[Activity], codes: list[tuple[str, ...]]) -> list[_Branch]:
    """Each activity's branch. In P6 that has its code; in an outline, the code is its own."""
    uses = Counter(filter(None, codes))
    is_outline = 2 * sum(count == 1 for count in uses.values()) > uses.total()
    found = []
    for activity, code in zip(activities, codes, strict=True):
        names = tuple(filter(None, activity.wbs_name.split(BETWEEN_NAMES)))
        is_own = is_outline and uses[code] == 1 and len(names) < len(code)
        found.append(_Branch(code[:-1] if is_own else code, names))
    # A name may be typed on only one of a branch's rows.
    named = {branch.code: branch for branch in reversed(found) if branch.code and branch.names}
    return [named.get(branch.code, branch) for branch in found]


def _by_number(part: str) -> list[int | str]:
    """A key by which 9 comes before 10, and B9 before B10."""
    return [int(text) if at % 2 else text for at, text in enumerate(_NUMBER.split(part))]
