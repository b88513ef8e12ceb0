"""Hypothesis strategies for scenarios, as the tables of a file, and for policies that suit them."""

import numpy as np
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

import wearout
from wearout.model import from_tables
from wearout.model._policy import CLOCKS


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )


def between(low, high):
    return st.integers(0, 40).map(lambda step: round(low + (high - low) * step / 40, 6))


def table(**entries):
    return st.fixed_dictionaries(
        {key: value if isinstance(value, st.SearchStrategy) else st.just(value) for key, value in entries.items()}
    )


def unbounded(mean):
    return st.one_of(
        table(family="exponential", mean=mean),
        table(family="gamma", shape=between(0.4, 6), mean=mean),
        table(family="weibull", shape=between(0.5, 2.5), mean=mean),
        table(family="lognormal", sigma=between(0.3, 1), mean=mean),
    )


def others(mean):
    return st.one_of(
        st.builds(lambda m, r: {"family": "normal", "mean": m, "sd": r * m}, mean, between(0.1, 0.8)),
        table(family="gompertz", shape=between(0.01, 2), mean=mean),
        table(family="invgauss", mu=st.sampled_from([0.5, 1]), scale=mean),
    )


def discrete(mean):
    multiples = st.sampled_from([(0.5, 1, 2), (0.3, 1.7, 1.1), (0.25, 0.25, 3)])
    values = st.builds(lambda m, each: [m * k for k in each], mean, multiples)
    return table(family="discrete", values=values, probabilities=[0.3, 0.5, 0.2])


def distributions(mean):
    uniform = st.builds(lambda m, r: {"family": "uniform", "low": m - r * m, "high": m + r * m}, mean, between(0.2, 1))
    return st.one_of(unbounded(mean), uniform, table(family="constant", mean=mean), others(mean), discrete(mean))


RATIO = between(0.92, 1.3)
TRENDS = st.one_of(
    st.none(),
    table(kind="geometric", ratio=RATIO),
    table(kind="quasi-renewal", factor=between(0.7, 1.1)),
    table(kind="alpha-series", alpha=between(-0.25, 1.2)),
    table(kind="partial-product", beta0=between(0.98, 1.2)),
    table(kind="partial-sum", beta0=between(0.7, 2)),
    table(kind="explicit", factors=st.lists(between(0.3, 1.5), min_size=6, max_size=6)),
    table(kind="multistate", probabilities=[0.35, 0.65], ratios=st.lists(RATIO, min_size=2, max_size=2)),
    table(kind="multistate", probabilities=[0.2, 0.3, 0.5], ratios=st.lists(RATIO, min_size=3, max_size=3)),
)


def trended(periods):
    return st.builds(lambda base, trend: base | ({"trend": trend} if trend else {}), periods, TRENDS)


INTERVAL = distributions(between(4, 12))
SCENARIOS = table(
    operating=trended(
        st.one_of(
            table(distribution=distributions(between(10, 50))),
            table(shocks="extreme", interval=INTERVAL, damage=unbounded(between(8, 12)), threshold=between(0, 12)),
            table(
                shocks="cumulative", interval=INTERVAL, damage=distributions(between(4, 9)), threshold=between(0, 30)
            ),
            table(
                shocks="delta", interval=table(family="gamma", shape=between(0.5, 1), mean=9), threshold=between(8, 20)
            ),
        )
    ),
    repair=trended(table(distribution=distributions(between(2, 12)))),
    replacement=table(distribution=distributions(between(1, 9))),
    delay=table(distribution=distributions(between(1, 9)), probability=between(0, 1), cost_rate=between(0, 9)),
    costs=table(
        replacement=between(0, 2000),
        reward_rate=between(0, 20),
        repair_rate=between(0, 40),
        replacement_rate=between(0, 8),
        failure=between(0, 200),
    ),
)
MODELS = SCENARIOS.map(from_tables)
COUNTS = st.integers(1, 6)
LIMITED_KINDS = st.sampled_from(list(CLOCKS))
POLICIES = st.one_of(
    st.builds(lambda n: wearout.Policy(n=n), COUNTS),
    *(
        st.builds(wearout.Policy, st.just(kind), between(0, 160 if clock == "operating" else 40), COUNTS)
        for kind, clock in CLOCKS.items()
    ),
)


def rescaled(tables, time, money):
    """The same scenario with every time and every sum of money multiplied."""

    def scale(part, factor):
        sizes = part.keys() & {"mean", "low", "high", "sd", "scale", "values"}
        return part | {key: np.multiply(part[key], factor).tolist() for key in sizes}

    sections = {
        name: {key: scale(value, time) if key in ("distribution", "interval") else value for key, value in part.items()}
        for name, part in tables.items()
    }
    costs = {key: value * money / (time if key.endswith("_rate") else 1) for key, value in tables["costs"].items()}
    sections["delay"]["cost_rate"] *= money / time
    if tables["operating"].get("shocks") == "delta":
        sections["operating"]["threshold"] *= time
    return sections | {"costs": costs}
