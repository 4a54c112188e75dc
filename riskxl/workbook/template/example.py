"""The example: an invented extension of a town's water treatment works."""

from datetime import date
from functools import partial

from riskxl.model.activity import Activity, Labor, Link, Resource
from riskxl.model.calendar import Calendar
from riskxl.model.project import Project
from riskxl.model.ranges import Range
from riskxl.model.risk import Risk, State
from riskxl.model.settings import Settings

_HOLIDAYS = (
    date(2027, 3, 26),
    date(2027, 3, 29),
    date(2027, 12, 24),
    *(date(2027, 12, day) for day in range(27, 32)),
)
_CALENDAR = Calendar(date(2027, 3, 1), holidays=frozenset(_HOLIDAYS))
_DUE_DATE = _CALENDAR.time_until(date(2028, 1, 28))

_ACTIVITIES = (
    Activity("1", 30, name="Detailed design", optimistic=25, pessimistic=41),
    Activity("2", 25, name="Building permit", fixed_cost=18_000),
    Activity("3", 10, name="Ground survey", fixed_cost=22_000),
    Activity("4", 15, name="Tender and award"),
    Activity("5", 8, name="Site set-up", fixed_cost=35_000),
    Activity("6", 15, name="Divert existing mains", fixed_cost=48_000),
    Activity("7", 20, name="Excavation", fixed_cost=90_000, optimistic=16, pessimistic=30),
    Activity("8", 18, name="Piling", fixed_cost=160_000),
    Activity("9", 35, name="Concrete filter tanks", fixed_cost=340_000),
    Activity("10", 30, name="Pump house", fixed_cost=185_000),
    Activity("11", 95, name="Make and deliver pumps", fixed_cost=290_000),
    Activity("12", 85, name="Make and deliver switchgear", fixed_cost=145_000),
    Activity("13", 10, name="Tank leak test", fixed_cost=8_000),
    Activity("14", 25, name="Yard pipework", fixed_cost=120_000),
    Activity("15", 15, name="Install pumps", fixed_cost=20_000),
    Activity("16", 15, name="Install filters", fixed_cost=210_000),
    Activity("17", 22, name="Electrical installation", fixed_cost=65_000),
    Activity("18", 40, name="Control software", fixed_cost=55_000),
    Activity("19", 20, name="Commissioning", optimistic=15, pessimistic=31),
    Activity("20", 15, name="Water quality trial", fixed_cost=15_000),
    Activity("21", 20, name="Roads and landscaping", fixed_cost=70_000),
    Activity("22", 0, name="Handover", deadline=_DUE_DATE),
    Activity(
        "23",
        0,
        name="Tanks watertight",
        deadline=_CALENDAR.time_until(date(2027, 10, 29)),
        penalty=1_500,
        penalty_per_calendar_day=True,
    ),
)

_LINKS = (
    Link("2", "1"),
    Link("3", "1", "SS", 5),
    Link("4", "1"),
    Link("4", "3"),
    Link("5", "2"),
    Link("5", "4"),
    Link("6", "5"),
    Link("7", "5"),
    Link("7", "6", "FF", 5),
    Link("8", "7"),
    Link("9", "8"),
    Link("10", "8"),
    Link("11", "4"),
    Link("12", "4"),
    Link("13", "9", "FS", 5),
    Link("14", "9", "SS", 15),
    Link("15", "10"),
    Link("15", "11"),
    Link("16", "23"),
    Link("17", "12"),
    Link("17", "15", "SS", 5),
    Link("18", "4"),
    Link("19", "14"),
    Link("19", "15"),
    Link("19", "16"),
    Link("19", "17"),
    Link("19", "18"),
    Link("20", "19"),
    Link("21", "14"),
    Link("22", "20"),
    Link("22", "21"),
    Link("23", "13"),
)

_RESOURCES = (
    Resource("Engineer", 720),
    Resource("Civil crew", 1_650),
    Resource("Fitter", 480),
    Resource("Electrician", 520),
)

_LABOR = (
    Labor("1", "Engineer", 3),
    Labor("4", "Engineer", 1),
    Labor("5", "Civil crew", 1),
    Labor("6", "Civil crew", 1),
    Labor("7", "Civil crew", 1),
    Labor("8", "Civil crew", 1),
    Labor("9", "Civil crew", 2),
    Labor("10", "Civil crew", 1),
    Labor("14", "Fitter", 3),
    Labor("15", "Fitter", 3),
    Labor("16", "Fitter", 4),
    Labor("17", "Electrician", 4),
    Labor("18", "Engineer", 1),
    Labor("19", "Engineer", 2),
    Labor("19", "Electrician", 1),
    Labor("20", "Engineer", 1),
    Labor("21", "Civil crew", 1),
)

_objection = partial(State, delay=30, delay_range=Range(15, 60), loss=15_000)
_cable_strike = partial(State, delay=10, loss=40_000, loss_range=Range(15_000, 90_000))
_with_expediter = partial(State, cost=22_000, measure="Expediter at the factories", measure_id="M1")

_RISKS = (
    Risk(
        "1",
        "Client changes the scope",
        (
            State(0.5, 0.4),
            State(0.2, 0.4, 9_000, measure="Design freeze workshop"),
            State(0.1, 0.2, 48_000, measure="Second design team"),
        ),
    ),
    Risk(
        "2",
        "Neighbours object to the permit",
        (
            _objection(0.35),
            _objection(0.15, cost=12_000, measure="Public information evenings"),
            State(0.05, delay=20, loss=15_000, cost=70_000, measure="Noise wall and screening"),
        ),
    ),
    Risk(
        "6",
        "Strike on an uncharted cable",
        (
            _cable_strike(0.3),
            _cable_strike(0.05, cost=8_000, measure="Ground radar scan", decision="bought"),
        ),
    ),
    Risk(
        ("7", "8", "14"),
        "High groundwater",
        (
            State(0.45, 0.5),
            State(0.45, 0.15, 24_000, measure="Standby well pumps"),
            State(0.05, 0.15, 115_000, measure="Sheet-pile cofferdam"),
        ),
    ),
    Risk(
        "9",
        "Concrete pours fall behind",
        (
            State(0.5, 0.3),
            State(0.25, 0.2, 42_000, measure="Second set of formwork"),
            State(0.9, -0.2, 170_000, measure="Precast wall panels"),
        ),
    ),
    Risk(
        "11",
        "Pumps arrive late",
        (
            State(0.4, 0.4),
            _with_expediter(0.2, 0.25),
            State(0.05, 0.1, 58_000, measure="Reserved production slot"),
        ),
    ),
    Risk(
        "12",
        "Switchgear parts are scarce",
        (
            State(0.3, 0.3),
            _with_expediter(0.2, 0.2),
            State(0.05, 0.2, 26_000, measure="Second supplier"),
        ),
    ),
    Risk(
        "13",
        "Tanks fail the leak test",
        (
            State(0.3, delay=15, loss=30_000),
            State(0.1, delay=10, loss=30_000, cost=13_000, measure="Independent joint inspection"),
            State(0.02, delay=10, loss=30_000, cost=64_000, measure="Full tank lining"),
        ),
    ),
    Risk(
        "19",
        "Control faults at start-up",
        (
            State(0.6, 0.6),
            State(0.25, 0.4, 16_000, measure="Factory acceptance test"),
            State(0.1, 0.25, 60_000, measure="Full process simulator"),
        ),
    ),
    Risk(
        "20",
        "Water samples fail",
        (
            State(0.2, 1),
            State(0.08, 1, 29_000, measure="Pilot filter trial"),
        ),
    ),
    Risk(
        "21",
        "Asphalt plant is booked up",
        (State(0.3, delay=10), State(0.05, delay=10, cost=6_000, measure="Advance booking")),
    ),
)


def example_project() -> Project:
    """An invented project that uses most of what a workbook can hold."""
    return Project(
        _ACTIVITIES,
        _LINKS,
        _RISKS,
        resources=_RESOURCES,
        labor=_LABOR,
        overhead_cost=3_200,
        tardiness_penalty=6_000,
        due_date=_DUE_DATE,
        name="Water works extension (invented example)",
        currency="EUR",
        calendar=_CALENDAR,
        # A week of margin, so the recommended plan is not simply the cheapest.
        settings=Settings(finish_by=_CALENDAR.time_until(date(2028, 1, 21)), objective="P80"),
    )
