import numpy as np
import pytest
from cases import reference_rows, scenario

import wearout
from wearout.analytic import curve


@pytest.mark.parametrize("row", reference_rows())
def test_reference_value(row):
    exact = wearout.evaluate(scenario(row["scenario"]), row["policy"])
    accuracy = row["relative_accuracy"]
    for name in ("cost_rate", "uptime", "downtime", "failures"):
        assert getattr(exact, name) == pytest.approx(row[name], rel=accuracy, abs=0)
    assert 0 < exact.error < max(accuracy, 1e-9) * abs(exact.cost_rate)
    assert exact.availability == pytest.approx(exact.uptime / exact.cycle_length)
    assert exact.warnings == ()


@pytest.mark.parametrize("kind", ["T", "T+", "U", "U-"])
@pytest.mark.parametrize("name", ["multistate-wide", "weibull-geometric", "quasi-renewal-shock"])
def test_a_grid_in_one_pass_equals_its_cells(name, kind):
    model, limits = scenario(name), [300, 0, np.inf, 7, 110, 150, 300]
    grid = curve(model, kind, limits, 5)
    assert grid.cost_rate.shape == (7, 5)
    for row, limit in enumerate(limits):
        for n in (1, 2, 5):
            cell = wearout.evaluate(model, wearout.Policy(kind, limit, n))
            assert abs(grid.cost_rate[row, n - 1] - cell.cost_rate) <= grid.error[row, n - 1] + cell.error
