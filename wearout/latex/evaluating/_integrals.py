"""Integrals: from the caller's exact values where the integrand allows, and otherwise by adaptive quadrature."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from wearout.latex._errors import EvaluationError
from wearout.latex._tree import Node, multiplied
from wearout.latex.evaluating._arrays import ArrayValues, evaluate_on_arrays
from wearout.latex.evaluating._known_integrals import Term, known_terms
from wearout.latex.evaluating._quadrature import Function, noise_in, quadrature
from wearout.latex.evaluating._values import Bound, Compiled, Values, whole

_Compiler = Callable[[Node], Compiled]

_COST_OF_QUADRATURE = 2000


def compile_integral(node: Node, compiled: _Compiler) -> Compiled:
    lower, upper, _, _ = map(compiled, node.args)
    if node.is_random:
        raise EvaluationError("an integral cannot have a random limit or integrand")
    variable, (integrand, measure) = node.name, node.args[2:]
    terms = known_terms(integrand, measure, variable)
    # A chance may be known only to an absolute error, which tells where the integral is tiny.
    factors = integrand.args if integrand.op == "multiply" else [integrand]
    others = [each for each in factors if not (each.op == "bar" or (each.op == "symbol" and each.name.distribution))]
    bound = multiplied(others) if len(others) < len(factors) else None
    has_atom = measure.op == "symbol" and measure.name.distribution and measure.args[-1].op == "variable"

    def known(term: Term, v: Values, b: Bound, start: float, stop: float) -> Any:
        law, indices = None, []
        if term.law:
            key = term.law.name.key
            law, indices = v[key], [whole(compiled(each)(v, b), f"the index of {key}") for each in term.law.args[:-1]]
        value = term.up_to(law, indices, stop) if stop < math.inf else term.up_to_infinity(law, indices)
        value -= 0.0 if not start else term.up_to(law, indices, start) if start < math.inf else math.nan
        return compiled(term.scale)(v, b) * value if math.isfinite(value) else None

    def integral(v: Values, b: Bound) -> Any:
        start, stop = float(lower(v, b)), float(upper(v, b))
        if terms and 0 <= start <= stop and None not in (parts := [known(each, v, b, start, stop) for each in terms]):
            return sum(parts)
        v.spend(_COST_OF_QUADRATURE)

        def function_of(part: Node) -> Function:
            def function(points: np.ndarray, carefully: bool) -> Any:
                if carefully:
                    v.spend(node.size / 2 * len(points))
                    return np.array([float(compiled(part)(v, {**b, variable: u})) for u in points.tolist()])
                if v.precise:
                    return np.full(len(points), math.nan)
                values = ArrayValues(v.__getitem__, len(points))
                found = evaluate_on_arrays(part, values, {**b, variable: points}, v.steps_left)
                v.spend(node.size / 2 * np.count_nonzero(found == found) + v.steps_left - values.steps_left)
                return found

            return function

        g, levels, zero = function_of(integrand), function_of(measure), np.zeros(1)
        # A distribution's mass at 0 is counted, so that F_0, which is all there, has a total of 1.
        mass = levels(zero, True).item() if has_atom and start == 0 else 0

        def noise() -> float:
            return noise_in(function_of(bound), levels, start, stop) if bound and stop - start < math.inf else 0.0

        return quadrature(node, g, levels, start, stop, noise) + (mass and mass * g(zero, True).item())

    return integral
