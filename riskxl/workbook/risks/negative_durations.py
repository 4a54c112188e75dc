"""Opportunities that can save more time than there is."""

from collections.abc import Mapping, Sequence

from riskxl.model.activity import Work
from riskxl.model.errors import InputError
from riskxl.model.project import Project
from riskxl.model.risk import Risk, least_durations
from riskxl.scheduling.arrays import flatten
from riskxl.spreadsheet.cells.text import brief
from riskxl.workbook import layout
from riskxl.workbook.risks.register import RiskRows


def report_negative_durations(
    risks: Sequence[RiskRows], built: Sequence[Risk], work: Mapping[str, Work]
) -> None:
    """`built` has the model's risk for each of `risks`."""
    hits = [risk.hits(work) for risk in built]
    negative = [id_ for id_, least in least_durations(work, built, hits).items() if least < 0]
    for id_ in negative:
        hitting = [risk for risk, ids in zip(risks, hits, strict=True) if id_ in ids]
        least, what = work[id_].estimate.ends[0], f"the duration of {brief(id_)}"
        if least < work[id_].estimate.low:
            what += f", which trigen lets be as short as {least:.3g},"
        _report_largest_saving(hitting, least, what)


def report_negative_finish(risks: Sequence[RiskRows], project: Project) -> None:
    wide = [
        risk
        for risk in risks
        if not risk.target.activities and any(row.state.least_extension(0) for row in risk.rows)
    ]
    try:
        if wide:
            flatten(project)
    except InputError:
        _report_largest_saving(wide, 0, "the project's duration")


def _report_largest_saving(risks: Sequence[RiskRows], duration: float, what: str) -> None:
    """Put an error on the cell that saves the most of `duration`: it can make `what` negative."""
    rows = (row for risk in risks for row in risk.rows)
    row = min(rows, key=lambda each: (each.state.least_extension(duration), each.state.impact))
    state, record = row.state, row.record
    is_share = state.mean_impact < 0 and state.mean_impact * duration <= state.mean_delay
    figures = ("Impact", "Delay") if is_share and duration else ("Delay", "Impact")
    columns = [
        layout.figure_column(figure, residual, bound)
        for figure in figures
        for residual in (False, True)
        for bound in ("", "min", "max")
    ]
    column = next((column for column in columns if record.has(column)), "Risk")
    others = ", with the other risks there," if len(risks) > 1 else ""
    advice = f"If you meant {state.impact:g}%, type the % too" if state.impact < -1 else "Save less"
    if any(
        each and each.distribution == "trigen" for each in (state.impact_range, state.delay_range)
    ):
        advice += ": trigen reaches past its min and max"
    record.error(column, f"that{others} can make {what} negative. {advice}", always=True)
