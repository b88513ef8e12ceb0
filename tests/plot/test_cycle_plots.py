import math

import numpy as np
import pytest

import wearout
from wearout import WearoutError, catalogue, plot

LIFE = wearout.Weibull(3, scale=100)
AGE = catalogue.age(LIFE, 100, 700, planned_time=1, corrective_time=6)
PERIODIC = catalogue.minimal_repair(LIFE, 60, 400)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_curve_is_the_formula_with_its_least_point_marked():
    ax = plot.cost_curve(PERIODIC, "T", cycles=0)
    x, y = ax.lines[0].get_data()
    assert y == pytest.approx((400 + 60 * (x / 100) ** 3) / x)
    assert ax.lines[1].get_xydata().tolist() == [[x[y.argmin()], y.min()]]


def test_a_curve_follows_the_criteria_of_its_optimum():
    ax = plot.cost_curve(AGE, optimum=wearout.optimize(AGE, objective="availability"), limits=[40, 60], cycles=500)
    down = [1 - wearout.evaluate(AGE, {"T": T}).availability for T in (40, 60)]
    assert ax.lines[0].get_ydata() == pytest.approx(down)
    assert ax.get_ylabel() == "share of time spent down"
    assert any(text.startswith("simulated, 95% band") for text in legend(ax))


def test_a_surface_has_strips_for_infinity():
    ax = plot.surface(PERIODIC, "T,N", n_max=4, limits=[100, 200])
    excess, least = ax.collections[0].get_array(), wearout.evaluate(PERIODIC, "N=3").cost_rate
    assert excess.shape == (5, 3) and excess[2, 2] == 0
    assert excess[4, 0] == pytest.approx(4.6 - least)
    with pytest.raises(WearoutError, match="two variables"):
        plot.surface(AGE, "T")


def test_a_regime_map_shows_the_best_value_or_the_best_family():
    ax = plot.regime_map(wearout.sweep(PERIODIC, "T", {"planned": [120, 960], "life.shape": [1, 3]}))
    assert [text.get_text() for text in ax.texts] == ["∞", "∞", "100", "200"]
    table = wearout.sweep(AGE, ["T=45", "T=inf"], {"corrective": [100, 700], "life.shape": [1, 3]})
    assert [text.get_text().split()[0] for text in plot.regime_map(table).texts] == ["T=inf"] * 3 + ["T=45"]


def test_a_timeline_has_every_period_and_cause():
    events = wearout.trace(AGE, {"T": math.inf}, cycles=3, seed=1)
    ax = plot.timeline(events)
    assert np.sum([bar.get_width() for bar in ax.patches]) == pytest.approx(events["duration"].sum())
    assert [text.get_text() for text in ax.texts] == ["by failure"] * 3
