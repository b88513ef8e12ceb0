"""An audit's estimates depend only on the seed, the model and what they measure."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import wearout as w
from wearout.validation import CostRate, Expectation, System
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._systems import GENERAL_SYSTEMS

SHOCKS = GENERAL_SYSTEMS[1].model
MODELS = {
    "shocks and a delay": replace(SHOCKS, delay=w.Delay(w.Gamma(0.7, mean=6), probability=0.4, cost_rate=3)),
    "states": w.load("examples/multistate.toml"),
    "drawn by SciPy": replace(SHOCKS, repair=w.Times(stats.expon(scale=9), w.QuasiRenewal(1.1))),
}


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_policys_pilot_is_right_and_the_same_in_any_company(model):
    system, limits = System("", model), {"T": (90, 120, 150, 200), "T+": (150,), "U": (30,), "U-": (30,), "Ue": (30,)}
    requests = [
        (CostRate(f"{kind},N"), Symbols(system, limit, n)) for kind in limits for limit in limits[kind] for n in (2, 5)
    ]
    requests.append((CostRate("N"), Symbols(system, math.inf, 3)))
    together = Simulations(1, 1).pilot_estimates(requests)
    assert [Simulations(1, 1).pilot_estimates([each])[0] for each in requests] == together
    for (of, s), estimate in zip(requests, together, strict=True):
        assert estimate.cycles == 10_000
        assert abs(estimate.value - w.evaluate(model, of._policy(s)).cost_rate) < 4.5 * estimate.stderr


def test_a_limit_keeps_its_pilot_where_whole_cycles_never_end():
    shocks = w.ExtremeShocks(w.Exponential(1), w.Exponential(1), 1, w.QuasiRenewal(4))
    system = System("", replace(SHOCKS, operating=shocks))
    requests = [(CostRate("T,N"), Symbols(system, 20, 4)), (CostRate("N"), Symbols(system, math.inf, 4))]
    limited, endless = Simulations(1, 1).pilot_estimates(requests)
    assert abs(limited.value - w.evaluate(system.model, "T=20,N=4").cost_rate) < 4.5 * limited.stderr < math.inf
    assert "too many shocks" in endless.warning


@pytest.mark.parametrize("run", [Simulations.pilot_estimates, Simulations.long_averages])
def test_an_average_is_the_same_whatever_was_read_before(run):
    s = Symbols(System("", SHOCKS), 150, 3)
    variables = [
        lambda paths, s: paths.shocks(1),
        lambda paths, s: paths.shocks(3) * paths.X(2),
        lambda paths, s: paths.shocks(paths.failures + 1),
        lambda paths, s: paths.M(paths.failures) + paths.L(5) + paths.Z,
    ]
    requests = [(Expectation(each, limit="T"), s) for each in variables]
    alone = [run(Simulations(1, 1), [each]) for each in requests]
    for step in (1, -1):
        simulations = Simulations(1, 1)
        assert [run(simulations, [each]) for each in requests[::step]] == alone[::step]


def test_clocks_with_the_same_periods_are_independent():
    periods = w.Exponential(1)
    s = Symbols(System("", w.Model(periods, periods, periods, costs=SHOCKS.costs)), math.inf, 1)
    product = Expectation(lambda paths, s: paths.X(1) * paths.Y(1) * paths.Z)
    (estimate,) = Simulations(1, 1).pilot_estimates([(product, s)])
    assert abs(estimate.value - 1) < 4.5 * np.sqrt(7 / estimate.cycles)


def test_a_stage_that_cannot_be_drawn_is_no_fault_of_the_variable():
    s = Symbols(System("", replace(SHOCKS, repair=w.Times(w.Constant(1), w.QuasiRenewal(1e100)))), math.inf, 3)
    (estimate,) = Simulations(1, 1).pilot_estimates([(Expectation(lambda paths, s: paths.Y(3)), s)])
    assert "overflows" in estimate.warning


def test_a_variable_that_adds_in_place_changes_no_paths():
    def in_place(paths, s):
        for each in (paths.X(1), paths.Y(1), paths.L(2), paths.M(2), paths.L(0), paths.Z, paths.shocks(1)):
            each += 1
        return paths.X(1)

    def total(paths, s):
        return paths.X(1) + paths.Y(1) + paths.L(2) + paths.M(2) + paths.L(0) + paths.Z

    s, simulations = Symbols(System("", SHOCKS), math.inf, 2), Simulations(1, 1)
    simulations.pilot_estimates([(Expectation(in_place), s)])
    requests = [(Expectation(total), s)]
    assert simulations.pilot_estimates(requests) == Simulations(1, 1).pilot_estimates(requests)

    def doubled(paths, s):
        time = paths.X(1)
        time += paths.X(1)
        return time

    assert [Expectation(doubled)._exact(s).value for _ in range(2)] == pytest.approx([2 * s.lam(1)] * 2)
