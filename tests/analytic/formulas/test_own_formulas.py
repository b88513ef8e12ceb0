import math

import numpy as np
import pytest
from scipy import integrate, stats

import wearout as w
from wearout.analytic import FormulaError, NoFormula
from wearout.formulas import for_formula

LIFE = w.Weibull(3, scale=100)


def with_formula(formula, life=LIFE):
    @w.cycle
    def model(c, life, planned=400, *, T: float = math.inf):
        c.up(T)

    if formula:
        model.formula(formula)
    return model(life)


def test_a_bare_number_earns_nothing_else():
    result = w.evaluate(with_formula(lambda life, planned, *, T: (planned - 60 * math.log(life.sf(T))) / T), "T=170")
    assert result.cost_rate == pytest.approx(4.08694118, rel=1e-8)
    assert result.error is result.availability is result.cycle_length is None
    assert "no bound" in str(result)
    assert result.to_dict()["policy"] == "T=170"


def test_a_dictionary_gives_the_error_and_the_means():
    model = with_formula(lambda T: {"cost_rate": 2, "error": 1e-9, "uptime": T, "downtime": 1})
    result = w.evaluate(model, "T=3", objective="availability")
    assert (result.error, result.cycle_length, result.availability) == (1e-9, 4, 0.75)


def test_a_criterion_is_handed_over_or_refused():
    model = with_formula(lambda discount=0.5, horizon=None: discount + (horizon or 0))
    assert [w.evaluate(model, "", **each).cost_rate for each in ({}, {"discount": 2}, {"horizon": 3})] == [0, 2, 3]
    for criteria in {"discount": 2}, {"horizon": 3}, {"objective": "availability"}:
        with pytest.raises(NoFormula, match="simulate"):
            w.evaluate(with_formula(lambda **_: 1), "", **criteria)


def test_no_formula():
    def impractical():
        raise NotImplementedError("the sum is too long")

    with pytest.raises(NoFormula, match="the sum is too long; simulate"):
        w.evaluate(with_formula(impractical), "")
    with pytest.raises(NoFormula, match="has no formula"):
        w.evaluate(with_formula(None), "")


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (lambda life, T: math.log(life.sf(T)), "raised ValueError at T=inf"),
        (lambda life: life.survival(1), "no attribute 'survival'"),
        (lambda T: T / T, "gives nan for the cost rate"),
        (lambda: None, "gives None"),
        (lambda: {"cost": 1}, "did you mean 'cost_rate'"),
        (lambda: {"cost_rate": 1, "availability": 2}, "gives 2 for the availability"),
        (lambda planed: 1, "takes planed.*did you mean 'planned'"),
    ],
)
def test_a_fault_has_the_users_line(formula, message):
    with pytest.raises(
        FormulaError, match=rf"{message}.*test_own_formulas.py, line {formula.__code__.co_firstlineno}\b"
    ):
        w.evaluate(with_formula(formula), "")


def test_a_grid():
    model = with_formula(lambda T: 1 / T)
    results = w.evaluate_grid(model, iter(["T=2", {"T": 4}]))
    assert {key: each.cost_rate for key, each in results.items()} == {"T=2": 0.5, "T=4": 0.25}
    with pytest.raises(FormulaError, match=r"^T=0: .*ZeroDivisionError"):
        w.evaluate_grid(model, ["T=2", "T=0"])
    with pytest.raises(w.WearoutError, match="must be a list"):
        w.evaluate_grid(model, "T=2")


def test_trends_and_lists_of_distributions():
    assert w.evaluate(with_formula(lambda life: life.factor([1, 3]).sum(), w.QuasiRenewal(2)), "").cost_rate == 5
    assert w.evaluate(with_formula(lambda life: life.ratio * life.factor(2), w.Geometric(2)), "").cost_rate == 1
    assert w.evaluate(with_formula(lambda life: life[1].cdf(3), [LIFE, w.Constant(2)]), "").cost_rate == 1
    with pytest.raises(FormulaError, match="from 1"):
        w.evaluate(with_formula(lambda life: life.factor(0), w.Geometric(2)), "")


@pytest.mark.parametrize(
    ("own", "scipys"),
    [
        (w.Exponential(3), stats.expon(scale=3)),
        (w.Gamma(0.4, scale=3), stats.gamma(0.4, scale=3)),
        (w.Weibull(2.5, scale=3), stats.weibull_min(2.5, scale=3)),
        (w.Lognormal(0.8, scale=3), stats.lognorm(0.8, scale=3)),
        (w.Gompertz(0.1, scale=3), stats.gompertz(0.1, scale=3)),
        (w.Normal(2, 3), stats.truncnorm(-2 / 3, math.inf, 2, 3)),
        (w.Uniform(1, 5), stats.uniform(1, 4)),
        (stats.triang(0.3, scale=5),) * 2,
        (stats.lomax(4.5, scale=3),) * 2,
    ],
)
def test_a_distribution_answers_as_scipys_does(own, scipys):
    ours, times, chances = for_formula(own), [-1, 1e-7, 0.5, 2, 4.5, 12], [0, 1e-6, 0.3, 0.999, 1]
    for name in "sf", "cdf", "pdf", "logsf":
        assert getattr(ours, name)(times) == pytest.approx(getattr(scipys, name)(times), rel=1e-7, abs=1e-15)
    for name in "ppf", "isf":
        assert getattr(ours, name)(chances) == pytest.approx(getattr(scipys, name)(chances), rel=1e-8)
    for name in "mean", "median", "std", "support":
        assert getattr(ours, name)() == pytest.approx(getattr(scipys, name)(), rel=1e-7)
    assert ours.mean + 1 == ours.mean() + 1
    assert ours.expect(math.cos, 2, 4) == pytest.approx(scipys.expect(np.cos, lb=2, ub=4), rel=1e-8)
    assert ours.limited_mean(4) == pytest.approx(integrate.quad(scipys.sf, 0, 4, points=[1, 1.5])[0], rel=1e-8)


def test_a_discrete_distribution():
    ours, scipys = for_formula(w.Discrete([1, 2, 3])), stats.randint(1, 4)
    for name in "sf", "cdf", "pmf":
        assert getattr(ours, name)([0, 1, 2.5, 3]) == pytest.approx(getattr(scipys, name)([0, 1, 2.5, 3]))
    assert list(ours.ppf([0.1, 1 / 3, 0.9])) == [1, 1, 3]
    assert (ours.var(), ours.expect(lb=2, conditional=True)) == pytest.approx((2 / 3, 2.5))
    with pytest.raises(ValueError, match="no density"):
        ours.pdf(1)


def test_the_hazard_goes_on_where_scipys_survival_function_underflows():
    assert for_formula(stats.gamma(2)).logsf(2000) == pytest.approx(math.log(2001) - 2000, rel=1e-12)


def test_a_divergent_mean_is_refused():
    with pytest.raises(NoFormula, match="does not converge"):
        for_formula(stats.lomax(1.5)).expect(lambda x: x**1.6)
