"""The packed test of dominance, against the plain one."""

import numpy as np
import pytest

from riskxl.solvers.linear.exact.dynamic.dominance import COST, VALUES, undominated


@pytest.mark.parametrize("values", [1, 3, 8, 12])
@pytest.mark.parametrize("count", [0, 20, 400])
def test_exactly_the_rows_that_no_cheaper_one_matches_stay(count, values):
    rng = np.random.default_rng(values)
    rows = rng.integers(-2, 3, (count, VALUES + values)) * rng.random(VALUES + values)
    rows[:, COST] = rng.permutation(count)
    counted = rows[:, [COST, *range(VALUES, VALUES + values)]]
    plain = [place for place, row in enumerate(counted) if (counted <= row).all(axis=1).sum() == 1]
    kept, places = undominated(rows, 0.0)
    assert sorted(places) == plain
    assert (kept == rows[places]).all()
