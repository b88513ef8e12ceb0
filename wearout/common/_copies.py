"""Changed copies. In inner loops, ``copy.copy`` and ``dataclasses.replace`` would cost more than the work."""

from typing import Any, TypeVar

_Kind = TypeVar("_Kind")


def changed(original: _Kind, /, **attributes: Any) -> _Kind:
    """A shallow copy with other values of these attributes. No constructor runs, so nothing is checked."""
    other = object.__new__(type(original))
    vars(other).update(vars(original), **attributes)
    return other
