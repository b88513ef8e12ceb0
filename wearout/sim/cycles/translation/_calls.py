"""How a compiled cycle reaches the kernels and the streams."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from wearout.sim.compiling._jit import inlined
from wearout.sim.compiling._memory import Row, row
from wearout.sim.cycles.kernel import _records as r
from wearout.sim.cycles.kernel._records import Run, stream_at

CURSORS = types.CPointer(types.int64)
"""The address of the streams, and the place reached in each. They are on the stack, so as to end up in registers."""


def call(context: Any, builder: Any, function: Any, kinds: list[Any], values: list[Any]) -> Any:
    callee = context.typing_context.resolve_value_type(function)
    return context.get_function(callee, callee.get_call_type(context.typing_context, tuple(kinds), {}))(builder, values)


@intrinsic
def serve(_: Any, function: Any, run: Any, index: Any, first: Any, second: Any, third: Any) -> Any:
    """Call a kernel by its address."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(r.SERVICE.return_type, r.SERVICE.args)
        callee = builder.inttoptr(values[0], kind.as_pointer())
        # Numba's own helper would fill these with zeros, in every turn of the user's loop.
        with builder.goto_entry_block():
            slots = [builder.alloca(each) for each in (ir.DoubleType(), kind.args[1].pointee)]
        builder.call(callee, [*slots, *values[1:]])
        return builder.load(slots[0])

    return types.float64(types.int64, *r.SERVICE.args), generate


@intrinsic
def usually(_: Any, condition: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bit = ir.IntType(1)
        expect = cgutils.get_or_insert_function(builder.module, ir.FunctionType(bit, [bit, bit]), "llvm.expect.i1")
        return builder.call(expect, [values[0], cgutils.true_bit])

    return types.boolean(types.boolean), generate


@inlined
def next_variate(run: Run, cursors: Row, index: int) -> float:
    stream, at = stream_at(cursors[0], index), cursors[1 + index]
    if not usually(at != stream.end):
        serve(run.functions[r.REFILL], run, index, 0.0, 0.0, 0.0)
        at = stream.at
    cursors[1 + index] = at + 1
    return row(stream.values, 0)[at]
