"""The work breakdown structure: the activities under a code, and rows that only sum those up."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from riskxl.model.activity import Activity, Labor, Link
from riskxl.spreadsheet.cells.text import folded
from riskxl.workbook.sheets.activities import Activities

BETWEEN_NAMES = " > "


class Branches:
    """Finds the activities under a code. Where no activity has a WBS, IDs such as 1.2.3 serve."""

    def __init__(self, activities: Iterable[Activity]) -> None:
        listed = list(activities)
        has_codes = any(activity.wbs for activity in listed)
        self._codes = sorted(
            (_prefix(activity.wbs if has_codes else activity.id), place, activity.id)
            for place, activity in enumerate(listed)
        )

    def under(self, code: str) -> list[str]:
        """The IDs with this code or one below it, in the order of their rows."""
        prefix = _prefix(code)
        first, stop = (bisect_left(self._codes, (text,)) for text in (prefix, prefix[:-1] + "/"))
        return [id_ for _, id_ in sorted(each[1:] for each in self._codes[first:stop])]


def _prefix(code: str) -> str:
    """The code with a final point, so that 1.1 does not begin 1.10."""
    return folded(code).rstrip(".") + "."


def branch_names(paths: Sequence[list[str]]) -> list[str]:
    """Each path of names as a WBS name, without the top that all of them share."""
    shared = len([*takewhile(lambda names: len({*names}) == 1, zip(*paths, strict=False))])
    return [BETWEEN_NAMES.join(path[shared:]) for path in paths]


def without_summaries(
    by_id: Mapping[str, Activity], summaries: Mapping[str, Sequence[str]]
) -> dict[str, Activity]:
    """The other activities. One without a WBS name takes it from the summary rows above it."""
    paths: dict[str, list[str]] = {id_: [] for id_ in by_id if id_ not in summaries}
    for summary in sorted((by_id[id_] for id_ in summaries), key=lambda each: len(each.wbs)):
        for id_ in summaries[summary.id]:
            paths[id_].append(summary.name or summary.wbs)
    return {
        id_: replace(by_id[id_], wbs_name=name) if name and not by_id[id_].wbs_name else by_id[id_]
        for id_, name in zip(paths, branch_names([*paths.values()]), strict=True)
    }


def find_summaries(
    activities: Activities, links: Sequence[Link], labor: Sequence[Labor]
) -> dict[str, list[str]]:
    """The rows that sum up others and are no work, each with the IDs under it.

    Such a row has a code of its own, as in an outline, and lasts as long as any row under it. One
    that has links, labor or dates may be real work, so it stays. Both kinds get a warning.
    """
    by_id, branches = activities.by_id, Branches(activities.by_id.values())
    uses = Counter(activity.wbs for activity in by_id.values())
    tied = {id_ for link in links for id_ in (link.activity, link.predecessor)}
    tied |= {each.activity for each in labor}
    summaries = {}
    for id_, activity in by_id.items():
        if not activity.wbs or uses[activity.wbs] > 1:
            continue
        below = [by_id[other] for other in branches.under(activity.wbs) if other != id_]
        if not below or any(uses[b.wbs] > 1 or b.duration > activity.duration for b in below):
            continue
        is_held = activity.start_no_earlier_than or activity.finish_no_earlier_than
        if id_ in tied or is_held or activity.deadline:
            reason = "it looks like a summary row, but counts as work. If it is one, delete it"
        else:
            reason = "it is a summary of the rows under that code, so it is left out"
            summaries[id_] = [each.id for each in below]
        activities.records[id_].warn("WBS", reason, reason)
    return {id_: [b for b in below if b not in summaries] for id_, below in summaries.items()}
