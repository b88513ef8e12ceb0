"""The choices about how a log is read."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from wearout.common._arguments import one_of
from wearout.common._errors import quoted, settle
from wearout.model import WearoutError

SECONDS = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0, "days": 86400.0, "weeks": 604800.0, "years": 31557600.0}

_ALLOWED: dict[str, Collection[str]] = {
    "times": ("cumulative", "gaps"),
    "clock": ("operating", "calendar"),
    "ties": ("censor", "merge"),
    "time_unit": SECONDS,
    "repair_unit": SECONDS,
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """``None`` leaves a choice to the log's own evidence."""

    columns: Mapping[str, str | int | None]
    times: str | None
    clock: str | None
    events: Mapping[Any, str]
    dates: str | None
    decimal: str | None
    start: Any
    end: Any
    time_unit: str | None
    repair_unit: str | None
    ties: str

    def __post_init__(self) -> None:
        for name, allowed in _ALLOWED.items():
            if (value := getattr(self, name)) is not None:
                settle(self, **{name: one_of(name, value, allowed)})
        if not isinstance(self.events, Mapping):
            raise WearoutError(f"events must be like {{'overhaul': 'replacement'}}, not {quoted(self.events)}")
