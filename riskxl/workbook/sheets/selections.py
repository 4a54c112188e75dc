"""Activities picked by any column of their sheet: `Trade = Steel`."""

import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations

from riskxl.model.activity import Activity
from riskxl.model.calendar import PROJECT
from riskxl.model.wording import first_few
from riskxl.spreadsheet.cells.text import brief, cell_text, folded, name_key, quoted
from riskxl.workbook.sheets.activities import Activities
from riskxl.workbook.sheets.wbs import BETWEEN_NAMES

SELECTION = re.compile(r"([^=]+)=[ ,;]*[^ ,;].*")

# Of a path, so many names can be picked by themselves.
_DEEPEST = 20


class Selections:
    """Finds those of the `kept` activities that a text which matches `SELECTION` picks.

    A cell such as `Building > Roof` is a path, and is picked by any part of it too.
    """

    def __init__(self, activities: Activities, kept: Mapping[str, Activity]) -> None:
        self._activities, self._kept, table = activities, kept, activities.table
        read = [
            (h.place[1], text) for h in table.headings.values() for text in (h.text, h.item.name)
        ]
        self._places = {name_key(text): at for at, text in reversed([*read, *table.own.items()])}
        self._by_value: dict[str, dict[str, set[str]]] = {}

    def ids(self, text: str) -> tuple[str, ...]:
        """In the order of their rows. Several values may be listed."""
        column, value = _split(text)
        by_value = self._values(column)
        values = [value] if _key(value) in by_value else re.split("[,;]", value)
        picked = {id_ for each in values for id_ in by_value.get(_key(each), ())}
        return tuple(id_ for id_ in self._kept if id_ in picked)

    def doubt(self, text: str) -> str:
        """What the text names in vain, if anything."""
        column, value = _split(text)
        by_value = self._values(column)
        if not by_value and name_key(column) not in self._places:
            own = first_few([*map(brief, self._activities.table.own.values())])
            return f"Activities has no column {quoted(column)}" + f", but has {own}" * bool(own)
        values = [] if _key(value) in by_value else re.split(" ?[,;] ?", value)
        if unknown := [quoted(each) for each in values if each and _key(each) not in by_value]:
            there = first_few(
                [*map(brief, dict.fromkeys(filter(None, self._texts(column).values())))]
            )
            there = f", which has {there}" * bool(there)
            return f"no activity has {' or '.join(unknown)} under {brief(column)}{there}"
        return ""

    def _texts(self, column: str) -> dict[str, str]:
        if name_key(column) == "wbsname" and any(a.wbs_name for a in self._kept.values()):
            return {id_: activity.wbs_name for id_, activity in self._kept.items()}
        place, records = self._places.get(name_key(column)), self._activities.records
        cells = {} if place is None else self._activities.table.filled(place)
        blank = PROJECT * (name_key(column) == "calendar")
        return {id_: cell_text(cells.get(records[id_], blank)) for id_ in self._kept}

    def _values(self, column: str) -> dict[str, set[str]]:
        if column not in self._by_value:
            by_value = self._by_value[column] = defaultdict(set)
            for id_, text in (each for each in self._texts(column).items() if each[1]):
                path = folded(text).split(BETWEEN_NAMES, _DEEPEST)
                for first, stop in combinations(range(len(path) + 1), 2):
                    by_value[_key(BETWEEN_NAMES.join(path[first:stop]))].add(id_)
        return self._by_value[column]


def _split(text: str) -> tuple[str, str]:
    column, _, value = text.partition("=")
    return column.strip(), value.strip()


def _key(value: str) -> str:
    return re.sub(" ?> ?", ">", folded(value)).strip('"“”')
