"""A stopping criterion, such as B(N) ≥ 1, held against the sign of C(N + 1) − C(N)."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from wearout.model import Policy, WearoutError
from wearout.validation._claims._comparison import Check, Comparison, Measurements
from wearout.validation._claims._formula import varied
from wearout.validation._claims._regret import difference_of, regret
from wearout.validation._evidence._printed_numbers import ClaimedRange
from wearout.validation._evidence._statistics import ROUNDING, Exact
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._symbols import NotApplicable, Recorded, Symbols
from wearout.validation._measuring._systems import System, Systems, as_systems
from wearout.validation._measuring._user_functions import Function, evaluate, require_function
from wearout.validation._measuring._variations import KEYS_OF_SYMBOLS, Variation

_SHIFTS = (1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3, 0.9)
"""How far, relatively, the replacement cost is put from a break-even one. The first is the test's precision."""

_MOST_N = 1000


@dataclass(frozen=True)
class _Decision:
    system: System
    n: int
    stops: bool
    step: float
    """The true C(N + 1) − C(N)."""

    @property
    def is_wrong(self) -> bool:
        return self.stops != (self.step > 0)


class Criterion(Check):
    """The claim that a function reaches a threshold exactly where C(N + 1) ≥ C(N), under policy N.

    It is tried at each N, and then with the replacement cost just above and just below the one at which C(N + 1) and
    C(N) are equal. A small fault cannot hide there, as it can behind a right optimum.

    Parameters
    ----------
    function : callable
        B(N), as a function of the ``Symbols``.
    threshold : float or callable
        The value that it is compared with.
    on : Model, System or several, optional
        The systems to try it on; three general ones if left out.
    where : callable, optional
        A function of the ``Symbols`` that is true at the points that the claim is about.
    vary : bool
        Whether to try it too with other values of the parameters that it reads, and other families of distribution.

    Examples
    --------
    >>> from wearout.validation import Claim, Criterion, Paper, validate
    >>> def b(s):
    ...     up, down, coming = s.sum(1, s.N, s.lam), s.sum(1, s.N - 1, s.mu), s.lam(s.N + 1)
    ...     gain = (s.c + s.r) * (s.mu(s.N) * (up + s.tau) - coming * down)
    ...     return gain / ((s.R + (s.cp + s.r) * s.tau) * (coming + s.mu(s.N)))
    >>> validate(Paper("mine", [Claim("eq-1", "Replace once B(N) ≥ 1", Criterion(b))])).claims[0].verdict
    'holds'
    """

    def __init__(
        self,
        function: Function,
        threshold: float | Function = 1.0,
        *,
        on: Systems | None = None,
        where: Callable[[Symbols], bool] | None = None,
        vary: bool = True,
    ) -> None:
        self._function, self._systems = require_function(function), as_systems(on)
        self._threshold = require_function((lambda s: threshold) if isinstance(threshold, int | float) else threshold)
        self._where = (lambda s: True) if where is None else require_function(where)
        self._vary, self._variation = bool(vary), Variation()

    def _stops(self, s: Symbols) -> bool:
        return evaluate(self._function, s) >= evaluate(self._threshold, s)

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        decisions = {each: self._decisions(each) for each in self._systems}
        first = next((each for each in decisions if decisions[each]), None)
        if first is None:
            raise WearoutError("there is no N, on any system, at which the criterion applies")
        if self._vary:
            others = varied(first, self._named(first, decisions[first][-1].n), self._variation)
            decisions |= {each: self._decisions(each) for each in others}
        every = [each for part in decisions.values() for each in part]
        wrong = [each for each in every if each.is_wrong]
        tuned = sum(each.system not in decisions for each in every)
        found = Measurements(
            summary_if_holds=f"it has the sign of C(N+1) − C(N) at all {len(every)} test points",
            tried_on=[each._described for each in decisions if decisions[each]],
        )
        if tuned:
            found.summary_if_holds += f", {tuned} of them within {_SHIFTS[0]:.2%} of a break-even replacement cost"
        shown = [max(wrong, key=_size)] if wrong else [max(part, key=_size) for part in decisions.values() if part]
        found.comparisons = [_compared(each, simulations) for each in shown]
        if wrong:
            said, better = ("replace", "go on") if shown[0].stops else ("go on", "replace")
            found.notes.append(
                f"on {shown[0].system.name} it says to {said} at N = {shown[0].n}, but it is cheaper to {better}"
            )
            with suppress(WearoutError):
                found.regret = regret(first, first_reaching(self._stops, Symbols(first, math.inf, 1)), "N")
        return found

    def _named(self, system: System, n: int) -> frozenset[str]:
        s = Recorded(system, math.inf, n)
        self._stops(s)
        return s._parameters_read()

    def _decisions(self, system: System) -> list[_Decision]:
        found: list[_Decision] = []
        for n in range(1, min(system._most_n, system._exact.most_stages - 1) + 1):
            with suppress(NotApplicable):
                if evaluate(self._where, Symbols(system, math.inf, n)):
                    found += self._at(system, n)
        return found

    def _at(self, system: System, n: int) -> Iterator[_Decision]:
        s, exact = Symbols(system, math.inf, n), system._exact
        step = s.C(n + 1) - s.C(n)
        noise = 10 * sum(exact.cost_rate(Policy(n=k)).error + ROUNDING * abs(s.C(k)) for k in (n, n + 1))
        if abs(step) > noise:
            yield _Decision(system, n, self._stops(s), step)
        # The step falls in a straight line as the replacement cost rises.
        slope = 1 / exact.cycle_length(Policy(n=n)).value - 1 / exact.cycle_length(Policy(n=n + 1)).value
        even = s.R + step / slope if slope > 0 else 0
        if _SHIFTS[0] * even * slope <= noise or KEYS_OF_SYMBOLS["R"] not in self._named(system, n):
            return
        for side in (-1, 1):
            for shift in _SHIFTS:
                cost = even * (1 + side * shift)
                model = replace(system.model, costs=replace(system.model.costs, replacement=cost))
                tuned = system._like(f"{system.name}, with a replacement cost of {cost:.7g}", model)
                decision = _Decision(tuned, n, self._stops(Symbols(tuned, math.inf, n)), (even - cost) * slope)
                yield decision
                if not decision.is_wrong:
                    break


def first_reaching(stops: Callable[[Symbols], bool], s: Symbols) -> Policy:
    """The policy that a criterion leads to."""
    for n in range(1, _MOST_N + 1):
        if stops(s.at(n)):
            return Policy(n=n)
    raise WearoutError(f"the criterion is met at no N up to {_MOST_N}")


def _size(decision: _Decision) -> float:
    return abs(decision.step) / (1 + decision.n)


def _compared(decision: _Decision, simulations: Simulations) -> Comparison:
    system, pair = decision.system, [Policy(n=decision.n), Policy(n=decision.n + 1)]
    chosen, other = pair if decision.stops else pair[::-1]
    first, second = system._exact.cost_rate(chosen), system._exact.cost_rate(other)
    exact = Exact(first.value - second.value, first.error + second.error)
    simulated = simulations.difference(system.model, chosen, other, exact.value - exact.error)
    return Comparison(difference_of(system, chosen, other), ClaimedRange("at most 0", -math.inf, 0), exact, simulated)
