"""What a cost rate means, and what a search seeks."""

from dataclasses import dataclass
from typing import Any

from wearout.common._errors import ParameterError, WearoutError, non_negative, positive, quoted, settle, suggestion

OBJECTIVES = ("cost", "availability")


@dataclass(frozen=True)
class Criteria:
    """The keywords ``discount``, ``horizon`` and ``objective``, checked. A discount of 0 is no discount."""

    discount: float | None = None
    horizon: float | None = None
    objective: str = "cost"

    def __post_init__(self) -> None:
        if self.discount is not None:
            settle(self, discount=non_negative("discount", self.discount) or None)
        if self.horizon is not None:
            settle(self, horizon=positive("horizon", self.horizon))
        if self.discount and self.horizon:
            raise WearoutError("give either discount or horizon, not both")
        if not isinstance(self.objective, str) or self.objective not in OBJECTIVES:
            advice = suggestion(self.objective, OBJECTIVES)
            raise ParameterError("objective", f"cannot be {quoted(self.objective)}: {advice}")

    @property
    def is_long_run(self) -> bool:
        """Whether the cost rate is the plain long-run average."""
        return self.discount is None and self.horizon is None

    @property
    def keywords(self) -> dict[str, Any]:
        """Those that differ from their defaults, to pass on or to store."""
        return {name: value for name, value in vars(self).items() if value not in (None, "cost")}
