"""Which plans are allowed: what is bought or ruled out, ties between measures, and their budget.

Measures go by their number in `Decisions.measures`. These are the rules in plain Python, with
their reasons; `evaluation/allowed.py` applies them to many plans at once.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from riskxl.model.measure import Place, measures_of
from riskxl.model.results.recommend import within
from riskxl.model.risk import Risk
from riskxl.model.wording import amount_text


class Fault(NamedTuple):
    """What no plan can keep: a measure's `rule`, by its field of `State`."""

    measure: int
    rule: str
    reason: str
    label: str

    @property
    def sentence(self) -> str:
        return f"Check `{self.rule}` for the measure {self.label}: {self.reason}."


class Decisions:
    """A register's measures, and for each those that it `requires` and, both ways, `excludes`."""

    def __init__(self, risks: Sequence[Risk], budget: float | None = None) -> None:
        self.risks, self.budget, self.measures = risks, budget, measures_of(risks)
        self.number = {place: n for n, each in enumerate(self.measures) for place in each.places}
        self.requires: dict[int, set[int]] = defaultdict(set)
        self.excludes: dict[int, set[int]] = defaultdict(set)
        for number, measure in enumerate(self.measures):
            for other in (n for name in measure.requires for n in self.named(name)):
                self.requires[number].add(other)
            for other in (n for name in measure.excludes for n in self.named(name)):
                self.excludes[number].add(other)
                self.excludes[other].add(number)
        self.bought = {number for number, each in enumerate(self.measures) if each.is_bought}
        self.needed = self.with_required(self.bought)

    def named(self, name: str) -> list[int]:
        """The measure with this Measure ID, or else those of the risk with this ID."""
        return self._by_name.get(name.casefold(), [])

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        of_risks: dict[str, dict[int, None]] = defaultdict(dict)
        own = {}
        for (risk, at), number in self.number.items():
            of_risks[self.risks[risk].id.casefold()][number] = None
            own[self.risks[risk].states[at].measure_id.casefold()] = [number]
        found = {id_: [*numbers] for id_, numbers in of_risks.items()} | own
        return found | {"": []}

    def with_required(self, numbers: Iterable[int]) -> set[int]:
        """These measures, and all that they require, directly or not."""
        found, waiting = set(), [*numbers]
        while waiting:
            if (number := waiting.pop()) not in found:
                found.add(number)
                waiting += self.requires.get(number, ())
        return found

    def dependents(self, number: int) -> set[int]:
        """The other measures that require this one, directly or not."""
        return self._dependents.get(number, set())

    @cached_property
    def _dependents(self) -> dict[int, set[int]]:
        found = defaultdict(set)
        for number in self.requires:
            for other in self.with_required([number]) - {number}:
                found[other].add(number)
        return found

    def had_by(self, states: Sequence[int]) -> set[int]:
        """The measures of a plan."""
        return {self.number[risk, at] for risk, at in enumerate(states) if at}

    def spend(self, numbers: Iterable[int]) -> float:
        return sum(self.measures[number].spend for number in numbers)

    def obstacle(self, numbers: Collection[int]) -> str:
        """Why no plan has all of these measures, the budget aside; empty if one may."""
        return self.why_barred(numbers) or self.clash(numbers)

    def why_barred(self, numbers: Iterable[int]) -> str:
        """Why one of these measures cannot be bought at all; empty if each can."""
        for measure in (self.measures[number] for number in sorted(numbers)):
            if measure.decision and not measure.is_bought:
                return f"{measure.label} is {measure.decision}"
            if measure.price is None and not measure.is_bought:
                return f"{measure.label} has no price"
        return ""

    def clash(self, numbers: Collection[int]) -> str:
        """Why these measures do not go together; empty if they do."""
        for number in sorted(numbers):
            if others := [other for other in self.excludes.get(number, ()) if other in numbers]:
                return f"{self._both(number, min(others))} exclude each other"
        seats: dict[int, int] = {}
        for number in sorted(numbers):
            if not self._seat(number, seats, set()):
                both = self._both(seats[self.measures[number].risks[0]], number)
                return f"{both} are for one risk, which takes one measure at most"
        return ""

    def _both(self, one: int, other: int) -> str:
        return f"{self.measures[one].label} and {self.measures[other].label}"

    def _seat(self, number: int, seats: dict[int, int], tried: set[int]) -> bool:
        """Match a measure to a risk of its own in `seats`, by an augmenting path if need be."""
        for risk in sorted(self.measures[number].risks, key=seats.__contains__):
            if risk not in tried:
                tried.add(risk)
                if risk not in seats or self._seat(seats[risk], seats, tried):
                    seats[risk] = number
                    return True
        return False

    def breach(self, states: Sequence[int]) -> str:
        """A rule that a plan breaks; empty if it is allowed."""
        had = self.had_by(states)
        for number in sorted(had | self.bought):
            measure = self.measures[number]
            if measure.is_bought and not (number in had and all(states[r] for r in measure.risks)):
                return f"{measure.label} is bought already"
            if missing := self.requires.get(number, set()) - had:
                return f"{measure.label} requires {self.measures[min(missing)].label}"
        return self.obstacle(had) or self._overspending(had)

    def _overspending(self, numbers: Iterable[int]) -> str:
        if within(spend := self.spend(numbers), self.budget):
            return ""
        return f"the measures cost {amount_text(spend)}, which is over the Measure budget"

    def faults(self, past: Collection[int] = ()) -> Iterator[Fault]:
        """The rules that no plan can keep. The risks at the places `past` are over."""
        if faults := [*self._naming_faults()]:
            yield from faults
        elif past:
            live = Decisions(without_risks(self.risks, past)[0], self.budget)
            places = [place for place in range(len(self.risks)) if place not in past]
            for fault in live.faults():
                risk, at = live.measures[fault.measure].places[0]
                yield fault._replace(measure=self.number[places[risk], at])
        else:
            yield from self._contradictions()

    def _naming_faults(self) -> Iterator[Fault]:
        for number, measure in enumerate(self.measures):
            said = {self.risks[risk].states[at].decision for risk, at in measure.places}
            if {"bought", "refused"} <= said:
                yield Fault(number, "decision", "it is both bought and refused", measure.label)
            for rule in ("excludes", "requires"):
                for name in getattr(measure, rule):
                    found, reason = self.named(name), f'"{name}" is this very measure'
                    if not found:
                        reason = f'"{name}" is no Measure ID, nor the ID of a risk with a measure'
                    elif len(found) > 1:
                        reason = f'the risk "{name}" has several measures. Name one by a Measure ID'
                    if len(found) != 1 or found == [number]:
                        yield Fault(number, rule, reason, measure.label)

    def _contradictions(self) -> Iterator[Fault]:
        for number in sorted(self.requires):
            if reason := self.clash(self.with_required([number])):
                label = self.measures[number].label
                yield Fault(number, "requires", f"no plan can keep that, as {reason}", label)
                return
        if not (self.obstacle(self.needed) or self._overspending(self.needed)):
            return
        so_far: set[int] = set()
        for number in sorted(self.bought):
            so_far |= self.with_required([number])
            label = self.measures[number].label
            obstacle = self.obstacle(so_far)
            if reason := obstacle or self._overspending(so_far):
                rule = "decision" if obstacle else "requires"
                yield Fault(number, rule, f"no plan can keep that, as {reason}", label)
                return

    @cached_property
    def usable(self) -> list[list[int]]:
        """For each risk, the positions of its states, less those that are plainly ruled out."""
        usable = [set(range(len(risk.states))) for risk in self.risks]
        for measure in (self.measures[number] for number in self.needed):
            if len(measure.risks) == 1:
                usable[measure.risks[0]] = {at for _, at in measure.places}
            for risk in measure.risks if measure.is_bought else ():
                usable[risk].discard(0)
        barred = {
            number
            for number in range(len(self.measures))
            if self.why_barred([number])
            or not self.needed.isdisjoint(self.excludes.get(number, ()))
        }
        barred |= {other for number in barred for other in self.dependents(number)}
        for risk, at in (place for number in barred for place in self.measures[number].places):
            usable[risk].discard(at)
        return [sorted(own) for own in usable]

    @cached_property
    def binding_budget(self) -> float | None:
        """The Measure budget, unless even the dearest plan keeps it."""
        if self.budget is None:
            return None
        most = sum(max((self.spend([n]) for n in own), default=0.0) for own in self._options)
        return None if within(most, self.budget) else self.budget

    @cached_property
    def ties_risks(self) -> bool:
        """Whether some plan of usable states is not allowed."""
        possible = {number for own in self._options for number in own}
        lone = zip(self._options, self.usable, strict=True)
        sure = {number for own, usable in lone if len(usable) == 1 for number in own}
        return (
            self.binding_budget is not None
            or any(possible & self.excludes[number] for number in possible & self.excludes.keys())
            or any(self.requires[number] - sure for number in possible & self.requires.keys())
            or bool(self.needed - sure)
        )

    @cached_property
    def tied(self) -> list[int]:
        """The measures that are needed, or that exclude, require or are required."""
        return sorted(self.needed.union(self.excludes, self.requires, *self.requires.values()))

    @cached_property
    def _options(self) -> list[set[int]]:
        return [{self.number[r, at] for at in own if at} for r, own in enumerate(self.usable)]

    @cached_property
    def least_plan(self) -> tuple[int, ...]:
        """Doing nothing: only what is bought, and what that requires."""
        seats: dict[int, int] = {}
        for number in sorted(self.needed):
            self._seat(number, seats, set())
        states = [0] * len(self.risks)
        for number in sorted(self.needed):
            for risk, at in self.measures[number].places:
                if seats.setdefault(risk, number) == number and not states[risk]:
                    states[risk] = at
        return tuple(states)

    def adding(self, states: Sequence[int], had: set[int], place: Place) -> dict[int, int]:
        """As states by risk: this state, and what its measure requires that the plan lacks."""
        change, own = dict([place]), self.number[place]
        for number in sorted(self.with_required([own]) - had - {own}):
            places = self.measures[number].places
            change.setdefault(*min(places, key=lambda p: p[0] in change or states[p[0]] > 0))
        return change

    def filled(self, states: Sequence[int], wishes: Iterable[Place]) -> list[int]:
        """An allowed plan, with each of these states that still fits at a risk without one."""
        plan, had = [*states], self.had_by(states)
        spend = self.spend(had)
        for risk, at in wishes:
            if not at or plan[risk]:
                continue
            change = self.adding(plan, had, (risk, at))
            new = self.with_required([self.number[risk, at]]) - had
            if (
                len(change) >= len(new | {self.number[risk, at]})
                and all(not plan[r] and state in self.usable[r] for r, state in change.items())
                and all(had.isdisjoint(self.excludes.get(number, ())) for number in new)
                and within(spend + self.spend(new), self.budget)
            ):
                had |= new
                spend += self.spend(new)
                for other, state in change.items():
                    plan[other] = state
        return plan


def without_risks(risks: Sequence[Risk], over: Collection[int]) -> tuple[tuple[Risk, ...], float]:
    """The risks but for those at the places `over`, and the price of what was bought against these.

    Their measures are settled. One that was bought still rules out those that it excludes, and one
    that was not rules out those that require it.
    """
    live = {place: risk for place, risk in enumerate(risks) if place not in over}
    if not (over and any(state.has_rules for risk in risks for state in risk.states)):
        return tuple(live.values()), 0.0
    rules = Decisions(risks)
    gone = {n for n, each in enumerate(rules.measures) if live.keys().isdisjoint(each.risks)}

    def names(old: Iterable[str]) -> list[str]:
        return [rules.measures[n].id for name in old for n in rules.named(name) if n not in gone]

    for number, measure in enumerate(rules.measures):
        is_out = rules.excludes[number] & gone & rules.bought
        is_out |= rules.requires[number] & gone - rules.bought
        for risk, at in (place for place in measure.places if place[0] in live):
            states = [*live[risk].states]
            states[at] = replace(
                states[at],
                decision=measure.decision or ("ruled out" if is_out else ""),
                excludes=names(measure.excludes),
                requires=names(measure.requires),
                paid="if it occurs" if measure.is_fallback else "up front",
                priced=measure.price is not None,
            )
            if states[at] != live[risk].states[at]:
                live[risk] = replace(live[risk], states=states)
    paid = (rules.measures[number] for number in gone & rules.bought)
    return tuple(live.values()), sum(each.price or 0.0 for each in paid if not each.is_fallback)
