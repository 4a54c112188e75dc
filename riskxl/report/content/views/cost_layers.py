"""The chart of each shown plan's cost, stacked by its parts."""

from dataclasses import dataclass, replace

import numpy as np

from riskxl.model.results.solution import Solution
from riskxl.report.content.names import PART_NAMES
from riskxl.report.content.units import Units, decimals_needed, number_text
from riskxl.report.content.views.scales import Scale, scale_of
from riskxl.spreadsheet import palette

_MOST_BARS = 30
_COLORS = {
    "fixed": palette.LIGHT_GREY,
    "labor": palette.LIGHT_BLUE,
    "overhead": palette.BLUE,
    "losses": palette.AMBER,
    "measures": palette.GREEN,
    "penalty": palette.RED,
}


@dataclass(frozen=True)
class Layer:
    name: str
    costs: list[float]
    color: str


@dataclass(frozen=True)
class CostLayers:
    """One bar for each label, built of the layers from the bottom up."""

    title: str
    time_title: str
    cost_title: str
    labels: list[str]
    layers: list[Layer]
    scale: Scale

    @property
    def crowded(self) -> bool:
        """Whether the labels must be written upwards."""
        return len(self.labels) > 10


def cost_layers(solution: Solution) -> CostLayers:
    """The parts of the shown plans' costs. A part that no plan has is left out."""
    units, shown = Units.of(solution), sorted(solution.shown)
    picks = np.linspace(0, len(shown) - 1, min(len(shown), _MOST_BARS)).round().astype(int)
    plans = [solution.plan(shown[pick]) for pick in picks]
    layers = [
        Layer(name, costs, _COLORS[part])
        for part, name in PART_NAMES.items()
        if any(costs := [getattr(plan.costs, part) for plan in plans])
    ]
    scale = _scale(layers)
    for index, top in enumerate(np.cumsum([layer.costs for layer in layers], axis=0)):
        if scale.low > 0 and top.max() <= scale.low:
            layers[index] = replace(layers[index], name=f"{layers[index].name} (below the axis)")
    return CostLayers(
        title="Where the money goes, from the fastest plan to the cheapest",
        time_title=units.makespan_title,
        cost_title=units.money_title("Cost") + (", not from zero" if scale.low > 0 else ""),
        labels=_labels([plan.point[0] for plan in plans]),
        layers=layers,
        scale=scale,
    )


def _labels(times: list[float]) -> list[str]:
    """The makespans, with as few decimals as tell them apart."""
    for decimals in range(0 if max(times) >= 20 else decimals_needed(times, 1), 3):
        labels = [number_text(time, decimals) for time in times]
        if len(set(labels)) == len(labels):
            break
    return labels


def _scale(layers: list[Layer]) -> Scale:
    """The cost axis. If the bars share a tall base, it starts just below where they differ."""
    if not layers:
        return scale_of([0])
    costs = np.array([layer.costs for layer in layers])
    tops = costs.clip(min=0).cumsum(axis=0)
    highest, lowest = float(tops.max()), float(costs.clip(max=0).sum(axis=0).min())
    differing = [float(top.min()) for top in tops if np.ptp(top) > 1e-9 * highest]
    if lowest == 0 and differing:
        base = differing[0] - 0.1 * (highest - differing[0])
        lowest = base if base > highest / 3 else 0
    return scale_of([lowest, highest], margin=0)
