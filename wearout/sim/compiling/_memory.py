"""Moving vectors to and from memory.

Nothing here checks bounds: rows are longer than a block, so that the last vector may run past the last cycle.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from wearout.sim.compiling._vectors import REALS, WORDS, spread

Row = Any
"""A bare pointer, which costs less than an array to pass and to compile."""

_CACHE_LINE = 64


def aligned_record(dtype: np.dtype) -> Any:
    """A record of zeros that starts on a cache line."""
    memory = np.zeros(dtype.itemsize + _CACHE_LINE, np.uint8)
    return memory[-memory.ctypes.data % _CACHE_LINE :][: dtype.itemsize].view(dtype)[0]


@intrinsic
def row(_: Any, array: Any, index: Any) -> Any:
    """A row of a C-ordered array of two dimensions."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        table = context.make_array(array)(context, builder, values[0])
        return builder.gep(table.data, [builder.mul(values[1], builder.extract_value(table.shape, 1))])

    return types.CPointer(array.dtype)(array, types.int64), generate


@intrinsic
def offset(_: Any, pointer: Any, at: Any) -> Any:
    return pointer(pointer, types.int64), lambda context, builder, signature, values: builder.gep(values[0], values[1:])


def address(builder: Any, pointer: Any, at: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [at]), kind.as_pointer())


@intrinsic
def load(_: Any, pointer: Any, at: Any) -> Any:
    kind = REALS if pointer.dtype == types.float64 else WORDS

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(address(builder, values[0], values[1], kind.llvm), align=8)

    return kind(pointer, types.int64), generate


@intrinsic
def store(_: Any, pointer: Any, at: Any, vector: Any) -> Any:
    kind = REALS if pointer.dtype == types.float64 else WORDS

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = spread(context, builder, kind, signature.args[2], values[2])
        builder.store(value, address(builder, values[0], values[1], kind.llvm), align=8)
        return context.get_dummy_value()

    return types.none(pointer, types.int64, vector), generate
