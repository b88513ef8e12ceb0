"""A clause's tokens parsed by Lark, and ways to look at the result."""

import hashlib
import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.util import cache_from_source
from itertools import chain
from pathlib import Path
from typing import Any

import lark
from lark import Lark, UnexpectedToken
from lark.lexer import Lexer

from wearout.common._files import write_atomically
from wearout.latex._errors import MOST_NESTING, Piece, error_at, piece

# A tree or a token.
Syntax = Any


class Tree:
    """What one rule of the grammar matched. Like a token, it has a ``type``."""

    __slots__ = ("children", "factor", "leaves", "type")

    def __init__(self, rule: str, children: list[Syntax]) -> None:
        self.type, self.children = str(rule), children
        # Each is worked out when it is first asked for.
        self.factor: Factor | None = None
        self.leaves: tuple[Piece, ...] = ()


class _Tokens(Lexer):
    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, tokens: list[Piece]) -> Iterator[Piece]:  # type: ignore[override]
        return iter(tokens)


@cache
def _parser() -> Lark:
    """Its tables take a tenth of a second to build, so they are kept beside the bytecode if that can be written."""
    # Lark's own cache is not written atomically, and an audit's processes start together.
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    digest = hashlib.sha256(f"{lark.__version__}{grammar}".encode()).hexdigest()[:16]
    kept = Path(cache_from_source(__file__)).with_suffix(f".{digest}.tables")
    with suppress(Exception), kept.open("rb") as file:
        return Lark.load(file)
    parser, tables = Lark(grammar, parser="lalr", lexer=_Tokens, tree_class=Tree), io.BytesIO()
    with suppress(Exception):
        parser.save(tables)
        write_atomically(kept, tables.getvalue())
    return parser


def syntax_of(tokens: list[Piece]) -> Syntax:
    parser: Any = _parser().parse_interactive([])
    try:
        for each in (*tokens, piece("$END", "", "", 0)):
            tree = parser.feed_token(each)
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise error_at(tokens[-1], f"something is missing after {tokens[-1].value}") from None
        token: Any = error.token
        if token.type == "TEXT":
            raise error_at(token, f"the words '{token.value[:60]}' cannot be evaluated: give them a symbol") from None
        raise error_at(token, f"{token.value} is out of place, or something is missing before it") from None
    level: list[Syntax] = [tree]
    for _ in range(4 * MOST_NESTING):
        if not (level := [child for each in level if isinstance(each, Tree) for child in each.children]):
            return tree
    raise error_at(first(level[0]), "the formula is nested too deeply")


def leaves(syntax: Syntax) -> tuple[Piece, ...]:
    if not isinstance(syntax, Tree):
        return (syntax,)
    if not syntax.leaves:
        parts = syntax.children
        syntax.leaves = leaves(parts[0]) if len(parts) == 1 else tuple(chain.from_iterable(map(leaves, parts)))
    return syntax.leaves


def first(syntax: Syntax) -> Piece:
    return first(syntax.children[0]) if isinstance(syntax, Tree) else syntax


def innermost(syntax: Tree, rule: str) -> Tree | None:
    """Of the parts that match the rule, the first of the deepest."""
    found, level = None, [syntax]
    while level:
        found = next((each for each in level if each.type == rule), found)
        level = [child for each in level for child in each.children if isinstance(child, Tree)]
    return found


def bare(syntax: Syntax) -> Syntax:
    """Without the braces around it, and without the layers that hold nothing else."""
    while syntax.type == "group" or (syntax.type in ("term", "factor") and len(syntax.children) == 1):
        syntax = syntax.children[syntax.type == "group"]
    return syntax


def entries(syntax: Syntax) -> list[Syntax]:
    """What commas separate in a bracket or a script."""
    inner = bare(syntax.children[1] if syntax.type == "bracket" else syntax)
    return list(inner.children[::2]) if inner.type == "list" else [inner]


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


@dataclass(slots=True)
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
        return self.atom.value if self.atom.type == "LETTER" and not self.has_scripts else None


def factor_of(syntax: Syntax) -> Factor:
    if not isinstance(syntax, Tree):
        return Factor(syntax)
    if syntax.factor is None:
        syntax.factor = _factor_of(syntax)
    return syntax.factor


def _factor_of(syntax: Tree) -> Factor:
    atom, *scripts = syntax.children if syntax.type == "factor" else [syntax]
    found: dict[str, Any] = {"primes": "", "after": ()}
    inner = bare(atom)
    if inner.type == "factor" and all(first(each).type != "SUP" for each in inner.children[1:]):
        # Equation editors brace a name before they raise it: {\beta_0}^2.
        atom, scripts = inner.children[0], [*inner.children[1:], *scripts]
    for script in scripts:
        sign, content = script.children[0], script.children[-1]
        if sign.type == "PRIME" or (content.type == "mark" and "'" in leaves(content)):
            found["primes"] += "'" * sum(each == "'" for each in leaves(content))
        elif sign.type == "BANG" or (found["after"] and sign.type == "SUP"):
            found["after"] += (content,)
        elif (key := sign.type.lower()) in found:
            raise error_at(sign, f"two of {sign.value} on one symbol can be read in two ways: add braces")
        else:
            found[key] = content
    inner = bare(atom)
    return Factor(inner if inner.type in ("LETTER", "BIG", "FUNCTION", "accent", "bracket") else atom, **found)


def name_of(atom: Syntax) -> str | None:
    """A letter with its accents, spelt in one way."""
    atom = bare(atom)
    if atom.type == "accent":
        inner = name_of(atom.children[1])
        return inner and f"{atom.children[0].value}{{{inner}}}"
    return atom.value if atom.type == "LETTER" else None


def name_with_arguments(syntax: Syntax) -> tuple[Factor, list[Syntax]] | None:
    """The parts of such as c_p, h(N) or C(T^+, N), if that is all that it is."""
    syntax = bare(syntax)
    head, *rest = syntax.children if syntax.type == "term" else [syntax]
    factor = factor_of(head)
    if not name_of(factor.atom) or factor.after or [bare(each).type for each in rest] not in ([], ["bracket"]):
        return None
    return factor, entries(bare(rest[0])) if rest else []
