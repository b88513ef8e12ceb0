"""The experiments that run on the loop of a cycle, which may stand for the built-in model."""

from typing import Any

from wearout.model import Model, Policy
from wearout.model._criteria import Criteria
from wearout.model._policy_checks import checked_policies, each_checked
from wearout.model._stopping_rule import StoppingRule
from wearout.model.cycles import CycleModel, CyclePolicy
from wearout.sim._built_in_cycle import as_cycle, as_cycle_policy, in_built_in_terms
from wearout.sim._rule_cycle import as_rule_cycle
from wearout.sim._simulation import Simulation, warnings_of
from wearout.sim.builtin.planning._refusals import SHOCK_ADVICE
from wearout.sim.builtin.planning._system import require_cycles
from wearout.sim.cycles import _summary as scalar
from wearout.sim.cycles._errors import CycleError, NoCycleError
from wearout.sim.cycles._loop import CycleLoop
from wearout.sim.cycles._sums import CycleSums
from wearout.sim.estimation._difference import NO_DIFFERENCE, Difference
from wearout.sim.estimation._ratio import Estimate


class OnOwnCycle:
    method = "events"

    def __init__(self, model: CycleModel, policies: Any, seed: int, criteria: Criteria) -> None:
        self._model, self.seed = model, seed
        self.policies: list[Any] = list(dict.fromkeys(each_checked(policies, self.parse)))
        self._places = {policy: place for place, policy in enumerate(self.policies)}
        self._loop = self._new_loop(criteria)
        self.name = self._loop.name

    def _new_loop(self, criteria: Criteria) -> CycleLoop:
        return CycleLoop(self._model, self.policies, criteria, self.seed)

    def parse(self, policy: Any) -> Any:
        return self._model._policy(policy)

    def loop(self, group_size: int | None = None) -> Any:
        self._loop.group_size = group_size or self._loop.group_size
        return self._loop

    def refuse_unusable(self, sums: CycleSums) -> None:
        scalar.refuse_timeless(self._loop, sums)

    def estimate(self, sums: CycleSums, policy: Any) -> Estimate:
        return scalar.estimate(self._loop, sums, self._places[policy])

    def summary(self, sums: CycleSums, policy: Any, shortfall: str | None = None) -> Simulation:
        return scalar.summary(self._loop, sums, self._places[policy], shortfall)

    def difference(self, sums: CycleSums, runs: tuple[Simulation, Simulation], of: str) -> Difference:
        first, second = (self._places[run.policy] for run in runs)
        if self._loop.policies[first] == self._loop.policies[second]:
            return NO_DIFFERENCE
        return scalar.difference(self._loop, sums, (first, second), of, warnings_of(runs))


class OnBuiltInCycle(OnOwnCycle):
    """The built-in model under a discount or a horizon, which need to know when each cost falls."""

    def __init__(self, model: Model, policies: Any, seed: int, criteria: Criteria) -> None:
        self._built_in, checked = model, checked_policies(model, policies)
        for policy in () if criteria.horizon else checked:
            require_cycles(policy)
        super().__init__(as_cycle(model), checked, seed, criteria)

    def _new_loop(self, criteria: Criteria) -> CycleLoop:
        policies = [as_cycle_policy(self._model, each) for each in self.policies]
        return _BuiltInCycleLoop(self._model, policies, criteria, self.seed, self.policies)

    def parse(self, policy: Any) -> Policy:
        return Policy.parse(policy)

    def summary(self, sums: CycleSums, policy: Any, shortfall: str | None = None) -> Simulation:
        return in_built_in_terms(super().summary(sums, policy, shortfall), self._built_in, policy)


class OnRuleCycle(OnBuiltInCycle):
    """The built-in model under one rule that gives each period its own limit."""

    def __init__(self, model: Model, rule: StoppingRule, seed: int, criteria: Criteria) -> None:
        self._built_in = model
        OnOwnCycle.__init__(self, as_rule_cycle(model, rule), [rule], seed, criteria)

    def _new_loop(self, criteria: Criteria) -> CycleLoop:
        return _BuiltInCycleLoop(self._model, [self._model._policy("")], criteria, self.seed, self.policies)

    def parse(self, policy: Any) -> Any:
        return policy


class _BuiltInCycleLoop(CycleLoop):
    """Its refusals speak of the model and the policy, as the user wrote none of the code."""

    def __init__(
        self, model: CycleModel, played: list[CyclePolicy], criteria: Criteria, seed: int, stated: list[Policy]
    ) -> None:
        self._stated = stated
        super().__init__(model, played, criteria, seed)

    def describe(self, policy: int | None) -> str:
        return "these policies" if policy is None else str(self._stated[policy])

    def refusal(self, kind: type[CycleError], policy: int, reason: str) -> CycleError:
        if kind is NoCycleError and "horizon" not in reason:
            reason = f"a cycle is too long, has too many stages, or does not end: {SHOCK_ADVICE}"
        error = super().refusal(kind, policy, reason.partition("\n")[0])
        error.policy = self._stated[policy]
        return error


def cycle_experiment(model: Any, policies: Any, seed: int, criteria: Criteria) -> OnOwnCycle:
    if isinstance(policies, StoppingRule):
        return OnRuleCycle(model, policies, seed, criteria)
    return (OnOwnCycle if isinstance(model, CycleModel) else OnBuiltInCycle)(model, policies, seed, criteria)
