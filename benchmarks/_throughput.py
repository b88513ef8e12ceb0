"""Events a second on one thread, against the other ways to simulate."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module

from benchmarks import _plain_numba, _plain_numpy
from benchmarks._timing import Figure, in_turns, ratio, timed
from benchmarks._variates import Variates
from benchmarks._workloads import WORKLOADS, Outcome, Workload

RATE = "M events/s"
LIMIT = "variates alone"

Simulate = Callable[[int, int], Outcome]

# Events in a turn, so that each takes a few tenths of a second.
_EVENTS = {"wearout": 60e6, "plain Numba": 10e6, "NumPy": 8e6, "cimba": 3e6, "SimPy": 0.2e6}


def throughput() -> Iterator[Figure]:
    for workload in WORKLOADS:
        contenders: dict[str, Simulate] = {
            "wearout": workload.simulate,
            "plain Numba": partial(_plain_numba.simulate, workload.name),
            "NumPy": partial(_plain_numpy.simulate, workload.name),
        }
        if workload is WORKLOADS[0]:
            contenders |= _engines(workload)
        turns = {name: partial(_rate, workload, name, simulate) for name, simulate in contenders.items()}
        variates = Variates(workload)
        rates = in_turns({LIMIT: partial(_limit, workload, variates), **turns})
        for name, values in rates.items():
            yield Figure.of(f"{workload.name}: {name}", RATE, values)
        each = variates.per_cycle * workload.trial.cycles / workload.trial.events
        yield Figure.of(f"{workload.name}: variates made", "M/s", (rate * each for rate in rates[LIMIT]))
        for name in [*contenders, LIMIT][1:]:
            yield ratio(f"{workload.name}: wearout against {name}", rates["wearout"], rates[name])


def _engines(workload: Workload) -> dict[str, Simulate]:
    found: dict[str, Simulate] = {}
    for name in ("cimba", "SimPy"):
        try:
            found[name] = partial(import_module(f"benchmarks._with_{name.lower()}").simulate, workload.name)
        except (ImportError, OSError) as error:
            print(f"{name} is left out ({error}): pip install {name.lower()}")
    return found


def _cycles(workload: Workload, contender: str) -> int:
    return round(_EVENTS[contender] * workload.trial.cycles / workload.trial.events)


def _rate(workload: Workload, contender: str, simulate: Simulate, seed: int) -> float:
    cycles = _cycles(workload, contender)
    seconds, outcome = timed(simulate, cycles, seed)
    workload.check(contender, cycles, outcome)
    return outcome.events / seconds / 1e6


def _limit(workload: Workload, variates: Variates, seed: int) -> float:
    return _EVENTS["wearout"] / timed(variates.make, _cycles(workload, "wearout"))[0] / 1e6
