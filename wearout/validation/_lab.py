"""Measuring one quantity with both engines."""

import hashlib
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout import analytic, sim
from wearout.model import Model, Policy, WearoutError
from wearout.validation._exact import ExactRates
from wearout.validation._printed import Claimed
from wearout.validation._statistics import Estimate, Exact

Floats = NDArray[np.floating[Any]]

FIRST_CYCLES = 20_000
MOST_CYCLES = 5_000_000
WANTED_STDERRS = 10
"""A run is sized to put this many standard errors between the exact value and a claim that it contradicts."""

_STAGE_BATCHES = 100
_STAGE_BATCH_CYCLES = 4_000


@dataclass(frozen=True)
class Measurement:
    """A quantity by both engines. Where one refused, its value is ``None`` and ``refusal`` says why."""

    exact: Exact | None
    estimate: Estimate | None
    refusal: str = ""


@dataclass(frozen=True)
class Lab:
    """Each simulation draws from a stream keyed by what it is for, so its result is the same in any company."""

    seed: int
    threads: int | None = None
    exact: ExactRates = field(default_factory=ExactRates)

    def within(self, *names: object) -> "Lab":
        digest = hashlib.sha256(ascii((self.seed, *map(str, names))).encode()).digest()
        return replace(self, seed=int.from_bytes(digest[:8]) >> 1)

    def simulate(self, model: Model, policy: Policy, cycles: int) -> sim.Simulation:
        seed = self.within(policy, cycles).seed
        return sim.simulate(model, policy, cycles=cycles, seed=seed, threads=self.threads, progress=False)

    def cost_rate(self, model: Model, policy: Policy, claimed: Claimed) -> Measurement:
        return self._weighted_cost(model, [(1, policy)], claimed)

    def extra_cost(self, model: Model, policy: Policy, rival: Policy, claimed: Claimed) -> Measurement:
        return self._weighted_cost(model, [(1, policy), (-1, rival)], claimed)

    def _weighted_cost(self, model: Model, terms: Sequence[tuple[int, Policy]], claimed: Claimed) -> Measurement:
        def estimate(cycles: int) -> Estimate:
            runs = [(sign, self.simulate(model, policy, cycles)) for sign, policy in terms]
            value = sum(sign * run.cost_rate for sign, run in runs)
            stderr = math.hypot(*(run.stderr for _, run in runs))
            return Estimate(value, stderr, cycles, cycles, "; ".join(w for _, run in runs for w in run.warnings))

        exact = None
        try:
            parts = [(sign, self.exact.of(model, policy)) for sign, policy in terms]
            exact = Exact(sum(sign * part.value for sign, part in parts), sum(part.error for _, part in parts))
            return Measurement(exact, _resolved(estimate, exact, claimed))
        except WearoutError as error:
            return Measurement(exact, None, f"{'the simulator' if exact else 'the exact engine'} refuses: {error}")

    def stage_function(
        self, model: Model, stages: int, function: Callable[[Floats, Floats], Floats]
    ) -> list[Measurement]:
        """Each value of ``function(λ, μ)``, from the exact stage means and from simulated ones (by jackknife)."""
        means = [analytic.stage_means(model, clock, stages) for clock in ("operating", "repair")]
        exact = function(*means)
        errors = _propagated(function, np.array(means))
        batches = np.array([self.within(batch)._stage_averages(model, stages) for batch in range(_STAGE_BATCHES)])
        total, count = batches.sum(axis=0), len(batches)
        left_out = np.array([function(*(total - batch) / (count - 1)) for batch in batches])
        stderrs = left_out.std(axis=0) * math.sqrt(count - 1)
        return [
            Measurement(Exact(value, error), Estimate(simulated, stderr, count * _STAGE_BATCH_CYCLES, count))
            for value, error, simulated, stderr in np.transpose(
                [exact, errors, function(*total / count), stderrs]
            ).tolist()
        ]

    def _stage_averages(self, model: Model, stages: int) -> Floats:
        paths = sim.sample_paths(model, stages, _STAGE_BATCH_CYCLES, self.seed)
        return np.array([paths.operating.mean(axis=0), paths.repair.mean(axis=0)])


def _resolved(estimate: Callable[[int], Estimate], exact: Exact, claimed: Claimed) -> Estimate:
    """Simulate; while that is too short to tell the exact value from the claim, start afresh with more cycles.

    The length depends on the exact gap and on the quality of the standard error, never on the gap that was
    simulated, so this is not a search for significance.
    """
    gap = abs(claimed.distance(exact.value)) - claimed.noise - exact.error
    run = estimate(FIRST_CYCLES)
    while gap > 0 and run.cycles < MOST_CYCLES and (run.doubt or gap < WANTED_STDERRS * run.stderr):
        shortfall = min(WANTED_STDERRS * run.stderr / gap, MOST_CYCLES)
        growth = max(1.2 * shortfall**2, 5 if run.doubt else 2)
        run = estimate(min(math.ceil(run.cycles * growth), MOST_CYCLES))
    return run


def _propagated(function: Callable[[Floats, Floats], Floats], means: Floats, share: float = 1e-12) -> Floats:
    """How far the values can move when each mean is off by ``share`` of itself."""
    nudges = np.eye(means.size).reshape(-1, *means.shape) * share
    return np.abs([function(*means * (1 + nudge)) - function(*means) for nudge in nudges]).sum(axis=0)
