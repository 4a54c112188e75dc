"""The rules between a register's measures, held against each other and against closed risks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from riskxl.model.activity import Work
from riskxl.model.decisions import Decisions, Fault, without_risks
from riskxl.model.risk import Risk, State
from riskxl.spreadsheet.cells.text import cell_text
from riskxl.workbook.layout import RESIDUALS
from riskxl.workbook.risks.column_map import ColumnMap
from riskxl.workbook.risks.decisions import has_decisions, known_ids, said_of_measure
from riskxl.workbook.risks.register import RiskRows
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Record

# A risk, and the row of each of its states.
_Listed = tuple[Risk, list[Record]]


@dataclass(frozen=True)
class RuleCheck:
    columns: ColumnMap
    quantities: Quantities
    budget: float | None

    def settled(
        self,
        rows: Sequence[RiskRows],
        risks: Sequence[Risk],
        closed: Sequence[Record],
        work: Mapping[str, Work],
    ) -> tuple[list[Risk], float]:
        """The risks, less each rule that was reported; and the price of what closed ones bought."""
        if not has_decisions(self.columns):
            return [*risks], 0.0
        gone = self._closed_risks(closed, risks)
        every = [*risks, *(risk for risk, _ in gone)]
        records = [[row.record for row in risk.rows] for risk in rows] + [own for _, own in gone]
        over = range(len(risks), len(every))
        past = {*over, *(place for place, risk in enumerate(risks) if risk.is_past(work))}
        while faults := [*(rules := Decisions(every, self.budget)).faults(past)]:
            for fault in faults:
                places = rules.measures[fault.measure].places
                self._report(fault, [records[r][at] for r, at in places if r not in over])
                for risk, at in places:
                    states = [*every[risk].states]
                    states[at] = replace(states[at], **{fault.rule: getattr(State(0), fault.rule)})
                    every[risk] = replace(every[risk], states=states)
        self._warn_of_names(rules, records, past)
        live, spent = without_risks(every, over)
        return [*live], spent

    @staticmethod
    def _report(fault: Fault, records: list[Record]) -> None:
        column = fault.rule.title()
        if record := next((each for each in records if each.has(column)), None):
            record.error(column, fault.reason)
        elif records:  # The word stands in a column of another name.
            records[0].error("Measure", fault.reason, always=True)

    def _closed_risks(self, closed: Sequence[Record], risks: Sequence[Risk]) -> list[_Listed]:
        """Of closed rows only the measures count, since others may exclude or require them."""
        ids, open_ids = known_ids(self.columns), {risk.id.casefold() for risk in risks}
        measure_ids = {s.measure_id.casefold(): s.measure_id for r in risks for s in r.states}
        found: dict[object, tuple[str, list[State], list[Record]]] = {}
        with self.columns.table.findings.muted():
            for record in closed:
                said = said_of_measure(record, self.columns, ids)
                price = self.quantities.read(record, "Cost") or 0.0
                if not (said or price or record.has("Measure", "Measure ID", *RESIDUALS)):
                    continue
                id_, own = (cell_text(record.cells.get(c)) for c in ("Risk ID", "Measure ID"))
                id_ = "" if id_.casefold() in open_ids else id_
                own = measure_ids.get(own.casefold(), own)
                state = State(0, 0, price, measure=record.label("Measure"), measure_id=own, **said)
                _, states, rows = found.setdefault(id_ or record, (id_, [State(0)], [record]))
                if state not in states:
                    states.append(state)
                    rows.append(record)
        return [
            (Risk((), id_, states, id=id_, project_wide=True), rows)
            for id_, states, rows in found.values()
        ]

    @staticmethod
    def _warn_of_names(rules: Decisions, records: list[list[Record]], past: set[int]) -> None:
        """Warn of a name with two meanings, and of a need that can no longer be met."""
        risks = {risk.id.casefold(): at for at, risk in enumerate(rules.risks) if risk.states[1:]}
        for risk, at in (place for place in rules.number if place[0] not in past):
            for rule in ("excludes", "requires"):
                for name in getattr(rules.risks[risk].states[at], rule):
                    other = rules.measures[rules.named(name)[0]]
                    is_open = not rules.measures[rules.number[risk, at]].decision
                    is_lost = past.issuperset(other.risks) and not other.is_bought
                    if rule == "requires" and is_open and is_lost:
                        reason = f"the risk of {other.label} is over, so this measure is ruled out"
                        reason += ". If that one was bought, say so under Decision"
                        records[risk][at].warn("Requires", reason, "need is past")
                    if risks.get(name.casefold()) not in (None, *other.risks):
                        reason = f'"{name}" is read as a Measure ID, and not as that Risk ID'
                        records[risk][at].warn(rule.title(), reason, "two meanings")
