"""LaTeX as authors type it, read into one tree that is both evaluated and typeset. Private, and knows no model."""

from wearout.latex._definitions import expanded, with_definitions
from wearout.latex._dimensions import Dimensions
from wearout.latex._errors import Divergent, EvaluationError, LatexError
from wearout.latex._symbols import Notation, Symbol
from wearout.latex._tree import Node, per_path
from wearout.latex._typeset import typeset
from wearout.latex.evaluating._arrays import ArrayValues, evaluate_on_arrays
from wearout.latex.evaluating._evaluate import evaluate, evaluate_quickly
from wearout.latex.evaluating._values import Distribution, Values
from wearout.latex.reading._statement import Statement, parse

__all__ = [
    "ArrayValues",
    "Dimensions",
    "Distribution",
    "Divergent",
    "EvaluationError",
    "LatexError",
    "Node",
    "Notation",
    "Statement",
    "Symbol",
    "Values",
    "evaluate",
    "evaluate_on_arrays",
    "evaluate_quickly",
    "expanded",
    "parse",
    "per_path",
    "typeset",
    "with_definitions",
]
