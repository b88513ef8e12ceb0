import pytest
from cases import EXAMPLES, scenario
from commands import as_json, run

import wearout

PUMP = str(EXAMPLES / "partial-product.toml")
SIMULATE = ("simulate", PUMP, "--policy", "N=5")


def test_version():
    assert run("--version").stdout == f"wearout {wearout.__version__}\n"


def test_evaluate():
    assert "-12.2295" in run("evaluate", PUMP, "--policy", "N=5").stdout
    result = as_json("evaluate", PUMP, "--policy", "N=5")
    assert (result["policy"], result["cost_rate"]) == ("N=5", pytest.approx(-12.2295694291))
    assert {"error", "uptime", "downtime", "failures", "cycle_length", "availability"} < result.keys()


def test_infinity_in_json():
    result = as_json("evaluate", PUMP, "--policy", "N=40")
    assert (result["cost_rate"], result["downtime"]) == (pytest.approx(10), "inf")


@pytest.mark.parametrize("cycles", ["12000", "12_000", "1.2e4"])
def test_simulate_is_the_python_function(cycles):
    result = as_json(*SIMULATE, "--cycles", cycles, "--seed", 7, "--threads", 1)
    same = wearout.simulate(scenario("partial-product"), "N=5", cycles=12_000, seed=7)
    assert (result["cycles"], result["cost_rate"], result["interval"]) == (12_000, same.cost_rate, [*same.interval])


def test_a_drawn_seed_repeats_the_run():
    first = as_json(*SIMULATE, "--cycles", 5000)
    assert as_json(*SIMULATE, "--cycles", 5000, "--seed", first["seed"]) == first


def test_precision():
    result = as_json(*SIMULATE, "--precision", 0.01, "--seed", 1)
    assert result["stderr"] <= 0.01 * abs(result["cost_rate"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("evaluate", "missing.toml", "--policy", "N=1"), "missing.toml: cannot be read"),
        (("evaluate", "[red]\x1b[2J:smile:", "--policy", "N=1"), "[red]\\x1b[2J:smile:: cannot be read"),
        (("evaluate", PUMP), "--policy"),
        (("evaluate", PUMP, "--policy", "T,N"), "gives no value"),
        (("evaluate", PUMP, "--policy", "T=100"), "infinitely many failures"),
        *(((*SIMULATE, "--cycles", bad), "whole number") for bad in ("1.5", "many", "inf", "nan", "1e999999999")),
        ((*SIMULATE, "--cycles", "0"), "cycles"),
        ((*SIMULATE, "--cycles", "1e4", "--precision", "0.1"), "precision"),
        ((*SIMULATE, "--precision", "nan"), "precision"),
        ((*SIMULATE, "--seed", "-1"), "seed"),
        ((*SIMULATE, "--threads", "0"), "threads"),
        (("validate", "multi-state"), "did you mean 'multistate'?"),
        (("validate", "--out", PUMP), "needs a folder"),
        (("validate", "--out", PUMP + "/below"), "needs a folder"),
    ],
)
def test_bad_input(arguments, message):
    result = run(*arguments, "--json", status=2)
    assert message in " ".join(result.stderr.replace("│", "").split())  # Typer wraps its own errors in a box.
    assert result.stdout == ""


@pytest.mark.parametrize(
    ("error", "status", "message"), [(KeyboardInterrupt, 130, "interrupted"), (ZeroDivisionError, 70, "report it")]
)
def test_other_endings(monkeypatch, error, status, message):
    def load(path):
        raise error

    monkeypatch.setattr(wearout, "load", load)
    assert message in run(*SIMULATE, status=status).stderr
