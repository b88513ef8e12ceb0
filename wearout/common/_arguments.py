"""Checks on the arguments that many functions share: counts, seeds, threads and choices."""

import numbers
import secrets
from collections.abc import Collection
from typing import Any

from wearout.common._errors import WearoutError, quoted, suggestion

MOST_THREADS = 1024


def whole(name: str, value: Any, most: int) -> int:
    """A count. A float such as 1e6 will do."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value < 1 or not value <= most:
        raise WearoutError(f"{name} must be a whole number from 1 to {most:,}, not {quoted(value)}")
    if float(value) % 1:
        raise WearoutError(f"{name} must be a whole number, not {quoted(value)}")
    return int(float(value))


def checked_seed(seed: Any) -> int:
    if seed is None:
        # Short enough to type, and to survive a JSON reader that knows only doubles.
        return secrets.randbits(48)
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral) or int(seed) < 0:
        raise WearoutError(f"seed must be a whole number from 0 up, or left out, not {quoted(seed)}")
    return int(seed)


def checked_threads(threads: Any) -> int:
    if threads is not None:
        return whole("threads", threads, MOST_THREADS)
    from loky import cpu_count

    # It heeds a container's quota, as well as the affinity.
    return min(int(cpu_count()), MOST_THREADS)


def one_of(name: str, value: Any, allowed: Collection[str]) -> str:
    word = str(value).strip().lower()
    if word not in allowed:
        raise WearoutError(f"--{name.replace('_', '-')} cannot be {quoted(value)}: {suggestion(value, allowed)}")
    return word
