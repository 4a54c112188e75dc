"""Warnings about risks that are valid, but probably not what was meant."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import pairwise

from riskxl.model.activity import Activity
from riskxl.model.project import Project
from riskxl.model.wording import first_few
from riskxl.scheduling.arrays import network_and_actuals
from riskxl.scheduling.schedule import closing_milestones
from riskxl.spreadsheet.cells.grid import Percentage
from riskxl.spreadsheet.cells.text import brief, cell_text, folded, name_key, quoted
from riskxl.workbook import layout
from riskxl.workbook.risks.column_map import MOST_NAMED, ColumnMap
from riskxl.workbook.risks.register import RiskRows
from riskxl.workbook.risks.scales import LEAST_TOP_SCORE
from riskxl.workbook.risks.states import GIVE_THE_RESIDUAL, StateRow
from riskxl.workbook.tables.table import Record, Table

_ROUNDING = 1e-9
_NO_MEASURES = ("", "none", "accept", "tolerate", "monitor")
_NUMBERED = r"(?i)(measure|option|state) ?\d+"
_EXAMPLE = r"(?i)\W*(e\.g\b|example\b|sample\W*(risk|$))"

# Real impacts reach several times a short duration, but hardly ten times.
_SUSPECT_IMPACT = 10

# Impacts that all lie near 1 are likely meant to multiply the duration.
_LEAST_FACTOR, _LARGEST_FACTOR = 0.7, 1.6

# Keeps a risk with very many states from costing the square of their number.
_MOST_COMPARED = 20

# Two activities in a row may each be meant to get the whole Delay; more seldom are.
_LEAST_IN_A_ROW = 3


def warn_of_odd_risks(
    columns: ColumnMap, risks: Sequence[RiskRows], activities: Mapping[str, Activity]
) -> None:
    table = columns.table
    _warn_of_odd_columns(table, risks)
    _warn_of_risks_without_effect(risks)
    _warn_of_odd_impacts(columns, risks)
    _warn_of_inherited_activities(table)
    _warn_of_repeated_measures(risks)
    counted_from_1 = any(risk.rows[0].number == 1 for risk in risks)
    everywhere = {activity.mean_duration for activity in activities.values()}
    for risk in risks:
        durations = {activities[id_].mean_duration for id_ in risk.target.activities} or everywhere
        first = risk.rows[0]
        if counted_from_1 and (first.number or 0) > 1:
            reason = "this risk has no state 1. Check that its rows all spell it the same way"
            first.record.warn("Risk", f"{reason}, and name the same activities", "no first state")
        elif first.state.cost > 0:
            reason = "a risk's first state stands for doing nothing, which is usually free"
            advice = "Money lost belongs under Loss"
            if first.state.measure and len(risk.rows) == 1:
                advice = f"If it is a measure's price: {GIVE_THE_RESIDUAL.lower()}"
            first.record.warn("Cost", f"{reason}. {advice}", "first cost")
        if durations == {0} and (row := next((r for r in risk.rows if r.state.impact), None)):
            reason = "a share of a milestone's duration is no time at all. Use Delay"
            row.record.warn("Impact", reason, "milestone")
        is_threat = name_key(cell_text(first.record.cells.get("Type"))) in ("threat", "t")
        if is_threat and min(first.state.mean_delay, first.state.mean_loss) < 0:
            reason = "a negative effect is a saving. If it is lost, leave out the minus sign"
            first.record.warn("Type", reason, "negative threat")
        for column in ("Risk ID", "Risk"):
            if re.match(_EXAMPLE, cell_text(first.record.cells.get(column))):
                reason = "this counts as a risk. If it is only the form's example, delete the row"
                first.record.warn(column, reason, "example")
        _warn_of_blanks(risk)
        _warn_of_dominated_states(risk.rows, (min(durations), max(durations)))


def warn_of_repeated_delays(risks: Sequence[RiskRows], project: Project) -> None:
    """Warn of a Delay that adds up along linked activities, unless the risk states its Spread."""
    waits_for: dict[str, set[str]] = defaultdict(set)
    for link in project.links:
        if link.type == "FS":
            waits_for[link.activity].add(link.predecessor)
    for risk in risks:
        has_delay = any(row.state.mean_delay for row in risk.rows)
        if not has_delay or any(record.has("Spread") for record in risk.records):
            continue
        hit = {id_ for id_ in risk.target.activities if not project.work[id_].finished}
        before = {id_: waits_for[id_] & hit for id_ in hit}
        in_a_row: dict[str, int] = {}
        for id_ in TopologicalSorter(before).static_order():
            in_a_row[id_] = 1 + max((in_a_row[each] for each in before[id_]), default=0)
        if (most := max(in_a_row.values(), default=0)) >= _LEAST_IN_A_ROW:
            record = risk.records[0]
            reason = (
                f"{most} of this risk's activities follow one another, so its Delay counts {most} "
                "times. In a column Spread, type stoppage if it halts them all at once, split to "
                "share it out, or each to keep it so"
            )
            record.warn("Activity" if record.has("Activity") else "WBS", reason, "repeated delay")


def warn_of_spared_deadlines(risks: Sequence[RiskRows], project: Project) -> None:
    """Warn of a Delay to the whole project that a Deadline never feels, unless Spread is stated."""
    wide = [
        risk.records[0]
        for risk in risks
        if not risk.target.activities and any(row.state.mean_delay > 0 for row in risk.rows)
        if not any(record.has("Spread") for record in risk.records)
    ]
    keys = [
        a.id
        for a in project.activities
        if a.deadline is not None and not project.work[a.id].finished
    ]
    if not (wide and keys):
        return
    closing, node = closing_milestones(project), network_and_actuals(project).node
    for record in wide if (spared := [brief(i) for i in keys if not closing[node[i]]]) else ():
        reason = (
            "its Delay comes after the last activity, and so never moves the Deadline of "
            f"{first_few(spared)}. In a column Spread, type stoppage if it halts the work, or each "
            "to keep it so"
        )
        record.warn("Activity" if record.has("Activity") else "Risk", reason, "spared deadline")


def _warn_of_odd_columns(table: Table, risks: Sequence[RiskRows]) -> None:
    if table.records and not {"Activity", "WBS"} & table.headings.keys():
        reason = "There is no column Activity, so every risk hits the whole project"
        table.remark(f"{reason}. Add one, with the IDs that each risk hits.")
    chances = [cell for cell in table.cells("Probability") if cell is not None]
    are_ones = all(cell == 1 and not isinstance(cell, Percentage) for cell in chances)
    lists_risks_only = len(risks) > 1 and not table.has("State", "Cost")
    if lists_risks_only and are_ones and all(risk.rows[0].state.probability == 1 for risk in risks):
        message = "Every Probability is 1, so each risk is certain. If that is so, type 100%."
        table.warn("Probability", f"{message} Scores need a Scales sheet.")
    has_residuals = any(record.has(*layout.RESIDUALS) for risk in risks for record in risk.records)
    if has_residuals and not any(len(risk.rows) > 1 for risk in risks):
        table.remark("The residual figures equal those before, so there is no measure to buy.")


def _warn_of_risks_without_effect(risks: Sequence[RiskRows]) -> None:
    def has_effect(row: StateRow) -> bool:
        state = row.state
        ranges = state.impact_range, state.delay_range, state.loss_range
        return any((state.impact, state.delay, state.loss, *ranges))

    idle = [r for r in risks if r.rows[0].state.probability and not any(map(has_effect, r.rows))]
    if idle:
        names = [quoted(" ".join(dict.fromkeys((risk.id, risk.name)))) for risk in idle]
        message = f"These risks have a probability but no effect: {first_few(names, MOST_NAMED)}."
        advice = "Give each an Impact, a Delay or a Loss."
        record = idle[0].records[0]
        record.table.findings.warn(f"{message} {advice}", record.table.name, record.place("Risk"))


def _warn_of_odd_impacts(columns: ColumnMap, risks: Sequence[RiskRows]) -> None:
    table = columns.table
    rows = [row for risk in risks for row in risk.rows if row.state.impact]
    bare = [
        row
        for row in rows
        if not isinstance(cell := row.record.cells.get("Impact"), Percentage)
        and "%" not in cell_text(cell)
    ]
    for row in rows:
        ends = row.state.impact_range
        if ends and not bare and _LEAST_FACTOR <= ends.low <= 1 < ends.high:
            reason = (
                "all of it is added to the duration. If 100% stands for no change, subtract that"
            )
            row.record.warn("Impact", reason, "factor")
    if not bare or "Impact" in columns.in_levels or "Impact" not in table.headings:
        return
    impacts = [row.state.impact for row in bare]
    top = max(impacts)
    if top >= _SUSPECT_IMPACT:
        for row in (row for row in bare if row.state.impact >= _SUSPECT_IMPACT):
            reason = f"that adds {row.state.impact:g} times the duration. Time units belong under "
            reason += f"Delay. If you meant {row.state.impact:g}%, type the % too"
            row.record.warn("Impact", reason, "large impact")
    elif top >= LEAST_TOP_SCORE or (set(impacts) <= {1, 2} and not table.has("State", "Cost")):
        advice = "Time units belong under Delay, and scores need a Scales sheet."
        reason = f"an Impact of {top:g} adds {top:g} times the duration"
        if len(bare) == len(rows) and not (table.has("State") and any(i % 1 for i in impacts)):
            table.warn("Impact", f"These look like scores or time units, but {reason}. {advice}")
    elif len(bare) == len(rows) and min(impacts) >= _LEAST_FACTOR and 1 < top < _LARGEST_FACTOR:
        reason = f"an Impact of {top:g} adds {top:.0%}. For a factor of {top:g}, type {top - 1:.0%}"
        table.warn("Impact", f"These look like factors, but {reason}.")


def _warn_of_inherited_activities(table: Table) -> None:
    """Warn of a blank Activity that may not mean the one above."""
    is_doubtful = not table.has("State") or any(
        "Activity" not in record.inherited
        and cell_text(record.cells.get("Activity")) == cell_text(above.cells.get("Activity"))
        for above, record in pairwise(table.records)
    )
    for above, record in pairwise(table.records if is_doubtful else ()):
        if "Activity" in record.inherited and record.cells.get("Risk") != above.cells.get("Risk"):
            message = "This risk names no Activity, so it is taken to hit that of the row above."
            table.findings.warn(message, table.name, record.place("Activity"), "inherited")


def _warn_of_repeated_measures(risks: Sequence[RiskRows]) -> None:
    """Warn of one name and price on several risks: it may be one purchase."""
    seen: dict[tuple[str, float], tuple[RiskRows, StateRow]] = {}
    for risk in risks:
        for row in risk.rows[1:]:
            state = row.state
            is_named = state.measure and not re.fullmatch(_NUMBERED, state.measure)
            if is_named and state.cost > 0 and not state.measure_id:
                other, first = seen.setdefault((folded(state.measure), state.cost), (risk, row))
                if other is not risk:
                    reason = f"row {first.record.row + 1} has the same, and each is paid for. If "
                    reason += "they are one purchase, give both the same Measure ID"
                    row.record.warn("Measure", reason, "repeated measure")


def _warn_of_blanks(risk: RiskRows) -> None:
    """Warn of blanks on a measure's row: they may mean no change."""
    first = risk.rows[0].state
    effects = {"Impact": first.mean_impact, "Delay": first.mean_delay, "Loss": first.mean_loss}
    for row in risk.rows[1:]:
        record = row.record
        is_free = row.is_pair and record.has("Cost") and row.state.priced and not row.state.cost
        if is_free and name_key(row.state.measure) in _NO_MEASURES:
            reason = "its residual figures come for free. If nothing is done, leave them blank"
            record.warn("Risk", reason, "no measure")
        for column, effect in effects.items() if row.state.probability and not row.is_pair else ():
            if effect and not _gives(record, column) and _gives(risk.rows[0].record, column):
                reason = f"that counts as 0, not as the {column} of the risk's first state"
                record.warn(column, f"{reason}. Type what is left with this measure", "blank")


def _gives(record: Record, effect: str) -> bool:
    return not record.cells.keys().isdisjoint((effect, f"{effect} min", f"{effect} max"))


def _warn_of_dominated_states(rows: Sequence[StateRow], durations: tuple[float, float]) -> None:
    """Warn of a state that costs more than another, and helps less.

    The time added is linear in the duration, so the shortest and the longest settle it.
    """
    best: list[tuple[StateRow, list[float]]] = []
    for row in sorted((r for r in rows if not r.state.has_rules), key=lambda r: r.state.cost):
        state = row.state
        harm = [*map(state.expected_extension, durations), state.probability * state.mean_loss]
        for cheaper, its_harm in best[-_MOST_COMPARED:]:
            is_dearer = cheaper.state.cost < state.cost and not state.measure_id
            if is_dearer and _is_worse(harm, its_harm):
                reason = f"this state costs more than the one in row {cheaper.record.row + 1}"
                reason += ", and on average helps less. Check its numbers"
                row.record.warn("Cost", reason, "dominated")
                break
        else:
            best.append((row, harm))


def _is_worse(harm: list[float], other: list[float]) -> bool:
    gaps = [own - theirs for own, theirs in zip(harm, other, strict=True)]
    return min(gaps) > -_ROUNDING and max(gaps) > _ROUNDING
