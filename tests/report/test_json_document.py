import json
from dataclasses import replace

from riskxl.model.errors import Problem
from riskxl.model.risk import Risk, State
from riskxl.model.settings import Settings
from riskxl.report.json_document import json_document
from tests.support.solutions import enumerated_solution, shed, solved, with_simulated


def test_the_document_has_exactly_the_published_keys():
    project = shed(warnings=[Problem("Odd.", "Risk States", "D7")])
    document = json.loads(json.dumps(json_document(enumerated_solution(project)), allow_nan=False))
    costs = {
        "labor": 0,
        "fixed": 1000,
        "measures": 300,
        "losses": 0,
        "overhead": 3400,
        "penalty": 0,
    }
    keys = [
        "measure",
        "risks",
        "price",
        "chosen",
        "worth",
        "time_gained",
        "net_saving",
        "verdict",
        "close_call",
    ]
    measures = [
        ("Pumps", ["Flooding"], 300, True, 500, 5, 200, "Pays for itself", False),
        ("Crane", ["Slow lifts"], 800, False, 400, 4, -400, "Too dear", False),
    ]
    assert document | {"plans": document["plans"][1:]} == {
        "format": 1,
        "method": "best",
        "objective": "expected",
        "seed": 0,
        "stopped_early": False,
        "complete": True,
        "risks": [{"activity": "D", "risk": "Flooding"}, {"activity": "B", "risk": "Slow lifts"}],
        "plans": [
            {
                "plan": 2,
                "makespan": 34,
                "cost": 4700,
                "bound": 4700,
                "costs": costs,
                "states": [2, 1],
                "simulated": None,
                "proven": True,
            }
        ],
        "recommended": 2,
        "warnings": ["'Risk States'!D7: Odd."],
        "targets_met": True,
        "measures": [dict(zip(keys, row, strict=True)) for row in measures],
        "risk_worths": [300, 400],
        "budget_steps": [
            {"spend": 0, "makespan": 39, "cost": 4900, "states": [1, 1], "proven": True},
            {"spend": 300, "makespan": 34, "cost": 4700, "states": [2, 1], "proven": True},
        ],
        "budget_steps_complete": True,
        "steps_to_p80": None,
        "drivers": [],
        "change": None,
        "as_planned": {"makespan": 30, "cost": 4000},
        "key_dates": [
            {"activity": "O", "deadline": None, "p50": None, "p80": None, "on_time": None}
            | {"damages": None, "damages_without_measures": None}
        ],
        "risks_left_out": 0,
    }


def test_a_missed_target_is_flagged_and_warned_of():
    document = json_document(solved(shed(settings=Settings(finish_by=20))))
    assert document["targets_met"] is False
    assert document["warnings"][0].startswith("Finish by cannot be met")


def test_a_key_date_has_the_recommended_plans_forecast():
    *work, opening = shed().activities
    document = json_document(solved(shed(activities=[*work, replace(opening, deadline=35)])))
    forecast = {"p50": 30, "p80": 40, "on_time": 0.6}
    forecast |= {"damages": 0, "damages_without_measures": 0}
    assert document["key_dates"] == [{"activity": "O", "deadline": 35, **forecast}]


def test_a_risk_brings_its_id_and_owner():
    strike = Risk([], "Strike", [State(0.5, delay=1)], project_wide=True, id="R1", owner="Board")
    assert json_document(enumerated_solution(shed(risks=[strike])))["risks"] == [
        {"activity": "Project", "risk": "Strike", "risk_id": "R1", "owner": "Board"}
    ]


def test_simulated_figures_stand_beside_the_expected_ones():
    plan = json_document(with_simulated(enumerated_solution(shed()), later=1.5))["plans"][0]
    simulated = {"mean": 31, "p50": 30.5, "p80": 45, "p90": 47, "cost": 5150, "on_time": None}
    assert (plan["makespan"], plan["cost"], plan["simulated"]) == (30, 5100, simulated)


def test_a_shared_risk_is_named_by_all_its_activities():
    project = shed(risks=[Risk(["D", "B"], "Storm", [State(0.5, 1)])])
    assert json_document(enumerated_solution(project))["risks"][0]["activity"] == "D, B"
