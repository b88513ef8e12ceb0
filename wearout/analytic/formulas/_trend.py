"""A trend as a formula sees it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wearout.model import Explicit, FixedTrend


@dataclass(frozen=True, repr=False)
class Trend:
    """It has ``factor(n)``, as in a cycle, and the parameters that it was given, such as ``ratio``."""

    _given: FixedTrend

    def factor(self, n: ArrayLike) -> Any:
        """The factor of stage n, counted from 1, or of each stage in an array."""
        stages = np.asarray(n, float)
        last = len(self._given.factors) if isinstance(self._given, Explicit) else 2**31 - 1
        if not np.all((stages >= 1) & (stages <= last) & (stages % 1 == 0)):
            raise ValueError(f"a stage of this trend is a whole number from 1 to {last:,}, not {n!r}")
        return np.exp(self._given._log_factor(stages))[()]

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__dict__.get("_given"), name)

    def __repr__(self) -> str:
        return repr(self._given)
