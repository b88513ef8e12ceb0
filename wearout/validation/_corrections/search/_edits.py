"""An edit to a formula, and the formula that results."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, get_args

from wearout.latex import Node
from wearout.latex._tree import ONE, ZERO, Path, added, multiplied, number

# In the order in which two changes to one part are made.
Kind = Literal[
    "rename", "regroup", "replace", "bar", "lower", "raise", "invert",
    "drop factor", "drop term", "times", "over", "negate", "shift", "plus",
]  # fmt: skip
_ORDER = {kind: place for place, kind in enumerate(get_args(Kind))}
MINUS_ONE = number(-1)


class Change(NamedTuple):
    kind: Kind
    operand: Any = None


class Edit(NamedTuple):
    """One change, made at one place or at several alike. The lower its ``rarity``, the commoner the slip."""

    change: Change
    paths: tuple[Path, ...]
    rarity: float = 1.0
    keeps_units: bool = True


def negated(node: Node) -> Node:
    return node.args[0] if node.op == "negate" else Node("negate", [node])


def changed(node: Node, change: Change) -> Node:
    kind, operand = change
    match kind:
        case "regroup" | "replace":
            return operand
        case "rename":
            return Node(node.op, node.args, operand)
        case "bar":
            return node.args[0] if node.op == "bar" else Node("bar", [node])
        case "lower":
            return node.args[0] if node.op == "power" else node
        case "raise":
            return Node("power", [node, operand])
        case "invert":
            return Node("fraction", node.args[::-1] if node.op == "fraction" else [ONE, node])
        case "drop factor":
            return ONE
        case "drop term":
            return ZERO
        case "times":
            # A coefficient goes first, and a function or a sum last.
            leads = not operand.args or operand.op == "power" or node.op in ("sum", "product", "integral")
            return Node("multiply", [operand, node] if leads else [node, operand])
        case "over":
            return Node("fraction", [node, operand])
        case "negate":
            return negated(node)
    return Node("add", [node, operand])


def edited(tree: Node, edits: Iterable[tuple[Change, tuple[Path, ...]]], *, tidy: bool = False) -> Node:
    """Inner parts are changed first, so that every path means what it did in the given tree."""
    changes: dict[Path, list[Change]] = defaultdict(list)
    for change, paths in edits:
        for path in paths:
            changes[path].append(change)
    on_the_way = {path[:length] for path in changes for length in range(len(path) + 1)}

    def rebuilt(node: Node, path: Path) -> Node:
        args = [rebuilt(each, (*path, at)) if (*path, at) in on_the_way else each for at, each in enumerate(node.args)]
        node = node.with_args(args)
        node = _tidied(node) if tidy else node
        for change in sorted(changes.get(path, ()), key=lambda each: _ORDER[each.kind]):
            node = _tidied(changed(node, change)) if tidy else changed(node, change)
        return node

    return rebuilt(tree, ())


def terms_of(node: Node) -> tuple[Node, ...]:
    return node.args if node.op == "add" else (node,)


def factors_of(node: Node) -> tuple[Node, ...]:
    return node.args if node.op == "multiply" else (node,)


def unsigned(node: Node) -> Node:
    return node.args[0] if node.op == "negate" else node


def _whole_number(node: Node) -> int | None:
    size = unsigned(node)
    return (1 if size is node else -1) * int(size.name) if size.op == "number" and size.name.isdigit() else None


def _tidied(node: Node) -> Node:
    """As a person would write it: no factor 1 or term 0, and n − 2 for n − 1 − 1."""
    args = node.args
    if node.op == "add":
        terms = [term for each in args for term in terms_of(each) if term != ZERO]
        wholes = {at: value for at, term in enumerate(terms) if (value := _whole_number(term)) is not None}
        if len(wholes) > 1 and abs(wholes[max(wholes)]) == 1:
            *_, before, last = wholes
            terms[before] = number(wholes[before] + wholes[last])
            terms = [term for at, term in enumerate(terms) if at != last and term != ZERO]
        return added(terms)
    if node.op == "multiply":
        product = multiplied([factor for each in args for factor in factors_of(unsigned(each)) if factor != ONE])
        return negated(product) if sum(each.op == "negate" for each in args) % 2 else product
    if node.op == "negate" and (args[0].op == "negate" or args[0] == ZERO):
        return unsigned(args[0])
    if node.op in ("fraction", "power") and args[1] == ONE:
        return args[0]
    if node.op == "fraction" and args[0].op == "fraction":
        return Node("fraction", [args[0].args[0], _tidied(Node("multiply", [args[0].args[1], args[1]]))])
    if node.op == "fraction" and args[1].op == "fraction" and args[1].args[0] == ONE:
        return _tidied(Node("multiply", [args[0], args[1].args[1]]))
    return ONE if node.op == "power" and args[1] == ZERO else node


def canonical(node: Node) -> object:
    """The same for two formulas that differ only in the order and grouping of their factors and terms."""
    if node.op in ("multiply", "fraction", "negate"):
        powers: dict[object, int] = defaultdict(int)
        _count_factors(node, 1, powers)
        powers["-"] %= 2
        kept = {factor: power for factor, power in powers.items() if power}
        return next(iter(kept)) if list(kept.values()) == [1] else frozenset(kept.items())
    args = [canonical(each) for each in node.args]
    return (
        (node.op, frozenset((each, args.count(each)) for each in args))
        if node.op == "add"
        else (node.op, node.name, *args)
    )


def _count_factors(node: Node, power: int, powers: dict[object, int]) -> None:
    if node.op in ("multiply", "fraction", "negate"):
        powers["-"] += node.op == "negate"
        for place, each in enumerate(node.args):
            _count_factors(each, -power if node.op == "fraction" and place else power, powers)
    elif node != ONE:
        powers[canonical(node)] += power
