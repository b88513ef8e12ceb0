"""The power of one unit that a formula has, where its text proves that it scales so at every point."""

import math
from collections.abc import Callable, Iterable

from wearout.latex._definitions import expanded
from wearout.latex._symbols import Symbol
from wearout.latex._tree import INFINITY, ZERO, Node

Power = float | None
"""NaN if the terms disagree or one is not known. None for 0 and ∞, which fit any units."""

_ALIKE = ("add", "negate", "marked", "min", "max", "abs")


class Dimensions:
    """``of_symbol`` gives the power of a symbol's value, and that which its arguments must have."""

    def __init__(self, of_symbol: Callable[[Symbol], tuple[Power, Power]]) -> None:
        self._of_symbol = of_symbol
        self._known: dict[tuple[Node, tuple[tuple[str, float], ...]], Power] = {}

    def power(self, node: Node, variables: tuple[tuple[str, float], ...] = ()) -> Power:
        if (node, variables) not in self._known:
            self._known[node, variables] = self._power(node, variables)
        return self._known[node, variables]

    def _power(self, node: Node, variables: tuple[tuple[str, float], ...]) -> Power:
        if node.op == "where":
            return self.power(expanded(node))
        if node.op == "variable":
            return dict(variables).get(node.name, 0.0)
        if node.op == "integral":
            span = common([self.power(each, variables) for each in node.args[:2]])
            inner = (*variables, (node.name, math.nan if span is None else span))
            return _of_product([self.power(each, inner) for each in node.args[2:]])
        if node.op in ("sum", "product", "least") and node.name in dict(variables):
            return math.nan
        return self._of_operation(node, [self.power(each, variables) for each in node.args])

    def _of_operation(self, node: Node, parts: list[Power]) -> Power:
        match node.name if node.op == "call" else node.op:
            case "symbol":
                value, argument = self._of_symbol(node.name)
                indices, arguments = parts[: node.name.indices], parts[node.name.indices :]
                return _provided([common([0.0, *indices]), common([argument, *arguments])], value)
            case "compare":
                return _provided([common(parts)], 0.0)
            case name if name in _ALIKE:
                return common(parts)
            case "multiply":
                return _of_product(parts)
            case "fraction":
                return _of_product([parts[0], math.nan if parts[1] is None else -parts[1]])
            case "power" if parts[0] and node.args[1].op == "number":
                return parts[0] * float(node.args[1].name)
            case "sum":
                return _provided([common([0.0, *parts[:2], *parts[3:]])], parts[2])
            case "mean":
                return _provided(parts[1:], parts[0])
            case "cases":
                return _provided(parts[1::2], common(parts[::2]))
        return None if node in (ZERO, INFINITY) else common([0.0, *parts])


def common(powers: Iterable[Power]) -> Power:
    known = {each for each in powers if each is not None}
    return math.nan if len(known) > 1 else next(iter(known), None)


def _of_product(powers: list[Power]) -> Power:
    return _provided(powers, None) if None in powers else sum(each or 0.0 for each in powers)


def _provided(others: list[Power], power: Power) -> Power:
    return math.nan if any(each != each for each in others) else power
