"""In each bivariate paper, the steps on display add up to the mean length and the cost rate on display."""

import pytest
from validation.displayed import claims_of, formulas, shown, value_shown

from wearout.validation import Symbols

SHOCKS_AT_T = "cycle-T", "step-T-limit step-T-uptime", "step-T-repairs-cut step-T-repairs", "eq-3.1", "theorem-3.1"
UPTIME_BY_U = "step-U-uptime step-U-uptime-cut"

# The paper; its cycle; the steps that give its operating time, and its repair time; its mean length; its cost rate.
CHAINS = [
    ("quasi-renewal-shock", *SHOCKS_AT_T),
    ("partial-sum-shock", *SHOCKS_AT_T),
    ("partial-sum-shock", "eq-4.1", "eq-4.2 eq-4.4", "eq-4.3 eq-4.5", "length-T+", "theorem-4.1"),
    ("partial-sum-shock", "cycle-U", "eq-5.5 eq-5.6", "eq-5.3 eq-5.4", "eq-5.1", "theorem-5.1"),
    ("partial-sum-shock", "eq-6.1", "eq-6.2 eq-6.4", "eq-6.3 eq-6.5", "length-U-", "theorem-6.1"),
    ("multistate", *SHOCKS_AT_T[:3], "lemma-4.1", "theorem-4.2"),
    ("multistate", "cycle-U", UPTIME_BY_U, "step-U-repairs step-U-limit", "lemma-4.3", "theorem-4.4"),
    (
        "multistate",
        "cycle-T+",
        "step-T-uptime step-T+-uptime",
        "step-T-repairs step-T+-repairs",
        "lemma-4.5",
        "theorem-4.6",
    ),
    ("multistate", "cycle-U-", UPTIME_BY_U, "step-U-repairs step-U--repairs", "lemma-4.7", "theorem-4.8"),
]
PRICED = {"theorem-5.1"}
"""Its steps are rewards and costs, not times."""


def final(claim):
    """Its first correction, or else its first reading."""
    (check,) = formulas((claim._corrections or claim._readings)[0])
    return check


def as_printed(claim):
    return formulas(claim._readings[0])[0]


def sums(paper, cycle, up, down, length, theorem, step=final):
    """At each test point: the length and the cost rate that the steps add up to, and those on display."""
    claims = claims_of(paper)
    for system in final(claims[theorem])._systems:
        for limit, n in ((20, 2), (70, 1), (70, 3), (60, 3), (200, 4)):
            s = Symbols(system, limit, n)
            uptime, downtime = (sum(value_shown(step(claims[id]), s) for id in ids.split()) for ids in (up, down))
            if theorem in PRICED:
                uptime, downtime = uptime / s.r, downtime / s.c
            total = uptime + downtime + s.tau
            displayed = [value_shown(final(claims[id]), s) for id in (cycle, length, theorem)]
            yield [total, total, (s.c * downtime - s.r * uptime + s.cp * s.tau + s.R) / total], displayed


@pytest.mark.parametrize("chain", CHAINS, ids=lambda chain: f"{chain[0]}/{chain[-1]}")
def test_the_steps_add_up_under_one_reading(chain):
    for added, displayed in sums(*chain):
        assert added == pytest.approx(displayed, rel=1e-6)
    claims = claims_of(chain[0])
    checks = [final(claims[id]) for id in " ".join(chain[1:]).split()]
    system = checks[-1]._systems[0]
    assert all(system.model in [each.model for each in check._systems] for check in checks)
    definitions = {line for check in checks for line in shown(check, system).definitions}
    assert len({line.partition("=")[0] for line in definitions}) == len(definitions), definitions


@pytest.mark.parametrize("chain", [each for each in CHAINS if each[-1] != "theorem-4.2"], ids=lambda chain: chain[-1])
def test_the_printed_steps_do_not(chain):
    assert any(added != pytest.approx(displayed, rel=0.01) for added, displayed in sums(*chain, step=as_printed))
