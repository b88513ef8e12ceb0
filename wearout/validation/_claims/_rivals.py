"""Claims about the best policies of whole families: that one beats another, or that there is one at all."""

import math
from collections.abc import Iterable

from wearout.common._errors import quoted
from wearout.model import Policy, PolicyFamily, WearoutError
from wearout.model._policy import CLOCKS
from wearout.validation._claims._comparison import Check, Comparison, Measurements
from wearout.validation._claims._optimum import never_replaces, no_dearer
from wearout.validation._claims._regret import cheapest, family_of, negligible, same, true_optimum
from wearout.validation._evidence._findings import Evidence
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._systems import System, Systems, as_systems


class Better(Check):
    """The claim that the best policy of one family is no dearer than the best of another. A tie is reported as one.

    Parameters
    ----------
    policy, than : str
        The two families, as for ``optimize``.
    on : Model, System or several, optional
        The systems to try it on; three general ones if left out.
    strictly : bool
        Whether it is said to be cheaper, and not merely no dearer.

    Examples
    --------
    >>> from wearout.validation import Better, Claim, Paper, validate
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> finding = validate(Paper("mine", [Claim("eq-1", "Both beat N", Better("T,N", "N", on=model))])).claims[0]
    >>> finding.verdict, finding.tie
    ('holds', False)
    """

    def __init__(self, policy: str, than: str, *, on: Systems | None = None, strictly: bool = False) -> None:
        self._family, self._rival = (_searched(each) for each in (policy, than))
        if self._family == self._rival:
            raise WearoutError(f"the family {self._family} is compared with itself: name two different ones")
        self._systems, self._strictly = as_systems(on), bool(strictly)

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        found, ties = Measurements(tried_on=[each._described for each in self._systems]), 0
        for system in self._systems:
            (best, least), (rival, cost) = (true_optimum(system.model, each) for each in (self._family, self._rival))
            tied = abs(cost - least) <= negligible(system, cost)
            gain = f"{'saves' if least < cost else 'loses'} {abs(cost - least):.3g} against"
            found.notes.append(
                f"on {system.name}, the best policy {self._family} is {best}, which "
                f"{'ties with' if tied else gain} the best {self._rival}, {rival}"
            )
            ties += tied
            if not tied:
                families = self._family, self._rival
                found.comparisons.append(
                    no_dearer(simulations, system, best, rival, *families, strictly=self._strictly)
                )
            elif self._strictly and (others := self._limits_that_matter(simulations, system, rival)):
                found.comparisons += others
            else:
                note = f"a tie: both families are best at {least:.7g}"
                found.already_judged.append(_of_search(system, not self._strictly, f"{best} and {rival}", note))
        found.tie = ties == len(self._systems)
        outcome = f"is cheaper than the best {self._rival}" + (" on some systems, and ties on the others" * (ties > 0))
        if found.tie:
            outcome = f"costs the same as the best {self._rival}, and is no better"
        found.summary_if_holds = f"{'a tie: ' * found.tie}the best policy {self._family} {outcome}"
        return found

    def _limits_that_matter(self, simulations: Simulations, system: System, rival: Policy) -> list[Comparison]:
        """The search found no limit that pays. Simulation confirms it for limits that often matter."""
        kind = PolicyFamily.parse(self._family).kind
        if self._family != family_of(kind) or self._rival != "N":
            return []
        plain = rival if rival.n < math.inf else Policy(n=system._most_n)
        total = sum(system._exact.means(CLOCKS[kind], int(plain.n)))
        limited = [
            cheapest(system, [Policy(kind, float(f"{share * total:.2g}"), n) for n in range(1, int(plain.n) + 1)])
            for share in (0.4, 0.8)
        ]
        return [no_dearer(simulations, system, each, plain, self._family, "N", strictly=True) for each in limited]


class BetterThanN(Better):
    """The claim that the best policy of a family is no dearer than the best policy N.

    Parameters
    ----------
    policy : str
        A family with a limit, such as ``"T,N"``.
    on : Model, System or several, optional
        The systems to try it on; three general ones if left out.
    strictly : bool
        Whether it is said to be cheaper, and not merely no dearer.

    Examples
    --------
    >>> from wearout.validation import BetterThanN, Claim, Paper, validate
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> limit_pays = BetterThanN("T,N", on=model, strictly=True)
    >>> validate(Paper("mine", [Claim("eq-1", "A limit T pays", limit_pays)])).claims[0].verdict
    'holds'
    """

    def __init__(self, policy: str, *, on: Systems | None = None, strictly: bool = False) -> None:
        kind = PolicyFamily.parse(policy).kind
        if kind == "N":
            raise WearoutError(f"give a policy with a limit, such as 'T,N', not {quoted(policy)}")
        super().__init__(family_of(kind), "N", on=on, strictly=strictly)


class OptimumExists(Check):
    """The claim that some policy of a family is best, so that the cost does not just fall as replacement is put off.

    Parameters
    ----------
    policy : str
        The family, as for ``optimize``.
    on : Model, System or several, optional
        The systems to try it on; three general ones if left out.

    Examples
    --------
    >>> from wearout.validation import Claim, OptimumExists, Paper, validate
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> validate(Paper("mine", [Claim("eq-1", "N* is finite", OptimumExists("N", on=model))])).claims[0].verdict
    'holds'
    """

    def __init__(self, policy: str, *, on: Systems | None = None) -> None:
        self._family, self._systems = _searched(policy), as_systems(on)

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        found = Measurements(
            summary_if_holds=f"the exact search finds a best policy {self._family} that replaces",
            tried_on=[each._described for each in self._systems],
        )
        for system in self._systems:
            best, least = true_optimum(system.model, self._family)
            exists = not never_replaces(best)
            note = f"the best policy {self._family} is {best}, at {least:.7g}"
            if not exists:
                note = f"no policy {self._family} is best: the cost rate falls towards {least:.7g}, never replacing"
            elif best.limit == math.inf and self._family != "N":
                note += ", and no finite limit does better"
            found.already_judged.append(_of_search(system, exists, str(best), f"on {system.name}, {note}"))
            found.notes += [found.already_judged[-1].note] * exists
            found.comparisons += self._confirmed(simulations, system, best)
        return found

    def _confirmed(self, simulations: Simulations, system: System, best: Policy) -> Iterable[Comparison]:
        """Simulation sees that to replace later than the best does not pay, or that to put it off does."""
        family = PolicyFamily.parse(self._family)
        if never_replaces(best):
            if family.n is None and system._most_n > 1:
                sooner, later = (Policy(n=system._most_n - step) for step in (1, 0))
                if cheapest(system, [sooner, later]) == later:
                    yield no_dearer(simulations, system, later, sooner, "N", "N")
            return
        later = Policy(best.kind, 2 * best.limit, best.n if family.n else min(best.n + 1, system._exact.most_stages))
        if not same(best, later) and family.limit is None:
            yield no_dearer(simulations, system, best, later, self._family, self._family)


def _searched(policy: str) -> str:
    family = PolicyFamily.parse(policy)
    if None not in (family.limit, family.n):
        raise WearoutError(f"family {quoted(policy)} leaves nothing to search: write it like 'T,N'")
    return str(family)


def _of_search(system: System, holds: bool, label: str, note: str) -> Evidence:
    note += " (by the exact search)"
    return Evidence(kind="optimum", system=system.name, label=label, verdict="holds" if holds else "fails", note=note)
