"""A clause's tokens parsed by Lark, and ways to look at the result."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from lark import Lark, Tree, UnexpectedToken
from lark.lexer import Lexer

from wearout.latex._errors import MOST_NESTING, Piece, error_at

# A Lark tree or a token.
Syntax = Any


class _Tokens(Lexer):
    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, tokens: list[Piece]) -> Iterator[Piece]:  # type: ignore[override]
        return iter(tokens)


@cache
def _parser() -> Lark:
    return Lark.open("grammar.lark", rel_to=__file__, parser="lalr", lexer=_Tokens)


def syntax_of(tokens: list[Piece]) -> Syntax:
    try:
        tree = _parser().parse(tokens)
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise error_at(tokens[-1], f"something is missing after {tokens[-1].value}") from None
        token: Any = error.token
        if token.type == "TEXT":
            raise error_at(token, f"the words '{token.value[:60]}' cannot be evaluated: give them a symbol") from None
        raise error_at(token, f"{token.value} is out of place, or something is missing before it") from None
    level: list[Syntax] = [tree]
    for _ in range(4 * MOST_NESTING):
        level = [child for each in level if isinstance(each, Tree) for child in each.children]
    if level:
        raise error_at(first(level[0]), "the formula is nested too deeply")
    return tree


def kind(syntax: Syntax) -> str:
    return str(syntax.data if isinstance(syntax, Tree) else syntax.type)


def leaves(syntax: Syntax) -> list[Piece]:
    return [leaf for child in syntax.children for leaf in leaves(child)] if isinstance(syntax, Tree) else [syntax]


def first(syntax: Syntax) -> Piece:
    return first(syntax.children[0]) if isinstance(syntax, Tree) else syntax


def bare(syntax: Syntax) -> Syntax:
    """Without the braces around it, and without the layers that hold nothing else."""
    while kind(syntax) == "group" or (kind(syntax) in ("term", "factor") and len(syntax.children) == 1):
        syntax = syntax.children[kind(syntax) == "group"]
    return syntax


def entries(syntax: Syntax) -> list[Syntax]:
    """What commas separate in a bracket or a script."""
    inner = bare(syntax.children[1] if kind(syntax) == "bracket" else syntax)
    return list(inner.children[::2]) if kind(inner) == "list" else [inner]


def spelling(syntax: Syntax) -> str:
    """One spelling for a name's script, whatever its braces and fonts."""
    parts = [each.value for each in leaves(syntax) if each.type not in ("LBRACE", "RBRACE")]
    parts = [each.removeprefix(r"\mathrm{").removesuffix("}") if "{" in each[2:] else each for each in parts]
    return "".join(each + " " * (each[0] == "\\") for each in parts).strip()


def written(syntax: Syntax) -> str:
    """The syntax as LaTeX again."""
    parts = [f"\\{each}" if each.type == "FUNCTION" else each.value for each in leaves(syntax)]
    spaced = (
        " " * (last[0] == "\\" and each[0].isalpha()) + each for last, each in zip([" ", *parts], parts, strict=False)
    )
    return "".join(spaced)


@dataclass(frozen=True)
class Factor:
    """An atom with its scripts. ``after`` are the factorials and powers that follow its first superscript."""

    atom: Syntax
    sub: Syntax = None
    sup: Syntax = None
    primes: str = ""
    after: tuple[Syntax, ...] = ()

    @property
    def has_scripts(self) -> bool:
        return bool(self.sub or self.sup or self.primes or self.after)

    @property
    def letter(self) -> str | None:
        """Its name, if it is one letter and no more."""
        return self.atom.value if kind(self.atom) == "LETTER" and not self.has_scripts else None


def factor_of(syntax: Syntax) -> Factor:
    atom, *scripts = syntax.children if kind(syntax) == "factor" else [syntax]
    found: dict[str, Any] = {"primes": "", "after": ()}
    inner = bare(atom)
    if kind(inner) == "factor" and all(first(each).type != "SUP" for each in inner.children[1:]):
        # Equation editors brace a name before they raise it: {\beta_0}^2.
        atom, scripts = inner.children[0], [*inner.children[1:], *scripts]
    for script in scripts:
        sign, content = script.children[0], script.children[-1]
        if sign.type == "PRIME" or (kind(content) == "mark" and "'" in leaves(content)):
            found["primes"] += "'" * sum(each == "'" for each in leaves(content))
        elif sign.type == "BANG" or (found["after"] and sign.type == "SUP"):
            found["after"] += (content,)
        elif (key := sign.type.lower()) in found:
            raise error_at(sign, f"two of {sign.value} on one symbol can be read in two ways: add braces")
        else:
            found[key] = content
    inner = bare(atom)
    return Factor(inner if kind(inner) in ("LETTER", "BIG", "FUNCTION", "accent", "bracket") else atom, **found)


def name_of(atom: Syntax) -> str | None:
    """A letter with its accents, spelt in one way."""
    atom = bare(atom)
    if kind(atom) == "accent":
        inner = name_of(atom.children[1])
        return inner and f"{atom.children[0].value}{{{inner}}}"
    return atom.value if kind(atom) == "LETTER" else None


def name_with_arguments(syntax: Syntax) -> tuple[Factor, list[Syntax]] | None:
    """The parts of such as c_p, h(N) or C(T^+, N), if that is all that it is."""
    syntax = bare(syntax)
    head, *rest = syntax.children if kind(syntax) == "term" else [syntax]
    factor = factor_of(head)
    if not name_of(factor.atom) or factor.after or [kind(bare(each)) for each in rest] not in ([], ["bracket"]):
        return None
    return factor, entries(bare(rest[0])) if rest else []
