"""A fitted model as a process that can be played forward, from new or from where a unit stands."""

from dataclasses import dataclass

import numpy as np

from wearout.fitting._periods import Floats, Integers
from wearout.fitting.estimation._likelihood import Likelihood, Q
from wearout.fitting.estimation._trends import KIJIMA_1, VIRTUAL_AGES
from wearout.model import Times


@dataclass(frozen=True)
class Process:
    likelihood: Likelihood
    point: Floats

    @property
    def keeps_age(self) -> bool:
        return self.likelihood.trend in VIRTUAL_AGES

    @property
    def times(self) -> Times | None:
        return self.likelihood.times(self.point)

    def hazard(self, stage: Integers, virtual_age: Floats) -> Floats:
        return self.likelihood.hazard(self.point, stage, virtual_age)

    def age_at(self, stage: Integers, hazard: Floats) -> Floats:
        """The virtual age at which the cumulative hazard reaches these values."""
        likelihood = self.likelihood
        with np.errstate(all="ignore"):
            z = likelihood.base.at_hazard(hazard, likelihood.form(self.point))
            return np.exp(np.clip(z + likelihood.location(self.point, stage), -690, 690))

    def repaired(self, after_last_repair: Floats, at_failure: Floats) -> Floats:
        """The virtual age that a repair leaves."""
        q = self.likelihood.share(self.point, Q)
        return q * at_failure + ((1 - q) * after_last_repair if self.likelihood.trend == KIJIMA_1 else 0.0)
