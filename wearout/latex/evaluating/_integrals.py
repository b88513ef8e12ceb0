"""Integrals: from the caller's exact values where the integrand allows, and otherwise by adaptive quadrature."""

import heapq
import math
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from wearout.latex._errors import Divergent, EvaluationError
from wearout.latex._tree import ONE, Node, multiplied
from wearout.latex._typeset import typeset
from wearout.latex.evaluating._values import Bound, Compiled, Values, whole

_Compiler = Callable[[Node], Compiled]
# The integral between two limits, or None if the caller does not have it.
_Exact = Callable[[Values, Bound, float, float], float | None]
_Function = Callable[[float], float]

_TOLERANCE = 1e-9
_MOST_PANELS = 1500
_PANELS_BEFORE_NOISE = 16
_COST_OF_QUADRATURE = 2000


def compile_integral(node: Node, compiled: _Compiler) -> Compiled:
    lower, upper, integrand, measure = map(compiled, node.args)
    if node.is_random:
        raise EvaluationError("an integral cannot have a random limit or integrand")
    variable, law = node.name, node.args[3]
    exact = _exact(node.args[2], law, variable, compiled)
    # A chance may be known only to an absolute error, which tells where the integral is tiny.
    factors = node.args[2].args if node.args[2].op == "multiply" else node.args[2:3]
    others = [each for each in factors if not (each.op == "bar" or (each.op == "symbol" and each.name.distribution))]
    bound = compiled(multiplied(others)) if len(others) < len(factors) else None
    has_atom = law.op == "symbol" and law.name.distribution and law.args[-1].op == "variable"

    def integral(v: Values, b: Bound) -> Any:
        start, stop = float(lower(v, b)), float(upper(v, b))
        if exact and 0 <= start <= stop and (value := exact(v, b, start, stop)) is not None:
            return value

        v.spend(_COST_OF_QUADRATURE)

        def at(function: Compiled) -> _Function:
            def value(u: float) -> float:
                v.spend(node.size / 2)
                return float(function(v, {**b, variable: u}))

            return value

        # A distribution's mass at 0 is counted, so that F_0, which is all there, has a total of 1.
        mass = at(measure)(0.0) if has_atom and start == 0 else 0

        def noise() -> float:
            return (
                _panel(at(bound), at(measure), start, stop)[1] * _TOLERANCE
                if bound and stop - start < math.inf
                else 0.0
            )

        value = _quadrature(node, at(integrand), at(measure), start, stop, noise)
        return value + (mass and mass * at(integrand)(0.0))

    return integral


def _exact(integrand: Node, measure: Node, variable: str, compiled: _Compiler) -> _Exact | None:
    """By linearity, from the integrals of 1, F and 1 − F against du, and of 1 and u against dF."""
    if integrand.op in ("add", "negate") and variable in integrand.free:
        parts = [_exact(each, measure, variable, compiled) for each in integrand.args]
        sign = 1 if integrand.op == "add" else -1

        def total(v: Values, b: Bound, start: float, stop: float) -> float | None:
            values: list[Any] = [each and each(v, b, start, stop) for each in parts]
            return None if None in values else sign * sum(values)

        return total if all(parts) else None
    factors = integrand.args if integrand.op == "multiply" else [integrand]
    constants = [each for each in factors if variable not in each.free]
    if constants and integrand != ONE:
        scale = compiled(multiplied(constants))
        rest = _exact(multiplied([each for each in factors if variable in each.free]), measure, variable, compiled)
        return rest and (lambda v, b, *limits: None if (value := rest(v, b, *limits)) is None else scale(v, b) * value)
    if measure.op == "variable":
        if integrand == ONE:
            return lambda v, b, start, stop: stop - start if stop < math.inf else None
        barred = integrand.op == "bar"
        return _from_capped(
            integrand.args[0] if barred else integrand, "survival" if barred else "cdf", variable, compiled
        )
    if integrand == ONE or integrand.op == "variable":
        return _from_capped(measure, "mass" if integrand == ONE else "moment", variable, compiled)
    return None


def _from_capped(law: Node, wanted: str, variable: str, compiled: _Compiler) -> _Exact | None:
    if law.op != "symbol" or not law.name.distribution or law.args[-1] != Node("variable", name=variable):
        return None
    if any(variable in each.free for each in law.args[:-1]):
        return None
    key, parts = law.name.key, [compiled(each) for each in law.args[:-1]]

    def exact(v: Values, b: Bound, start: float, stop: float) -> float | None:
        cdf, indices = v[key], [whole(each(v, b), f"the index of {key}") for each in parts]
        capped: Any = getattr(cdf, "capped", None)
        if wanted != "mass" and (capped is None or (wanted == "cdf" and stop == math.inf)):
            return None

        def up_to(t: float) -> float:
            if wanted == "mass":
                return cdf(*indices, t) if t < math.inf else 1.0
            survival = capped(*indices, t)
            if wanted == "moment" and t < math.inf:
                return survival - t * (1 - cdf(*indices, t))
            return t - survival if wanted == "cdf" else survival

        value = up_to(stop) - (up_to(start) if start else 0.0)
        return value if math.isfinite(value) else None

    return exact


@cache
def _rule() -> tuple[list[float], np.ndarray]:
    """Gauss's nodes on (0, 1), and the matrix that takes M there and at both ends to their weights in ∫ g dM.

    SciPy's rules need the density M′, and a caller has only M.
    """
    nodes, weights = legendre.leggauss(10)
    points = np.concatenate([[-1], nodes, [1]])
    basis = np.linalg.inv(legendre.legvander(points, len(points) - 1))
    return ((nodes + 1) / 2).tolist(), weights[:, None] * legendre.legval(nodes, legendre.legder(basis)).T


def _panel(g: _Function, measure: _Function, a: float, b: float) -> tuple[float, float]:
    """The integral, and that of the integrand's size."""
    nodes, matrix = _rule()
    points = [a + (b - a) * each for each in nodes]
    levels = np.array([measure(each) for each in (a, *points, b)])
    with np.errstate(all="ignore"):
        terms = np.array([g(each) for each in points]) * (matrix @ (levels - levels[0]))
        if not math.isfinite(size := float(np.abs(terms).sum())):
            raise OverflowError
    return float(terms.sum()), size


def _quadrature(
    node: Node, g: _Function, measure: _Function, a: float, b: float, noise: Callable[[], float] = float
) -> float:
    if a == b:
        return 0.0
    if math.isnan(a - b):
        raise FloatingPointError
    if a > b:
        return -_quadrature(node, g, measure, b, a)
    if a == -math.inf:
        middle = min(b, 0.0)
        mirrored = _quadrature(node, lambda u: g(-u), lambda u: -measure(-u), -middle, math.inf)
        return mirrored + _quadrature(node, g, measure, middle, b)
    panels = _to_infinity(node, g, measure, a) if b == math.inf else [(a, b, *_panel(g, measure, a, b))]
    if b < math.inf and panels[0][3] < 1e-12 * abs(measure(b) - measure(a)):
        # What little there is may lie close to the start of a long range.
        edges = [a, *(a + (b - a) / 4**k for k in range(15, -1, -1))]
        panels = [(*ends, *_panel(g, measure, *ends)) for ends in pairwise(edges)]
    heap = [(-math.inf, *each) for each in panels]
    floor = 1e-300
    for splits in range(_MOST_PANELS):
        error, size = -sum(each[0] for each in heap), sum(each[4] for each in heap)
        if splits == _PANELS_BEFORE_NOISE:
            floor += noise()
        if error <= _TOLERANCE * size + floor:
            return math.fsum(each[3] for each in heap)
        _, start, stop, value, _ = heapq.heappop(heap)
        middle = (start + stop) / 2
        if stop - start < max(1e-13 * abs(middle), 1e-200):
            if error <= 1e-6 * size:
                return value + math.fsum(each[3] for each in heap)
            raise Divergent(f"the integral {typeset(node)} diverges, or is too steep to compute, at {middle:.3g}")
        halves = [(*ends, *_panel(g, measure, *ends)) for ends in ((start, middle), (middle, stop))]
        for half in halves:
            heapq.heappush(heap, (-abs(halves[0][2] + halves[1][2] - value) / 2, *half))
    raise EvaluationError(f"the integral {typeset(node)} does not settle to a value")


def _to_infinity(node: Node, g: _Function, measure: _Function, a: float) -> list[tuple[float, float, float, float]]:
    """Panels that grow until they add nothing. The unit of time is unknown, so they start small."""
    panels: list[tuple[float, float, float, float]] = []
    start, width, total, quiet = a, max(abs(a), 1.0) / 4**6, 0.0, 0
    while width < 1e100:
        panels.append((start, a + width, *_panel(g, measure, start, a + width)))
        total += (size := panels[-1][3])
        quiet = quiet + 1 if size <= 1e-13 * total else 0
        if quiet >= 2 and (total or width > 1e15):
            return panels
        if width > 1e30 and size >= 0.999 * panels[-2][3]:
            raise Divergent(f"the integral {typeset(node)} diverges: its integrand does not fall fast enough")
        start, width = a + width, width * 4
    raise EvaluationError(f"the integral {typeset(node)} converges too slowly to be computed, if it converges at all")
