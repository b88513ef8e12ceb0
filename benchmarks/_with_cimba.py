"""The first workload as a compiled cimba process, with one hold for each event."""

import cimba as cb

from benchmarks._workloads import Outcome


class System(cb.Model):
    cycles: cb.Param[int] = 1
    cost: cb.Output[float]
    length: cb.Output[float]
    events: cb.Output[float]

    @cb.process
    def live(self) -> None:
        down, events = 0.0, 0
        for _ in range(self.cycles):
            threshold = 20.0
            for stage in range(14):
                while True:
                    cb.hold(cb.random.exponential(10.0))
                    events += 1
                    if cb.random.exponential(10.0) > threshold:
                        break
                threshold *= 0.95
                if stage < 13:
                    repair = cb.random.exponential(10.0 * (stage + 1) ** 0.98)
                    cb.hold(repair)
                    down += repair
            cb.hold(10.0)
        self.length = cb.now()
        self.cost = 6 * down - 10 * (cb.now() - down - 10 * self.cycles) + 6000 * self.cycles
        self.events = events + 14 * self.cycles


def simulate(workload: str, cycles: int, seed: int) -> Outcome:
    system = System()
    system.cycles = cycles
    found = cb.Experiment(system, seed=seed).run(workers=1, on_failure="raise")[system]
    return Outcome(*(each.values.item() for each in (found.cost, found.length, found.events)))
