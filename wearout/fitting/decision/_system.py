"""A fitted process with its repairs and costs, and the model that the other commands know it as."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wearout import catalogue
from wearout.analytic.policies._cycle_costs import delay_cost_rate, replacement_cost
from wearout.analytic.stages._means import stage_means
from wearout.fitting._periods import Floats
from wearout.fitting.estimation._likelihood import Q
from wearout.fitting.estimation._process import Process
from wearout.fitting.estimation._trends import KIJIMA_1, MINIMAL_REPAIR
from wearout.model import Model
from wearout.model.cycles import CycleModel


class Charges(NamedTuple):
    replacement: float
    replacement_time: float
    failure: float
    reward_rate: float
    repair_rate: float
    repair_start: float
    """The cost of each repair beyond that of its time."""
    wait: float
    repair_means: Floats
    """By stage."""


@dataclass(frozen=True)
class System:
    operating: Process
    repair: Process | None
    setting: Model
    """All that the log does not tell. Its operating times are not used."""

    @cached_property
    def _built_in(self) -> Model:
        setting, operating = self.setting, self.operating.times or self.setting.operating
        repair = self.repair.times if self.repair else setting.repair
        return Model(operating, repair, setting.replacement, costs=setting.costs, delay=setting.delay)

    @property
    def has_downtime(self) -> bool:
        model = self._built_in
        return bool(model.repair.distribution.mean or model.replacement.mean or model._mean_wait)

    @cached_property
    def model(self) -> Model | CycleModel:
        if not self.operating.keeps_age:
            return self._built_in
        likelihood, point, charges = self.operating.likelihood, self.operating.point, self.charges(1)
        shared = {
            "life": likelihood.distribution(point),
            "repair": charges.failure + charges.repair_start,
            "planned": charges.replacement,
            "last_failure": charges.failure,
        }
        if likelihood.trend == MINIMAL_REPAIR:
            return catalogue.minimal_repair(**shared)
        kijima = 1 if likelihood.trend == KIJIMA_1 else 2
        return catalogue.virtual_age(kijima=kijima, q=likelihood.share(point, Q), **shared)

    def charges(self, stages: int) -> Charges:
        """As the model has them. In the catalogue's nothing takes time, so downtime and its lost reward are costs."""
        if not self.operating.keeps_age:
            return self.timed_charges(stages)
        timed = self.timed_charges(self.operating.likelihood.last)
        periods, lost = self.operating.likelihood.periods, timed.reward_rate
        repair = float(np.average(timed.repair_means[periods.stage - 1], weights=periods.failures * periods.copies))
        each_repair = timed.repair_start + (timed.repair_rate + lost) * repair + lost * timed.wait
        replacement = timed.replacement + lost * timed.replacement_time
        return Charges(replacement, 0.0, timed.failure, 0.0, 0.0, each_repair, 0.0, np.zeros(stages))

    def timed_charges(self, stages: int) -> Charges:
        model, costs = self._built_in, self.setting.costs
        with np.errstate(all="ignore"):
            means = stage_means(model, "repair", stages).clip(max=1e250)
        return Charges(
            replacement_cost(model),
            model.replacement.mean,
            costs.failure,
            costs._highest_reward,
            costs._highest_repair_rate,
            model._mean_wait * delay_cost_rate(model),
            model._mean_wait,
            means,
        )
