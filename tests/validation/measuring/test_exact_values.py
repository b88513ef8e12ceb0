import math

import numpy as np
import pytest
from scipy import stats

import wearout as w
from wearout.validation._measuring import _exact_values
from wearout.validation._measuring._exact_values import ExactValues

COSTS = w.Costs(replacement=100, reward_rate=5, repair_rate=8)
GRID = (3.0, 20.0, 31.0, 150.0)


def test_a_table_of_a_poisson_process_has_the_bits_of_its_columns():
    exact, limits = ExactValues(w.Model(w.Exponential(10), costs=COSTS), 12, GRID), (*GRID, 25.0)
    values, errors = exact.table("operating", "done", limits, 30)
    true = stats.poisson.sf(np.arange(30), np.array(limits)[:, None] / 10)
    assert errors.max() < 1e-11
    assert np.all(np.abs(values[:, :30] - true) <= errors[:, :30] + 1e-13 * true)
    assert [exact.column("operating", "done", each, 30)[0] for each in limits] == values.tolist()


def test_no_value_depends_on_what_was_asked_before():
    model = w.Model(w.Times(w.Weibull(1.5, mean=10), w.Geometric(1.1)), w.Exponential(2), costs=COSTS)

    def answers(questions):
        _exact_values._periods.cache_clear()
        _exact_values._policies.cache_clear()
        exact = ExactValues(model, 12, GRID)
        return {
            (t, n): (exact.column("operating", "finished", t, n)[0][:3], exact.cost_rate(w.Policy("T", t, n)))
            for t, n in questions
        }

    questions = [(t, n) for t in (20.0, 25.0, 31.0) for n in (3, 12, 40)]
    assert answers(questions) == answers(questions[::-1])


def test_a_table_has_no_value_past_the_last_stage_or_where_the_engine_refuses():
    exact = ExactValues(w.Model(w.Times(w.Exponential(1), w.Explicit([1, 0.5])), costs=COSTS))
    values = exact.table("operating", "capped", (1.0, 1e300), 3)[0]
    assert values[0, 0] == pytest.approx(1 - math.exp(-1), rel=1e-13)
    assert np.isnan(values).tolist() == [[False, False, True], [True, True, True]]


def test_values_batched_for_a_printed_table_are_those_of_evaluate():
    model = w.Model(w.Times(w.Gamma(2, mean=10), w.Geometric(1.1)), w.Exponential(2), costs=COSTS)
    cells = [w.Policy(kind, limit, n) for kind in ("T", "U") for limit in (5, 40, math.inf) for n in (2, 15)]
    exact = ExactValues(model).over([*cells, w.Policy("U", 7)])
    for policy in cells:
        found, alone = exact.cost_rate(policy), w.evaluate(model, policy)
        assert abs(found.value - alone.cost_rate) <= found.error + alone.error < 1e-9
