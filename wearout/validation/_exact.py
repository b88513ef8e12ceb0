"""Exact cost rates of many policies, from as few passes of the engine as possible."""

import math
from collections.abc import Collection
from contextlib import suppress

from wearout import analytic
from wearout.model import Model, Policy, WearoutError
from wearout.validation._statistics import Exact


class ExactRates:
    """Remembers its answers, since a table and its optimum ask about the same policies."""

    def __init__(self) -> None:
        self._known: dict[tuple[Model, Policy], Exact] = {}

    def of(self, model: Model, policy: Policy) -> Exact:
        if (model, policy) not in self._known:
            result = analytic.evaluate(model, policy)
            self._known[model, policy] = Exact(result.cost_rate, result.error)
        return self._known[model, policy]

    def prepare(self, model: Model, policies: Collection[Policy]) -> None:
        """One pass for each kind of policy. What a pass cannot give is left to ``of``, which then says why."""
        wanted = [each for each in policies if each.n < math.inf and (model, each) not in self._known]
        for kind in dict.fromkeys(each.kind for each in wanted):
            with suppress(WearoutError):
                self._one_pass(model, kind, [each for each in wanted if each.kind == kind])

    def _one_pass(self, model: Model, kind: str, policies: list[Policy]) -> None:
        rows = {limit: row for row, limit in enumerate(dict.fromkeys(each.limit for each in policies))}
        curve = analytic.curve(model, kind, list(rows), max(each.n for each in policies), strict=False)
        for policy in policies:
            at = rows[policy.limit], int(policy.n) - 1
            if not math.isnan(curve.cost_rate[at]):
                self._known[model, policy] = Exact(float(curve.cost_rate[at]), float(curve.error[at]))
