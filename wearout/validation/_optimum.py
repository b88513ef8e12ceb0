"""A stated optimum: refuted by exhibiting a better policy, or confirmed over a stated range."""

import math
from collections.abc import Iterable

from wearout.model import Model, Policy, WearoutError, checked_policy
from wearout.model._errors import quoted
from wearout.validation._claims import Comparison, Examination, Reading
from wearout.validation._findings import Regret
from wearout.validation._lab import Lab
from wearout.validation._printed import CALCULATOR_SHARE, Claimed


class Optimum(Reading):
    """The claim that no policy ``among`` those given costs the ``model`` less than ``policy`` does."""

    def __init__(
        self,
        model: Model,
        policy: str | Policy,
        *,
        among: Iterable[str | Policy],
        reading: str = "as printed",
        extraction_slip: bool = False,
    ) -> None:
        super().__init__(reading, extraction_slip)
        self._model = model
        self._policy = checked_policy(model, policy)
        if isinstance(among, str) or not isinstance(among, Iterable):
            raise WearoutError(f"among must list policies, such as ['N=1', 'N=2'], not {quoted(among)}")
        self._among = list(dict.fromkeys(checked_policy(model, each) for each in among))
        if not set(self._among) - {self._policy}:
            raise WearoutError(f"among must list at least one policy other than {self._policy}")

    def _examine(self, lab: Lab) -> Examination:
        stated = self._policy
        policies = [stated, *self._among]
        lab.exact.prepare(self._model, policies)
        costs = {policy: lab.exact.of(self._model, policy).value for policy in policies}
        # The best rival of each kind: a paper's optimum is then also met on the paper's own ground.
        rivals: dict[str, Policy] = {}
        for policy in sorted(costs, key=costs.__getitem__):
            if policy != stated:
                rivals.setdefault(policy.kind, policy)
        best = min(costs, key=costs.__getitem__)
        regret = Regret(
            stated=stated,
            stated_cost_rate=costs[stated],
            best=best,
            best_cost_rate=costs[best],
            extra_cost=costs[stated] - costs[best],
            searched=_ranges(self._among),
        )
        no_dearer = Claimed("≤ 0", -math.inf, 0.0, noise=CALCULATOR_SHARE * abs(costs[stated]))
        comparisons = [
            Comparison(f"C({stated}) − C({rival})", no_dearer, lab.extra_cost(self._model, stated, rival, no_dearer))
            for rival in rivals.values()
        ]
        return Examination(comparisons, regret)

    def _describe(self, agreeing: int, examination: Examination) -> str:
        regret = examination.regret
        assert regret is not None
        if agreeing == len(examination.comparisons):
            return f"{regret.stated} costs {regret.stated_cost_rate:.6g}, the least of {regret.searched}"
        return (
            f"{regret.stated} costs {regret.stated_cost_rate:.6g} and {regret.best} costs "
            f"{regret.best_cost_rate:.6g}: regret {regret.extra_cost:.4g} per unit time"
        )


def _ranges(policies: list[Policy]) -> str:
    parts = []
    for kind in dict.fromkeys(policy.kind for policy in policies):
        group = [policy for policy in policies if policy.kind == kind]
        spans = {kind: [policy.limit for policy in group]} | {"N": [policy.n for policy in group]}
        text = ", ".join(f"{name} from {min(values):g} to {max(values):g}" for name, values in spans.items())
        parts.append(f"{len(group)} {'policy' if len(group) == 1 else 'policies'} with {text}")
    return " and ".join(parts)
