"""The names by which the results call cost parts, risks, measures, activities and plans."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from riskxl.model.activity import Activity
from riskxl.model.project import Project
from riskxl.model.results.solution import Solution
from riskxl.model.risk import Risk
from riskxl.model.wording import counted
from riskxl.spreadsheet.writing import shortened
from riskxl.workbook.sheets.wbs import BETWEEN_NAMES

LONGEST_NAME = 150
_MOST_LISTED = 4

PART_NAMES = {
    "fixed": "Fixed costs",
    "labor": "Labor",
    "overhead": "Overhead",
    "losses": "Expected losses",
    "measures": "Measures",
    "penalty": "Tardiness penalty",
}


def labelled(id_: str, name: str) -> str:
    """`R7: Flooding`, or whichever of the two there is."""
    return shortened(": ".join(dict.fromkeys(filter(None, (id_, name)))), LONGEST_NAME)


def risk_name(risk: Risk) -> str:
    return labelled(risk.id, risk.name)


def measure_name(risk: Risk, position: int) -> str:
    """The name of the state at this position, from 0. An unnamed measure goes by its risk's."""
    state = risk.states[position]
    if name := labelled(state.measure_id, state.measure):
        return name
    if not position:
        return "No measure"
    if len(risk.states) > 2:
        return f"{risk_name(risk)} (option {position + 1})"
    # A way to speed work up is written as a risk that never occurs unless it is bought.
    return f"{'Measure against ' if risk.states[0].probability else ''}{risk_name(risk)}"


def activities_hit(project: Project, risk: Risk) -> str:
    """Where a risk hits: the project, a WBS branch, one activity by name, or several by ID."""
    if risk.project_wide:
        return "Whole project"
    if risk.wbs:
        count = counted(len(risk.activities), "activity", "activities")
        return shortened(f"WBS {risk.wbs} ({count})", LONGEST_NAME)
    if len(risk.activities) > 1:
        return f"{listed(risk.activities, ', ')} (shared)"
    activity = project.activities[project.position[risk.activities[0]]]
    return labelled(activity.id, activity.name)


def wbs_labels(activities: Sequence[Activity]) -> list[str]:
    """Each activity's WBS branch, under as many higher ones as tell it from its namesakes."""
    paths = defaultdict(set)
    for each in activities:
        paths[each.name].add(tuple(each.wbs_name.split(BETWEEN_NAMES)))

    def tail(activity: Activity) -> str:
        rivals, depth = paths[activity.name], 1
        while len({path[-depth:] for path in rivals}) < len(rivals):
            depth += 1
        return BETWEEN_NAMES.join(activity.wbs_name.split(BETWEEN_NAMES)[-depth:])

    return [shortened(tail(each) or each.wbs, LONGEST_NAME) for each in activities]


def listed(names: Iterable[str], between: str = "; ") -> str:
    """Each name once, and only the first few of many."""
    known = [name for name in dict.fromkeys(names) if name]
    if len(known) > _MOST_LISTED + 1:
        known[_MOST_LISTED:] = [f"and {len(known) - _MOST_LISTED:,} more"]
    return between.join(shortened(name, LONGEST_NAME) for name in known)


def plan_role(solution: Solution, number: int) -> str:
    """`Recommended`, `Fastest` or `Cheapest`, and nothing for the other plans."""
    roles = {len(solution.plans): "Cheapest", 1: "Fastest", solution.recommended: "Recommended"}
    return roles.get(number, "")
