"""The best policy for the fitted model, and how it fares under the other fits that the log allows."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from wearout.analytic import evaluate
from wearout.analytic.policies._never_replacing import never_replacing
from wearout.fitting.estimation._bootstrap import resampled
from wearout.fitting.estimation._candidates import ModelSelection
from wearout.fitting.estimation._likelihood import NoFit
from wearout.model import Model, Policy, PolicyFamily, WearoutError
from wearout.optimizer import optimize
from wearout.optimizer._optimum import FOREKNOWLEDGE

MOST_RESAMPLES = 100_000
_MOST_LOST = 0.1


@dataclass(frozen=True)
class Decision:
    """The best ``policy``. The ranges hold 95% of the resamples; they and the regret are ``None`` without any."""

    policy: Policy
    cost_rate: float
    seed: int
    resamples: int
    """How many gave an answer."""
    n_range: tuple[float, float] | None = None
    limit_range: tuple[float, float] | None = None
    cost_rate_range: tuple[float, float] | None = None
    """Of ``policy`` itself."""
    regret: float | None = None
    """The mean, over the resamples, of what ``policy`` costs per unit time above that resample's best."""
    regret_95: float | None = None
    never_share: float | None = None
    """The share of resamples in which replacing never pays."""
    _draws: tuple[tuple[Model, Policy], ...] = field(default=(), repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return public | {"policy": asdict(self.policy)}


def never_replaces(policy: Policy) -> bool:
    return policy.n == policy.limit == math.inf


def decide(
    model: Model,
    selections: tuple[ModelSelection, ModelSelection | None],
    family: PolicyFamily,
    resamples: int,
    seed: int,
    progress: Callable[[int, int], object],
) -> tuple[Decision, list[str]]:
    """The decision, and warnings about it and its bootstrap."""
    try:
        best = optimize(model, str(family))
    except WearoutError as error:
        raise WearoutError(f"under the fitted model, {error}; leave out the costs to see the fit alone") from None
    notes = [f"{each}." for each in (*best.warnings, *[FOREKNOWLEDGE] * best.foreknowledge)]
    draws, outcomes, problem = [], [], ""
    for done, stream in enumerate(np.random.SeedSequence(seed).spawn(resamples), 1):
        random = np.random.default_rng(stream)
        try:
            operating, repair = (selection and resampled(selection, random) for selection in selections)
            other = Model(operating, repair or model.repair, model.replacement, costs=model.costs, delay=model.delay)
            optimum = optimize(other, str(family))
            rate = optimum.cost_rate if optimum.policy == best.policy else _cost_rate(other, best.policy)
        except (NoFit, WearoutError) as error:
            problem = str(error)
        else:
            draws.append((other, optimum.policy))
            outcomes.append(
                (
                    optimum.policy.n,
                    optimum.policy.limit,
                    rate,
                    rate - optimum.cost_rate if rate > optimum.cost_rate else 0.0,
                )
            )
        progress(done, resamples)

    lost = resamples - len(draws)
    warnings = [f"{lost:,} of the {resamples:,} resamples gave no answer ({problem})"] if lost else []
    if not draws or lost > _MOST_LOST * resamples:
        warnings = [f"{each}, so no range or regret is given." for each in warnings]
        return Decision(best.policy, best.cost_rate, seed, len(draws)), notes + warnings
    counts, limits, rates, regrets = np.array(outcomes).T
    low, high = _range(counts)
    return Decision(
        best.policy,
        best.cost_rate,
        seed,
        len(draws),
        n_range=(Policy(n=low).n, Policy(n=high).n),
        limit_range=None if family.limit is not None else _range(limits),
        cost_rate_range=_range(rates),
        regret=float(regrets.mean()),
        regret_95=float(np.quantile(regrets, 0.95, method="higher")),
        never_share=float(np.mean([never_replaces(policy) for _, policy in draws])),
        _draws=tuple(draws),
    ), notes + [f"{each}, and are left out." for each in warnings]


def _cost_rate(model: Model, policy: Policy) -> float:
    return never_replacing(model).cost_rate if never_replaces(policy) else evaluate(model, policy).cost_rate


def _range(values: np.ndarray) -> tuple[float, float]:
    return float(np.quantile(values, 0.025, method="lower")), float(np.quantile(values, 0.975, method="higher"))
