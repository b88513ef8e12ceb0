"""What ``optimize`` and ``rank`` report, in Python and on the command line."""

import dataclasses
import json
import math
import pickle

import pytest
from cases import EXAMPLES, scenario
from typer.testing import CliRunner

import wearout
from wearout import Policy, WearoutError
from wearout.cli import app

WEIBULL = scenario("weibull-geometric")


@pytest.fixture(scope="module")
def best():
    return wearout.optimize(WEIBULL, "T,N")


@pytest.fixture(scope="module")
def ranking():
    return wearout.rank(scenario("partial-product"))


def run(name, *arguments):
    return CliRunner().invoke(app, ["optimize", str(EXAMPLES / f"{name}.toml"), *arguments])


def test_the_saving(best):
    assert best.baseline == Policy(n=4)
    assert best.saving == pytest.approx(8.7321916875 - 7.908851, abs=1e-6)
    assert best.relative_saving == pytest.approx(best.saving / 8.7321916875)


def test_a_saving_on_a_profit_is_positive():
    found = wearout.optimize(scenario("multistate-wide"), "U,N")
    assert found.relative_saving == pytest.approx(18.828011 / 18.4781020159 - 1, abs=1e-7)


def test_the_range_ends_where_the_cost_passes_one_percent(best):
    def extra(limit, n):
        return wearout.evaluate(WEIBULL, Policy("T", limit, n)).cost_rate / best.cost_rate - 1

    (low, high), (fewest, most) = best.limit_range, best.n_range
    assert max(extra(low, 5), extra(high, 5)) <= 0.01 < min(extra(low * 0.997, 5), extra(high * 1.003, 5))
    assert max(extra(best.policy.limit, n) for n in (fewest, most)) <= 0.01 < extra(best.policy.limit, fewest - 1)
    assert best.n_range_is_open
    assert f"N from 4 to {most} or more" in str(best)


def test_fixed_parts_stay_fixed():
    assert wearout.optimize(WEIBULL, "T=200,N").policy == Policy("T", 200, 5)
    assert wearout.optimize(WEIBULL, "T=inf,N").policy == Policy("T", math.inf, 4)
    fixed = wearout.optimize(WEIBULL, Policy(n=7))
    assert fixed.cost_rate == wearout.evaluate(WEIBULL, "N=7").cost_rate
    assert fixed.saving < 0
    assert fixed.limit_range is fixed.n_range is None


def test_a_result_is_a_plain_value(best):
    assert pickle.loads(pickle.dumps(best)) == best
    assert list(best.to_dict()) == [each.name for each in dataclasses.fields(best)]
    assert "<td" in best._repr_html_()


@pytest.mark.parametrize(("model", "family"), [("file.toml", "N"), (WEIBULL, "T,U"), (WEIBULL, "T,N=0"), (WEIBULL, 5)])
def test_bad_input(model, family):
    with pytest.raises(WearoutError):
        wearout.optimize(model, family)


def test_families_are_ranked_by_cost_then_by_simplicity(ranking):
    assert [each.family for each in ranking] == ["U-,N", "N", "T,N", "T+,N", "U,N", "U"]
    assert ranking.best is ranking[0] is ranking["u-, n"]
    assert ranking["T,N"].saving == 0
    assert list(ranking.skipped) == ["T"]
    with pytest.raises(KeyError, match="infinitely many"):
        ranking["T"]


def test_foreknowledge_is_marked(ranking):
    assert [each.family for each in ranking if each.foreknowledge] == ["U-,N"]
    for shown in (str(ranking), ranking._repr_html_()):
        assert "U-,N *" in shown
        assert "* U- assumes foreknowledge" in shown
    assert "foreknowledge" in str(ranking.best)


def test_json_mirrors_the_attributes():
    result = run("alpha-series-shock", "--policy", "T,N", "--json")
    assert result.exit_code == 0
    assert json.loads(result.stdout)["policy"] == {"kind": "T", "limit": "inf", "n": 14}


@pytest.mark.parametrize("arguments", [(), ("--policy", "all")])
def test_the_command_ranks_when_given_no_family(ranking, arguments):
    assert run("partial-product", *arguments).stdout == f"{ranking}\n"


def test_an_unreachable_floor_is_bad_input():
    result = run("partial-product", "--min-availability", "0.99")
    assert result.exit_code == 2
    assert "highest found" in result.stderr


VERIFY = ("--policy", "N", "--verify", "--cycles", "20000", "--seed", "1")


def test_simulation_confirms_the_winner():
    result = run("multistate", *VERIFY, "--json")
    check = json.loads(result.stdout)["verification"]
    assert (result.exit_code, check["verdict"], check["policy"]["n"], check["is_stand_in"]) == (0, "agrees", 8, False)


def test_never_replacing_is_verified_through_a_stand_in():
    result = run("partial-sum-shock", *VERIFY)
    assert result.exit_code == 0
    assert "stood in" in result.stdout


def test_a_wrong_cost_rate_fails_verification(monkeypatch):
    true = wearout.optimize(scenario("multistate"))
    wrong = dataclasses.replace(true, cost_rate=true.cost_rate * 1.05)
    monkeypatch.setattr(wearout, "optimize", lambda *_, **__: wrong, raising=False)
    result = run("multistate", *VERIFY)
    assert result.exit_code == 1
    assert "simulation disagrees" in result.stdout


@pytest.mark.parametrize("family", [(), ("--policy", "N"), ("--policy", "U,N")])
def test_plots(family, tmp_path):
    assert run("partial-product", *family, "--plot", str(tmp_path / "best.svg")).exit_code == 0
    assert "<svg" in (tmp_path / "best.svg").read_text()


def test_a_refused_simulation_loses_no_optimum():
    result = run("partial-product", "--policy", "N=40", "--verify", "--json")
    assert (result.exit_code, json.loads(result.stdout)["cost_rate"]) == (2, pytest.approx(10))
    assert "--verify checked nothing" in result.stderr


@pytest.mark.parametrize(("name", "message"), [("link.svg", "is the scenario"), ("pump.toml/a.svg", "cannot write")])
def test_a_bad_place_for_the_plot_is_refused_before_the_search(name, message, tmp_path):
    text = (EXAMPLES / "multistate.toml").read_text()
    (pump := tmp_path / "pump.toml").write_text(text)
    (tmp_path / "link.svg").symlink_to(pump)
    result = CliRunner().invoke(app, ["optimize", str(pump), "--policy", "N", "--plot", str(tmp_path / name)])
    assert (result.exit_code, result.stdout, pump.read_text()) == (2, "", text)
    assert message in result.stderr


def test_block_replacement_is_named_where_age_replacement_may_be_meant():
    renewed = wearout.Model(wearout.Weibull(2.5, scale=1000), costs=wearout.Costs(replacement=1, failure=4))
    block = wearout.optimize(renewed, "T")
    assert "note: T alone is block replacement" in str(block) and "'T,N=1'" in block.to_dict()["notes"][0]
    assert not wearout.optimize(renewed, "T,N=1").notes
    changing = wearout.Times(wearout.Exponential(mean=1000), wearout.Geometric(0.9))
    assert not wearout.optimize(wearout.Model(changing, costs=renewed.costs), "T").notes
