"""A printed table, cell by cell."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from wearout.common._errors import quoted
from wearout.model import Model, Policy, WearoutError
from wearout.validation._claims._comparison import Check, Comparison, Measurements
from wearout.validation._claims._consistency import beyond_bounds
from wearout.validation._claims._regret import family_of, implied_family, regret
from wearout.validation._claims._test_grid import evidence_at
from wearout.validation._evidence._findings import Evidence, Regret, Verdict
from wearout.validation._evidence._printed_numbers import printed
from wearout.validation._measuring._quantities import CostRate, Quantity
from wearout.validation._measuring._simulations import MOST_EVENTS, MOST_OPTIONAL_EVENTS, Request, Simulations
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._systems import System, as_system
from wearout.validation._measuring._user_functions import Function, evaluate, require_function


class Table(Check):
    """The claim that each value of a printed table is right, to the digits printed.

    Parameters
    ----------
    on : Model or System
        The system.
    cells : mapping
        From a policy, such as ``"T=220,N=15"`` or just ``15``, to the text printed for it. Values are strings,
        because their digits set the tolerance.
    of : CycleLength, Expectation or Expression, optional
        What the values are; cost rates if left out.
    sources : mapping of str to callable, optional
        Named formulas. If the table is wrong, the report says how many cells each one reproduces.

    Examples
    --------
    >>> from wearout.validation import Claim, Paper, Table, validate
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> table = Table(model, {"N=3": "8.901", "N=4": "8.732"})
    >>> validate(Paper("mine", [Claim("eq-1", "Cost rates", table)])).claims[0].verdict
    'holds'
    """

    def __init__(
        self,
        on: Model | System,
        cells: Mapping[str | int | Policy, str] | Mapping[int, str] | Mapping[str, str] | Mapping[Policy, str],
        *,
        of: Quantity | None = None,
        sources: Mapping[str, Function] | None = None,
    ) -> None:
        if not isinstance(cells, Mapping) or not cells:
            raise WearoutError(f"a table needs cells such as {{'N=5': '-8.4427'}}, not {quoted(cells)}")
        if not isinstance(of, Quantity | None):
            raise WearoutError(f"of must be a quantity such as CycleLength('T,N'), not {quoted(of)}")
        self._system, self._of = as_system(on), of
        self._cells = {_policy(key): printed(text) for key, text in cells.items()}
        if len(self._cells) < len(cells):
            raise WearoutError("the table gives one policy twice: keep one of its values")
        self._sources = {str(name): require_function(each) for name, each in (sources or {}).items()}

    @cached_property
    def _batched(self) -> System:
        return self._system._over(self._cells)

    def _measure(self, simulations: Simulations, *, primary: bool) -> Measurements:
        found = Measurements(summary_if_holds=f"all {len(self._cells)} printed values agree with the exact ones")
        rates = {kind: CostRate(family_of(kind)) for kind in {policy.kind for policy in self._cells}}
        requests: list[Request] = []
        known = []
        for policy, claimed in self._cells.items():
            of, s = self._of or rates[policy.kind], Symbols(self._batched, policy.limit, policy.n)
            about = evidence_at(of, s, "cell")
            try:
                exact = of._exact(s)
            except WearoutError as error:
                found.already_judged.append(replace(about, verdict="ill-posed", printed=claimed.text, note=str(error)))
                continue
            requests.append((of, s))
            known.append((about, claimed, exact))
        found.comparisons = [
            Comparison(*each, first) for each, first in zip(known, simulations.pilot_estimates(requests), strict=True)
        ]
        if self._of is None:
            found.already_judged += self._bounds()
        self._simulate_longer(found, requests, simulations, primary)
        if wrong := any(each.gap for each in found.comparisons):
            found.notes = [self._reproduced(name, function) for name, function in self._sources.items()]
        if self._of is None and len(self._cells) > 1 and (wrong or primary):
            with suppress(WearoutError):
                found.regret = self._regret()
        return found

    def _regret(self) -> Regret | None:
        least = min(self._cells, key=lambda policy: self._cells[policy].low)
        return regret(self._system, least, implied_family(self._system, self._cells))

    def _simulate_longer(
        self, found: Measurements, requests: list[Request], simulations: Simulations, primary: bool
    ) -> None:
        gaps = [each.gap for each in found.comparisons]
        plain = any(each.simulated.cycles_to_resolve(each.gap) <= each.simulated.cycles for each in found.comparisons)
        if plain and not primary:
            return
        # The cheaper budget first: one cell shown to be wrong settles the table.
        for budget in (MOST_OPTIONAL_EVENTS, MOST_EVENTS):
            for index, estimate in simulations.longer_estimates(requests, gaps, budget).items():
                found.comparisons[index] = replace(found.comparisons[index], simulated=estimate)
                plain = plain or estimate.cycles_to_resolve(gaps[index]) <= 2 * estimate.cycles
            if plain:
                return

    def _bounds(self) -> list[Evidence]:
        reasons = [beyond_bounds(self._system, policy, each.low, each.high) for policy, each in self._cells.items()]
        broken = list(filter(None, reasons))
        note = f"{len(broken)} of {len(reasons)} values are impossible: {broken[0]}" if broken else "all within bounds"
        verdict: Verdict = "fails" if broken else "holds"
        return [Evidence(kind="bound", system=self._system.name, label="bounds", verdict=verdict, note=note)]

    def _reproduced(self, name: str, function: Function) -> str:
        reproduced = set()
        for policy, claimed in self._cells.items():
            s = Symbols(self._batched, policy.limit, policy.n)
            with suppress(WearoutError):
                if abs(claimed.distance(evaluate(function, s))) <= claimed.noise:
                    reproduced.add(policy)
        missed = [str(policy) for policy in self._cells if policy not in reproduced]
        rest = f" (all but {', '.join(missed)})" if 0 < len(missed) <= min(3, len(self._cells) / 2) else ""
        return f"{name} reproduces {len(self._cells) - len(missed)} of the {len(self._cells)} values{rest}"


def _policy(key: str | int | Policy) -> Policy:
    return Policy.parse(key) if isinstance(key, str | Policy) else Policy(n=key)
