"""Calls from a kernel back to Python."""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

_INT = ir.IntType(64)
_Function = ctypes.CFUNCTYPE(None, ctypes.c_int64, ctypes.c_int64)


@contextmanager
def callback(function: Callable[[int, int], object], on_error: Callable[[], object]) -> Iterator[int]:
    """The address by which ``call_back`` reaches ``function``.

    An exception cannot cross a kernel, so it is raised on leaving. ``on_error`` must make the kernel end soon.
    """
    errors: list[BaseException] = []

    def guarded(request: int, count: int) -> None:
        try:
            if not errors:
                function(request, count)
        except BaseException as error:
            errors.append(error)
            on_error()

    pointer = _Function(guarded)
    # Not ctypes.cast, whose reference cycle would keep every batch alive until the next collection.
    yield ctypes.c_ssize_t.from_address(ctypes.addressof(pointer)).value
    if errors:
        raise errors[0]


@intrinsic
def call_back(_: Any, function: Any, request: Any, count: Any) -> Any:
    """Call a ``void(int64, int64)`` function by address, which unlike a ctypes object leaves the kernel cacheable."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.call(builder.inttoptr(values[0], ir.FunctionType(ir.VoidType(), [_INT, _INT]).as_pointer()), values[1:])
        return context.get_dummy_value()

    return types.none(types.int64, types.int64, types.int64), generate
