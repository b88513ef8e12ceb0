import math

import numpy as np
import pytest
from latex_point import NOTATION, PATHS, capped, cdf, point, value

from wearout.latex import Distribution, Divergent, EvaluationError, evaluate, parse, per_path


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\sum_{n=0}^\infty b^{-n}", 2),
        (r"\sum_{n\ge1} F_n(T)", 2.5),
        (r"\sum_{n=1}^\infty \frac1{n^2}", math.pi**2 / 6),
        (r"\sum_{n=1}^\infty n^{-1.5}", 2.612375348685488),
        (r"\sum_{n=1}^\infty \frac{(-1)^{n-1}}{n}", math.log(2)),
        (r"\sum_{n=0}^\infty 0.99^n", 100),
        (r"\sum_{n=0}^\infty n\frac{300^n e^{-300}}{n!}", 300),
        (r"\sum_{n=1}^\infty \chi_{(n>50)}2^{50-n}", 1),
        (r"\sum_{n=1}^\infty (1+(-1)^n)2^{-n}", 2 / 3),
        (r"\prod_{n=1}^\infty\left(1-\frac1{4n^2}\right)", 2 / math.pi),
        (r"\sum_{k=2}^{30}\frac1{\beta_0^{2^k}}", sum(1.05 ** -(2.0**k) for k in range(2, 31))),
        (r"\frac{200!}{199!}", 200),
        (r"\sum_{n=0}^{\infty}\frac{(-40)^n}{n!}", math.exp(-40)),
        (r"\int_0^\infty e^{-u/1000}\,du", 1000),
        (r"\int_0^{10^7} e^{-u}\,du", 1),
        (r"\int_0^1 u^{-1/2}\,du", 2),
        (r"\int_{-\infty}^\infty e^{-u^2}du", math.sqrt(math.pi)),
        (r"\int_1^\infty u^{-2}du", 1),
        (r"\int_0^\infty u^2\,dF_N(u)", 80),
        (r"\int_0^T F_2(T-y)\,dF_2(y)", cdf(4, 5)),
        (r"\int_0^T e^{-u}\,dF_0(u)", 1),
        (r"-\int_0^\infty u\,d\overline F(bu)", 1),
    ],
)
def test_hard_sums_and_integrals(text, expected):
    assert value(text) == pytest.approx(expected, rel=1e-8, abs=0)


def test_partial_fractions_that_cancel_are_redone_with_more_digits():
    text = r"1-\sum_{i=1}^N\left[\prod_{j\ne i}^N\frac{a^{j-1}}{a^{j-1}-a^{i-1}}\right]e^{-a^{i-1}T/\lambda}"
    assert value(text, a=1 + 1e-9, N=12, T=24.0) == pytest.approx(cdf(12, 24), rel=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        *(rf"\sum_{{n=1}}^\infty {term}" for term in ("1", r"\frac1n", "(-1)^n", "b^n", "n!", r"\frac1{\sqrt n}")),
        r"\prod_{n=1}^\infty b",
        r"\int_0^\infty F(u)du",
        r"\int_0^1\frac{du}u",
    ],
)
def test_divergence_is_reported_as_that(text):
    with pytest.raises(Divergent, match="diverges"):
        value(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"\frac{a}{b-2}", "divides by zero"),
        (r"\ln(a-b)", r"ln\(-0.5\) has no real value"),
        (r"(a-b)^a", "no real value"),
        (r"\mu_a", "whole number"),
        (r"9^{9^{9^{9^9}}}", "too large"),
        (r"\infty-\infty", "undefined"),
        (r"\begin{cases}1&N=1\end{cases}", "none of"),
        (r"\sum_{n=1}^{10^{12}}n", "more work"),
        (r"\sum_{n=2}^\infty\frac{1}{n\ln^2 n}", "too slowly"),
        (r"\min\{n\mid n<0\}", "no n up to"),
    ],
)
def test_no_value_is_an_error_and_never_nan(text, message):
    with pytest.raises(EvaluationError, match=message):
        value(text)


@pytest.mark.parametrize(
    "integral",
    [r"\overline F_N(u)\,du", r"c[1-F_N(u)]\,du", r"u\,dF_N(u)", r"(T-u)\,dF_N(u)", r"F_N(u)\,du", r"dF_N(u)"],
)
@pytest.mark.parametrize("start", ["0", "a"])
def test_the_callers_integrals_agree_with_quadrature_and_spare_it(integral, start):
    calls = []
    exact = point()
    exact["F_n"] = Distribution(lambda n, t: calls.append(t) or cdf(n, t), capped)
    text = rf"\int_{start}^T {integral}"
    assert evaluate(parse(text, NOTATION).right, exact) == pytest.approx(value(text, exact=False), rel=1e-9)
    assert len(calls) <= 4


def test_random_limits_indices_and_indicators_are_taken_path_by_path():
    text = (
        r"E\left[\left(\sum_{n=1}^{\eta}X_n+X_{\eta+1}\right)\chi_{(L_N>T)}\right], \eta=\sum_{n=1}^N\chi_{(L_n\le T)}"
    )
    side = parse(text, NOTATION).right
    totals = PATHS.cumsum(axis=0)
    expected = np.where(totals[3] > 5, totals[(totals > 5).argmax(axis=0), np.arange(totals.shape[1])], 0)
    np.testing.assert_allclose(evaluate(per_path(side), point()), expected)
    assert evaluate(side, point()) == pytest.approx(expected.mean())
    assert value(r"E[X_1\mid X_1>T]") == pytest.approx(PATHS[0][PATHS[0] > 5].mean())
    assert value(r"Var(X_1)+E\min(X_1,T)") == pytest.approx(PATHS[0].var() + np.minimum(PATHS[0], 5).mean())


def test_the_caller_can_give_the_means():
    def mean(variable):
        return float(variable({"X_n": lambda n: np.array([n, 3.0 * n]), "c": 2.0}.__getitem__).mean())

    assert value(r"\sum_{n=1}^N E(cX_n) + P(X_1>c)", mean=mean) == 40.5


def test_an_integral_to_infinity_may_start_far_out():
    assert value(r"\int_{10^{40}}^\infty\frac{du}{u^2}") == pytest.approx(1e-40, rel=1e-8)
