"""A model with its policies and criteria, on the loop that suits them, and the reading of that loop's sums."""

from typing import TYPE_CHECKING, Any, TypeAlias

from wearout import sim
from wearout.model import Model, Policy, WearoutError
from wearout.model._criteria import Criteria
from wearout.model._policy_checks import checked_policies
from wearout.model._stopping_rule import StoppingRule
from wearout.model.cycles import CycleModel
from wearout.sim._simulation import Simulation, warnings_of
from wearout.sim.builtin._loop import BuiltInLoop
from wearout.sim.builtin._sums import RunSums
from wearout.sim.builtin.kernel._records import UPTIME
from wearout.sim.builtin.planning._plan import is_fast, prepare
from wearout.sim.builtin.planning._system import SystemUnderPolicy
from wearout.sim.builtin.results import _summary as vector
from wearout.sim.builtin.results._estimate import estimate_cost_rate
from wearout.sim.estimation._difference import Difference, paired_difference
from wearout.sim.estimation._ratio import Estimate, share_of_time

if TYPE_CHECKING:
    from wearout.sim._cycle_experiments import OnOwnCycle


class OnVectorKernel:
    """The built-in model in the long run."""

    parse = staticmethod(Policy.parse)

    def __init__(self, model: Model, policies: Any, seed: int, fast: bool) -> None:
        self.policies: list[Any] = checked_policies(model, policies)
        self._job = prepare(model, self.policies, seed, fast=fast)
        self.name, self.seed, self.method = self._job.name, seed, "fast" if self._job.fast else "events"
        self._only = None
        if len(self.policies) == 1:
            self._only = SystemUnderPolicy(**vars(self._job.system), policy=self.policies[0], fast=self._job.fast)

    def loop(self, group_size: int | None = None) -> Any:
        if group_size:
            self._job.plan["group_size"] = group_size
        return BuiltInLoop(self._job)

    def refuse_unusable(self, sums: RunSums) -> None:
        """The kernel has refused all such policies already."""

    def estimate(self, sums: RunSums, policy: Policy) -> Estimate:
        return estimate_cost_rate(self._system(policy), sums.sample(policy))

    def summary(self, sums: RunSums, policy: Policy, shortfall: str | None = None) -> Simulation:
        return vector.summary(self._system(policy), sums.sample(policy), self.seed, shortfall)

    def difference(self, sums: RunSums, runs: tuple[Simulation, Simulation], of: str) -> Difference:
        if of == "cost" or sums.table[runs[0].policy] == sums.table[runs[1].policy]:
            return vector.difference(sums, runs)
        shares = [share_of_time(self.estimate(sums, run.policy), UPTIME) for run in runs]
        (sizes, first), (_, second) = (sums.by_group(run.policy) for run in runs)
        return paired_difference(shares, sizes, (first, second), warnings_of(runs))

    def _system(self, policy: Policy) -> SystemUnderPolicy:
        return self._only or SystemUnderPolicy.under(self._job.system.model, policy, self._job.fast)


Experiment: TypeAlias = "OnVectorKernel | OnOwnCycle"


def experiment(model: Any, policies: Any, seed: int, method: str, criteria: Criteria) -> Experiment:
    if isinstance(policies, list) and len(policies) == 1 and isinstance(policies[0], StoppingRule):
        if is_fast(method):
            raise WearoutError("the fast method does not take a rule with limits by stage: leave it out")
        return sim.cycle_experiment(model, policies[0], seed, criteria)
    if not isinstance(model, CycleModel) and criteria.is_long_run:
        return OnVectorKernel(model, policies, seed, is_fast(method))
    if is_fast(method):
        raise WearoutError("the fast method is only for the built-in model, with no discount or horizon: leave it out")
    return sim.cycle_experiment(model, policies, seed, criteria)
