"""What ``optimize`` returns."""

import math
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from wearout.common._display import html_table, text_table
from wearout.common._errors import settle
from wearout.model import Policy, PolicyFamily
from wearout.model._stopping_rule import StoppingRule
from wearout.model.cycles import CyclePolicy

FOREKNOWLEDGE = "U- assumes foreknowledge: each repair's length is known before it starts"
_TIES_WIDTH = 80


@dataclass(frozen=True, kw_only=True)
class Optimum:
    """The best policy of a family, as `optimize` returns it.

    Attributes
    ----------
    family : str
        The family that was searched, such as ``"T,N"``.
    policy : Policy or mapping
        The best policy. Its ``limit`` or ``n`` is ``math.inf`` where replacing on that count never pays. For a cycle
        model it has a value for each variable, read as ``policy.T`` or ``policy["T"]``.
    cost_rate : float
        Its cost per unit time: in the long run, or under the ``discount`` or ``horizon``.
    error : float or None
        An estimated bound on the absolute error of ``cost_rate``, unless a formula of your own gives none. By
        simulation, half the width of ``interval``.
    availability : float or None
        Its fraction of time spent operating, unless a formula does not give it.
    min_availability : float or None
        The least availability that was allowed.
    baseline : Policy or None
        The best policy N, if there is one. For a cycle model, the policy with each searched variable
        infinite, if that has a cost rate.
    baseline_cost_rate : float or None
        The cost rate of ``baseline``.
    saving : float or None
        The saving per unit time over ``baseline``.
    relative_saving : float or None
        ``saving`` as a fraction of the size of ``baseline_cost_rate``.
    saving_by_limit : float or None
        Where N is fixed, the saving over that N with no limit. For age replacement, that is running to failure.
    limit_range : tuple of float or None
        The range of limits that cost at most 1% more, with N held. ``None`` if the limit was not searched.
    n_range : tuple of float or None
        The same for N, with the limit held.
    ranges : dict
        The same for each searched variable, by name. Under the objective ``"availability"``, it is the time spent
        down that is at most 1% more.
    n_range_is_open : bool
        Whether ``n_range`` goes on past its upper end, which is then only as far as it was followed.
    foreknowledge : bool
        Whether the policy needs to know the length of each repair before it starts, as U- does.
    objective, discount, horizon
        As they were given.
    method : str
        ``"exact"`` or ``"simulation"``.
    stderr, interval, cycles, seed
        By simulation: the standard error and 95% interval of ``cost_rate``, from so many fresh cycles, and the seed
        that repeats the search. Otherwise ``None``.
    ties : tuple of policies
        By simulation: the rivals that those cycles could not show to be worse.
    warnings : tuple of str
        Reasons to take care with the result.
    notes : tuple of str
        Remarks on the choice of family. Unlike ``warnings``, they do not put the result in doubt.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> best = wearout.optimize(model, "N")
    >>> best.policy.n, best.saving
    (4, 0.0)
    """

    family: str
    policy: Any
    cost_rate: float
    error: Any
    availability: Any
    min_availability: float | None
    baseline: Any
    baseline_cost_rate: float | None
    saving: float | None
    relative_saving: float | None = field(init=False)
    saving_by_limit: float | None
    limit_range: tuple[float, float] | None
    n_range: tuple[float, float] | None
    n_range_is_open: bool
    foreknowledge: bool = field(init=False)
    warnings: tuple[str, ...]
    notes: tuple[str, ...] = field(default=(), repr=False)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict, repr=False, hash=False)
    objective: str = field(default="cost", repr=False)
    discount: float | None = field(default=None, repr=False)
    horizon: float | None = field(default=None, repr=False)
    method: str = "exact"
    stderr: float | None = field(default=None, repr=False)
    interval: tuple[float, float] | None = field(default=None, repr=False)
    cycles: int | None = field(default=None, repr=False)
    seed: int | None = field(default=None, repr=False)
    ties: tuple[Any, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        settle(self, relative_saving=_share(self.saving, self.baseline_cost_rate))
        settle(self, foreknowledge=isinstance(self.policy, Policy) and self.policy.kind == "U-")

    def to_dict(self) -> dict[str, Any]:
        """The result as strings, numbers, lists and dictionaries.

        Returns
        -------
        dict
            The attributes by name. A policy has ``kind``, ``limit`` and ``n``, or else the variables of its cycle.
        """
        return {each.name: as_data(getattr(self, each.name)) for each in fields(self)}

    def __str__(self) -> str:
        limits = f"\n\n{self.policy!r}" if isinstance(self.policy, StoppingRule) else ""
        return text_table(self._rows(), self._notes()) + limits

    def _repr_html_(self) -> str:
        limits = self.policy._repr_html_() if isinstance(self.policy, StoppingRule) else ""
        return html_table(self._rows(), self._notes()) + limits

    def _written(self) -> str:
        """The policy, spelling out an N that was searched and is infinite."""
        if isinstance(self.policy, CyclePolicy) or self.family == StoppingRule.kind:
            return str(self.policy)
        uncapped = self.policy.n == math.inf and self.policy.kind != "N" and PolicyFamily.parse(self.family).n is None
        return f"{self.policy},N=inf" if uncapped else str(self.policy)

    def _meaning(self) -> str:
        if self.family == StoppingRule.kind:
            return "no rule is cheaper than this plain policy" * isinstance(self.policy, Policy)
        if isinstance(self.policy, CyclePolicy):
            searched = [
                name
                for name, _, value in (each.partition("=") for each in self.family.split(","))
                if not value or ".." in value
            ]
            never = [name for name in searched if self.policy.get(name) == math.inf]
            return f"no finite {' or '.join(never)} pays" if never else ""
        family, (kind, limit, n) = PolicyFamily.parse(self.family), vars(self.policy).values()
        if limit == n == math.inf:
            return "never replace; the cost rate is the limit as N grows"
        if limit == math.inf and family.limit is None:
            return f"no finite {kind} pays"
        if n == math.inf and family.n is None:
            return "no cap on N pays"
        return "operating does not pay at all" if (kind, limit) == ("T", 0) else ""

    def _near(self) -> list[str]:
        if isinstance(self.policy, CyclePolicy):
            return [_span(name, *span) for name, span in self.ranges.items()]
        spans = ((self.policy.kind, self.limit_range, ""), ("N", self.n_range, " or more" * self.n_range_is_open))
        return [_span(name, *span) + tail for name, span, tail in spans if span]

    def _rows(self) -> list[tuple[str, str]]:
        meaning = self._meaning()
        floor = "" if self.min_availability is None else f" (at least {self.min_availability:g} required)"
        rows = [
            ("search", self.family + ", for the greatest availability" * (self.objective != "cost")),
            ("best policy", self._written() + (f" ({meaning})" if meaning else "")),
            ("cost rate", self._cost_rate() + (f", {self._criterion()}" if self._criterion() else "")),
        ]
        if self.availability is not None:
            rows.append(("availability", f"{self.availability:.6g}{floor}"))
        if isinstance(self.policy, CyclePolicy):
            if self.saving is not None and self.baseline != self.policy:
                rows.append(("saving", f"{_amount(self.saving, self.relative_saving)} over {self.baseline}"))
        elif self.family != "N" and self.saving is not None:
            over = f"{self.baseline}, the {'best' if self.objective == 'cost' else 'most available'} policy N"
            rows.append(("saving", f"{_amount(self.saving, self.relative_saving)} over {over}"))
        if self.saving_by_limit is not None and Policy(n=self.policy.n) != self.baseline:
            share = _share(self.saving_by_limit, self.cost_rate + self.saving_by_limit)
            label = "saving" if self.saving is None else ""
            rows.append((label, f"{_amount(self.saving_by_limit, share)} over N={self.policy.n} with no limit"))
        if near := self._near():
            rows.append(("within 1%" + " of the downtime" * (self.objective != "cost"), "; or ".join(near)))
        if self.method == "simulation":
            shown = self.ties[: max(_TIES_WIDTH // (len(str(self.policy)) + 4), 1)]
            more = f"; and {len(self.ties) - len(shown)} more" * (len(self.ties) > len(shown))
            rows.append(("ties", "; ".join(map(str, shown)) + more or "none of those tried"))
            rows.append(("method", f"simulation, confirmed on {self.cycles:,} fresh cycles, seed {self.seed}"))
        elif isinstance(self.policy, CyclePolicy) or self._criterion() or self.objective != "cost":
            rows.append(("method", "exact"))
        return rows

    def _cost_rate(self) -> str:
        if self.stderr is not None:
            from wearout.sim.estimation._rounding import with_error

            return f"{with_error(self.cost_rate, self.stderr)} (standard error)"
        return f"{self.cost_rate:.12g}" + ("" if self.error is None else f" ± {self.error:.1g}")

    def _criterion(self) -> str:
        if self.horizon:
            return f"up to a horizon of {self.horizon:g}"
        return f"discounted at {self.discount:g}" if self.discount else ""

    def _notes(self) -> list[str]:
        notes = [FOREKNOWLEDGE] * self.foreknowledge + list(self.notes)
        return [f"note: {each}" for each in notes] + [f"warning: {each}" for each in self.warnings]


def as_data(value: Any) -> Any:
    if isinstance(value, StoppingRule):
        return value.to_dict()
    if isinstance(value, Policy):
        return asdict(value)
    if isinstance(value, dict | CyclePolicy):
        return {name: as_data(each) for name, each in value.items()}
    return list(map(as_data, value)) if isinstance(value, tuple) else value


def percent(share: float) -> str:
    return f"{100 * share:.3g}%" if abs(share) < 1 else f"{share:.0%}"


def _share(saving: float | None, cost_rate: float | None) -> float | None:
    if saving is None or cost_rate is None or (saving and not cost_rate):
        return None
    return saving / abs(cost_rate) if saving else 0.0


def _amount(saving: float, share: float | None) -> str:
    if saving == 0:
        return "none"
    return f"{saving:.4g} per unit time" + ("" if share is None else f" ({percent(share)})")


def _span(name: str, low: float, high: float) -> str:
    first, last = (f"{end:.14g}" for end in (low, high))
    if low == high:
        return f"{name}={first} only"
    if high == math.inf:
        return f"any {name}" if low == 0 or (low, name) == (1, "N") else f"{name} from {first} up"
    return f"{name} from {first} to {last}"
