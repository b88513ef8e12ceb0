"""What threads, grids, the fast method and the exact engine each save."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import wearout
from benchmarks._timing import Figure, in_turns, ratio, timed
from benchmarks._variates import Variates
from benchmarks._workloads import TABLE, WORKLOADS, Workload, nudged, require_near

_MULTISTATE = WORKLOADS[3].model
_ALONE = {"threads": 1, "progress": False}


def threads() -> Iterator[Figure]:
    workload, cycles = WORKLOADS[0], 4_000_000
    busy: list[float] = []

    def seconds(count: int, seed: int) -> float:
        before = time.process_time()
        spent, outcome = timed(workload.simulate, cycles, seed, count)
        if count == 2:
            busy.append((time.process_time() - before) / spent)
        workload.check(f"{count} threads", cycles, outcome)
        return spent

    def ceiling(count: int, seed: int) -> float:
        with ThreadPoolExecutor(count) as pool:
            return timed(lambda: list(pool.map(lambda maker: maker.make(cycles // count), makers[:count])))[0]

    makers = Variates(workload), Variates(workload)
    times = in_turns({f"{way.__name__} {n}": partial(way, n) for way in (seconds, ceiling) for n in (1, 2)}, rounds=31)
    yield ratio("two threads against one", times["seconds 1"], times["seconds 2"])
    yield ratio("the machine's own limit: the same for variates alone", times["ceiling 1"], times["ceiling 2"])
    yield Figure.of("cores that two threads keep busy", "", busy[1:])


def grid() -> Iterator[Figure]:
    exact, cycles = _exact_table(), 20_000_000

    def whole(seed: int) -> float:
        spent, runs = timed(lambda: dict(wearout.simulate_grid(_MULTISTATE, TABLE, cycles=cycles, seed=seed, **_ALONE)))
        for policy, value in zip(TABLE, exact, strict=True):
            require_near(f"{policy} in the grid", runs[policy].cost_rate, value, runs[policy].stderr)
        return spent

    def costliest(seed: int) -> float:
        return timed(wearout.simulate, _MULTISTATE, TABLE[-1], cycles=cycles, seed=seed, **_ALONE)[0]

    times = in_turns({"grid": whole, "cell": costliest}, rounds=5)
    yield ratio("time for a grid of 84 cells, each read, over its costliest cell's", times["grid"], times["cell"])


def fast() -> Iterator[Figure]:
    """Each method runs to the precision that some 300 million events give."""
    for workload in (WORKLOADS[0], Workload(WORKLOADS[0].name, "T=600,N=14"), *WORKLOADS[1:]):
        times = in_turns({method: partial(_to_precision, workload, method) for method in ("events", "fast")}, rounds=3)
        name = f"{workload.name}, {workload.policy}: fast against events"
        yield ratio(name, times["events"], times["fast"])


def _to_precision(workload: Workload, method: str, seed: int) -> float:
    trial = workload.trial
    precision = (trial.interval[1] - trial.cost_rate) / abs(trial.cost_rate) * (trial.events / 3e8) ** 0.5
    options = {"precision": precision, "seed": seed, "method": method, **_ALONE}
    spent, run = timed(wearout.simulate, workload.model, workload.policy, **options)
    require_near(f"{method} on {workload.name}", run.cost_rate, workload.exact, math.hypot(run.stderr, 1e-9))
    return spent


def exact() -> Iterator[Figure]:
    values, simulating = _exact_table(), 0.0
    for seed, (policy, value) in enumerate(zip(TABLE, values, strict=True)):
        spent, run = timed(wearout.simulate, _MULTISTATE, policy, precision=1e-4, seed=seed, **_ALONE)
        require_near(str(policy), run.cost_rate, value, run.stderr)
        simulating += spent
    yield Figure.of("84 cells simulated one by one to a precision of 1e-4", "s", [simulating])
    ways = {
        "in one pass": lambda _: timed(wearout.evaluate_grid, nudged(_MULTISTATE), TABLE)[0],
        "cell by cell": lambda _: timed(list, map(partial(wearout.evaluate, nudged(_MULTISTATE)), TABLE))[0],
    }
    for way, times in in_turns(ways, rounds=3).items():
        yield ratio(f"the exact engine, {way}, against that", [simulating] * len(times), times)


def _exact_table() -> list[float]:
    return [each.cost_rate for each in wearout.evaluate_grid(_MULTISTATE, TABLE).values()]
