"""Which column or setting a header stands for, and the unit that it names."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Generic, TypeVar

from riskxl.model.calendar import Calendar
from riskxl.spreadsheet.cells.grid import Cell
from riskxl.spreadsheet.cells.text import CellError, is_typo, name_key, plain, singular
from riskxl.spreadsheet.cells.units import split_money_unit, split_rate_unit, time_unit_named
from riskxl.workbook.layout import FORMAT, Field, SheetSpec

N = TypeVar("N", bound=Field | SheetSpec)

OWN_NAME = 0
TYPO = 1000

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_PERIODS = {"hourly": "hour", "daily": "day", "weekly": "week", "monthly": "month", "day": "day"}
_OTHER_UNITS = re.compile("%.*|percent(age)?|pct|s|secs?|seconds?", re.IGNORECASE)
_LONGEST_NAME = 120
_MOST_WORDS = 5

# Each kind of table looks for its header in the same cells.
_CACHED = 20_000


@dataclass(frozen=True)
class Match(Generic[N]):
    """The item that a name stands for, and the unit named with it.

    `rank` is `OWN_NAME`, the place among the other names, or `TYPO`. A `scored` name says that it
    heads scores. Of two headers for one column, that with the lower `doubt` has the more telling
    cells. `is_new` if the name came after format 1.
    """

    item: N
    unit: str
    rank: int
    scored: bool = False
    doubt: int = 0
    is_new: bool = False


class Vocabulary(Generic[N]):
    """Recognises names in spite of case, spacing, plurals, units and small typos.

    It has the items and names up to those of format `newest`. Format 3 brought the `added` names.
    """

    def __init__(
        self,
        items: Sequence[N],
        other_names: Mapping[str, str],
        added: Mapping[str, str] | None = None,
        newest: int = FORMAT,
    ) -> None:
        self.items = [item for item in items if item.since <= newest]
        self._names: dict[str, list[Match[N]]] = {}
        # A header that nearly spells a foreign word is seldom meant for it.
        self._spelt: set[str] = set()
        for item in self.items:
            names = [item.name, other_names.get(item.name, ""), getattr(item, "also", "")]
            since = {_key(n): 1 + n.startswith("+") for n in ", ".join(names).split(", ") if n}
            self._spelt.update(since)
            for name in filter(None, (added or {}).get(item.name, "").split(", ")):
                since.setdefault(_key(name), 3)
            for rank, key in enumerate(key for key in since if since[key] <= newest):
                is_new = max(since[key], item.since) > 1
                self._names.setdefault(key, []).append(Match(item, "", rank, is_new=is_new))

    def named(self, name: str) -> N | None:
        """The item whose own name this is."""
        return next((item for item in self.items if item.name == name), None)

    def matches(self, cell: Cell) -> list[Match[N]]:
        """What the cell names. There can be two: Task is an activity's ID or its name."""
        for key, suffix, unit in _names_and_units(cell):
            if (named := self._names.get(key)) and is_unit(suffix):
                return [replace(match, unit=unit) for match in named]
        return []

    def typo(self, cell: Cell) -> Match[N] | None:
        """The one item that the cell misspells. Short words are too alike: Post is not Cost."""
        for key, suffix, unit in _names_and_units(cell):
            if not is_unit(suffix):
                continue
            found = {
                named[0].item: named[0]
                for name, named in reversed(self._names.items())
                for form in ((key, f"{key}s") if name in self._spelt else ())
                if is_typo(form, name) and _is_safe_typo(form, name, named[0].rank)
            }
            if len(found) == 1:
                return replace(found.popitem()[1], unit=unit, rank=TYPO)
        return None

    def resembling(self, cell: Cell) -> list[N]:
        """The items whose name is nearly the cell's, or is a part of it."""
        if not isinstance(cell, str) or len(cell) > _LONGEST_NAME:
            return []
        words = re.findall(r"[^\W\d_]+", cell)
        runs = {_key("".join(words[at : at + n])) for at in range(len(words)) for n in (1, 2)}
        key = _key(_BRACKETS.sub("", cell))
        return [
            item
            for item in self.items
            if (own := _key(item.name)) in runs
            or (len(key) > 2 and (is_typo(key, own) or own.startswith(key)))
        ]


@lru_cache(maxsize=_CACHED)
def is_unit(text: str) -> bool:
    """Whether the text is a unit of time or money, a rate, or a percent sign."""
    calendar = Calendar()
    try:
        money, _ = split_rate_unit(text, calendar)
        return bool(
            _OTHER_UNITS.fullmatch(text)
            or split_money_unit(money)
            or time_unit_named(text, calendar)
        )
    except CellError:
        # A unit that cannot be converted is still one, and is refused where it is used.
        return "/" not in text


def _key(name: str) -> str:
    return singular(name_key(name))


def _is_safe_typo(key: str, name: str, rank: int) -> bool:
    if rank != OWN_NAME:
        return len(name) >= 8 and key[:2] == name[:2]
    doubled = re.sub(r"(.)\1", r"\1", key) == name
    return len(name) > 5 or (len(name) > 2 and (doubled or sorted(key) == sorted(name)))


def _names_and_units(cell: Cell) -> list[tuple[str, str, str]]:
    """The ways to split a header, the longest name first.

    Each is a name key, the words after it, and the unit that these and the brackets would give.
    """
    return _splits(cell) if isinstance(cell, str) and len(cell) <= _LONGEST_NAME else []


@lru_cache(maxsize=_CACHED)
def _splits(header: str) -> list[tuple[str, str, str]]:
    text = plain(header)
    splits = [] if _has_symbol(text) else [(_key(text), "", "")]
    if " % " in text:
        splits.append((_key(text), "", "%"))
    bracketed = " ".join(_BRACKETS.findall(text))
    words = re.findall(r"[^\W_]+|[^\s_,:*-]", _BRACKETS.sub(" ", text))
    if len(words) > 1 and words[0].lower() in _PERIODS:
        bracketed += f" per {_PERIODS[words.pop(0).lower()]}"
    elif len(words) > 1 and _has_symbol(words[0]):
        words.append(words.pop(0))
    for count in range(min(len(words), _MOST_WORDS), 0, -1):
        name = " ".join(words[:count])
        unit = re.sub("(?i)^in ", "", " ".join(words[count:]))
        if not _has_symbol(name):
            splits.append((_key(name), unit, f"{unit} {bracketed}".strip()))
    return splits


def _has_symbol(text: str) -> bool:
    return any(letter == "%" or unicodedata.category(letter) == "Sc" for letter in text)
