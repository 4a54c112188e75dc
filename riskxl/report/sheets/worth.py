"""The Worth sheet: a verdict on every measure, and what is worth paying against each risk."""

from dataclasses import replace

from riskxl.report.canvas.columns import (
    Column,
    fitted_width,
    money_column,
    write_table,
)
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.verdicts import risks_by_worth
from riskxl.report.sections.worth import ABOUT_RISKS, ON_AVERAGES, gain_columns, risk_columns

_ABOUT_MEASURES = (
    "A measure pays on average if its price is below “Worth up to”. That is less where another "
    "measure could do the job, and a close call is within a tenth of the price. Gains compare the "
    "recommended plan with and without the measure. Adding one replaces any other against the "
    "same risk, and adds those that it requires."
)


def write_worth(report: Report) -> None:
    """The sheet's two tables share their columns, so that of the risks leaves gaps."""
    found = sorted(report.verdicts, key=lambda each: (not each.chosen, -each.money))
    measures = [
        Column("Measure", [each.measure.name for each in found], widest=240),
        Column("Against the risk", [each.measure.risk for each in found], widest=240),
        money_column(report.units, "Price", [each.price for each in found]),
        *gain_columns(report, [each.worth for each in found]),
        Column("Verdict", [each.text for each in found], widest=260),
    ]
    name, where, time, worth = risk_columns(report, risks_by_worth(report.solution))
    risks = [name, replace(where, span=2), time, replace(worth, span=2)]
    others = name, where, None, time, None, worth, None
    pairs = zip(measures, others, strict=True)
    widths = [max(fitted_width(own), fitted_width(other or own)) for own, other in pairs]
    sheet = ResultSheet(report, "Worth", widths)
    sheet.title("What each measure is worth")
    if found:
        sheet.note(_ABOUT_MEASURES + _basis(report))
        write_table(sheet, measures, {at for at, each in enumerate(found) if each.chosen})
    else:
        sheet.note("The project has no measures yet.")
    if name.values:
        sheet.heading("What is worth paying against each risk that remains")
        sheet.note(ABOUT_RISKS)
        write_table(sheet, risks)
    sheet.finish()


def _basis(report: Report) -> str:
    worths = [each.worth for each in report.verdicts if each.worth]
    text = ON_AVERAGES * (not report.units.simulated)
    if missing := len(report.verdicts) - len(worths):
        text += f" There was no time to weigh {missing:,} of the measures."
    if not any(each.rival for each in worths):
        return f"{text} Here, all other measures are held as they are."
    is_proven = all(each.proven for each in worths if each.rival)
    return text + " Some worths are estimates, and not proven." * (not is_proven)
