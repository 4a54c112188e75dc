"""Where a risk or a range applies: activities, a WBS branch, a selection, or the whole project."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from riskxl.model.activity import Activity, Work
from riskxl.model.risk import State
from riskxl.spreadsheet.cells.grid import Cell
from riskxl.spreadsheet.cells.text import CellError, brief, cell_text
from riskxl.workbook.layout import FORMAT, NEEDS_FORMAT_3
from riskxl.workbook.sheets.activities import Activities
from riskxl.workbook.sheets.selections import SELECTION, Selections
from riskxl.workbook.sheets.wbs import Branches
from riskxl.workbook.tables.links import Warn, parse_ids
from riskxl.workbook.tables.table import Record

_WHOLE_PROJECT = re.compile(
    r"(?i)all( activities| tasks)?|(whole |entire |overall )?(project|programme)([ -]wide)?"
    r"|general|global|\*"
)
# What stands before a branch's code. `WBS name = Roof` is a selection.
WBS = re.compile(r"(?i)\bwbs( ?= ?|[ :]+(?![^=]*=))")

# Finished activities cost a solve nothing, but a risk still lists them. This keeps all the lists
# to 5 million IDs, which take about 600 MB to read.
_MOST_LISTED_PER_COUNT = 20


@dataclass(frozen=True)
class Target:
    """The activities that a risk hits; none for the whole project. `wbs` is their branch."""

    activities: tuple[str, ...] = ()
    wbs: str = ""
    selection: str = ""

    def __or__(self, other: "Target") -> "Target":
        return Target(tuple(dict.fromkeys((*self.activities, *other.activities))))


class Reach:
    """How many times each state of a risk counts: once for each activity of `Risk.hits`."""

    def __init__(self, work: Mapping[str, Work]) -> None:
        self._unfinished = {id_ for id_, each in work.items() if not each.finished}
        self._stretchable = sum(each.estimate.high > 0 for each in work.values())

    def of(self, target: Target, states: Iterable[State] = ()) -> int:
        if target.activities:
            hit = len(self._unfinished.intersection(target.activities))
            return max(hit, len(target.activities) // _MOST_LISTED_PER_COUNT)
        stretches = any(state.impact or state.impact_range for state in states)
        return max(1, self._stretchable * stretches)


class TargetReader:
    """`summaries` are the summary rows that were left out, each with the IDs under it.

    The other activities are `kept`.
    """

    def __init__(
        self,
        activities: Activities,
        summaries: Mapping[str, Sequence[str]],
        kept: Mapping[str, Activity],
    ) -> None:
        self._activities, self._summaries = activities, summaries
        self._branches = Branches(kept.values())
        self._selections = Selections(activities, kept)
        self._has_codes = any(activity.wbs for activity in activities.by_id.values())

    def selects_nothing(self, record: Record) -> bool:
        """Warn of a selection in vain. It is no error: such work may be gone from this update."""
        text = cell_text(record.cells.get("Activity"))
        is_read = self._is_selection(text) and record.table.format.newest == FORMAT
        is_idle = is_read and not self._selections.ids(text)
        if is_read and (doubt := self._selections.doubt(text)):
            record.warner("Activity")(doubt + ". This row is left out" * is_idle)
        return is_idle

    def _is_selection(self, text: str) -> bool:
        return bool(SELECTION.fullmatch(text)) and not (WBS.match(text) or self._is_listed(text))

    def _is_listed(self, text: str) -> bool:
        """IDs and names may have an equals sign too."""
        with suppress(CellError):
            return bool(parse_ids(text, self._activities.index))
        return False

    def read(self, record: Record, required: bool) -> Target | None:
        """The row's target; None if it is wrong. Unless `required`, a blank is the project."""
        text = cell_text(record.cells.get("Activity"))
        if not self._activities.index.knows(text):
            if _WHOLE_PROJECT.fullmatch(text):
                return Target()
            if WBS.match(text):
                return self._branch(record, "Activity", text)
            if self._is_selection(text):
                if record.table.format.newest == FORMAT:
                    return Target(self._selections.ids(text), selection=text)
                record.error("Activity", NEEDS_FORMAT_3)
                return None
            if record.has("WBS") and not record.has("Activity"):
                return self._branch(record, "WBS", cell_text(record.cells["WBS"]))
            if not record.has("Activity") and not required:
                if "Activity" in record.table.headings:
                    record.warn("Activity", "so this risk hits the whole project", "no activity")
                return Target()
        parse = partial(self._ids, warn=record.warner("Activity"))
        named = record.read("Activity", parse, "give an activity's ID, or Project") or ()
        ids = (each for id_ in named for each in self._summaries.get(id_, [id_]))
        return Target(tuple(dict.fromkeys(ids))) if named else None

    def _ids(self, cell: Cell, warn: Warn) -> list[str]:
        """The IDs in a cell. An unknown one may be meant for a branch."""
        try:
            return parse_ids(cell, self._activities.index, warn)
        except CellError as error:
            text = cell_text(cell)
            advice = (
                "Copy each ID from Activities, with commas between several. "
                "For a summary row, write WBS and its code, such as WBS 1.2"
            )
            if self._branches.under(text):
                advice = f"For all under that code, write WBS {brief(text)}"
            elif not self._has_codes or "no activity has" not in str(error):
                raise
            raise CellError(f"{error}. {advice}") from None

    def _branch(self, record: Record, column: str, text: str) -> Target | None:
        text = WBS.sub("", text)
        codes = [text] if self._branches.under(text) else re.split(r" ?[,;] ?", text)
        branches = [self._branches.under(code) for code in codes]
        if all(branches):
            ids = dict.fromkeys(id_ for branch in branches for id_ in branch)
            return Target(tuple(ids), ", ".join(codes))
        if column not in record.inherited:
            code = brief(codes[branches.index([])])
            record.error(column, f"no activity has the WBS {code}, or a code under it")
        return None
