"""The Guide sheet: enough to fill in the workbook without the manual."""

from riskxl.workbook.template.sheet import LIGHT_HEADER, RULED, Style, TemplateSheet

_WIDTHS = (17, 21, 7, 28, 12, 10, 11, 14)

_STEPS = (
    (
        "1  Activities",
        "List the work: an ID, a duration, and the IDs that come first. Under Predecessors, "
        "“3, 5” waits for both to finish, “3SS+2” starts two days after 3 starts, and “3FF” "
        "finishes no sooner than 3 does.",
    ),
    (
        "2  Risk States",
        "Give each risk one row for doing nothing, then one row for each measure that you could "
        "buy against it. The sample below shows how.",
    ),
    (
        "    or your register",
        "Paste your risk register on a new sheet named Risk Register, and add a column Activity "
        "for where each risk hits. If it has scores or words, say on Scales what they stand for. "
        "The Check button, or “riskxl check BOOK -o BOOK”, adds a sheet Columns, where you see and "
        "settle what each column means.",
    ),
    (
        "3  Settings",
        "Say what time is worth: the overhead, the due date and the penalty for missing it. Add a "
        "start date to get dates. Finish by, Budget and Measure budget steer the recommendation.",
    ),
    (
        "4  If you need them",
        "Resources and Labor price the crews, so that a longer activity costs more. Holidays lists "
        "days without work. Predecessors takes links one to a row.",
    ),
)
_SOLVE_BY_BUTTON = (
    "Press Solve. The result sheets are added to this workbook; read Summary first. The button "
    "needs macros enabled, and the command “riskxl install” run once on this computer."
)
_SOLVE_BY_COMMAND = (
    "Press Solve on the riskxl ribbon tab, or save and run “riskxl solve” with this file's name, "
    "which writes a copy with the result sheets. Read Summary first."
)
_SAMPLE_HEADER = ("Activity", "Risk", "State", "Measure", "Probability", "Impact", "Cost")
_SAMPLE = (
    ("7", "High groundwater", "1", "", "45%", "50%", "0"),
    ("7", "High groundwater", "2", "Standby well pumps", "45%", "15%", "24,000"),
    ("7", "High groundwater", "3", "Sheet-pile cofferdam", "5%", "15%", "115,000"),
)
_SAMPLE_IN_WORDS = (
    "Left alone, groundwater has a 45% chance of making activity 7 half as long again. Pumps "
    "soften the blow; a cofferdam makes it unlikely too. riskxl picks one state for each risk."
)
_TIPS = (
    ("Headers", "Dark headers are required and light ones optional. Point at one for a hint."),
    (
        "More columns",
        "On Activities and Risk States, the + above the headers unfolds more columns.",
    ),
    (
        "Work under way",
        "Give actual dates and Remaining on Activities, and a Status date on Settings.",
    ),
    (
        "Uncertainty",
        "One row there, such as Project, -10%, +25%, gives every duration a range. Rows under it "
        "set others for WBS 1.2, or by any column of Activities: Trade = Steel.",
    ),
    (
        "Ranges",
        "With Delay min and Delay max, Delay is the most likely value. So for Impact and Loss.",
    ),
    ("Delay and Loss", "Use Delay for a fixed time in place of a share, and Loss for money lost."),
    (
        "Shared risks",
        "If one event hits several activities, write 4, 7, 9, WBS 1.2, Trade = Steel or Project.",
    ),
    (
        "Shared measures",
        "Give one purchase that helps against several risks the same Measure ID on each.",
    ),
    (
        "Decided already",
        "Under Decision, mark a measure bought or refused. Leave a Cost blank to learn what the "
        "measure is worth. For damages on a milestone, give it a Deadline and a Penalty.",
    ),
    (
        "Winter",
        "Name a calendar on Calendars, and put activities on it. On Holidays, give its closed "
        "season with Every year; on Weather, the days that each month loses.",
    ),
    (
        "Stoppages",
        "If a risk halts its activities all at once, as a strike does, its Spread is stoppage.",
    ),
    ("Speeding up", "A negative Impact or Delay saves time: use it for overtime or a second crew."),
    ("Your own work", "Add any sheets, columns and formulas that you like. They are left alone."),
)


def write_guide(page: TemplateSheet, has_button: bool) -> None:
    for column, width in enumerate(_WIDTHS):
        page.column(column, width)
    page.sheet.fit_to_pages(1, 1)
    page.title(
        "Which risk measures should this project buy?",
        "Fill in the sheets, and riskxl finds the cheapest set of measures for every finish date.",
    )
    solve = ("5  Solve", _SOLVE_BY_BUTTON if has_button else _SOLVE_BY_COMMAND)
    row = page.heading(2, "What to do")
    row = _paragraphs(page, row, (*_STEPS, solve))
    row = page.heading(row, "A sample risk with two measures")
    row = _sample(page, row)
    row = _paragraphs(page, row, (("In words", _SAMPLE_IN_WORDS),))
    row = page.heading(row, "Good to know")
    _paragraphs(page, row, _TIPS)


def _paragraphs(page: TemplateSheet, first: int, paragraphs: tuple[tuple[str, str], ...]) -> int:
    for row, (label, text) in enumerate(paragraphs, first):
        page.put(row, 0, label, {"bold": True, "valign": "top"})
        page.paragraph(row, 1, len(_WIDTHS) - 1, text, {"valign": "top"})
    return first + len(paragraphs)


def _sample(page: TemplateSheet, first: int) -> int:
    for row, cells in enumerate((_SAMPLE_HEADER, *_SAMPLE), first):
        style: Style = LIGHT_HEADER if row == first else RULED
        for column, text in enumerate(cells):
            align = "right" if column > 3 else "left"
            page.put(row, column, text, style | {"align": align})
    page.sheet.ignore_errors({"number_stored_as_text": "A1:H50"})
    return first + len(_SAMPLE) + 1
