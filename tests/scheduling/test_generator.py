from itertools import pairwise

import pytest

from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.plans import evaluate


@pytest.mark.parametrize(("size", "seed"), [(2, 0), (15, 1), (35, 2), (200, 3)])
def test_a_generated_project_follows_section_5(size, seed):
    project = generate_project(size, seed)
    ids = {activity.id for activity in project.activities}
    assert len(ids) == size
    assert len(ids - {link.activity for link in project.links}) == 1
    assert len(ids - {link.predecessor for link in project.links}) == 1
    assert {activity.duration for activity in project.activities} <= set(range(10, 21))
    assert {labor.units for labor in project.labor} <= {4, 5, 6, 7}
    assert {sum(id_ in risk.activities for risk in project.risks) for id_ in ids} <= {1, 2, 3}
    assert {len(risk.states) for risk in project.risks} <= {2, 3, 4}
    for risk in project.risks:
        for state, dearer in pairwise(risk.states):
            assert dearer.cost > state.cost
            assert dearer.probability * dearer.impact < state.probability * state.impact

    longest = evaluate(project, [0] * len(project.risks)).makespan
    shortest = evaluate(project, [len(risk.states) - 1 for risk in project.risks]).makespan
    assert project.due_date == pytest.approx(0.8 * shortest + 0.2 * longest, abs=0.005)


def test_the_seed_alone_decides_the_project():
    assert generate_project(15, 4) == generate_project(15, 4)
    assert generate_project(15, 4).risks != generate_project(15, 5).risks
