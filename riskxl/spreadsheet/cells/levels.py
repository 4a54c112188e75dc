"""Scores, ratings and bands, as risk registers give them: 4, `High`, `3 - Medium`, `10-30%`."""

import re
import unicodedata

from riskxl.spreadsheet.cells.grid import Cell, Measured, Percentage
from riskxl.spreadsheet.cells.text import cell_text, name_key, plain
from riskxl.spreadsheet.cells.units import kind_of_unit

# Registers score from 1 to 5, or to 10.
HIGHEST_SCORE = 10

# What sets a level apart from its neighbour, as in H+.
MARKS = "+-*!"
_MARKED = re.compile(r"([^\W\d_][^\d(]*?) ?([-+*!]+)( ?\(.*)?")

_SHORT_FORMS = {
    "vl": "verylow", "vlow": "verylow", "l": "low", "m": "medium", "med": "medium", "h": "high",
    "vh": "veryhigh", "vhigh": "veryhigh",
}  # fmt: skip
_RATING = re.compile(
    "(very|extremely|highly|almost)?(low|medium|moderate|high|extreme|critical|severe|major|minor"
    "|(in)?significant|negligible|catastrophic|rare|(un)?likely|possible|probable|certain"
    "|red|amber|yellow|green)"
)
_SCORE_AND_WORDS = re.compile(r"\(?(\d\d?)(?![.,]?\d)\W*([^\W\d_].*)")
_BAND = re.compile(
    r"[>≥= ]*([^\d-]*\d[\d.,' ]*[^\d-]*?) ?(?:(?<!\d[eE])-|\.\.|\bto\b)"
    r"[<≤= ]*([^\d-]*\d[\d.,' ]*)(\D*)"
)
_REMARK = re.compile(r"(?i)( \(|[,;] (?=[a-z])| (chance|probability|likel|delay|slip)).*")
_OPEN_BAND = re.compile(r"(?i)(?:(<=?|≤|less than|under|up to)|>=?|≥|more than|over) ?(.+)")


def is_score(cell: Cell, highest: float = HIGHEST_SCORE) -> bool:
    """Whether the cell is a small whole number without a unit."""
    text = "" if isinstance(cell, Percentage | Measured) else cell_text(cell)
    return bool(re.fullmatch(r"[0-9]{1,3}", text)) and int(text) <= highest


def is_rating(cell: Cell) -> bool:
    """Whether the cell is one of the usual words for a level, with or without its score."""
    return isinstance(cell, str) and any(
        _RATING.fullmatch(k.rstrip(MARKS)) for k in level_keys(cell)
    )


def is_worded(cell: Cell) -> bool:
    """Whether the cell names a level in words. `3 - Medium` does, and `3 weeks` does not."""
    if not isinstance(cell, str):
        return False
    if is_rating(text := plain(cell)) and not re.fullmatch(r"(?i)[\d.,]+ ?[hm]", text):
        return True
    if scored := _SCORE_AND_WORDS.fullmatch(text):
        return not re.search(r"\d", scored[2]) and not kind_of_unit(scored[2])
    return bool(re.search(r"[^\W\d_]", text)) and not re.search(r"\d", text)


def level_keys(cell: Cell) -> list[str]:
    """What a level may be listed under: `3 - Medium` under that, under 3, or under Medium.

    The first key keeps any symbols, so that `H+` is not `H`, and a symbol alone is a level.
    """
    text = plain(cell_text(float(cell) if isinstance(cell, Percentage) else cell))[:100]
    if re.fullmatch(r"[-+\d.,]+", text):
        return [text.replace(",", ".")]
    if marked := _MARKED.fullmatch(text):
        return [key + marked[2] for key in level_keys(marked[1])[:1]]
    symbols = "".join(letter for letter in text if unicodedata.category(letter)[0] == "S")
    parts = [text]
    if scored := _SCORE_AND_WORDS.fullmatch(text):
        parts += scored.groups()
    parts += [piece for part in parts for piece in re.split(r"[(:=]| - ", part, maxsplit=1)]
    keys = (name_key(part) for part in parts if "%" not in part or part == text)
    words = [_SHORT_FORMS.get(key, key) for key in keys if key]
    own = "".join(words[:1]) + symbols or text.strip("()") or text
    return list(dict.fromkeys([own, *words])) if own else []


def band_ends(cell: Cell) -> tuple[str, str | None] | None:
    """The ends of `1-2 weeks`, `<10%` or `>70%`, each with its unit. An open top is None.

    A remark may follow, as in `1-2 weeks (absorbed by float)`.
    """
    if not isinstance(cell, str):
        return None
    text = _REMARK.sub("", plain(cell)[:100])
    if band := _BAND.fullmatch(text):
        low, high, unit = (part.strip() for part in band.groups())
        return (f"{low} {unit}" if low[-1].isdecimal() else low), f"{high} {unit}"
    if open_ended := _OPEN_BAND.fullmatch(text):
        return ("0", open_ended[2]) if open_ended[1] else (open_ended[2], None)
    return None
