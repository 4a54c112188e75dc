"""What a register's bare numbers stand for: levels of Scales, or figures in some unit."""

import re
from dataclasses import replace

from riskxl.model import limits
from riskxl.spreadsheet.cells.grid import Cell, Measured, Percentage
from riskxl.spreadsheet.cells.levels import HIGHEST_SCORE, is_score, is_worded
from riskxl.spreadsheet.cells.text import cell_text, is_error, name_key, quoted, says_nothing
from riskxl.spreadsheet.cells.units import kind_of_unit
from riskxl.workbook import layout
from riskxl.workbook.proposal.columns import OF_TIME_3
from riskxl.workbook.risks.figures import BRINGS, is_level, is_share, level_columns, unsigned
from riskxl.workbook.risks.scales import LEAST_TOP_SCORE, Scales
from riskxl.workbook.tables.quantities import Quantities
from riskxl.workbook.tables.table import Table

_BETWEEN_SCORES = re.compile(r"[1-9] ?[-/.,] ?\d|\?+")
_BARE = re.compile(r"[-+<>=\d., ]*\d")


class FigureUnits:
    """Settles the unit of each of a register's figures, and whether its numbers are levels."""

    def __init__(self, table: Table, scales: Scales, quantities: Quantities) -> None:
        self._table, self._scales, self._quantities = table, scales, quantities
        self._time_unit = quantities.notation.calendar.time_unit
        self._is_template = table.has("State") or table.name == layout.RISK_STATES.name

    def settle(self) -> list[str]:
        """Settle them all, and return the effects that only the user can explain."""
        table, beside_levels = self._table, False
        unclear: list[str] = []
        for figure in ("Probability", "Loss", "Delay", "Impact"):
            alike = [name for name in table.headings if layout.figure_of(name) == figure]
            bare = [name for name in self._columns(figure) if self._is_bare(name)]
            scored = bare if self._has_scores(figure, bare, beside_levels) else []
            if figure == "Probability" and not scored:
                # Scores before the measure may stand beside chances after it.
                unitless = (name for name in bare if not self._unit(name))
                scored = [name for name in unitless if self._has_scores(figure, [name], False)]
                scored = [name for name in scored if set(self._numbers(name)) != {1}]
            for name in alike:
                heading = table.headings[name]
                is_scored = heading.scored and (heading.is_settled or self._has_numbers(name))
                table.headings[name] = replace(heading, scored=is_scored or name in scored)
            unclear += filter(self._is_unclear, alike)
            self._settle_units(alike if figure == "Probability" else [])
            beside_levels |= not level_columns(table, self._scales).isdisjoint(alike)
        self._drop_unscaled_ratings()
        self._settle_units([name for name in table.headings if name in layout.FIGURE_COLUMNS])
        self._warn_of_guesses(unclear)
        return [name for name in unclear if name in table.headings]

    def undecided_effects(self) -> set[str]:
        """The effects whose reading is not to be kept: they have only zeros, or may be scores."""
        table, early = self._table, set()
        scored = [name for name, heading in table.headings.items() if heading.scored]
        lacks_scales = not all(map(self._scales.lists, self._numbers(*scored)))
        for name, heading in table.headings.items():
            figure = layout.figure_of(name)
            if (
                figure not in layout.EFFECTS
                or heading.scored
                or heading.unit
                or name in table.stated
            ):
                continue
            cells = [c for c in table.distinct(name) if cell_text(c) != "0" and not says_nothing(c)]
            is_open = not self._says_delay() if figure == "Delay" else not self._has_own_name(name)
            may_be_scores = is_open and (lacks_scales or figure == "Loss")
            is_empty = not cells and (is_open or (figure == "Impact" and not self._is_template))
            if is_empty or (may_be_scores and all(map(is_score, cells))):
                early.add(name)
        return early

    def _settle_units(self, columns: list[str]) -> None:
        """All at once, since a column without a unit may take that of another."""
        headings = self._table.headings
        headings |= {c: replace(headings[c], unit=self._unit(c), is_settled=True) for c in columns}

    def _unit(self, column: str) -> str:
        heading = self._table.headings[column]
        if heading.is_settled:
            return heading.unit
        if heading.scored or not self._numbers(column):
            return heading.unit if kind_of_unit(heading.unit) else ""
        return self._quantities.unit_of(self._table, heading)

    def _columns(self, figure: str) -> list[str]:
        names = (layout.figure_column(figure, residual) for residual in (False, True))
        return [name for name in names if name in self._table.headings]

    def _numbers(self, *columns: str) -> list[Cell]:
        cells = (cell for column in columns for cell in self._table.distinct(column))
        return [c for c in cells if not (says_nothing(c) or is_worded(c) or is_error(c))]

    def _has_numbers(self, column: str) -> bool:
        """Whether a column has more than percentages. No chance is 400%, so that is a score."""
        cells, is_chance = self._numbers(column), layout.figure_of(column) == "Probability"
        pasted = is_chance and any(isinstance(cell, float) and cell > 1 for cell in cells)
        return pasted or any("%" not in cell_text(cell) for cell in cells)

    def _is_bare(self, column: str) -> bool:
        """Whether nothing in a column or its header shows that its numbers are figures."""
        table, heading = self._table, self._table.headings[column]
        cells = table.distinct(column)
        has_shares = heading.item.name.endswith("robability") and any(map(is_share, cells))
        has_unit = kind_of_unit(heading.unit) or any(isinstance(c, Measured) for c in cells)
        is_ranged = table.has(f"{column} min", f"{column} max")
        return not (heading.is_settled or has_shares or has_unit or is_ranged)

    def _has_scores(self, figure: str, columns: list[str], beside_levels: bool) -> bool:
        table, cells = self._table, self._numbers(*columns)
        # A score that was pasted into a column of percentages shows as 400%.
        chances = table.headings.get("Probability")
        is_pasted = figure == "Probability" or (
            chances and chances.scored and self._are_pasted(table.distinct("Probability"))
        )
        bare = [float(c) if is_pasted and isinstance(c, Percentage) else c for c in cells]
        if figure != "Probability" and "Probability" in level_columns(table, self._scales):
            bare = [unsigned(cell) for cell in bare]
        if not bare or any("%" in cell_text(cell) for cell in bare):
            return False
        # In a register, an Impact of 20 is no more a share of the duration than one of 4 is.
        is_wide = figure == "Impact" and not self._is_template
        scores = [
            c for c in bare if is_score(c, limits.LARGEST_IMPACT if is_wide else HIGHEST_SCORE)
        ]
        # A few cells such as 3.5 or "2-3" among scores are refused one by one.
        odd = [cell for cell in bare if _BETWEEN_SCORES.fullmatch(cell_text(cell))]
        is_whole = len(scores) > len(odd) and len(scores) + len(odd) == len(bare)
        top = max(int(cell_text(cell)) for cell in scores) if is_whole else 0
        bare = scores if is_whole else bare
        listed = all(map(self._scales.lists, bare))
        if figure == "Probability":
            return top > 1 or (top == 1 and listed and not self._are_pasted(cells))
        if table.stated.issuperset(columns):
            explained = (self._scales.look_up(cell, BRINGS[figure]) for cell in bare)
            return figure != "Delay" and any(explained) and (listed or is_whole)
        if figure == "Delay":
            return bool(top) and listed and beside_levels and not self._says_delay()
        if figure == "Loss":
            return bool(top) and (listed or (beside_levels and not self._has_own_name(figure)))
        is_unlikely = top >= LEAST_TOP_SCORE and not self._is_share_by_name(columns, bare)
        return listed or is_unlikely or (bool(top) and beside_levels)

    @staticmethod
    def _are_pasted(cells: list[Cell]) -> bool:
        return any(isinstance(cell, Percentage) for cell in cells)

    def _is_share_by_name(self, columns: list[str], cells: list[Cell]) -> bool:
        """Impact is a share on the template's sheet, and wherever format 1 read it as one."""
        table, stated = self._table, self._table.format.stated
        was_share = stated == 1 or (stated is None and self._is_template)
        if table.format.newest == 1 and "Activity" in table.headings:
            was_share |= not any(self._scales.look_up(cell, layout.EFFECTS) for cell in cells)
        was_share &= not any(table.headings[name].is_new for name in columns)
        return was_share or (self._is_template and self._has_own_name("Impact"))

    def _has_own_name(self, column: str) -> bool:
        heading = self._table.headings.get(column)
        is_own = heading is not None and name_key(heading.text) == name_key(column)
        return is_own or column in self._table.stated

    def _says_delay(self) -> bool:
        """Whether the header says that it holds delays, unlike Schedule impact."""
        headings = (h for name, h in self._table.headings.items() if "delay" in name.lower())
        titles = " ".join(heading.text.lower() for heading in headings)
        says_so = re.search("delay|extra|lost|slip|overrun|verzug", titles)
        return bool(says_so or not ("impact" in titles or OF_TIME_3.search(titles)))

    def _is_unclear(self, column: str) -> bool:
        """Whether neither header nor cells nor Scales say if numbers are shares, time or money."""
        table, figure = self._table, layout.figure_of(column)
        units = (h.unit for name, h in table.headings.items() if layout.figure_of(name) == figure)
        has_unit = any(
            kind_of_unit(unit) or re.search("share|fraction|durat", unit) for unit in units
        )
        if figure not in ("Impact", "Delay") or column in table.stated or has_unit:
            return False
        texts = (cell_text(c) for c in self._numbers(column) if not isinstance(c, Measured))
        bare = [text for text in texts if _BARE.fullmatch(text) and text != "0"]
        if table.headings[column].scored:
            return not any(self._scales.lists(unsigned(text)) for text in bare) and bool(bare)
        if figure == "Delay":
            return bool(bare) and not self._says_delay()
        if self._has_own_name(column):
            return not self._is_template and not all(re.match(r"-?0?[.,]\d", t) for t in bare)
        return bool(bare)

    def _drop_unscaled_ratings(self) -> None:
        """Leave out a column of ratings that Scales does not know, if others give the effects."""
        table, in_levels = self._table, level_columns(self._table, self._scales)
        columns = [name for name in table.headings if layout.figure_of(name) in layout.EFFECTS]
        if not table.has(*(column for column in columns if column not in in_levels)):
            return
        for column in in_levels.intersection(columns) - table.stated:
            heading = table.headings[column]
            if (column == "Impact" or not self._has_own_name(column)) and all(
                is_level(heading, cell, self._scales) and not self._scales.lists(cell)
                for cell in table.distinct(column)
                if not says_nothing(cell)
            ):
                table.drop(column)

    def _warn_of_guesses(self, unclear: list[str]) -> None:
        table = self._table
        for column, heading in table.headings.items():
            numbers = f"The numbers under {quoted(heading.text)} are read as"
            if heading.item.kind == "time" and column in unclear and not table.format.asks:
                table.warn(
                    column, f"{numbers} a Delay in {self._time_unit}. If not, name their unit."
                )
            elif column == "Loss" and not (heading.scored or heading.unit):
                cells = [cell for cell in table.cells(column) if cell and not says_nothing(cell)]
                if cells and all(map(is_score, cells)) and not self._has_own_name(column):
                    table.warn(column, f"{numbers} money. If they are scores, list them on Scales.")
