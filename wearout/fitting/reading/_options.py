"""The choices about how a log is read."""

import numbers
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from wearout.common._arguments import one_of
from wearout.common._errors import quoted, settle
from wearout.model import WearoutError

SECONDS = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0, "days": 86400.0, "weeks": 604800.0, "years": 31557600.0}

LAST_FAILURE = "last-failure"
"""As the end: each unit with no end row was watched until its own last failure."""
MOST_COUNT = 10**12

_ALLOWED: dict[str, Collection[str]] = {
    "times": ("cumulative", "gaps", "lives"),
    "layout": ("events", "columns", "rows"),
    "counts": ("at", "since", "by"),
    "clock": ("operating", "calendar"),
    "ties": ("censor", "merge"),
    "time_unit": SECONDS,
    "repair_unit": SECONDS,
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """``None`` leaves a choice to the log's own evidence."""

    columns: Mapping[str, str | int | None] = field(default_factory=dict)
    times: str | None = None
    clock: str | None = None
    events: Mapping[Any, str] = field(default_factory=dict)
    dates: str | None = None
    decimal: str | None = None
    start: Any = None
    end: Any = None
    time_unit: str | None = None
    repair_unit: str | None = None
    ties: str = "censor"
    layout: str | None = None
    counts: str | None = None
    survivors: int | None = None
    ignored: Sequence[str | int] = ()

    def __post_init__(self) -> None:
        for name, allowed in _ALLOWED.items():
            if (value := getattr(self, name)) is not None:
                settle(self, **{name: one_of(name, value, allowed)})
        if not isinstance(self.events, Mapping):
            raise WearoutError(f"events must be like {{'overhaul': 'replacement'}}, not {quoted(self.events)}")
        if isinstance(self.ignored, str | int):
            settle(self, ignored=[self.ignored])
        if not isinstance(self.ignored, Iterable):
            raise WearoutError(f"ignore_columns must be a list of names, not {quoted(self.ignored)}")
        count = self.survivors
        if count is not None and (
            isinstance(count, bool) or not isinstance(count, numbers.Integral) or not 0 <= count <= MOST_COUNT
        ):
            raise WearoutError(f"--survivors must be a whole number of units from 0 up, not {quoted(count)}")
