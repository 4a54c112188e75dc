"""Headers that add words to a figure's name, such as `Post-mitigation cost impact (max)`."""

import re
from dataclasses import replace

from riskxl.spreadsheet.cells.grid import Cell
from riskxl.spreadsheet.cells.text import name_key, plain
from riskxl.spreadsheet.cells.units import kind_of_unit
from riskxl.workbook import layout, other_names
from riskxl.workbook.tables.names import Match, Vocabulary, is_unit

ColumnMatch = Match[layout.ColumnSpec]

# Of several assessments on one side of the measure, the one nearest to it counts.
_STAGES = ("current", "inherent", "residual", "target")
AFTER_THE_MEASURE = _STAGES[2:]

# A qualified name comes after the plain names of its column.
_QUALIFIED = 100
_LONGEST_HEADER = 300
_UNIT_WORDS = re.compile(r"(?i)hour|week|month|calendar|thousand|million|\bk\b|000")
_COSTS = set(map(name_key, other_names.COSTS.split(", ")))


class ColumnVocabulary(Vocabulary[layout.ColumnSpec]):
    """The columns of a sheet. Those of a register and of its scales may have qualifiers."""

    def __init__(self, sheet: layout.SheetSpec, newest: int) -> None:
        names = (each.get(sheet.name, {}) for each in (other_names.COLUMNS, other_names.COLUMNS_3))
        super().__init__((*sheet.columns, *sheet.unlisted), next(names), next(names), newest)
        self.has_figures = sheet in (layout.RISK_STATES, layout.SCALES)
        added = other_names.QUALIFIERS_3 if newest > 2 and self.has_figures else {}
        self._words = {
            name: re.compile(rf"(?i)(?<!\w)(?:{added.get(name, '(?!)')}|{words})(?!\w)")
            for name, words in other_names.QUALIFIERS.items()
        }

    def matches(self, cell: Cell) -> list[ColumnMatch]:
        if not self.has_figures or not isinstance(cell, str) or len(cell) > _LONGEST_HEADER:
            return super().matches(cell)
        rest, said = self.split(cell)
        plainly = [self._by_unit(match) for match in super().matches(cell)]
        if plainly and (said <= {"filler"} or not plainly[0].unit):
            return plainly
        if found := self._figure(rest, said) or self._figure(self._without_filler(rest), said):
            return [found]
        if said == {"current"}:
            return super().matches(rest)
        # A header may explain itself on more lines.
        title, _, note = cell.strip().partition("\n")
        return plainly or (self.matches(title) if note and not _UNIT_WORDS.search(note) else [])

    def _figure(self, name: str, said: set[str]) -> ColumnMatch | None:
        """The column for a probability, an effect or a cost, with what its header says of it."""
        unit = _as_unit(name) if said else ""
        matches = super().matches(f"Impact ({unit})" if unit else name)
        match = next((m for m in matches if m.item.name in (*layout.FIGURES, "Cost")), None)
        if match is None:
            return None
        stage = _stage(said)
        bound = "min" if "min" in said else "max" if "max" in said else ""
        # A score has no ends: Max consequence level is the worst of several kinds of harm.
        bound = "" if "score" in said and match.item.name == "Impact" else bound
        figure = self._by_unit(match).item.name
        is_cost = figure == "Cost" and (match.rank == 0 or self.is_plain_cost(name))
        if (is_cost and said - {"filler"}) or (figure == "Impact" and "money" in said):
            figure = "Loss"
        is_residual = stage in AFTER_THE_MEASURE and figure != "Cost"
        column = self.named(layout.figure_column(figure, is_residual, bound))
        rank = _QUALIFIED * (1 + (stage in ("inherent", "target"))) + match.rank
        if column is None:
            return None
        return Match(column, match.unit, rank, scored="score" in said, is_new=True)

    def _by_unit(self, match: ColumnMatch) -> ColumnMatch:
        figure, meant = (
            layout.figure_of(match.item.name),
            layout.EFFECT_IN.get(kind_of_unit(match.unit)),
        )
        if figure not in ("Impact", "Delay") or not meant or (figure, meant) == ("Delay", "Loss"):
            return match
        column = self.named(layout.in_place_of(match.item.name, meant))
        return replace(match, item=column or match.item)

    def split(self, header: str) -> tuple[str, set[str]]:
        """The header without its qualifiers, and which of `QUALIFIERS` it has. Filler stays in."""
        text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ML\b)|_", " ", plain(header))
        said = set()
        for name, words in self._words.items():
            if words.search(text):
                said.add(name)
                text = text if name == "filler" else words.sub(" ", text)
        text = re.sub(r"[(\[][\s,.:-]*[)\]]", " ", text)
        return re.sub(r"(?<=[(\[])[\s,]+|[\s,]+(?=[)\]])", "", text).strip(" ,.:-"), said

    def only_qualifies(self, text: str) -> bool:
        """Whether the text is nothing but qualifiers, such as Min or Before mitigation."""
        rest, said = self.split(text)
        rest = self._without_filler(rest)
        return bool(said - {"money"}) and (not name_key(rest) or bool(_as_unit(rest)))

    def stage_in(self, text: str) -> str:
        """`residual` for `Risk after mitigation`, and so on; empty if the text names no stage."""
        return _stage(self.split(text)[1]) if self.has_figures else ""

    def is_plain_cost(self, text: str) -> bool:
        """Whether the header says Cost, and not of what."""
        return name_key(self.split(text)[0].partition("(")[0]) in _COSTS

    def _without_filler(self, text: str) -> str:
        return self._words["filler"].sub(" ", text).strip(" ,.:-")


def _stage(said: set[str]) -> str:
    return next((stage for stage in reversed(_STAGES) if stage in said), "")


def _as_unit(text: str) -> str:
    """The unit, if that is all the text is: Max (days) says nothing more."""
    unit = text.strip("()[] ")
    return unit if is_unit(unit) and kind_of_unit(unit) else ""
