"""The symbols that a formula may use."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field

from wearout.common._errors import quoted, settle
from wearout.latex._errors import LatexError
from wearout.latex.syntax._clauses import clauses_of
from wearout.latex.syntax._grammar import bare, entries, name_of, name_with_arguments, spelling, syntax_of
from wearout.latex.syntax._tokens import tokens_of


@dataclass(frozen=True)
class Symbol:
    r"""A name, spelt as in a paper: ``c_p``, ``\mu_n``, ``h(N)``, ``F^{(n)}``.

    Its subscript is part of the name, unless it is ``indexed``. A ``distribution`` is a function of one argument.
    A ``random`` symbol has one value for each simulated path. A ``defined`` one has its value from a where clause.
    """

    key: str
    _: KW_ONLY
    indexed: bool = False
    random: bool = False
    distribution: bool = False
    defined: bool = False
    base: str = field(init=False, repr=False, compare=False)
    subscript: str = field(init=False, repr=False, compare=False)
    superscript: str = field(init=False, repr=False, compare=False)
    indices: int = field(init=False, repr=False, compare=False)
    raised: bool = field(init=False, repr=False, compare=False)
    arguments: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        clauses, _ = clauses_of(tokens_of(self.key, re.findall(r"^\s*([A-Za-z]{2,})", self.key)))
        parts = name_with_arguments(syntax_of(clauses[0].tokens)) if len(clauses) == 1 else None
        if parts is None:
            raise LatexError(rf"{quoted(self.key)} is not one symbol, such as c_p, \mu_n or h(N)")
        factor, arguments = parts
        raised = self.indexed and factor.sup is not None and bare(factor.sup).type == "bracket"
        lowered = self.indexed and not raised
        if lowered and factor.sub is None:
            raise LatexError(f"{quoted(self.key)} is a sequence, so it needs a subscript, as in {self.key}_n")
        settle(
            self,
            base=name_of(factor.atom),
            subscript="" if lowered or factor.sub is None else spelling(factor.sub),
            superscript=factor.primes + ("" if raised or factor.sup is None else spelling(factor.sup)),
            indices=len(entries(factor.sub)) if lowered else int(raised),
            raised=raised,
            arguments=len(arguments) or int(self.distribution),
        )

    @property
    def shape(self) -> tuple[object, ...]:
        """Two symbols of one shape cannot be told apart in a formula."""
        return self.base, self.subscript, self.superscript, self.indices, self.raised, self.arguments


class Notation:
    """A set of symbols. A later one replaces an earlier one that is written alike."""

    def __init__(self, symbols: Iterable[Symbol] = ()) -> None:
        self._symbols = list({each.shape: each for each in symbols}.values())
        self.long_names = frozenset(
            match[1] for each in self if (match := re.fullmatch(r"\\mathrm\{(\w\w+)\}", each.base))
        )
        self._by_base: dict[str | None, list[Symbol]] = {}
        for each in self:
            self._by_base.setdefault(each.base, []).append(each)
        self._hash = hash(tuple(self._symbols))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Notation) and self._symbols == other._symbols

    def __hash__(self) -> int:
        return self._hash

    def with_base(self, base: str | None) -> Sequence[Symbol]:
        return self._by_base.get(base, ())

    def __iter__(self) -> Iterator[Symbol]:
        return iter(self._symbols)
