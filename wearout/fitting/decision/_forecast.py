"""The failures and the cost to expect over a horizon, by playing each unit forward from where it stands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from wearout.fitting._periods import LONGER, Floats, Integers, Periods
from wearout.fitting.decision._surface import never_replaces
from wearout.fitting.decision._system import System
from wearout.model import Policy

MOST_STEPS = 3_000
"""The most failures and replacements of one unit that are followed."""
_WORK = 300_000
_MOST_DRAWS, _LARGE_FLEET = 60, 1_000


@dataclass(frozen=True)
class Outlook:
    """Totals for the fleet. They are infinite if some unit's failures come ever faster within the horizon."""

    failures: float
    failures_range: tuple[float, float] | None
    """Holds the number that will happen with a chance of 95%; ``None`` without resamples."""
    replacements: float
    cost: float | None


@dataclass(frozen=True)
class Forecast:
    horizon: float
    units: int
    """Those still in service as the log ends."""
    without_policy: Outlook
    """Each failure is repaired; or, in life data, the unit is replaced."""
    with_policy: Outlook | None

    def to_dict(self) -> dict[str, Any]:
        return {name: vars(each).copy() if isinstance(each, Outlook) else each for name, each in vars(self).items()}


class _Played(NamedTuple):
    failures: Floats
    expected: Floats
    """The hazard used up. It has the same mean as the failures, and is precise where they are rare."""
    replacements: Floats
    cost: Floats


def usual_horizon(periods: Periods) -> float:
    """A round number near a quarter of the greatest age, but of no more than some ten failures to a unit."""
    gap = float(periods.copies @ periods.elapsed) / periods.failure_count
    rough = min(periods.oldest / 4, 10 * gap)
    power = 10.0 ** math.floor(math.log10(rough))
    return max(step * power for step in (1, 2, 5) if step * power <= rough * (1 + 1e-9))


def forecast(
    system: System, others: Sequence[System], policy: Policy | None, horizon: float, seed: int
) -> Forecast | None:
    """``others`` are the resamples. With no ``policy`` there are no costs. None if no unit is in service."""
    periods = system.operating.likelihood.periods
    units = int(periods.copies[periods.standing].sum()) + periods.renewed
    if not units:
        return None

    def outlook(rule: Policy) -> Outlook:
        return _outlook(system, others[:_MOST_DRAWS], rule, horizon, units, seed, policy is not None)

    plain = outlook(Policy() if periods.repairable else Policy(n=1))
    if (
        policy is None
        or never_replaces(policy)
        or (policy.limit == math.inf and policy.n == 1 and not periods.repairable)
    ):
        return Forecast(horizon, units, plain, plain if policy else None)
    followed = policy.kind in ("N", "T", "T+") or (policy.kind == "U" and system.repair)
    return Forecast(horizon, units, plain, outlook(policy) if followed else None)


def _outlook(
    system: System, others: Sequence[System], policy: Policy, horizon: float, units: int, seed: int, costed: bool
) -> Outlook:
    def play(each: System, paths: int, stream: int) -> _Played | None:
        return _play(each, policy, horizon, paths, np.random.default_rng([seed, stream]))

    pilot = play(system, 50, 0)
    steps = 1 + (float((pilot.failures + pilot.replacements).mean()) if pilot else 0)
    paths = int(np.clip(_WORK / steps, 200, 40_000))
    played = pilot and play(system, paths if units > paths else paths // units * units, 0)
    if played is None:
        return Outlook(math.inf, None, math.inf if not never_replaces(policy) else 0.0, math.inf if costed else None)
    failures, totals = units * float(played.expected.mean()), []
    others = others[: max(int(_WORK / 50 / steps), 20)]
    if others and units > _LARGE_FLEET:
        # The same draws for every resample show how it moves the mean; about that, the count is taken as Poisson.
        means = [np.inf if (each := play(one, 2_000, 1)) is None else each.expected.mean() for one in (system, *others)]
        scaled = np.repeat(np.array(means[1:]) * (failures / means[0] if means[0] else 0.0), 40)
        totals = [np.where(scaled < 1e15, np.random.default_rng(seed).poisson(np.minimum(scaled, 1e15)), scaled)]
    elif others:
        fleets = int(np.clip(paths / 20 / units, 2, 40))
        for stream, other in enumerate(others, 1):
            each = play(other, fleets * units, stream)
            totals.append(each.failures.reshape(units, fleets).sum(axis=0) if each else np.full(fleets, math.inf))
    bounds = None
    if totals:
        low, high = (np.quantile(totals, q, method=way) for q, way in ((0.025, "lower"), (0.975, "higher")))  # type: ignore[call-overload]
        bounds = float(min(low, math.floor(failures))), float(max(high, math.ceil(failures)))
    cost = units * float(played.cost.mean()) if costed else None
    return Outlook(failures, bounds, units * float(played.replacements.mean()), cost)


def _standing(system: System, paths: int) -> tuple[Integers, Floats, Floats, Floats]:
    """The stage, age, virtual age and virtual age after the last repair of each path, spread evenly over the fleet."""
    likelihood, point = system.operating.likelihood, system.operating.point
    periods, rows = likelihood.periods, np.flatnonzero(likelihood.periods.standing)
    began, (kept, gained) = likelihood.virtual_ages(point)[rows], (each[rows] for each in likelihood.kept_shares(point))
    virtual = kept * began + gained * periods.elapsed[rows]
    states = (
        periods.stage[rows] + periods.failures[rows] - 1,
        periods.age[rows] + periods.elapsed[rows],
        virtual,
        np.where(periods.known[rows] == LONGER, began, virtual),
    )
    weights = np.append(periods.copies[rows], periods.renewed).cumsum()
    picks = np.searchsorted(weights, (np.arange(paths) + 0.5) * weights[-1] / paths)
    failed, age, virtual, settled = (np.append(each, 0)[picks] for each in states)
    return failed.astype(np.intp) + 1, age, virtual, settled


def _play(system: System, policy: Policy, horizon: float, paths: int, random: np.random.Generator) -> _Played | None:
    """None if some path does not reach the horizon."""
    process, (stage, age, virtual, settled) = system.operating, _standing(system, paths)
    charges = system.timed_charges(int(stage.max()) + MOST_STEPS * system.has_downtime)
    age_limit, repair_limit = (policy.limit if policy.kind == kind else math.inf for kind in "TU")
    spent = np.append(0, charges.repair_means.cumsum())[stage - 1]
    totals, alive, left = np.zeros((4, paths)), np.arange(paths), np.full(paths, horizon)
    for step in range(MOST_STEPS):
        used, draw = process.hazard(stage, virtual), random.exponential(size=len(alive))
        at_failure = np.maximum(process.age_at(stage, used + draw), virtual)
        due = np.maximum(age_limit - age, 0)
        run = np.minimum(at_failure - virtual, np.minimum(left, due))
        failed = at_failure - virtual <= run
        hazard = np.where(failed, draw, process.hazard(stage, virtual + run) - used)
        past_limit = (age + run > policy.limit) & (policy.kind == "T+")
        repaired = failed & (stage < policy.n) & ~past_limit
        if system.repair:
            down = system.repair.age_at(stage, random.exponential(size=len(alive))) * repaired
        else:
            down = charges.repair_means[stage - 1] * repaired if system.has_downtime else np.zeros(len(alive))
        cut_short = repaired & (spent + down > repair_limit)
        down = np.minimum(down, np.maximum(repair_limit - spent, 0))
        replaced = (failed & ~repaired) | cut_short | (~failed & (due <= left))
        renewals = np.where(stage >= policy.n, hazard + (replaced & ~failed), replaced)
        cost = charges.failure * hazard - charges.reward_rate * run + charges.replacement * renewals
        cost += charges.repair_rate * np.minimum(down, left - run) + charges.repair_start * repaired
        totals[:, alive] += failed, hazard, renewals, cost
        left = left - run - down - charges.wait * repaired - charges.replacement_time * replaced
        settled = np.where(replaced, 0, process.repaired(settled, at_failure))
        stage, age, spent = np.where(replaced, 1, stage + 1), (age + run) * ~replaced, (spent + down) * ~replaced
        going = (failed | replaced) & (left > 0)
        if not going.any():
            return _Played(*totals)
        if step % 25 == 24 and (going & (run + down + charges.wait < 1e-9 * left) & (stage > 25)).mean() > 0.5:
            return None
        alive, left, stage, age, spent, settled = (each[going] for each in (alive, left, stage, age, spent, settled))
        virtual = settled
    return None
