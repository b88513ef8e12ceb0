"""Small invented logs in the shapes of real ones. The expected values are those of direct fits with SciPy."""

from pathlib import Path

import pytest

import wearout
from wearout import Costs, WearoutError

LOGS = Path(__file__).parent / "logs"


def fit(name, **options):
    return wearout.fit(LOGS / (name if "." in name else f"{name}.csv"), **{"resamples": 0, "seed": 1} | options)


def said(result):
    return " ".join((*result.warnings, *result.reading))


def mean(result):
    return result.operating.candidate("none", "exponential").parameters["mean"]


def weibull(shape, scale, rel=2e-5):
    return pytest.approx({"shape": shape, "scale": scale}, rel=rel)


def test_a_count_of_one_units_failures():
    result = fit("count-recurrent")
    assert "22 failures in 3,170 days" in said(result)
    assert mean(result) == pytest.approx(3170 / 22)


def test_failures_between_inspections():
    with pytest.raises(WearoutError, match=r"47 failures.*--survivors"):
        fit("count-inspections")
    assert fit("count-inspections", survivors=0).operating.chosen.parameters == weibull(1.86679, 491.674)


def test_codes_are_asked_about():
    with pytest.raises(WearoutError, match=r"'-1', '0'.*--event-column 'Type'"):
        fit("code-minus-one")
    result = fit("code-minus-one", event_column="Type", events={-1: "failure", 0: "end"})
    assert "11 failures, 6 censored" in said(result)
    assert mean(result) == pytest.approx(1018.18, abs=0.01)


def test_order_types_are_asked_about():
    with pytest.raises(WearoutError, match=r"'pm01' has no known meaning.*'pm02'"):
        fit("order-type")
    result = fit("order-type", events={"PM01": "failure", "PM02": "ignore"}, end="last-failure")
    assert "3 units, 15 failures" in said(result)
    assert mean(result) == pytest.approx(107.42, abs=0.005)


def test_a_fleet_with_no_end_rows_is_watched_to_a_common_end():
    assert mean(fit("no-end-rows", end="2024-01-01")) == pytest.approx(234.59, abs=0.005)
    result = fit("no-end-rows")
    assert mean(result) == pytest.approx(234.59, rel=0.03)
    assert str(result).startswith("Warnings\n  The log does not say when observation ended for 28 units")


def test_late_entry():
    result = fit("late-entry", unit_column="asset", base="weibull", costs=Costs(replacement=1, failure=4))
    assert result.operating.chosen.parameters == weibull(2.268113, 34.6478)
    assert (result.decision.policy.limit, result.decision.cost_rate) == pytest.approx((17.162, 0.10743), rel=1e-4)


def test_advice_that_changes_between_models_is_flagged():
    result = fit("late-entry", costs=Costs(replacement=1, failure=4))
    assert "Under no trend, exponential base, the best is never to replace early" in said(result)


def test_windows():
    result = fit("windows", costs=Costs(replacement=10, failure=1))
    assert (result.operating.chosen.trend, result.operating.trend_test.verdict) == ("minimal-repair", "wear")
    assert result.operating.chosen.parameters == weibull(6.0112, 6585.8)
    assert result.decision.policy.limit == pytest.approx(7388, abs=0.5)


def test_age_replacement_is_weighed():
    result = fit("lives-wearing", unit_column="serial", costs=Costs(replacement=1, failure=9))
    assert result.operating.chosen.parameters == weibull(3.9822, 1014.97)
    policy = result.decision.policy
    assert (policy.limit, policy.n, result.decision.cost_rate) == pytest.approx((444.70, 1, 0.003014), rel=1e-4)


def test_units_whose_rows_are_all_ignored():
    result = fit(
        "ignored-only-units", events={"preventive": "ignore"}, start="2023-01-01", end="2024-01-01", base="exponential"
    )
    assert "6 units (3 never failed)" in said(result)
    assert mean(result) == pytest.approx(365)


def test_life_data_with_no_unit_column():
    assert fit("lives-no-id").operating.chosen.parameters == weibull(2.025979, 1320.919)


def test_a_wild_extrapolation_gives_no_cost_rate():
    result = fit("few-fail-early", unit_column="serial", costs=Costs(replacement=1, failure=9))
    assert "share of 0.0267 of the units ever fails fits far better (log-likelihood -61.109 against -67.916)" in said(
        result
    )
    assert "do not reach far enough" in str(result)
    assert "cost rate  " not in str(result)


@pytest.mark.parametrize("options", [{}, {"policy": "T,N"}, {"trend": "none"}])
def test_the_estimate_its_interval_and_the_advice_agree(options, monkeypatch):
    searches, search = [], wearout.fitting.decision._search.optimize
    monkeypatch.setattr("wearout.fitting.decision._decide.exact_optimum", None)
    monkeypatch.setattr("wearout.fitting.decision._search.optimize", lambda *a: searches.append(a) or search(*a))
    decision = fit("slow-t-n", costs=Costs(replacement=1, failure=1.2), resamples=30, **options).decision
    assert decision.cost_rate_range[0] < decision.cost_rate < decision.cost_rate_range[1]
    assert (decision.never_share > 0.5) == ("trend" in options) == (str(decision.policy) == "N=inf")
    assert len(searches) <= 4  # One for each family, and none for a resample, which is what keeps T,N quick.


def test_minimal_repair():
    result = fit("minimal-repair", costs=Costs(replacement=3, failure=1))
    chosen, decision = result.operating.chosen, result.decision
    assert (chosen.trend, chosen.parameters) == ("minimal-repair", weibull(3.2013, 893.58))
    assert chosen.log_likelihood == pytest.approx(-259.521, abs=5e-4)
    assert (decision.policy.limit, decision.cost_rate) == pytest.approx((984.3, 0.004432), rel=1e-4)


def test_a_whole_number_is_one_label_however_it_is_written():
    result = fit("float-labels", events={"1": "failure+replacement"})
    assert result.operating.chosen.parameters == weibull(4.696075, 94.5173)


def test_durations_with_their_units():
    result = fit("downtime-words", time_unit="hours")
    assert "8 repair durations" in said(result)
    assert result.repair.candidate("none", "exponential").parameters["mean"] == pytest.approx(8)


def test_all_times_on_one_line():
    assert "1 unit, 10 failures" in said(fit("one-line.txt"))
