"""The points of a sweep, numbered but never all built."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wearout.common._errors import quoted
from wearout.model import Model, WearoutError
from wearout.model.cycles import CycleModel
from wearout.model.scenarios._parameters import kind_of, parameter_name, require_fitting, require_separate
from wearout.sweeping._families import Family, best_columns, families_in
from wearout.sweeping._values import MOST_POINTS, read_values, read_words


@dataclass(frozen=True)
class Point:
    number: int
    family: Family
    values: dict[str, Any]


@dataclass(frozen=True)
class Grid:
    """Every combination of the axes' values, and of the policies. Later axes turn faster, and policies fastest."""

    axes: dict[str, tuple[Any, ...]]
    families: tuple[Family, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        return (*map(len, self.axes.values()), len(self.families))

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def searched(self) -> list[str]:
        """The columns for the parts of policies that are neither given nor varied."""
        return list(dict.fromkeys(name for each in self.families for name in best_columns(each, self.axes)))

    def point(self, number: int) -> Point:
        rest, which = divmod(number, len(self.families))
        values = {}
        for name, axis in reversed(self.axes.items()):
            rest, at = divmod(rest, len(axis))
            values[name] = axis[at]
        return Point(number, self.families[which], values)


def make_grid(model: Model | CycleModel, policy: Any, vary: Any) -> Grid:
    if not isinstance(vary, Mapping) or not vary:
        raise WearoutError(f"say what to vary, as in {{'costs.failure': [0, 100, 200]}}, not {quoted(vary)}")
    names = [parameter_name(written, model) for written in vary]
    families = families_in(model, policy, names)
    axes: dict[str, tuple[Any, ...]] = {}
    for name, given in zip(names, vary.values(), strict=True):
        if name in axes:
            raise WearoutError(f"{name} is varied twice: list all its values in one place")
        try:
            kind = kind_of(name, model)
            is_own_word = kind in (str, bool) and isinstance(model, CycleModel)
            axes[name] = read_words(given, kind) if is_own_word else read_values(given)
            require_fitting(kind, axes[name])
        except WearoutError as error:
            raise WearoutError(f"cannot vary {name}: {error}") from None
        if (size := Grid(axes, families).size) > MOST_POINTS:
            raise WearoutError(
                f"the grid has at least {size:,} points, over the limit of {MOST_POINTS:,}: use fewer values, "
                "or split it into several sweeps"
            )
    require_separate(list(axes))
    return Grid(axes, families)
