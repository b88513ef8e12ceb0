"""The facts of a fit, from which its report, its plots and its scenario file are made."""

from dataclasses import dataclass, field
from functools import cached_property

from wearout.fitting.decision._decide import Decision
from wearout.fitting.decision._forecast import Forecast
from wearout.fitting.decision._system import System
from wearout.fitting.estimation._candidates import ModelSelection
from wearout.fitting.estimation._mean_cumulative import MeanCumulative, mean_cumulative
from wearout.model import Model
from wearout.model.cycles import CycleModel


@dataclass(frozen=True, repr=False)
class FitContents:
    source: str
    reading: tuple[str, ...]
    time_unit: str | None
    operating: ModelSelection
    repair: ModelSelection | None
    model: Model | CycleModel | None
    decision: Decision | None
    forecast: Forecast | None
    warnings: tuple[str, ...]
    _system: System = field(compare=False)
    """With placeholders, if no costs were given."""

    @cached_property
    def mean_cumulative(self) -> MeanCumulative:
        """The failures per unit up to each age, with a 95% band, and what the leading models expect."""
        return mean_cumulative(self.operating)
