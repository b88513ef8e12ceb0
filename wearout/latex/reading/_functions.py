"""The functions that need no definition: exp, min, Gamma and the like, and E, P and the indicator."""

from typing import TYPE_CHECKING

from wearout.latex._errors import error_at
from wearout.latex._tree import Node, multiplied
from wearout.latex.reading._terms import Run, read_run
from wearout.latex.syntax._grammar import Factor, Syntax, bare, entries, factor_of, first, leaves

if TYPE_CHECKING:
    from wearout.latex.reading._reader import Reader

# The letters that are functions unless a paper gives them another meaning.
LETTERS = {"E": "mean", "P": "Pr", r"\chi": "indicator", "I": "indicator", r"\Gamma": "Gamma", r"\gamma": "gamma"}
_ARGUMENTS = {"Gamma": (1, 2), "gamma": (2,), "min": range(2, 1000), "max": range(2, 1000)}


def next_bracket(run: Run) -> Factor | None:
    if run and isinstance(run[0], Factor) and run[0].atom.type == "bracket":
        return run[0] if first(run[0].atom) in ("(", "[", r"\{") else None
    return None


def is_event(syntax: Syntax) -> bool:
    syntax = bare(syntax)
    if syntax.type in ("bracket", "list"):
        return is_event(entries(syntax)[0])
    return syntax.type in ("relation", "joined", "logic")


def is_function(name: str, factor: Factor, run: Run, *, declared: bool) -> bool:
    """Whether a letter such as E or P is the usual function here."""
    bracket = next_bracket(run)
    if LETTERS.get(name) in ("Pr", "indicator") or name == "1":
        if factor.sub is not None:
            return name != "P" and is_event(factor.sub)
        return bracket is not None and is_event(bracket.atom) and name != "1"
    return name in LETTERS and not declared and factor.sub is None and bool(run if name == "E" else bracket)


def read_function(reader: "Reader", name: str, factor: Factor, run: Run) -> Node:
    place = first(factor.atom)
    if name == "indicator" and factor.sub is not None:
        return reader.scripted(Node("indicator", [reader.all_of(entries(bare(factor.sub)))]), factor, sub=True)
    if factor.primes or (factor.sub is not None and name != "log"):
        raise error_at(place, f"{name} is not understood with this script: write its arguments in a bracket")
    if bracket := next_bracket(run):
        run.popleft()
        node = _applied(reader, name, bracket.atom)
    elif name in ("indicator", "Pr", *_ARGUMENTS):
        raise error_at(place, f"{name} needs its arguments in a bracket")
    else:
        node = _of_values(name, [_bare_argument(reader, name, factor, run)])
    if name == "log":
        if factor.sub is None:
            reader.note("log is the natural logarithm.")
        else:
            node = Node("fraction", [node, _of_values("ln", [reader.value(factor.sub)])])
    node = reader.function_scripted(node, factor)
    return reader.scripted(node, bracket) if bracket else node


def _of_values(name: str, values: list[Node]) -> Node:
    if name in ("mean", "Var"):
        return Node("mean" if name == "mean" else "variance", values)
    return Node("call", values, "ln" if name == "log" else name)


def _bare_argument(reader: "Reader", name: str, function: Factor, run: Run) -> Node:
    if not run or not isinstance(factor := run.popleft(), Factor):
        raise error_at(first(function.atom), f"{name} needs an argument")
    if factor.atom.type == "BIG":
        run.appendleft(factor)
        return read_run(reader, run)
    with reader.nested(factor.atom):
        node = reader.factor(factor, run)
    following = run[0] if run and factor.atom.type != "group" else None
    if following == "/" or (
        isinstance(following, Factor) and following.atom.type not in ("FUNCTION", "BIG") and following.letter != "E"
    ):
        shown = "E" if name == "mean" else name
        raise error_at(first(function.atom), f"is {shown} xy here {shown}(xy), or {shown}(x) y? Bracket its argument")
    return node


def _applied(reader: "Reader", name: str, bracket: Syntax) -> Node:
    parts = entries(bracket)
    inner = bare(bracket.children[1])
    separators = [each.value for each in inner.children[1::2]] if inner.type == "list" else []
    split = separators.index(r"\mid") + 1 if r"\mid" in separators else len(parts)
    parts, given = parts[:split], parts[split:]
    if name == "min" and given and len(parts) == 1 and (variable := factor_of(parts[0]).letter):
        with reader.binding(variable):
            return Node("least", [reader.all_of(given)], variable)
    conditions = [reader.all_of(given)] if given else []
    if name == "Pr":
        return Node("probability", [reader.all_of(parts), *conditions])
    if name in ("mean", "Var"):
        on_event = [Node("indicator", [reader.all_of(parts[1:])])] if parts[1:] else []
        value = reader.value(parts[0])
        factors = list(value.args) if on_event and value.op == "multiply" else [value]
        return _of_values(name, [multiplied(factors + on_event), *conditions])
    if name == "indicator" and not given:
        return Node("indicator", [reader.all_of(parts)])
    if given or len(parts) not in _ARGUMENTS.get(name, (1,)):
        raise error_at(leaves(bracket)[0], f"{name} cannot take {len(parts) + len(given)} argument(s) like these")
    return _of_values(name, [reader.value(each) for each in parts])
