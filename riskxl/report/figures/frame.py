"""The look that all figures share, and their files."""

import warnings
from io import BytesIO
from typing import NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from riskxl.report.content.views.scales import Scale
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import one_line, shortened

TEXT_SIZE = 8.5


class Frame(NamedTuple):
    """A figure stands alone under its project's `name`, or is `small`: as wide as a phone.

    A small one's title is only its label, as the page sets that in its own type.
    """

    name: str = ""
    small: bool = False

    def new(
        self, title: str, across: str = "", up: str = "", height: float | None = None
    ) -> tuple[Figure, Axes]:
        width, usual = (4.4, 3.3) if self.small else (9.0, 5.4)
        figure = Figure(figsize=(width, height or usual), facecolor=palette.WHITE, label=title)
        figure.set_layout_engine("constrained", w_pad=0.04 if self.small else 0.12, h_pad=0.08)
        axes = figure.add_subplot()
        if not self.small:
            heading = "\n".join(map(literal, filter(None, (shortened(self.name, 70), title))))
            figure.suptitle(heading, color=palette.NAVY, fontsize=11, fontweight="bold")
        size = TEXT_SIZE if self.small else None
        axes.set_xlabel(literal(across), color=palette.GREY, fontsize=size)
        axes.set_ylabel(literal(up), color=palette.GREY, fontsize=size)
        axes.tick_params(length=0, pad=6, labelcolor=palette.GREY, labelsize=TEXT_SIZE)
        axes.grid(color=palette.LIGHT_GREY, linewidth=0.5)
        axes.set_axisbelow(True)
        for spine in axes.spines.values():
            spine.set_visible(False)
        return figure, axes

    def across(self, axes: Axes, scale: Scale) -> None:
        """Give the x axis a scale. A small figure has room for so many letters in its labels."""
        axes.set_xlim(ticked(axes.xaxis, scale))
        labels = axes.get_xticklabels()
        letters = sum(len(label.get_text()) + 1 for label in labels)
        every = -(-letters // 56) if self.small else 1
        axes.set_xticklabels([t.get_text() * (not at % every) for at, t in enumerate(labels)])

    def add_legend(self, figure: Figure) -> None:
        if labels := figure.axes[0].get_legend_handles_labels()[1]:
            room = 56 if self.small else 120
            columns = max(1, min(len(labels), room // (6 + max(map(len, labels)))))
            look = {"frameon": False, "fontsize": TEXT_SIZE, "columnspacing": 1.2}
            figure.legend(loc="outside lower center", ncols=columns, **look)


def literal(text: str) -> str:
    """Text that matplotlib prints as it stands. Between two dollar signs it would see a formula."""
    return one_line(text).replace("$", r"\$")


def ticked(axis: Axis, scale: Scale) -> tuple[float, float]:
    """Give an axis the scale's ticks, and return its ends."""
    axis.set_ticks(scale.ticks, [scale.label(tick) for tick in scale.ticks])
    return min(scale.low, scale.ticks[0]), scale.high


def saved(figure: Figure, kind: str) -> bytes:
    """A figure's file, the same on every run. An SVG keeps text as text, in any alphabet."""
    target = BytesIO()
    metadata = {"Date": None} if kind == "svg" else {}
    repeatable = matplotlib.rc_context({"svg.hashsalt": "riskxl", "svg.fonttype": "none"})
    with repeatable, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(target, format=kind, dpi=150, metadata=metadata)
    return target.getvalue()
