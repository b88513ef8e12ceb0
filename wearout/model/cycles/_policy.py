"""The policies of a cycle: values for its variables, and families in which some are left to a search."""

import math
import numbers
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from wearout.common._errors import ParameterError, WearoutError, quoted, suggestion
from wearout.common._formats import StoredAsText
from wearout.model._policy import Policy

_LARGEST_COUNT = 10**15

Bounds = tuple[float, float]


class Variable(NamedTuple):
    name: str
    is_count: bool
    default: float | None

    def checked(self, value: Any) -> float:
        """A count comes back as an ``int``, unless it is infinite."""
        try:
            number = math.nan if isinstance(value, bool) or not isinstance(value, numbers.Real | str) else float(value)
        except (ValueError, OverflowError):
            number = math.nan
        if math.isnan(number):
            raise ParameterError(self.name, f"must be a number or inf, not {quoted(value)}")
        if not self.is_count or number == math.inf:
            return number
        if not (0 <= number <= _LARGEST_COUNT and number.is_integer()):
            raise ParameterError(self.name, f"must be a whole number from 0 up, or inf, not {number:g}")
        return int(number)


class CyclePolicy(Mapping[str, float], StoredAsText):
    """A value for each policy variable of a cycle, read as ``policy["T"]`` or ``policy.T``."""

    def __init__(self, values: Mapping[str, float]) -> None:
        self._values = dict(values)

    def __getitem__(self, name: str) -> float:
        return self._values[name]

    def __getattr__(self, name: str) -> float:
        values = self.__dict__.get("_values", {})
        if name not in values:
            raise AttributeError(f"the policy has no variable {name!r}: {suggestion(name, values)}")
        return values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __str__(self) -> str:
        return ",".join(f"{name}={_number(value)}" for name, value in self._values.items())

    def __repr__(self) -> str:
        return f"CyclePolicy({self._values})"


@dataclass(frozen=True)
class CycleFamily:
    """A policy with some variables ``searched``, as in ``"T,k=3"``, perhaps within bounds, as in ``"T=10..200,k"``."""

    variables: tuple[Variable, ...]
    fixed: dict[str, float]
    searched: dict[str, Bounds | None]

    @classmethod
    def parse(cls, given: Any, variables: Sequence[Variable]) -> "CycleFamily":
        try:
            terms = _by_variable(_terms(given), variables)
            fixed: dict[str, float] = {}
            searched: dict[str, Bounds | None] = {}
            for each in variables:
                value = terms.get(each.name, each.default)
                if each.name not in terms and value is None:
                    raise WearoutError(f"{each.name} is missing, and has no default")
                if value is None:
                    searched[each.name] = None
                elif isinstance(value, tuple):
                    searched[each.name] = _bounds(each, value)
                else:
                    fixed[each.name] = each.checked(value)
        except WearoutError as error:
            raise WearoutError(f"policy {quoted(str(given))}: {error}") from None
        return cls(tuple(variables), fixed, searched)

    def at(self, values: Mapping[str, float]) -> CyclePolicy:
        """The member with these values for the searched variables."""
        if missing := [name for name in self.searched if name not in values]:
            raise WearoutError(f"policy {quoted(str(self))} gives no value for {missing[0]}: write '{missing[0]}=5'")
        every = self.fixed | dict(values)
        return CyclePolicy({each.name: each.checked(every[each.name]) for each in self.variables})

    def __str__(self) -> str:
        terms = []
        for name, _, default in self.variables:
            if bounds := self.searched.get(name):
                terms.append(f"{name}={_number(bounds[0])}..{_number(bounds[1])}")
            elif name in self.searched:
                terms.append(name)
            elif self.fixed[name] != default:
                terms.append(f"{name}={_number(self.fixed[name])}")
        return ",".join(terms)


def _terms(given: Any) -> list[tuple[str, Any]]:
    """Each name with its value, its pair of bounds, or None."""
    if isinstance(given, Mapping):
        return [(str(name), value) for name, value in given.items()]
    if not isinstance(given, str | Policy | CycleFamily):
        raise WearoutError("it must be a string such as 'T=170', or a dictionary such as {'T': 170}")
    text = unicodedata.normalize("NFKC", str(given)).replace("−", "-").replace("∞", "inf").strip().strip("()'\"")
    terms: list[tuple[str, Any]] = []
    for term in text.split(",") if text else ():
        name, equals, value = (part.strip() for part in term.partition("="))
        terms.append((name, tuple(value.split("..")) if ".." in value else value if equals else None))
    return terms


def _by_variable(terms: list[tuple[str, Any]], variables: Sequence[Variable]) -> dict[str, Any]:
    names, found = [each.name for each in variables], {}
    for written, value in terms:
        matches = [written] if written in names else [name for name in names if name.lower() == written.lower()]
        if len(matches) != 1:
            advice = suggestion(written, names) if names else "it has none, so give the policy ''"
            raise WearoutError(f"{quoted(written)} is not a policy variable of this model: {advice}")
        if matches[0] in found:
            raise WearoutError(f"{matches[0]} is given twice; keep one")
        found[matches[0]] = value
    return found


def _bounds(variable: Variable, ends: tuple[Any, ...]) -> Bounds:
    if len(ends) != 2 or variable.checked(ends[0]) > variable.checked(ends[1]):
        raise ParameterError(variable.name, f"needs a low and a high bound, as in '{variable.name}=1..20'")
    return variable.checked(ends[0]), variable.checked(ends[1])


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")
