"""Which clock each activity and lag of a project counts on, and single times on those clocks."""

from dataclasses import replace
from functools import cached_property

from riskxl.model.activity import Link
from riskxl.model.calendar import PROJECT, Calendar
from riskxl.model.project import Project
from riskxl.scheduling.clocks import (
    ELAPSED,
    Clocks,
    clocks_of,
    later,
    moment_of,
    project_time,
    time_on,
)


class Timeline:
    """`calendars` has the calendar of each clock.

    Those that differ only by name share one, unless they have weather, which is drawn for each.
    """

    def __init__(self, project: Project) -> None:
        self._project, usual = project, project.calendar
        used = [project.calendar_of(activity.id) for activity in project.activities]
        used += [project.calendar_of_lag(link) for link in project.links if link.lag]
        unnamed = {
            each: each if each.weather else replace(each, name=PROJECT)
            for each in dict.fromkeys(used)
        }
        plain = replace(usual, name=PROJECT, weather=())
        others = [each for each in dict.fromkeys(unnamed.values()) if each != plain]
        self.calendars: list[Calendar] = [plain]
        if others:
            self.calendars = [usual.elapsed, plain, *(c for c in others if c != usual.elapsed)]
        self.project_clock = int(bool(others))
        self._clock = {each: self.calendars.index(alike) for each, alike in unnamed.items()}

    @property
    def has_one_clock(self) -> bool:
        return len(self.calendars) == 1

    @cached_property
    def as_planned(self) -> Clocks:
        """The clocks without weather."""
        return clocks_of(self.calendars, self.project_clock, mean_weather=False)

    @cached_property
    def on_average(self) -> Clocks:
        """The clocks with the mean weather."""
        if not any(calendar.weather for calendar in self.calendars):
            return self.as_planned
        return clocks_of(self.calendars, self.project_clock, mean_weather=True)

    def clock_of(self, id_: str) -> int:
        """The clock of an activity's durations."""
        return self._clock[self._project.calendar_of(id_)]

    def clock_of_lag(self, link: Link) -> int:
        return self._clock[self._project.calendar_of_lag(link)] if link.lag else ELAPSED

    def moment(self, time: float, evening: bool) -> float:
        """The moment of a time on the project's calendar."""
        calendar = self._project.calendar
        if self.has_one_clock:
            return calendar.without_slivers(time)
        if day := calendar.day_off(time):
            return calendar.elapsed.time_on(day, evening)
        return self.moment_on(self.project_clock, time, evening)

    def time(self, moment: float, evening: bool) -> float:
        """The reverse of `moment`."""
        return project_time(self.as_planned, moment, evening)

    def later(self, clock: int, moment: float, time: float, evening: bool = True) -> float:
        """The moment at which so much time has passed on a clock, without weather."""
        if self.has_one_clock:
            return moment + time
        return later(self.as_planned, clock, moment, time, evening, 0)

    def moment_on(self, clock: int, time: float, evening: bool = True) -> float:
        """The moment at which a clock shows this time, without weather."""
        return moment_of(self.as_planned, clock, time, evening, 0)

    def shown(self, clock: int, moment: float) -> float:
        """The time that a clock shows at a moment, without weather."""
        return time_on(self.as_planned, clock, moment, 0)

    def between(self, clock: int, first: float, second: float) -> float:
        """The time that passes on a clock from one moment to another."""
        return self.shown(clock, second) - self.shown(clock, first)
