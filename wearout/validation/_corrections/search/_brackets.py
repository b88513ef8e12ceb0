"""The formulas that differ from one by a bracket, or by the reach of a sum, a fraction or a superscript."""

from collections.abc import Iterator

from wearout.latex import Node
from wearout.latex._tree import added, multiplied
from wearout.validation._corrections.search._edits import factors_of, negated, terms_of, unsigned

_MOST_TERMS_IN_A_BRACKET = 4
# The children of each operation that a lost or an extra brace can lengthen or shorten.
_REACH = {"sum": (2,), "fraction": (0, 1), "power": (1,)}


def regrouped(node: Node) -> Iterator[Node]:
    terms = terms_of(node)
    for start, term in enumerate(terms):
        before = terms[:start]
        for opened in _opened(term):
            yield added([*before, *opened, *terms[start + 1 :]])
        for stop in range(start + 2, min(start + _MOST_TERMS_IN_A_BRACKET, len(terms)) + 1):
            for closed in _closed(terms[start:stop]):
                yield added([*before, closed, *terms[stop:]])
    factors = factors_of(node)
    for at in range(len(factors) - 1):
        if not factors[at].args and factors[at + 1].op == "power":
            yield multiplied([*factors[:at], Node("power", factors[at : at + 2]), *factors[at + 2 :]])
    if node.op == "power" and node.args[0].op == "multiply":
        *outside, last = node.args[0].args
        yield multiplied([*outside, Node("power", [last, node.args[1]])])
    if len(factors) > 1 and factors[-1].op == "power":
        yield Node("power", [multiplied([*factors[:-1], factors[-1].args[0]]), factors[-1].args[1]])


def _signed(like: Node, node: Node) -> Node:
    return negated(node) if like.op == "negate" else node


def _product(sign: Node, *parts: "Node | tuple[Node, ...]") -> Node:
    """The product of nodes and runs of factors, with their signs and that of ``sign`` in front."""
    nodes = [node for part in parts for node in (part if isinstance(part, tuple) else [part])]
    product = multiplied([factor for each in nodes for factor in factors_of(unsigned(each))])
    return negated(product) if sum(each.op == "negate" for each in (sign, *nodes)) % 2 else product


def _opened(term: Node) -> Iterator[list[Node]]:
    """The terms that are left when a bracket in this term is taken out: a(b + c)d becomes ab + cd."""
    factors = factors_of(unsigned(term))
    for at, factor in enumerate(factors):
        if factor.op == "add" and factor is not term:
            first, *middle, last = factor.args
            yield [_product(term, factors[:at], first), *middle, _product(factor, last, factors[at + 1 :])]
    last = factors[-1]
    for place in _REACH.get(last.op, ()):
        *inside, released = terms_of(last.args[place])
        if inside and released.free <= last.free:
            yield [_product(term, factors[:-1], last.replaced((place,), added(inside))), released]


def _closed(terms: tuple[Node, ...]) -> Iterator[Node]:
    """Each term that these become when one bracket is put across them."""
    first, *middle, last = terms
    leading, trailing = factors_of(unsigned(first)), factors_of(unsigned(last))
    for start in range(len(leading)):
        for stop in range(1, len(trailing) + 1):
            inside = [multiplied(leading[start:]), *middle, _signed(last, multiplied(trailing[:stop]))]
            if start or stop < len(trailing) or first.op == "negate":
                yield _signed(first, multiplied([*leading[:start], added(inside), *trailing[stop:]]))
            if first.op == "negate" and not start and stop < len(trailing):
                yield multiplied([added([negated(inside[0]), *inside[1:]]), *trailing[stop:]])
    end = leading[-1]
    for place in _REACH.get(end.op, ()) if len(terms) == 2 else ():
        yield _product(first, leading[:-1], end.replaced((place,), added([*terms_of(end.args[place]), last])))
