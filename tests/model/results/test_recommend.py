from itertools import product

import pytest

from riskxl.model.results.recommend import recommend, spread

FRONT = [(10, 900), (12, 700), (15, 600), (20, 500)]


@pytest.mark.parametrize(
    ("finish_by", "budget", "expected"),
    [
        (None, None, (3, True)),
        (15, None, (2, True)),
        (None, 750, (1, True)),
        (16, 750, (2, True)),
        (9, None, (0, False)),
        (None, 400, (3, False)),
        (12, 650, (1, False)),
    ],
)
def test_the_targets_choose_the_plan_or_else_the_nearest(finish_by, budget, expected):
    assert recommend(FRONT, finish_by, budget)[:2] == expected


def test_rounding_does_not_miss_a_deadline():
    assert recommend([(0.1 + 0.2, 1)], 0.3, None)[:2] == (0, True)


@pytest.mark.parametrize(
    ("finish_by", "budget", "place"),
    [(None, 950, 1), (9, None, 1), (10, None, 0), (None, 750, 1), (None, None, 3)],
)
def test_the_cheapest_wins_a_tie_only_where_speed_decides(finish_by, budget, place):
    assert recommend(FRONT, finish_by, budget, lambda at: FRONT[at][0] + 2).place == place


def test_there_is_no_tie_where_finish_by_only_conflicts_with_the_budget():
    front = [(10, 200), (10.2, 110), (11.2, 109.9)]
    assert recommend(front, 10, 110, lambda at: front[at][0] + 1).place == 1


def test_no_plan_outside_the_limits_changes_the_choice():
    def chosen(points, *targets):
        choice = recommend(points, *targets, lambda at: points[at][0] + 2)
        return points[choice.place], choice.limits

    tried = 0
    for targets in product([None, 8, 13, 30], [None, 400, 650, 1000]):
        before, limits = chosen(FRONT, *targets)
        for new in product(range(5, 25), range(325, 1000, 50)):
            if new[0] > limits[0] or new[1] > limits[1]:
                both = [*FRONT, new]
                front = [
                    p
                    for p in both
                    if not any(o != p and o[0] <= p[0] and o[1] <= p[1] for o in both)
                ]
                assert chosen(sorted(front), *targets)[0] == before
                tried += 1
    assert tried > 2000


def test_the_shown_plans_hold_the_ends_and_the_kept_one_and_fill_the_gaps():
    line = [(step, 100 - step) for step in range(101)]
    assert spread(line, 5, [50]) == [0, 25, 50, 75, 100]
    assert spread(line, 1, [7]) == [0, 7, 100]
    assert spread(FRONT, 25) == [0, 1, 2, 3]
