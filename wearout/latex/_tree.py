"""The expression tree."""

import threading
from collections.abc import Iterator, Sequence
from typing import Any
from weakref import WeakValueDictionary

from wearout.latex._symbols import Symbol

Path = tuple[int, ...]
_NOTHING: frozenset[Any] = frozenset()
_AVERAGES = ("mean", "probability", "variance")
# How many of its first children are outside the reach of the name that a node binds.
BINDERS = {"sum": 2, "product": 2, "integral": 2, "least": 0}
_MADE: "WeakValueDictionary[tuple[Any, ...], Node]" = WeakValueDictionary()
_MAKING = threading.Lock()


class Node:
    """One operation with its operands. It never changes, and equal trees are one object, which is compiled once.

    ========================================  ==========================  ======================================
    ``op``                                    ``name``                    ``args``
    ========================================  ==========================  ======================================
    number, constant, variable, label         its LaTeX
    symbol                                    a Symbol                    its indices, then its arguments
    bar                                                                   a function's value F, giving 1 − F
    add, multiply                                                         two or more terms or factors
    negate, fraction, power, root, binomial                               in the order that they are written
    call                                      exp, min, floor, ...        the arguments
    sum, product                              the index                   first, last, term, perhaps a condition
    integral                                  the variable                from, to, integrand, what follows d
    cases                                                                 value, condition, ..., perhaps a value
    compare                                   the relations               the sides
    and, or, iff, implies, indicator                                      conditions
    mean, probability, variance                                           what is averaged, perhaps a condition
    least                                     the variable                the condition that it is first to meet
    where                                                                 the formula, then its definitions
    define                                    (Symbol, parameters)        the value
    marked, struck                                                        a part shown as new, or as dropped
    ========================================  ==========================  ======================================

    ``symbols`` are the symbols that need values from outside, and ``free`` the variables that are bound further out.
    """

    __slots__ = ("__weakref__", "args", "compiled", "depth", "free", "is_random", "name", "op", "size", "symbols")

    def __new__(cls, op: str, args: Sequence["Node"] = (), name: Any = None) -> "Node":
        key = op, tuple(args), name
        with _MAKING:
            if (node := _MADE.get(key)) is None:
                node = object.__new__(cls)
                node._describe(*key)
                _MADE[key] = node
        return node

    def _describe(self, op: str, args: tuple["Node", ...], name: Any) -> None:
        self.op: str = op
        self.args: tuple[Node, ...] = args
        self.name: Any = name
        self.compiled: Any = None
        size, depth, random, symbols, free = 1, 0, False, _NOTHING, _NOTHING
        for each in args:
            size += each.size
            depth = max(depth, each.depth)
            random = random or (each.is_random and each.op != "define")
            symbols, free = symbols | each.symbols, free | each.free
        if op == "symbol":
            random, symbols = random or name.random, symbols if name.defined else symbols | {name}
        elif op == "variable":
            free = frozenset([name])
        elif op in BINDERS:
            free = (free - {name}).union(*[each.free for each in args[: BINDERS[op]]])
        elif op == "define":
            free -= set(name[1])
        self.size: int = size
        self.depth: int = depth + 1
        self.is_random: bool = random and op not in _AVERAGES
        self.symbols: frozenset[Symbol] = symbols
        self.free: frozenset[str] = free

    def __reduce__(self) -> tuple[Any, ...]:
        return Node, (self.op, self.args, self.name)

    def __repr__(self) -> str:
        name = [] if self.name is None else [str(getattr(self.name, "key", self.name))]
        return f"{self.op}({', '.join([*name, *map(repr, self.args)])})"

    @property
    def numbers(self) -> list[float]:
        """The numbers that are written in it."""
        return [float(part.name) for _, part in self.walk() if part.op == "number"]

    def with_args(self, args: Sequence["Node"]) -> "Node":
        return self if tuple(args) == self.args else Node(self.op, args, self.name)

    def walk(self, path: Path = ()) -> Iterator[tuple[Path, "Node"]]:
        """Every part with its path, from the outside in."""
        yield path, self
        for place, each in enumerate(self.args):
            yield from each.walk((*path, place))

    def at(self, path: Path) -> "Node":
        return self.args[path[0]].at(path[1:]) if path else self

    def replaced(self, path: Path, part: "Node") -> "Node":
        if not path:
            return part
        args = list(self.args)
        args[path[0]] = args[path[0]].replaced(path[1:], part)
        return Node(self.op, args, self.name)


def number(value: float) -> Node:
    text = f"{abs(value):.15f}".rstrip("0").rstrip(".") if abs(value) < 1e-4 else f"{abs(value):.15g}"
    node = Node("number", name=text)
    return Node("negate", [node]) if value < 0 else node


ZERO, ONE = number(0), number(1)
INFINITY = Node("constant", name=r"\infty")


def added(terms: Sequence[Node]) -> Node:
    return Node("add", terms) if len(terms) > 1 else terms[0] if terms else ZERO


def multiplied(factors: Sequence[Node]) -> Node:
    return Node("multiply", factors) if len(factors) > 1 else factors[0] if factors else ONE


def per_path(node: Node) -> Node | None:
    """What a side such as E[...] or P(...) averages, with its definitions; None if it is anything else."""
    if node.op == "where":
        inner = per_path(node.args[0])
        return inner and node.replaced((0,), inner)
    if node.op not in ("mean", "probability") or len(node.args) > 1:
        return None
    return node.args[0] if node.op == "mean" else Node("indicator", node.args)
