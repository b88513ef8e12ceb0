"""How the kernels are compiled and cached."""

import functools
import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from numba import njit
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they need no reference counts.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """A part of a kernel."""
    return register_jitable(**_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """A part of a kernel that is merged into its callers, so that its vectors stay in registers."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def merged(function: Function) -> Function:
    """A part with a single caller, compiled as part of it. Each level of calls compiles all below it once more."""
    return njit(inline="always", **_OPTIONS)(function)


def kernel(function: Function) -> Function:
    """An entry point from Python: it releases the GIL, and is cached on disk if any folder can be written."""
    # Numba watches only the entry point's own file, but it names the cache after the function.
    function.__qualname__ += "_" + _source_digest()
    dispatcher = njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError):
        dispatcher._cache = _QuickCache(function)
    return dispatcher


class _QuickCache(FunctionCache):
    """Loads machine code without first readying the compiler, which imports SciPy and takes half a second."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        return super().load_overload(sig, _NeverRefreshed(target_context))


class _NeverRefreshed:
    def __init__(self, context: Any) -> None:
        self._context = context

    def refresh(self) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)


@functools.cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]
