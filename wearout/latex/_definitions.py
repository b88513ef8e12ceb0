"""Where clauses, attached to a formula and written out in it."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from wearout.latex._errors import MOST_NESTING, MOST_NODES, LatexError
from wearout.latex._symbols import Symbol
from wearout.latex._tree import BINDERS, Node


def with_definitions(node: Node, definitions: Iterable[Node]) -> Node:
    """The node with those of the definitions that it uses, however indirectly."""
    by_symbol = {each.name[0]: each for each in definitions}
    used, waiting = set(), [node]
    while waiting:
        for symbol in _defined_in(waiting.pop()):
            if symbol in by_symbol and symbol not in used:
                used.add(symbol)
                waiting.append(by_symbol[symbol])
    return Node("where", [node, *(each for symbol, each in by_symbol.items() if symbol in used)]) if used else node


@lru_cache(maxsize=8192)
def _defined_in(node: Node) -> frozenset[Symbol]:
    own = [node.name] if node.op == "symbol" and node.name.defined else []
    return frozenset(own).union(*map(_defined_in, node.args))


@lru_cache(maxsize=1024)
def expanded(node: Node) -> Node:
    """The same formula with every defined symbol replaced by its definition."""
    if node.op != "where":
        return node
    definitions = {each.name[0]: each for each in node.args[1:]}
    bodies: dict[Symbol, Node] = {}

    def expand(part: Node) -> Node:
        args = [expand(each) if _defined_in(each) else each for each in part.args]
        if part.op == "symbol" and part.name in definitions:
            definition = definitions[part.name]
            if part.name not in bodies:
                bodies[part.name] = expand(definition.args[0])
            part = substituted(bodies[part.name], dict(zip(definition.name[1], args, strict=True)))
        else:
            part = part.with_args(args)
        if part.size > MOST_NODES or part.depth > 4 * MOST_NESTING:
            raise LatexError(f"written out, the definitions have over {MOST_NODES:,} parts or are nested too deeply")
        return part

    return expand(node.args[0])


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """Put values for variables, and for plain symbols of the same names: h(N + 1) moves every N that h rests on."""
    if not values:
        return node
    if node.op == "variable":
        return values.get(node.name, node)
    if node.op == "symbol" and not (node.args or node.name.subscript or node.name.superscript):
        return values.get(node.name.base, node)
    if node.op not in BINDERS:
        return node.with_args([substituted(each, values) for each in node.args])
    name, inner = node.name, {key: value for key, value in values.items() if key != node.name}
    while any(name in each.free for each in (node, *values.values())):
        name += "'"
    if name != node.name:
        inner[node.name] = Node("variable", name=name)
    outside = BINDERS[node.op]
    args = [substituted(each, values if place < outside else inner) for place, each in enumerate(node.args)]
    return Node(node.op, args, name)
