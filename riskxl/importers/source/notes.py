"""What an import can change or leave out, and the record of where it did."""

from enum import Enum

from riskxl.spreadsheet.cells.grid import Doubt


class Topic(Enum):
    """Something that was not carried over as it was: its title, and what became of it.

    The most serious come first.
    """

    ENCODING = (
        "Text encoding",
        "The file does not name its encoding. If names look wrong, import it with --encoding.",
    )
    CUT_SHORT = "File cut short", "Links and resources may be missing. Export or copy it again."
    COMPUTED = Doubt.COMPUTED.value
    STALE = Doubt.STALE.value
    NO_LINKS = (
        "No links",
        "No delay reaches another activity. Link the work in the source, or export a table again "
        "with its Predecessors column.",
    )
    UNREAD_LINKS = (
        "Columns that look like links",
        "Not read. If they hold links, put those in the Predecessors column.",
    )
    BARE_LINKS = (
        "Links without types and lags",
        "All are read as finish to start. Export again with Predecessor Details, or as XER.",
    )
    NO_OUTLINE = (
        "No outline",
        "Summary rows cannot be told from activities. If there are any, export again "
        "with an Outline Level column.",
    )
    NO_START = (
        "No start date",
        "Dates are not compared. Fill in Start date on Settings to get dates in the results.",
    )
    ROW_NUMBERS = (
        "No ID column",
        "The rows were numbered in order, and Predecessors were read as those numbers.",
    )
    OTHER_PROJECT = (
        "Other projects in the file",
        "Only the largest project is imported. Choose another with --project.",
    )
    CYCLE = "Links that go round in a cycle", "Left out, to break the cycle."
    BROKEN_LINK = "Links that lead nowhere", "Left out. Add them to Predecessors if they matter."
    EXTERNAL_LINK = "Links to other projects", "Left out. What waits is held at its start."
    UNEXPLAINED = (
        "Dates that the file does not explain",
        "Kept by a hold, a lag or the duration, so that the finishes agree. If they are out of "
        "date, reschedule the source and import it again.",
    )
    DAYS_OFF = (
        "Days without work",
        "The table's dates skip them, so they are listed on Holidays. Check them there.",
    )
    STATUS_DATE = (
        "Status date",
        "Not set, since the source has unfinished work before it. To move that work, fill in "
        "Status date on Settings.",
    )
    OWN_RISKS = (
        "Risks from P6",
        "The file lacks what their levels stand for. Fill that in on Scales, and each measure's "
        "Cost on Risk States. Until then the workbook solves without them. To use a register of "
        "your own instead, delete Risk States and paste yours on a sheet named Risk Register.",
    )
    RISK_GONE = (
        "Risks whose activities are gone",
        "Kept, with the Status retired. To bring one back, name its activities and clear that.",
    )
    RISK_NARROWED = "Risks that lost an activity", "They hit those that are left."
    CALENDAR_GONE = (
        "Weather and typed days off that are not carried over",
        "Type them again, for the calendar that the work is now on.",
    )
    RULE_CHANGED = (
        "Rows of Uncertainty whose activities are gone or scattered",
        "Check them. A list of IDs gives new activities no range.",
    )
    TYPED_LOST = (
        "Typed in the earlier workbook, and not carried over",
        "Make each change in the source, or type it again. The IDs are the earlier workbook's.",
    )
    UNFILLED = (
        "New activities with nothing in a column of yours that selects work",
        "Fill it in on Activities, or those risks and ranges pass them by.",
    )
    DEADLINE_KEPT = (
        "Deadlines that differ from the source's",
        "Kept as in the earlier workbook. Clear one here to follow the source again.",
    )
    NAME_KEPT = (
        "Project name",
        "Kept from the earlier workbook. If it is out of date, change it on Settings.",
    )
    RISK_FINISHED = "Risks whose activities have finished", "Kept, but they no longer count."
    TABLE = "How the table was read", "If that is wrong, mend the table and import it again."
    BAD_DATE = "Dates that cannot be read", "Left out."
    NO_DURATION = (
        "Tasks with no duration, or a negative one",
        "Imported with the time between their dates, or as milestones if they have none.",
    )
    INACTIVE = "Inactive tasks", "Left out, with their costs."
    EXTERNAL = "Tasks of other projects", "Left out."
    SPANNING = (
        "Level-of-effort and WBS summary activities",
        "Left out, since they only span other work. Put their running cost in "
        "Overhead cost on Settings.",
    )
    LOST_LINK = "Links of tasks that were left out", "Left out too."
    OUT_OF_SEQUENCE = (
        "Links to work that finished before its predecessor",
        "Left out, since in the source no delay passes through finished work.",
    )
    THROUGH_INACTIVE = (
        "Links through inactive tasks",
        "Joined up, since the source's dates show that it does the same.",
    )
    STALE_START = "Project start", "It gives way to the first start of an activity."
    SHORTENED = (
        "Links that the source's dates break",
        "Each lag is shortened to fit, so a delay still passes along the link.",
    )
    MANUAL = (
        "Manually scheduled tasks",
        "Held at their start in the source, by Start no earlier than. Risks can still push them.",
    )
    LEVELLING = (
        "Levelled tasks",
        "Held at their start in the source. riskxl does not limit resources.",
    )
    PLACED = "Tasks placed by hand", "Held at their start in the source."
    HELD = (
        "Other starts that no link explains",
        "Held where the source has them. Clear the hold to let one run earlier.",
    )
    SUMMARY_END = (
        "A summary that ends the project",
        "Its finish is set by hand, after all work. It is now a milestone, held at that date.",
    )
    AS_LATE = (
        "As late as possible",
        "Scheduled as early as the links allow. That does not change the finish.",
    )
    SPLIT = (
        "Split or stretched tasks",
        "Each lasts from its start to its finish in the source, breaks included.",
    )
    RESCALED = (
        "Estimates that no longer hold the duration",
        "The three-point estimate is scaled with the duration.",
    )
    SUBPROJECT = "Inserted projects", "The file does not hold their tasks, so each is one activity."
    NO_CALENDAR = (
        "Calendar not in the file",
        "Check Working days on Settings, and list days without work on Holidays.",
    )
    DAY_LENGTH = (
        "Length of a day",
        "Durations are in the calendar's working days, so that the dates agree.",
    )
    MAIN_CALENDAR = (
        "Choice of calendar",
        "The project's calendar, on which overhead counts, is the one that most activities use.",
    )
    OTHER_CALENDAR = (
        "Activities that were on another calendar",
        "They are now on the source's. Make such a change there, or use a calendar of your own.",
    )
    CALENDAR_DETAIL = (
        "Calendar details",
        "All working days are equally long, so each duration is the days that it spans.",
    )
    RESOURCE_CALENDAR = (
        "Work on several calendars at once",
        "Its resources have calendars of their own, so each duration is the days that it spans.",
    )
    UNDATED = (
        "Other calendars and elapsed time",
        "They need a start date, so each duration is now the project's working days.",
    )
    FIXED_LAG = "Percent lags, and elapsed ones of some hours", "Each is now a number of days."
    MAYBE_TYPED = (
        "Cells of the earlier workbook that are not carried over",
        "It has no record of its import, so each may be the source's change, or your own.",
    )
    CARRIED = (
        "Carried over by --risks",
        "Formulas are now their values. Formats and comments stay behind.",
    )
    NOT_CARRIED = "Other sheets", "Not carried over. Copy those that you need."
    GONE = "Activities that are gone", "The earlier workbook has them, and this schedule does not."
    FINISHED = "Activities that have finished", "They were still open in the earlier workbook."
    MOVED = "Renumbered or renamed activities", "Their risks and estimates follow them."
    PROGRESS = "Progress", "Carried over as Actual start, Actual finish and Remaining."
    CONSTRAINT = (
        "Constraints and deadlines",
        '"No earlier than" is a hold, "no later than" a Deadline, and "on" both, so that risks '
        "can still push the work.",
    )
    SUMMARY = (
        "Summary rows",
        "They are not activities. Their links and constraints pass to the activities under them.",
    )
    WBS = "The WBS", "Each activity has its code. For a risk to a branch, write WBS and the code."
    CODES = (
        "Codes and text fields",
        "Each is a column of Activities. Select by it on Uncertainty or in a risk: Trade = Steel.",
    )
    CODE_VALUES = "What the codes stand for", "Select by the code, without its description."
    SUMMARY_LINK = (
        "Links on a summary's first start or last finish",
        "Tied to the one activity under it that starts first or finishes last in the source.",
    )
    SUMMARY_COST = (
        "Costs on summary rows",
        "Added to the Fixed cost of the last activity under each.",
    )
    FIXED_COST = (
        "Materials, expenses and other costs",
        "Added to Fixed cost, since they do not grow with the duration.",
    )
    NO_RATE = (
        "Resources without a rate",
        "Their Unit cost is 0. Fill it in on Resources, so that longer work costs more.",
    )
    RENAMED_RESOURCE = (
        "Renamed resources",
        "Each rate needs a name of its own, and none may read as a total.",
    )
    LOST_ASSIGNMENT = "Assignments that name no one task", "Left out. Add them on Labor."
    RENAMED = "Changed IDs", "Each activity needs an ID of its own, and none may read as a total."
    UNUSED = "Other data", "Not read."

    @property
    def title(self) -> str:
        return self.value[0]

    @property
    def outcome(self) -> str:
        return self.value[1]


# The topics before INACTIVE are serious, and each gets a warning of its own. Routine ones get
# none, and the rest share one.
SERIOUS = frozenset(list(Topic)[: list(Topic).index(Topic.INACTIVE)])
ROUTINE = frozenset(
    (
        Topic.CARRIED,
        Topic.FINISHED,
        Topic.MOVED,
        Topic.PROGRESS,
        Topic.CONSTRAINT,
        Topic.SUMMARY,
        Topic.WBS,
        Topic.CODES,
        Topic.CODE_VALUES,
        Topic.FIXED_COST,
        Topic.UNUSED,
        Topic.NO_CALENDAR,
        Topic.NO_RATE,
        Topic.RENAMED_RESOURCE,
    )
)


class Notes(dict[Topic, list[str]]):
    """The cases of each topic."""

    def add(self, topic: Topic, case: str) -> None:
        self.setdefault(topic, []).append(case)
