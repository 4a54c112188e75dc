"""The exported model, read back by a solver."""

from dataclasses import replace

import highspy
import pytest

from riskxl.model.settings import Settings
from riskxl.solvers.linear.exact.mip import model_text
from tests.support.projects import enumerated_front, random_project


@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("seed", range(24))
def test_the_exported_model_gives_the_least_cost_that_meets_finish_by(tmp_path, kind, seed):
    project = random_project(seed, live=seed % 3 > 0)
    front = enumerated_front(project)
    makespan, cost = front[len(front) // 2]
    path = tmp_path / f"model.{kind}"
    path.write_text(model_text(replace(project, settings=Settings(makespan + 1e-5)), kind))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(path))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(cost, abs=1e-3)
