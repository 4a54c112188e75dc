"""What measures gain, and what is worth paying where there is no price."""

from collections.abc import Iterator, Sequence, Sized

from riskxl.model.results.decisions import Worth
from riskxl.report.canvas.columns import Column, measure_columns, money_column
from riskxl.report.content.names import activities_hit, risk_name
from riskxl.report.content.results import Results
from riskxl.report.content.verdicts import risks_by_worth
from riskxl.report.sections.section import Section, money_changes, time_changes
from riskxl.scheduling.plans import has_choice

ABOUT_RISKS = (
    "That is the most to pay for a measure that removes the risk altogether, in place of any that "
    "the plan buys against it. Each figure is for that risk alone, so they do not add up."
)
ON_AVERAGES = " All figures rest on average durations."
_MOST_WORTHS = 10


def gain_columns(results: Results, worths: Sequence[Worth | None]) -> list[Column]:
    """The time gained, the net saving and the worth."""
    units = results.units
    level = f" at {units.basis}" * (results.project.settings.percentile is not None)
    most = results.amounts(each and max(0.0, each.worth) for each in worths)
    return [
        time_changes(results, f"Time gained{level}", [each and each.time for each in worths]),
        money_changes(results, "Net saving", [each and each.saving for each in worths]),
        money_column(units, "Worth up to", most),
    ]


def risk_columns(results: Results, risks: Sequence[tuple[int, Worth]]) -> list[Column]:
    """Risks by their places, with what removing each would gain."""
    project, own = results.project, [results.project.risks[place] for place, _ in risks]
    time, _, worth = gain_columns(results, [worth for _, worth in risks])
    return [
        Column("Risk", [*map(risk_name, own)], widest=240),
        Column("Activity", [activities_hit(project, risk) for risk in own], widest=240),
        time,
        worth,
    ]


def worth_sections(results: Results) -> Iterator[Section]:
    """What is worth paying where a price is missing: against each risk, and for each measure."""
    unpriced = [each for each in results.verdicts if each.awaits_price]
    unpriced.sort(key=lambda each: (-each.money, -each.worth.time if each.worth else 0))
    risks = [] if has_choice(results.project) else risks_by_worth(results.solution)

    def more(rows: Sized) -> str:
        text = f" The {results.sheet_name('Worth')} sheet has all {len(rows):,}."
        return ON_AVERAGES * (not results.units.simulated) + text * (len(rows) > _MOST_WORTHS)

    if risks:
        columns = risk_columns(results, risks[:_MOST_WORTHS])
        yield Section("What is worth paying against each risk", columns, ABOUT_RISKS + more(risks))
    if shown := unpriced[:_MOST_WORTHS]:
        time, _, worth = gain_columns(results, [each.worth for each in shown])
        columns = [*measure_columns([each.measure for each in shown]), time, worth]
        note = "At a lower price, the measure pays for itself on average."
        if any(results.project.decisions.requires.get(each.measure.number) for each in shown):
            note += " The sum must also cover any unpriced measure that it requires."
        yield Section("What the measures without a price are worth", columns, note + more(unpriced))
