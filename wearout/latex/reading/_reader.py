"""Syntax read as a tree, given the symbols and the definitions."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

from wearout.latex._errors import MOST_NESTING, error_at
from wearout.latex._symbols import Notation, Symbol
from wearout.latex._tree import INFINITY, ZERO, Node, added
from wearout.latex._typeset import RELATIONS, typeset
from wearout.latex.reading._functions import LETTERS, is_function, next_bracket, read_function
from wearout.latex.reading._names import best_match, unknown_symbol
from wearout.latex.reading._terms import Run, read_run, run_of
from wearout.latex.syntax._grammar import (
    Factor,
    Syntax,
    bare,
    entries,
    factor_of,
    first,
    leaves,
    name_of,
    spelling,
    written,
)

_RELATIONS = {latex: name for name, latex in RELATIONS.items()}
_CONNECTIVES = {"and": "and", "or": "or", r"\Leftrightarrow": "iff", r"\Rightarrow": "implies"}
_FENCES = {r"\lvert": "abs", r"\lfloor": "floor", r"\lceil": "ceil"}
CONDITIONS = ("compare", *_CONNECTIVES.values())
_symbol_named = lru_cache(maxsize=1024)(Symbol)


@dataclass
class Definition:
    """A where clause. It is read when it is first needed, so that clauses may come in any order."""

    left: Syntax
    head: Factor
    parameters: list[str]
    body: Syntax
    node: Node | None = None
    is_being_read: bool = False

    def unread(self) -> "Definition":
        return Definition(self.left, self.head, self.parameters, self.body)

    @property
    def indices(self) -> list[str]:
        """The letters of its subscript, which are indices if the value depends on them."""
        sup = self.head.sup is not None and bare(self.head.sup)
        script = sup if sup and sup.type == "bracket" else self.head.sub
        letters = [] if script is None else [factor_of(each).letter for each in entries(script)]
        return [each for each in letters if each] if all(letters) else []


@dataclass
class _Part:
    """What some tokens were read as, and all that reading them left behind in the reader."""

    node: Node | None = None
    notes: Sequence[str] = ()
    indices: Sequence[str] = ()
    nesting: int = 0


@lru_cache(maxsize=16384)
def _known_part(tokens: tuple[str, ...], notation: Notation, bound: tuple[str, ...]) -> _Part:
    return _Part()


class Reader:
    def __init__(self, notation: Notation, definitions: list[Definition]) -> None:
        self._symbols, self._definitions = notation, definitions
        self._by_name: dict[str | None, list[Definition]] = {}
        for each in definitions:
            self._by_name.setdefault(name_of(each.head.atom), []).append(each)
        self._defined_letters = {
            leaf for each in definitions for leaf in leaves(each.head.atom) if leaf.type == "LETTER"
        }
        self._bound: list[str] = []
        self._indices: list[str] = []
        self._depth = self._deepest = 0
        self.notes: list[str] = []

    def note(self, sentence: str) -> None:
        self.notes.append(sentence)

    @contextmanager
    def binding(self, name: str) -> Iterator[None]:
        self._bound.append(name)
        self._indices.append(name)
        try:
            yield
        finally:
            self._bound.pop()

    @contextmanager
    def nested(self, syntax: Syntax) -> Iterator[None]:
        if self._depth >= MOST_NESTING:
            raise error_at(first(syntax), f"the formula is nested more than {MOST_NESTING} deep")
        self._depth += 1
        self._deepest = max(self._deepest, self._depth)
        try:
            yield
        finally:
            self._depth -= 1

    def check_depth(self, node: Node, syntax: Syntax) -> Node:
        if node.depth > 2 * MOST_NESTING:
            raise error_at(first(syntax), "the formula is nested too deeply")
        return node

    def knows(self, letter: str) -> bool:
        """Whether the letter, by itself, has a value."""
        return (
            letter in self._bound
            or any(not (each.subscript or each.indices or each.arguments) for each in self._symbols.with_base(letter))
            or any(each.head.letter == letter and not each.parameters for each in self._by_name.get(letter, ()))
        )

    def is_function(self, letter: str) -> bool:
        declared = any(each.arguments for each in self._symbols.with_base(letter))
        return declared or any(each.head.letter == letter and each.parameters for each in self._by_name.get(letter, ()))

    def value(self, syntax: Syntax) -> Node:
        node = self.read(syntax)
        if node.op in CONDITIONS:
            raise error_at(first(syntax), r"a relation is not a number: for its indicator write \chi_{(...)}")
        return node

    def all_of(self, parts: list[Syntax]) -> Node:
        nodes = [self.read(each) for each in parts]
        for node, syntax in zip(nodes, parts, strict=True):
            if node.op not in CONDITIONS:
                raise error_at(first(syntax), r"a condition is needed here, such as n \le N")
        return Node("and", nodes) if len(nodes) > 1 else nodes[0]

    def read(self, syntax: Syntax) -> Node:
        """A paper repeats most of its terms, and one that uses no definition is read only once."""
        syntax = bare(syntax)
        tokens = leaves(syntax)
        if not self._defined_letters.isdisjoint(tokens):
            return self._read(syntax)
        known = _known_part(tokens, self._symbols, tuple(self._bound))
        if known.node is None or self._depth + known.nesting > MOST_NESTING:
            notes, indices, outside = len(self.notes), len(self._indices), self._deepest
            self._deepest = self._depth
            node = self._read(syntax)
            known.notes, known.indices = self.notes[notes:], self._indices[indices:]
            known.nesting, known.node = self._deepest - self._depth, node
            self._deepest = max(self._deepest, outside)
        else:
            self.notes += known.notes
            self._indices += known.indices
            self._deepest = max(self._deepest, self._depth + known.nesting)
        return known.node

    def _read(self, syntax: Syntax) -> Node:
        children = getattr(syntax, "children", [])
        match syntax.type:
            case "list":
                raise error_at(children[1], "a list can only be the arguments of a function, and none is known here")
            case "logic" | "joined":
                if len({each.value for each in children[1::2]}) > 1:
                    raise error_at(children[1], "'and' beside 'or' can be read in two ways: add a bracket")
                return Node(_CONNECTIVES[children[1].value], [self.all_of([each]) for each in children[::2]])
            case "relation":
                relations = tuple(_RELATIONS[each.value] for each in children[1::2])
                return Node("compare", [self.value(each) for each in children[::2]], relations)
            case "sum":
                return self._terms(children)
            case "wedge":
                if len({each.value for each in children[1::2]}) > 1:
                    raise error_at(children[1], r"\wedge beside \vee can be read in two ways: add a bracket")
                return Node(
                    "call", [self.value(each) for each in children[::2]], "min" if children[1] == r"\wedge" else "max"
                )
            case "over":
                return Node(
                    "fraction" if children[1] == r"\over" else "binomial", [self.value(each) for each in children[::2]]
                )
            case "mark":
                raise error_at(first(syntax), f"no symbol is known with the mark {spelling(syntax)}")
        run = run_of(syntax)
        node = read_run(self, run)
        if node.op in ("multiply", "fraction") and any(each.op in CONDITIONS for each in node.args):
            raise error_at(first(syntax), r"a relation is not a number: set a condition off with \quad or a comma")
        return node

    def _terms(self, children: list[Syntax]) -> Node:
        terms, negative = [], False
        for child in children:
            if child.type == "SIGN":
                negative ^= child == "-"
            else:
                terms.append(Node("negate", [self.value(child)]) if negative else self.value(child))
                negative = False
        return added(terms)

    def factor(self, factor: Factor, run: Run) -> Node:
        """One factor, with whatever it takes from the run as its arguments."""
        atom = factor.atom
        children = getattr(atom, "children", [])
        match atom.type:
            case "LETTER" | "accent":
                return self._name(factor, run)
            case "FUNCTION":
                return read_function(self, atom.value, factor, run)
            case "NUMBER":
                if atom == "1" and is_function("1", factor, run, declared=False):
                    return read_function(self, "indicator", factor, run)
                if len(atom) > 100:
                    raise error_at(atom, "this number has over 100 digits")
                node = Node("number", name=atom.value)
            case "INFINITY":
                node = INFINITY
            case "bracket":
                node = self.read(children[1])
                if fence := _FENCES.get(children[0].value):
                    node = Node("call", [self.value(children[1])], fence)
            case "fraction":
                node = Node(
                    "fraction" if children[0] == r"\frac" else "binomial", [self.value(each) for each in children[1:]]
                )
            case "root":
                node = Node("root", [self.value(each) for each in children[1:]])
            case "cases":
                node = self._cases(children[1:-1:2])
            case _:
                node = self.read(atom)
        return self.scripted(node, factor)

    def scripted(self, node: Node, factor: Factor, *, sub: bool = False) -> Node:
        """The node with the factor's powers and factorials. ``sub`` says that its subscript has been dealt with."""
        if factor.primes or (factor.sub is not None and not sub) or (node.op in CONDITIONS and factor.has_scripts):
            raise error_at(first(factor.atom), "this cannot have a subscript, a prime or a power")
        for script in ([] if factor.sup is None else [factor.sup]) + list(factor.after):
            if script.type == "BANG":
                if node.op == "call" and node.name == "factorial" and len(factor.after) > 1:
                    raise error_at(script, "is n!! a double factorial, or (n!)!? Write it out")
                node = Node("call", [node], "factorial")
            elif script.type == "mark" and spelling(script) == "+" and factor.atom.type == "bracket":
                node = Node("call", [node, ZERO], "max")
            else:
                node = Node("power", [node, self.value(script)])
            self.check_depth(node, script)
        return node

    def function_scripted(self, node: Node, factor: Factor) -> Node:
        """F^2(x) is the square of F(x)."""
        if (
            factor.sup is not None
            and (above := spelling(factor.sup))
            and (above == "-1" or bare(factor.sup).type == "bracket")
        ):
            meaning = "an inverse" if above == "-1" else "a convolution or a derivative"
            raise error_at(
                first(factor.sup),
                f"is ^{{{above[:30]}}} here {meaning}, or a power? Give it a symbol, or put the power last",
            )
        return self.scripted(node, factor, sub=True)

    def _cases(self, rows: list[Syntax]) -> Node:
        args = []
        for row in rows:
            value, _, condition = row.children
            args.append(self.value(value))
            if condition.type != "OTHERWISE":
                args.append(self.all_of(entries(condition)))
            elif row is not rows[-1]:
                raise error_at(condition, "'otherwise' must be the last case")
        return Node("cases", args)

    def _name(self, factor: Factor, run: Run) -> Node:
        name, bracket = name_of(factor.atom), next_bracket(run)
        if (
            name in self._bound
            and factor.sub is None
            and not factor.primes
            and not (bracket and self.is_function(name))
        ):
            return self._before_bracket(self.scripted(Node("variable", name=name), factor), factor, bracket)
        symbol = best_match(self._candidates(name, factor), factor, bracket and bracket.atom, self._bound)
        if name and is_function(name, factor, run, declared=symbol is not None):
            return read_function(self, LETTERS[name], factor, run)
        if symbol:
            return self._symbol(symbol, factor, run)
        if factor.atom.type == "accent":
            return self._accented(factor, run)
        if name in ("e", r"\pi") and factor.sub is None:
            return self.scripted(Node("constant", name=name), factor)
        if any(each.is_being_read and name_of(each.head.atom) == name for each in self._definitions):
            raise error_at(first(factor.atom), f"{name} is unknown here, or is defined in terms of itself")
        defined = [each.node.name[0] for each in self._definitions if each.node]
        raise unknown_symbol(factor, [*self._symbols, *defined], self._indices)

    def _accented(self, factor: Factor, run: Run) -> Node:
        """An accent may stand over a letter alone, or over its scripts and its argument too."""
        accent, under = factor.atom.children
        inner = run_of(bare(under))
        head = inner.popleft()
        assert isinstance(head, Factor)
        if head.atom.type not in ("LETTER", "accent") or (head.sub is not None and factor.sub is not None):
            raise error_at(accent, f"{accent.value} is understood over one symbol only")
        if not inner:
            sub, sup = (factor.sub if head.sub is None else head.sub), (factor.sup if head.sup is None else head.sup)
            if head.sup is not None and factor.sup is not None:
                raise error_at(accent, "two superscripts can be read in two ways: add a bracket")
            head = Factor(head.atom, sub, sup, head.primes + factor.primes, head.after + factor.after)
        arguments = inner or run
        whole, bracket = f"{accent.value}{{{name_of(head.atom)}}}", next_bracket(arguments)
        if symbol := best_match(self._candidates(whole, head), head, bracket and bracket.atom, self._bound):
            node = self._symbol(symbol, head, arguments)
        else:
            functions = [each for each in self._candidates(name_of(head.atom), head) if each.arguments == 1]
            symbol = best_match(functions, head, bracket and bracket.atom, self._bound)
            if accent != r"\overline" or symbol is None:
                if accent == r"\overline" and not self._candidates(name_of(head.atom), head):
                    raise unknown_symbol(head, list(self._symbols), ())
                raise error_at(
                    accent, f"unknown symbol {whole}: a bar means 1 - F only over a function with its argument"
                )
            node = self._symbol(symbol, head, arguments, barred=True)
        if arguments is not run and arguments:
            raise error_at(accent, f"{accent.value} is understood over one symbol only")
        return node if arguments is run else self.scripted(node, factor)

    def _symbol(self, symbol: Symbol, factor: Factor, run: Run, *, barred: bool = False) -> Node:
        indices = entries(bare(factor.sup) if symbol.raised else factor.sub) if symbol.indices else []
        bracket = next_bracket(run)
        arguments = entries(bracket.atom) if bracket and symbol.arguments else []
        node = Node("symbol", [self.value(each) for each in (*indices, *arguments)], symbol)
        named_above = symbol.raised or symbol.superscript != factor.primes
        rest = Factor(factor.atom, sup=None if named_above else factor.sup, after=factor.after)
        if not (bracket and symbol.arguments):
            return self._before_bracket(self.scripted(node, rest), rest, bracket)
        run.popleft()
        if self.knows(symbol.base) and not symbol.indices and not symbol.subscript:
            self.note(f"{typeset(node)} is the function {symbol.key}, and not a product.")
        return self.scripted(self.function_scripted(Node("bar", [node]) if barred else node, rest), bracket)

    def _before_bracket(self, node: Node, factor: Factor, bracket: Factor | None) -> Node:
        """A number before a bracket multiplies it. But nobody brackets a lone letter for that, so ask."""
        if bracket and first(bracket.atom) == "(" and not (factor.sup or factor.after or bracket.has_scripts):
            name, inside = typeset(node), bare(bracket.atom.children[1])
            if inside.type in ("LETTER", "list"):
                raise error_at(
                    first(factor.atom),
                    f"is {name}{written(bracket.atom)[:30]} a function or a product? {name} is known as a number: "
                    rf"define the function, or write {name}\cdot",
                )
            self.note(f"{name} is a number, so {name}(...) is a product.")
        return node

    def _candidates(self, name: str | None, factor: Factor) -> Sequence[Symbol]:
        declared = self._symbols.with_base(name)
        if name not in self._by_name:
            return declared
        defined: dict[object, Symbol] = {}
        for each in self._by_name[name]:
            head = each.head
            if (head.sub is None) != (factor.sub is None) or each.is_being_read:
                continue
            if head.sub is None or each.indices or spelling(head.sub) == spelling(factor.sub):
                symbol = self.definition(each).name[0]
                defined.setdefault(symbol.shape, symbol)
        return [*defined.values(), *(each for each in declared if each.shape not in defined)]

    def definition(self, definition: Definition) -> Node:
        if definition.node is None:
            outer, self._bound = self._bound, [*definition.indices, *definition.parameters]
            definition.is_being_read = True
            try:
                body = self.value(definition.body)
            finally:
                self._bound, definition.is_being_read = outer, False
            indices = definition.indices if body.free & set(definition.indices) - set(definition.parameters) else []
            symbol = _symbol_named(written(definition.left), indexed=bool(indices), random=body.is_random, defined=True)
            definition.node = Node("define", [body], (symbol, (*indices, *definition.parameters)))
        return definition.node
