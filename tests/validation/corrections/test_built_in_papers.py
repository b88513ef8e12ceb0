from copy import copy

import pytest

from wearout.validation._built_in import built_in
from wearout.validation._corrections import diagnose
from wearout.validation._measuring._simulations import Simulations


@pytest.mark.parametrize(
    ("name", "claim", "change"),
    [
        ("alpha-series-shock", "eq-10", "multiply h(N)h(N+1) by N^α in the denominator"),
        ("alpha-series-shock", "eq-18", "write a^N for a^(N−1) in the numerator and the denominator"),
        (
            "partial-product",
            "cost-formula",
            "write 2^(k−2) for 2^(k−1) in the numerator and the denominator (4 places)",
        ),
        ("quasi-renewal-shock", "theorem-3.1", "drop the factor ∑_(n=1)^N λ/p_n in the numerator and the denominator"),
    ],
)
def test_the_papers_corrections_are_found_unaided(name, claim, change):
    """The search is given the printed formula's check alone, which knows nothing of the claim's correction."""
    (check,) = next(each for each in built_in(name).claims if each.id == claim)._readings[0]._checks
    simulations = Simulations(0, 1)
    found = diagnose(check, check._measure(simulations, primary=False), simulations)
    assert [each.change for each in found.suggestions] == [change]


def test_the_factor_behind_the_column_of_b_is_found_unaided():
    (table,) = next(each for each in built_in("alpha-series-shock").claims if each.id == "table-b")._readings[0]._checks
    table, simulations = copy(table), Simulations(0, 1)
    table._sources = dict(list(table._sources.items())[:1])
    found = diagnose(table, table._measure(simulations, primary=False), simulations)
    assert "multiply ∑_(k=1)^(N−1) 1/(k^α) by 1.1" in " ".join(found.narrowing)
