"""The simulations of one audit. Each has a random stream that depends only on the seed and on what it measures."""

import hashlib
import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, TypeAlias

from wearout import sim
from wearout.model import Constant, DeltaShocks, Distribution, Model, Periods, Policy, Shocks, Times, WearoutError
from wearout.validation._evidence._statistics import Estimate, from_simulator, unavailable
from wearout.validation._measuring._exact_values import exact_values
from wearout.validation._measuring._quantities import OfPolicy, Quantity
from wearout.validation._measuring._running_mean import RunningMean
from wearout.validation._measuring._sample_paths import Drawn, Floats, Paths
from wearout.validation._measuring._stage_tables import DrawnTables
from wearout.validation._measuring._symbols import NotApplicable, Symbols
from wearout.validation._measuring._systems import System
from wearout.validation._measuring._tallied_counts import TalliedCounts

Request = tuple[Quantity, Symbols]
Run: TypeAlias = "sim.Pilot | sim.Simulation | WearoutError"

MOST_EVENTS = 1e9
"""For a longer run on which a verdict depends."""

MOST_OPTIONAL_EVENTS = 3e7
"""For a longer run that only settles more cells of a table that has already failed."""

_CYCLES_ALONE = 225_000
_PILOT_CYCLES = 10_000
_PILOT_EVENTS = 4e6
_FEWEST_CYCLES = 400
_PART_CELLS = 1_500_000
_PART_CYCLES = 75_000
_PART_EVENTS = 3e7
_KEPT_PILOTS = 32
_KEPT_TALLIES = 64
_CLOCKS = ("operating", "repair")
_EVENTS_PER_PATH_STAGE = 3
_AT_MEAN_TIMES = "simulated with each time fixed at its mean, on which alone the cost of policy N depends"


class Simulations:
    """The runs for one paper: a short pilot for every point, then longer ones where a gap is too small to show."""

    def __init__(self, seed: int, threads: int | None) -> None:
        self._seed, self.threads = seed, threads
        self._runs: dict[Model, dict[Policy, Run]] = defaultdict(dict)
        self._averaged: dict[tuple[Quantity, System, float, int], Estimate] = {}
        self._pilot_tables = lru_cache(_KEPT_PILOTS)(partial(_tables, seed))
        self._replacements = lru_cache(_KEPT_PILOTS)(partial(_replacements, seed))
        self._tallies = lru_cache(_KEPT_TALLIES)(partial(_tallies, seed))

    def pilot_estimates(self, requests: Sequence[Request]) -> list[Estimate]:
        """Short runs, which all claims share. Each estimate is the same whatever else is asked, or was before."""
        by_system: dict[System, dict[int, Policy]] = defaultdict(dict)
        for place, (of, s) in enumerate(requests):
            if isinstance(of, OfPolicy):
                by_system[s._system][place] = of._policy(s)
        runs: dict[int, Run] = {}
        for system, policies in by_system.items():
            runs |= zip(policies, self._pilots(system.model, policies.values()), strict=True)
        return [
            _read(of, runs[place]) if isinstance(of, OfPolicy) else self._pilot_average(of, s)
            for place, (of, s) in enumerate(requests)
        ]

    def _pilots(self, model: Model, policies: Collection[Policy]) -> list[Run]:
        known = self._runs[model]
        together: dict[int, list[Policy]] = defaultdict(list)
        for policy in dict.fromkeys(each for each in policies if each not in known):
            if cycles := _whole_cycles(model, policy):
                together[cycles].append(policy)
            else:
                known[policy] = self._pilot_alone(model, policy)
        for cycles, group in together.items():
            known |= zip(group, self._pilots_together(model, group, cycles), strict=True)
        return [known[each] for each in policies]

    def _pilots_together(self, model: Model, policies: list[Policy], cycles: int) -> Sequence[Run]:
        with suppress(WearoutError):
            return sim.pilots(model, policies, cycles, self.seed_for(model, cycles))
        if len(policies) == 1:
            return [self._pilot_alone(model, policies[0])]
        # One policy that cannot be simulated must not cost the others their evidence.
        halves = policies[: len(policies) // 2], policies[len(policies) // 2 :]
        return [run for half in halves for run in self._pilots_together(model, half, cycles)]

    def _pilot_alone(self, model: Model, policy: Policy) -> Run:
        try:
            return self.simulate(model, [policy], pilot_cycles(model, policy))[policy]
        except WearoutError as error:
            return error

    def _pilot_average(self, of: Quantity, s: Symbols) -> Estimate:
        key = of, s._system, s.T, s.N
        if key not in self._averaged:
            try:
                paths = self._pilot_paths(s._system, s.N)
            except WearoutError as error:
                return unavailable(str(error))
            try:
                self._averaged[key] = _averages([(of, s)], [paths])[0]
            except NotApplicable as error:
                return unavailable(str(error))
        return self._averaged[key]

    def long_averages(self, requests: Sequence[tuple[Any, Symbols]]) -> list[Estimate]:
        """One long run for one variable on one system, which no exact value stands behind."""
        affordable = MOST_OPTIONAL_EVENTS / max(events_per_cycle(*each) for each in requests)
        cycles = int(max(min(_CYCLES_ALONE, affordable), _FEWEST_CYCLES))
        of, deepest = max(requests, key=lambda each: each[1].N)
        variable, operating = of._of_one_count(deepest._system), deepest.model.operating
        if variable is None or not sim.can_tally(operating):
            return self._run_longer(requests, cycles)

        def tally_of(stage: int) -> Any:
            return self._tallies(operating, max(stage, deepest.N), cycles)[stage - 1]

        stages = deepest._system._stages_read(deepest.N)
        return [TalliedCounts(tally_of, stages, cycles).average(variable, s) for _, s in requests]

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
        stages = deepest._system._stages_read(deepest.N)
        most = min(_PART_CYCLES, _PART_CELLS / stages, _PART_EVENTS / events_per_cycle(of, deepest))
        parts = math.ceil(cycles / max(most, _FEWEST_CYCLES))
        return _averages(requests, self._long_paths(model, stages, math.ceil(cycles / parts), parts))

    def _long_paths(self, model: Model, stages: int, size: int, parts: int) -> Iterator[Paths]:
        for part in range(parts):
            tables = {clock: _tables(self._seed, getattr(model, clock), clock, size, part) for clock in _CLOCKS}
            yield Paths(Drawn(tables, _replacements(self._seed, model.replacement, size, part), stages))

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

    def _pilot_paths(self, system: System, n: int) -> Paths:
        model, (stages, cycles) = system.model, _size_of_pilot_paths(system, n)
        tables = {clock: self._pilot_tables(getattr(model, clock), clock, cycles, None) for clock in _CLOCKS}
        return Paths(Drawn(tables, self._replacements(model.replacement, cycles, None), stages))

    def seed_for(self, model: object, *purpose: object) -> int:
        return _seed_for(self._seed, model, *purpose)


def _seed_for(seed: int, model: object, *purpose: object) -> int:
    key = repr((seed, _fingerprint(model), *purpose))
    return int.from_bytes(hashlib.sha256(key.encode()).digest()[:7])


def _tables(seed: int, periods: Periods, clock: str, cycles: int, part: int | None) -> DrawnTables:
    """A pilot, or a part of a longer run. Models that have the same periods on a clock share them."""
    return DrawnTables(sim.StageSampler(periods, clock, cycles, _seed_for(seed, periods, clock, cycles, part)), cycles)


def _tallies(seed: int, shocks: Periods, stages: int, cycles: int) -> list[Any]:
    return sim.shock_tallies(shocks, stages, cycles, _seed_for(seed, shocks, "tallies", cycles))


def _replacements(seed: int, distribution: Distribution, cycles: int, part: int | None) -> Floats:
    seed = _seed_for(seed, distribution, "replacement", cycles, part)
    ((times, _),) = sim.StageSampler(Times(distribution), "repair", cycles, seed).draw_to(1)
    return times


@lru_cache(maxsize=4096)
def _size_of_pilot_paths(system: System, n: int) -> tuple[int, int]:
    """The stages that may be read, and the cycles."""
    stages = system._stages_read(max(n, system._most_n))
    while stages > n and _events(system.model, Policy(n=stages)) * _FEWEST_CYCLES > _PILOT_EVENTS:
        stages -= 1
    return stages, pilot_cycles(system.model, Policy(n=stages))


def events_per_cycle(of: Quantity, s: Symbols) -> float:
    """About what one cycle costs, in events."""
    if isinstance(of, OfPolicy):
        return _events(s.model, of._policy(s))
    stages = s._system._stages_read(s.N)
    return _events(s.model, Policy(n=stages)) + _EVENTS_PER_PATH_STAGE * stages


def pilot_cycles(model: Model, policy: Policy) -> int:
    cycles = min(_PILOT_CYCLES, _PILOT_EVENTS / _events(model, policy))
    if cycles < _FEWEST_CYCLES / 100:
        raise WearoutError("a cycle has too many shocks to draw them one by one")
    # A few lengths only, so that many policies can share a run.
    return max(_PILOT_CYCLES >> int(math.log2(_PILOT_CYCLES / cycles)), _FEWEST_CYCLES)


def _whole_cycles(model: Model, policy: Policy) -> int:
    """The length of the policy's pilot, if cycles that are played on to its cap can be afforded; otherwise 0."""
    events = math.inf
    with suppress(WearoutError):
        events = _events(model, Policy(n=policy.n)) if policy.n < math.inf else events
    if events * _FEWEST_CYCLES > _PILOT_EVENTS:
        return 0
    cycles = _PILOT_CYCLES if events * _PILOT_CYCLES <= _PILOT_EVENTS else pilot_cycles(model, policy)
    return cycles if cycles * events <= 2 * _PILOT_EVENTS else 0


def _events(model: Model, policy: Policy) -> float:
    exact = exact_values(model)
    stages = int(min(policy.n if policy.n < math.inf else 50, exact.most_stages))
    if not isinstance(model.operating, Shocks):
        return 2.0 * stages
    uptime = sum(exact.means("operating", stages))
    return stages + min(uptime, policy.limit if policy.kind == "T" else math.inf) / model.operating.interval.mean


def _is_policy_n(of: Quantity, s: Symbols) -> bool:
    return isinstance(of, OfPolicy) and math.inf == s.T


def _read(of: OfPolicy, run: Run) -> Estimate:
    if isinstance(run, WearoutError):
        return unavailable(str(run))
    return from_simulator(getattr(run, of._attribute), getattr(run, of._stderr), run.cycles, run.warnings)


def _averages(requests: Sequence[tuple[Any, Symbols]], parts: Any) -> list[Estimate]:
    averages = [RunningMean() for _ in requests]
    # The deepest first, so that their stages are drawn at one go.
    work = sorted(zip(averages, requests, strict=True), key=lambda each: -each[1][1].N)
    for paths in parts:
        for average, (of, s) in work:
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
