"""What a simulation returns."""

from dataclasses import dataclass, field, fields
from typing import Any

from wearout.common._display import html_table
from wearout.model import Policy
from wearout.sim.estimation._rounding import rounded, with_error


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """A simulated cost rate with its error, and the means per cycle behind it.

    ``simulate`` returns it. A standard error is infinite where the cycles cannot show it.

    Attributes
    ----------
    policy : Policy
        The policy that was simulated.
    cost_rate, stderr : float
        The estimated long-run cost per unit time, and its standard error.
    interval : tuple of float
        The 95% confidence interval of the cost rate.
    cycles, events : int
        How many cycles were played, and how many events they had.
    seed : int
        The seed that repeats the run.
    method : str
        ``"events"`` or ``"fast"``.
    uptime, downtime, delay : float
        The mean time per cycle spent operating, under repair, and waiting for repair.
    failures, cycle_length : float
        The mean number of failures in a cycle, and its mean length.
    availability : float
        The long-run share of time spent operating.
    uptime_stderr, downtime_stderr, delay_stderr, failures_stderr, cycle_length_stderr : float
        The standard errors of those means.
    ended_by : dict
        The share of cycles ended by the N-th failure (``"N"``), and by the policy's limit (under its name, such as
        ``"T+"``).
    warnings : tuple of str
        Reasons not to trust the interval. Read them first.
    notes : tuple of str
        How the model was read.

    Examples
    --------
    >>> model = wearout.load("examples/multistate.toml")
    >>> run = wearout.simulate(model, "N=8", cycles=10_000, seed=1)
    >>> run.failures, run.ended_by, run.warnings
    (8.0, {'N': 1.0}, ())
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
        """The attributes as plain data.

        Returns
        -------
        dict
            Strings, numbers, lists and dictionaries, by the attributes' names.

        Examples
        --------
        >>> model = wearout.load("examples/multistate.toml")
        >>> run = wearout.simulate(model, "N=8", cycles=10_000, seed=1)
        >>> run.to_dict()["policy"]
        'N=8'
        """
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
