"""What the words in a register's Status, Type and Decision most likely mean."""

import re
from collections.abc import Callable

from riskxl.spreadsheet.cells.dates import is_date
from riskxl.spreadsheet.cells.text import cell_text, name_key, says_nothing
from riskxl.workbook import other_names
from riskxl.workbook.tables.table import Table

_ADDED = {
    name_key(word): meaning
    for meaning, words in other_names.WORDS_3.items()
    for word in words.split()
}


def propose_words(table: Table, newest: int) -> dict[int, dict[str, str]]:
    """By a column's place, the meaning of each of its words; empty where that is not known."""

    def words_at(index: int) -> list[str]:
        cells = dict.fromkeys(table.column(index))
        return [cell_text(cell) for cell in cells if not says_nothing(cell) and not is_date(cell)]

    found: dict[int, dict[str, str]] = {}
    for column, (meaning, choices) in _COLUMNS.items():
        if heading := table.headings.get(column):
            # That a word means open or threat changes nothing, so every format knows it.
            known = choices if newest > 2 else choices[:1]
            added = {word: meant for word, meant in _ADDED.items() if meant in known}
            found[heading.place[1]] = {
                word: meaning(word.lower()) or added.get(name_key(word), "")
                for word in words_at(heading.place[1])
            }
    if newest > 2 and (heading := table.headings.get("Decision")):
        found[heading.place[1]] = {word: _decision(word) for word in words_at(heading.place[1])}
    if table.format.asks and (status := table.headings.get("Status")):
        words = found[status.place[1]]
        words |= {word: "" for word in words if words[word] == "closed" and _is_qualified(word)}
    if any("opportunity" in each.values() or "threat" in each.values() for each in found.values()):
        return found
    strategies = other_names.STRATEGIES_3 if newest > 2 else ()
    named = {heading.place[1]: name for name, heading in table.headings.items()}
    for index in range(max((len(table.rows[r.row]) for r in table.records), default=0)):
        for word in words_at(index) if named.get(index, "Type") in _OF_A_RESPONSE else ():
            if name_key(re.split("[-–:(,]", word)[0]) in strategies:
                found.setdefault(index, {})[word] = "opportunity"
            elif name_key(word) == "opportunity" and named.get(index) == "Category":
                found.setdefault(index, {})[word] = ""
    return found


def is_telling(text: str) -> bool:
    """Whether the text would close a risk, mark a saving or a purchase, or answer a question."""
    key = name_key(text)
    words = (*other_names.CLOSED, *other_names.MAYBE_CLOSED, *other_names.OPPORTUNITY)
    others = (*other_names.YES, "no", "implemented", "inplace", "bought", "refused", "relative")
    return key in words or key in others or _ADDED.get(key) in ("closed", "opportunity")


def _status(text: str) -> str:
    """The first word that tells decides, but "Open, to be closed in May" is left to the user."""
    words, closed = re.findall(r"[^\W\d_]+", text), other_names.CLOSED
    if next((w for w in words if w in (*closed, *other_names.NOT_CLOSED)), "") in closed:
        return "closed"
    is_open = name_key(text) in other_names.OPEN or "".join(words[:1]) in other_names.OPEN
    return "open" if is_open and {*closed, *other_names.MAYBE_CLOSED}.isdisjoint(words) else ""


def _is_qualified(text: str) -> bool:
    """Whether other words may undo that for closed: `Never closed`, `Closed - reopened`."""
    first, *others = re.findall(r"[^\W\d_]+", text.lower().removeprefix("risk"))
    return bool(others) and (first not in other_names.CLOSED or "open" in text.lower())


def _closed(text: str) -> str:
    if name_key(text) in (*other_names.YES, *other_names.CLOSED):
        return "closed"
    return "open" if name_key(text) in ("no", "n", "false", "0", *other_names.OPEN) else ""


def _type(text: str) -> str:
    is_gain = name_key(text) in other_names.OPPORTUNITY or text.strip("() ") in ("+", "+ve")
    if is_gain or ("opportunit" in text and "threat" not in text):
        return "opportunity"
    is_threat = name_key(text) in other_names.THREAT or text.strip("() ") in ("-", "-ve")
    return "threat" if is_threat or ("threat" in text and "opportunit" not in text) else ""


def _decision(text: str) -> str:
    meanings = () if "?" in text else other_names.DECISIONS_3.items()
    return next((meaning for meaning, words in meanings if name_key(text) in words.split()), "")


_OF_A_RESPONSE = ("Measure", "Type", "Category")
_COLUMNS: dict[str, tuple[Callable[[str], str], tuple[str, str]]] = {
    "Status": (_status, ("open", "closed")),
    "Closed": (_closed, ("open", "closed")),
    "Type": (_type, ("threat", "opportunity")),
}
