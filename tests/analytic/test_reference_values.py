import pytest
from cases import reference_rows, scenario

import wearout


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
    model = scenario(name)
    policies = [f"{kind}={limit},N={n}" for limit in (300, 0, "inf", 7, 110, 150) for n in (5, 1, 2)]
    policies += [wearout.Policy(n=3), "U=40"]
    grid = wearout.evaluate_grid(model, iter(policies))
    assert list(grid) == policies
    for policy, found in grid.items():
        cell = wearout.evaluate(model, policy)
        assert found.policy == cell.policy
        assert abs(found.cost_rate - cell.cost_rate) <= found.error + cell.error


def test_a_grid_names_the_policy_that_it_refuses():
    shocks = wearout.ExtremeShocks(wearout.Exponential(1), wearout.Uniform(0, 2), 1, wearout.QuasiRenewal(2))
    with pytest.raises(wearout.WearoutError, match="N=2: the mean length"):
        wearout.evaluate_grid(wearout.Model(shocks, costs=wearout.Costs(replacement=1)), ["N=1", "N=2"])
