"""What each budget buys, as a table's rows, a picture and a sentence."""

from riskxl.model.results.plan import Plan
from riskxl.model.results.solution import Solution
from riskxl.report.content.measures import listed_measure, total_price
from riskxl.report.content.names import listed
from riskxl.report.content.units import Units
from riskxl.report.content.views.front import FrontView, Limit, marks_of
from riskxl.report.content.views.scales import scale_of
from riskxl.spreadsheet import palette

TITLE = "What each budget buys"
# The sentence names the first step that has this share of all that can be saved.
_MOST_OF_THE_SAVING = 0.8


def steps_view(solution: Solution) -> FrontView:
    """Mean cost against what is spent on measures. A budget buys the last step within it."""
    project, units = solution.project, Units.of(solution)

    def point(plan: Plan) -> tuple[float, float]:
        return total_price(project, plan), plan.point[1]

    points = [(step.spend, step.plan.point[1]) for step in solution.budget_steps]
    marks, budget = marks_of(solution, point, every_measure=False), project.decisions.binding_budget
    spends, costs = zip(*points, *(mark.point for mark in marks), strict=True)
    across, up = scale_of([0, *spends, budget or 0], steps=5), scale_of(costs, steps=6)
    limits = []
    if budget is not None:
        ends = (budget, up.low), (budget, up.high)
        limits.append(Limit(f"Measure budget: {units.money(budget)}", ends, palette.GREY))
    titles = units.money_title("Spent on measures"), units.money_title(units.cost_name)
    return FrontView(TITLE, *titles, across, up, points, marks, limits, [])


def step_changes(solution: Solution) -> list[str]:
    """What each step adds to the one before, and drops. The first follows doing nothing."""
    project, rules = solution.project, solution.project.decisions

    def names(verb: str, numbers: set[int]) -> list[str]:
        dearest = sorted(numbers, key=lambda n: (-rules.measures[n].spend, n))
        places = (rules.measures[number].places[:1] for number in dearest)
        return [f"{verb} {listed(listed_measure(project, p).name for p in places)}."] * bool(
            numbers
        )

    before, changes = rules.had_by(solution.do_nothing.states.tolist()), []
    for step in solution.budget_steps:
        now = rules.had_by(step.plan.states.tolist())
        changes.append(" ".join(names("Add", now - before) + names("Drop", before - now)))
        before = now
    return [change or "Buy nothing more." for change in changes]


def smaller_budget(solution: Solution) -> str:
    """A smaller budget that buys most of the saving, if there is one."""
    units, steps, start = Units.of(solution), solution.budget_steps, solution.do_nothing.point[1]
    if len(steps) < 3:
        return ""
    most = start - steps[-1].plan.point[1]
    step = next(s for s in steps if start - s.plan.point[1] >= _MOST_OF_THE_SAVING * most)
    step = steps[-2] if step is steps[-1] else step
    time, cost = step.plan.point
    whole, part = (
        units.money(units.about_money(saving) if units.simulated else saving)
        for saving in (most, start - cost)
    )
    return (
        f"The cheapest plan spends {units.money(steps[-1].spend)} on measures, and saves {whole} "
        f"after their price. {units.money(step.spend)} saves {part}, and the "
        f"{units.project.settings.objective} finish is then {units.finish(time, units.simulated)}."
    )
