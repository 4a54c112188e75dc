"""Lists of IDs and of links, as planners type them: `3, 5`, `27FF+1d`, `12SS-2 days`."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from riskxl.model.activity import LINK_TYPES
from riskxl.model.limits import LONGEST_CELL
from riskxl.spreadsheet.cells.grid import Cell, Padded, Percentage
from riskxl.spreadsheet.cells.text import (
    CellError,
    cell_text,
    name_key,
    plain,
    quoted,
    says_nothing,
    tidy,
)
from riskxl.spreadsheet.cells.values import PLAIN, Notation, parse_duration, parse_share
from riskxl.workbook.tables.ids import RETYPE, IdIndex, refuse_date

_SIGN = "[-+\u2010-\u2014\u2212]"
_TYPE = re.compile(r" ?[:(\[]? ?(FS|SS|FF|SF)", re.IGNORECASE)
_LAG = re.compile(rf" ?\(?({_SIGN}) ?(\d{{1,15}}(?:\.\d{{1,20}})?|\.\d{{1,20}})")
_COMMA_LAG = re.compile(rf" ?\(?({_SIGN}) ?(\d{{1,15}},\d{{1,20}})")
_UNIT = re.compile(r" ?(%|(?:working |work |elapsed |calendar )?[^\W\d_]{1,20}\.?\??)")
_END = re.compile(r"[)\]]?(?: ?(?:[,;/&|，；、] ?)+(?:and )?| and | |$)", re.IGNORECASE)
_WORD = re.compile(r"[^,;]*")
_ID_END = re.compile(r"(?=[\W_]|FS|SS|FF|SF|$)", re.IGNORECASE)

Warn = Callable[[str], None]
# How to read the lag after an ID. Its hours and weeks may be those of that activity's calendar.
LagNotation = Callable[[str], Notation]


@dataclass(frozen=True)
class TypedLink:
    """A link to `predecessor`. A `lag` that is a `Percentage` is a share of its duration."""

    predecessor: str
    type: str = "FS"
    lag: float = 0.0

    def lag_after(self, predecessor_duration: float) -> float:
        """The lag in time units."""
        return self.lag * predecessor_duration if isinstance(self.lag, Percentage) else self.lag


def parse_links(
    cell: Cell, ids: IdIndex, notation: LagNotation = lambda _: PLAIN, warn: Warn = lambda _: None
) -> list[TypedLink]:
    """The links in a Predecessors cell. `warn` hears how a doubtful cell was read."""
    if isinstance(cell, str) and cell in ids.ids:
        return [TypedLink(cell)]
    text = cell_text(cell)
    if (says_nothing(cell) or text == "0") and not ids.find(text):
        return []
    return _parse(cell, _Scanner(ids, notation), warn)


def parse_ids(cell: Cell, ids: IdIndex, warn: Warn = lambda _: None) -> list[str]:
    """The IDs in a cell that lists one or more."""
    if isinstance(cell, str) and cell in ids.ids:
        return [cell]
    return [link.predecessor for link in _parse(cell, _Scanner(ids, None), warn)]


def parse_link_type(cell: Cell) -> str:
    """FS from `fs`, `F-S` or `Finish to Start`."""
    key = name_key(re.sub(r"\(..\)", "", cell_text(cell)))
    key = re.sub("finish|end", "f", key.replace("start", "s")).replace("to", "").upper()
    if key not in LINK_TYPES:
        raise CellError("it must be FS, SS, FF or SF")
    return key


def parse_lag(cell: Cell, notation: Notation = PLAIN, unit: str | None = None) -> float:
    """A length of time, or a `Percentage`."""
    if isinstance(cell, Percentage) or (isinstance(cell, str) and "%" in plain(cell)):
        return parse_share(cell, notation)
    return parse_duration(cell, notation, unit)


def _parse(cell: Cell, scanner: "_Scanner", warn: Warn) -> list[TypedLink]:
    refuse_date(cell)
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return [TypedLink(id_) for id_ in _ids_in_number(cell, scanner.ids, warn)]
    text = cell if isinstance(cell, str) else cell_text(cell)
    if len(text) > LONGEST_CELL:
        raise CellError(f"that is past the limit of {LONGEST_CELL:,} characters")
    if found := scanner.ids.find(tidy(text)):
        return [TypedLink(found)]
    text = tidy(";".join(text.strip().splitlines())).lstrip(",; ")
    if not text:
        raise CellError("it names no activity")
    # Where semicolons part the links, a comma is a decimal mark.
    links = replace(scanner, decimal_comma=";" in text).scan(text)
    lag = _COMMA_LAG.search(text) if ";" not in text else None
    if lag and replace(scanner, decimal_comma=True).scan(text) != links:
        warn(f"the comma in {lag[2]} is taken to part two links. Write a decimal lag with a point")
    return links


def _ids_in_number(number: float, ids: IdIndex, warn: Warn) -> list[str]:
    """The IDs behind a number: Excel makes 1.1 of `1.10`, 2.3 of `2,3`, 101102 of `101,102`."""
    text = cell_text(number)
    equal = ids.equal_to(text)
    if text in equal and (len(equal) == 1 or isinstance(number, Padded)):
        equal = [text]
    if len(equal) > 1:
        if text not in ids.stored_as_numbers:
            raise CellError(f"as a number it could be the ID {' or '.join(equal)}. {RETYPE}")
        warn(f"it is read as the ID {text}, but {' and '.join(equal)} are the same number")
        return [text]
    if equal and "." not in text:
        return equal
    lists = [each for each in _lists_behind(text) if ids.ids.issuperset(each)]
    if equal:
        if lists:
            warn(f"it is read as the ID {equal[0]}. If you meant two, type {'; '.join(lists[0])}")
        return equal
    if not lists:
        hint = f". If Excel made a number of a list: {RETYPE}" if "." in text else ""
        raise CellError(f"no activity has that ID{hint}")
    if len(lists) > 1 or ids.has_decimals:
        meant = " or ".join(",".join(each) for each in lists)
        raise CellError(f"no activity has that ID, but Excel makes it of {meant}. {RETYPE}")
    warn(f"Excel has made a number of a list, so it is read as {'; '.join(lists[0])}")
    return lists[0]


def _lists_behind(number: str) -> list[list[str]]:
    """The lists of IDs that Excel turns into this number."""
    whole, point, fraction = number.partition(".")
    if point:
        return [[whole, fraction + "0" * zeros] for zeros in range(5)]
    return [f"{int(whole):,}".split(",")] if whole.isdecimal() and len(whole) > 3 else []


@dataclass
class _Scanner:
    """Splits text into links. An ID may hold anything, so the longest one that fits wins.

    Without a `notation`, it reads bare IDs.
    """

    ids: IdIndex
    notation: LagNotation | None
    decimal_comma: bool = False

    def scan(self, text: str) -> list[TypedLink]:
        """The links in the text. The search keeps its own stack: a list can be thousands long."""
        links: list[TypedLink] = []
        options = [self._links_at(text, 0)]
        visited = {0}
        while options:
            step = next(options[-1], None)
            if step is None:
                options.pop()
                del links[-1:]
                continue
            link, end = step
            if end == len(text):
                return [*links, link]
            if end not in visited:
                visited.add(end)
                links.append(link)
                options.append(self._links_at(text, end))
        raise self._fault(text, max(visited))

    def _links_at(self, text: str, start: int) -> Iterator[tuple[TypedLink, int]]:
        """Each link that can begin at `start`, with the place where the next one would begin."""
        # The margin is for zeros that the ID itself lacks, as in 007 or 7.0.
        last = start + self.ids.longest + 4
        stops = [end.start() for end in _ID_END.finditer(text, start + 1, last + 2)]
        for stop in reversed(stops):
            if text[stop - 1] in " ." and text[start:stop] not in self.ids.ids:
                continue
            if id_ := self.ids.find(text[start:stop]):
                for kind, lag, position in self._suffixes(text, stop, id_):
                    if end := _END.match(text, position):
                        yield TypedLink(id_, kind, lag), end.end()
        name = _word_at(text, start)
        if (id_ := self.ids.find_named(name)) and (end := _END.match(text, start + len(name))):
            yield TypedLink(id_), end.end()

    def _suffixes(self, text: str, start: int, id_: str) -> Iterator[tuple[str, float, int]]:
        """Each type and lag that can follow an ID, with the place where they end."""
        if self.notation:
            typed = _TYPE.match(text, start)
            kind, position = (typed[1].upper(), typed.end()) if typed else ("FS", start)
            for pattern in (_COMMA_LAG, _LAG) if self.decimal_comma else (_LAG, _COMMA_LAG):
                if lag := pattern.match(text, position):
                    for amount, end in self._lags(text, lag, typed is not None, self.notation(id_)):
                        yield kind, amount, end
            if typed:
                yield kind, 0.0, position
        yield "FS", 0.0, start

    def _lags(
        self, text: str, lag: re.Match[str], typed: bool, notation: Notation
    ) -> Iterator[tuple[float, int]]:
        amount = lag[1] + lag[2].replace(",", ".")
        notation = replace(notation, decimal_mark=".")
        unit = _UNIT.match(text, lag.end())
        if unit and _END.match(text, unit.end()) and self._is_unit(unit, notation):
            yield parse_lag(f"{amount} {unit[1]}", notation), unit.end()
        # Without a type or a unit, 3-5 may be a range, and 3+5 two IDs.
        elif typed or (lag[1] == "+" and not self.ids.find(lag[2])):
            yield parse_lag(amount, notation), lag.end()

    def _is_unit(self, unit: re.Match[str], notation: Notation) -> bool:
        word = unit[1].rstrip("?")
        if word != "%" and not notation.time_unit_named(word):
            return False
        if unit[0].startswith(" ") and word in self.ids.ids:
            raise CellError(
                f"{word} could be an activity or the unit of the lag. "
                "Put a comma before an activity, and no space before a unit"
            )
        return True

    def _fault(self, text: str, position: int) -> CellError:
        """Names every part that cannot be read, from the first on."""
        parts = [part.strip() for part in re.split("[,;]", text[position:], maxsplit=50)[:50]]
        unread = [
            part
            for index, part in enumerate(parts)
            if index == 0 or (part and next(self._links_at(part, 0), None) is None)
        ]
        named = " or ".join(quoted(part) for part in unread[:5])
        if unread == [text]:
            reason = "no activity has that ID"
        else:
            reason = f"no activity has the ID {named}"
        if self.notation and re.search(f"{_SIGN}|FS|SS|FF|SF", named, re.IGNORECASE):
            reason += ". A link is an ID, a type and a lag, such as 27FF+1d or 12SS-2 days"
        return CellError(reason)


def _word_at(text: str, start: int) -> str:
    match = _WORD.match(text, start, start + 300)
    return match[0].rstrip() if match else ""
