import io
import math

import numpy as np
import pytest
from cases import EXAMPLES, scenario
from matplotlib.image import imread

import wearout
from wearout.explorer._pictures import CurvePicture


@pytest.fixture
def explore():
    opened = []

    def explore(*arguments, **options):
        opened.append(wearout.explore(*arguments, **options))
        return opened[-1]

    yield explore
    for each in opened:
        each.close()


@pytest.fixture
def drawn(monkeypatch):
    """The arguments of each drawing of the cost curve."""
    calls, draw = [], CurvePicture.draw
    monkeypatch.setattr(CurvePicture, "draw", lambda picture, *shown: calls.append(shown) or draw(picture, *shown))
    return calls


def test_the_pictures_follow_the_sliders(explore, drawn):
    explorer = explore(scenario("weibull-geometric"))
    explorer.wait()
    before = explorer._curve.value, explorer._map.value
    explorer._sliders["costs.failure"].value = 300
    explorer.wait()
    assert explorer._curve.value != before[0]
    assert explorer._map.value != before[1]
    assert imread(io.BytesIO(explorer._map.value)).shape[:2] == (360, 480)
    curve, least, _ = drawn[-1]
    assert (curve.best_place, least) == (5, pytest.approx(wearout.evaluate(explorer.model, "N=5").cost_rate))
    assert "N=5" in explorer._summary.value

    regimes = explorer._finest[1]
    explorer.set({"operating.trend.ratio": regimes.xs[3], "costs.replacement": regimes.ys[40]})
    assert explorer.optimum.policy.n == regimes.best[40, 3]


@pytest.mark.parametrize("name", ["multistate", "alpha-series-shock", "partial-product", "minimal-repair"])
def test_it_gives_back_the_scenario_on_screen(explore, name, tmp_path):
    explorer = explore(scenario(name))
    assert explorer.model == scenario(name)
    explorer.set(
        {name: slider.value + slider.step for name, slider in explorer._sliders.items() if "probabil" not in name}
    )
    explorer.save(tmp_path / "moved.toml")
    assert wearout.load(tmp_path / "moved.toml") == explorer.model != scenario(name)


def test_a_papers_formula_lies_over_the_true_curve(explore, drawn):
    explore(scenario("partial-product"), paper="partial-product", claim="cost-formula").wait()
    curve, _, printed = drawn[-1]
    assert (curve.cost_rates[4], printed[4]) == pytest.approx((-12.229569, -8.442716), abs=1e-6)


def test_a_model_of_the_catalogue(explore, monkeypatch):
    monkeypatch.setattr("wearout.explorer._explorer._SIZES_OF_CYCLES", (2,))
    model = wearout.catalogue.minimal_repair(wearout.Weibull(3, scale=100), repair=60, planned=400)
    explorer = explore(model, "T", x="life.scale", y="repair")
    explorer.wait()
    regimes = explorer._finest[1]
    scale, repair = np.meshgrid(regimes.xs, regimes.ys)
    assert regimes.best == pytest.approx(scale * (400 / (2 * repair)) ** (1 / 3), rel=1e-5)


def test_a_position_with_no_result_shows_the_reason_and_no_stale_picture(explore):
    explorer = explore(scenario("weibull-geometric"))
    explorer.set({"operating.distribution.shape": -1})
    explorer.wait()
    assert "shape must be positive" in explorer._status.value
    assert explorer._curve.layout.visibility == explorer._map.layout.visibility == "hidden"


def test_refusals(explore):
    model = scenario("weibull-geometric")
    for arguments, options, reason in [
        (["scenario.toml"], {}, "expected a Model"),
        ([model], {"x": "ratio"}, "did you mean"),
        ([wearout.load(EXAMPLES / "minimal-repair.toml")], {"paper": "multistate"}, "no formula"),
    ]:
        with pytest.raises(wearout.WearoutError, match=reason):
            wearout.explore(*arguments, **options)
    with pytest.raises(wearout.WearoutError, match="finite"):
        explore(model).set({"costs.failure": math.nan})
