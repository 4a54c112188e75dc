"""What a solved workbook keeps for the next import: its row of History, and its plan.

It stands in two hidden columns of Run Log. Dates are ISO text, which no date system can shift.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import astuple
from datetime import date

from riskxl.model.history import Update, When
from riskxl.model.project import Project

TITLE = "For the next import"


def record_of(
    update: Update, project: Project, states: Iterable[int]
) -> tuple[list[str | float | None], list[str | float | None]]:
    """The cells of the two columns: the update's figures, and each risk's key with its state."""
    figures = [str(each) if isinstance(each, date) else each for each in astuple(update)[:6]]
    pairs = zip(_keys(project), states, strict=True)
    return figures, [f"{name} {place} {state}" for (name, place), state in pairs]


def update_in(figures: Sequence[object]) -> Update:
    """The update of a record's first column. Raises `ValueError` if that was tampered with."""
    status, planned, p50, p80, cost, measures = [*figures, *[None] * 6][:6]
    if (when := _when(status)) is None or not isinstance(cost, int | float):
        raise ValueError("no update")
    return Update(when, _when(planned), _when(p50), _when(p80), cost, str(measures or ""))


def plan_in(cells: Iterable[object], project: Project) -> list[int]:
    """A record's plan, in a project whose risks may have changed. A new risk gets no measure."""
    rows = [str(cell).split() for cell in cells if cell]
    by_place = {(name, place): int(state) for name, place, state in rows}
    by_name = {name: state for (name, _), state in by_place.items()}
    plan = []
    for risk, key, least in zip(
        project.risks, _keys(project), project.decisions.least_plan, strict=True
    ):
        state = by_place.get(key, by_name.get(key[0], least))
        plan.append(state if 0 <= state < len(risk.states) else least)
    return plan


def _keys(project: Project) -> list[tuple[str, str]]:
    """A risk is known by its ID or name, and among namesakes by the names of its activities."""

    def digest(*texts: str) -> str:
        return hashlib.blake2s(ascii(texts).encode(), digest_size=6).hexdigest()

    names = {activity.id: activity.name or activity.id for activity in project.activities}
    return [
        (digest(risk.id or risk.name), digest(risk.name, *map(names.__getitem__, risk.activities)))
        for risk in project.risks
    ]


def _when(cell: object) -> When | None:
    if isinstance(cell, str):
        return date.fromisoformat(cell)
    return cell if isinstance(cell, int | float) else None
