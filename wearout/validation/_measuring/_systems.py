"""The systems on which a claim is tried, and the test points of each."""

import math
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from wearout.common._arguments import whole
from wearout.common._copies import changed
from wearout.common._errors import quoted
from wearout.model import (
    MAX_FAILURES,
    AlphaSeries,
    Costs,
    Exponential,
    ExtremeShocks,
    Gamma,
    Geometric,
    Model,
    Policy,
    QuasiRenewal,
    Shocks,
    Times,
    WearoutError,
)
from wearout.validation._measuring._exact_values import ExactValues, exact_values
from wearout.validation._measuring._variations import described

STAGES_AHEAD = 2
"""A claim about stage N may look this many stages further, as B(N + 1) does."""

_USUAL_MOST_N = 10
_MOST_SHOCKS = 400
_WIDEST_SPREAD = 1e4
_LIMITS = 13


class System:
    """A named model on which to try claims, with the paper's own test points and notation.

    Parameters
    ----------
    name : str
        What reports call it.
    model : Model
        The model.
    points : iterable of str or Policy
        Policies to include among the test points, such as the paper's own.
    most_n : int, optional
        N is tried from 1 to this. Left out, it is up to 10, while stages stay comparable in length and cheap to
        simulate.
    symbols : mapping, optional
        Further symbols for formulas: ``{"alpha": 0.9}`` gives ``s.alpha``. Give one that has units as a function of
        ``s``, so that it follows a change of units.

    Examples
    --------
    >>> from wearout.validation import System
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> System("example 1", model, points=["T=200,N=4"], symbols={"a": 1.15})
    <System 'example 1'>
    """

    def __init__(
        self,
        name: str,
        model: Model,
        *,
        points: Iterable[str | Policy] = (),
        most_n: int | None = None,
        symbols: Mapping[str, Any] | None = None,
    ) -> None:
        if not isinstance(model, Model):
            raise WearoutError(f"a system needs a wearout.Model, as wearout.load gives, not {quoted(model)}")
        self.name, self.model = str(name), model
        self._points = tuple(map(Policy.parse, [points] if isinstance(points, str) else points))
        self._given_most_n = None if most_n is None else whole("most_n", most_n, MAX_FAILURES)
        self._symbols = dict(symbols or {})
        self._parameters: dict[str, Any] = {}
        self._notation: Any = None
        """What a paper file says of its symbols on this system alone."""

    def _like(self, name: str, model: Model) -> "System":
        """Another model, with this one's notation and range of N."""
        other = System(name, model, most_n=self._given_most_n, symbols=self._symbols)
        other._notation = self._notation
        return other

    def _over(self, policies: Collection[Policy]) -> "System":
        """The same system, with its exact values computed in one batch for these policies."""
        return changed(self, _exact=self._exact.over(policies))

    @cached_property
    def _described(self) -> str:
        return f"{self.name} ({described(self.model)})"

    @cached_property
    def _exact(self) -> ExactValues:
        return exact_values(self.model, self._most_n, *map(self._grid_limits, ("operating", "repair")))

    @cached_property
    def _most_n(self) -> int:
        """Unless given, as far as the stages stay comparable in length and cheap to simulate."""
        exact = exact_values(self.model)
        if self._given_most_n is not None:
            return min(self._given_most_n, exact.most_stages)
        stages = min(_USUAL_MOST_N + STAGES_AHEAD, exact.most_stages)
        operating, repair = (np.array(exact.means(clock, stages)) for clock in ("operating", "repair"))
        usable = np.ones(stages, bool)
        for means in (operating, repair):
            usable &= (means <= means[0] * _WIDEST_SPREAD) & (means >= means[0] / _WIDEST_SPREAD)
        if isinstance(self.model.operating, Shocks):
            shocks = operating / self.model.operating.interval.mean
            usable &= shocks.cumsum() <= max(_MOST_SHOCKS, 2 * stages * shocks[0])
        count = int(np.logical_and.accumulate(usable).sum())
        return max(count - STAGES_AHEAD, min(count, 3), 1)

    def _stages_read(self, n: int) -> int:
        """How many stages a formula may read where the cap is n."""
        return min(n + STAGES_AHEAD, self._exact.most_stages)

    def _limits(self, clock: str | None) -> tuple[float, ...]:
        """Round limits, from one that cuts the first period short to one that seldom matters."""
        return self._limits_by_clock[clock]

    def _grid_limits(self, clock: str | None) -> tuple[float, ...]:
        """Those at which every formula is tried. The others serve the search for the worst point."""
        return self._limits(clock)[::2]

    @cached_property
    def _limits_by_clock(self) -> dict[str | None, tuple[float, ...]]:
        found: dict[str | None, tuple[float, ...]] = {None: (math.inf,)}
        for clock in ("operating", "repair"):
            means = [each for each in exact_values(self.model).means(clock, self._most_n) if 0 < each < math.inf] or [1]
            least, most = 0.3 * means[0], 2 * sum(means)
            limits = [least * (most / least) ** (k / (_LIMITS - 1)) for k in range(_LIMITS - 1)] + [most]
            found[clock] = tuple(dict.fromkeys(float(f"{each:.2g}") for each in limits))
        return found

    def __repr__(self) -> str:
        return f"<System {self.name!r}>"


Systems = Model | System | Iterable[Model | System]


def as_system(given: Model | System, name: str = "the model") -> System:
    return given if isinstance(given, System) else System(name, given)


def as_systems(given: Systems | None) -> tuple[System, ...]:
    if given is None:
        return GENERAL_SYSTEMS
    if isinstance(given, Model | System | str) or not isinstance(given, Iterable):
        return (as_system(given),)
    systems = tuple(as_system(each, f"model {number}") for number, each in enumerate(given, 1))
    if not systems:
        raise WearoutError("there is no system to try the claim on: give at least one model")
    return systems


_COSTS = Costs(reward_rate=20, repair_rate=15, replacement=3000, replacement_rate=5)

GENERAL_SYSTEMS = (
    System(
        "a wearing system",
        Model(
            Times(Gamma(2, mean=90), Geometric(1.15)),
            Times(Exponential(14), Geometric(0.8)),
            Gamma(3, mean=11),
            costs=_COSTS,
        ),
    ),
    System(
        "a system under shocks",
        Model(
            ExtremeShocks(Gamma(2, mean=17), Exponential(10), 15, QuasiRenewal(0.9)),
            Times(Gamma(3, mean=9), AlphaSeries(-0.7)),
            Exponential(8),
            costs=_COSTS,
        ),
    ),
    System(
        "a steady, improving system",
        Model(
            Times(Gamma(25, mean=6), QuasiRenewal(1.2)),
            Times(Gamma(25, mean=7), QuasiRenewal(0.85)),
            Gamma(25, mean=3),
            costs=Costs(reward_rate=4, repair_rate=30, replacement=120, replacement_rate=9),
        ),
    ),
)
"""For a formula that names no system: independent periods, no delay and no charge per failure, as most papers have."""
