"""Invented projects of the shapes that the paper's generator does not make, and their workbooks."""

import random
from collections.abc import Sequence
from dataclasses import astuple, replace
from datetime import date
from pathlib import Path
from typing import Any

import openpyxl

from riskxl.model.activity import Activity, Link
from riskxl.model.calendar import Weather
from riskxl.model.project import Project
from riskxl.model.ranges import Range
from riskxl.model.risk import Risk, State
from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.plans import do_nothing, evaluate, every_measure
from riskxl.scheduling.schedule import planned_schedule

# From January: the working days that a month most likely loses. It may lose none, or twice as many.
_DAYS_LOST = (5, 4, 3, 2, 1, 1, 1, 1, 1, 2, 3, 5)
_WEATHER = [Weather(month, days, Range(0, 2 * days)) for month, days in enumerate(_DAYS_LOST, 1)]


def with_settings(project: Project, **settings: Any) -> Project:
    return replace(project, settings=replace(project.settings, **settings))


def rare_risk_project(activities: int, seed: int) -> Project:
    """An invented project whose risks are unlikely and large, as real registers hold them."""
    project, rng = generate_project(activities, seed), random.Random(seed)
    risks = []
    for activity in project.activities:
        for number in range(rng.randint(0, 2)):
            chance, impact = rng.choice([0.05, 0.1, 0.15, 0.2, 0.3]), rng.randint(2, 10) / 2
            price = round(chance * impact * activity.duration * rng.uniform(60, 220))
            prevented, softened = State(chance / 2, impact), State(chance, impact / 2)
            first = replace(rng.choice([prevented, softened]), cost=price)
            both = State(first.probability / 2, first.impact / 2, round(2.6 * price))
            risks.append(Risk(activity.id, f"R{number + 1}", [State(chance, impact), first, both]))
    project = replace(project, risks=risks, overhead_cost=100, tardiness_penalty=300)
    fastest = evaluate(project, every_measure(project)).makespan
    slowest = evaluate(project, do_nothing(project)).makespan
    return replace(project, due_date=round(fastest + 0.2 * (slowest - fastest)))


def real_shape(activities: int, risks: int, seed: int = 0) -> Project:
    """The usual real shape: a large schedule with a register of some dozens of risks."""
    schedule = replace(generate_project(activities, seed), risks=())
    return with_register(schedule, risks, seed)


def with_register(schedule: Project, risks: int, seed: int = 0) -> Project:
    """The schedule with invented risks, over half of them shared, on the work with least float."""
    rng = random.Random(seed)
    floats = planned_schedule(schedule).total_float
    open_work = [a.id for a in schedule.activities if schedule.work[a.id].remaining]
    open_work.sort(key=lambda id_: floats[schedule.position[id_]])
    exposed = open_work[: max(5, len(open_work) // 3)]

    def risk(number: int) -> Risk:
        hit = rng.sample(exposed, rng.choice([1, 1, 1, 2, 3, 3, 5]))
        chance, delay = rng.choice([0.1, 0.2, 0.3, 0.5, 0.7]), rng.choice([5, 10, 20, 40, 60])
        price = round(chance * delay * rng.uniform(300, 2500), -1)
        states = [
            State(chance, delay=delay),
            State(chance / 2, cost=price, delay=delay, measure="Reduce"),
            State(chance / 4, cost=2.4 * price, delay=delay / 2, measure="Reduce and contain"),
        ]
        return Risk(hit, f"R{number}", states[: rng.choice([2, 3, 3])])

    register = [risk(number) for number in range(1, risks + 1)]
    project = replace(schedule, risks=register, overhead_cost=500, tardiness_penalty=1000)
    ends = [evaluate(project, pick(project)).makespan for pick in (every_measure, do_nothing)]
    return replace(project, due_date=round(0.8 * ends[0] + 0.2 * ends[1]))


def one_measure_each(project: Project) -> Project:
    return replace(project, risks=[replace(risk, states=risk.states[:2]) for risk in project.risks])


def with_ranged_durations(project: Project) -> Project:
    """Every activity may take a tenth less, or three tenths more."""

    def ranged(old: Activity) -> Activity:
        return replace(old, optimistic=0.9 * old.duration, pessimistic=1.3 * old.duration)

    return replace(project, activities=[ranged(a) if a.duration else a for a in project.activities])


def with_correlation_and_ranged_risks(project: Project) -> Project:
    def ranged(state: State) -> State:
        return replace(state, delay_range=Range(state.delay / 2, 2 * state.delay))

    risks = [replace(risk, states=[*map(ranged, risk.states)]) for risk in project.risks]
    return replace(project, risks=risks, correlation=0.3)


def on_one_calendar(project: Project) -> Project:
    work = [replace(each, calendar="", start_milestone=False) for each in project.activities]
    return replace(project, activities=work, calendars=())


def with_weather(project: Project) -> Project:
    own, *others = (replace(c, weather=_WEATHER) for c in (project.calendar, *project.calendars))
    return replace(project, calendar=own, calendars=others)


def half_outdoors(project: Project) -> Project:
    """Every other activity has weather, and is closed for two months of the winter."""
    winter = [(date(2011, 12, 15), date(2012, 2, 15))]
    outdoors = replace(project.calendar, name="Outdoors", closed_seasons=winter, weather=_WEATHER)
    work = [replace(a, calendar="Outdoors" * (n % 2)) for n, a in enumerate(project.activities)]
    return replace(project, activities=work, calendars=[outdoors])


def chain(activities: int) -> Project:
    """One activity after another, without risks."""
    work = [Activity(f"A{number}", 1) for number in range(activities)]
    links = [Link(f"A{number}", f"A{number - 1}") for number in range(1, activities)]
    return Project(work, links, overhead_cost=10)


def tangled(project: Project) -> Project:
    """The project with a fifth of its links made SS or FF, and with ten shared risks."""
    rng = random.Random(0)
    ids = [activity.id for activity in project.activities]

    def overlapping(link: Link) -> Link:
        return replace(link, type=rng.choice(["SS", "FF"]), lag=rng.randint(0, 10))

    def shared(number: int) -> Risk:
        price = 100 * rng.randint(10, 40)
        states = [State(0.5, 0.3), State(0.3, 0.2, price), State(0.1, 0.2, 2.5 * price)]
        return Risk(rng.sample(ids, rng.randint(3, 12)), f"Shared {number}", states)

    links = [overlapping(link) if rng.random() < 0.2 else link for link in project.links]
    return replace(project, links=links, risks=[*project.risks, *map(shared, range(1, 11))])


def save_plainly(project: Project, path: Path) -> Path:
    """Save what workbook format 1 can hold. That is much quicker than filling in the template."""
    settings = {
        "Overhead cost": project.overhead_cost,
        "Tardiness penalty": project.tardiness_penalty,
        "Due date": project.due_date,
    }
    sheets: dict[str, list[Sequence[object]]] = {
        "Settings": [("Setting", "Value"), *settings.items()],
        "Activities": [
            ("ID", "Duration", "Optimistic", "Pessimistic", "Fixed cost"),
            *(
                (a.id, a.duration, a.optimistic, a.pessimistic, a.fixed_cost)
                for a in project.activities
            ),
        ],
        "Predecessors": [
            ("Activity", "Predecessor", "Type", "Lag"),
            *((link.activity, link.predecessor, link.type, link.lag) for link in project.links),
        ],
        "Resources": [("Resource", "Unit cost"), *map(astuple, project.resources)],
        "Labor": [("Activity", "Resource", "Units"), *map(astuple, project.labor)],
        "Risk States": [
            ("Activity", "Risk", "Probability", "Impact", "Cost", "Delay", "Loss"),
            *(
                (risk.activity_label, risk.name, s.probability, s.impact, s.cost, s.delay, s.loss)
                for risk in project.risks
                for s in risk.states
            ),
        ],
    }
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path
