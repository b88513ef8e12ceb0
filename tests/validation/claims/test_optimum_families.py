"""What a stated optimum is held against."""

import pandas as pd
import pytest
from cases import scenario
from validation.formulas import judge

import wearout
from wearout import Costs, Model, WearoutError, Weibull
from wearout.validation import Optimum, Table, check
from wearout.validation._reports._terminal import _in_full

AGEING = Model(Weibull(2.5, scale=1000), costs=Costs(replacement=1, failure=4))
WEARING = scenario("weibull-geometric")


@pytest.mark.parametrize(
    ("stated", "family", "verdict", "searched"),
    [
        ("T=493.05,N=1", None, "holds", "T,N=1"),
        ("T=493.05,N=1", "T,N=1", "holds", "T,N=1"),
        ("T=493.05,N=1", "T,N", "fails", "T,N"),
        ("T=700,N=1", None, "fails", "T,N=1"),
        ("N=1", "T,N=1", "fails", "T,N=1"),
    ],
)
def test_age_replacement(stated, family, verdict, searched):
    finding = judge(Optimum(AGEING, stated, family=family))
    assert (finding.verdict, finding.regret.searched) == (verdict, f"all policies {searched}")
    assert any("taken as age replacement" in note for note in finding.notes) == (family is None)


def test_running_to_failure_is_an_age_replacement_policy():
    improving = Model(Weibull(0.8, scale=10), costs=AGEING.costs)
    assert judge(Optimum(improving, "N=1", family="T,N=1")).verdict == "holds"


@pytest.mark.parametrize("family", ["T,N=2", "T=100,N"])
def test_any_part_can_be_held(family):
    assert judge(Optimum(WEARING, wearout.optimize(WEARING, family).policy, family=family)).verdict == "holds"


def test_a_claim_that_fails_only_as_n_is_free_is_told_so():
    finding = judge(Optimum(WEARING, wearout.optimize(WEARING, "T,N=2").policy))
    assert finding.verdict == "fails" and "family='T,N=2'" in finding.notes[0]


@pytest.mark.parametrize(
    ("family", "message"), [("T,N=2", "not a policy of"), ("U,N", "not a policy of"), ("T=5,N=1", "nothing to search")]
)
def test_a_family_must_fit_its_policy(family, message):
    with pytest.raises(WearoutError, match=message):
        Optimum(AGEING, "T=5,N=1", family=family)


def test_a_table_of_ages_has_its_regret_among_ages():
    regret = judge(Table(AGEING, {"T=400,N=1": "0.0035", "T=500,N=1": "0.0034"})).regret
    assert (regret.best.n, regret.best.limit) == (1, pytest.approx(493.05, abs=0.01))


def test_a_regret_that_is_called_none_is_none():
    ages = [400, 493, 600]
    rates = [f"{wearout.evaluate(AGEING, f'T={age},N=1').cost_rate:.9f}" for age in ages]
    optimum = check(AGEING, pd.DataFrame({"T": ages, "cost": rates}), "T,N=1").claims[1]
    assert optimum.regret.stated_cost_rate > optimum.regret.best_cost_rate
    assert optimum.regret.extra_cost == 0 and "ties with" in str(optimum.regret)
    assert [line.endswith("there is no regret") for line in _in_full(optimum, optimum) if "regret" in line] == [True]
