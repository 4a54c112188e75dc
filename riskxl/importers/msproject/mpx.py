"""An MPX file in any language and encoding, made into the English one that MPXJ's converter takes.

A line is a record: its number, then fields. Names and other texts stay as they are.
"""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date

from riskxl.importers.msproject.mpx_words import ENGLISH, LANGUAGES, word_key
from riskxl.importers.source.decoding import decode, evident_encoding
from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.worktime import YEARS
from riskxl.importers.table.words import LINK_WORDS, MONTHS, english_unit, says_no
from riskxl.model.activity import LINK_TYPES
from riskxl.model.calendar import Calendar
from riskxl.model.errors import FileError
from riskxl.spreadsheet.cells.dates import parse_months
from riskxl.spreadsheet.cells.text import CellError, name_key, quoted
from riskxl.spreadsheet.cells.units import time_unit_named

# MPXJ takes only a few code pages. This one has a letter for every byte, so UTF-8 passes through.
_CARRIER = "437"
# In bytes. MPXJ recognises no file that is shorter.
_SHORTEST_FILE = 512
_CODE_PAGES = {"MAC": "mac-roman", "850": "cp850", "437": "cp437", "ZH": "gb18030", "RU": "cp1251"}
_WESTERN = "read as cp1252"
# Western words never have so many accents in a row.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}")

_CURRENCY, _DATE_SETTINGS, _RESOURCE, _TASK = "10", "12", "50", "70"
# The records that list the fields of resources and tasks: by heading, and by number.
_HEADINGS, _FIELD_LISTS = ("40", "60"), {"41": _RESOURCE, "61": _TASK}
# Recurrences, whose tasks are listed anyway, and workgroup messages.
_NEEDLESS = ("72", "76")
# What the fields of each record hold: by their number for resources and tasks, else by place.
_KINDS: dict[str, dict[str, tuple[int, ...]]] = {
    "11": {"rate": (6, 7)},
    "26": {"date": (1, 2)},
    "30": {"date": (5, 6, 8, 21, 22, 23, 24), "duration": (13, 14, 15, 17, 18, 19, 25, 26)},
    _RESOURCE: {
        "duration": (*range(20, 26),),
        "money": (*range(30, 35), 44),
        "rate": (42, 43),
        "needless": (45, 46, 51),
    },
    "57": {"date": (1, 2)},
    _TASK: {
        "duration": (*range(20, 25), *range(40, 44), *range(45, 49), 66, 67, 92, 93, 94),
        "date": (*range(50, 66), 68, *range(125, 130), 150, 151, 152),
        "flag": (*range(80, 85), *range(110, 121), 122, 123, 135, 136),
        "money": (*range(30, 39), *range(85, 89)),
        "links": (70, 74),
        "constraint": (91,),
        "needless": (95,),
    },
    "75": {"duration": (3, 4, 5, 6, 12), "money": (7, 8, 9), "date": (10, 11)},
}
_ORDERS = {"0": "mdY", "1": "dmY", "2": "Ymd"}
_FULL_NUMERIC_DATE = "20"
_UNITS = {"minutes": "m", "hours": "h", "days": "d", "weeks": "w", "months": "mon"}

_WORD = re.compile(r"(?:[^\W\d]|%)[^\d+\-;,]*")
_LINK = re.compile(r"(\s*\d+)([^\W\d]{2})(.*)", re.DOTALL)


def is_mpx(data: bytes) -> bool:
    start = data[:24].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    return start.startswith((b"MPX,", b"MPX;"))


def english_mpx(data: bytes, name: str, encoding: str | None, notes: Notes) -> bytes:
    """The file for MPXJ. What that makes of it must go through `restored`."""
    text = _decode(data, name, encoding, notes).replace("\xa0", " ").replace("\u202f", " ")
    delimiter = text[3:4]
    try:
        lines = (line.rstrip() + "\n" for line in io.StringIO(text, newline=""))
        records = list(csv.reader(lines, delimiter=delimiter))
    except (csv.Error, TypeError, ValueError):
        raise FileError(f"{name} cannot be read as an MPX file. Export it again.") from None
    translation = _Translation(records, delimiter, name, notes)
    translation.apply()
    records[:1] = [["MPX", "riskxl".ljust(_SHORTEST_FILE), "4.0", _CARRIER], *translation.added]
    # In a file whose own words are Western, that code page is no guess.
    if translation.language is not ENGLISH and notes.get(Topic.ENCODING) == [_WESTERN]:
        del notes[Topic.ENCODING]
    result = io.StringIO()
    kept = (record for record in records if record and record[0] not in _NEEDLESS)
    csv.writer(result, delimiter=delimiter).writerows(kept)
    return result.getvalue().encode("utf-8", "replace")


def restored(xml: bytes) -> bytes:
    """MPXJ's XML with the file's own letters."""
    carried = xml.decode("utf-8").encode(f"cp{_CARRIER}", "replace")
    return carried.decode("utf-8", "replace").encode()


def _decode(data: bytes, name: str, encoding: str | None, notes: Notes) -> str:
    """The first line ends with the code page. Its ANSI is that of whichever Windows wrote it."""
    stated = re.findall(r"\w+", data[:200].splitlines()[0].decode("latin-1"))[-1:]
    encoding = encoding or evident_encoding(data) or _CODE_PAGES.get("".join(stated))
    if encoding or _OTHER_SCRIPT.search(data):
        return decode(data, name, encoding, notes)
    notes.add(Topic.ENCODING, _WESTERN)
    return data.decode("cp1252", "replace")


class _Translation:
    def __init__(self, records: list[list[str]], delimiter: str, name: str, notes: Notes) -> None:
        self._records, self._delimiter, self._name, self._notes = records, delimiter, name, notes
        self._line = 0
        self.added: list[list[str]] = []
        found = {cell for record in records if _number(record) in _HEADINGS for cell in record}
        for _, record, at, kind in self._fields():
            found.update(_WORD.findall(record[at]) if kind not in ("date", "money") else ())
        keys = set(map(word_key, found))
        self.language = max(LANGUAGES, key=lambda each: len(keys & each.english.keys()))
        # The decimal mark, unless the file names one, shows in a version such as 4,0.
        marks = ".," if "," in "".join(records[0][2:3]) else ",."
        thousands, decimal = self._settings(_CURRENCY, "$", "1", "2", *marks)[4:6]
        grouping = re.escape(thousands if thousands not in ("", decimal) else " ")
        self._thousands = re.compile(rf"(?<=\d){grouping}(?=\d{{3}})")
        settings = self._settings(_DATE_SETTINGS, "1", "0", "480", "/", ":", "am", "pm", "")
        self._order = _ORDERS.get(settings[1].strip(), "mdY")
        self._clock = re.compile(rf"\s\d\d?{re.escape(settings[5] or ':')}\d\d(?![\d./-])\D*$")
        settings[4], settings[8] = "/", _FULL_NUMERIC_DATE

    def _settings(self, number: str, *defaults: str) -> list[str]:
        """A record of settings, filled up with `defaults`. One that the file lacks is `added`."""
        record = next((each for each in self._records if _number(each) == number), [number])
        if len(record) == 1:
            self.added.append(record)
        record += defaults[len(record) - 1 :]
        return record

    def apply(self) -> None:
        translators: dict[str, Callable[[str], str]] = {
            "date": self._date,
            "duration": self._duration,
            "money": self._ungrouped,
            "rate": self._rate,
            "links": self._links,
            "constraint": self._constraint,
            "flag": lambda text: "No" if says_no(text) else "Yes",
            "needless": lambda _: "",
        }
        done: dict[tuple[str, str], str] = {}
        for line, record, at, kind in self._fields():
            self._line = line
            if (key := (kind, record[at])) not in done:
                done[key] = translators[kind](record[at].strip())
            record[at] = done[key]

    def _fields(self) -> Iterator[tuple[int, list[str], int, str]]:
        """Each filled field that may hold words: its line, record, place and kind."""
        kinds = {
            number: {str(field): kind for kind, fields in of_record.items() for field in fields}
            for number, of_record in _KINDS.items()
        }
        listed: dict[str, list[str]] = {_RESOURCE: [], _TASK: []}
        for line, record in enumerate(self._records, 1):
            number = _number(record)
            if number in _FIELD_LISTS and not listed[_FIELD_LISTS[number]]:
                listed[_FIELD_LISTS[number]] = ["", *map(str.strip, record[1:])]
            fields = listed.get(number, map(str, range(len(record))))
            for at, (field, text) in enumerate(zip(fields, record, strict=False)):
                if (kind := kinds.get(number, {}).get(field)) and text.strip():
                    yield line, record, at, kind

    def _date(self, text: str) -> str:
        if not re.search(r"\d", text):
            return ""
        clock = self._clock.search(text)
        with suppress(ValueError, OverflowError):
            day = _day(text[: clock.start()] if clock else text, self._order)
            return day.strftime("%" + "/%".join(self._order)) + (clock[0] if clock else "")
        self._notes.add(Topic.BAD_DATE, f"{quoted(text)} on line {self._line}")
        return ""

    def _ungrouped(self, text: str) -> str:
        """MPXJ would stop reading a number at its thousands mark."""
        return self._thousands.sub("", text)

    def _duration(self, text: str) -> str:
        text = self._ungrouped(text)
        return _WORD.sub(lambda word: self._unit(word[0]), text) if re.search(r"\d", text) else ""

    def _rate(self, text: str) -> str:
        amount, slash, unit = self._ungrouped(text).rpartition("/")
        return f"{amount}/{self._unit(unit)}" if slash else unit

    def _unit(self, word: str) -> str:
        if unit := self.language.english.get(word_key(word)):
            return unit
        with suppress(CellError, KeyError):
            return _UNITS[time_unit_named(english_unit(word) or "", Calendar()) or ""]
        raise self._unknown(word, "unit of time")

    def _links(self, text: str) -> str:
        def link(match: re.Match[str]) -> str:
            key = word_key(match[2])
            kind = self.language.english.get(key) or LINK_WORDS.get(key, match[2].upper())
            if kind not in LINK_TYPES:
                raise self._unknown(match[2], "type of link")
            lag = self._duration(match[3])
            if self.language is not ENGLISH:
                # MS Project has no lags in years. Outside English, MPXJ writes that for percent.
                lag = re.sub(r"(?<=\d)y$", "%", lag)
            return match[1] + kind + lag

        return self._delimiter.join(_LINK.sub(link, each) for each in text.split(self._delimiter))

    def _constraint(self, text: str) -> str:
        if constraint := self.language.english.get(word_key(text)):
            return constraint
        self._notes.add(Topic.UNUSED, f"the constraint {quoted(text)}")
        return text

    def _unknown(self, word: str, what: str) -> FileError:
        return FileError(
            f"{self._name}, line {self._line}: {quoted(word)} is no {what} that riskxl knows. "
            "Save the schedule as MS Project XML, and import that file."
        )


def _day(text: str, order: str) -> date:
    """The date in text such as `Di 07.01.03` or `7 janv. '03`. Raises ValueError if it has none."""
    numbers = list(map(int, re.findall(r"\d+", text)))
    if len(numbers) == 2:
        numbers.insert(order.index("m"), _month(text))
    parts = dict(zip(order, numbers, strict=True))
    year = parts["Y"] if parts["Y"] >= 100 else YEARS.start + (parts["Y"] - YEARS.start) % 100
    return date(year, parts["m"], parts["d"])


def _month(text: str) -> int:
    """From the last word that names one, since a weekday before it may look alike. 0 if none."""
    for word in reversed(re.findall(r"[^\W\d_]{3,}", text)):
        for spelling in (word, MONTHS.get(name_key(word)[:3], word)):
            with suppress(CellError):
                return parse_months(spelling)[0]
    return 0


def _number(record: list[str]) -> str:
    return record[0].strip() if record else ""
