"""Means, probabilities and variances: from the caller, or else as averages over simulated paths."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wearout.latex._errors import EvaluationError
from wearout.latex._tree import Node, multiplied, number
from wearout.latex.evaluating._values import Bound, Compiled, Values


@dataclass(frozen=True)
class RandomVariable:
    """What is inside E[...], with the indices of the sums around it. Given a lookup, it has a value for each path."""

    node: Node
    indices: tuple[tuple[str, Any], ...]
    _function: Compiled = field(compare=False)
    _values: Values = field(compare=False)

    def __call__(self, lookup: Callable[[str], Any]) -> np.ndarray:
        with np.errstate(all="ignore"):
            on_paths = self._function(Values(lookup, self._values.mean), dict(self.indices))
        self._values.spend(self.node.size * (1 + np.size(on_paths) / 5000))
        if not np.isfinite(on_paths).all():
            raise EvaluationError("the formula has no finite value on some of the simulated paths")
        return on_paths


def in_plain_means(node: Node) -> Node:
    """A probability, a variance or a conditional mean, written with means that have no condition."""
    subject, *given = node.args
    if node.op == "probability":
        return Node("mean", [Node("indicator", [subject]), *given])
    if node.op == "variance":
        square, mean = (Node("mean", [each, *given]) for each in (multiplied([subject, subject]), subject))
        return Node("add", [square, Node("negate", [Node("power", [mean, number(2)])])])
    if given:
        on_event = Node("mean", [multiplied([subject, Node("indicator", given)])])
        return Node("fraction", [on_event, Node("probability", given)])
    return node if subject.is_random else subject


def compile_average(node: Node, compiled: Callable[[Node], Compiled]) -> Compiled:
    if (plain := in_plain_means(node)) is not node:
        return compiled(plain)
    (subject,) = node.args
    function, free = compiled(subject), sorted(subject.free)

    def average(v: Values, b: Bound) -> Any:
        indices = tuple((name, b[name]) for name in free)
        if (mean := v.plain.known.get((node, indices))) is None:
            variable = RandomVariable(subject, indices, function, v)
            mean = v.mean(variable) if v.mean else float(np.mean(variable(v.plain.__getitem__)))
            v.plain.known[node, indices] = mean
        if not math.isfinite(mean):
            raise EvaluationError("the formula has a mean that is not finite")
        return mean

    return average
