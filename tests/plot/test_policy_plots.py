import math

import matplotlib.pyplot as plt
import numpy as np
import pytest
from cases import scenario

import wearout
from wearout import Costs, Model, Times, WearoutError, Weibull, plot

PUMP = scenario("weibull-geometric")
AGEING = Model(Weibull(3, scale=10), costs=Costs(replacement=1, failure=9))
MELLOWING = Model(Weibull(0.8, scale=10), costs=Costs(replacement=1, failure=4))


def drawn(ax, label):
    (artist,) = (each for each in ax.get_children() if str(each.get_label()).startswith(label))
    return artist


def legend(ax):
    return " | ".join(text.get_text() for text in ax.get_legend().get_texts())


def test_the_curve_its_optimum_and_its_band():
    _, mine = plt.subplots()
    assert plot.cost_curve(PUMP, ax=mine) is mine
    exact = {n: wearout.evaluate(PUMP, f"N={n}").cost_rate for n in range(1, 11)}
    assert dict(drawn(mine, "exact").get_xydata()) == pytest.approx(exact)
    assert dict(drawn(mine, "best: N = 4").get_xydata()) == pytest.approx({4: 8.7321916875})
    corners = drawn(mine, "simulated, 95%").get_paths()[0].vertices
    for n, rate in exact.items():
        ends = corners[corners[:, 0] == n, 1]
        assert 0 < abs((ends.max() + ends.min()) / 2 - rate) < 4 * np.ptp(ends) / (2 * 1.96)
    assert "N" in mine.get_xlabel()
    assert "cost" in mine.get_ylabel()


def test_a_curve_against_the_limit():
    ax = plot.cost_curve(AGEING, "T,N=1", limits=[2, 4, 8], cycles=500)
    exact = {limit: wearout.evaluate(AGEING, f"T={limit},N=1").cost_rate for limit in (2, 4, 8)}
    assert dict(drawn(ax, "exact").get_xydata()) == pytest.approx(exact)
    assert drawn(ax, "best").get_xydata()[0] == pytest.approx([3.8245553114, 0.394935029915])
    assert "simulated" in legend(ax)


def test_never_replacing_is_a_level_and_not_a_point():
    ax = plot.cost_curve(MELLOWING, "T,N=1", cycles=0)
    level = drawn(ax, "best: T = ∞").get_ydata()
    assert list(level) == pytest.approx([5 / MELLOWING.operating.distribution.mean] * 2)
    assert ax.get_ylim()[0] < level[0]


@pytest.mark.parametrize("name", ["partial-product", "partial-sum-shock"])
def test_the_band_stops_where_times_overflow(name):
    ax = plot.cost_curve(scenario(name), n_max=40, cycles=1000)
    assert np.isfinite(drawn(ax, "exact").get_ydata()).all()
    assert "where reliable" in legend(ax)
    ax.figure.canvas.draw()


def test_vast_rates_do_not_flatten_the_dip():
    model = Model(Times(wearout.Exponential(1), wearout.Explicit([1e-200, 1, 1, 0.01])), costs=AGEING.costs)
    ax = plot.cost_curve(model, cycles=0)
    assert ax.get_ylim()[1] < 100
    assert list(drawn(ax, "above the frame").get_xdata()) == [1]
    ax.figure.canvas.draw()


def test_an_optimum_under_a_floor_is_in_the_frame_and_explained():
    model = scenario("alpha-series-shock")
    best = wearout.optimize(model, min_availability=wearout.evaluate(model, "N=1").availability - 1e-9)
    ax = plot.cost_curve(model, optimum=best, n_max=60, cycles=0)
    assert ax.get_ylim()[0] < best.cost_rate < ax.get_ylim()[1]
    assert "best with availability ≥" in legend(ax)


@pytest.mark.parametrize("unit", [1e-8, 1e8])
def test_ticks_in_extreme_units_need_no_factor(unit):
    model = Model(Weibull(3, scale=unit), costs=AGEING.costs)
    table = wearout.sweep(model, "T,N=1", {"T": [0.2 * unit, 0.4 * unit, 0.6 * unit]})
    for ax in (plot.cost_curve(model, "T,N=1", cycles=0), plot.sweep(table)):
        ax.figure.canvas.draw()
        for axis in (ax.xaxis, ax.yaxis):
            read = [float(label.get_text().replace("−", "-")) for label in axis.get_ticklabels()]
            assert read == pytest.approx(axis.get_ticklocs(), rel=1e-9, abs=1e-20)


def test_a_long_legend_stays_on_the_figure():
    model = Model(Weibull(3, scale=1e-4), costs=Costs(replacement=1500, failure=900))
    ax = plot.cost_curve(model, "T,N=1", limits=np.linspace(1e-6, 3e-4, 9))
    ax.figure.canvas.draw()
    assert "where reliable" in legend(ax)
    assert ax.get_legend().get_window_extent().x1 <= ax.figure.bbox.x1


def test_the_surface():
    ax = plot.surface(PUMP, "T,N", limits=[100, 200, 300], n_max=6)
    expected = [
        [wearout.evaluate(PUMP, f"T={limit},N={n}").cost_rate - 7.908851 for limit in (100, 200, 300, math.inf)]
        for n in range(1, 7)
    ]
    assert np.asarray(ax.collections[0].get_array()) == pytest.approx(np.array(expected), abs=1e-5)
    assert drawn(ax, "best").get_xydata()[0] == pytest.approx([247.838, 5], rel=1e-4)


@pytest.mark.parametrize(("model", "axis"), [(scenario("multistate"), 0), (AGEING, 1)])
def test_an_infinite_optimum_is_marked_at_infinity(model, axis):
    ax = plot.surface(model, "T,N")
    last = (ax.get_xticklabels(), ax.get_yticklabels())[axis][-1]
    assert (last.get_text(), last.get_position()[axis]) == ("∞", drawn(ax, "best").get_xydata()[0, axis])
    assert not np.ma.is_masked(ax.collections[0].get_array())


def test_the_families():
    ranking = wearout.rank(PUMP)
    ax = plot.families(ranking)
    assert [bar.get_width() for bar in ax.patches] == [each.saving for each in ranking]
    assert ax.get_yticklabels()[0].get_text() == "T, N"
    assert ["U⁻" in text.get_text() for text in ax.texts if "foreknowledge" in text.get_text()] == [True]


def test_when_no_family_beats_n():
    assert plot.families(MELLOWING).get_title("left").startswith("No family beats N = ∞")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plot.cost_curve("pump.toml"), "expected a Model"),
        (lambda: plot.cost_curve(PUMP, n_max=10**9), "whole number"),
        (lambda: plot.cost_curve(PUMP, ax=[]), "one Matplotlib Axes"),
        (lambda: plot.cost_curve(PUMP, cycles=-1), "cycles"),
        (lambda: plot.cost_curve(AGEING, "T,N=1", limits=[1, math.nan]), "limits must be"),
        (lambda: plot.surface(PUMP, "N"), "needs a limit"),
        (lambda: plot.surface(PUMP, "T,N", optimum=wearout.optimize(PUMP)), "optimum must be"),
        (lambda: plot.cost_curve(AGEING, "T,N=3", optimum=wearout.optimize(AGEING, "T,N=1")), "not for T,N=1"),
        (lambda: plot.families([]), "wearout.rank"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(WearoutError, match=message):
        call()
