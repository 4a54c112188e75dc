"""The template's drop-downs and validation.

The reader takes more than a spreadsheet rule can describe (`2 wks`, `70%` as text, a list of IDs),
so no rule stops an entry: it asks, and the planner can go on.
"""

from typing import Any, get_args

from riskxl.model import settings
from riskxl.model.activity import LINK_TYPES
from riskxl.model.calendar import TIME_UNITS
from riskxl.model.project import LagCalendar, OutOfSequence
from riskxl.model.ranges import DISTRIBUTIONS
from riskxl.model.risk import Paid, Spread
from riskxl.workbook import layout

# Options for XlsxWriter's `data_validation`. `{cell}` stands for the first cell that it covers.
Rule = dict[str, Any]


def _asks(condition: str, advice: str) -> Rule:
    return {"validate": "custom", "value": f"={condition}"} | _question(advice)


def _question(advice: str) -> Rule:
    return {"error_type": "warning", "error_title": "Is this right?", "error_message": advice}


def _between(low: int, high: int, advice: str) -> Rule:
    return _asks(f"OR(ISTEXT({{cell}}),AND({{cell}}>={low},{{cell}}<={high}))", advice)


def _not_negative(advice: str) -> Rule:
    return _asks("OR(ISTEXT({cell}),{cell}>=0)", advice)


def _offers(choices: list[str] | str) -> Rule:
    return {"validate": "list", "source": choices, "show_error": False}


def _one_of(choices: list[str] | str, advice: str) -> Rule:
    return {"validate": "list", "source": choices} | _question(advice)


def _first_column(sheet: layout.SheetSpec) -> str:
    # Anchored on the header, so that deleting the first record does not break the list.
    return f"=OFFSET({sheet.name}!$A$1,1,0,MAX(1,COUNTA({sheet.name}!$A:$A)-1),1)"


_ACTIVITY = _one_of(_first_column(layout.ACTIVITIES), "This ID is not on the Activities sheet.")
_DURATION = _not_negative("A duration is 0 or more, such as 10, 2 wks or 16h.")
_ESTIMATE = _asks("OR(ISTEXT({cell}),{cell}>=-1)", "Give a duration, or such as 90% or -10%.")
_AMOUNT = _not_negative("This should be a number, 0 or more.")
_DATE = _asks("ISNUMBER({cell})", "This does not look like a date. Try the form 2027-03-01.")
_CHANCE = _between(0, 1, "A probability is between 0% and 100%.")
_DISTRIBUTION = _one_of(list(DISTRIBUTIONS), f"The shape is {layout.SHAPES}.")
_BAND = _between(-1, 5, "This is a percentage of the duration, such as 125% or +25%.")
_WEEK = _offers(["Mon-Fri", "Mon-Sat", "Mon-Sun", "Sun-Thu"])
_HOURS = _between(1, 24, "A working day has 1 to 24 hours.")

_COLUMN_RULES: dict[str, Rule] = {
    "ID": _asks("SUMPRODUCT(--($A$2:$A$5000={cell}))<2", "Another activity has this ID."),
    "Duration": _DURATION,
    **dict.fromkeys(layout.ESTIMATES, _ESTIMATE),
    "Activity": _ACTIVITY,
    "Predecessor": _ACTIVITY,
    "Type": _one_of(list(LINK_TYPES), "The link types are FS, SS, FF and SF."),
    "Unit cost": _AMOUNT,
    "Resource": _one_of(_first_column(layout.RESOURCES), "This is not on the Resources sheet."),
    "Units": _AMOUNT,
    "State": _AMOUNT,
    "Probability": _CHANCE,
    "Impact": _between(-1, 5, "Impact is a share of the duration: 50% adds half as much again."),
    "Date": _DATE,
    "Until": _DATE,
    "Working": _offers(["yes", "no"]),
    "Remaining": _DURATION,
    "% complete": _between(0, 1, "This is between 0% and 100%."),
    "Distribution": _DISTRIBUTION,
    "Status": _offers(["open", "closed"]),
    "Spread": _one_of(list(get_args(Spread)), "The choices are each, split and stoppage."),
    "Calendar": _offers(_first_column(layout.CALENDARS)),
    "Working days": _WEEK,
    "Hours per day": _HOURS,
    "Every year": _offers(["yes", "no"]),
    "Days lost": _between(0, 31, "This is a number of working days in one month."),
    "Residual probability": _CHANCE,
    "Penalty": _AMOUNT,
    "Decision": _offers(["bought", "refused"]),
    "Paid": _one_of(list(get_args(Paid)), "A measure is paid up front, or if it occurs."),
}
_EXCEPTIONS: dict[tuple[str, str], Rule | None] = {
    (layout.RESOURCES.name, "Resource"): None,
    (layout.CALENDARS.name, "Calendar"): None,
    (layout.RISK_STATES.name, "Until"): None,
    (layout.RISK_STATES.name, "Activity"): _offers(_first_column(layout.ACTIVITIES)),
    (layout.UNCERTAINTY.name, "Activity"): _offers(["Project"]),
    **{(layout.UNCERTAINTY.name, column): _BAND for column in layout.ESTIMATES},
    (layout.RISK_STATES.name, "Type"): _offers(["threat", "opportunity"]),
}

SETTING_RULES: dict[str, Rule] = {
    "Time unit": _offers(list(TIME_UNITS)),
    "Overhead cost": _AMOUNT,
    "Tardiness penalty": _AMOUNT,
    "Measure budget": _AMOUNT,
    "Start date": _DATE,
    "Working days": _WEEK,
    "Hours per day": _HOURS,
    "Lag calendar": _offers(list(get_args(LagCalendar))),
    "Out of sequence": _one_of(list(get_args(OutOfSequence)), "The rules are retain and override."),
    "Distribution": _DISTRIBUTION,
    "Correlation": _between(0, 1, "A correlation is between 0 and 1."),
    "Method": _one_of(list(settings.METHODS), "The methods are best, paper and exact."),
    "Objective": _offers(["expected", "mean", "P50", "P80", "P90"]),
    "Time limit": _AMOUNT,
    "Seed": _AMOUNT,
    "Simulations": _between(
        0, settings.MOST_SIMULATIONS, f"Give 0 to {settings.MOST_SIMULATIONS:,} simulations."
    ),
    "Plans shown": _between(
        1, settings.MOST_PLANS_SHOWN, f"Give 1 to {settings.MOST_PLANS_SHOWN} plans."
    ),
    "Crossover": _CHANCE,
    "Mutation": _CHANCE,
}


def column_rule(sheet: str, column: str) -> Rule | None:
    """The rule for a column's cells, if it has one."""
    return _EXCEPTIONS.get((sheet, column), _COLUMN_RULES.get(column))


def rule_at(rule: Rule, cell: str) -> Rule:
    """The rule for a range that begins at `cell`."""
    return rule | {"value": rule["value"].format(cell=cell)} if "value" in rule else dict(rule)
