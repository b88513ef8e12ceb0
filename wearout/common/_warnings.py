"""Silencing a library's warnings in one thread alone.

``warnings.catch_warnings`` swaps the filters of the whole process, and threads that overlap restore the wrong ones.
"""

import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress


class _Pattern:
    """Stands for the regular expression of a filter, and matches only in the threads that asked for it."""

    pattern = "(?!)"
    """For libraries that copy the filters to other processes: there it matches nothing."""

    def __init__(self, message: str) -> None:
        self.expression = re.compile(message, re.IGNORECASE)
        self.threads: list[int] = []

    def match(self, text: str) -> bool:
        return threading.get_ident() in self.threads and bool(self.expression.match(text))


_PATTERNS: dict[tuple[str, type[Warning]], _Pattern] = {}
_LOCK = threading.RLock()


@contextmanager
def silenced(message: str = "", category: type[Warning] = Warning) -> Iterator[None]:
    """Ignore this thread's warnings of a ``category`` whose text starts with the regular expression ``message``."""
    with _LOCK:
        pattern = _PATTERNS.get((message, category)) or _PATTERNS.setdefault((message, category), _Pattern(message))
        entry = ("ignore", pattern, category, None, 0)
        filters: list = warnings.filters  # type: ignore[assignment]
        if filters[:1] != [entry]:
            filters.insert(0, entry)
        pattern.threads.append(threading.get_ident())
    try:
        yield
    finally:
        with _LOCK:
            pattern.threads.remove(threading.get_ident())
            for each in () if pattern.threads else (filters, warnings.filters):
                with suppress(ValueError):
                    while True:
                        each.remove(entry)  # type: ignore[union-attr]
