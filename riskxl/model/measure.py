"""A measure: one purchase, with what its states say of it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from riskxl.model.risk import Decision, Risk

# A risk's place in the project, and the position of one of its states.
Place = tuple[int, int]


class Measure(NamedTuple):
    """A state other than a risk's first, or all such states with one Measure ID.

    `id` is what other measures call it, and `label` what a message does.
    """

    places: tuple[Place, ...]
    id: str
    label: str
    price: float | None
    decision: Decision = ""
    is_fallback: bool = False
    excludes: tuple[str, ...] = ()
    requires: tuple[str, ...] = ()

    @property
    def is_bought(self) -> bool:
        return self.decision == "bought"

    @property
    def spend(self) -> float:
        """What it takes of the Measure budget."""
        return 0.0 if self.is_bought or self.is_fallback else self.price or 0.0

    @property
    def risks(self) -> list[int]:
        return list(dict.fromkeys(risk for risk, _ in self.places))

    def chance_paid(self, risks: Sequence[Risk], states: Sequence[int]) -> float:
        """The chance that a plan with it pays: for a fallback, that one of its risks occurs."""
        if not self.is_fallback:
            return 1.0
        used = (risks[risk].states[at] for risk, at in self.places if states[risk] == at)
        return 1 - math.prod(1 - state.probability for state in used)


def measures_of(risks: Sequence[Risk]) -> list[Measure]:
    """All measures, in the order of their first states."""
    groups: dict[str | Place, list[Place]] = defaultdict(list)
    for index, risk in enumerate(risks):
        for position, state in enumerate(risk.states[1:], 1):
            groups[state.measure_id or (index, position)].append((index, position))
    return [_measure(risks, places) for places in groups.values()]


def _measure(risks: Sequence[Risk], places: list[Place]) -> Measure:
    states = [risks[risk].states[at] for risk, at in places]
    first, risk = states[0], risks[places[0][0]]
    label = first.measure or first.measure_id or f"state {places[0][1] + 1} of {risk.name}"
    measure = Measure((*places,), first.measure_id or risk.id, f'"{label}"', first.cost)
    if not any(state.has_rules for state in states):
        return measure
    return measure._replace(
        price=first.cost if all(state.priced for state in states) else None,
        decision=next((state.decision for state in states if state.decision), ""),
        is_fallback=any(state.paid == "if it occurs" for state in states),
        excludes=tuple(dict.fromkeys(name for state in states for name in state.excludes)),
        requires=tuple(dict.fromkeys(name for state in states for name in state.requires)),
    )
