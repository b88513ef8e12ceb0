"""A replacement rule that gives each period a limit of its own."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wearout.common._display import html_table, text_table
from wearout.common._errors import WearoutError
from wearout.common._formats import StoredAsText
from wearout.model._periods import ExtremeShocks, Times
from wearout.model._system import Model

if TYPE_CHECKING:
    import pandas as pd

Floats = NDArray[np.floating[Any]]

PERIODS = ("operating", "wait", "repair")

_MOST_SHOWN, _LEAST_SHOWN = 30, 1e-9
_COLUMNS = ("stage", "period", "operating_factor", "repair_factor", "limit", "chance")


class PeriodLimits(NamedTuple):
    """For one period of one stage. The tables have a row for each operating factor and a column for each repair one."""

    operating_factors: Floats
    repair_factors: Floats
    """While operating, those of the repair before."""
    limits: Floats
    chances: Floats
    """That a cycle comes to this period with these factors."""

    def bounds(self) -> list[Floats]:
        """Between the rows, and between the columns: a factor that is not listed goes by the nearest."""
        return [np.sqrt(each[1:]) * np.sqrt(each[:-1]) for each in (self.operating_factors, self.repair_factors)]

    def at(self, operating: Floats, repair: Floats) -> Floats:
        rows, columns = self.bounds()
        return self.limits[np.ix_(rows.searchsorted(operating), columns.searchsorted(repair))]


@dataclass(frozen=True, eq=False, repr=False)
class StoppingRule(StoredAsText):
    """Replace when a period has lasted as long as its limit. A period whose limit is 0 is not started.

    Each stage has limits for its operating time, its wait and its repair. Under a multistate trend they depend on the
    factors reached. ``repeats`` says that one stage's limits serve for every stage.
    """

    kind: ClassVar[str] = "any"
    limit: ClassVar[float] = math.inf

    _stages: tuple[tuple[PeriodLimits, ...], ...]
    repeats: bool = False

    @property
    def n(self) -> float:
        """The most failures that a cycle can have."""
        return math.inf if self.repeats else len(self._stages)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each period that can be reached, with its factors, its limit and the chance of reaching it."""
        import pandas as pd

        return pd.DataFrame(self._records(), columns=_COLUMNS)

    def to_dict(self) -> dict[str, Any]:
        limits = [dict(zip(_COLUMNS, record, strict=True)) for record in self._records()]
        return {"kind": self.kind, "limit": self.limit, "n": self.n, "repeats": self.repeats, "limits": limits}

    @classmethod
    def _is_named(cls, policy: object) -> bool:
        return isinstance(policy, str) and policy.strip().lower() == cls.kind

    @staticmethod
    def _require_suitable(model: object) -> None:
        if not isinstance(model, Model):
            raise WearoutError(
                "the best of all rules is known for the built-in model only: search the cycle's variables"
            )
        if not isinstance(model.operating, Times | ExtremeShocks):
            raise WearoutError(
                f"the best of all rules is known for drawn times and extreme shocks, not for {model.operating.shocks} "
                "shocks: rank the families instead"
            )
        model.costs._require_one_rate("the best of all rules")

    def _records(self) -> Iterator[tuple[int, str, float, float, float, float]]:
        for stage, periods in enumerate(self._stages, 1):
            for name, (operating, repair, limits, chances) in zip(PERIODS, periods, strict=True):
                for i, j in zip(*np.nonzero(chances > 0), strict=True):
                    yield stage, name, *map(float, (operating[i], repair[j], limits[i, j], chances[i, j]))  # type: ignore[misc]

    @property
    def _depends_on_factors(self) -> bool:
        return any(period.limits.size > 1 for stage in self._stages for period in stage)

    def _table(self) -> tuple[list[tuple[str, ...]], list[str]]:
        """Rows under a header, and notes."""
        rows = self._by_factors() if self._depends_on_factors else self._by_stage()
        notes = ["Replace when a period has lasted as long as its limit."]
        if self._depends_on_factors:
            notes[0] += (
                " Only periods that have one are listed, the most often met first. A factor multiplies the base time."
            )
        if len(rows) > _MOST_SHOWN + 1:
            notes.append(f"{len(rows) - 1 - _MOST_SHOWN:,} more rows are in policy.to_frame(), and in the JSON.")
        return rows[: _MOST_SHOWN + 1], notes

    def _by_stage(self) -> list[tuple[str, ...]]:
        shown = [at for at in range(len(PERIODS)) if any(stage[at].chances.any() for stage in self._stages)]
        rows = [("stage", *(f"{PERIODS[at]} limit" for at in shown), "reached by")]
        for number, stage in enumerate(self._stages, 1):
            limits = (_worded(stage[at].limits.item()) if stage[at].chances.any() else "" for at in shown)
            rows.append(("each" if self.repeats else str(number), *limits, _percent(stage[0].chances.item())))
        return rows

    def _by_factors(self) -> list[tuple[str, ...]]:
        """A limit that goes with the same factors in several stages is listed once."""
        visits: dict[tuple[str, ...], list[tuple[int, float]]] = defaultdict(list)
        for stage, period, operating, repair, limit, chance in self._records():
            if limit < math.inf and chance > _LEAST_SHOWN:
                visits[period, f"{operating:.6g}", f"{repair:.6g}", _worded(limit)].append((stage, chance))
        rows: list[tuple[str, ...]] = [("stages", "period", "operating factor", "repair factor", "limit", "per cycle")]
        for key, met in sorted(visits.items(), key=lambda each: -sum(chance for _, chance in each[1])):
            stages = " to ".join(dict.fromkeys((str(met[0][0]), str(met[-1][0]))))
            rows.append((stages, *key, f"{sum(chance for _, chance in met):.3g}"))
        return rows

    def __str__(self) -> str:
        return "the same limits in every stage" if self.repeats else f"limits by stage, for up to {self.n:,} stages"

    def __repr__(self) -> str:
        return text_table(*self._table())

    def _repr_html_(self) -> str:
        return html_table(*self._table(), header=True)


def _worded(limit: float) -> str:
    return "none" if limit == math.inf else "replace at once" if limit == 0 else f"{limit:.6g}"


def _percent(chance: float) -> str:
    return f"{100 * chance:.3g}%"
