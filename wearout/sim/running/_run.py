"""Running batches until a stopping rule is met, with progress."""

from contextlib import closing

from wearout.common._progress import Report, reporter
from wearout.sim.running._loop import Loop, Sums, SumsT
from wearout.sim.running._stopping import StoppingRule, by_default
from wearout.sim.running._threads import running_sums

_PILOT_CYCLES = 1024
_PILOT_EVENTS = 1_000_000


def run_until(
    rule: StoppingRule, loop: Loop[SumsT], threads: int, progress: Report | bool | None
) -> tuple[SumsT, str | None]:
    """The sums, and why they fall short of the precision that was asked for, if they do."""
    done, target = 0, rule.first_target
    with reporter(progress, "simulating", "cycles") as report:
        running = running_sums(loop, rule.most_cycles, threads, while_waiting=lambda: report(done, target.cycles))
        with closing(running):
            for sums in running:
                sums.refuse_overflow()
                done, target = sums.cycles, rule.target(sums)
                report(done, target.cycles)
                if done >= target.cycles:
                    break
    return sums, target.shortfall


def default_cycles(loop: Loop[Sums]) -> int:
    """Settled by a trial run, for a run that must know its length beforehand."""
    with closing(running_sums(loop, _PILOT_CYCLES, 1)) as running:
        for sums in running:
            if sums.work > _PILOT_EVENTS:
                break
    return by_default(sums).cycles
