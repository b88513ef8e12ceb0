"""Moving vectors to and from memory, and the other machine operations that Numba lacks.

Nothing here checks bounds: rows are longer than a block, so that the last vector may run past the last cycle.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from wearout.sim._layout import LANES
from wearout.sim._vectors import MASK, REALS, WORDS, call_llvm, lanes_of, spread

Row = Any
"""A bare pointer, which costs less than an array to pass and to compile."""

_INT = ir.IntType(64)


@intrinsic
def row(_: Any, array: Any, index: Any) -> Any:
    """A row of a C-ordered array of two dimensions."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        table = context.make_array(array)(context, builder, values[0])
        return builder.gep(table.data, [builder.mul(values[1], builder.extract_value(table.shape, 1))])

    return types.CPointer(array.dtype)(array, types.int64), generate


def _address(builder: Any, pointer: Any, at: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [at]), kind.as_pointer())


@intrinsic
def load(_: Any, pointer: Any, at: Any) -> Any:
    kind = REALS if pointer.dtype == types.float64 else WORDS

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(builder, values[0], values[1], kind.llvm), align=8)

    return kind(pointer, types.int64), generate


@intrinsic
def store(_: Any, pointer: Any, at: Any, vector: Any) -> Any:
    kind = REALS if pointer.dtype == types.float64 else WORDS

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = spread(context, builder, kind, signature.args[2], values[2])
        builder.store(value, _address(builder, values[0], values[1], kind.llvm), align=8)
        return context.get_dummy_value()

    return types.none(pointer, types.int64, vector), generate


@intrinsic
def chosen(_: Any, mask: Any) -> Any:
    """A mask as an integer with one bit for each lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(LANES)), _INT)

    return types.int64(MASK), generate


@intrinsic
def first_lanes(_: Any, count: Any) -> Any:
    """The bits of the first ``count`` lanes, or of all."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = call_llvm(builder, "llvm.smin.i64", _INT, values[0], _INT(LANES))
        return builder.sub(builder.shl(_INT(1), lanes), _INT(1))

    return types.int64(types.int64), generate


@intrinsic
def how_many(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, values: builder.ctpop(values[0])


@intrinsic
def pack(_: Any, pointer: Any, at: Any, vector: Any, bits: Any) -> Any:
    """Store the chosen lanes side by side. What follows them, up to a whole vector, is overwritten too."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start, place, whole, choice = values
        features = context.codegen().magic_tuple()[2].split(",")
        width, squeeze = next((each for name, each in _SQUEEZERS.items() if name in features), (1, _one_lane))
        for lane in range(0, LANES, width):
            part = builder.and_(builder.lshr(choice, _INT(lane)), _INT(2**width - 1))
            squeezed = squeeze(context, builder, lanes_of(builder, whole, lane, width), part)
            builder.store(squeezed, _address(builder, start, place, squeezed.type), align=8)
            place = builder.add(place, builder.ctpop(part) if width > 1 else part)
        return context.get_dummy_value()

    return types.none(pointer, types.int64, REALS, types.int64), generate


def _by_compress(context: Any, builder: Any, vector: Any, bits: Any) -> Any:
    # Into a register, merging with itself: the forms that store or zero are many times slower on AMD processors.
    mask = builder.bitcast(builder.trunc(bits, ir.IntType(8)), ir.VectorType(ir.IntType(1), 8))
    return call_llvm(builder, "llvm.x86.avx512.mask.compress.v8f64", vector.type, vector, vector, mask)


def _by_table(context: Any, builder: Any, vector: Any, bits: Any) -> Any:
    halves = ir.VectorType(ir.IntType(32), 8)
    orders = [sorted(range(8), key=lambda half: not choice >> half // 2 & 1) for choice in range(16)]
    entries = ir.Constant(ir.ArrayType(halves, 16), [ir.Constant(halves, order) for order in orders])
    table = context.insert_unique_const(builder.module, "wearout_packing_orders", entries)
    order = builder.load(builder.gep(table, [_INT(0), bits]))
    moved = call_llvm(builder, "llvm.x86.avx2.permd", halves, builder.bitcast(vector, halves), order)
    return builder.bitcast(moved, vector.type)


def _one_lane(context: Any, builder: Any, vector: Any, bits: Any) -> Any:
    return vector


_SQUEEZERS = {"+avx512f": (8, _by_compress), "+avx2": (4, _by_table)}


@intrinsic
def call_back(_: Any, address: Any, request: Any, count: Any) -> Any:
    """Call a ``void(int64, int64)`` function by address, which unlike a ctypes object leaves the kernel cacheable."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.call(builder.inttoptr(values[0], ir.FunctionType(ir.VoidType(), [_INT, _INT]).as_pointer()), values[1:])
        return context.get_dummy_value()

    return types.none(types.int64, types.int64, types.int64), generate
