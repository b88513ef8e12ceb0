"""Runs that are refused before they start."""

import math

import numpy as np

from wearout.model import Policy, WearoutError
from wearout.sim.builtin.kernel._records import OPERATING
from wearout.sim.builtin.planning._plan import Job
from wearout.sim.builtin.planning._rules import kind_of
from wearout.sim.builtin.planning._system import SystemUnderPolicy

SHOCK_ADVICE = "lower N, change the threshold, set a lower T limit, or evaluate the policy exactly"


def refuse_endless_stage(job: Job) -> None:
    """Refuse at once if every cycle must sit through too many shocks. The kernel finds the other cases."""
    if job.system.shocks:
        # Of each kind, the policy with the largest limit and, for that, the largest cap.
        for policy in {kind_of(policy): policy for policy in job.table.policies}.values():
            _refuse_endless_stage(job, policy)


@np.errstate(all="ignore")
def _refuse_endless_stage(job: Job, policy: Policy) -> None:
    system, most = SystemUnderPolicy.under(job.system.model, policy, job.fast), int(job.plan["most_shocks"])
    assert system.shocks
    trend, shortened = system.trends[OPERATING], job.fast and system.knows_stage_means
    counts = system.log_shocks(trend.factors[: None if policy.limit == math.inf and not len(trend.ratios) else 1])
    horizon = policy.limit if shortened else system.longest(OPERATING)
    drawn = np.minimum(counts, np.log(horizon) - np.log(min(system.distributions[OPERATING].mean, 1e300)))
    skipped = system.is_averaged(OPERATING) or (shortened and system.shocks.can_skip)
    endless = (counts > 700) & (system.longest(OPERATING) == math.inf)
    for stage in np.flatnonzero(endless | ((drawn > math.log(most)) & (not skipped)))[:1]:
        if endless[stage]:
            advice = f"lower N to {stage}, " * bool(stage) + "change the threshold, or end the cycle with a T limit"
            reason = f"never ends, as {system.shocks.endless}; {advice}"
        else:
            can_hurry = (
                not job.fast and system.knows_stage_means and (policy.limit == math.inf or system.shocks.can_skip)
            )
            advice = "use the fast method, " * can_hurry + SHOCK_ADVICE
            reason = (
                f"needs about {math.exp(min(drawn[stage], 709)):.0e} shocks, and at most {most:,} are drawn; {advice}"
            )
        raise WearoutError(f"cannot simulate {policy}: stage {stage + 1} {reason}")
