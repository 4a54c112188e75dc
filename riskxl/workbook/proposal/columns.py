"""What a register's columns are, where their cells say more than their headers."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice

from riskxl.spreadsheet.cells.grid import Cell, Grid, Measured, Percentage, cell_at
from riskxl.spreadsheet.cells.levels import HIGHEST_SCORE, band_ends, is_rating, is_score, is_worded
from riskxl.spreadsheet.cells.text import cell_text, folded, is_error, name_key, says_nothing
from riskxl.spreadsheet.cells.units import kind_of_unit
from riskxl.workbook import layout, other_names
from riskxl.workbook.tables.headers.header_row import Candidate, Header, choose_columns, filled_rows
from riskxl.workbook.tables.headers.qualifiers import AFTER_THE_MEASURE, ColumnMatch
from riskxl.workbook.tables.names import OWN_NAME, TYPO

# The cells under a header that say something, by the header's place.
CellsUnder = Callable[[int], Sequence[Cell]]

# Figures that a register works out from its other columns.
_DERIVED = re.compile(r"(?i)\b(emv|weighted|factored|expected (value|cost|loss))\b| [x×*] ")

_MIDDLE = re.compile(r"(?i)expected|mid|medium|probable|base")
_TYPES = {*other_names.OPPORTUNITY, *other_names.THREAT}
_STATUSES = {*other_names.CLOSED, *other_names.MAYBE_CLOSED, *other_names.OPEN}
_OF_TIME = re.compile("(?i)schedule|time")
OF_TIME_3 = re.compile(other_names.OF_TIME_3, re.IGNORECASE)
_OF_SCORES = re.compile("(?i)conseq|severity|seriousness")
_AMOUNTS = ("Delay", "Loss", "Cost")
_FEWEST_WORDS_OF_PROSE = 4

# A column named Risk may hold the product of two scores.
_HIGHEST_RATING = HIGHEST_SCORE**2

# Enough to tell what kind of cells a column holds.
_ROWS_SAMPLED = 500

# The rank of a column that is known by its cells: after every plain name.
BY_CONTENTS = 99

# No risk doubles an activity as a rule, so larger numbers under Schedule impact are time.
_LARGEST_USUAL_SHARE = 2


def weighed(
    header: Header,
    grid: Grid,
    by_name: bool = False,
    stated: Mapping[int, ColumnMatch | None] | None = None,
) -> Header:
    """The header without the candidates that hold prose, and with figures before scores.

    With `by_name`, a name of format 1 keeps its meaning for bare numbers. The user has `stated`
    what some columns are, or with None that they are not read.
    """
    rows = [grid[row] for row in islice(filled_rows(grid, header.last_row + 1), _ROWS_SAMPLED)]
    own = [(index, match) for index, match in (stated or {}).items() if match]
    taken = {match.item for _, match in own}

    @cache
    def cells_under(index: int) -> list[Cell]:
        cells, title = (cell_at(row, index) for row in rows), cell_at(header.texts, index)
        return [c for c in cells if not (says_nothing(c) or is_error(c) or c == title)]

    def with_stated(guesses: Sequence[Candidate]) -> list[Candidate]:
        return [*own, *((i, match) for i, match in guesses if i not in (stated or ()))]

    named = (*header.candidates, *_middles(header))
    found = [(i, m) for i, match in named if (m := _weighed(header, i, match, cells_under(i)))]
    found = with_stated(_with_effects(header, with_stated(found), cells_under, by_name))
    found = with_stated(_with_stages(header, _with_residuals(header, found), cells_under))
    found = found if by_name else with_stated(_with_losses(header, found, cells_under))
    return replace(header, weighed=[c for c in found if c in own or c[1].item not in taken])


def _middles(header: Header) -> Iterator[Candidate]:
    """A header such as Expected delay, between a figure's min and max, is its most likely value."""
    named = dict(header.candidates)
    for index, low in named.items():
        figure = low.item.name.removesuffix(" min")
        high = named.get(index + 2)
        is_between = high and high.item.name == f"{figure} max" and figure != low.item.name
        if is_between and _MIDDLE.search(cell_text(header.texts[index + 1])):
            yield index + 1, _as_column(header, low, figure)


def _weighed(
    header: Header, index: int, match: ColumnMatch, cells: Sequence[Cell]
) -> ColumnMatch | None:
    name, title = match.item.name, cell_text(header.texts[index])
    if name == "Risk" and _all(
        cells, lambda cell: is_rating(cell) or is_score(cell, _HIGHEST_RATING)
    ):
        return replace(match, doubt=1)
    if name == "State" and _all(cells, lambda cell: name_key(cell_text(cell)) in _STATUSES):
        return _as_column(header, match, "Status")
    if name == "Type" and not any(name_key(cell_text(cell)) in _TYPES for cell in cells):
        return replace(match, doubt=1)
    if name not in (*layout.FIGURE_COLUMNS, "Cost"):
        return match
    # Impact type is no misspelling of Impact time.
    if match.rank == TYPO and (_DERIVED.search(title) or _doubt(cells) == 2):
        return None
    if (is_prose(cells) or _are_yes_or_no(cells)) and not match.item.required:
        return None
    if header.sheet is layout.SCALES and _all(cells, is_worded):
        return _as_column(header, match, f"{name} label")
    is_severity = _OF_SCORES.search(title) and not _OF_TIME.search(title) and not match.unit
    scored = match.scored or bool(is_severity and match.item.kind == "share")
    # Small whole numbers look like scores, unless the header says that they are time or money.
    is_amount = kind_of_unit(match.unit) or (match.rank == OWN_NAME and name in _AMOUNTS)
    doubt = 0 if is_amount and _all(cells, is_score) else _doubt(cells)
    return replace(match, scored=scored, doubt=max(scored, doubt))


def _are_yes_or_no(cells: Sequence[Cell]) -> bool:
    """Whether a column only answers a question, such as Schedule impact?"""
    keys = {name_key(cell_text(cell)) for cell in cells}
    # N alone may be a rating: negligible.
    return bool(keys - {"n"}) and keys <= {*other_names.YES, "no", "n", "false"}


def _with_residuals(header: Header, candidates: list[Candidate]) -> list[Candidate]:
    """A figure's header that comes again after the measure, or after Residual, is what is left."""
    # An Excel table numbers the headers that it has twice.
    keys = [re.sub(r"(?<=[a-z)])\.?\d\d?$", "", folded(cell_text(text))) for text in header.texts]
    turns = [index for index, match in candidates if match.item.name in ("Measure", "Cost")]
    stages = (header.vocabulary.stage_in(cell_text(text)) for text in header.texts)
    turns += [at for at, stage in enumerate(stages) if stage in AFTER_THE_MEASURE]
    figures = {at: match for at, match in candidates if match.item.name in layout.FIGURE_COLUMNS}
    again = {
        index: _staged(header, figures[first], residual=True)
        for index, key in enumerate(keys)
        if key and (first := keys.index(key)) in figures and any(first < at < index for at in turns)
    }
    return [*((index, match) for index, match in candidates if index not in again), *again.items()]


def _with_stages(
    header: Header, candidates: list[Candidate], cells_under: CellsUnder
) -> list[Candidate]:
    """Read Residual columns as today's rating, where a register means that by them.

    It does if it has no other rating, or if a price stands between Residual and Target.
    """
    stages = {at: header.vocabulary.stage_in(cell_text(header.texts[at])) for at, _ in candidates}
    chances = {
        stages[at]: at
        for at, match in candidates
        if layout.figure_of(match.item.name) == "Probability" and cells_under(at)
    }
    prices = [at for at, match in candidates if match.item.name == "Cost"]
    leads_on = chances.keys() - {"inherent"} == {"residual", "target"} and any(
        chances["residual"] < at < chances["target"] for at in prices
    )
    if not leads_on and (chances.keys() != {"residual"} or "Probability" not in header.missing):
        return candidates
    return [
        (at, _staged(header, match, residual=False) if stages[at] == "residual" else match)
        for at, match in candidates
    ]


def _staged(header: Header, match: ColumnMatch, residual: bool) -> ColumnMatch:
    """The same figure, before or after the measure."""
    figure, _, bound = layout.FIGURE_COLUMNS.get(match.item.name, ("", False, ""))
    return _as_column(header, match, layout.figure_column(figure, residual, bound))


def _as_column(header: Header, match: ColumnMatch, name: str) -> ColumnMatch:
    column = header.vocabulary.named(name)
    return replace(match, item=column, rank=BY_CONTENTS) if column else match


def is_prose(cells: Sequence[Cell]) -> bool:
    """Whether most of the cells are sentences, not figures or levels."""
    sentences = sum(
        len(text.split()) >= _FEWEST_WORDS_OF_PROSE
        and not re.match(r"\W*\d", text)
        and not is_rating(re.split(r"[-:(]", text)[0])
        for text in map(cell_text, cells)
    )
    return 2 * sentences > len(cells)


def _all(cells: Sequence[Cell], test: Callable[[Cell], object]) -> bool:
    return bool(cells) and all(map(test, cells))


def _doubt(cells: Sequence[Cell]) -> int:
    """0 for figures, 1 for scores and ratings, 2 for other words, 3 for an empty column."""
    if not cells:
        return 3
    if all(is_rating(cell) or is_score(cell) for cell in cells):
        return 1
    return 0 if any(re.search(r"\d", cell_text(cell)) for cell in cells) else 2


def _with_effects(
    header: Header, candidates: list[Candidate], cells_under: CellsUnder, by_name: bool
) -> list[Candidate]:
    """An Impact without a unit is a Delay or a Loss if its cells are time or money."""
    impacts = [
        (index, match)
        for index, match in candidates
        if layout.figure_of(match.item.name) == "Impact" and not kind_of_unit(match.unit)
    ]
    words = OF_TIME_3 if header.newest > 2 else _OF_TIME
    of_time = [index for index, _ in impacts if words.search(cell_text(header.texts[index]))]
    in_time_units = _are_no_shares([cell for index in of_time for cell in cells_under(index)])
    has_impact = any(match.item.name.startswith("Impact") for _, match in candidates)
    # Residual impact after Impact (days) is in days too.
    titled = {
        match.item.name
        for index, match in candidates
        if match.item.name in layout.EFFECTS and "impact" in cell_text(header.texts[index]).lower()
    }

    def effect(index: int, match: ColumnMatch) -> ColumnMatch:
        if figure := _effect_in(cells_under(index)):
            match = replace(match, scored=False, unit="")
        elif (
            in_time_units and index in of_time and not match.unit and (match.is_new or not by_name)
        ):
            figure = "Delay"
        elif len(titled) == 1 and match.item.name.startswith("Residual") and not has_impact:
            (figure,) = titled
        else:
            return match
        return _as_column(header, match, layout.in_place_of(match.item.name, figure))

    return [(i, effect(i, match) if (i, match) in impacts else match) for i, match in candidates]


def _effect_in(cells: Sequence[Cell]) -> str | None:
    """Delay if all the cells are lengths of time with their unit, and Loss if all are money."""
    kinds = set(map(_kind_of_amount, cells)) - {"zero"}
    return "Delay" if kinds == {"time"} else "Loss" if kinds == {"money"} else None


def _kind_of_amount(cell: Cell) -> str | None:
    if isinstance(cell, Measured):
        return kind_of_unit(cell.unit)
    if not isinstance(cell, str):
        return None if cell else "zero"
    text = next(filter(None, reversed(band_ends(cell) or ())), cell)
    words = re.sub(r"[-+\d.,–]", " ", text[:50]).split()
    return kind_of_unit(words[-1]) if words and re.search(r"\d", cell) else None


def _are_no_shares(cells: Sequence[Cell]) -> bool:
    if not cells or any(isinstance(c, Percentage) or "%" in cell_text(c) for c in cells):
        return False
    texts = (cell_text(cell).replace(",", ".") for cell in cells)
    numbers = [abs(float(text)) for text in texts if re.fullmatch(r"-?\d+(\.\d+)?", text)]
    return max(numbers, default=0) >= _LARGEST_USUAL_SHARE or not any(n % 1 for n in numbers)


def _with_losses(
    header: Header, candidates: list[Candidate], cells_under: CellsUnder
) -> list[Candidate]:
    """A plain Cost is a Loss where it cannot be a measure's price, and a residual one a price."""
    plain = {
        index
        for index, match in candidates
        if match.item.kind == "money"
        and header.vocabulary.is_plain_cost(cell_text(header.texts[index]))
    }
    used = [(index, match) for index, match in candidates if cells_under(index)]
    others = {match.item.name for index, match in used if index not in plain}
    names = {match.item.name for _, match in used}
    risks = [*map(cell_text, cells_under(choose_columns(candidates).get("Risk", (0,))[0]))]
    prices = [cells_under(index) for index, match in used if match.item.name == "Cost"]
    has_measures = (
        any(name in ("State", "Measure ID") or name.startswith("Residual") for name in others)
        or any(m.item.name == "Measure" and at < max(plain, default=0) for at, m in used)
        or len(set(risks)) < len(risks)
        or any(len(cells) > len(risks) for cells in prices)
    )
    is_ranged = any(m.item.name == "Loss max" for index, m in used if index in plain)
    change = {}
    if "Loss" not in names and ("Cost" in others or is_ranged or not has_measures):
        change = {"Cost": "Loss"}
    elif names.isdisjoint(("Loss", "Loss max", "Cost")):
        change = {"Residual loss": "Cost"}
    changed = {index for index in plain if any(cells_under(index))}
    return [
        (i, _as_column(header, match, change.get(match.item.name, "")) if i in changed else match)
        for i, match in candidates
    ]
