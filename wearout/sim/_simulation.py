"""What a simulation returns."""

import math
from dataclasses import dataclass, field, fields
from typing import Any

from wearout.common._display import html_table
from wearout.common._formats import printable
from wearout.sim.estimation._rounding import rounded, with_error


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """A simulated cost rate with its error, and the means per cycle behind it.

    ``simulate`` returns it. A standard error is infinite where the cycles cannot show it.

    Attributes
    ----------
    policy : Policy or CyclePolicy
        The policy that was simulated.
    cost_rate, stderr : float
        The estimated cost per unit time, and its standard error. It is the long-run one, unless there is a
        ``discount`` or a ``horizon``.
    interval : tuple of float
        The 95% confidence interval of the cost rate.
    cycles, events : int
        How many cycles were played, and how many events they had.
    seed : int
        The seed that repeats the run.
    method : str
        ``"events"`` or ``"fast"``.
    uptime, downtime, delay : float
        The mean time per cycle spent operating, under repair, and waiting for repair. In a model of your own,
        ``downtime`` is all that passed in ``c.down``.
    failures, cycle_length : float
        The mean number of failures in a cycle, and its mean length. In a model of your own, ``failures`` is the tally
        of that name, or None.
    availability : float
        The long-run share of time spent operating.
    uptime_stderr, downtime_stderr, delay_stderr, failures_stderr, cycle_length_stderr, availability_stderr : float
        The standard errors of those means.
    ended_by, ended_by_stderr : dict
        The share of cycles ended by the N-th failure (``"N"``), and by the policy's limit (under its name, such as
        ``"T+"``), or by each word that a cycle of your own returns; and the standard errors.
    tallies, tallies_stderr : dict
        The mean per cycle of each tally of a model of your own, and its standard error.
    discount, horizon : float or None
        As given. With a horizon, ``cycles`` counts histories from new up to it, and every mean is per history.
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

    policy: Any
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
    failures: Any
    cycle_length: float
    availability: float
    uptime_stderr: float
    downtime_stderr: float
    delay_stderr: float
    failures_stderr: Any
    cycle_length_stderr: float
    ended_by: dict[str, float] = field(hash=False)
    warnings: tuple[str, ...]
    notes: tuple[str, ...] = ()
    availability_stderr: float = math.inf
    ended_by_stderr: dict[str, float] = field(compare=False, default_factory=dict)
    tallies: dict[str, float] = field(hash=False, default_factory=dict)
    tallies_stderr: dict[str, float] = field(hash=False, default_factory=dict)
    discount: float | None = None
    horizon: float | None = None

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
            **{
                name: dict(getattr(self, name)) for name in ("ended_by", "ended_by_stderr", "tallies", "tallies_stderr")
            },
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

    def __str__(self) -> str:
        rows = self._rows()
        width = max(14, *(len(name) + 2 for name, _ in rows))
        return printable("\n".join(f"{name:<{width}}{text}" for name, text in rows))

    def _repr_html_(self) -> str:
        return html_table(self._rows())

    def _rows(self) -> list[tuple[str, str]]:
        low, high = (rounded(end, self.stderr) for end in self.interval)
        tallies = [(name, with_error(mean, self.tallies_stderr[name])) for name, mean in self.tallies.items()]
        has_failures = self.failures is not None and "failures" not in self.tallies
        endings = (
            f"{name} {mean:.6g}" if self.horizon else f"{name} {100 * mean:.6g}%"
            for name, mean in self.ended_by.items()
        )
        played = (
            f"{self.cycles:,} {'histories' if self.horizon else 'cycles'}, {self.events:,} events, seed {self.seed}"
        )
        rows = [
            ("policy", str(self.policy)),
            *((name, f"{value:g}") for name in ("discount", "horizon") if (value := getattr(self, name))),
            ("cost rate", f"{with_error(self.cost_rate, self.stderr)} (standard error)"),
            ("95% interval", f"{low} to {high}"),
            ("uptime", with_error(self.uptime, self.uptime_stderr)),
            ("downtime", with_error(self.downtime, self.downtime_stderr)),
            ("delay", with_error(self.delay, self.delay_stderr) if self.delay else ""),
            ("failures", with_error(self.failures, self.failures_stderr) if has_failures else ""),
            *tallies,
            ("cycle length", "" if self.horizon else with_error(self.cycle_length, self.cycle_length_stderr)),
            ("availability", f"{self.availability:#.4g}"),
            ("replacements" if self.horizon else "ended by", ", ".join(endings)),
            ("run", played + ", fast method" * (self.method == "fast")),
        ]
        remarks = [*(("warning", each) for each in self.warnings), *(("note", each) for each in self.notes)]
        return [row for row in rows if row[1]] + remarks


def warnings_of(runs: tuple[Simulation, Simulation]) -> list[str]:
    return [f"{run.policy}: {warning}" for run in runs for warning in run.warnings]
