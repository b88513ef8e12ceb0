"""The simulations of one audit. Each has a random stream that depends only on the seed and on what it measures."""

import hashlib
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from wearout import sim
from wearout.model import Constant, DeltaShocks, Model, Policy, Shocks, Times, WearoutError
from wearout.validation._evidence._statistics import Estimate, RunningMean, from_simulator, unavailable
from wearout.validation._measuring._exact_values import exact_values
from wearout.validation._measuring._quantities import OfPolicy, Quantity
from wearout.validation._measuring._sample_paths import Paths, Redrawn
from wearout.validation._measuring._symbols import NotApplicable, Symbols
from wearout.validation._measuring._systems import STAGES_AHEAD, System

Request = tuple[Quantity, Symbols]

MOST_EVENTS = 1e9
"""For a longer run on which a verdict depends."""

MOST_OPTIONAL_EVENTS = 3e7
"""For a longer run that only settles more cells of a table that has already failed."""

_CYCLES_ALONE = 200_000
_PILOT_CYCLES = 10_000
_PILOT_EVENTS = 4e6
_FEWEST_CYCLES = 400
_PATH_CELLS = 500_000
_KEPT_PARTS = 64
_EVENTS_PER_PATH_STAGE = 5
_AT_MEAN_TIMES = "simulated with each time fixed at its mean, on which alone the cost of policy N depends"


class Simulations:
    """The runs for one paper: a short pilot for every point, then longer ones where a gap is too small to show."""

    def __init__(self, seed: int, threads: int | None) -> None:
        self._seed, self.threads = seed, threads
        self._runs: dict[tuple[Model, Policy], sim.Simulation | WearoutError] = {}
        self._paths: dict[tuple[Model, int], Paths] = {}
        self._averaged: dict[tuple[Quantity, System, float, int], Estimate] = {}
        self._part_of_long_run = lru_cache(_KEPT_PARTS)(lambda *run: Redrawn(partial(sim.sample_paths, *run)))

    def pilot_estimates(self, requests: Sequence[Request]) -> list[Estimate]:
        """Short runs, which all the claims of a paper share."""
        missing: dict[Model, dict[Policy, None]] = defaultdict(dict)
        for of, s in requests:
            if isinstance(of, OfPolicy) and (s.model, of._policy(s)) not in self._runs:
                missing[s.model][of._policy(s)] = None
        for model, policies in missing.items():
            self._run_pilots(model, list(policies))
        return [
            _read(of, self._runs[s.model, of._policy(s)]) if isinstance(of, OfPolicy) else self._pilot_average(of, s)
            for of, s in requests
        ]

    def _run_pilots(self, model: Model, policies: list[Policy]) -> None:
        try:
            grid = self.simulate(model, policies, min(pilot_cycles(model, each) for each in policies))
            self._runs |= {(model, each): grid[each] for each in policies}
        except WearoutError as error:
            if len(policies) == 1:
                self._runs[model, policies[0]] = error
            else:
                # One policy that cannot be simulated must not cost the others their evidence.
                self._run_pilots(model, policies[: len(policies) // 2])
                self._run_pilots(model, policies[len(policies) // 2 :])

    def _pilot_average(self, of: Quantity, s: Symbols) -> Estimate:
        key = of, s._system, s.T, s.N
        if key not in self._averaged:
            try:
                paths = self._pilot_paths(s)
            except WearoutError as error:
                return unavailable(str(error))
            try:
                self._averaged[key] = _averages([(of, s)], [paths])[0]
            except NotApplicable as error:
                return unavailable(str(error))
        return self._averaged[key]

    def long_averages(self, requests: Sequence[Request]) -> list[Estimate]:
        """One long run for requests on one model that no exact value stands behind."""
        affordable = MOST_OPTIONAL_EVENTS / max(events_per_cycle(*each) for each in requests)
        return self._run_longer(requests, int(max(min(_CYCLES_ALONE, affordable), _FEWEST_CYCLES)))

    def longer_estimates(
        self, requests: Sequence[Request], gaps: Sequence[float], budget: float
    ) -> dict[int, Estimate]:
        """Fresh, longer runs for the requests on one model whose exact ``gaps`` a pilot run cannot show.

        The simulated gap plays no part in choosing their length, so the p-values stay valid.
        """
        pilots = self.pilot_estimates(requests)
        needed = {index: pilots[index].cycles_to_resolve(gap) for index, gap in enumerate(gaps) if gap > 0}
        needed = {index: cycles for index, cycles in needed.items() if cycles > pilots[index].cycles > 0}
        found: dict[int, Estimate] = {}
        with suppress(WearoutError):
            unlimited = {index: requests[index] for index in needed if _is_policy_n(*requests[index])}
            for index, estimate in self._at_mean_times(unlimited).items():
                if estimate.cycles_to_resolve(gaps[index]) <= estimate.cycles:
                    found[index] = estimate
                    del needed[index]
        # At half the planned length a gap is still over 8 standard errors out.
        within = {
            index: requests[index]
            for index in needed
            if needed[index] * events_per_cycle(*requests[index]) <= 2 * budget
        }
        if within:
            affordable = budget / max(events_per_cycle(*each) for each in within.values())
            cycles = int(max(min(max(needed[index] for index in within), affordable), _PILOT_CYCLES)) + 1
            with suppress(WearoutError):
                found |= zip(within, self._run_longer(list(within.values()), cycles), strict=True)
        return found

    def _run_longer(self, requests: Sequence[tuple[Any, Symbols]], cycles: int) -> list[Estimate]:
        of, deepest = max(requests, key=lambda each: each[1].N)
        model = deepest.model
        if isinstance(of, OfPolicy):
            grid = self.simulate(model, [of._policy(s) for of, s in requests], cycles)
            return [_read(of, grid[of._policy(s)]) for of, s in requests]
        stages = min(deepest.N + STAGES_AHEAD, deepest._system._exact.most_stages)
        size = min(_PATH_CELLS // stages, cycles)
        return _averages(requests, self._long_paths(model, stages, size, math.ceil(cycles / size)))

    def _long_paths(self, model: Model, stages: int, size: int, parts: int) -> Iterator[Paths]:
        for part in range(parts):
            drawn = self._part_of_long_run(model, stages, size, self.seed_for(model, stages, "longer", part))
            try:
                yield Paths(drawn)
            finally:
                drawn.forget_times()

    def _at_mean_times(self, requests: dict[int, Request]) -> dict[int, Estimate]:
        if not requests:
            return {}
        asked: Any = [(of, s) for of, s in requests.values()]
        model, policies = _with_fixed_times(asked[0][1].model), [of._policy(s) for of, s in asked]
        grid = self.simulate(model, policies, min(pilot_cycles(model, each) for each in policies))
        estimates = (replace(_read(of, grid[of._policy(s)]), method=_AT_MEAN_TIMES) for of, s in asked)
        return dict(zip(requests, estimates, strict=True))

    def difference(self, model: Model, dearer: Policy, cheaper: Policy, gap: float) -> Estimate:
        """C(dearer) − C(cheaper) on common paths, for long enough to show an exact ``gap``."""
        try:
            estimate = self._paired(
                model, dearer, cheaper, min(pilot_cycles(model, each) for each in (dearer, cheaper))
            )
            if gap <= 0 or (needed := estimate.cycles_to_resolve(gap)) <= estimate.cycles:
                return estimate
            if dearer.limit == cheaper.limit == math.inf:
                at_means = self._paired(_with_fixed_times(model), dearer, cheaper, estimate.cycles)
                if at_means.cycles_to_resolve(gap) <= at_means.cycles:
                    return replace(at_means, method=_AT_MEAN_TIMES)
            affordable = MOST_EVENTS / max(_events(model, each) for each in (dearer, cheaper))
            if needed > 2 * affordable:
                return estimate
            return self._paired(model, dearer, cheaper, int(min(needed, affordable)) + 1)
        except WearoutError as error:
            return unavailable(str(error))

    def _paired(self, model: Model, dearer: Policy, cheaper: Policy, cycles: int) -> Estimate:
        found = self.simulate(model, [dearer, cheaper], cycles).difference(dearer, cheaper)
        return from_simulator(found.value, found.stderr, cycles, found.warnings)

    def simulate(self, model: Model, policies: Sequence[Policy], cycles: int) -> sim.SimulatedGrid:
        """Every policy on the same cycles, with every shock drawn."""
        seed = self.seed_for(model, cycles, *map(str, policies))
        return sim.simulate_grid(
            model, policies, cycles=cycles, seed=seed, threads=self.threads, method="events", progress=False
        )

    def _pilot_paths(self, s: Symbols) -> Paths:
        stages = min(max(s.N, s._system._most_n) + STAGES_AHEAD, s._system._exact.most_stages)
        while stages > s.N and _events(s.model, Policy(n=stages)) * _FEWEST_CYCLES > _PILOT_EVENTS:
            stages -= 1
        if (s.model, stages) not in self._paths:
            cycles = pilot_cycles(s.model, Policy(n=stages))
            drawn = sim.sample_paths(s.model, stages, cycles, self.seed_for(s.model, stages))
            self._paths[s.model, stages] = Paths(drawn)
        return self._paths[s.model, stages]

    def seed_for(self, model: object, *purpose: object) -> int:
        key = repr((self._seed, _fingerprint(model), *purpose))
        return int.from_bytes(hashlib.sha256(key.encode()).digest()[:7])


def events_per_cycle(of: Quantity, s: Symbols) -> float:
    """About what one cycle costs, in events."""
    if isinstance(of, OfPolicy):
        return _events(s.model, of._policy(s))
    stages = min(s.N + STAGES_AHEAD, s._system._exact.most_stages)
    return _events(s.model, Policy(n=stages)) + _EVENTS_PER_PATH_STAGE * stages


def pilot_cycles(model: Model, policy: Policy) -> int:
    cycles = min(_PILOT_CYCLES, _PILOT_EVENTS / _events(model, policy))
    if cycles < _FEWEST_CYCLES / 100:
        raise WearoutError("a cycle has too many shocks to draw them one by one")
    return int(max(cycles, _FEWEST_CYCLES))


def _events(model: Model, policy: Policy) -> float:
    exact = exact_values(model)
    stages = int(min(policy.n if policy.n < math.inf else 50, exact.most_stages))
    if not isinstance(model.operating, Shocks):
        return 2.0 * stages
    uptime = sum(exact.means("operating", stages))
    return stages + min(uptime, policy.limit if policy.kind == "T" else math.inf) / model.operating.interval.mean


def _is_policy_n(of: Quantity, s: Symbols) -> bool:
    return isinstance(of, OfPolicy) and math.inf == s.T


def _read(of: OfPolicy, run: sim.Simulation | WearoutError) -> Estimate:
    if isinstance(run, WearoutError):
        return unavailable(str(run))
    return from_simulator(getattr(run, of._attribute), getattr(run, of._stderr), run.cycles, run.warnings)


def _averages(requests: Sequence[tuple[Any, Symbols]], parts: Any) -> list[Estimate]:
    averages = [RunningMean() for _ in requests]
    for paths in parts:
        for average, (of, s) in zip(averages, requests, strict=True):
            average.add(of._samples(paths._at(s), s))
    return [each.estimate() for each in averages]


def _with_fixed_times(model: Model) -> Model:
    operating: Any = model.operating
    if isinstance(operating, Times):
        operating = Times(Constant(operating.distribution.mean), operating.trend)
    elif not isinstance(operating, DeltaShocks):
        operating = replace(operating, interval=Constant(operating.interval.mean))
    repair = Times(Constant(model.repair.distribution.mean), model.repair.trend)
    return replace(model, operating=operating, repair=repair, replacement=Constant(model.replacement.mean))


@lru_cache(maxsize=512)
def _fingerprint(model: object) -> str:
    # A SciPy distribution prints its address, which differs from one process to the next.
    return re.sub(r" at 0x\w+", "", repr(model))
