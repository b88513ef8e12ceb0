"""A model written with ``@wearout.cycle``, against a plain Numba loop: the alpha-series example, every shock drawn."""

import time
import types
from collections.abc import Iterator
from functools import partial
from typing import Any

import wearout
from benchmarks import _plain_numba
from benchmarks._timing import Figure, in_turns, ratio, timed
from benchmarks._workloads import WORKLOADS, require_near

CYCLES = 1_000_000
_WORKLOAD = WORKLOADS[0]


def shocks(
    c: Any, interval: Any, damage: Any, threshold: float, weakening: Any, repair: Any, growth: Any, *, N: int
) -> None:
    for n in range(1, N + 1):
        limit = threshold * weakening.factor(n)
        while True:
            c.up(c.draw(interval), -10)
            if c.draw(damage) > limit:
                break
        if n < N:
            c.down(c.draw(repair) * growth.factor(n), 6)
    c.pay(6000)
    c.down(10)


def _model(function: Any = shocks) -> Any:
    ten = wearout.Exponential(10)
    return wearout.cycle(function)(ten, ten, 20, wearout.QuasiRenewal(0.95), ten, wearout.AlphaSeries(-0.98))


def own_cycle(cycles: int = CYCLES) -> Iterator[Figure]:
    seconds = in_turns({"cycle": partial(_own, _model(), cycles), "plain": partial(_plain, cycles)})
    events = cycles * _WORKLOAD.trial.events / _WORKLOAD.trial.cycles / 1e6
    yield Figure.of("own cycle", "M events/s", (events / each for each in seconds["cycle"]))
    yield Figure.of("plain Numba", "M events/s", (events / each for each in seconds["plain"]))
    yield ratio("own cycle against plain Numba", seconds["plain"], seconds["cycle"])
    yield Figure.of("compiling the cycle", "s", (_first_run(_model(_never_seen())) for _ in range(3)))
    others = [
        _model().replace(threshold=20.5 + shape, damage=wearout.Weibull(shape, mean=10)) for shape in (1, 1.1, 1.2)
    ]
    yield Figure.of("a first run with other parameters", "ms", (1000 * _first_run(each) for each in others))


def _own(model: Any, cycles: int, seed: int) -> float:
    seconds, run = timed(wearout.simulate, model, _WORKLOAD.policy, cycles=cycles, seed=seed, threads=1, progress=False)
    require_near("the cycle's cost rate", run.cost_rate, _WORKLOAD.exact, run.stderr)
    return seconds


def _plain(cycles: int, seed: int) -> float:
    seconds, outcome = timed(_plain_numba.simulate, _WORKLOAD.name, cycles, seed)
    _WORKLOAD.check("plain Numba", cycles, outcome)
    return seconds


def _never_seen() -> Any:
    """The same code with another cost of replacement, so that no cache has it."""
    constants = tuple(time.time_ns() if each == 6000 else each for each in shocks.__code__.co_consts)
    return types.FunctionType(shocks.__code__.replace(co_consts=constants), globals())


def _first_run(model: Any) -> float:
    return timed(wearout.simulate, model, "N=2", cycles=10, seed=1, threads=1, progress=False)[0]
