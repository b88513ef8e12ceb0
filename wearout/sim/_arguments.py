"""The simulator's methods."""

from typing import Any

from wearout.common._errors import WearoutError, quoted, suggestion

METHODS = ("events", "fast")


def is_fast(method: Any) -> bool:
    if not isinstance(method, str) or method not in METHODS:
        raise WearoutError(f"unknown method {quoted(method)}: {suggestion(method, METHODS)}")
    return method == "fast"
