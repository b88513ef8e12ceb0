"""How the kernels are compiled and cached."""

import functools
import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from numba import njit
from numba.extending import register_jitable

from wearout.sim.compiling._interrupts import interrupts_between_passes

Function = TypeVar("Function", bound=Callable[..., Any])


def _if_known(**options: bool) -> dict[str, bool]:
    """Those of Numba's undocumented options that this release has. They only save time."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


# Kernels allocate nothing, so they need no reference counts.
_OPTIONS = {"error_model": "numpy", **_if_known(_nrt=False, no_cfunc_wrapper=True)}


def compiled(function: Function) -> Function:
    """A part of a kernel."""
    return register_jitable(**_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """A part of a kernel that is merged into its callers, so that its vectors stay in registers."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def merged(function: Function) -> Function:
    """A part that is tiny or has one caller, compiled into it. Each level of calls compiles all below it again."""
    return njit(inline="always", **_OPTIONS)(function)


def kernel(function: Function) -> Function:
    """An entry point from Python: it releases the GIL, and is cached on disk if any folder can be written."""
    dispatcher = njit(nogil=True, **_OPTIONS)(function)
    dispatcher.compile = interrupts_between_passes()(dispatcher.compile)
    # The cache rests on Numba's private names, and on a folder to write in. The kernel runs without either.
    with suppress(Exception):
        from wearout.sim.compiling._cache import Cache

        dispatcher._cache = Cache(function, _source_digest(), allocates="_nrt" not in _OPTIONS)
    return dispatcher


def keyed_kernel(function: Callable[..., Any], key: str, signature: tuple[Any, ...]) -> Any:
    """One that may allocate, and whose code ``key`` alone identifies. It is loaded if it is on the disk."""
    dispatcher = njit(nogil=True, **_if_known(no_cfunc_wrapper=True))(function)
    with suppress(Exception):
        from wearout.sim.compiling._cache import KeyedCache

        dispatcher._cache = KeyedCache(function, _source_digest(), key)
        if loaded := dispatcher._cache.load_overload(signature, dispatcher.targetctx):
            dispatcher.add_overload(loaded)
    return dispatcher


@functools.cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]
