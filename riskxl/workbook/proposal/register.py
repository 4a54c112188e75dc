"""From a register's sheet to its `ColumnMap`: what Columns says, and for the rest a proposal."""

import re
from collections.abc import Container
from dataclasses import replace
from itertools import zip_longest

from riskxl.model.limits import MOST_STATES
from riskxl.spreadsheet.cells.dates import is_date
from riskxl.spreadsheet.cells.grid import Cell, Grid
from riskxl.spreadsheet.cells.levels import is_rating
from riskxl.spreadsheet.cells.text import cell_text, name_key, quoted, says_nothing
from riskxl.spreadsheet.cells.units import kind_of_unit
from riskxl.workbook import layout
from riskxl.workbook.proposal.columns import BY_CONTENTS, is_prose, weighed
from riskxl.workbook.proposal.header import register_header
from riskxl.workbook.proposal.rows import propose_rows, tidy_rows
from riskxl.workbook.proposal.units import FigureUnits
from riskxl.workbook.proposal.words import is_telling, propose_words
from riskxl.workbook.risks.column_map import ColumnMap
from riskxl.workbook.risks.columns_sheet import ColumnsSheet, titles_of, where_to_say
from riskxl.workbook.risks.figures import level_columns
from riskxl.workbook.risks.scales import Scales
from riskxl.workbook.tables.findings import Findings
from riskxl.workbook.tables.headers.qualifiers import AFTER_THE_MEASURE
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.rows import read_table


class Proposal:
    """A register's `table` comes first, since its cells show how the workbook writes numbers."""

    def __init__(
        self,
        name: str,
        grid: Grid,
        columns: ColumnsSheet,
        findings: Findings,
        format_: layout.Format,
    ) -> None:
        sheet, self._columns = layout.RISK_STATES, columns
        self._named = named = register_header(grid, format_.newest, columns.headers)
        self._titles = titles_of(named)
        self._stated = stated = columns.columns(self._titles, name)
        self._header = header = weighed(named, grid, format_.stated == 1, stated)
        self.table = table = read_table(sheet, name, grid, findings, MOST_STATES, format_, header)
        for column, (index, match) in header.columns.items():
            if index in stated:
                table.stated.add(column)
                is_settled = bool(match.unit or match.scored)
                table.headings[column] = replace(table.headings[column], is_settled=is_settled)

    def settle(
        self, scales: Scales, quantities: Quantities, ids: Container[str], is_found: bool
    ) -> ColumnMap:
        """`ids` are the activities'. Unless it `is_found`, the sheet may be no register at all."""
        table, header = self.table, self._header
        filled = self._filled_columns()
        self._columns.check_units(table, quantities)
        if header.missing and filled:
            self._report_missing(is_found and bool(table.records))
        tidy_rows(table, scales)
        self._warn_of_doubts()
        units = FigureUnits(table, scales, quantities)
        questions = self._ask(units.settle())
        read = {heading.place[1] for heading in table.headings.values()}
        unread = [
            index
            for index, cells in filled.items()
            if index not in {*read, *self._stated, *questions}
            and (header.missing or self._holds_figures(index, cells, scales, ids))
        ]
        words = propose_words(table, table.format.newest)
        words = {index: each for index, each in words.items() if self._stated.get(index, True)}
        for index, stated in self._columns.words(self._titles, table).items():
            words[index] = words.get(index, {}) | stated
        in_levels = level_columns(table, scales)
        # Other columns of a few words may yet be a status, or get figures.
        remarks = {i for i, cells in filled.items() if is_prose(cells) or all(map(is_date, cells))}
        ignored = (remarks - {*unread}) | {i for i, match in self._stated.items() if match is None}
        return ColumnMap(
            table,
            header.row,
            {index: (self._titles[index], cells) for index, cells in filled.items()},
            words,
            in_levels,
            propose_rows(table, bool(in_levels)),
            ignored,
            unread,
            questions,
            units.undecided_effects(),
            self._added_by_format_3() if table.format.known < layout.FORMAT else {},
        )

    def _filled_columns(self) -> dict[int, list[Cell]]:
        """The cells of each column that says something, each once."""
        table, found = self.table, {}
        rows: Grid = [table.rows[record.row] for record in table.records]
        if not rows or self._header.missing:
            rows = table.rows[self._header.last_row + 1 :]
        for index, (title, column) in enumerate(
            zip(self._titles, zip_longest(*rows), strict=False)
        ):
            cells = dict.fromkeys(column)
            if filled := [cell for cell in cells if not says_nothing(cell) and cell != title]:
                found[index] = filled
        return found

    def _report_missing(self, is_found: bool) -> None:
        table, missing = self.table, " and ".join(self._header.missing)
        message = (
            f"No column is known to hold the {missing}. Say which does, and which hold the "
            f"Activity and the effects, {where_to_say(table.format)}"
        )
        place = self._header.row, 0
        if is_found:
            table.findings.error(message, table.name, place)
        else:
            table.ask(message, place, "this sheet is not read")
        table.records = []

    def _ask(self, unclear: list[str]) -> list[int]:
        """Refuse these effects if the format asks, and return their places."""
        table = self.table
        headings = [table.headings[column] for column in unclear if table.format.asks]
        for heading in headings:
            delay, share = (layout.in_place_of(heading.item.name, f) for f in ("Delay", "Impact"))
            message = (
                f"{quoted(heading.text)} does not say whether its numbers are a time, money, a "
                "share of the duration, or scores that Scales should list. Its Read as is left for "
                f"you: pick one such as {delay} (days) or {share} (share) "
                f"{where_to_say(table.format)}"
            )
            table.findings.error(message, table.name, heading.place)
            table.drop(heading.item.name)
        return [heading.place[1] for heading in headings]

    def _warn_of_doubts(self) -> None:
        """Warn of each column that is read by its place, or that has a name of two meanings."""
        table, vocabulary = self.table, self._header.vocabulary
        loss, cost, measure = map(table.headings.get, ("Loss", "Cost", "Measure"))
        is_apart = cost and measure and cost.place < measure.place and table.has(*layout.RESIDUALS)
        for column, heading in table.headings.items():
            stage, doubt = vocabulary.stage_in(heading.text), ""
            is_plain = vocabulary.is_plain_cost(heading.text) and not stage
            is_moved = self._header.columns[column][1].rank == BY_CONTENTS
            if is_moved and column in layout.RESIDUALS and stage not in AFTER_THE_MEASURE:
                doubt = ", as it follows the measure"
            elif column in layout.BEFORE and stage in AFTER_THE_MEASURE:
                doubt = ": the risk as it stands, before any further measure"
            elif "exposure" in heading.text.lower():
                doubt = " if the risk occurs. It must not be weighted by the probability"
            elif is_plain and heading is loss and "Loss max" not in table.headings:
                doubt = ": money lost if the risk occurs, and not a measure's price"
            elif is_plain and heading is cost and is_apart and not loss:
                doubt = ": the measure's price, and not money lost if the risk occurs"
            if doubt:
                table.warn(column, f"The column {quoted(heading.text)} is read as {column}{doubt}.")

    def _holds_figures(
        self, index: int, cells: list[Cell], scales: Scales, ids: Container[str]
    ) -> bool:
        """Whether an unread column holds anything but dates and plain text."""

        def counts(cell: Cell) -> bool:
            text = cell_text(cell)
            is_figure = re.search(r"\d", text) or not name_key(text) or kind_of_unit(text)
            is_level = is_rating(cell) or scales.lists(cell)
            return bool(is_figure or is_level or is_telling(text) or text in ids)

        named = (match.item for at, match in self._named.candidates if at == index)
        is_amount = any(column.kind in ("time", "money") for column in named)
        return is_amount or any(counts(c) and not (is_date(c) or is_prose([c])) for c in cells)

    def _added_by_format_3(self) -> dict[tuple[int, str], str]:
        """What format 3 reads and format 2 does not, by a column's place and word."""
        table, found = self.table, []
        for newest in (2, 3):
            header = weighed(replace(self._named, newest=newest), table.rows)
            reading = {(index, ""): column for column, (index, _) in header.columns.items()}
            for index, words in propose_words(table, newest).items():
                reading |= {(index, word): meaning for word, meaning in words.items()}
            found.append(reading)
        return {key: meaning for key, meaning in found[1].items() if found[0].get(key) != meaning}
