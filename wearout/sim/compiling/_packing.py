"""Choosing lanes, and moving the chosen ones together or apart. Only this file tells one processor from another."""

from collections.abc import Callable, Iterator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from wearout.sim.compiling._memory import address
from wearout.sim.compiling._vectors import LANES, MASK, REALS, call_llvm, lanes_of

_INT = ir.IntType(64)


@intrinsic
def has_wide_registers(_: Any) -> Any:
    """Whether a dozen vectors fit the registers. It is a constant, so the other branch is compiled away."""
    return types.boolean(), lambda context, builder, signature, values: ir.IntType(1)(_mover(context)[0] == 8)


@intrinsic
def chosen(_: Any, mask: Any) -> Any:
    """A mask as an integer with one bit for each lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(LANES)), _INT)

    return types.int64(MASK), generate


@intrinsic
def how_many(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, values: builder.ctpop(values[0])


@intrinsic
def pack(_: Any, pointer: Any, at: Any, vector: Any, bits: Any) -> Any:
    """Store the chosen lanes side by side. What follows them, up to a whole vector, is overwritten too."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        width, move = _mover(context)
        for lane, memory, part in _registers(builder, width, values[0], values[1], values[3]):
            builder.store(
                move(context, builder, lanes_of(builder, values[2], lane, width), part, True), memory, align=8
            )
        return context.get_dummy_value()

    return types.none(pointer, types.int64, REALS, types.int64), generate


@intrinsic
def unpack(_: Any, pointer: Any, at: Any, bits: Any) -> Any:
    """Load neighbouring values into the chosen lanes. The other lanes hold anything."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        width, move = _mover(context)
        registers = _registers(builder, width, *values)
        parts = [move(context, builder, builder.load(memory, align=8), part, False) for _, memory, part in registers]
        while len(parts) > 1:
            width *= 2
            order = ir.Constant(ir.VectorType(ir.IntType(32), width), list(range(width)))
            parts = [
                builder.shuffle_vector(low, high, order) for low, high in zip(parts[::2], parts[1::2], strict=True)
            ]
        return parts[0]

    return REALS(pointer, types.int64, types.int64), generate


def _registers(builder: Any, width: int, pointer: Any, at: Any, bits: Any) -> Iterator[tuple[int, Any, Any]]:
    """For each register of a vector: its first lane, the address of its chosen lanes, and its share of the bits."""
    for lane in range(0, LANES, width):
        part = builder.and_(builder.lshr(bits, _INT(lane)), _INT(2**width - 1))
        yield lane, address(builder, pointer, at, ir.VectorType(ir.DoubleType(), width)), part
        at = builder.add(at, builder.ctpop(part) if width > 1 else part)


def _mover(context: Any) -> tuple[int, Callable[..., Any]]:
    features = context.codegen().magic_tuple()[2].split(",")
    if "+avx512f" in features:
        return 8, _by_instruction
    if "+avx2" in features:
        return 4, _by_table
    return 1, lambda context, builder, vector, bits, together: vector


def _by_instruction(context: Any, builder: Any, vector: Any, bits: Any, together: bool) -> Any:
    # Within a register, merging with itself: the forms that store or zero are many times slower on AMD processors.
    mask = builder.bitcast(builder.trunc(bits, ir.IntType(8)), ir.VectorType(ir.IntType(1), 8))
    name = f"llvm.x86.avx512.mask.{'compress' if together else 'expand'}.v8f64"
    return call_llvm(builder, name, vector.type, vector, vector, mask)


def _by_table(context: Any, builder: Any, vector: Any, bits: Any, together: bool) -> Any:
    halves = ir.VectorType(ir.IntType(32), 8)
    orders = [sorted(range(8), key=lambda half: not choice >> half // 2 & 1) for choice in range(16)]
    if not together:
        orders = [list(map(order.index, range(8))) for order in orders]
    entries = ir.Constant(ir.ArrayType(halves, 16), [ir.Constant(halves, order) for order in orders])
    table = context.insert_unique_const(builder.module, f"wearout_orders_{together}", entries)
    order = builder.load(builder.gep(table, [_INT(0), bits]))
    moved = call_llvm(builder, "llvm.x86.avx2.permd", halves, builder.bitcast(vector, halves), order)
    return builder.bitcast(moved, vector.type)
