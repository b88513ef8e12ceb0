"""Replacement first, last and overtime."""

from math import inf
from typing import Any

import numpy as np

import wearout
from wearout.formulas import Distribution, cycle_means, integrate, renewals, sums


@wearout.cycle
def random_jobs(
    c: Any, life: Distribution, job: Distribution, rule: str, planned: float, corrective: float,
    *, T: float = inf, N: int | float = inf,
) -> str:  # fmt: skip
    """Jobs follow one another. Replace at failure, or when the rule says.

    Parameters
    ----------
    life, job : distribution
        The life of a unit, and the length of a job.
    rule : {"first", "last", "overtime"}
        Replace at the first, or the last, of age T and the end of job N. With "overtime", replace at the first end of
        a job after T, or at the end of job N if that is sooner.
    planned, corrective : float
        The whole cost of a replacement by the rule, and of one at failure.
    """
    failure, end, jobs, rounding = c.draw(life), 0.0, 0, 1 + 1e-12  # three jobs of 0.1 end at T = 0.3
    while jobs < N and end < failure and (rule == "last" or end <= T * rounding):
        end, jobs = end + c.draw(job), jobs + 1
    due = min(end, T) if rule == "first" else max(end, T) if rule == "last" else end
    c.up(min(failure, due))
    if failure > due * rounding:
        c.pay(planned)
        return "planned"
    c.tally("failures")
    c.pay(corrective)
    return "failure"


@random_jobs.check
def _check(rule: str, T: float, N: float) -> None:
    if T < 0 or (T == 0 and rule == "first"):
        raise ValueError(f"T must be positive, or inf, not {T:g}")
    if N == 0 and (rule != "last" or T == 0):
        raise ValueError("N must be positive, or inf, not 0")


@random_jobs.formula
def _formula(
    life: Distribution, job: Distribution, rule: str, planned: float, corrective: float, *, T: float, N: float
) -> Any:
    end = min(life.breaks[-1], T if rule == "first" else inf)
    ended = sums(job, end, N).cdf(N) if N < inf else None
    breaks = np.concatenate([life.breaks, [T], ended.breaks if ended else []])
    if overtime := rule == "overtime" and end > T:
        unfinished = renewals(job, T, N).leaps(T)
        breaks = np.append(breaks, unfinished.breaks)

    def not_due(t: Any) -> Any:
        """The chance that the planned replacement comes after t."""
        working = (1 - ended(t)) * (t <= N * job.breaks[-1]) if ended else np.ones_like(t)
        if overtime:
            working[t >= T] = unfinished(t[t >= T])
        return working * (t < T) if rule == "first" else np.where(t < T, 1, working) if rule == "last" else working

    fails = life.expect(lambda x: not_due(x * (1 - 1e-11 * life.is_discrete)), breaks=breaks)  # a tie is a failure
    if N == inf and (T == inf or rule == "last"):
        length = life.limited_mean(inf)
    else:
        length = integrate(lambda t: life.sf(t) * not_due(t), 0, inf, breaks)
    return cycle_means(planned, (corrective - planned) * fails, up=length, failures=fails)
