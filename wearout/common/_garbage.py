"""Sparing Python's garbage collector the work that finds nothing."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_PER_COLLECTION = 2_000_000


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """For work that keeps most of what it makes, as an audit does and as the import of Numba does."""
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and max(usual[0], _OBJECTS_PER_COLLECTION), *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)
