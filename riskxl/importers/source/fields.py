"""The records of files that programs write: XML elements and XER rows."""

import re
from datetime import date, datetime

from riskxl.importers.source.worktime import YEARS
from riskxl.model import limits
from riskxl.model.errors import InputError
from riskxl.spreadsheet.cells.text import quoted, tidy

_MOMENT = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?)[:.](\d\d))?", re.ASCII)
# The decimal comma, the Arabic decimal mark, and the minus sign of Nordic settings.
_PLAIN_NUMBER = str.maketrans(",\u066b\u2212", "..-")

# What stands for a date that was never set: MS Project's first day, and Java's in any time zone.
_NO_DATES = (date(1984, 1, 1), date(1970, 1, 1), date(1969, 12, 31))


class Fields:
    """Named values as text. A missing one is blank. `place` tells the user which record it is."""

    def __init__(self, values: dict[str, str], place: str) -> None:
        self._values = values
        self.place = place

    def __getitem__(self, name: str) -> str:
        return self._values.get(name, "").strip()

    def label(self, *names: str) -> str:
        """The first of these fields that is filled in, on one line."""
        return next((tidy(self[name]) for name in names if self[name]), "")

    def flag(self, name: str, default: bool = False) -> bool:
        return self[name].lower() in ("1", "true", "y") if self[name] else default

    def optional_number(self, name: str) -> float | None:
        """P6 writes the decimal mark of its computer's language, and never a thousands mark."""
        if self[name] in ("", "NaN"):
            return None
        try:
            number = float(self[name].translate(_PLAIN_NUMBER))
        except ValueError:
            raise self.fault(name, "a number") from None
        if not abs(number) <= limits.MOST_MONEY:
            raise self.fault(name, "a number of ordinary size")
        return number

    def number(self, name: str) -> float:
        return self.optional_number(name) or 0.0

    def moment(self, *names: str) -> datetime | None:
        """The first of these dates that is given."""
        for name in names:
            if self[name] in ("", "NA"):
                continue
            match = _MOMENT.match(self[name])
            try:
                year, month, day, hour, minute = map(int, match.groups("0") if match else ())
                moment = datetime(year, month, day, min(hour, 23), minute if hour < 24 else 59)
            except ValueError:
                raise self.fault(name, "a date") from None
            if year in YEARS and moment.date() not in _NO_DATES:
                return moment
        return None

    def fault(self, name: str, wanted: str) -> InputError:
        return InputError(
            f"{self.place}: {name} is {quoted(self[name])}; it must be {wanted}. "
            "Export the schedule again."
        )
