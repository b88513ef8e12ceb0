"""Claims about which policy is best."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal

from wearout.common._errors import quoted
from wearout.model import Model, Policy, PolicyFamily, WearoutError
from wearout.validation._claims._comparison import Check, Comparison, Measurements
from wearout.validation._claims._regret import (
    AGE_REPLACEMENT,
    cheapest,
    difference_of,
    implied_family,
    negligible,
    regret,
    same,
    true_cost,
)
from wearout.validation._evidence._findings import Evidence
from wearout.validation._evidence._printed_numbers import ClaimedRange
from wearout.validation._evidence._statistics import Exact, unavailable
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._systems import System, as_system
from wearout.validation._measuring._user_functions import as_formula_error


class Optimum(Check):
    """The claim that a policy is the cheapest of its family.

    Parameters
    ----------
    on : Model or System
        The system.
    stated : str, Policy or callable
        The policy said to be best, or a function of the ``Symbols`` for a rule that yields it.
    among : iterable of str or Policy, optional
        Compare it with these policies only.
    family : str, optional
        What was searched, as for ``optimize``: ``"T,N=3"`` holds N fixed. Left out, the limit and N are both free,
        except that T with N = 1 is taken as age replacement where repairs make the unit as good as new.

    Examples
    --------
    >>> from wearout.validation import Claim, Optimum, Paper, validate
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> validate(Paper("mine", [Claim("eq-1", "N = 4 is best", Optimum(model, "N=4"))])).claims[0].verdict
    'holds'
    """

    def __init__(
        self,
        on: Model | System,
        stated: str | Policy | Callable[[Symbols], str | Policy],
        *,
        among: Iterable[str | Policy] | None = None,
        family: str | None = None,
    ) -> None:
        self._system = as_system(on)
        self._stated = stated if callable(stated) else Policy.parse(stated)
        self._among = None if among is None else [Policy.parse(each) for each in among]
        if self._among == []:
            raise WearoutError("among lists no policy: give some, or leave it out to search them all")
        self._family = None if family is None else PolicyFamily.parse(family)
        if self._family and None not in (self._family.limit, self._family.n):
            raise WearoutError(f"family {quoted(family)} leaves nothing to search: write it like 'T,N=1'")
        self._require_in_family([*([] if callable(self._stated) else [self._stated]), *(self._among or ())])

    def _require_in_family(self, policies: Iterable[Policy]) -> None:
        if (family := self._family) is None:
            return
        for each in policies:
            is_of_kind = each.kind == family.kind or each.limit == math.inf
            if not (is_of_kind and family.limit in (None, each.limit) and family.n in (None, each.n)):
                raise WearoutError(f"{each} is not a policy of the family {family}: correct one of them")

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        system, stated = self._system, self._stated
        if callable(stated):
            with as_formula_error():
                stated = Policy.parse(stated(Symbols(system, math.inf, 1)))
            self._require_in_family([stated])
        family = str(self._family or implied_family(system, [stated, *(self._among or ())]))
        loss = regret(system, stated, family)
        rival = loss.best if self._among is None else cheapest(system._over(self._among), [stated, *self._among])
        agreement = f"{stated} is the cheapest of {'those listed' if self._among else loss.searched}"
        found = Measurements(summary_if_holds=agreement, regret=loss)
        if rival.n == stated.n and (same(rival, stated) or (not self._among and _rounds_to(rival.limit, stated.limit))):
            others = [each for each in self._among or _neighbours(system, stated, family) if not same(each, stated)]
            if not same(rival, stated):
                # The stated limit is the best one rounded, so only rivals that are clearly apart can be held to it.
                others = [each for each in others if cheapest(system, [stated, each]) == stated]
            rival = cheapest(system._over(self._among) if self._among else system, others) if others else stated
        else:
            rival = _finite_rival(system, rival, stated)
        if same(rival, stated):
            note = "the exact search finds it best, and it has no rival that simulation could compare it with"
            found.already_judged = [
                Evidence(kind="optimum", system=system.name, label=str(stated), verdict="holds", note=note)
            ]
        else:
            found.comparisons = [no_dearer(simulations, system, stated, rival, family, family)]
        if callable(self._stated):
            found.notes.append(
                f"the rule gives {stated} on {system.name}; that tests it on this system alone, where a claim of a "
                "criterion tests it at each break-even point"
            )
        if not (self._family or self._among):
            found.notes += _on_the_implied_family(
                system, stated, family, holds=not any(each.gap for each in found.comparisons)
            )
        return found


def _on_the_implied_family(system: System, stated: Policy, family: str, *, holds: bool) -> list[str]:
    """Say so where the verdict may rest on a family that the claim did not name."""
    if family == AGE_REPLACEMENT:
        return ["this is taken as age replacement, with N held at 1; give family='T,N' if N was searched too"]
    if not holds and stated.limit < math.inf:
        held = str(PolicyFamily(stated.kind, None, stated.n))
        with suppress(WearoutError):
            loss = regret(system, stated, held)
            if not loss.extra_cost or _rounds_to(loss.best.limit, stated.limit):
                return [f"{stated} is the cheapest for its own N; give family={held!r} if N was not searched"]
    return []


def no_dearer(
    simulations: Simulations, system: System, policy: Policy, rival: Policy, *families: str, strictly: bool = False
) -> Comparison:
    """``families`` are those of the two policies."""
    cost, other = (
        true_cost(system, each, family if each.kind != "N" or never_replaces(each) else "N")
        for each, family in zip((policy, rival), families, strict=True)
    )
    about = difference_of(system, policy, rival)
    tolerance = negligible(system, cost)
    claimed = (
        ClaimedRange("below 0", -math.inf, -tolerance)
        if strictly
        else ClaimedRange("at most 0", -math.inf, 0, tolerance)
    )
    if never_replaces(policy) or never_replaces(rival):
        return Comparison(
            about, claimed, Exact(cost - other, 0), unavailable("a cycle that never ends cannot be simulated")
        )
    exact = Exact(cost - other, sum(system._exact.cost_rate(each).error for each in (policy, rival)))
    gap = claimed.distance(exact.value) - claimed.noise - exact.error
    return Comparison(about, claimed, exact, simulations.difference(system.model, policy, rival, gap))


def never_replaces(policy: Policy) -> bool:
    return policy.n == policy.limit == math.inf


def _neighbours(system: System, policy: Policy, family: str) -> list[Policy]:
    """The nearest rivals of a true optimum within its family, for simulation to look at."""
    if PolicyFamily.parse(family).n is not None:
        return [Policy(policy.kind, float(f"{share * policy.limit:.3g}"), policy.n) for share in (0.8, 1.25)]
    counts = [system._most_n] if policy.n == math.inf else [policy.n - 1, policy.n + 1]
    return [Policy(policy.kind, policy.limit, n) for n in counts if 1 <= n <= system._exact.most_stages]


def _finite_rival(system: System, best: Policy, stated: Policy) -> Policy:
    """Where never replacing is best, a policy that replaces later than the stated one stands in for it."""
    if not never_replaces(best):
        return best
    last = int(min(stated.n if stated.n < math.inf else system._most_n, system._exact.most_stages - 2))
    later = cheapest(system, [Policy(n=n) for n in range(1, max(last + 2, system._most_n) + 1)])
    return later if system._exact.cost_rate(later).value < system._exact.cost_rate(stated).value else best


def _rounds_to(limit: float, stated: float) -> bool:
    if math.inf in (limit, stated):
        return False
    unit = 10.0 ** int(Decimal(repr(stated).removesuffix(".0")).as_tuple().exponent)
    return -unit / 2 <= limit - stated <= unit
