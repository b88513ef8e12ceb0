import json
import math
import os
import pickle
import runpy
import shutil

import matplotlib.pyplot as plt
import numpy as np
import pytest
from cases import EXAMPLES
from commands import run

import wearout
from benchmarks.fit import COSTS, WEARING, as_frame, draw
from wearout import Costs, WearoutError

LOG = EXAMPLES / "pump-log.csv"
FLAGS = (
    "--replacement-cost",
    9000,
    "--failure-cost",
    1200,
    "--repair-rate",
    800,
    "--resamples",
    5,
    "--seed",
    1,
    "--policy",
    "N",
)


def fleet(units, stages=12):
    return as_frame(draw(WEARING, np.random.default_rng(1), units, stages))


@pytest.fixture(scope="module")
def pumps():
    return wearout.fit(LOG, costs=Costs(replacement=9000, failure=1200, repair_rate=800), resamples=30, seed=1)


def test_the_example_log_is_what_its_script_writes(capsys):
    runpy.run_path(str(EXAMPLES / "simulate_pump_log.py"), run_name="__main__")
    assert capsys.readouterr().out == LOG.read_text()


def test_the_policy_is_the_cheapest_and_the_regret_is_its_mean_excess(pumps):
    def rates(model):
        return np.array([wearout.evaluate(model, f"N={n}").cost_rate for n in range(4, 13)])

    decision = pumps.decision
    assert decision.policy.n == 4 + rates(pumps.model).argmin()
    table = np.array([rates(system.model) for system, _ in decision._draws])
    assert decision.regret == pytest.approx(np.mean(table[:, decision.policy.n - 4] - table.min(axis=1)))
    assert decision.n_range == (4 + table.argmin(axis=1).min(), 4 + table.argmin(axis=1).max())
    assert pumps.warnings == ()


def test_more_data_leave_less_doubt():
    few, many = (
        wearout.fit(fleet(units), costs=COSTS, policy="N", resamples=30, seed=1).decision for units in (3, 150)
    )
    best = wearout.optimize(wearout.Model(WEARING, costs=COSTS), "N").policy.n
    assert many.n_range[0] <= best <= many.n_range[1]
    assert np.ptp(many.n_range) < np.ptp(few.n_range)
    assert many.regret < few.regret / 10


def test_a_reported_seed_repeats_the_bootstrap_and_progress_is_told():
    calls = []
    first = wearout.fit(
        fleet(3), costs=COSTS, policy="N", resamples=4, progress=lambda *call: calls.append(call)
    ).decision
    assert first == wearout.fit(fleet(3), costs=COSTS, policy="N", resamples=4, seed=first.seed).decision
    assert calls == [(1, 4), (2, 4), (3, 4), (4, 4)]


def test_a_policy_beyond_the_log_is_flagged():
    result = wearout.fit(fleet(400, 4), costs=COSTS, policy="N", resamples=0)
    assert result.decision.regret is None
    assert "no life in the log goes past failure 4" in " ".join(result.warnings)


def test_with_no_wear_replacing_never_pays():
    result = wearout.fit([4, 9, 2, 7, 5, 8, 3, 6, 9, 2, 5, 7], costs=COSTS, policy="N", resamples=20, seed=1)
    assert result.decision.policy.n == result.decision.n_range[1] == math.inf
    assert result.decision.cost_rate == pytest.approx(1 / result.model.operating.distribution.mean)
    assert "never pays" in str(result)
    plt.close(result.plot()[0, 0].figure)


@pytest.mark.parametrize(("repair_rate", "warning"), [(0, "downtime costs nothing"), (1, "always under repair")])
def test_cheap_downtime_is_flagged(repair_rate, warning):
    result = wearout.fit(LOG, costs=Costs(replacement=9000, repair_rate=repair_rate), resamples=0)
    assert warning in " ".join(result.warnings)


def test_another_family():
    decision = wearout.fit(
        fleet(5), costs=Costs(replacement=1, failure=5), policy="T,N=1", resamples=10, seed=1
    ).decision
    assert decision.limit_range[0] < decision.policy.limit < decision.limit_range[1] < math.inf


def test_resamples_that_fail_give_no_range(monkeypatch):
    def refuse(*_):
        raise WearoutError("too hard")

    monkeypatch.setattr("wearout.fitting.estimation._bootstrap.Resampler.draw", refuse)
    result = wearout.fit(fleet(3), costs=COSTS, policy="N", resamples=5)
    assert result.decision.n_range is None
    assert "5 of the 5 resamples gave no answer (too hard)" in result.warnings[-1]


def test_the_scenario_file_is_the_model(pumps, tmp_path):
    pumps.save(tmp_path / "pumps.toml")
    assert wearout.load(tmp_path / "pumps.toml") == pumps.model
    assert "\nformat = 1\n" in (tmp_path / "pumps.toml").read_text(encoding="utf-8")


def test_a_fit_can_be_pickled(pumps):
    assert pickle.loads(pickle.dumps(pumps)).to_dict() == pumps.to_dict()


def test_users_text_stays_text(tmp_path):
    nasty = "\n[delay]\r\x1b[31m<b>\u2028x = 1"
    path = tmp_path / (f"log{nasty}.csv" if os.name == "posix" else "log.csv")
    fleet(3).assign(**{nasty: 1}).to_csv(path, index=False)
    result = wearout.fit(path)
    result.save(tmp_path / "out.toml")
    assert wearout.load(tmp_path / "out.toml") == wearout.Model(
        result.operating.chosen.times, costs=Costs(replacement=1)
    )
    assert "PLACEHOLDERS" in (tmp_path / "out.toml").read_text(encoding="utf-8")
    assert "\x1b" not in str(result)
    assert "<b>" not in result._repr_html_()
    assert "&lt;b&gt;" in result._repr_html_()


def test_the_log_is_never_overwritten(tmp_path):
    log = shutil.copy(LOG, tmp_path / "log.csv")
    os.link(log, tmp_path / "link.toml")
    assert "is the log" in run("fit", log, "--out", tmp_path / "link.toml", status=2).stderr
    with pytest.raises(WearoutError, match="is the log"):
        wearout.fit(log).save(tmp_path / "." / "log.csv")
    assert log.read_bytes() == LOG.read_bytes()


def test_the_plots_show_the_log(pumps):
    axes = pumps.plot()
    assert axes.shape == (4, 2)
    assert [len(line.get_xdata()) for line in axes[0, 0].lines[:2]] == [105, 6]
    assert sum(bar.get_height() for bar in axes[2, 1].patches) == pytest.approx(1)
    plt.close(axes[0, 0].figure)


def test_from_a_log_to_other_commands(tmp_path):
    out, plot = tmp_path / "pumps.toml", tmp_path / "pumps.png"
    result = json.loads(
        run("fit", LOG, *FLAGS, "--out", out, "--plot", plot, "--json").stdout, parse_constant=pytest.fail
    )
    assert (len(result["operating"]["candidates"]), len(result["repair"]["candidates"])) == (23, 20)
    assert plot.read_bytes().startswith(b"\x89PNG")
    policy = f"N={result['decision']['policy']['n']}"
    exact = json.loads(run("evaluate", out, "--policy", policy, "--json").stdout)
    assert exact["cost_rate"] == pytest.approx(result["decision"]["cost_rate"])

    run("fit", LOG, "--costs", out, "--failure-cost", 7, "--replacement-time", 2, "--resamples", 0, "--out", out)
    model = wearout.load(out)
    assert (model.costs, model.replacement.mean) == (Costs(replacement=9000, failure=7, repair_rate=800), 2)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--failure-cost", 1], "--replacement-cost"),
        (["--replacement-cost", -1], "--replacement-cost must be zero or positive"),
        (["--event", "end"], "LABEL=MEANING"),
        (["--trend", "geometrical"], "did you mean 'geometric'"),
        (["--time-column", "dat"], "did you mean 'date'"),
        (["--resamples", -1], "--resamples"),
        (["--end", "2022-01-01", "--event", "end=ignore"], "--end is earlier"),
    ],
)
def test_bad_flags(flags, message):
    assert message in run("fit", LOG, *flags, status=2).stderr
