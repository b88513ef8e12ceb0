"""The left sides of the steps that the three bivariate papers share: each random variable, and its true mean.

The papers split a cycle into the *full* case, which reaches failure N, and the case where the limit *cuts* it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from wearout.papers._shared._true_formulas import Function, rate
from wearout.validation import CycleLength, Expectation, Expression, Formula, Paths, Symbols, System


@dataclass(frozen=True)
class Step:
    limit: str
    variable: Callable[[Paths, Symbols], Any]
    mean: Function

    @cached_property
    def quantity(self) -> Expectation:
        return Expectation(self.variable, exact=self.mean, limit=self.limit)

    def priced(self, price: Function) -> "Step":
        return Step(self.limit, lambda w, s: price(s) * self.variable(w, s), lambda s: price(s) * self.mean(s))

    def mended(self, on: list[System]) -> Formula:
        return Formula(self.mean, self.quantity, on=on)


@dataclass(frozen=True)
class Cycle:
    """A cycle as a paper defines it: the steps that make up its uptime and its downtime."""

    up: tuple[Step, ...]
    down: tuple[Step, ...]

    def mean_length(self, s: Symbols) -> float:
        return sum(step.mean(s) for step in (*self.up, *self.down)) + s.tau

    def mean_cost(self, s: Symbols) -> float:
        return rate(s, sum(step.mean(s) for step in self.up), sum(step.mean(s) for step in self.down))

    @cached_property
    def length(self) -> Expectation:
        def variable(w: Paths, s: Symbols) -> Any:
            return sum(step.variable(w, s) for step in (*self.up, *self.down)) + w.Z

        return Expectation(variable, exact=self.mean_length, limit=self.up[0].limit, name="mean cycle length")

    @cached_property
    def cost(self) -> Expression:
        return Expression(self.mean_cost, limit=self.up[0].limit, name="cost rate")

    def mended_length(self, policy: str, on: list[System]) -> Formula:
        """A lemma put together again from the true means of its own steps."""
        return Formula(self.mean_length, CycleLength(policy), on=on)

    def mended_cost(self, policy: str, on: list[System]) -> Formula:
        return Formula(self.mean_cost, policy, on=on)


def halfway(s: Symbols) -> int:
    return (s.N + 1) // 2


T_BETWEEN = Step("T", lambda w, s: (w.L(halfway(s)) <= s.T) & (w.L(s.N) > s.T), lambda s: s.F(halfway(s)) - s.F(s.N))
T_UP_FULL = Step("T", lambda w, s: w.L(s.N) * (w.L(s.N) <= s.T), lambda s: s.partial_L(s.N))
T_DOWN_FULL = Step("T", lambda w, s: w.M(s.N - 1) * (w.L(s.N) <= s.T), lambda s: s.sum(1, s.N - 1, s.mu) * s.F(s.N))
T_LIMIT = Step("T", lambda w, s: s.T * (w.L(s.N) > s.T), lambda s: s.T * (1 - s.F(s.N)))
T_DOWN_CUT = Step(
    "T",
    lambda w, s: w.M(w.failures) * (w.L(s.N) > s.T),
    lambda s: s.sum(1, s.N - 1, lambda n: s.mu(n) * (s.F(n) - s.F(s.N))),
)
T_CYCLE = Cycle((T_UP_FULL, T_LIMIT), (T_DOWN_FULL, T_DOWN_CUT))

ETA_BY_T = {"η counts the first failure past T too": 1, "η counts only the failures up to T": 0}


@dataclass(frozen=True)
class PastT:
    """The steps of (T⁺,N) under one reading of η."""

    up_cut: Step
    down_cut: Step
    cycle: Cycle


@cache
def past_t(past: int) -> PastT:
    up = Step(
        "T",
        lambda w, s: w.L(w.failures + past) * (w.L(s.N) > s.T),
        lambda s: s.sum(1, s.N, s.started_X if past else s.finished_X) - s.partial_L(s.N),
    )
    down = Step(
        "T",
        lambda w, s: w.M(np.maximum(w.failures + past - 1, 0)) * (w.L(s.N) > s.T),
        lambda s: s.sum(2 - past, s.N - 1, lambda n: s.mu(n - 1 + past) * (s.F(n) - s.F(s.N))),
    )
    return PastT(up, down, Cycle((T_UP_FULL, up), (T_DOWN_FULL, down)))


@cache
def count_law(limit: str, past: int) -> Step:
    """P(η = N), where η counts the periods that end within the limit, and ``past`` more."""
    total, within = (Paths.L, Symbols.F) if limit == "T" else (Paths.M, Symbols.G)
    return Step(
        limit,
        lambda w, s: (total(w, s.N - past) <= s.T) & (total(w, s.N - past + 1) > s.T),
        lambda s: within(s, s.N - past) - within(s, s.N - past + 1),
    )


@cache
def count_mean(limit: str, past: int) -> Step:
    """E(η − 1), counting no further than N. Test it only where that cap does not matter."""
    return Step(
        limit,
        lambda w, s: (w.failures if limit == "T" else w.repairs) + past - 1,
        lambda s: s.sum(1, s.N, s.F if limit == "T" else s.G) + past - 1,
    )


CASES_BY_U = {
    "cases split by the total of N repairs": (0, 1),
    "cases split by the total of the N − 1 repairs that take place": (1, 1),
    "cases split by N repairs, and η counts finished repairs": (0, 0),
}


@dataclass(frozen=True)
class ByU:
    """The steps of (U,N) and (U⁻,N) under one reading of the cases and of η."""

    up_full: Step
    down_full: Step
    up_cut: Step
    limit: Step
    down_cut: Step
    """The repairs that finish within U."""
    down_to_eta: Step
    """The first η repairs."""

    @cached_property
    def mid_repair(self) -> Cycle:
        return Cycle((self.up_full, self.up_cut), (self.down_full, self.limit))

    @cached_property
    def before_repair(self) -> Cycle:
        return Cycle((self.up_full, self.up_cut), (self.down_full, self.down_cut))


@cache
def by_u(short: int, past: int) -> ByU:
    """The cycle is full if M_(N − short) ≤ U. η is the finished repairs and ``past`` more, but at most N − 1."""

    def full(w: Paths, s: Symbols) -> Any:
        return w.M(s.N - short) <= s.U

    def eta(w: Paths, s: Symbols) -> Any:
        return np.minimum(w.repairs + past, s.N - 1)

    def chance(s: Symbols) -> float:
        return s.G(s.N - short)

    def down_full(s: Symbols) -> float:
        return s.partial_M(s.N - 1) if short else s.partial_M(s.N) - s.finished_Y(s.N)

    return ByU(
        up_full=Step("U", lambda w, s: w.L(s.N) * full(w, s), lambda s: s.sum(1, s.N, s.lam) * chance(s)),
        down_full=Step("U", lambda w, s: w.M(s.N - 1) * full(w, s), down_full),
        up_cut=Step(
            "U",
            lambda w, s: w.L(eta(w, s)) * ~full(w, s),
            lambda s: s.sum(1, s.N - 1, lambda n: s.lam(n) * (s.G(n - past) - chance(s))),
        ),
        limit=Step("U", lambda w, s: s.U * ~full(w, s), lambda s: s.U * (1 - chance(s))),
        down_cut=Step(
            "U", lambda w, s: w.M(w.repairs) * ~full(w, s), lambda s: s.sum(1, s.N - 1, s.finished_Y) - down_full(s)
        ),
        down_to_eta=Step(
            "U",
            lambda w, s: w.M(eta(w, s)) * ~full(w, s),
            lambda s: s.sum(1, s.N - 1, s.started_Y if past else s.finished_Y) - down_full(s),
        ),
    )


RIGHT_BY_U = by_u(1, 1)
U_UP_CUT_TO_N = Step(
    "U",
    lambda w, s: w.L(w.repairs + 1) * (w.M(s.N) > s.U),
    lambda s: s.sum(1, s.N, lambda n: s.lam(n) * (s.G(n - 1) - s.G(s.N))),
)
"""The cut case as the papers split it, with η free to pass the N − 1 at which they end its range."""
OPERATING_MEAN = Expectation(lambda w, s: w.X(s.N), exact=lambda s: s.lam(s.N), name="mean operating time")
REPAIR_MEAN = Expectation(lambda w, s: w.Y(s.N), exact=lambda s: s.mu(s.N), name="mean repair time")
OPERATING_GROWTH = Expression(lambda s: s.lam(s.N + 1) - s.lam(s.N), name="growth of the mean operating time")
REPAIR_GROWTH = Expression(lambda s: s.mu(s.N + 1) - s.mu(s.N), name="growth of the mean repair time")
