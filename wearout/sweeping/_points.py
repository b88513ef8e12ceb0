"""The points of a sweep, numbered but never all built."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from wearout.common._errors import quoted
from wearout.model import Model, PolicyFamily, WearoutError
from wearout.model._policy import CLOCKS
from wearout.sweeping._parameters import kind_of, parameter_name, require_fitting, require_separate
from wearout.sweeping._values import MOST_POINTS, read_values

_ALL = {"all": ("N", "T,N", "T+,N", "U,N", "U-,N")}


@dataclass(frozen=True)
class Point:
    number: int
    family: PolicyFamily
    values: dict[str, Any]


@dataclass(frozen=True)
class Grid:
    """Every combination of the axes' values, and of the policies. Later axes turn faster, and policies fastest."""

    axes: dict[str, tuple[Any, ...]]
    families: tuple[PolicyFamily, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        return (*map(len, self.axes.values()), len(self.families))

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def searches(self) -> bool:
        """Whether some policy has a part that is neither given nor varied."""
        return any(
            (each.n is None and "N" not in self.axes)
            or (each.limit is None and not {each.kind, "limit"} & {*self.axes})
            for each in self.families
        )

    def point(self, number: int) -> Point:
        rest, which = divmod(number, len(self.families))
        values = {}
        for name, axis in reversed(self.axes.items()):
            rest, at = divmod(rest, len(axis))
            values[name] = axis[at]
        return Point(number, self.families[which], values)


def make_grid(model: Model, policy: Any, vary: Any) -> Grid:
    several = isinstance(policy, Iterable) and not isinstance(policy, str | bytes | Mapping)
    named = (each for given in (policy if several else [policy]) for each in _ALL.get(str(given).lower(), [given]))
    families = tuple(dict.fromkeys(map(PolicyFamily.parse, named)))
    if not families:
        raise WearoutError("give at least one policy, such as 'N' or 'T=220,N=15'")
    if not isinstance(vary, Mapping) or not vary:
        raise WearoutError(f"say what to vary, as in {{'costs.failure': [0, 100, 200]}}, not {quoted(vary)}")
    axes: dict[str, tuple[Any, ...]] = {}
    for written, given in vary.items():
        name = parameter_name(written, model)
        if name in axes:
            raise WearoutError(f"{name} is varied twice: list all its values in one place")
        try:
            axes[name] = read_values(given)
            require_fitting(kind_of(name, model), axes[name])
        except WearoutError as error:
            raise WearoutError(f"cannot vary {name}: {error}") from None
        if (size := Grid(axes, families).size) > MOST_POINTS:
            raise WearoutError(
                f"the grid has at least {size:,} points, over the limit of {MOST_POINTS:,}: use fewer values, "
                "or split it into several sweeps"
            )
    require_separate(list(axes))
    _require_limits_in_use(axes, families)
    return Grid(axes, families)


def _require_limits_in_use(axes: Mapping[str, Any], families: tuple[PolicyFamily, ...]) -> None:
    kinds = {each.kind for each in families} - {"N"}
    for name in axes:
        if name in CLOCKS and "limit" in axes:
            raise WearoutError(f"limit and {name} set the same thing: vary only one of them")
        if (name in CLOCKS and name not in kinds) or (name == "limit" and not kinds):
            example = "T" if name == "limit" else name
            raise WearoutError(f"cannot vary {name}, as no policy given has that limit: use one such as '{example},N'")
