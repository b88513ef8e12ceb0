"""Running batches until a stopping rule is met, with progress."""

from collections.abc import Callable
from contextlib import closing

from wearout.common._progress import Report, reporter
from wearout.sim._doubts import refuse_endless_stage
from wearout.sim._ledger import Ledger
from wearout.sim._plan import Job
from wearout.sim._stopping import Outlook
from wearout.sim._workers import ledgers


def run(
    job: Job, most: int, judge: Callable[[Ledger], Outlook], expected: int, threads: int, progress: Report | bool | None
) -> tuple[Ledger, Outlook]:
    """Up to ``most`` cycles. ``expected`` is the total to show until the judge has spoken."""
    refuse_endless_stage(job)
    done, outlook = 0, Outlook(expected)
    with reporter(progress, "simulating", "cycles") as report:
        running = ledgers(job, most, threads, while_waiting=lambda: report(done, outlook.total))
        with closing(running):
            for ledger in running:
                ledger.refuse_overflow()
                done, outlook = ledger.cycles, judge(ledger)
                report(done, outlook.total)
                if done >= outlook.total:
                    break
    return ledger, outlook
