"""Silencing or redirecting the warnings of one thread alone.

``warnings.catch_warnings`` swaps the filters of the whole process, and threads that overlap restore the wrong ones.
"""

import re
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any


class _Pattern:
    """Stands for the regular expression of a filter, and matches only in the threads that asked for it."""

    pattern = "(?!)"
    """For libraries that copy the filters to other processes: there it matches nothing."""

    def __init__(self, message: str) -> None:
        self.expression = re.compile(message, re.IGNORECASE)
        self.threads: list[int] = []

    def match(self, text: str) -> bool:
        return threading.get_ident() in self.threads and bool(self.expression.match(text))


_PATTERNS: dict[tuple[str, str, type[Warning]], _Pattern] = {}
_LOCK = threading.RLock()


def silenced(message: str = "", category: type[Warning] = Warning) -> AbstractContextManager[None]:
    """Ignore this thread's warnings of a ``category`` whose text starts with the regular expression ``message``."""
    return _filtered("ignore", message, category)


@contextmanager
def redirected(category: type[Warning], show: Callable[[str], None]) -> Iterator[None]:
    """Hand ``show`` the text of every warning of a ``category``. For the command line: one thread at a time."""
    usual = warnings.showwarning

    def divert(message: Warning | str, kind: type[Warning], *place: Any, **more: Any) -> None:
        return show(str(message)) if kind is category else usual(message, kind, *place, **more)

    warnings.showwarning = divert  # type: ignore[assignment]
    try:
        with _filtered("always", "", category):
            yield
    finally:
        warnings.showwarning = usual


@contextmanager
def _filtered(action: str, message: str, category: type[Warning]) -> Iterator[None]:
    with _LOCK:
        key = action, message, category
        pattern = _PATTERNS.get(key) or _PATTERNS.setdefault(key, _Pattern(message))
        entry = (action, pattern, category, None, 0)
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
