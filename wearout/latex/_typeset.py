"""A tree as LaTeX, with every bracket that is needed to read the same tree back."""

import re
from collections.abc import Iterable
from functools import lru_cache

from wearout.latex._symbols import Symbol
from wearout.latex._tree import ONE, Node

RELATIONS = {"=": "=", "<": "<", ">": ">", "<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
_CONNECTIVES = {"and": r"\text{ and }", "or": r"\text{ or }", "iff": r"\Leftrightarrow", "implies": r"\Rightarrow"}
_AVERAGES = {"mean": "E", "probability": "P", "variance": r"\mathrm{Var}"}
_FENCES = {"abs": (r"\lvert", r"\rvert"), "floor": (r"\lfloor", r"\rfloor"), "ceil": (r"\lceil", r"\rceil")}
_BIG = {"sum": r"\sum", "product": r"\prod", "integral": r"\int"}
_CONDITIONS = ("compare", *_CONNECTIVES)
_TALL = re.compile(r"\\(?:sum|prod|int|frac|binom|begin|left)")


@lru_cache(maxsize=8192)
def typeset(node: Node) -> str:
    """LaTeX that shows how the formula was read."""
    args = node.args
    match node.op:
        case "number" | "constant" | "variable" | "label":
            return str(node.name)
        case "symbol":
            return _symbol(node.name, args)
        case "bar":
            return _barred(args[0])
        case "add":
            terms = [_within(each, "add") for each in args]
            signs = ["" if place == 0 or _op(each) == "negate" else "+" for place, each in enumerate(args)]
            return "".join(sign + term for sign, term in zip(signs, terms, strict=True))
        case "negate":
            return "-" + _within(args[0], "add", "negate")
        case "multiply":
            return _factors(args)
        case "fraction" | "binomial":
            command = r"\frac" if node.op == "fraction" else r"\binom"
            return f"{command}{{{typeset(args[0])}}}{{{typeset(args[1])}}}"
        case "power":
            return f"{_base(args[0])}^{{{typeset(args[1])}}}"
        case "root":
            return rf"\sqrt{''.join(f'[{typeset(each)}]' for each in args[:-1])}{{{typeset(args[-1])}}}"
        case "call":
            return _call(node.name, args)
        case "sum" | "product":
            below = ",".join([f"{node.name}={typeset(args[0])}", *map(typeset, args[3:])])
            return _join([f"{_BIG[node.op]}_{{{below}}}^{{{typeset(args[1])}}}", _term_of(node.name, args[2])])
        case "integral":
            integrand = "" if args[2] == ONE else _within(args[2], "add", "negate")
            return rf"\int_{{{typeset(args[0])}}}^{{{typeset(args[1])}}}{integrand}\,\mathrm{{d}}{typeset(args[3])}"
        case "cases":
            conditions = [*map(typeset, args[1::2]), r"\text{otherwise}"]
            rows = (f"{typeset(value)}&{condition}" for value, condition in zip(args[::2], conditions, strict=False))
            return r"\begin{cases}" + r"\\ ".join(rows) + r"\end{cases}"
        case "compare":
            relations = [*(RELATIONS[each] for each in node.name), ""]
            sides = (_within(each, *_CONDITIONS) for each in args)
            return _join(part for pair in zip(sides, relations, strict=True) for part in pair)
        case "and" | "or" | "iff" | "implies":
            return f" {_CONNECTIVES[node.op]} ".join(_within(each, *_CONNECTIVES) for each in args)
        case "indicator":
            return rf"\chi_{{({typeset(args[0])})}}"
        case "mean" | "probability" | "variance":
            inside = r"\mid ".join(map(typeset, args))
            return _AVERAGES[node.op] + _bracketed(inside, square=node.op == "mean" and _op(args[0]) != "symbol")
        case "least":
            return rf"\min\left\{{{node.name}\mid {typeset(args[0])}\right\}}"
        case "define":
            return f"{_symbol(node.name[0], [Node('variable', name=each) for each in node.name[1]])}={typeset(args[0])}"
        case "where":
            return typeset(args[0]) + where_clause(args[1:])
        case "marked":
            return rf"\boxed{{\color{{crimson}}{typeset(args[0])}}}"
        case "struck":
            return rf"{{\color{{crimson}}\cancel{{{typeset(args[0])}}}}}"
    raise AssertionError(node.op)


def where_clause(definitions: Iterable[Node]) -> str:
    lines = [typeset(each) for each in definitions]
    return r",\\ \text{where }" + r",\\ ".join(lines) if lines else ""


def _op(node: Node) -> str:
    return _op(node.args[0]) if node.op in ("marked", "struck") else node.op


def _join(parts: Iterable[str]) -> str:
    """A space keeps a command from running into the next letter."""
    text = ""
    for part in parts:
        text += " " * bool(part[:1].isalpha() and re.search(r"[A-Za-z]$", text)) + part
    return text


def _bracketed(text: str, *, square: bool = False) -> str:
    opener, closer = "[]" if square else "()"
    return rf"\left{opener}{text}\right{closer}" if _TALL.search(text) else opener + text + closer


def _within(node: Node, *looser: str) -> str:
    return _bracketed(typeset(node)) if _op(node) in looser else typeset(node)


def _symbol(symbol: Symbol, args: "tuple[Node, ...] | list[Node]", base: str | None = None) -> str:
    indices = ",".join(map(typeset, args[: symbol.indices]))
    below = symbol.subscript if symbol.raised or not symbol.indices else indices
    primes = "'" * symbol.superscript.count("'")
    above = f"({indices})" if symbol.raised else symbol.superscript.replace("'", "")
    scripts = (
        f"{sign}{each}" if len(each) == 1 else f"{sign}{{{each}}}"
        for sign, each in (("_", below), ("^", above))
        if each
    )
    arguments = _bracketed(",".join(map(typeset, args[symbol.indices :]))) if symbol.arguments else ""
    return (base or symbol.base) + primes + "".join(scripts) + arguments


def _barred(node: Node) -> str:
    if node.op != "symbol":
        return rf"\overline{{{typeset(node)}}}"
    return _symbol(node.name, node.args, rf"\overline{{{node.name.base}}}")


def _base(node: Node) -> str:
    if node.op == "marked":
        return typeset(node) if _base(node.args[0]) == typeset(node.args[0]) else _bracketed(typeset(node))
    plain = node.op == "symbol" and not (node.name.superscript or node.name.raised or node.name.arguments)
    return typeset(node) if plain or node.op in ("number", "constant", "variable") else _bracketed(typeset(node))


def _call(name: str, args: tuple[Node, ...]) -> str:
    inside = ",".join(map(typeset, args))
    if name in _FENCES:
        return _join([rf"\left{_FENCES[name][0]}", inside, rf"\right{_FENCES[name][1]}"])
    if name == "factorial":
        return _base(args[0]) + "!"
    return f"\\{name}{_bracketed(inside)}"


def _factors(factors: tuple[Node, ...]) -> str:
    parts: list[str] = []
    for place, factor in enumerate(factors):
        text = typeset(factor)
        reaches_on = _op(factor) in ("sum", "product") and place < len(factors) - 1
        if reaches_on or _op(factor) in ("add", "negate", "multiply"):
            text = _bracketed(text, square=place > 0 and _op(factors[place - 1]) in ("symbol", "power", "variable"))
        elif place and (text[0].isdigit() or text.startswith(("(", r"\left("))):
            # Digits would run together, and a round bracket could be taken for a function's.
            parts.append(r"\cdot")
        elif place and (_op(factors[place - 1]) == "integral" or _op(factor) == "indicator"):
            parts.append(r"\,")
        elif place and _op(factor) == "fraction" and _op(factors[place - 1]) == "number":
            parts.append(r"\cdot")
        parts.append(text)
    return _join(parts)


def _term_of(index: str, term: Node) -> str:
    """A sum reaches to the last factor that has its index, so any factor after that needs a bracket."""
    stops_early = term.op == "multiply" and index in term.free and index not in term.args[-1].free
    return _bracketed(typeset(term)) if stops_early else _within(term, "add", "negate")
