"""A stand-in for Excel, as an engine under xlwings' own classes, on Windows or on a Mac.

riskxl calls the real xlwings, which calls this. Every call counts as a step, and any step can be
made to fail, before or after it has had its effect.
"""

import re
from pathlib import Path
from types import SimpleNamespace

import xlwings

from tests.support.excel_data import NAMED_ERRORS, ExcelError, load, step
from tests.support.excel_sheets import Names, Sheets


def setting(name):
    def get(self):
        return self.state[name]

    def put(self, value):
        self.state[name] = value
        self.history.append((name, value))

    get.__qualname__, put.__qualname__ = f"App.{name}", f"App.{name}="
    return property(step(get), step(put))


class Engine:
    name, type = "excel", "desktop"

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        def clean(value):
            if value in ("", None):
                return empty_as
            if isinstance(value, int) and value in NAMED_ERRORS:
                return NAMED_ERRORS[value] if err_to_str else None
            return value

        return [[clean(value) for value in row] for row in data]

    @staticmethod
    def prepare_xl_data_element(x, *_):
        return "" if x is None else x


class App:
    engine, pid = Engine(), 1
    screen_updating = setting("screen_updating")
    display_alerts = setting("display_alerts")
    status_bar = setting("status_bar")

    def __init__(self, system):
        self.excel, self.mac = self, system == "mac"
        self.state = {"screen_updating": True, "display_alerts": True, "status_bar": False}
        self.open_books, self.history, self.alerts, self.steps = [], [], [], []
        self.failing_step, self.fails_late, self.has_formula2 = None, False, True
        self.mode, self.local_formats = "automatic", {}

    @property
    def front(self):
        return xlwings.App(impl=self)

    @property
    def books(self):
        return Books(self)

    @property
    def calculation(self):
        return self.mode

    @step
    def calculate(self):
        for data in (data for book in self.open_books for data in book.data):
            data.values |= data.uncalculated

    def activate(self, steal_focus=False):
        pass

    # What the user clicks when asked.
    answer = "no"

    def alert(self, prompt, title, buttons, mode, callback):
        self.alerts.append(prompt)
        return "ok" if buttons == "ok" else self.answer


class Books:
    def __init__(self, excel):
        self.excel = self.app = excel

    def __call__(self, name_or_index):
        return {book.name: book for book in self.excel.open_books}[name_or_index]

    def __iter__(self):
        return iter(self.excel.open_books)

    @step
    def open(self, fullname, *_):
        self.excel.open_books.append(Book(self.excel, Path(fullname)))
        return self.excel.open_books[-1]


class Book:
    def __init__(self, excel, path):
        self.excel = self.app = excel
        self.name, self.path, self.data = path.name, path, load(path)
        self.active, self.defined, self.from_1904 = self.data[0], {}, False
        self.last_cell = 2**20, 16_384

    @property
    def api(self):
        if self.excel.mac:
            return SimpleNamespace(date_1904=SimpleNamespace(get=lambda: self.from_1904))
        return SimpleNamespace(Date1904=self.from_1904)

    @property
    def sheets(self):
        return Sheets(self)

    @property
    def names(self):
        return Names(self)

    @step
    def close(self):
        self.excel.open_books.remove(self)

    def activate(self):
        pass

    def _find(self, key):
        if isinstance(key, int):
            return self.data[key - 1]
        for data in self.data:
            if data.name.lower() == key.lower():
                return data
        raise ExcelError(f"There is no sheet {key}")

    def _rewrite(self, old, new):
        """What Excel does to formulas and names when a sheet is renamed or deleted."""
        mention = re.compile(rf"'{re.escape(old)}'!|(?<![\w']){re.escape(old)}!")
        new = f"'{new}'!" if " " in new else f"{new}!"
        self.defined = {mention.sub(new, k): mention.sub(new, v) for k, v in self.defined.items()}
        for data in self.data:
            data.formulas = {at: (mention.sub(new, f), k) for at, (f, k) in data.formulas.items()}


def start_excel(system, monkeypatch, home):
    """The stand-in, with riskxl told that it runs on this system. `front` is its `xlwings.App`."""
    excel = App(system)
    use_home(system, monkeypatch, home)
    running = SimpleNamespace(active=excel.front)
    monkeypatch.setattr(xlwings.main, "apps", running)
    monkeypatch.setattr(xlwings, "apps", running)
    monkeypatch.setattr(xlwings.Book, "caller", lambda: SimpleNamespace(app=excel.front))
    monkeypatch.setattr(xlwings, "engines", {"excel": xlwings.Engine(impl=excel.engine)})
    exchange = home / "Library/Containers/com.microsoft.Excel/Data"
    exchange.mkdir(parents=True, exist_ok=True)
    monkeypatch.setattr("tempfile.tempdir", str(exchange))
    return excel


def use_home(system, monkeypatch, home):
    """Have riskxl take this for the user's home folder on this system."""
    monkeypatch.setattr("riskxl.excel.places.system", lambda: system)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(home))
    monkeypatch.setenv("APPDATA", str(home / "AppData/Roaming"))
