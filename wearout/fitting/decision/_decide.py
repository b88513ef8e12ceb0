"""The best policy for the fitted model, and how it fares under the other fits that the log allows."""

import contextlib
import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from wearout.analytic import evaluate
from wearout.analytic.policies._never_replacing import never_replacing
from wearout.fitting.decision._search import Option, Search
from wearout.fitting.decision._surface import Surface, never_replaces
from wearout.fitting.decision._system import System
from wearout.fitting.estimation._candidates import ModelSelection, process_of
from wearout.fitting.estimation._newton import NoFit
from wearout.model import Model, Policy, PolicyFamily, WearoutError
from wearout.optimizer import exact_optimum

MOST_RESAMPLES = 100_000
AGE_REPLACEMENT = "T,N=1"
_MOST_LOST = 0.1
_WORTHWHILE = 1e-3
"""A family must save this share of the cost to be preferred to a simpler one."""
_RIVAL_AICC, _MOST_RIVALS = 4.0, 6
_FEWEST_STAGES = 16


class Rival(NamedTuple):
    """Another candidate that fits about as well, with its own best ``policy``."""

    trend: str
    base: str
    policy: Policy
    excess: float
    """How much more the decision's policy costs under it, as a share of the cost of its own."""


@dataclass(frozen=True)
class Decision:
    """The best ``policy``. The ranges hold 95% of the resamples; they and the regret are ``None`` without any."""

    policy: Policy
    cost_rate: float
    seed: int
    family: str
    families: dict[str, Option]
    """Each family that was weighed."""
    reach: float
    """The age that the cost rate rests on, as a multiple of the greatest in the log."""
    rivals: tuple[Rival, ...] = ()
    resamples: int = 0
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
    _failures: float = field(default=math.inf, repr=False, compare=False)
    _draws: tuple[tuple[System, Policy], ...] = field(default=(), repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        def plain(each: Option | Rival) -> dict[str, Any]:
            return each._asdict() | {"policy": asdict(each.policy)}

        return {name: value for name, value in vars(self).items() if not name.startswith("_")} | {
            "policy": asdict(self.policy),
            "families": {name: plain(each) for name, each in self.families.items()},
            "rivals": list(map(plain, self.rivals)),
        }


def waits_for_failure(policy: Policy, system: System) -> bool:
    """Whether no unit is replaced that could have run on."""
    repairable = system.operating.likelihood.periods.repairable
    return never_replaces(policy) or (not repairable and policy.limit == math.inf)


def decide(
    system: System, selection: ModelSelection, asked: PolicyFamily | None, seed: int
) -> tuple[Decision, list[str]]:
    """The decision under the chosen fit, and warnings from its search."""
    names = [str(asked)] if asked else _suitable_families(system)
    options, remarks, problems, search = {}, {}, {}, Search(system)
    for name in names:
        try:
            options[name], remarks[name] = search.best(PolicyFamily.parse(name))
        except WearoutError as error:
            problems[name] = str(error)
    if not options:
        raise WearoutError(f"under the fitted model, {problems[names[0]]}; leave out the costs to see the fit alone")
    least = min(each.cost_rate for each in options.values())
    enough = least + _WORTHWHILE * abs(least + system.charges(1).reward_rate)
    name = next(name for name, each in options.items() if each.cost_rate <= enough)
    policy, cost_rate = options[name]
    warnings = [f"The family {each} is left out: {why}." for each, why in problems.items()]
    if never_replaces(policy) and "T,N" in options:
        name = "T,N"
    age, failures = search.cycle(policy)
    periods = system.operating.likelihood.periods
    reach = age / periods.oldest
    decision = Decision(policy, cost_rate, seed, name, options, reach, _failures=failures)
    widest = asked or PolicyFamily.parse(name if len(names) == 1 or policy.kind == "U" else "T,N")
    return replace(decision, rivals=_rivals(system, selection, decision, widest)), remarks[name] + warnings


def _suitable_families(system: System) -> list[str]:
    """The simplest come first. T+ and Ue act only at a failure, where a fixed trend leaves nothing to learn but N."""
    if not system.operating.likelihood.periods.repairable:
        return [AGE_REPLACEMENT]
    if system.operating.keeps_age:
        return ["T", "N", AGE_REPLACEMENT, "T,N"]
    return ["N", AGE_REPLACEMENT, "T,N", *["U,N"] * (system.repair is not None)]


def surface_of(system: System, decision: Decision, widen: int = 1) -> Surface:
    """Centred on the decision's policy."""
    policy, periods = decision.policy, system.operating.likelihood.periods
    failures = decision._failures if decision._failures < math.inf else min(system.operating.likelihood.last, 30)
    stages = int(max(_FEWEST_STAGES, 2 * failures + 4 * math.sqrt(failures), min(policy.n, 4 * failures) + 2)) * widen
    if policy.kind == "U" and system.repair:
        centre = policy.limit if 0 < policy.limit < math.inf else float(system.charges(stages // 2).repair_means.sum())
        return Surface(system, "U", centre, stages, fine=False)
    age = decision.reach * periods.oldest
    return Surface(system, "T", policy.limit if 0 < policy.limit < math.inf else min(age, 1e290), stages, fine=False)


def _outcome(system: System, decision: Decision, family: PolicyFamily) -> tuple[Policy, float, float]:
    """Another system's best policy, its cost rate, and the cost rate there of the decision's policy."""
    model, policy = system.model, decision.policy
    if isinstance(model, Model) and family.kind != "T" and not (family.kind == "U" and system.repair):
        found, least = exact_optimum(model, str(family))
        if found == policy:
            return policy, least, least
        own = never_replacing(model) if never_replaces(policy) else evaluate(model, policy)
        return found, least, own.cost_rate
    if not isinstance(model, Model) and family.kind not in ("N", "T"):
        raise WearoutError(f"the catalogue's models have no policy {family.kind}")
    surface = surface_of(system, decision)
    found, least, at_edge = surface.best(family)
    if at_edge:
        surface = surface_of(system, decision, widen=4)
        found, least, _ = surface.best(family)
    return found, least, surface.rate(policy)


def _rivals(system: System, selection: ModelSelection, decision: Decision, family: PolicyFamily) -> tuple[Rival, ...]:
    chosen, rivals = selection.chosen, []
    near = [each for each in selection._allowed if (each.delta or 0) <= (chosen.delta or 0) + _RIVAL_AICC]
    # The best of each trend first, so that a trend's other bases crowd none out.
    near.sort(key=lambda each: each is not next(other for other in selection._allowed if other.trend == each.trend))
    for candidate in [each for each in near if each is not chosen][:_MOST_RIVALS]:
        other = replace(system, operating=process_of(candidate))
        with contextlib.suppress(WearoutError):
            policy, least, rate = _outcome(other, decision, family)
            gross = least + other.charges(1).reward_rate
            excess = 0.0 if rate <= least else (rate - least) / gross if gross > 0 else math.inf
            rivals.append(Rival(candidate.trend, candidate.base, _rounded(policy), excess))
    return tuple(rivals)


def _rounded(policy: Policy) -> Policy:
    return replace(policy, limit=float(f"{policy.limit:.3g}"))


def with_resamples(
    decision: Decision,
    draw: Callable[[np.random.Generator], System],
    streams: Sequence[np.random.SeedSequence],
    system: System,
    progress: Callable[[int, int], object],
) -> tuple[Decision, list[str]]:
    """The decision with its ranges and regret, and warnings about the bootstrap."""
    family, draws, outcomes, problem = PolicyFamily.parse(decision.family), [], [], ""
    for done, stream in enumerate(streams, 1):
        try:
            other = draw(np.random.default_rng(stream))
            policy, least, rate = _outcome(other, decision, family)
        except (NoFit, WearoutError) as error:
            problem = str(error)
        else:
            draws.append((other, policy))
            outcomes.append((policy.n, policy.limit, rate, rate - least if rate > least else 0.0))
        progress(done, len(streams))

    lost = len(streams) - len(draws)
    warnings = [f"{lost:,} of the {len(streams):,} resamples gave no answer ({problem})"] if lost else []
    if not draws or lost > _MOST_LOST * len(streams):
        return replace(decision, resamples=len(draws)), [
            f"{each}, so no range or regret is given." for each in warnings
        ]
    counts, limits, rates, regrets = np.array(outcomes).T
    own = _outcome(system, decision, family)[2]
    if math.isfinite(bias := own - decision.cost_rate):  # The quick cost rates of all resamples share most of it.
        rates -= bias
    low, high = _range(counts, decision.policy.n)
    return replace(
        decision,
        resamples=len(draws),
        n_range=(Policy(n=low).n, Policy(n=high).n),
        limit_range=None if family.limit is not None else _range(limits, decision.policy.limit),
        cost_rate_range=_range(rates, decision.cost_rate),
        regret=float(regrets.mean()),
        regret_95=float(np.quantile(regrets, 0.95, method="higher")),
        never_share=float(np.mean([waits_for_failure(policy, system) for _, policy in draws])),
        _draws=tuple(draws),
    ), [f"{each}, and are left out." for each in warnings]


def _range(values: np.ndarray, estimate: float) -> tuple[float, float]:
    """The middle 95%, widened if need be to hold the estimate."""
    low, high = np.quantile(values, 0.025, method="lower"), np.quantile(values, 0.975, method="higher")
    return float(min(low, estimate)), float(max(high, estimate))
