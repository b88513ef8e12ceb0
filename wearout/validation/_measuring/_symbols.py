"""What a formula is handed: the symbols that papers use, with their exact values at one test point."""

import math
import operator
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from wearout.common._copies import changed
from wearout.common._errors import quoted, suggestion
from wearout.model import Delay, Explicit, Model, Multistate, Periods, Policy, PolicyFamily, Shocks, WearoutError
from wearout.validation._measuring._distribution_functions import period_values
from wearout.validation._measuring._errors import NotApplicable
from wearout.validation._measuring._systems import System
from wearout.validation._measuring._variations import KEYS_OF_SYMBOLS, parameter

_WORST_ERROR = 1e-6
ALONE = {"one operating": "operating", "one repair": "repair"}
"""In place of a clock: its period n by itself, and not the total of n."""

_GEOMETRIC_RATIOS = {"a": "operating.trend.ratio", "b": "repair.trend.ratio"}


def is_accurate(name: str, value: Any, error: Any, limit: Any) -> Any:
    """For numbers or arrays."""
    return (
        error <= _WORST_ERROR if name == "done" else (error <= _WORST_ERROR * value) | (error <= _WORST_ERROR * limit)
    )


class Symbols:
    """The symbols that papers use, with their exact values at one test point. Every formula is handed one.

    Stages count from 1. Xₙ and Yₙ are operating and repair times, and Lₙ and Mₙ are their running totals.

    Parameters
    ----------
    system : System
        The system.
    limit : float
        The policy's limit, or ``math.inf``.
    n : int
        Its cap on failures.

    Attributes
    ----------
    model : Model
        The system's model.
    N : int
        The cap on failures.
    T, U : float
        The limit, under either name.
    r, c, cp : float
        The rates of reward, repair and replacement.
    R, cf : float
        The charges for a replacement and for a failure.
    tau : float
        The mean replacement time.
    a, b : float
        The ratios of geometric trends in the operating and the repair times, unless the system has its own.

    Examples
    --------
    >>> from wearout.validation import Symbols, System
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> s = Symbols(System("pump", model), 200, 3)
    >>> s.R, round(s.lam(1), 2), round(s.F(1), 4)
    (1500.0, 89.3, 0.9997)
    """

    _is_perturbed = False
    _grid: Any = None
    """The grid that this is a point of, at ``_place``."""
    _place = 0

    def __init__(self, system: System, limit: float, n: Any) -> None:
        self._system = system
        self._columns: dict[tuple[str, str], tuple[list[float], list[float]]] = {}
        self._known: dict[Hashable, Any] = {}
        """What formulas have worked out here."""
        self.model: Model = system.model
        self.N: int = n
        self.T = self.U = limit
        costs = system.model.costs
        self.R, self.cf, self.cp = costs.replacement, costs.failure, costs.replacement_rate
        self.tau = system.model.replacement.mean

    @property
    def r(self) -> float:
        return self._one_rate(self.model.costs.reward_rate)

    @property
    def c(self) -> float:
        return self._one_rate(self.model.costs.repair_rate)

    @staticmethod
    def _one_rate(rate: Any) -> float:
        if isinstance(rate, tuple):
            raise NotApplicable("the formula speaks of one rate, and the model has a rate for each state")
        return float(rate)

    def parameter(self, key: str) -> Any:
        """A parameter of the scenario, by its dotted key. A formula that reads one is tried with it varied."""
        known = self._system._parameters
        try:
            return known[key] if key in known else known.setdefault(key, parameter(self.model, key))
        except WearoutError as error:
            raise NotApplicable(str(error)) from None

    def C(self, n: int, policy: str = "N") -> float:
        """The true cost rate of a policy, such as ``"T,N"``, with the cap n and this limit."""
        kind = PolicyFamily.parse(policy).kind
        return self._cost_rate(Policy(kind, math.inf if kind == "N" else self.T, n))

    def _cost_rate(self, policy: Policy) -> float:
        try:
            return self._system._exact.cost_rate(policy).value
        except WearoutError as error:
            raise NotApplicable(str(error)) from None

    def lam(self, n: int) -> float:
        """λₙ = E Xₙ."""
        return self._read("operating", "mean", n)

    def mu(self, n: int) -> float:
        """μₙ = E Yₙ."""
        return self._read("repair", "mean", n)

    def p(self, n: int) -> float:
        """pₙ, the share of stage n's shocks that are fatal: each one's chance, unless damage accumulates."""
        return self.interval / self.lam(n)

    def F(self, n: int) -> float:
        """Fₙ(T) = P(Lₙ ≤ T), with F₀ = 1."""
        return self._read("operating", "done", n) if n else 1.0

    def G(self, n: int) -> float:
        """Gₙ(U) = P(Mₙ ≤ U), with G₀ = 1."""
        return self._read("repair", "done", n) if n else 1.0

    def capped_L(self, n: int) -> float:
        """E min(Lₙ, T), the integral of 1 − Fₙ from 0 to T."""
        return self._read("operating", "capped", n) if n else 0.0

    def capped_M(self, n: int) -> float:
        """E min(Mₙ, U), the integral of 1 − Gₙ from 0 to U."""
        return self._read("repair", "capped", n) if n else 0.0

    def partial_L(self, n: int) -> float:
        """E[Lₙ; Lₙ ≤ T], the integral of u dFₙ(u) from 0 to T."""
        return self.capped_L(n) - (self.T * (1 - self.F(n)) if math.inf > self.T else 0)

    def partial_M(self, n: int) -> float:
        """E[Mₙ; Mₙ ≤ U], the integral of u dGₙ(u) from 0 to U."""
        return self.capped_M(n) - (self.U * (1 - self.G(n)) if math.inf > self.U else 0)

    def started_X(self, n: int) -> float:
        """E[Xₙ; Lₙ₋₁ ≤ T]."""
        return self._read("operating", "started", n)

    def started_Y(self, n: int) -> float:
        """E[Yₙ; Mₙ₋₁ ≤ U]."""
        return self._read("repair", "started", n)

    def finished_X(self, n: int) -> float:
        """E[Xₙ; Lₙ ≤ T]."""
        return self._read("operating", "finished", n)

    def finished_Y(self, n: int) -> float:
        """E[Yₙ; Mₙ ≤ U]."""
        return self._read("repair", "finished", n)

    @property
    def interval(self) -> float:
        """The mean time between shocks."""
        if not isinstance(self.model.operating, Shocks):
            raise NotApplicable("the formula speaks of shocks, and the model has none")
        return self.model.operating.interval.mean

    @property
    def damage(self) -> float:
        """The mean damage of a shock."""
        if not hasattr(self.model.operating, "damage"):
            raise NotApplicable("the formula speaks of damage, and the model has none")
        return float(self.model.operating.damage.mean)

    @property
    def wait(self) -> float:
        """The mean delay before a repair, counting those that start at once."""
        return self._delay().probability * self._delay().distribution.mean

    @property
    def cw(self) -> float:
        """The cost rate of a delay."""
        return self._delay().cost_rate

    def _delay(self) -> Delay:
        if self.model.delay is None:
            raise NotApplicable("the formula speaks of delays, and the model has none: give it on= one that has")
        return self.model.delay

    @staticmethod
    def sum(first: int, last: int, term: Callable[[int], float]) -> float:
        """term(first) + … + term(last), as Σ is printed; 0 if ``last`` is below ``first``."""
        return sum(map(term, range(first, last + 1)), 0.0)

    def at(self, n: int) -> "Symbols":
        """The same symbols with another N, for such as B(N + 1)."""
        return changed(self, N=n, _grid=None, _known={})

    def stage(self, n: int) -> "Symbols":
        """The symbols of a system that starts at stage n, so that ``s.stage(n).F(1)`` is P(Xₙ ≤ T)."""
        return type(self)(_starting_at(self.model, n), self.T, 1)

    def __getattr__(self, name: str) -> Any:
        own = self.__dict__["_system"]._symbols if "_system" in self.__dict__ else {}
        if name not in own and name in _GEOMETRIC_RATIOS:
            return self.parameter(_GEOMETRIC_RATIOS[name])
        if name not in own:
            known = [each for each in (*dir(self), *own) if not each.startswith("_")]
            advice = f"{suggestion(name, known)}; s.parameter('operating.trend.ratio') reads any key of the scenario"
            raise AttributeError(f"there is no symbol {quoted(name)}: {advice}")
        return own[name](self) if callable(own[name]) else own[name]

    def _read(self, clock: str, name: str, n: int) -> float:
        if operator.index(n) < 1:
            raise WearoutError(f"there is no stage {n}: stages count from 1")
        return self._value(clock, name, n)

    def _value(self, clock: str, name: str, n: int) -> float:
        value, error = self._with_error(clock, name, n)
        if name != "mean" and not is_accurate(name, value, error, self.T):
            raise NotApplicable("the exact engine is not accurate enough here")
        return value

    def _with_error(self, clock: str, name: str, n: int) -> tuple[float, float]:
        if clock in ALONE:
            return self._of_one_period(ALONE[clock], name, n)
        column = self._columns.get((clock, name))
        if column is None or len(column[0]) < n:
            try:
                column = self._columns[clock, name] = self._system._exact.column(clock, name, self.T, n)
            except WearoutError as error:
                raise NotApplicable(str(error)) from None
        return column[0][n - 1], column[1][n - 1]

    def _of_one_period(self, clock: str, name: str, n: int) -> tuple[float, float]:
        grid = self._system._grid_limits(clock)
        limits = grid if self.T in grid else (self.T,)
        try:
            found = period_values(getattr(self.model, clock), clock, name, limits, n)[:, limits.index(self.T)]
        except WearoutError as error:
            raise NotApplicable(str(error)) from None
        return float(found[0]), float(found[1])


class Perturbed(Symbols):
    """Every value moved by its numerical error, to expose a formula that magnifies that error."""

    _is_perturbed = True

    def _value(self, clock: str, name: str, n: int) -> float:
        value, error = self._with_error(clock, name, n)
        shift = (error + 1e-14) * (1.5 + math.sin(n * n))
        if name == "done":
            return value + shift if value < 0.5 else value - shift
        return value + shift * (-1) ** n


class Scrambled(Symbols):
    """Every value made false, each in its own way, to expose a formula that is compared with itself."""

    def _value(self, clock: str, name: str, n: int) -> float:
        return super()._value(clock, name, n) * (0.8 + 0.1 * math.sin(n * n + len(clock) + 7 * ord(name[0])))

    def _cost_rate(self, policy: Policy) -> float:
        return super()._cost_rate(policy) * (0.6 + 0.1 * math.sin(policy.n))


class Recorded(Symbols):
    """Notes which symbols and parameters a formula reads."""

    def __init__(self, system: System, limit: float, n: Any) -> None:
        self._names: set[str] = set()
        self._keys: set[str] = set()
        super().__init__(system, limit, n)

    def __getattribute__(self, name: str) -> Any:
        object.__getattribute__(self, "_names").add(name)
        return super().__getattribute__(name)

    def parameter(self, key: str) -> Any:
        self._keys.add(key)
        return super().parameter(key)

    def _parameters_read(self) -> frozenset[str]:
        return frozenset(self._keys | {key for name, key in KEYS_OF_SYMBOLS.items() if name in self._names})


class InfiniteLimit(Symbols):
    """A limit so large that it never matters, which leaves only the stages' means."""

    def _value(self, clock: str, name: str, n: int) -> float:
        if clock in ALONE:
            raise NotApplicable("with no limit, only the stages' means are known")
        means = self._system._exact.means(clock, n)
        return 1.0 if name == "done" else sum(means) if name == "capped" else means[-1]

    def _cost_rate(self, policy: Policy) -> float:
        return super()._cost_rate(Policy(n=policy.n))


@lru_cache(maxsize=256)
def _starting_at(model: Model, n: int) -> System:
    def shifted(periods: Periods) -> Any:
        if isinstance(periods.trend, Multistate):
            raise NotApplicable("with a multistate trend no stage has a system of its own")
        trend = Explicit([math.exp(periods.trend._log_factors(n)[-1])])
        return replace(periods, trend=trend)

    return System(
        f"stage {n}", replace(model, operating=shifted(model.operating), repair=shifted(model.repair)), most_n=1
    )
