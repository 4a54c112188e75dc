"""Choose the risk measures that a project should buy.

    project = riskxl.read("plant.xlsx")
    result = riskxl.solve(project)
    riskxl.write(result, "plant.xlsx", "plant.solved.xlsx")

The names in `__all__` are the public interface. Each is loaded when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from riskxl.version import __version__

if TYPE_CHECKING:
    from riskxl.api import read, solve, write
    from riskxl.jobs.batch import solve_batch
    from riskxl.jobs.outcome import Outcome
    from riskxl.model.activity import Activity, Labor, Link, Resource
    from riskxl.model.calendar import Calendar, Weather
    from riskxl.model.errors import FileError, InputError, Problem, RiskxlError
    from riskxl.model.project import Project
    from riskxl.model.ranges import Range
    from riskxl.model.risk import Risk, State
    from riskxl.model.settings import Settings
    from riskxl.result import Result

__all__ = [
    "Activity",
    "Calendar",
    "FileError",
    "InputError",
    "Labor",
    "Link",
    "Outcome",
    "Problem",
    "Project",
    "Range",
    "Resource",
    "Result",
    "Risk",
    "RiskxlError",
    "Settings",
    "State",
    "Weather",
    "__version__",
    "read",
    "solve",
    "solve_batch",
    "write",
]

# Lightest first: a name is taken from the first module that has it.
_HOMES = (
    "model.errors",
    "model.settings",
    "model.calendar",
    "model.ranges",
    "model.activity",
    "model.risk",
    "model.project",
    "result",
    "jobs.outcome",
    "api",
    "jobs.batch",
)


def _load(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    homes = (import_module(f"{__name__}.{home}") for home in _HOMES)
    return next(getattr(home, name) for home in homes if hasattr(home, name))


def __dir__() -> list[str]:
    return list(__all__)


# A type checker that saw this would accept any misspelt name.
if not TYPE_CHECKING:
    __getattr__ = _load
