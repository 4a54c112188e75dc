"""Which sheet of a workbook holds which table."""

import re
from functools import cache

from riskxl.model.limits import HEADER_SEARCH_ROWS
from riskxl.model.wording import first_few
from riskxl.spreadsheet.cells.grid import RESULT_MARK, Grid, Grids
from riskxl.spreadsheet.cells.text import quoted
from riskxl.workbook import layout, other_names
from riskxl.workbook.tables.findings import Findings
from riskxl.workbook.tables.headers.header_row import Header, filled_rows, find_header
from riskxl.workbook.tables.names import OWN_NAME, TYPO, Vocabulary

# The ranks of a name such as "2. Activities" or "Risk States v3", and of one such as "Risk log".
_PART_OF_NAME = TYPO + 1
_TELLING_WORD = TYPO + 2

_CLEARLY_A_REGISTER = re.compile(r"(?i)regist|log\b|list\b|rejestr|реестр")

# A register has at least a name, a chance and an effect.
_FEWEST_COLUMNS = 3

# The corner in which a header is looked for, on a sheet whose name leaves it in doubt.
_COLUMNS_SEARCHED, _ROWS_SEARCHED = 100, 25


def may_hold_input(name: str) -> bool:
    """Whether a sheet of this name could be read. Of any other, the top rows are enough."""
    return any(_tables_named(name))


def is_new_input(name: str, grids: Grids) -> bool:
    """Whether this is a sheet of scales or of risks that format 1 left alone."""
    ranks = {sheet: rank for sheet, rank in _tables_named(name).items() if sheet.since == 1}
    if not ranks or not ranks.keys() <= {layout.SCALES, layout.RISK_STATES}:
        return False
    rank = ranks.get(layout.RISK_STATES, _TELLING_WORD)
    if rank == OWN_NAME:
        return False
    is_second = any(_tables_named(other).get(layout.RISK_STATES) == OWN_NAME for other in grids)
    header = find_header(layout.RISK_STATES, grids[name], 1, _COLUMNS_SEARCHED, _ROWS_SEARCHED)
    if rank == _TELLING_WORD or is_second or header is None:
        return True
    known = {match.item.name for _, match in header.candidates}
    return len(known & {"Activity", "Risk", "Probability"}) < (3 if rank == _PART_OF_NAME else 2)


def is_result_sheet(grid: Grid) -> bool:
    return bool(grid and grid[0]) and grid[0][0] == RESULT_MARK


def is_table(grid: Grid, columns: int = _FEWEST_COLUMNS) -> bool:
    """Whether the sheet has two rows with so many cells; by default, enough for a register."""
    widths = (sum(cell not in (None, "") for cell in row) for row in grid[: 10 * _ROWS_SEARCHED])
    return sum(width >= columns for width in widths) > 1


class Sheets:
    """Finds a workbook's input sheets, by the names up to those of format `newest`."""

    def __init__(self, grids: Grids, findings: Findings, newest: int = layout.FORMAT) -> None:
        self._grids = {name: grid for name, grid in grids.items() if not is_result_sheet(grid)}
        self._findings, self._newest = findings, newest

    def find_all(self) -> dict[layout.SheetSpec, str]:
        """The name of the sheet that holds each table, for those that are there."""
        found = {sheet: name for sheet in layout.SHEETS if (name := self.find(sheet))}
        told = {problem.sheet for problem in (*self._findings.warnings, *self._findings.errors)}
        ours = {*found.values(), *told, layout.GUIDE, layout.IMPORT_CHECK, layout.IMPORT_RECORD}
        others = [name for name in self._grids if name not in ours]
        for sheet in layout.TEMPLATE:
            if sheet is layout.RISK_STATES:
                self._warn_of_unread_registers(found.get(sheet), others)
            elif sheet not in (*found, layout.HOLIDAYS, layout.SCALES) and sheet.since == 1:
                self._report_absent(sheet, others)
        return found

    def find(self, sheet: layout.SheetSpec) -> str | None:
        """The sheet to read. One under another name must have the headers: it may be the user's."""
        findings, candidates = self._findings, self._named_like(sheet)
        fitting = [(rank, name) for rank, name in candidates if self.holds(sheet, name)]
        if not fitting:
            return self._without_headers(sheet, candidates)
        (rank, chosen), *rivals = fitting
        for rival_rank, name in rivals:
            is_close = rival_rank == rank or (rank > OWN_NAME and rival_rank < _TELLING_WORD)
            if is_close and rank < _TELLING_WORD and sheet is not layout.SCALES:
                message = f"This sheet and {quoted(chosen)} could both be {sheet.name}. "
                findings.error(f"{message}Give exactly that name to the one that counts.", name)
            elif self._fits(sheet, name, wholly=True):
                message = f"This sheet is not read: {quoted(chosen)} is read instead. To use this "
                advice = f"one, delete that one. Or rename that one, and name this {sheet.name}."
                findings.warn(message + advice, name)
        if rank >= TYPO and not _CLEARLY_A_REGISTER.search(chosen) and sheet is not layout.COLUMNS:
            message = f"This sheet is read as {sheet.name}. If it is not that, rename it."
            findings.warn(message, chosen)
        return chosen

    def holds(self, sheet: layout.SheetSpec, name: str) -> bool:
        """Whether the sheet's name and headers show it to be this table. Buildings have columns."""
        rank = _tables_named(name, self._newest).get(sheet, _TELLING_WORD)
        is_own = rank == OWN_NAME and sheet.since == 1
        return is_own or self._fits(sheet, name, wholly=rank >= _PART_OF_NAME)

    def _named_like(self, sheet: layout.SheetSpec) -> list[tuple[int, str]]:
        """The likeliest first. The template's empty sheet gives way to one pasted beside it."""
        may_be_pasted = sheet in (layout.RISK_STATES, layout.SCALES)
        return sorted(
            (-1 if name == sheet.name else rank, name)
            for name in self._grids
            if (rank := _tables_named(name, self._newest).get(sheet)) is not None
            and not (may_be_pasted and self._is_unused(sheet, name))
        )

    def _without_headers(
        self, sheet: layout.SheetSpec, candidates: list[tuple[int, str]]
    ) -> str | None:
        """A register may have headers that only Columns explains. Another sheet is pointed out."""
        for rank, name in candidates if sheet is layout.RISK_STATES else ():
            is_clear = rank < _PART_OF_NAME or _is_named_a_register(name)
            if is_table(self._grids[name]) and (is_clear or self.find(layout.COLUMNS)):
                return name
        headers = [column.name for column in sheet.columns if column.required]
        headers += ["and a Probability, Impact, Delay or Loss"] * (sheet is layout.SCALES)
        headers += ["and Optimistic or Pessimistic"] * (sheet is layout.UNCERTAINTY)
        for name in (name for rank, name in candidates if rank < _PART_OF_NAME):
            is_ours = self._header(sheet, name) or self._header(layout.RISK_STATES, name)
            # A History is most often the user's own log of revisions.
            may_be_other = name != sheet.name if sheet is layout.HISTORY else not is_ours
            if sheet not in (layout.COLUMNS, layout.HISTORY) or not may_be_other:
                message = f"This sheet is not read as {sheet.name}, which needs: "
                self._findings.warn(f"{message}{', '.join(headers)}.", name)
        return None

    def _header(self, sheet: layout.SheetSpec, name: str, near_top: bool = True) -> Header | None:
        rows = _ROWS_SEARCHED if near_top else HEADER_SEARCH_ROWS
        return find_header(sheet, self._grids[name], self._newest, _COLUMNS_SEARCHED, rows)

    def _is_unused(self, sheet: layout.SheetSpec, name: str) -> bool:
        """Whether the sheet has the table's header, and nothing under it."""
        header, grid = self._header(sheet, name), self._grids[name]
        is_last = header is not None and not any(filled_rows(grid, header.last_row + 1))
        return is_last and not (header and header.missing and is_table(grid))

    def _fits(self, sheet: layout.SheetSpec, name: str, wholly: bool) -> bool:
        header = self._header(sheet, name, near_top=wholly)
        if header is None:
            return False
        found = [name for name, (_, match) in header.columns.items() if match.item.required]
        if sheet is layout.SCALES:
            return bool(found and header.columns.keys() & layout.FIGURE_COLUMNS.keys())
        if sheet is layout.UNCERTAINTY:
            return bool(found and header.columns.keys() & layout.ESTIMATES)
        if sheet is layout.RISK_STATES:
            found += header.columns.keys() & {"Activity"}
        return not header.missing or (not wholly and len(found) >= 2)

    def _warn_of_unread_registers(self, read: str | None, others: list[str]) -> None:
        sheet, unread = layout.RISK_STATES, []
        for name in (name for name in others if not self._is_unused(sheet, name)):
            header, has_table = self._header(sheet, name), is_table(self._grids[name])
            columns = header.columns.keys() if header else set()
            is_named = _is_named_a_register(name)
            is_priced = any(column.startswith(("Residual", "Cost")) for column in columns)
            if (header and not header.missing) or (has_table and (is_named or not read)):
                unread.append(name)
            elif read and is_priced and {"Risk", "Measure"} <= columns:
                advice = f"For its measures to count, put each on its risk's row of {quoted(read)}."
                self._findings.warn(f"This sheet is not read. {advice}", name)
        for name in unread if read else ():
            self._findings.warn(
                f"This sheet is not read. Only risks on {quoted(read)} count.", name
            )
        if unread and not read:
            message = f"No risks were found, as {first_few([*map(quoted, unread)])} is not read. "
            advice = "Give the sheet that lists them the name Risk Register."
            self._findings.warn(message + advice, unread[0])

    def _report_absent(self, sheet: layout.SheetSpec, others: list[str]) -> None:
        """Point to a sheet of any name that has the table's columns."""
        alike = []
        for name in others:
            header = self._header(sheet, name)
            if header and not header.missing:
                # A Name beside a Cost would pass for resources, so small tables need their own.
                ranks = {match.rank for _, match in header.columns.values() if match.item.required}
                alike += [name] * (sheet is layout.ACTIVITIES or ranks == {OWN_NAME})
        if sheet is layout.ACTIVITIES:
            advice = "Add one with the columns ID and Duration, or start from `riskxl new`."
            if alike:
                advice = f"If {quoted(alike[0])} lists the activities, give it that name."
            self._findings.error(f"The workbook has no sheet named Activities. {advice}")
            return
        for name in alike:
            message = f"This sheet is not read. If it should be, name it {sheet.name}."
            self._findings.warn(message, name)


def _is_named_a_register(name: str) -> bool:
    """Risk log is; Drawing register and Risk notes are not."""
    words = f"(?i)risk|{other_names.SHEET_WORDS_3[layout.RISK_STATES.name]}"
    return bool(_CLEARLY_A_REGISTER.search(name) and re.search(words, name))


@cache
def _vocabulary(newest: int) -> Vocabulary[layout.SheetSpec]:
    return Vocabulary(layout.SHEETS, other_names.SHEETS, newest=newest)


def _tables_named(name: str, newest: int = layout.FORMAT) -> dict[layout.SheetSpec, int]:
    """The tables that a sheet of this name may hold, each with the name's rank."""
    sheets = _vocabulary(newest)
    if matches := sheets.matches(name):
        return {match.item: _PART_OF_NAME if match.unit else match.rank for match in matches}
    if typo := sheets.typo(name):
        return {typo.item: TYPO}
    ranks = dict.fromkeys(sheets.resembling(name), _PART_OF_NAME)
    for words in (other_names.SHEET_WORDS, other_names.SHEET_WORDS_3)[: newest - 1]:
        for sheet in (layout.SCALES, layout.RISK_STATES):
            if re.search(words[sheet.name], name, re.IGNORECASE):
                return {sheet: _TELLING_WORD} | ranks
    return ranks
