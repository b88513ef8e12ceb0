"""``--map``: an equation that says what a printed heading means. It is parsed, and never run as code."""

import ast
import math
import operator
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from wearout.common._errors import quoted, suggestion
from wearout.model import WearoutError
from wearout.validation._optima_tables.reading._text import key

EXAMPLE = "as in --map 'costs.failure = cK/cT - 1' or --map 'cost = [C×10³] / 1000'"

_LONGEST = 200
_PLAIN = re.compile(r"\s+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\*\*|[-+*/^()=×·−]")
_SPELLINGS = {"^": "**", "×": "*", "·": "*", "−": "-"}
_Operation = Callable[[float, float], float]
_OPERATIONS: dict[type, tuple[_Operation, _Operation, _Operation]] = {
    # The result; the left operand, from the result and the right one; and the right operand, likewise.
    ast.Add: (operator.add, operator.sub, operator.sub),
    ast.Sub: (operator.sub, operator.add, lambda result, left: left - result),
    ast.Mult: (operator.mul, operator.truediv, operator.truediv),
    ast.Div: (operator.truediv, operator.mul, lambda result, left: left / result),
    ast.Pow: (math.pow, lambda result, right: math.pow(result, 1 / right), math.log),
}


@dataclass(frozen=True)
class Equation:
    """It sets its ``target``, the first name in it that is no heading. The ``others`` keep their values."""

    text: str
    target: str
    headings: tuple[str, ...]
    others: tuple[str, ...]
    _sides: tuple[Any, Any]
    """The side with the target, and the other. In both, a name is h0, h1, … or n0, n1, …, where n0 is the target."""

    @property
    def only_renames(self) -> bool:
        return all(isinstance(side, ast.Name) for side in self._sides)

    def solve(self, printed: Mapping[str, float], parameters: Mapping[str, float]) -> float:
        values = {f"h{k}": printed[name] for k, name in enumerate(self.headings)}
        values |= {f"n{k}": parameters[name] for k, name in enumerate(self.others, 1)}
        try:
            found = _solved(self._sides[0], _value(self._sides[1], values), values)
        except (ArithmeticError, ValueError):
            found = math.nan
        if math.isnan(found):
            at = ", ".join(f"{name} = {printed[name]:g}" for name in self.headings)
            raise WearoutError(f"--map {quoted(self.text)} gives no number for {self.target} where {at}")
        # So that 0.07 × 100 is the whole number 7.
        return float(f"{found:.14g}")


def parse_equation(text: str, headings: Collection[str], name_of: Callable[[str], str | None]) -> Equation:
    """``name_of`` gives the standard spelling of a parameter, a policy variable or a result, if the text is one."""
    try:
        if len(text) > _LONGEST:
            raise WearoutError(f"it is longer than {_LONGEST} characters")
        source, printed, names = _with_placeholders(text, headings, name_of)
        sides = [_tree(each) for each in source.split("=")]
        if len(sides) != 2 or not printed or not names:
            raise WearoutError(f"it needs a parameter and a heading of the table, in one equation, {EXAMPLE}")
        if source.count(" n0 ") > 1:
            raise WearoutError(f"it names {names[0]} twice; write it as '{names[0]} = …'")
    except WearoutError as error:
        raise WearoutError(f"--map {quoted(text)}: {error}") from None
    own, other = sides if _has_target(sides[0]) else sides[::-1]
    return Equation(text.strip(), names[0], tuple(printed), tuple(names[1:]), (own, other))


def heading_named(text: str, headings: Collection[str]) -> str | None:
    """Letter case counts only where it tells two headings apart."""
    wanted = key(text)
    exact = [each for each in headings if key(each) == wanted]
    alike = exact or [each for each in headings if key(each).lower() == wanted.lower()]
    return alike[0] if wanted and (exact or len(alike) == 1) else None


def _with_placeholders(
    text: str, headings: Collection[str], name_of: Callable[[str], str | None]
) -> tuple[str, list[str], list[str]]:
    source, start = "", 0
    found: dict[str, list[str]] = {"h": [], "n": []}
    while start < len(text):
        if named := _name_at(text, start, headings, name_of):
            kind, name, start = named
            found[kind] += [name] * (name not in found[kind])
            source += f" {kind}{found[kind].index(name)} "
        elif plain := _PLAIN.match(text, start):
            source, start = source + _SPELLINGS.get(plain[0], plain[0].strip() or " "), plain.end()
        else:
            word = re.split(r"[\s=+]", text[start:])[0]
            raise WearoutError(
                f"{quoted(word)} is neither a parameter, as sweep spells it, nor a heading of the table. "
                f"Of the headings, {suggestion(word, headings)}"
            )
    return source, found["h"], found["n"]


def _name_at(
    text: str, start: int, headings: Collection[str], name_of: Callable[[str], str | None]
) -> tuple[str, str, int] | None:
    """The longest heading or name that starts here, so that a heading cK/cT is not taken for a division."""
    if text[start] == "[" and (end := text.find("]", start)) > 0:
        heading = heading_named(text[start + 1 : end], headings)
        return ("h", heading, end + 1) if heading else None
    for end in range(len(text), start, -1) if not text[start].isspace() else ():
        piece, rest = text[start:end], text[end:]
        splits_word = piece[-1].isalnum() and re.match(r"[\w.]", rest)
        multiplies = piece[-1] == "*" and not re.match(r"$|\s*[-+/)=]|\s+\*", rest)
        if splits_word or multiplies or piece[-1] in " ^_×·" or piece[0] in "*^×·":
            continue
        heading, name = heading_named(piece, headings), name_of(piece)
        # A word that is both is the name if it is the whole left side, as in "T = 100 * T".
        if name and (not heading or (not text[:start].strip() and rest.lstrip().startswith("=") and "*" not in piece)):
            return "n", name, end
        if heading:
            return "h", heading, end
    return None


def _tree(source: str) -> ast.expr:
    allowed = (ast.BinOp, ast.UnaryOp, ast.USub, ast.Name, ast.Load, ast.Constant, *_OPERATIONS)
    try:
        tree = ast.parse(source.strip(), mode="eval").body
        if all(isinstance(node, allowed) for node in ast.walk(tree)):
            return tree
    except SyntaxError:
        pass
    raise WearoutError(f"only + - * / ^ and brackets may join its names and numbers, {EXAMPLE}")


def _has_target(tree: ast.expr) -> bool:
    return any(isinstance(node, ast.Name) and node.id == "n0" for node in ast.walk(tree))


def _value(node: Any, values: Mapping[str, float]) -> float:
    if isinstance(node, ast.BinOp):
        return _OPERATIONS[type(node.op)][0](_value(node.left, values), _value(node.right, values))
    if isinstance(node, ast.UnaryOp):
        return -_value(node.operand, values)
    return values[node.id] if isinstance(node, ast.Name) else float(node.value)


def _solved(node: Any, result: float, values: Mapping[str, float]) -> float:
    """The target's value that gives the node this result."""
    if isinstance(node, ast.UnaryOp):
        return _solved(node.operand, -result, values)
    if not isinstance(node, ast.BinOp):
        return result
    _, left, right = _OPERATIONS[type(node.op)]
    if _has_target(node.left):
        return _solved(node.left, left(result, _value(node.right, values)), values)
    return _solved(node.right, right(result, _value(node.left, values)), values)
