"""A source's costs, as labor that grows with the duration and fixed costs that do not.

Each activity keeps the total that the source gives it.
"""

from collections import defaultdict
from dataclasses import replace

from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.schedule import Assignment, Task, UniqueNames
from riskxl.model import limits
from riskxl.model.activity import Labor, Resource
from riskxl.model.errors import require
from riskxl.model.wording import amount_text
from riskxl.spreadsheet.cells.text import folded

# Sources round their totals to cents.
_ROUNDING = 0.005


def _assignment_cost(assignment: Assignment, task: Task) -> float:
    if assignment.cost is not None:
        return assignment.cost
    return (assignment.rate or 0) * _work(assignment, task)


def own_cost(task: Task) -> float:
    """The cost of a task's own assignments and its fixed cost."""
    return task.fixed_cost + sum(_assignment_cost(each, task) for each in task.assignments)


def _work(assignment: Assignment, task: Task) -> float:
    return assignment.units * (task.hours or 0) if assignment.hours is None else assignment.hours


class TaskCosts:
    """The resources, labor and fixed costs of activities.

    `durations` are days of each task's `own_hours`, and the project's day has `day_hours`.
    """

    def __init__(
        self,
        under: dict[Task, list[Task]],
        durations: dict[Task, float],
        own_hours: dict[Task, float],
        day_hours: float,
        notes: Notes,
    ) -> None:
        self._own_hours, self._day_hours, self._notes = own_hours, day_hours, notes
        self._rate_unit = "" if set(own_hours.values()) <= {day_hours} else "hours"
        self._resources: dict[tuple[str, float], Resource] = {}
        self._names = UniqueNames("Resource")
        self._units: dict[tuple[Task, str], float] = defaultdict(float)
        self.fixed = {task: self._fixed_part(task, days) for task, days in durations.items()}
        self._add_summary_costs(under)
        for resource in self.resources:
            if not resource.unit_cost:
                notes.add(Topic.NO_RATE, resource.name)

    @property
    def resources(self) -> list[Resource]:
        return list(self._resources.values())

    @property
    def labor(self) -> list[Labor]:
        return [
            Labor(task.id, name, round(units, 9)) for (task, name), units in self._units.items()
        ]

    def _add_summary_costs(self, under: dict[Task, list[Task]]) -> None:
        totals: dict[Task | None, list[float]] = defaultdict(list)
        for task, activities in under.items():
            if activities:
                totals[task.parent].append(task.total_cost or own_cost(task))
        for task, activities in under.items():
            if task not in totals or not activities:
                continue
            # A table may show each cost rounded to a whole number.
            rest = (task.total_cost or 0) - sum(totals[task])
            if cost := own_cost(task) or (rest if rest > len(totals[task]) else 0):
                self.fixed[activities[-1]] += cost
                self._notes.add(Topic.SUMMARY_COST, f"{amount_text(cost)} on {task}")

    def _fixed_part(self, task: Task, days: float) -> float:
        """Record the activity's labor, and return the rest of its cost."""
        cost = own_cost(task)
        if task.total_cost and not any(a.cost for a in task.assignments):
            cost = task.total_cost
        labor = [(each, _work(each, task)) for each in task.assignments if each.rate is not None]
        rest = cost - sum(self._add_labor(task, days, *each) for each in labor if days)
        if abs(rest - task.fixed_cost) <= _ROUNDING:
            return task.fixed_cost
        self._notes.add(Topic.FIXED_COST, f"{amount_text(rest - task.fixed_cost)} on {task.id}")
        return rest

    def _add_labor(self, task: Task, days: float, assignment: Assignment, hours: float) -> float:
        """Record one assignment as labor, and return what that costs."""
        if hours <= 0:
            return 0.0
        rate = max(0.0, assignment.rate or 0)
        cost = _assignment_cost(assignment, task)
        if cost < rate * hours - _ROUNDING:
            rate = max(0.0, cost / hours)
        daily, unit = round(rate * self._day_hours, 9), self._rate_unit if rate else ""
        resource = self._resource(Resource(assignment.resource, daily, rate_unit=unit))
        units = hours / self._own_hours[task] / days
        require(
            max(units, resource.unit_cost) <= limits.MOST_RATE,
            f"Task {task} has more work or a higher rate than riskxl takes. Check its resources.",
        )
        self._units[task, resource.name] += units
        return rate * hours

    def _resource(self, resource: Resource) -> Resource:
        key = folded(resource.name), resource.unit_cost
        if key not in self._resources:
            name = self._names.unused(resource.name)
            self._resources[key] = replace(resource, name=name)
            if name != resource.name:
                self._notes.add(Topic.RENAMED_RESOURCE, name)
        return self._resources[key]
