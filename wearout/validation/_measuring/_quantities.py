"""The left side of a claim: something that both engines can measure."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from wearout.common._errors import quoted
from wearout.model import Policy, PolicyFamily, WearoutError
from wearout.model._policy import CLOCKS
from wearout.validation._evidence._statistics import Exact
from wearout.validation._measuring._case_means import mean_of
from wearout.validation._measuring._sample_paths import Floats, Paths, linearised
from wearout.validation._measuring._symbols import InfiniteLimit, NotApplicable, Symbols
from wearout.validation._measuring._systems import System
from wearout.validation._measuring._user_functions import (
    FormulaError,
    Function,
    as_formula_error,
    evaluate,
    require_function,
)

_policy = lru_cache(maxsize=4096)(Policy)
"""Systems that differ only in their costs or families have the same test points."""


class Quantity(ABC):
    _limit_name: str | None
    _name: str

    @property
    def _clock(self) -> str | None:
        return CLOCKS[self._limit_name] if self._limit_name else None

    @abstractmethod
    def _exact(self, s: Symbols) -> Exact: ...

    def _place(self, s: Symbols) -> str:
        return f"{self._limit_name}={s.T:g}, N={s.N:g}" if self._limit_name else f"N={s.N:g}"


class OfPolicy(Quantity):
    """Measured by simulating the policy, and by the exact engine's own sums."""

    _attribute: str
    _stderr: str
    _powers: ClassVar[dict[str, int]]
    """Of each unit that it has."""

    def __init__(self, policy: str) -> None:
        family = PolicyFamily.parse(policy)
        if family.n is not None or (family.kind != "N" and family.limit is not None):
            raise WearoutError(
                f"write the policy without values, such as 'N' or 'T,N', not {quoted(policy)}; "
                "to keep to some values, give the formula where=lambda s: s.N == 1"
            )
        self._kind, self._family = family.kind, str(family)
        self._limit_name = None if family.kind == "N" else family.kind

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OfPolicy) and (other._attribute, other._kind) == (self._attribute, self._kind)

    def __hash__(self) -> int:
        return hash((self._attribute, self._kind))

    def _policy(self, s: Symbols) -> Policy:
        return _policy(self._kind, math.inf if isinstance(s, InfiniteLimit) else s.T, s.N)

    def _exact(self, s: Symbols) -> Exact:
        try:
            found: Exact = getattr(s._system._exact, self._attribute)(self._policy(s))
        except WearoutError as error:
            raise NotApplicable(str(error)) from None
        return found


class CostRate(OfPolicy):
    """The long-run cost per unit time of a policy, as the quantity that a formula gives.

    Parameters
    ----------
    policy : str
        A family with no values, such as ``"N"`` or ``"T,N"``.

    Examples
    --------
    >>> from wearout.validation import Claim, CostRate, Formula, Paper, validate
    >>> def cost(s):
    ...     return (s.R + s.cp * s.tau - s.r * s.lam(1)) / (s.lam(1) + s.tau)
    >>> formula = Formula(cost, CostRate("N"), where=lambda s: s.N == 1)
    >>> validate(Paper("mine", [Claim("eq-1", "The cost rate of N = 1", formula)])).claims[0].verdict
    'holds'
    """

    _name, _attribute, _stderr = "cost rate", "cost_rate", "stderr"
    _powers: ClassVar[dict[str, int]] = {"money": 1, "time": -1}


class CycleLength(OfPolicy):
    """The mean length of a cycle under a policy, as the quantity that a formula or a table gives.

    Parameters
    ----------
    policy : str
        A family with no values, such as ``"N"`` or ``"T,N"``.

    Examples
    --------
    >>> from wearout.validation import Claim, CycleLength, Formula, Paper, validate
    >>> formula = Formula(lambda s: s.sum(1, s.N, s.lam) + s.sum(1, s.N - 1, s.mu) + s.tau, CycleLength("N"))
    >>> validate(Paper("mine", [Claim("eq-1", "The mean cycle", formula)])).claims[0].verdict
    'holds'
    """

    _name, _attribute, _stderr = "mean cycle length", "cycle_length", "cycle_length_stderr"
    _powers: ClassVar[dict[str, int]] = {"time": 1}


class OfPaths(Quantity):
    """Measured by averaging over sample paths."""

    def __init__(self, limit: str | None, name: str) -> None:
        if limit not in (None, "T", "U"):
            raise WearoutError(f"limit must be 'T', 'U' or None, not {quoted(limit)}")
        self._limit_name, self._name = limit, str(name)

    @abstractmethod
    def _samples(self, paths: Paths, s: Symbols) -> Floats: ...

    def _of_one_count(self, system: System) -> Callable[[Any, Symbols], Any] | None:
        """The variable, if it is known to read nothing but the count of shocks in one stage."""
        return None


class Expectation(OfPaths):
    """The mean of a random variable of a cycle, as the quantity that a formula or a table gives.

    Parameters
    ----------
    variable : callable
        A function of the ``Paths`` and the ``Symbols``, with a value for each cycle. It is simulated as written.
    exact : callable, optional
        Its true mean, as a function of the ``Symbols``. The simulation checks this too: if they differ, the run
        reports that the engines disagree. Left out, or if it is the formula under test, the mean is worked out from
        the variable where that can be done, and is otherwise left to simulation alone.
    limit : {"T", "U"}, optional
        The limit that it depends on, if any.
    name : str
        What reports call it.

    Examples
    --------
    >>> from wearout.validation import Claim, Expectation, Formula, Paper, validate
    >>> repair = Expectation(lambda paths, s: paths.Y(s.N))
    >>> formula = Formula(lambda s: s.mu(1), repair)
    >>> validate(Paper("mine", [Claim("eq-1", "Repairs keep their mean", formula)])).claims[0].verdict
    'fails'
    """

    def __init__(
        self,
        variable: Callable[[Paths, Symbols], Any],
        *,
        exact: Function | None = None,
        limit: str | None = None,
        name: str = "expectation",
    ) -> None:
        super().__init__(limit, name)
        self._variable = require_function(variable)
        self._function = None if exact is None else require_function(exact)

    def _exact(self, s: Symbols) -> Exact:
        return Exact(evaluate(self._function, s) if self._function else self._by_cases(s), 0.0)

    def _on_paths(self, paths: Paths, s: Symbols) -> Any:
        return self._variable(paths._for_user(), s)

    def _by_cases(self, s: Symbols) -> float:
        return evaluate(lambda s: mean_of(lambda paths: self._on_paths(paths, s), s, self._clock), s)

    def _without_exact(self) -> "Expectation":
        return Expectation(self._variable, limit=self._limit_name, name=self._name)

    def _samples(self, paths: Paths, s: Symbols) -> Floats:
        with as_formula_error():
            return np.broadcast_to(np.asarray(self._on_paths(paths, s), float), paths.Z.shape)


class Expression(OfPaths):
    """A smooth function of the symbols, as a quantity. It is taken on exact and on simulated values.

    Parameters
    ----------
    function : callable
        A function of the ``Symbols``, such as λ_N − λ_(N+1).
    limit : {"T", "U"}, optional
        The limit that it depends on, if any.
    name : str
        What reports call it.

    Examples
    --------
    >>> from wearout.validation import Claim, Expression, Formula, Paper, validate
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> formula = Formula(lambda s: 0, Expression(lambda s: s.lam(s.N) - s.lam(s.N + 1)), on=model, relation="<=")
    >>> validate(Paper("mine", [Claim("eq-1", "Operating times shrink", formula)])).claims[0].verdict
    'holds'
    """

    def __init__(self, function: Function, *, limit: str | None = None, name: str = "value") -> None:
        super().__init__(limit, name)
        self._function = require_function(function)

    def _exact(self, s: Symbols) -> Exact:
        return Exact(evaluate(self._function, s), 0.0)

    def _samples(self, paths: Paths, s: Symbols) -> Floats:
        try:
            with as_formula_error():
                return linearised(self._function, s, paths)
        except FormulaError as error:
            # It has a value on the exact symbols, so the zero is the sample's.
            if "by zero" in str(error):
                raise NotApplicable("it divides by the chance of an event that no simulated cycle had") from None
            raise


def as_quantity(given: str | Quantity) -> Quantity:
    return given if isinstance(given, Quantity) else CostRate(given)
