"""The one table of the workbook format: its sheets, columns and settings."""

from collections.abc import Container
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Literal

FORMAT = 3


@dataclass(frozen=True)
class Format:
    """How a workbook is read. `formats.py` settles this once, from the number that is `stated`.

    Sheets, columns and words count up to those of format `newest`. What came after format `known`
    was not read when the workbook was made, and is named.
    """

    stated: int | None = FORMAT
    newest: int = FORMAT
    known: int = FORMAT

    @property
    def is_lenient(self) -> bool:
        """Whether a column that format 1 lacks may be the user's own, and so is never refused."""
        return self.stated in (None, 1)

    @property
    def asks(self) -> bool:
        """Whether unclear input is refused. Elsewhere its likeliest reading gets a warning."""
        return self.stated == FORMAT


NEWEST = Format()
NEEDS_FORMAT_3 = "that came with Format 3. For it to count, set Format to that"

# The template's first sheet. Its sample of risks is no input.
GUIDE = "Guide"
IMPORT_CHECK = "Import Check"
IMPORT_RECORD = "Import Record"

# Stands in the template's header row, under the button that unfolds the columns of format 2.
MORE_COLUMNS = "Press + above for more"


# What a cell holds, and so which units its header may name. A rate is money for each time unit,
# and a word is one of a few choices.
Kind = Literal["text", "word", "ids", "time", "money", "rate", "share", "number", "date", "seconds"]


@dataclass(frozen=True)
class Field:
    """A column or a setting.

    `since` is the format that brought it. `like` names the column whose unit it shares. `also` has
    other names, beside those in `other_names`.
    """

    name: str
    kind: Kind
    _: KW_ONLY
    since: int = 1
    like: str = ""
    also: str = ""


@dataclass(frozen=True)
class ColumnSpec(Field):
    """A column of a sheet. `hint` is shown on the template's header and in the manual."""

    hint: str
    required: bool = False


@dataclass(frozen=True, eq=False)
class SheetSpec:
    """An input sheet. Its `unlisted` columns are read too, but written only where needed."""

    name: str
    columns: tuple[ColumnSpec, ...]
    unlisted: tuple[ColumnSpec, ...] = ()
    since: int = 1

    def missing_from(self, found: Container[str]) -> list[str]:
        """The required columns that were not found. A range may stand for its figure."""
        required = (column.name for column in self.columns if column.required)
        return [name for name in required if name not in found and f"{name} max" not in found]


@dataclass(frozen=True)
class Setting(Field):
    """A row of the Settings sheet. `default` says, in words, what a blank value means."""

    default: str
    hint: str


def settings_field(setting: str) -> str:
    """The name that a setting has in `Settings`, if it is one of those."""
    return setting.lower().replace(" ", "_")


def figure_column(figure: str, residual: bool = False, bound: str = "") -> str:
    """The name of a risk's column, such as `Delay` or `Residual delay max`."""
    return f"{f'Residual {figure.lower()}' if residual else figure} {bound}".strip()


EFFECTS = ("Impact", "Delay", "Loss")
FIGURES = ("Probability", *EFFECTS)

# The effect that a kind of unit stands for: Impact (days) is a Delay.
EFFECT_IN: dict[str | None, str] = {"time": "Delay", "money": "Loss", "share": "Impact"}
FIGURE_COLUMNS = {
    figure_column(figure, residual, bound): (figure, residual, bound)
    for figure in FIGURES
    for residual in (False, True)
    for bound in ("", "min", "max")
}
RESIDUALS = [name for name, (_, residual, _) in FIGURE_COLUMNS.items() if residual]
BEFORE = [name for name in FIGURE_COLUMNS if name not in RESIDUALS]

# Columns and settings whose date means that day's morning. Any other means its evening.
MORNINGS = ("Start no earlier than", "Actual start", "Status date", "From")

_KINDS: dict[str, Kind] = {"Probability": "share", "Impact": "share", "Delay": "time"}
_new = partial(ColumnSpec, since=2)
_newer = partial(ColumnSpec, since=3)


def figure_of(column: str) -> str:
    """The figure that a column gives: Delay for `Residual delay max`; else the column's name."""
    return FIGURE_COLUMNS[column][0] if column in FIGURE_COLUMNS else column


def in_place_of(column: str, figure: str) -> str:
    """The column for another figure, on the same side of the measure and end of the range."""
    return figure_column(figure, *FIGURE_COLUMNS[column][1:])


def _ends(figure: str, residual: bool = False, since: int = 2) -> tuple[ColumnSpec, ...]:
    name, kind = figure_column(figure, residual), _KINDS.get(figure, "money")
    return tuple(
        ColumnSpec(f"{name} {bound}", kind, f"The {end} {name}.", since=since, like=figure)
        for bound, end in (("min", "lowest"), ("max", "highest"))
    )


def _residual(figure: str) -> ColumnSpec:
    hint = f"The {figure} after this row's measure. Blank is unchanged."
    return _new(figure_column(figure, True), _KINDS.get(figure, "money"), hint, like=figure)


def _on_scales(figure: str, hint: str) -> tuple[ColumnSpec, ...]:
    return ColumnSpec(figure, _KINDS.get(figure, "money"), hint), *_ends(figure, since=1)


def _own_shape(figure: str) -> ColumnSpec:
    return _new(f"{figure} distribution", "word", f"The shape of the range of {figure} alone.")


SHAPES = "PERT, triangle, uniform or trigen"
ESTIMATES = ("Optimistic", "Most likely", "Pessimistic")
_DISTRIBUTION = _new("Distribution", "word", f"The shape of its ranges: {SHAPES}.")

SETTINGS_SHEET = SheetSpec(
    "Settings",
    (
        ColumnSpec("Setting", "text", "The setting's name.", required=True),
        ColumnSpec("Value", "text", "Leave it blank to use the default.", required=True),
    ),
)
ACTIVITIES = SheetSpec(
    "Activities",
    (
        ColumnSpec(
            "ID", "ids", "A short label of your own, different for each activity.", required=True
        ),
        ColumnSpec("Name", "text", "What the work is."),
        ColumnSpec(
            "Duration",
            "time",
            "The most likely duration without risks: 10, 2 wks, 16h or 7 edays. 0 is a milestone.",
            required=True,
        ),
        ColumnSpec(
            "Predecessors", "ids", "The IDs that come first: 3, 5 or 27FF+1d or 12SS-2 days."
        ),
        ColumnSpec("Fixed cost", "money", "Cost that does not depend on the duration."),
        ColumnSpec(
            "Optimistic", "time", "The shortest duration without risks: 8, or 90%, or -10%."
        ),
        ColumnSpec(
            "Pessimistic", "time", "The longest duration without risks: 15, or 125%, or +25%."
        ),
        _new("WBS", "text", "Its code, such as 1.2.3, so that a risk can hit a whole branch."),
        _new("Start no earlier than", "time", "A hold on its start: a date, or time units."),
        _new("Finish no earlier than", "time", "A hold on its finish: a date, or time units."),
        _new("Deadline", "time", "A key date. It moves nothing, and costs only its Penalty."),
        _new("Actual start", "time", "When the work began."),
        _new("Actual finish", "time", "When the work ended."),
        _new("Remaining", "time", "The working time that is still needed.", like="Duration"),
        _new("% complete", "share", "The share that is done. It counts if Remaining is blank."),
        _new("Most likely", "time", "The likeliest duration, if not the plan.", like="Duration"),
        _DISTRIBUTION,
        _new("Correlation group", "text", "A name for activities that run long together."),
        *_ends("Fixed cost"),
        _newer("Calendar", "ids", "A name from the Calendars sheet. Blank is the project's."),
        _newer(
            "Penalty", "rate", "The cost of each time unit, or calendar day, past its Deadline."
        ),
        _newer("WBS name", "text", "The names of its branches, top first: Building > Roof."),
    ),
    unlisted=(
        _own_shape("Fixed cost"),
        _new("Unique ID", "text", "Its identity in the imported schedule. Leave it as it is."),
        _newer("Start milestone", "word", "Yes for a milestone that waits for a working morning."),
    ),
)
PREDECESSORS = SheetSpec(
    "Predecessors",
    (
        ColumnSpec("Activity", "ids", "The ID of the activity that waits.", required=True),
        ColumnSpec(
            "Predecessor", "ids", "The ID of the activity that it waits for.", required=True
        ),
        ColumnSpec("Type", "ids", "FS (finish to start; the default), SS, FF or SF."),
        ColumnSpec("Lag", "time", "Time to wait, or to overlap if negative: 2, -1 wk or 50%."),
    ),
)
RESOURCES = SheetSpec(
    "Resources",
    (
        ColumnSpec("Resource", "ids", "The name of a crew, trade or machine.", required=True),
        ColumnSpec("Unit cost", "rate", "The cost of one unit for one time unit.", required=True),
    ),
)
LABOR = SheetSpec(
    "Labor",
    (
        ColumnSpec("Activity", "ids", "The activity's ID.", required=True),
        ColumnSpec("Resource", "ids", "A name from the Resources sheet.", required=True),
        ColumnSpec(
            "Units", "share", "How many work on the activity for as long as it runs.", required=True
        ),
    ),
)
RISK_STATES = SheetSpec(
    "Risk States",
    (
        ColumnSpec(
            "Activity",
            "ids",
            "Where the risk hits: IDs (4, 7, 9), WBS 1.2, Trade = Steel, or Project.",
        ),
        ColumnSpec("Risk", "ids", "The risk's name, the same on each of its rows.", required=True),
        ColumnSpec(
            "State",
            "number",
            "1 for doing nothing, then 2, 3 and so on. Blank keeps the row order.",
        ),
        ColumnSpec("Measure", "text", "What you would buy or do to get this state."),
        ColumnSpec(
            "Probability",
            "share",
            "The chance that it occurs: 0% to 100%, or a level of Scales.",
            required=True,
        ),
        ColumnSpec(
            "Impact",
            "share",
            "Time added if it occurs, as a share of the duration; or a level of Scales.",
        ),
        ColumnSpec(
            "Cost",
            "money",
            "The whole price of this state's measure, not a step from the one before.",
        ),
        ColumnSpec("Delay", "time", "Time added if it occurs, in time units. Negative saves."),
        ColumnSpec("Loss", "money", "Money lost if it occurs."),
        _new("Risk ID", "ids", "The risk's identity, the same on each of its rows."),
        _new("Owner", "text", "Who answers for the risk."),
        _new("Category", "text", "The kind of risk."),
        _new("Status", "word", "A closed, retired, rejected or disabled risk is left out."),
        _new("Type", "word", "Threat, or opportunity: its effects are savings."),
        *(column for effect in EFFECTS for column in _ends(effect)),
        _DISTRIBUTION,
        _new(
            "Spread",
            "word",
            "Its activities get the whole Delay (each), a share (split), or all halt (stoppage).",
        ),
        _new("Measure ID", "ids", "The same on each row of a measure that is bought only once."),
        *map(_residual, FIGURES),
        *(column for effect in EFFECTS for column in _ends(effect, residual=True)),
        _newer("From", "time", "The earliest that a stoppage begins: a date, or time units."),
        _newer("Until", "time", "The latest that a stoppage begins."),
        _newer("Decision", "word", "Bought or refused, once this row's measure is decided."),
        _newer("Excludes", "ids", "Measures that cannot go with this one: Measure or Risk IDs."),
        _newer("Requires", "ids", "Measures that this one needs: Measure IDs or Risk IDs."),
        _newer("Paid", "word", "Up front, or if it occurs: a fallback, paid only after the event."),
    ),
    unlisted=(
        _new("WBS", "ids", "The branch that the risk hits, if Activity is blank."),
        *_ends("Probability"),
        *_ends("Probability", residual=True),
        _new("Enabled", "word", "No leaves the risk out."),
        _new("Closed", "word", "Yes, or a date, leaves the risk out if it has no Status."),
        *map(_own_shape, EFFECTS),
    ),
)
SCALES = SheetSpec(
    "Scales",
    (
        ColumnSpec("Level", "ids", "A score or word of your register: 4, or High.", required=True),
        *_on_scales("Probability", "The chance that this level stands for."),
        *_on_scales("Impact", "The share of the duration that it adds."),
        *_on_scales("Delay", "The time that it adds."),
        *_on_scales("Loss", "The money that it loses."),
    ),
    unlisted=(
        ColumnSpec("Label", "text", "Another name of the level."),
        ColumnSpec("Probability label", "text", "Its name as a probability, such as Likely."),
        ColumnSpec("Impact label", "text", "Its name as an impact, such as Major."),
    ),
)
_IMPORTED = _newer("Imported", "word", "Yes if the next import takes it from the source.")
HOLIDAYS = SheetSpec(
    "Holidays",
    (
        ColumnSpec("Date", "date", "A day without work.", required=True),
        ColumnSpec("Name", "text", "What the day is called."),
        _new("Until", "date", "The last day, if there are several in a row."),
        _new("Working", "word", "Yes for an extra working day, such as a Saturday."),
        _newer("Calendar", "ids", "One or more calendars, or All. Blank is the project's."),
        _newer("Every year", "word", "Yes if these days come back each year: a closed season."),
    ),
    unlisted=(_IMPORTED,),
)
CALENDARS = SheetSpec(
    "Calendars",
    (
        ColumnSpec("Calendar", "ids", "A name, for the column Calendar on Activities.", True),
        ColumnSpec("Working days", "word", "Such as Mon-Sat. Blank is as on Settings."),
        ColumnSpec("Hours per day", "number", "The hours of a working day. Blank is 8."),
    ),
    unlisted=(_IMPORTED,),
    since=3,
)
WEATHER = SheetSpec(
    "Weather",
    (
        ColumnSpec("Calendar", "ids", "One or more calendars, Project, or All.", True),
        ColumnSpec("Month", "word", "Such as March, or Dec-Feb for each of those.", True),
        ColumnSpec("Days lost", "number", "Working days lost in that month, every year.", True),
        ColumnSpec("Days lost min", "number", "The fewest Days lost."),
        ColumnSpec("Days lost max", "number", "The most Days lost."),
    ),
    unlisted=(ColumnSpec("Days lost distribution", "word", "The shape of that range."),),
    since=3,
)
UNCERTAINTY = SheetSpec(
    "Uncertainty",
    (
        ColumnSpec(
            "Activity",
            "ids",
            "Project, WBS 1.2, Trade = Steel, or IDs. The last row that names an activity counts.",
            required=True,
        ),
        ColumnSpec(
            "Optimistic", "share", "The shortest that the remaining work takes: 90%, or -10%."
        ),
        ColumnSpec("Most likely", "share", "The likeliest, if not the plan: 105%, or +5%."),
        ColumnSpec("Pessimistic", "share", "The longest: 125%, or +25%."),
        ColumnSpec("Distribution", "word", f"The shape of the range: {SHAPES}."),
        ColumnSpec("Correlation group", "text", "A name for activities that run long together."),
    ),
    since=3,
)
COLUMNS = SheetSpec(
    "Columns",
    (
        ColumnSpec("Header", "text", "The header of a column of your register.", required=True),
        ColumnSpec("Word", "text", "A word in that column, if this row is about the word."),
        ColumnSpec("Read as", "text", "What it means: Delay (weeks), ignore, closed.", True),
    ),
    since=3,
)
# English Excel keeps the name History for itself. A sheet that has it all the same is read too.
HISTORY = SheetSpec(
    "Update History",
    (
        ColumnSpec("Status date", "time", "The date of that update. The latest goes last.", True),
        ColumnSpec("Planned finish", "time", "Its finish without risks, ranges or weather."),
        ColumnSpec("P50", "time", "The P50 finish of the plan that was recommended."),
        ColumnSpec("P80", "time", "That plan's P80 finish.", True),
        ColumnSpec("Cost", "money", "That plan's mean cost."),
        ColumnSpec("Measures", "text", "That plan's measures."),
        ColumnSpec(
            "Schedule change", "number", "Calendar days by which the next schedule moved that P80."
        ),
        ColumnSpec("Next planned finish", "time", "That of the next schedule, as it was imported."),
        ColumnSpec("Note", "text", "What changed after that update. The next report quotes it."),
    ),
    since=3,
)
TEMPLATE: tuple[SheetSpec, ...] = (
    SETTINGS_SHEET,
    ACTIVITIES,
    PREDECESSORS,
    RESOURCES,
    LABOR,
    RISK_STATES,
    UNCERTAINTY,
    SCALES,
    HOLIDAYS,
)
TEMPLATE += CALENDARS, WEATHER
SHEETS = (*TEMPLATE, COLUMNS, HISTORY)

SETTINGS = (
    Setting("Project name", "text", "the file's name", "The title of the result sheets."),
    Setting("Currency", "text", "none", "A label for money, such as EUR."),
    Setting(
        "Time unit",
        "text",
        "days",
        "The unit of durations and rates: hours, days, weeks or months.",
    ),
    Setting(
        "Overhead cost",
        "rate",
        "0",
        "The project's running cost per time unit. Or type: 500 per calendar day.",
    ),
    Setting(
        "Tardiness penalty",
        "rate",
        "0",
        "The cost per time unit past Due date. Or type: 500 per calendar day.",
    ),
    Setting("Due date", "time", "none", "Time units from the start, or a date."),
    Setting("Start date", "date", "none", "With a start date, the results show dates too."),
    Setting("Working days", "text", "Mon-Fri", "The days of the week on which work is done."),
    Setting("Hours per day", "number", "8", "The hours of a working day.", since=3),
    Setting(
        "Lag calendar",
        "word",
        "predecessor",
        "Whose days a lag counts: predecessor, successor, project or elapsed.",
        since=3,
    ),
    Setting("Finish by", "time", "none", "Recommend a plan that finishes by this time or date."),
    Setting(
        "Budget", "money", "none", "The most that the whole project may cost, measures included."
    ),
    Setting(
        "Measure budget",
        "money",
        "none",
        "The most to pay up front for the measures that are still to buy.",
        since=3,
    ),
    Setting("Status date", "time", "none", "The first morning for the remaining work.", since=2),
    Setting(
        "Out of sequence",
        "word",
        "retain",
        "Work begun early waits for its links (retain), or not (override).",
        since=2,
    ),
    Setting("Distribution", "word", "PERT", f"The shape of ranges: {SHAPES}.", since=2),
    Setting(
        "Correlation", "share", "0", "How far three-point durations move together: 0 to 1.", since=2
    ),
    Setting(
        "Method", "text", "best", "best is quick and near exact; exact proves all; paper is the GA."
    ),
    Setting(
        "Objective", "text", "expected", "The finish to plan for: expected, mean, or such as P80."
    ),
    Setting(
        "Time limit", "seconds", "60", "Seconds after which the search stops with what it has."
    ),
    Setting("Seed", "number", "0", "The same seed gives the same results."),
    Setting(
        "Simulations", "number", "10000", "Random runs of each shown plan. 0 turns simulation off."
    ),
    Setting(
        "Plans shown",
        "number",
        "25, fewer on very large projects",
        "Plans that get a full schedule.",
    ),
    Setting("Population", "number", "200", "Plans in each generation of the genetic algorithm."),
    Setting(
        "Generations", "number", "250 to 500, by size", "Generations of the genetic algorithm."
    ),
    Setting("Crossover", "share", "0.15", "The genetic algorithm's crossover probability."),
    Setting("Mutation", "share", "0.75", "The genetic algorithm's mutation probability."),
    Setting("Format", "number", "the newest", "The version of this workbook's layout."),
)
