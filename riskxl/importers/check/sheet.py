"""The Import Check sheet: what was not carried over, and each activity's dates."""

from collections.abc import Callable, Iterator, Sequence

from riskxl.importers.check.comparison import Comparison, ImportCheck
from riskxl.importers.check.finish_move import FinishMove
from riskxl.importers.source.notes import SERIOUS, Topic
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import one_line
from riskxl.workbook.layout import IMPORT_CHECK
from riskxl.workbook.sheets.import_check import FINISHES_DIFFER
from riskxl.workbook.template.sheet import HEADER, QUIET, RULED, TITLE, Style, TemplateSheet

_COLUMNS = {
    "ID": 12,
    "Name": 34,
    "Source start": 12,
    "Start here": 12,
    "Source finish": 12,
    "Finish here": 12,
    "Dates": 10,
    "Why": 52,
}
_LAST = len(_COLUMNS) - 1
_GOOD: Style = {"font_color": palette.GREEN, "bg_color": palette.PALE_GREEN}
_DOUBTFUL: Style = {"bg_color": palette.PALE_AMBER}
_OUTCOMES = {True: ("Match", _GOOD), False: ("Differ", _DOUBTFUL), None: ("No dates", QUIET)}

# Letters of a list of cases: beside its topic, and in one row of the full lists.
_SHORT_LIST, _LONG_LIST = 150, 1000
# Letters that fit on one line of the headline.
_HEADLINE = 120
_MOST_CAUSES = 10


def write_import_check(check: ImportCheck, new_page: Callable[[str], TemplateSheet]) -> None:
    page = new_page(IMPORT_CHECK)
    page.sheet.activate()
    for index, width in enumerate(_COLUMNS.values()):
        page.column(index, width)
    page.sheet.hide_gridlines(2)
    page.sheet.set_row(0, 36)
    page.put(0, 0, "Import check", TITLE)
    agree = check.finish_gap is not None and not check.finishes.startswith(FINISHES_DIFFER)
    headline = {"bold": True, "font_size": 12}
    page.paragraph(1, 0, _LAST, check.finishes, (_GOOD if agree else _DOUBTFUL) | headline)
    page.sheet.set_row(1, 26 if len(check.finishes) <= _HEADLINE else 36)
    look = _GOOD if check.count(True) and not check.count(False) else _DOUBTFUL
    page.paragraph(2, 0, _LAST, check.verdict, look)
    page.paragraph(3, 0, _LAST, f"{one_line(check.file_name)} ({check.kind}): {check.contents}", {})
    page.paragraph(
        4,
        0,
        _LAST,
        "Risks go on Risk States or Risk Register, and the overhead, due date and penalty on "
        "Settings. This sheet does not follow later edits, and you may delete it.",
        QUIET,
    )
    row = _move(page, 5, check.move) if check.move else 5
    row = _findings(page, row, check.findings) if check.findings else row
    row = _comparisons(page, row, check.comparisons)
    _full_lists(page, row, check.findings)


def _move(page: TemplateSheet, row: int, move: FinishMove) -> int:
    row = page.heading(row, "What moved the finish")
    page.paragraph(row, 0, _LAST, one_line(move.sentence), _DOUBTFUL if move.causes else _GOOD)
    lines: list[tuple[str, str, float | str, str]] = [*move.causes[:_MOST_CAUSES]]
    if rest := move.causes[_MOST_CAUSES:]:
        lines.append(("", f"{len(rest):,} more", round(sum(each.days for each in rest), 1), ""))
    if lines:
        lines.insert(0, ("ID", "Name", "Working days", "What changed"))
    for number, (id_, name, days, change) in enumerate(lines, row + 1):
        look = HEADER if number == row + 1 else RULED
        page.paragraph(number, 0, 0, one_line(id_), look)
        page.paragraph(number, 1, 1, one_line(name), look)
        page.put(number, 2, days, look | {"align": "left", "num_format": "+0.0;-0.0;0"})
        page.paragraph(number, 3, _LAST, change, look)
    return row + len(lines) + 1


def _findings(page: TemplateSheet, row: int, findings: dict[Topic, list[str]]) -> int:
    row = page.heading(row, "What was carried over, changed or left out")
    _finding(page, row, ("What", "What became of it", "Where"), HEADER)
    for offset, (topic, cases) in enumerate(findings.items(), 1):
        where, *rest = _lists(cases, _SHORT_LIST)
        if rest:
            where += f"; … (all {len(cases):,} are listed at the end of this sheet)"
        title = f"{topic.title} ({len(cases):,})" if len(cases) > 1 else topic.title
        look = RULED | _DOUBTFUL if topic in SERIOUS else RULED
        _finding(page, row + offset, (title, topic.outcome, where), look)
    return row + len(findings) + 1


def _finding(page: TemplateSheet, row: int, texts: tuple[str, str, str], style: Style) -> None:
    page.paragraph(row, 0, 1, texts[0], style | {"bold": True})
    page.paragraph(row, 2, _LAST - 1, texts[1], style)
    page.paragraph(row, _LAST, _LAST, texts[2], style)


def _comparisons(page: TemplateSheet, row: int, comparisons: Sequence[Comparison]) -> int:
    top = page.heading(
        row, "Each activity's dates: the source's, and recomputed from this workbook"
    )
    for column, title in enumerate(_COLUMNS):
        page.put(top, column, title, HEADER)
    for row, each in enumerate(comparisons, top + 1):
        page.paragraph(row, 0, 0, one_line(each.id), RULED)
        page.paragraph(row, 1, 1, one_line(each.name), RULED)
        pairs = ((each.source_start, each.start), (each.source_finish, each.finish))
        for column, (theirs, ours) in zip((2, 4), pairs, strict=True):
            differs = each.same is False and theirs != ours
            page.put(row, column, theirs, RULED | {"align": "left"})
            page.put(
                row, column + 1, ours, RULED | {"align": "left"} | (_DOUBTFUL if differs else {})
            )
        outcome, look = _OUTCOMES[each.same]
        page.put(row, _LAST - 1, outcome, RULED | look)
        page.paragraph(row, _LAST, _LAST, one_line(each.reason), RULED)
    bottom = top + len(comparisons)
    page.sheet.repeat_rows(top)
    page.sheet.autofilter(top, 0, bottom, _LAST)
    page.sheet.ignore_errors({"number_stored_as_text": f"A1:H{bottom + 1}"})
    return bottom + 1


def _full_lists(page: TemplateSheet, row: int, findings: dict[Topic, list[str]]) -> None:
    for topic, cases in findings.items():
        if len(list(_lists(cases, _SHORT_LIST))) > 1:
            row = page.heading(row, topic.title)
            for text in _lists(cases, _LONG_LIST):
                page.paragraph(row, 0, _LAST, text, {"valign": "top"})
                row += 1


def _lists(cases: Sequence[str], letters: int) -> Iterator[str]:
    """The cases, joined into texts of about this length."""
    text = ""
    for case in map(one_line, cases):
        if text and len(text) + len(case) > letters:
            yield text
            text = ""
        text += f"; {case}" if text else case
    yield text
