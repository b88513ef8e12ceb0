import dataclasses
import json
import math

import pytest
from cases import scenario
from rich.console import Console

from wearout import analytic
from wearout.validation import validate
from wearout.validation._papers import CASES
from wearout.validation._terminal import summary

MEANS = ("uptime", "downtime", "failures")


@pytest.fixture(scope="module")
def report():
    return validate()


@pytest.fixture(scope="module")
def found(report):
    return {f"{claim.paper} {claim.id}": claim for claim in report.claims}


def labels(evidence, verdict):
    return [cell.label for cell in evidence if cell.verdict == verdict]


@pytest.mark.parametrize("name", CASES)
def test_the_papers_models_are_the_example_scenarios(name):
    assert CASES[name][0].model == scenario(name)


def test_verdicts(found):
    assert {name: claim.verdict for name, claim in found.items()} == {
        "alpha-series-shock table-c": "holds",
        "alpha-series-shock table-b": "fails",
        "alpha-series-shock optimum": "holds",
        "partial-product table-5.1": "fails",
        "partial-product optimum": "fails",
        "multistate table-1": "fails",
        "multistate optimum-T,N": "fails",
        "multistate table-2": "fails",
        "multistate optimum-U,N": "fails",
    }
    assert [len(claim.evidence) for name, claim in found.items() if "table" in name] == [18, 18, 12, 84, 48]
    assert not [name for name, claim in found.items() if labels(claim.evidence, "undecided")]


@pytest.mark.parametrize(("reading", "lag"), [(0, 0), (1, 1)])
def test_b_is_the_papers_own_expression(found, reading, lag):
    for n, cell in enumerate(found["alpha-series-shock table-b"].outcomes[reading].evidence, 1):
        lives = sum(10 * math.exp(2 * 0.95 ** (k - 1)) for k in range(1, n + 1))
        coming = n**-0.98 * 10 * math.exp(2 * 0.95 ** (n - lag))
        b = 16 * 10 * (lives + 10 - coming * sum(k**0.98 for k in range(1, n))) / (6100 * (10 + coming))
        assert cell.exact == pytest.approx(b, rel=1e-12)
        assert abs(cell.simulated - b) < 4 * cell.stderr


def test_the_cells_that_hold_in_failed_tables(found):
    assert labels(found["alpha-series-shock table-b"].evidence, "holds") == ["N=1"]
    assert labels(found["partial-product table-5.1"].evidence, "holds") == ["N=12"]


def test_impossible_cells_are_marked(found):
    marked = [sum("minus the reward" in cell.note for cell in found[f"multistate table-{n}"].evidence) for n in (1, 2)]
    assert marked == [52, 48]


@pytest.mark.parametrize(
    ("name", "best", "extra"),
    [
        ("alpha-series-shock optimum", "N=14", 0),
        ("partial-product optimum", "N=6", 12.8805412699 - 12.2295694291),
        ("multistate optimum-T,N", "N=8", 29.0212808906 - 17.691363217),
        ("multistate optimum-U,N", "N=8", 23.9277318993 - 17.691363217),
    ],
)
def test_regret(found, name, best, extra):
    assert (str(found[name].regret.best), found[name].regret.extra_cost) == (best, pytest.approx(extra))


def test_the_multistate_optima_fail_on_the_papers_own_grid(found):
    for name in ("multistate optimum-T,N", "multistate optimum-U,N"):
        assert [cell.verdict for cell in found[name].evidence] == ["fails", "fails"]


def test_the_self_check_covers_every_paper_and_policy(report):
    assert report.engines_agree
    assert len({(check.paper, check.policy.kind) for check in report._self_check}) == 25
    assert all(check.stderr < 0.05 * abs(check.exact) for check in report._self_check if check.quantity in MEANS)


def test_the_self_check_sees_a_bias_of_one_percent(monkeypatch):
    honest = analytic.evaluate

    def biased(*arguments):
        result = honest(*arguments)
        return dataclasses.replace(result, uptime=result.uptime * 1.01)

    monkeypatch.setattr(analytic, "evaluate", biased)
    assert not validate("partial-sum-shock").engines_agree


def test_a_paper_alone_gets_the_same_draws(found):
    alone = validate("partial-product").claims[0].evidence
    assert [cell.simulated for cell in alone] == [c.simulated for c in found["partial-product table-5.1"].evidence]


def test_json(report):
    stored = json.loads(json.dumps(report.to_dict(), allow_nan=False))
    assert (stored["schema"], stored["seed"], len(stored["papers"])) == (1, 1, 5)
    assert all({"paper", "id", "verdict"} <= claim.keys() for claim in stored["claims"])


@pytest.mark.parametrize(("cells", "least", "most"), [(False, 15, 40), (True, 180, 400)])
def test_the_terminal_summary_fits_80_columns(report, cells, least, most):
    console = Console(width=80)
    with console.capture() as shown:
        console.print(*summary(report, cells=cells), sep="\n")
    assert least < len(shown.get().splitlines()) < most
    assert "…" not in shown.get()
