import io
import math

import numpy as np
import pandas as pd
import pytest
from cases import scenario

import wearout
from wearout import WearoutError, plot

PUMP = scenario("weibull-geometric")


def cells(ax):
    return {text.get_position(): text.get_text() for text in ax.texts}


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def table_of(*rows):
    return pd.DataFrame(rows, columns=["a", "$b$", "family", "policy", "cost_rate", "error", "saving"])


def test_a_regime_map_from_a_csv_file():
    vary = {"costs.failure": [900, 0], "costs.replacement": [1500, 1501]}
    table = pd.read_csv(io.StringIO(wearout.sweep(PUMP, ["T,N", "N"], vary, workers=1).to_csv(index=False)))
    ax = plot.regime_map(table)
    assert (cells(ax)[0, 0], cells(ax)[1, 0]) == ("N*=6", "T\nN*=5\n0.82")
    assert legend(ax) == ["N", "T, N"]
    assert (ax.get_xlabel(), [tick.get_text() for tick in ax.get_yticklabels()]) == ("costs.failure", ["1500", "1501"])
    assert cells(plot.regime_map(table, y="costs.failure"))[0, 1] == "T\nN*=5\n0.82"


def test_ties_gaps_and_foreknowledge():
    nothing = (math.nan,) * 3
    ax = plot.regime_map(
        table_of(
            *((1, 1, "N", "N=3", 5, 0, 0), (1, 1, "U-,N", "U-=9,N=4", 4.999, 0.01, 0.001)),
            *((1, 2, "N", "N=3", 5, 0, 0), (1, 2, "U-,N", "U-=9", 3, 0, 2)),
            *((2, 1, "N", "N=3", 5, 0, 0), (2, 1, "U-,N", "U-,N", *nothing)),
            *((2, 2, "N", "N", *nothing), (2, 2, "U-,N", "U-,N", *nothing)),
        )
    )
    assert cells(ax) == {(0, 0): "N*=3", (0, 1): "U⁻\nN*=∞\n2", (1, 0): "N*=3?"}
    assert legend(ax) == ["N", "U⁻, N (needs foreknowledge)", "no result", "? some family has no result"]
    assert ax.get_ylabel() == r"\$b\$"


def test_a_fine_map_where_no_family_beats_n():
    rows = [(a, b, each, "N=3", 5, 0, 0) for a in range(60) for b in range(60) for each in ("N", "T,N")]
    ax = plot.regime_map(table_of(*rows))
    assert legend(ax) == ["N: no other family does better"]
    assert 20 < len(ax.texts) < 200


def test_one_family_maps_its_best_n():
    ax = plot.regime_map(wearout.sweep(PUMP, "N", {"operating.trend.ratio": [0.8, 1.15], "costs.failure": [0, 900]}))
    assert cells(ax) == {(0, 0): "∞", (0, 1): "∞", (1, 0): "6", (1, 1): "4"}


def test_a_regime_map_from_a_model():
    model = wearout.Model(wearout.Exponential(10), costs=wearout.Costs(replacement=1))
    ax = plot.regime_map(model, {"costs.replacement": [1, 2], "costs.failure": [0, 1]})
    assert list(cells(ax).values()) == ["N*=∞"] * 4


def test_lines_and_their_bands():
    table = wearout.sweep(PUMP, "N", {"N": "3..1", "costs.failure": [0, 1e6]}, method="events", cycles=300, seed=1)
    ax = plot.sweep(table)
    assert legend(ax) == ["costs.failure = 0", "costs.failure = 1e6", "95% band"]
    assert ax.lines[1].get_xydata().tolist() == table[["N", "cost_rate"]][::-2].to_numpy().tolist()
    assert ax.get_ylim()[1] > table["cost_rate"].max()


def test_infinity_on_either_axis():
    ax = plot.sweep(wearout.sweep(PUMP, "T,N=2", {"T": "100,inf"}))
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["100", "∞"]
    assert legend(plot.sweep(wearout.sweep(PUMP, "N", {"operating.trend.ratio": [0.8, 1.1]}), value="best_n")) == ["∞"]


def test_many_values_make_a_map():
    table = wearout.sweep(PUMP, "N", {"costs.failure": "0..7", "N": "1..9"})
    shown = plot.sweep(table, value="availability").collections[0].get_array()
    assert np.array_equal(shown, table["availability"].to_numpy().reshape(8, 9).T)


def test_refusals():
    table = wearout.sweep(PUMP, "N", {"costs.failure": "0,1", "costs.replacement": "1,2", "N": "1,2"})
    for call, message in [
        (lambda: plot.sweep(table), "one or two parameters"),
        (lambda: plot.sweep(table, value="cost"), "no column"),
        (lambda: plot.sweep(table, value="policy"), "does not hold numbers"),
        (lambda: plot.sweep(table.assign(cost_rate=math.nan)), "no point"),
        (lambda: plot.regime_map(table), "select one value"),
        (lambda: plot.regime_map(table[:2]), "needs two parameters"),
        (lambda: plot.regime_map(PUMP), "give two parameters"),
        (lambda: plot.regime_map("table.csv"), "expected a table"),
    ]:
        with pytest.raises(WearoutError, match=message):
            call()
