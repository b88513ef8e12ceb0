"""The first workload as a SimPy process, with one timeout for each event."""

import random
from collections.abc import Generator

import simpy

from benchmarks._workloads import Outcome


def _system(env: simpy.Environment, rng: random.Random, cycles: int) -> Generator[simpy.Event, None, Outcome]:
    down, events = 0.0, 0
    for _ in range(cycles):
        for stage in range(14):
            threshold = 20 * 0.95**stage
            while True:
                yield env.timeout(rng.expovariate(0.1))
                events += 1
                if rng.expovariate(0.1) > threshold:
                    break
            pause = rng.expovariate(0.1) * (stage + 1) ** 0.98 if stage < 13 else 10
            yield env.timeout(pause)
            down, events = down + pause * (stage < 13), events + 1
    up = env.now - down - 10 * cycles
    return Outcome(6 * down - 10 * up + 6000 * cycles, env.now, events)


def simulate(workload: str, cycles: int, seed: int) -> Outcome:
    env = simpy.Environment()
    return env.run(env.process(_system(env, random.Random(seed), cycles)))
