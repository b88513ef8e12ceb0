"""The test points of a system, which all the claims on it share, with what has been worked out at them."""

from collections.abc import Hashable
from functools import lru_cache
from typing import Any

from wearout.validation._measuring._points import Points
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._systems import System


class Grid:
    def __init__(self, system: System, limits: tuple[float, ...]) -> None:
        self.points = Points(system, limits)
        self.symbols: dict[tuple[float, int], Symbols] = {}
        for place, at in enumerate(zip(self.points.T.tolist(), self.points.N.tolist(), strict=True)):
            s = self.symbols[at] = Symbols(system, *at)
            s._grid, s._place = self, place
        self.known: dict[Hashable, Any] = {}


grid_of = lru_cache(maxsize=512)(Grid)
