"""A formula's value at one point under every edit, and under every pair of edits, as arrays.

The top of a formula is plain arithmetic on its sums, integrals and symbols. Only those are evaluated one by one, each
once for each way that it can be edited. The arithmetic is then done for all the edits together.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from wearout.latex import Node, with_definitions
from wearout.latex._tree import Path
from wearout.validation._corrections.search._edits import Change, Edit, edited

Floats = NDArray[np.float64]
_Local = tuple[tuple[Change, tuple[Path, ...]], ...]
# The value of a part after some edits within it.
Evaluator = Callable[[Node, _Local], float]

_ARITHMETIC = {"add": np.add, "multiply": np.multiply, "fraction": np.divide, "negate": np.negative}
_ON_THE_VALUE = ("drop factor", "drop term", "times", "over", "negate", "shift", "plus")
# Two edits inside one sum are tried if the product of their ranks there is within this.
_MOST_RANK_PRODUCT = 2500


@dataclass(eq=False)
class _Part:
    op: str
    children: list["_Part"]
    alone: Node | None = None
    """If it is evaluated whole: itself, with its definitions."""
    inside: dict[int, list[Path]] = field(default_factory=lambda: defaultdict(list))
    own: list[int] = field(default_factory=list)
    touched_by: set[int] = field(default_factory=set)
    local: dict[int, tuple[int, _Local]] = field(default_factory=dict)
    """For each edit inside it: its rank among the distinct ones, and it in the part's own paths."""
    dropped: NDArray[np.bool_] = field(init=False)
    scale: Floats = field(init=False)
    offset: Floats = field(init=False)
    before_own: Floats = field(init=False)
    singly: Floats = field(init=False)


class Screen:
    """``singly`` is the formula's value under each edit. ``apart`` are the edits that this cannot pair."""

    def __init__(self, tree: Node, edits: Sequence[Edit], value: Evaluator) -> None:
        self._tree, self._edits, self._value = tree, edits, value
        self._definitions = tree.args[1:] if tree.op == "where" else ()
        self._at: dict[Path, list[_Part]] = defaultdict(list)
        self._regions: dict[Path, list[tuple[_Part, Path]]] = defaultdict(list)
        self._root = self._part((0,) if self._definitions else ())
        self.apart = [number for number, edit in enumerate(edits) if not self._place(number, edit)]
        with np.errstate(all="ignore"):
            self._prepare(self._root)
        self.singly = np.array(self._root.singly)
        for number in self.apart:
            self.singly[number] = value(tree, (edits[number][:2],))

    def _part(self, path: Path) -> _Part:
        node = self._tree.at(path)
        defined = {each.name[0]: place for place, each in enumerate(self._definitions, 1)}
        if node.op in _ARITHMETIC:
            part = _Part(node.op, [self._part((*path, place)) for place in range(len(node.args))])
        elif node.op == "symbol" and node.name in defined and not node.args:
            part = _Part("add", [self._part((defined[node.name], 0))])
        else:
            part = _Part("", [], alone := with_definitions(node, self._definitions))
            self._regions[path].append((part, (0,) if alone.op == "where" else ()))
            for place, each in enumerate(alone.args[1:] if alone.op == "where" else (), 1):
                self._regions[defined[each.name[0]],].append((part, (place,)))
        self._at[path].append(part)
        return part

    def _place(self, number: int, edit: Edit) -> bool:
        on_the_value = edit.change.kind in _ON_THE_VALUE
        if edit.change.kind == "regroup" or (
            self._definitions and _brings_definition(edit.change) and not on_the_value
        ):
            return False
        if not on_the_value and any(part.children for path in edit.paths for part in self._at.get(path, ())):
            return False
        for path in edit.paths:
            for part in self._at.get(path, ()) if on_the_value else ():
                part.own.append(number)
            for length in range(len(path) + (not on_the_value)):
                for part, start in self._regions.get(path[:length], ()):
                    part.inside[number].append((*start, *path[length:]))
        return True

    def _prepare(self, part: _Part) -> None:
        count = len(self._edits)
        for child in part.children:
            self._prepare(child)
        part.touched_by = {*part.own, *part.inside}.union(*(each.touched_by for each in part.children))
        if part.alone is None:
            part.before_own = _combined(part.op, [each.singly for each in part.children])
        else:
            part.before_own = np.full(count, self._value(part.alone, ()))
            ranks: dict[_Local, int] = {}
            for number, paths in part.inside.items():
                local = ((self._edits[number].change, tuple(paths)),)
                part.local[number] = ranks.setdefault(local, len(ranks) + 1), local
                part.before_own[number] = self._value(part.alone, local)
        part.dropped, part.scale, part.offset = np.zeros(count, bool), np.ones(count), np.zeros(count)
        for number in part.own:
            kind, operand = self._edits[number].change
            size = math.nan if operand is None else self._operand(operand)
            if kind == "drop factor":
                part.dropped[number] = True
            elif kind in ("shift", "plus"):
                part.offset[number] = size
            else:
                part.scale[number] = {"drop term": 0, "negate": -1, "times": size, "over": 1 / (size or math.nan)}[kind]
        part.singly = _after(part.before_own, part.dropped, part.scale, part.offset)

    def _operand(self, node: Node) -> float:
        return self._value(with_definitions(node, self._definitions) if self._definitions else node, ())

    def paired_with(self, first: int) -> Floats:
        """The value under this edit together with each later one; NaN for the others."""
        with np.errstate(all="ignore"):
            values = np.array(self._paired(self._root, first))
        values[: first + 1] = values[self.apart] = math.nan
        return values

    def _paired(self, part: _Part, first: int) -> Floats:
        if first not in part.touched_by:
            return part.singly
        if part.alone is None:
            values = _combined(part.op, [self._paired(each, first) for each in part.children])
        elif first in part.local:
            values = np.full(len(self._edits), part.before_own[first])
            rank, local = part.local[first]
            for second, (other_rank, other) in part.local.items():
                if second > first:
                    worth_trying = rank * other_rank <= _MOST_RANK_PRODUCT and rank != other_rank
                    values[second] = self._value(part.alone, local + other) if worth_trying else math.nan
        else:
            values = part.before_own
        if not part.own:
            return values
        return _after(
            values, part.dropped | part.dropped[first], part.scale * part.scale[first], part.offset + part.offset[first]
        )


def _brings_definition(change: Change) -> bool:
    return isinstance(change.operand, Node) and change.operand.op == "symbol" and change.operand.name.defined


def _combined(op: str, values: list[Floats]) -> Floats:
    return -values[0] if op == "negate" else reduce(_ARITHMETIC[op], values)


def _after(values: Floats, dropped: NDArray[np.bool_], scale: Floats, offset: Floats) -> Floats:
    return np.where(scale == 0, 0.0, np.where(dropped, 1.0, values) * scale) + offset


def value_after(evaluate: Callable[[Node], float]) -> Evaluator:
    known: dict[tuple[Node, _Local], float] = {}

    def value(node: Node, edits: _Local) -> float:
        if (found := known.get((node, edits))) is None:
            found = known[node, edits] = evaluate(edited(node, edits) if edits else node)
        return found

    return value
