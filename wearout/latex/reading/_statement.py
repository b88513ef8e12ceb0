"""A whole display: its sides, its condition and its definitions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from wearout.latex._definitions import expanded, with_definitions
from wearout.latex._errors import LatexError, error_at
from wearout.latex._symbols import Notation
from wearout.latex._tree import Node
from wearout.latex._typeset import RELATIONS, typeset, where_clause
from wearout.latex.reading._functions import is_event
from wearout.latex.reading._reader import Definition, Reader
from wearout.latex.syntax._clauses import clauses_of
from wearout.latex.syntax._grammar import (
    Syntax,
    bare,
    entries,
    factor_of,
    first,
    leaves,
    name_with_arguments,
    syntax_of,
    written,
)
from wearout.latex.syntax._tokens import tokens_of


@dataclass(frozen=True)
class Statement:
    """A formula as it was read. ``notes`` say which rule settled what could be read in two ways.

    A left side that only names the formula, as C(T,N) does where C is no known function, is a ``label``.
    Every node that is handed out carries the definitions that it needs.
    """

    body: Node
    restriction: Node | None = None
    definitions: tuple[Node, ...] = ()
    notes: tuple[str, ...] = ()
    label_error: LatexError | None = None
    own_definitions: tuple[Node, ...] = ()

    @cached_property
    def sides(self) -> tuple[Node, ...]:
        sides = self.body.args if self.body.op == "compare" else [self.body]
        return tuple(with_definitions(each, self.definitions) for each in sides)

    @property
    def relations(self) -> tuple[str, ...]:
        return self.body.name if self.body.op == "compare" else ()

    @property
    def label(self) -> str | None:
        return self.sides[0].name if self.sides[0].op == "label" else None

    @property
    def left(self) -> Node | None:
        return self.sides[0] if self.relations and self.label is None else None

    @property
    def right(self) -> Node:
        return self.sides[-1]

    @cached_property
    def whole(self) -> Node:
        return with_definitions(self.body, self.definitions)

    @cached_property
    def condition(self) -> Node | None:
        return self.restriction and with_definitions(self.restriction, self.definitions)

    @property
    def latex(self) -> str:
        condition = rf"\quad({typeset(self.restriction)})" if self.restriction else ""
        return typeset(self.body) + condition + where_clause(self.definitions)

    def with_side(self, place: int, side: Node) -> "Statement":
        """The statement with another side, and with that side's definitions in place of its own."""
        side, *definitions = side.args if side.op == "where" else [side]
        by_symbol = {each.name[0]: each for each in (*self.definitions, *definitions)}
        body = self.body.replaced((place % len(self.sides),), side) if self.relations else side
        return replace(self, body=body, definitions=tuple(by_symbol.values()))


def parse(text: str, notation: Notation, where: Iterable[str] = ()) -> Statement:
    """Read a formula. ``where`` are texts of further definitions; of two for one symbol, the later counts."""
    return _statement(text, notation, tuple(where))


@lru_cache(maxsize=4096)
def _statement(text: str, notation: Notation, where: tuple[str, ...]) -> Statement:
    """Systems that give the same symbols other meanings all read a formula alike."""
    clauses, remarks = _clauses(text, notation.long_names)
    if not clauses:
        raise LatexError("the formula is empty")
    main, conditions, own = clauses[0][1], [], []
    known = Reader(notation, [])
    for introduced_by, syntax in clauses[1:]:
        definition = None if introduced_by == "for" else _definition(syntax)
        # A bare "N = 1" after a formula restricts it, if N already has a meaning.
        if definition and (introduced_by or not known.knows(definition.head.letter or "")):
            own.append(definition)
        elif is_event(syntax) and (introduced_by == "for" or not _is_statement(syntax)):
            conditions += entries(syntax)
        else:
            raise error_at(first(syntax), "this is neither a condition nor a definition: give one formula at a time")
    _check_distinct(own)
    shared = [definition.unread() for each in where for definition in _definitions_in(each, notation.long_names)]
    reader = Reader(notation, own + shared[::-1])
    body, label_error = _body(reader, main)
    restriction = reader.all_of(conditions) if conditions else None
    shown = [reader.definition(each) for each in own]
    everything = Node("and", [body, *filter(None, [restriction]), *shown])
    needed = with_definitions(everything, [*(each.node for each in shared if each.node), *shown])
    definitions = dict.fromkeys([*shown, *(needed.args[1:] if needed.op == "where" else ())])
    notes = [*dict.fromkeys(reader.notes), *(f"The words '{each}' are passed over." for each in remarks)]
    statement = Statement(body, restriction, tuple(definitions), tuple(notes), label_error, tuple(shown))
    expanded(statement.whole)  # Refuses definitions that multiply beyond the limit.
    return statement


@lru_cache(maxsize=1024)
def _clauses(text: str, long_names: frozenset[str]) -> tuple[list[tuple[str, Syntax]], list[str]]:
    """A formula is read under each of a paper's readings, and its syntax is the same in all."""
    clauses, remarks = clauses_of(tokens_of(text, long_names))
    return [(each.introduced_by, bare(syntax_of(each.tokens))) for each in clauses], remarks


def _is_statement(syntax: Syntax) -> bool:
    """An equation that is too long to be a condition such as N = 1."""
    return syntax.type == "relation" and syntax.children[1] == "=" and bare(syntax.children[0]).type != "LETTER"


def _definition(syntax: Syntax) -> Definition | None:
    if syntax.type != "relation" or len(syntax.children) != 3 or syntax.children[1] != "=":
        return None
    left, _, body = syntax.children
    if (parts := name_with_arguments(left)) is None or (parts[0].letter in ("E", "P") and parts[1]):
        return None
    head, parameters = parts[0], [factor_of(each).letter or "" for each in parts[1]]
    if not all(parameters) or len(set(parameters)) < len(parameters):
        return None
    if head.sub is not None and any(each.type == "SIGN" for each in leaves(head.sub)):
        raise error_at(first(left), "a definition's index must be one letter: recurrences are not solved")
    return Definition(left, head, parameters, body)


@lru_cache(maxsize=1024)
def _definitions_in(text: str, long_names: frozenset[str]) -> list[Definition]:
    """Unread, since a paper's definitions go with each of its formulas."""
    found = []
    for clause in clauses_of(tokens_of(text, long_names))[0]:
        if (definition := _definition(bare(syntax_of(clause.tokens)))) is None:
            raise error_at(clause.tokens[0], r"a definition has the form A = ..., h(N) = ... or \lambda_k = ...")
        found.append(definition)
    return found


def _check_distinct(definitions: list[Definition]) -> None:
    seen = set()
    for each in definitions:
        if (name := written(each.left)) in seen:
            raise error_at(first(each.left), f"{name} is defined twice")
        seen.add(name)


def _body(reader: Reader, syntax: Syntax) -> tuple[Node, LatexError | None]:
    syntax = bare(syntax)
    left = syntax.children[0] if syntax.type == "relation" else None
    parts = left and name_with_arguments(left)
    if not parts or any(each.type in ("BIG", "RELATION", "CASES") for each in leaves(left)):
        return reader.read(syntax), None
    notes = list(reader.notes)
    try:
        if reader.value(left).op == "multiply":
            raise error_at(first(left), f"{written(left)} is not a known function")
    except LatexError as error:
        reader.notes = notes
        names = {latex: name for name, latex in RELATIONS.items()}
        sides = [Node("label", name=written(left)), *map(reader.value, syntax.children[2::2])]
        return Node("compare", sides, tuple(names[each.value] for each in syntax.children[1::2])), error
    return reader.read(syntax), None
