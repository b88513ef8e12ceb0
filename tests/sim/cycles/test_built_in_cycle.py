"""The vector kernel against the plain loop. They share the samplers and the estimator, and no logic of the model."""

import math
from dataclasses import replace

import pytest
from cases import ROOT, scenario

import wearout as w
from wearout.sim._built_in_cycle import as_cycle, as_cycle_policy, in_built_in_terms

COSTS = w.Costs(replacement=500, reward_rate=4, repair_rate=9, replacement_rate=3, failure=40)
DELAY = w.Delay(w.Gamma(2, mean=6), probability=0.4, cost_rate=2)
STATES = w.Multistate([0.3, 0, 0.7], [1.3, 5, 1.05])
REPAIR = w.Times(w.Lognormal(0.6, mean=8), w.Geometric(0.85))
OPERATING = {
    "times": w.Times(w.Weibull(2, mean=40), w.PartialProduct(1.05)),
    "extreme": w.ExtremeShocks(w.Gamma(2, mean=8), w.Weibull(1.5, mean=10), 18, w.QuasiRenewal(0.9)),
    "cumulative": w.CumulativeShocks(w.Exponential(8), w.Uniform(0, 8), 18, STATES),
    "delta": w.DeltaShocks(w.Exponential(8), 2, w.AlphaSeries(-0.3)),
    "ties": w.CumulativeShocks(w.Discrete([10, 20]), w.Discrete([0.1, 0.2]), 0.3),
}
MODELS = {name: w.Model(each, REPAIR, w.Uniform(2, 9), costs=COSTS, delay=DELAY) for name, each in OPERATING.items()}
MODELS["tied repairs"] = w.Model(OPERATING["times"], w.Discrete([5, 10]), costs=COSTS, delay=DELAY)
MODELS["rates by state"] = w.Model(
    w.Times(w.Gamma(3, mean=40), STATES),
    w.Times(w.Exponential(6), w.Multistate([0.5, 0.5], [0.95, 0.7])),
    costs=replace(COSTS, reward_rate=[9, 5, 2], repair_rate=[4, 20]),
)
POLICIES = [
    "N=1",
    "N=5",
    *(f"{limit},N=6" for limit in ("T=120", "T+=120", "U=30", "U-=30", "Ue=30", "U=0")),
    "U-=20,N=50",
]


def on_the_loop(model, policy, **options):
    own, policy = as_cycle(model), w.Policy.parse(policy)
    return in_built_in_terms(w.simulate(own, as_cycle_policy(own, policy), **options), model, policy)


def gaps(first, second):
    """In standard errors."""
    names = ("uptime", "downtime", "delay", "failures", "cycle_length", "availability")
    pairs = [
        [(run.cost_rate, run.stderr), (run.ended_by["N"], run.ended_by_stderr["N"])]
        + [(getattr(run, name), getattr(run, f"{name}_stderr")) for name in names]
        for run in (first, second)
    ]
    return [abs(a - b) / max(math.hypot(s, t), 2 / first.cycles) for (a, s), (b, t) in zip(*pairs, strict=True)]


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_they_agree_under_every_policy(model):
    grid = w.simulate_grid(model, POLICIES, cycles=40_000, seed=1)
    for policy in POLICIES:
        # There are 500 comparisons in all.
        assert max(gaps(on_the_loop(model, policy, cycles=40_000, seed=2), grid[policy])) < 4.5, policy


def test_a_planted_difference_is_seen():
    model = MODELS["extreme"]
    other = w.Model(
        model.operating, w.Times(REPAIR.distribution, w.Geometric(0.84)), model.replacement, costs=COSTS, delay=DELAY
    )
    assert (
        max(gaps(on_the_loop(other, "N=5", cycles=40_000, seed=2), w.simulate(model, "N=5", cycles=40_000, seed=1)))
        > 4.5
    )


def test_a_discount_charges_a_failure_when_it_happens_and_a_replacement_when_it_starts():
    model = w.Model(w.Times(w.Constant(10), w.Geometric(2)), w.Constant(3), w.Constant(4), costs=COSTS)

    def worth(time):
        return math.exp(-0.05 * time)

    flows = (
        -4 * (1 - worth(10)) + 9 * (worth(10) - worth(13)) - 4 * (worth(13) - worth(18)) + 3 * (worth(18) - worth(22))
    )
    run = w.simulate(model, "N=2", discount=0.05, cycles=10)
    assert run.cost_rate == pytest.approx((flows + 0.05 * (40 * worth(10) + 540 * worth(18))) / (1 - worth(22)))
    assert (run.policy, run.downtime, run.failures, run.ended_by) == (w.Policy(n=2), 3, 2, {"N": 1})
    assert w.simulate(model, "N=inf", horizon=12, cycles=10).cost_rate == pytest.approx((-40 + 40 + 18) / 12)


def test_a_grid_under_a_criterion_speaks_of_the_built_in_policies():
    grid = w.simulate_grid(scenario("multistate"), ["N=7", "T=220,N=15"], horizon=500, cycles=2000, seed=1)
    assert grid.to_frame()["kind"].tolist() == ["N", "T"] and grid["T=220,N=15"].ended_by.keys() == {"N", "T"}
    assert grid.difference("N=7", "T=220,N=15").value == grid["N=7"].cost_rate - grid["T=220,N=15"].cost_rate


def test_the_difference_in_availability_on_the_vector_kernel():
    model, policies = scenario("multistate"), ["N=7", "N=8"]
    paired = w.simulate_grid(model, policies, cycles=100_000, seed=1).difference(*policies, of="availability")
    first, second = (w.evaluate(model, each).availability for each in policies)
    assert abs(paired.value - (first - second)) < 4 * paired.stderr < 0.2 * abs(first - second)


def test_an_endless_cycle_is_refused_without_a_line_of_ours():
    model = w.Model(w.ExtremeShocks(w.Exponential(1), w.Uniform(0, 1), 2), costs=COSTS)
    with pytest.raises(w.WearoutError, match=r"^cannot simulate N=2: a cycle is too long[^\n]*$"):
        w.simulate(model, "N=2", discount=0.1)


def test_the_docs_print_the_loop_that_is_tested():
    source = (ROOT / "wearout" / "sim" / "_built_in_cycle.py").read_text(encoding="utf-8")
    loop = source.split("# The loop begins.\n")[1].split("# The loop ends.")[0]
    assert loop in (ROOT / "docs" / "background" / "built-in-loop.md").read_text(encoding="utf-8")
