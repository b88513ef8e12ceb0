"""The units of a paper's symbols, found by changing the scenario's, and those of a formula in them."""

import math
from functools import lru_cache
from typing import Any

from wearout import latex
from wearout.latex._dimensions import Power
from wearout.model import WearoutError
from wearout.validation._latex_claims._meanings import Meaning, is_time
from wearout.validation._latex_claims._source import Side
from wearout.validation._measuring._other_units import UNIT_FACTOR, in_other_units
from wearout.validation._measuring._symbols import Symbols
from wearout.validation._measuring._systems import System


def power_of(side: Side, system: System, unit: str) -> Power:
    parsed, node = side.on(system)
    return _dimensions(parsed.symbols, system, unit).power(node)


@lru_cache(maxsize=1024)
def _dimensions(meanings: frozenset[Meaning], system: System, unit: str) -> latex.Dimensions:
    by_key = {each.symbol.key: each for each in meanings}
    return latex.Dimensions(lambda symbol: _of_meaning(by_key[symbol.key], system, unit))


@lru_cache(maxsize=4096)
def _of_meaning(meaning: Meaning, system: System, unit: str) -> tuple[Power, Power]:
    symbol, time = meaning.symbol, float(unit == "time")
    if symbol.distribution:
        key = meaning.key
        return 0.0, time if key is None else _scaling(lambda s: s.parameter(key), system, unit)
    if symbol.arguments:
        return math.nan, None
    if is_time(meaning) or symbol.random:
        return time * is_time(meaning), None
    if symbol.indices:
        return _scaling(lambda s: meaning.value(s)(1), system, unit), None
    return _scaling(meaning.value, system, unit), None


def _scaling(value: Any, system: System, unit: str) -> Power:
    s = Symbols(system, math.inf, 1)
    try:
        before, after = value(s), value(in_other_units(s, unit))
    except WearoutError:
        return math.nan
    power = math.log(after / before, UNIT_FACTOR) if before * after > 0 else math.nan
    return float(round(power)) if abs(power - round(power, 0)) < 1e-9 else math.nan
