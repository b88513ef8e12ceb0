"""Whether a table's least value marks the best of its own policies, and how far that is from the best of all."""

import math
from collections.abc import Mapping
from contextlib import suppress

from wearout.model import Policy, PolicyFamily, WearoutError
from wearout.validation._claims._comparison import Check, Comparison, Measurements
from wearout.validation._claims._regret import difference_of, negligible, regret
from wearout.validation._evidence._findings import Regret
from wearout.validation._evidence._printed_numbers import ClaimedRange, printed
from wearout.validation._evidence._statistics import Exact, unavailable
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._measuring._systems import System


class LeastValue(Check):
    """The verdict is on the table's own grid, as a coarse grid is no error. The regret is over the whole family."""

    def __init__(self, system: System, cells: Mapping[Policy, str], family: PolicyFamily) -> None:
        self._system, self._family = system, str(family)
        self._cells = {policy: printed(text) for policy, text in cells.items()}

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        values = self._system._exact.over(self._cells)
        exact: dict[Policy, Exact] = {}
        for policy in self._cells:
            with suppress(WearoutError):
                exact[policy] = values.cost_rate(policy)
        found = Measurements()
        stated = self._stated(exact, found.notes)
        rival = min((each for each in exact if each != stated), key=lambda each: exact[each].value, default=stated)
        found.comparisons = [self._compared(simulations, stated, rival, exact)]
        found.summary_if_holds = f"{stated} is the cheapest of the {len(exact)} policies in the table"
        if len(exact) < len(self._cells):
            found.summary_if_holds += " that can be evaluated"
        if found.comparisons[0].gap:
            found.notes.append(f"the table's least value is at {stated}, but the cheapest of its policies is {rival}")
        try:
            found.regret = regret(self._system, stated, self._family)
            found.notes.append(self._against_family(found.regret, best_listed=not found.comparisons[0].gap))
        except WearoutError as error:
            found.notes.append(f"the true optimum of {self._family} is not known, so nor is the regret: {error}")
        return found

    def _stated(self, exact: Mapping[Policy, Exact], notes: list[str]) -> Policy:
        """Where the printed digits leave the minimum open, the table has the benefit of the doubt."""
        least = min(self._cells, key=lambda policy: float(self._cells[policy].text))
        ceiling = self._cells[least].high + self._cells[least].noise
        tied = [policy for policy, each in self._cells.items() if each.low - each.noise <= ceiling and policy in exact]
        if not tied:
            raise WearoutError(f"the table's least value is at {least}, whose cost rate cannot be computed")
        stated = min(tied, key=lambda policy: exact[policy].value)
        equal = sum(float(each.text) == float(self._cells[least].text) for each in self._cells.values())
        if stated != least or equal > 1:
            notes.append(f"{len(tied)} values are least within their printed digits; the truly cheapest is taken")
        return stated

    def _compared(
        self, simulations: Simulations, stated: Policy, rival: Policy, exact: Mapping[Policy, Exact]
    ) -> Comparison:
        about = difference_of(self._system, stated, rival)
        claimed = ClaimedRange("at most 0", -math.inf, 0, negligible(self._system, exact[stated].value))
        difference = Exact(exact[stated].value - exact[rival].value, exact[stated].error + exact[rival].error)
        if stated == rival:
            return Comparison(about, claimed, difference, unavailable("the table has no other policy"))
        gap = difference.value - claimed.noise - difference.error
        return Comparison(about, claimed, difference, simulations.difference(self._system.model, stated, rival, gap))

    def _against_family(self, loss: Regret, *, best_listed: bool) -> str:
        if not loss.extra_cost:
            return f"the table's minimum is the true optimum of {loss.searched}, so there is no regret"
        best = f"{loss.best} at {loss.best_cost_rate:.7g}"
        beyond = ", which the table does not list" if best_listed else ""
        return f"the table's minimum is not the true optimum of {loss.searched}: that is {best}{beyond}"
