"""What ``fit`` returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from wearout.common._files import PathLike, require_other_file, write_atomically
from wearout.fitting._decision import Decision
from wearout.fitting.estimation._candidates import Ranking
from wearout.fitting.reporting._report import as_html, as_text
from wearout.fitting.reporting._scenario import PLACEHOLDER, scenario_text
from wearout.model import Model, to_tables

if TYPE_CHECKING:
    import numpy as np


@dataclass(frozen=True, repr=False)
class Fit:
    """A log's fitted ``operating`` and ``repair`` times and, if costs were given, its ``model`` and ``decision``."""

    source: str
    reading: tuple[str, ...]
    """How the log was read."""
    time_unit: str | None
    operating: Ranking
    repair: Ranking | None
    model: Model | None
    decision: Decision | None
    warnings: tuple[str, ...]
    _log_path: str | None = field(compare=False)

    def save(self, path: PathLike) -> None:
        """Write a commented scenario file. Without costs, it has placeholders for them."""
        require_other_file(path, self._log_path, "the log")
        repair = self.repair and self.repair.chosen.times
        write_atomically(
            path, scenario_text(self, self.model or Model(self.operating.chosen.times, repair, costs=PLACEHOLDER))
        )

    def plot(self) -> "np.ndarray":
        """Draw the diagnostics on a new figure, and return its axes, two to a row."""
        from wearout.fitting.reporting._plot import diagnostics

        return diagnostics(self)

    def to_dict(self) -> dict[str, Any]:
        return {
            "source": self.source,
            "reading": list(self.reading),
            "time_unit": self.time_unit,
            "operating": self.operating.to_dict(),
            "repair": self.repair and self.repair.to_dict(),
            "model": self.model and to_tables(self.model),
            "decision": self.decision and self.decision.to_dict(),
            "warnings": list(self.warnings),
        }

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)
