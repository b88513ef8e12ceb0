"""Integrals that need no quadrature: sums and multiples of those of 1, F and 1 − F by du, and of 1 and u by dF."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal

from wearout.latex._tree import ONE, Node, multiplied


@dataclass(frozen=True)
class Term:
    """A multiple of one such integral. ``law`` is F at the variable, and the integral of 1 by du has none."""

    wanted: Literal["length", "cdf", "survival", "mass", "moment"]
    law: Node | None = None
    scale: Node = ONE

    def up_to(self, law: Any, indices: list[Any], t: Any) -> Any:
        """From 0 to a finite t, which may be an array. NaN if the caller does not have it."""
        if self.wanted == "length":
            return t
        cdf = getattr(law, "cdf", law)
        if self.wanted == "mass":
            return cdf(*indices, t)
        if getattr(law, "capped", None) is None:
            return math.nan
        survival = law.capped(*indices, t)
        if self.wanted == "moment":
            return survival - t * (1 - cdf(*indices, t))
        return t - survival if self.wanted == "cdf" else survival

    def up_to_infinity(self, law: Any, indices: list[Any]) -> Any:
        if self.wanted == "mass":
            return 1.0
        if self.wanted in ("length", "cdf") or getattr(law, "capped", None) is None:
            return math.nan
        return law.capped(*indices, math.inf)


@lru_cache(maxsize=4096)
def known_terms(integrand: Node, measure: Node, variable: str) -> list[Term] | None:
    """What the integral is the sum of, or None if some part of it needs quadrature."""
    if integrand.op in ("add", "negate") and variable in integrand.free:
        parts = [known_terms(each, measure, variable) for each in integrand.args]
        terms = [term for each in parts for term in each or ()] if all(parts) else None
        return terms if integrand.op == "add" else _scaled(terms, Node("negate", [ONE]))
    factors = integrand.args if integrand.op == "multiply" else [integrand]
    constants = [each for each in factors if variable not in each.free]
    if constants and integrand != ONE:
        rest = multiplied([each for each in factors if variable in each.free])
        return _scaled(known_terms(rest, measure, variable), multiplied(constants))
    if measure.op != "variable":
        if integrand != ONE and integrand.op != "variable":
            return None
        term = Term("mass" if integrand == ONE else "moment", measure)
    elif integrand == ONE:
        return [Term("length")]
    else:
        term = Term("survival", integrand.args[0]) if integrand.op == "bar" else Term("cdf", integrand)
    return [term] if term.law and _is_law_at(term.law, variable) else None


def _scaled(terms: list[Term] | None, factor: Node) -> list[Term] | None:
    return terms and [replace(each, scale=multiplied([factor, each.scale])) for each in terms]


def _is_law_at(node: Node, variable: str) -> bool:
    if node.op != "symbol" or not node.name.distribution:
        return False
    *indices, time = node.args
    return time == Node("variable", name=variable) and not any(variable in each.free for each in indices)
