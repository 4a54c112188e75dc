"""Why each measure is in the recommended plan or not, and what is worth paying against a risk."""

from itertools import starmap
from typing import NamedTuple

from riskxl.model.results.decisions import Worth
from riskxl.model.results.recommend import within
from riskxl.model.results.solution import Solution
from riskxl.report.content.measures import ListedMeasure, good_for, listed_measure
from riskxl.report.content.units import Units

ALREADY_BOUGHT, REFUSED = "Already bought", "Ruled out: refused"

# A price is an estimate, so a verdict that would turn within this share of it is a close call.
_CLOSE_SHARE = 0.1
# A measure is off the critical work if the project gains less than this share of the time that it
# takes off its own activity.
_CRITICAL_SHARE = 0.1


class Verdict(NamedTuple):
    """A measure is `chosen` if the recommended plan has it. `worth` is None if not worked out."""

    measure: ListedMeasure
    price: float | None
    chosen: bool
    worth: Worth | None
    reason: str
    is_close: bool
    awaits_price: bool

    @property
    def text(self) -> str:
        return self.reason + "; a close call" * self.is_close

    @property
    def money(self) -> float:
        """Its worth, for sorting."""
        return self.worth.worth if self.worth else 0.0


def verdicts(solution: Solution) -> list[Verdict]:
    """One for each measure, in the register's order."""
    return [*starmap(_Verdicts(solution).verdict, enumerate(solution.measure_worths))]


def risks_by_worth(solution: Solution) -> list[tuple[int, Worth]]:
    """The places of the risks whose removal would gain anything, the most valuable first."""
    units = Units.of(solution)
    found = [
        (place, own)
        for place, own in enumerate(solution.risk_worths)
        if own and max(round(own.worth, units.money_decimals), round(own.time, 2)) > 0
    ]
    return sorted(found, key=lambda each: (-round(each[1].worth, 2), -each[1].time))


class _Verdicts:
    def __init__(self, solution: Solution) -> None:
        self._project, self._units = solution.project, Units.of(solution)
        self._rules, self._plan = self._project.decisions, solution.plan(solution.recommended)
        self._states = self._plan.states.tolist()
        self._had = self._rules.had_by(self._states)
        self._spend = self._rules.spend(self._had)

    def verdict(self, number: int, worth: Worth | None) -> Verdict:
        measure, chosen = self._rules.measures[number], number in self._had
        used = [(risk, at) for risk, at in measure.places if self._states[risk] == at]
        listed = listed_measure(self._project, used or measure.places)
        settled = ALREADY_BOUGHT if measure.is_bought else "" if chosen else self._barred(number)
        awaits_price = measure.price is None and not settled
        if settled or awaits_price or worth is None:
            is_idle = awaits_price and worth and self._is_off_the_critical_work(listed, worth)
            reason = "No price yet" if awaits_price else "Recommended" if chosen else "Not bought"
            reason = (settled or reason) + "; off the critical work" * bool(is_idle)
            return Verdict(listed, measure.price, chosen, worth, reason, False, awaits_price)
        reason = self._won(number, worth) if chosen else self._lost(listed, worth)
        is_close = abs(worth.worth - listed.cost) < _CLOSE_SHARE * listed.cost
        is_close &= number not in self._rules.needed
        return Verdict(listed, measure.price, chosen, worth, reason, is_close, False)

    def _barred(self, number: int) -> str:
        """The decision that rules a measure out, if any does."""
        rules = self._rules
        measure, needs = rules.measures[number], rules.with_required([number])
        if measure.decision == "refused":
            return REFUSED
        if measure.decision:
            return "Ruled out by its tie to the measure of a risk that is over"
        # One without a price waits for it, also if those that it requires do so too.
        others = (n for n in needs if measure.price is not None or rules.measures[n].decision)
        if reason := rules.why_barred(others):
            return f"Ruled out by what it requires: {reason}"
        if rules.needed and not any(at in rules.usable[r] for r, at in measure.places):
            reason = rules.clash(needs | rules.needed)
        return f"Ruled out by what is bought: {reason}" if reason else ""

    def _won(self, number: int, worth: Worth) -> str:
        if others := self._had & self._rules.dependents(number):
            return f"Required by {self._rules.measures[min(others)].label}"
        return good_for(self._units, max(worth.time, worth.mean_time), worth.saving)

    def _lost(self, listed: ListedMeasure, worth: Worth) -> str:
        rules, settings = self._rules, self._project.settings
        new = rules.with_required([listed.number]) - self._had
        if rivals := self._had & {other for each in new for other in rules.excludes.get(each, ())}:
            return f"Ruled out by {rules.measures[min(rivals)].label}"
        held = [rules.number.get((risk, self._states[risk])) for risk in listed.places]
        replaced = [] if None in held else [number for number in held if number is not None]
        pays = round(worth.saving, self._units.money_decimals) > 0
        spend = self._spend + rules.spend(new) - rules.spend({*replaced})
        time, cost = self._plan.point
        is_wanted = pays or (worth.time > 0 and not within(time, settings.finish_by))
        if is_wanted and not within(spend, settings.measure_budget):
            return "Over the Measure budget"
        if worth.time > 0 and not within(cost - worth.saving, settings.budget):
            return "Over the Budget"
        if pays and worth.time < 0:
            return "Cheaper, but too slow"
        if replaced:
            return f"{rules.measures[replaced[0]].label} is the better buy"
        if pays:
            return "May pay, but was not chosen"
        if self._is_off_the_critical_work(listed, worth):
            return "Off the critical work"
        return "Too dear, with what it requires" if len(new) > 1 else "Too dear"

    @staticmethod
    def _is_off_the_critical_work(listed: ListedMeasure, worth: Worth) -> bool:
        return 0 <= max(worth.time, worth.mean_time) < _CRITICAL_SHARE * listed.time_saved
