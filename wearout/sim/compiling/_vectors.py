"""Vectors of doubles and of 64-bit words as Numba types, with Python's operators.

They are LLVM's own vectors, which it splits into whatever registers the processor has. So the kernels are vectorised
by construction, on any processor. A scalar operand stands for itself in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Vector = Any

LANES = 16
"""Numbers in a vector. Two registers' worth or more, so that the processor always has independent work."""


class VectorType(types.Type):
    def __init__(self, scalar: Any, width: int) -> None:
        self.scalar, self.width = scalar, width
        super().__init__(f"{scalar}x{LANES}")

    @property
    def llvm(self) -> Any:
        return ir.VectorType(ir.DoubleType() if self.scalar == types.float64 else ir.IntType(self.width), LANES)


REALS, WORDS, MASK = VectorType(types.float64, 64), VectorType(types.uint64, 64), VectorType(types.boolean, 1)


@register_model(VectorType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: VectorType) -> None:
        super().__init__(manager, kind, kind.llvm)


def spread(context: Any, builder: Any, kind: VectorType, given: Any, value: Any) -> Any:
    """A value as a vector of this kind."""
    if isinstance(given, VectorType):
        return value
    scalar = context.cast(builder, value, given, kind.scalar)
    first = builder.insert_element(ir.Constant(kind.llvm, None), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def call_llvm(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _define(operation: Any, emitters: dict[VectorType, Callable[..., Any]], result: Any = None) -> None:
    def kind_of(left: Any, right: Any) -> Any:
        return left if isinstance(left, VectorType) else right

    @type_callable(operation)
    def _(context: Any) -> Any:
        return lambda left, right: (result or kind_of(left, right)) if kind_of(left, right) in emitters else None

    @lower_builtin(operation, VectorType, VectorType)
    @lower_builtin(operation, VectorType, types.Number)
    @lower_builtin(operation, types.Number, VectorType)
    def _(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = kind_of(*signature.args)
        operands = (spread(context, builder, kind, *pair) for pair in zip(signature.args, values, strict=True))
        return emitters[kind](builder, *operands)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.fcmp_ordered(symbol, left, right)


_B = ir.IRBuilder
_define(operator.add, {REALS: _B.fadd, WORDS: _B.add})
_define(operator.sub, {REALS: _B.fsub})
_define(operator.mul, {REALS: _B.fmul})
_define(operator.truediv, {REALS: _B.fdiv})
_define(operator.and_, {WORDS: _B.and_, MASK: _B.and_})
_define(operator.or_, {WORDS: _B.or_, MASK: _B.or_})
_define(operator.xor, {WORDS: _B.xor})
_define(operator.lshift, {WORDS: _B.shl})
_define(operator.rshift, {WORDS: _B.lshr})
# Both are false for NaN, which is how the lanes past the last cycle drop out of everything.
_define(operator.gt, {REALS: _comparison(">")}, MASK)
_define(operator.le, {REALS: _comparison("<=")}, MASK)


def _generator(kind: VectorType, emit: Callable[..., Any]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return emit(builder, *(spread(context, builder, kind, *pair) for pair in pairs))

    return generate


def _on_reals(name: str) -> Callable[..., Any]:
    return lambda builder, *values: call_llvm(builder, f"llvm.{name}.v{LANES}f64", REALS.llvm, *values)


@intrinsic
def everywhere(_: Any, value: Any) -> Any:
    return REALS(value), _generator(REALS, lambda builder, vector: vector)


@intrinsic
def where(_: Any, mask: Any, yes: Any, no: Any) -> Any:
    return REALS(mask, yes, no), _generator(REALS, _B.select)


@intrinsic
def larger(_: Any, new: Any, old: Any) -> Any:
    """``old`` if either is NaN."""
    return REALS(new, old), _generator(REALS, lambda b, new, old: b.select(b.fcmp_ordered(">", new, old), new, old))


@intrinsic
def smaller(_: Any, new: Any, old: Any) -> Any:
    """``old`` if either is NaN."""
    return REALS(new, old), _generator(REALS, lambda b, new, old: b.select(b.fcmp_ordered("<", new, old), new, old))


@intrinsic
def multiply_add(_: Any, left: Any, right: Any, addend: Any) -> Any:
    """Rounded once if the processor can."""
    return REALS(left, right, addend), _generator(REALS, _on_reals("fmuladd"))


@intrinsic
def sqrt(_: Any, vector: Any) -> Any:
    return REALS(REALS), _generator(REALS, _on_reals("sqrt"))


@intrinsic
def bits_of(_: Any, vector: Any) -> Any:
    return WORDS(REALS), _generator(REALS, lambda builder, vector: builder.bitcast(vector, WORDS.llvm))


@intrinsic
def reals_from(_: Any, words: Any) -> Any:
    return REALS(WORDS), _generator(WORDS, lambda builder, words: builder.bitcast(words, REALS.llvm))


@intrinsic
def polynomial(_: Any, coefficients: Any, x: Any) -> Any:
    """From the highest power down. Even and odd powers are summed apart, which halves the chain of dependence."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        terms = [spread(context, builder, REALS, types.float64, c) for c in cgutils.unpack_tuple(builder, values[0])]
        fused, square = _on_reals("fmuladd"), builder.fmul(values[1], values[1])
        for place in range(2, len(terms)):
            terms[place] = fused(builder, terms[place - 2], square, terms[place])
        return fused(builder, terms[-2], values[1], terms[-1])

    return REALS(coefficients, REALS), generate


def lanes_of(builder: Any, vector: Any, start: int, count: int) -> Any:
    places = ir.Constant(ir.VectorType(ir.IntType(32), count), list(range(start, start + count)))
    return builder.shuffle_vector(vector, vector, places)


def _reduction(combine: Callable[..., Any]) -> Callable[..., Any]:
    def emit(builder: Any, vector: Any) -> Any:
        while half := vector.type.count // 2:
            vector = combine(builder, lanes_of(builder, vector, 0, half), lanes_of(builder, vector, half, half))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return _generator(REALS, emit)


@intrinsic
def sum_of(_: Any, vector: Any) -> Any:
    return types.float64(REALS), _reduction(_B.fadd)


@intrinsic
def largest_of(_: Any, vector: Any) -> Any:
    return types.float64(REALS), _reduction(lambda b, one, other: b.select(b.fcmp_ordered(">", one, other), one, other))
