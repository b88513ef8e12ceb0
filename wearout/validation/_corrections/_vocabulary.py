"""The symbols of a paper that a correction may use, and their units."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from wearout.latex import Node, Symbol, Values
from wearout.model import WearoutError
from wearout.validation._corrections.search._proposals import Vocabulary
from wearout.validation._corrections.search._units import Unit
from wearout.validation._latex_claims._meanings import TRUE_COST
from wearout.validation._latex_claims._source import Parsed
from wearout.validation._measuring._other_units import UNIT_FACTOR, in_other_units
from wearout.validation._measuring._quantities import OfPolicy, Quantity
from wearout.validation._measuring._symbols import Symbols

_UNITS = {"time": 1, "money": 1j}


def vocabulary_of(parsed: Parsed, tree: Node, s: Any, of: Quantity | None = None) -> Vocabulary:
    """Of two names for one thing, the formula's own is kept, or else the paper's."""
    values, by_target = parsed.values(s), dict[Any, Symbol]()
    known = [each for each in parsed.notation if not each.random and parsed.meanings[each.key].target != TRUE_COST]
    is_limited = math.isfinite(getattr(s, "T", 0))
    for symbol in sorted(known, key=lambda each: each in tree.symbols):
        target = parsed.meanings[symbol.key].target
        if symbol in tree.symbols or (_sample(symbol, values) is not None and (is_limited or target not in ("F", "G"))):
            by_target[("T" if target == "U" else target, symbol.indices, symbol.arguments)] = symbol
    symbols = tuple(each for each in known if each in by_target.values() or each in tree.symbols)
    plain = [each for each in symbols if not (each.indices or each.arguments)]
    counts = tuple(each for each in plain if type(_sample(each, values)) is int and not parsed.meanings[each.key].key)
    limit = next((each for each in plain if parsed.meanings[each.key].target in ("T", "U")), None)
    units = {each: _unit(each, parsed, s) for each in (*symbols, *tree.symbols)}
    return Vocabulary(symbols, counts, limit, units, _wanted_unit(of, s))


def _sample(symbol: Symbol, values: Values) -> Any:
    """Its value, at index 1 if it is a sequence; None if it has no finite one on this system."""
    with suppress(WearoutError, AttributeError):
        value = values[symbol.key]
        if symbol.arguments:
            return 1.0
        value = value(*[1] * symbol.indices) if symbol.indices else value
        return value if math.isfinite(value) else None
    return None


def _unit(symbol: Symbol, parsed: Parsed, s: Any) -> Unit:
    if symbol.distribution:
        return 0
    if symbol.random or symbol.arguments or not isinstance(parsed.meanings[symbol.key].target, str):
        return None
    return _scaling([_sample(symbol, parsed.values(each)) for each in _in_other_units(s)])


def _wanted_unit(of: Quantity | None, s: Any) -> Unit:
    if isinstance(of, OfPolicy):
        return sum(of._powers.get(name, 0) * unit for name, unit in _UNITS.items())
    with suppress(WearoutError):
        return _scaling([of._exact(each).value for each in _in_other_units(s)]) if of else None
    return None


def _in_other_units(s: Any) -> list[Symbols]:
    with suppress(WearoutError):
        return [s, *(in_other_units(s, name) for name in _UNITS)] if isinstance(s, Symbols) else []
    return []


def _scaling(values: Sequence[Any]) -> Unit:
    if not values or not all(values) or min(each / values[0] for each in values) <= 0:
        return None
    powers = (round(math.log(each / values[0], UNIT_FACTOR)) for each in values[1:])
    return sum(power * unit for power, unit in zip(powers, _UNITS.values(), strict=True))
