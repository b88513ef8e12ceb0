"""A formula over a whole grid, against the same formula at each point by itself."""

import math

import pytest

from wearout.model import WearoutError
from wearout.validation._built_in import built_in
from wearout.validation._latex_claims._formula import LatexFormula
from wearout.validation._latex_claims._meanings import default_meanings, meaning_of
from wearout.validation._latex_claims._source import Context, Scope, Side
from wearout.validation._measuring._grid import grid_of
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._systems import GENERAL_SYSTEMS

NOTATION = {"X_n": "X", "Y_n": "Y", "L_n": "L", "K": "failures", "F_n": "F", "H_n": "FX"}


def both_ways(side, system, clock, every=1):
    parsed, node = side.on(system)
    grid = grid_of(system, system._grid_limits(clock))
    for at, value in list(zip(grid.symbols, parsed.on_grid(node, grid), strict=True))[::every]:
        yield value, lambda at=at: parsed.value(node, Symbols(system, *at))


def side_of(text, system):
    meanings = (*default_meanings(system.model), *(meaning_of(*each, [system.model]) for each in NOTATION.items()))
    return Side(text, Context(Scope(meanings), limit="T"))


@pytest.mark.parametrize("name", ["partial-sum-shock", "multistate"])
def test_a_papers_formulas_have_the_same_values(name):
    checks = [each for claim in built_in(name).claims for each in claim._readings[0]._checks]
    compared = left = 0
    for check in (each for each in checks if isinstance(each, LatexFormula)):
        for side in filter(None, (check._stated.formula, check._stated.against)):
            for value, alone in both_ways(side, check._systems[0], check._of._clock, every=9):
                if math.isnan(value):
                    left += 1
                else:
                    assert value == pytest.approx(alone(), rel=1e-7, abs=1e-7), side.text
                    compared += 1
    assert compared > 4 * left > 0


@pytest.mark.parametrize("system", GENERAL_SYSTEMS[:2])
@pytest.mark.parametrize(
    "text",
    [
        r"E\left[\sum_{n=1}^K Y_n\right]",
        r"\sum_{n=1}^N E[Y_n;L_n\le T]",
        r"E[L_N\mid L_N\le T]P(L_N\le T)",
        r"\sum_{n=1}^N\int_0^T u\,dH_n(u)",
        r"\sum_{n=2}^N F_{n-1}(T/2)",
    ],
)
def test_means_and_integrals_are_taken_on_the_grid(text, system):
    pairs = [each for each in both_ways(side_of(text, system), system, "operating", every=4) if not math.isnan(each[0])]
    assert len(pairs) > 10
    for value, alone in pairs:
        assert value == pytest.approx(alone(), rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("text", [r"E[X_N^2]", r"P(X_{N+1}\le T)", r"E[\min(Y_1,L_N)]", r"E[X_{N+3}]", r"F_{N-20}(T)"])
def test_what_has_no_exact_value_has_none_on_the_grid(text):
    system = GENERAL_SYSTEMS[0]
    pairs = list(both_ways(side_of(text, system), system, "operating"))
    assert all(math.isnan(value) for value, _ in pairs)
    with pytest.raises(WearoutError):
        pairs[12][1]()


def test_the_integrals_of_one_period_are_those_of_quadrature():
    for system in GENERAL_SYSTEMS[:2]:
        s = Symbols(system, 75.0, 3)
        known, by_quadrature = (side_of(rf"\int_0^T {u}\,dH_N(u)", system)(s) for u in ("u", r"\sqrt{u^2}"))
        assert known == pytest.approx(by_quadrature, rel=1e-7)
