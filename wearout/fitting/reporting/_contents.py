"""The facts of a fit, from which its report, its plots and its scenario file are made."""

from dataclasses import dataclass

from wearout.fitting._decision import Decision
from wearout.fitting.estimation._candidates import ModelSelection
from wearout.model import Model


@dataclass(frozen=True, repr=False)
class FitContents:
    source: str
    reading: tuple[str, ...]
    time_unit: str | None
    operating: ModelSelection
    repair: ModelSelection | None
    model: Model | None
    decision: Decision | None
    warnings: tuple[str, ...]
