"""What a simulation returns."""

import math
from dataclasses import dataclass, field, fields
from typing import Any

from wearout.common._display import html_table
from wearout.model import Policy


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """A simulated cost rate with its 95% ``interval``, and the means per cycle behind it.

    ``ended_by`` gives the share of cycles ended by the N-th failure (``"N"``) and by the policy's limit (under its
    name, such as ``"T+"``). A standard error is infinite where the cycles cannot show it. Read ``warnings`` before
    trusting the interval; ``notes`` say how the model was read.
    """

    policy: Policy
    cost_rate: float
    stderr: float
    interval: tuple[float, float]
    cycles: int
    events: int
    seed: int
    method: str
    uptime: float
    downtime: float
    delay: float
    failures: float
    cycle_length: float
    availability: float
    uptime_stderr: float
    downtime_stderr: float
    delay_stderr: float
    failures_stderr: float
    cycle_length_stderr: float
    ended_by: dict[str, float] = field(hash=False)
    warnings: tuple[str, ...]
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The attributes as strings, numbers, lists and dictionaries."""
        return {each.name: getattr(self, each.name) for each in fields(self)} | {
            "policy": str(self.policy),
            "interval": list(self.interval),
            "ended_by": dict(self.ended_by),
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

    def __str__(self) -> str:
        return "\n".join(f"{name:<14}{text}" for name, text in self._rows())

    def _repr_html_(self) -> str:
        return html_table(self._rows())

    def _rows(self) -> list[tuple[str, str]]:
        low, high = (rounded(end, self.stderr) for end in self.interval)
        rows = {
            "policy": str(self.policy),
            "cost rate": f"{with_error(self.cost_rate, self.stderr)} (standard error)",
            "95% interval": f"{low} to {high}",
            "uptime": with_error(self.uptime, self.uptime_stderr),
            "downtime": with_error(self.downtime, self.downtime_stderr),
            "delay": with_error(self.delay, self.delay_stderr) if self.delay else "",
            "failures": with_error(self.failures, self.failures_stderr),
            "cycle length": with_error(self.cycle_length, self.cycle_length_stderr),
            "availability": f"{self.availability:#.4g}",
            "ended by": ", ".join(f"{cause} {100 * share:.6g}%" for cause, share in self.ended_by.items()),
            "run": f"{self.cycles:,} cycles, {self.events:,} events, seed {self.seed}"
            + (", fast method" if self.method == "fast" else ""),
        }
        remarks = [*(("warning", each) for each in self.warnings), *(("note", each) for each in self.notes)]
        return [row for row in rows.items() if row[1]] + remarks


def rounded(value: float, stderr: float) -> str:
    """Down to the second digit of the standard error."""
    if not (0 < stderr < math.inf and 0 < abs(value) < math.inf):
        return f"{value:.10g}"
    digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(stderr)) + 2
    return f"{value:#.{min(max(digits, 2), 16)}g}".removesuffix(".")


def with_error(value: float, stderr: float) -> str:
    return f"{rounded(value, stderr)} ± {rounded(stderr, stderr)}"
