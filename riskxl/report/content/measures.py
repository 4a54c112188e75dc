"""The measures that a plan buys, and what a risk does if it occurs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from riskxl.model.measure import Place
from riskxl.model.project import Project
from riskxl.model.ranges import Range
from riskxl.model.results.plan import Plan
from riskxl.model.risk import Risk, State
from riskxl.report.content.names import activities_hit, listed, measure_name, risk_name
from riskxl.report.content.units import Units
from riskxl.scheduling.plans import purchases

_FALLBACK = " (paid if it occurs)"


@dataclass(frozen=True)
class ListedMeasure:
    """A measure as the tables list it. `number` is its place in `Decisions.measures`.

    `places` are those of the risks that use it. One without a name goes by its risk's, and then
    `risk` is empty. `time_saved` is the most expected time that it takes off one activity.
    """

    number: int
    places: tuple[int, ...]
    name: str
    risk: str
    activities: str
    owner: str
    cost: float
    time_saved: float


def lacks_prices(project: Project) -> bool:
    """Whether a measure that is still undecided has no price."""
    return any(each.price is None and not each.decision for each in project.decisions.measures)


def is_uncertain(project: Project) -> bool:
    """Whether two simulated runs of one plan can differ."""
    points = (point for work in project.work.values() for point in (work.estimate, work.fixed_cost))
    has_work = not all(work.finished for work in project.work.values())
    if has_work and any(each.weather for each in (project.calendar, *project.calendars)):
        return True
    return any(point.low < point.high for point in points) or any(
        state.probability % 1 or state.impact_range or state.delay_range or state.loss_range
        for risk in project.risks
        for state in risk.states
    )


def measures_bought(project: Project, plan: Plan, most: int | None = None) -> list[ListedMeasure]:
    """The measures that the plan has still to buy, dearest first; or only the `most` dearest."""
    bought = sorted(
        purchases(project, plan.states), key=lambda places: -_cost(project, plan, places)
    )
    picks = plan.states.tolist()
    return [listed_measure(project, [(at, picks[at]) for at in own]) for own in bought[:most]]


def measures_at_risks(project: Project, plan: Plan) -> dict[int, ListedMeasure]:
    """The plan's measures, by the place of each risk that they are used against."""
    return {place: each for each in measures_bought(project, plan) for place in each.places}


def good_for(units: Units, time: float, money: float) -> str:
    """What a measure that gains the project this time and money is good for."""
    if round(money, units.money_decimals) > 0:
        return "Pays for itself"
    return "Only buys time" if round(time, units.time_decimals) > 0 else "No clear gain"


def total_price(project: Project, plan: Plan) -> float:
    """What the plan pays up front for the measures that are still to buy."""
    return project.decisions.spend(sorted(project.decisions.had_by(plan.states.tolist())))


def already_bought(project: Project) -> float:
    """The price of all that is bought already, fallbacks aside."""
    bought = (each for each in project.decisions.measures if each.is_bought)
    return project.spent + sum(each.price or 0.0 for each in bought if not each.is_fallback)


def consequence(units: Units, risk: Risk, state: State) -> str:
    """What the risk does if it occurs, as in `+20%; +2 to +12 days, likely +5; EUR 4,000`."""
    spread = " in all" if risk.spread == "split" and len(risk.activities) > 1 else ""
    spread += " at a standstill" * risk.is_stoppage
    effects: list[tuple[float, Range | None, Callable[[float], str], str]] = [
        (state.impact, state.impact_range, lambda share: f"{100 * share:+,.4g}%", ""),
        (
            state.delay,
            state.delay_range,
            lambda time: f"{time:+,.5g}",
            f" {units.time_unit}{spread}",
        ),
        (state.loss, state.loss_range, units.money, ""),
    ]
    texts = []
    for likely, range_, text, unit in effects:
        if range_:
            mode = "" if range_.distribution == "uniform" else f", likely {text(likely)}"
            ends = " (P10 to P90)" * (range_.distribution == "trigen")
            texts.append(f"{text(range_.low)} to {text(range_.high)}{unit}{ends}{mode}")
        elif likely:
            texts.append(text(likely) + unit)
    return "; ".join(texts)


def _cost(project: Project, plan: Plan, places: list[int]) -> float:
    return project.risks[places[0]].states[int(plan.states[places[0]])].cost


def listed_measure(project: Project, places: Sequence[Place]) -> ListedMeasure:
    """The measure of these states."""
    chosen = [(project.risks[place], at) for place, at in places]
    named = [(risk, at) for risk, at in chosen if risk.states[at].measure]
    risks, number = [risk for risk, _ in chosen], project.decisions.number[places[0]]
    first, measure = risks[0].states[chosen[0][1]], project.decisions.measures[number]
    return ListedMeasure(
        number=number,
        places=tuple(place for place, _ in places),
        name=measure_name(*(named or chosen)[0]) + _FALLBACK * measure.is_fallback,
        risk=listed(map(risk_name, risks)) if named or first.measure_id else "",
        activities=listed(activities_hit(project, risk) for risk in risks),
        owner=listed(risk.owner for risk in risks),
        cost=first.cost,
        time_saved=max(_time_saved(project, risk, at) for risk, at in chosen),
    )


def _time_saved(project: Project, risk: Risk, position: int) -> float:
    hits = [(project.work[id_].estimate.mean, s) for id_, s in project.hits(risk).items()]
    if risk.project_wide or risk.is_stoppage:
        hits.append((0.0, 1.0))
    before, after = risk.states[0], risk.states[position]
    return max(before.expected_extension(*hit) - after.expected_extension(*hit) for hit in hits)
