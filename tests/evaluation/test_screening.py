from dataclasses import replace

import numpy as np
import pytest

from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.figures import simulated_figures
from riskxl.evaluation.sampling.draws import draws_from
from riskxl.evaluation.screening import screened
from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.plans import do_nothing, every_measure


@pytest.mark.parametrize("seed", range(3))
def test_screening_takes_out_most_nodes_and_hardly_changes_the_figures(seed):
    project = generate_project(300, seed)
    ranged = [replace(each, pessimistic=1.5 * each.duration) for each in project.activities]
    project = replace(project, activities=ranged, risks=project.risks[::30], correlation=0.2)
    plans = np.array([do_nothing(project), every_measure(project)], dtype=np.int16)
    whole = Evaluator(project)
    small = screened(whole, plans, draws_from(800, 0), map)
    assert small.network.nodes < whole.network.nodes / 2
    figures = (simulated_figures(each, plans, draws_from(10_000, 1)) for each in (small, whole))
    for ours, exact in zip(*figures, strict=True):
        assert (ours.p80, ours.cost) == pytest.approx((exact.p80, exact.cost), rel=0.003)
