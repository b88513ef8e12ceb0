"""A run of factors: what is applied to what, and how far a slash, a sum and an integral reach."""

from collections import deque
from functools import partial
from typing import TYPE_CHECKING

from wearout.latex._errors import Piece, error_at, piece
from wearout.latex._tree import INFINITY, ONE, Node, added, multiplied
from wearout.latex._typeset import typeset
from wearout.latex.syntax._grammar import (
    Factor,
    Syntax,
    Tree,
    bare,
    entries,
    factor_of,
    first,
    innermost,
    leaves,
    name_of,
)
from wearout.latex.syntax._tokens import UPRIGHT_D

if TYPE_CHECKING:
    from wearout.latex.reading._reader import Reader

Run = deque[Factor | Piece]
# A factor, and whether it follows a slash.
_Part = tuple[Node, bool]


def run_of(term: Syntax) -> Run:
    children = term.children if term.type == "term" else [term]
    return deque(each if each.type in ("TIMES", "STAR") else factor_of(each) for each in children)


def read_run(reader: "Reader", run: Run) -> Node:
    return _combined(_parts(reader, run))


def _combined(parts: list[_Part]) -> Node:
    factors: list[Node] = []
    for node, divides in parts:
        factors = [Node("fraction", [multiplied(factors), node])] if divides else [*factors, node]
    return multiplied(factors)


def _parts(reader: "Reader", run: Run) -> list[_Part]:
    parts: list[_Part] = []
    slash = None
    while run:
        factor = run.popleft()
        if not isinstance(factor, Factor):
            if not run:
                raise error_at(factor, f"something is missing after {factor.value}")
            slash = factor if factor == "/" else None
            continue
        rest: list[_Part] = []
        with reader.nested(factor.atom):
            if factor.atom.type != "BIG":
                node = reader.factor(factor, run)
            elif factor.atom == r"\int":
                node = _integral(reader, factor, run)
            else:
                node, rest = _series(reader, factor, run)
        if slash and (rest or (run and isinstance(run[0], Factor))):
            raise error_at(slash, r"is a/bc here a/(bc), or (a/b)c? Add a bracket, or write \frac")
        parts += [(node, slash is not None), *rest]
        slash = None
        reader.check_depth(_combined(parts) if parts[-1][1] else node, factor.atom)
    return parts


def _series(reader: "Reader", sign: Factor, run: Run) -> tuple[Node, list[_Part]]:
    """A sum or product, and the factors after it that are beyond its reach."""
    index, lower, upper, conditions = _range(reader, sign)
    if not run or not isinstance(run[0], Factor):
        raise error_at(sign.atom, f"{sign.atom.value} needs a term after it, in brackets if it starts with a sign")
    with reader.binding(index):
        parts = _parts(reader, run)
        kept = [reader.all_of(conditions)] if conditions else []
    reach = max((place + 1 for place, (node, _) in enumerate(parts) if index in node.free), default=len(parts))
    node = Node("sum" if sign.atom == r"\sum" else "product", [lower, upper, _combined(parts[:reach]), *kept], index)
    if parts[reach:] and node.op == "product":
        reader.note(
            f"The product over {index} ends at the last factor that has {index}, before {typeset(parts[reach][0])}."
        )
    return node, parts[reach:]


def _range(reader: "Reader", sign: Factor) -> tuple[str, Node, Node, list[Syntax]]:
    unclear = partial(error_at, sign.atom, f"{sign.atom.value} needs one index and its limits, as in _{{n=1}}^{{N}}")
    if sign.sub is None or sign.primes or sign.after:
        raise unclear()
    start, *conditions = map(bare, entries(sign.sub))
    if start.type != "relation" or any(each.type != "relation" for each in conditions):
        raise unclear()
    sides, relations = start.children[::2], [each.value for each in start.children[1::2]]
    letters = [factor_of(bare(each)).letter for each in sides]
    upper = None if sign.sup is None else reader.value(sign.sup)
    minus_one = Node("negate", [ONE])
    if relations in (["="], [r"\ge"], [">"]) and letters[0] and (upper or relations != ["="]):
        lower = reader.value(sides[1])
        return letters[0], added([lower, ONE]) if relations == [">"] else lower, upper or INFINITY, conditions
    if len(relations) == 2 and set(relations) <= {"<", r"\le"} and letters[1] and not upper:
        lower, upper = reader.value(sides[0]), reader.value(sides[2])
        lower = added([lower, ONE]) if relations[0] == "<" else lower
        return letters[1], lower, added([upper, minus_one]) if relations[1] == "<" else upper, conditions
    if relations == [r"\ne"] and upper and (new := [each for each in letters if each and not reader.knows(each)]):
        reader.note(f"With no first value given, {new[0]} starts at 1.")
        return new[0], ONE, upper, [start, *conditions]
    raise unclear()


def _integral(reader: "Reader", sign: Factor, run: Run) -> Node:
    if sign.sub is None or sign.sup is None or sign.primes or sign.after:
        raise error_at(sign.atom, r"an integral needs both limits, as in \int_0^T")
    integrand: Run = deque()
    unclosed = 1
    upright = any(isinstance(each, Factor) and each.letter == UPRIGHT_D for each in run)
    while run:
        _lift_differential(reader, run)
        factor = run.popleft()
        if isinstance(factor, Factor):
            unclosed += factor.atom == r"\int"
            # Where d is also a number, the last d that can end the integral does.
            later = [each.atom for each in run if isinstance(each, Factor)]
            spare = reader.knows("d") and not upright and later.count("d") >= later.count(r"\int") + unclosed
            unclosed -= not spare and _is_differential(reader, factor, run, upright=upright)
        if not unclosed:
            break
        integrand.append(factor)
    else:
        raise error_at(sign.atom, "this integral has no du or dF(u) before the next + or -: bracket its integrand")
    if integrand and integrand[-1] == r"\cdot":
        integrand.pop()
    target = run.popleft()
    assert isinstance(target, Factor)
    variable = _variable(reader, target, run)
    limits = [reader.value(sign.sub), reader.value(sign.sup)]
    with reader.binding(variable):
        measure = reader.factor(target, run)
        if measure.op not in ("variable", "symbol", "bar") or variable not in measure.free:
            raise error_at(first(target.atom), "d must be followed by a variable, or a function of one such as F(u)")
        return Node("integral", [*limits, read_run(reader, integrand), measure], variable)


def _is_differential(reader: "Reader", factor: Factor, run: Run, *, upright: bool = False) -> bool:
    if not run or not isinstance(run[0], Factor) or run[0].atom.type not in ("LETTER", "accent"):
        return False
    if factor.letter != "d" or upright:
        return factor.letter == UPRIGHT_D
    return not (reader.knows("d") and reader.knows(name_of(run[0].atom) or ""))


def _lift_differential(reader: "Reader", run: Run) -> None:
    r"""Write \frac{f du}{g} as \frac{f}{g} du."""
    factor = run[0]
    if not isinstance(factor, Factor) or factor.atom.type != "fraction" or factor.has_scripts:
        return
    command, top, bottom = factor.atom.children
    if (top := bare(top)).type != "term" or r"\int" in leaves(top):
        return
    inner = run_of(top)
    for place in range(len(inner)):
        if isinstance(each := inner.popleft(), Factor) and _is_differential(reader, each, inner):
            rest = top.children[:place] or [piece("NUMBER", "1", command.text, command.start_pos)]
            run.popleft()
            run.extendleft([*reversed(inner), each, Factor(Tree("fraction", [command, Tree("term", rest), bottom]))])
            return


def _variable(reader: "Reader", target: Factor, run: Run) -> str:
    """The u of du and of dF(u). In dG(U - y) it is the one letter that has no other meaning."""
    bracket = run[0].atom if run and isinstance(run[0], Factor) and run[0].atom.type == "bracket" else None
    if target.letter and not (bracket and reader.is_function(target.letter)):
        return target.letter
    if bracket is None and target.atom.type == "accent":
        bracket = innermost(target.atom, "bracket")
    if bracket is not None:
        if letter := factor_of(bare(bracket.children[1])).letter:
            return letter
        tokens = leaves(bracket)
        letters = {
            each.value
            for at, each in enumerate(tokens)
            if each.type == "LETTER" and "_" not in (tokens[at - 1], tokens[at + 1])
        }
        if len(new := [each for each in letters if not reader.knows(each) and each != "e"]) == 1:
            return str(new[0])
    raise error_at(first(target.atom), "what is the variable of this integral? Write du or dF(u)")
