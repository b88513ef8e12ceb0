"""The repairable system and its costs."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from wearout.common._errors import ParameterError, WearoutError, listed, non_negative, quoted, settle
from wearout.model._distributions import Constant, Discrete, Distribution, Normal, as_distribution, may_be_zero
from wearout.model._limits import MAX_STATES
from wearout.model._periods import Periods, Times
from wearout.model._trends import Multistate

_RATE_OF_CLOCK = {"operating": "reward_rate", "repair": "repair_rate"}


@dataclass(frozen=True, kw_only=True)
class Costs:
    """What the system costs and earns. No value is negative, and all but ``replacement`` default to 0.

    Parameters
    ----------
    replacement : float
        Charged for each replacement.
    reward_rate : float or sequence of float
        Earned per unit of operating time. If the operating trend is ``Multistate``, it may have a value for each
        state. A new system is in the first.
    repair_rate : float or sequence of float
        Charged per unit of repair time. If the repair trend is ``Multistate``, it may have a value for each state.
    replacement_rate : float
        Charged per unit of replacement time.
    failure : float
        Charged for each failure, repaired or not.
    """

    replacement: float
    reward_rate: Any = 0.0
    repair_rate: Any = 0.0
    replacement_rate: float = 0.0
    failure: float = 0.0

    def __post_init__(self) -> None:
        settle(self, **{each.name: _cost(each.name, getattr(self, each.name)) for each in fields(self)})

    @property
    def _by_state(self) -> bool:
        return isinstance(self.reward_rate, tuple) or isinstance(self.repair_rate, tuple)

    @property
    def _first_reward(self) -> float:
        """That of a new system."""
        return _rates(self.reward_rate)[0]

    @property
    def _highest_reward(self) -> float:
        return max(_rates(self.reward_rate))

    @property
    def _lowest_repair_rate(self) -> float:
        return min(_rates(self.repair_rate))

    @property
    def _highest_repair_rate(self) -> float:
        return max(_rates(self.repair_rate))

    def _surcharges(self, clock: str) -> tuple[float, ...]:
        """By how much each state's rate is worse than the best state's. Empty if all states are alike."""
        rates = _rates(getattr(self, _RATE_OF_CLOCK[clock]))
        best = max(rates) if clock == "operating" else min(rates)
        return tuple(abs(rate - best) for rate in rates) if len(set(rates)) > 1 else ()

    def _require_one_rate(self, purpose: str) -> None:
        if self._by_state:
            raise WearoutError(f"{purpose} does not take rates by state: give one reward_rate and one repair_rate")


def _cost(name: str, given: Any) -> float | tuple[float, ...]:
    if name in _RATE_OF_CLOCK.values() and (isinstance(given, list | tuple) or np.ndim(given) == 1):
        return tuple(non_negative(name, each) for each in listed(name, given, MAX_STATES))
    return non_negative(name, given)


def _rates(given: float | tuple[float, ...]) -> tuple[float, ...]:
    return given if isinstance(given, tuple) else (given,)


def _check_states(clock: str, periods: Periods, costs: Costs) -> None:
    name, trend = _RATE_OF_CLOCK[clock], periods.trend
    if not isinstance(rates := getattr(costs, name), tuple):
        return
    if not isinstance(trend, Multistate):
        raise ParameterError(f"costs.{name}", f"must be one number, as {clock}.trend is not multistate")
    if len(rates) != len(trend.ratios):
        wanted = f"each of the {len(trend.ratios)} states of {clock}.trend"
        raise ParameterError(f"costs.{name}", f"must be one number, or one for {wanted}, not {len(rates)}")


@dataclass(frozen=True, init=False)
class Delay:
    """A wait before a repair. It lengthens the cycle, but is not downtime and does not count towards U.

    Parameters
    ----------
    distribution : distribution
        The length of the wait.
    probability : float, default 1
        The probability that a repair has to wait.
    cost_rate : float, default 0
        Charged per unit of waiting time.
    """

    distribution: Distribution
    probability: float
    cost_rate: float

    def __init__(self, distribution: Any, *, probability: float = 1.0, cost_rate: float = 0.0) -> None:
        settle(
            self,
            distribution=as_distribution("distribution", distribution),
            probability=non_negative("probability", probability),
            cost_rate=non_negative("cost_rate", cost_rate),
        )
        if self.probability > 1:
            raise ParameterError("probability", f"must be between 0 and 1, not {self.probability:g}")
        if self.distribution.mean == math.inf:
            raise ParameterError("distribution", "must have a finite mean")


@dataclass(frozen=True, init=False)
class Model:
    """A system that operates, fails and is repaired until a policy orders its replacement.

    Parameters
    ----------
    operating : Times, shocks or distribution
        The operating periods. A distribution alone stands for ``Times`` with no trend.
    repair : Times or distribution, optional
        The repair periods. If left out, repairs take no time.
    replacement : distribution, optional
        How long a replacement takes. If left out, it takes no time.
    costs : Costs
        What the system costs and earns.
    delay : Delay, optional
        A wait before each repair.

    Examples
    --------
    >>> lives = wearout.Times(wearout.Exponential(100), wearout.Geometric(2))
    >>> model = wearout.Model(lives, costs=wearout.Costs(replacement=300))
    >>> round(wearout.evaluate(model, "N=2").cost_rate, 6)  # 300 / (100 + 50)
    2.0
    """

    operating: Periods
    repair: Times
    replacement: Distribution
    costs: Costs
    delay: Delay | None

    def __init__(
        self, operating: Any, repair: Any = None, replacement: Any = None, *, costs: Costs, delay: Delay | None = None
    ) -> None:
        if not isinstance(operating, Periods):
            operating = Times(as_distribution("operating", operating))
        if not isinstance(repair, Times):
            repair = Times(Constant(0) if repair is None else as_distribution("repair", repair))
        replacement = Constant(0) if replacement is None else as_distribution("replacement", replacement)
        if isinstance(operating, Times) and may_be_zero(operating.distribution):
            key = "values" if isinstance(operating.distribution, Discrete) else "mean"
            raise ParameterError(f"operating.distribution.{key}", "must be positive, or the system never operates")
        if replacement.mean == math.inf:
            raise ParameterError("replacement", "must have a finite mean")
        if not isinstance(costs, Costs):
            raise ParameterError("costs", f"must be a wearout.Costs(replacement=...), not {quoted(costs)}")
        if not isinstance(delay, Delay | None):
            raise ParameterError("delay", f"must be a wearout.Delay(distribution), not {quoted(delay)}")
        _check_states("operating", operating, costs)
        _check_states("repair", repair, costs)
        settle(self, operating=operating, repair=repair, replacement=replacement, costs=costs, delay=delay)

    @property
    def _remarks(self) -> tuple[str, ...]:
        """What every result must say of the model: each normal distribution whose cut moves its mean."""
        parts = (*vars(self.operating).values(), self.repair.distribution, self.replacement)
        return tuple(
            f"the normal distribution with mean {each.mode:g} and sd {each.sd:g} is cut off at 0, which removes "
            f"{100 * each._cut:.2g}% of it and raises its mean to {each.mean:.7g}"
            for each in dict.fromkeys((*parts, self.delay and self.delay.distribution))
            if isinstance(each, Normal) and each.mean > each.mode * (1 + 1e-6)
        )

    @property
    def _mean_wait(self) -> float:
        """Before each repair that is started."""
        return self.delay.probability * self.delay.distribution.mean if self.delay else 0.0
