"""What makes two points, or two sweeps, the same. Seeds and stored checkpoints depend on every byte of this."""

import hashlib
import json
import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from wearout.common._warnings import silenced
from wearout.model import Distribution, SciPyDistribution, Trend
from wearout.model._scipy import RandomVariable, SciPyFamily, stated_mean
from wearout.model.scenarios._tables import as_table

_PROBES = (0.01, 0.25, 0.5, 0.75, 0.99)


def described(part: Any) -> Any:
    """A value, or a scenario's tables, in JSON's types."""
    if isinstance(part, float):
        return repr(part)
    if isinstance(part, SciPyDistribution) and not isinstance(part, SciPyFamily):
        return list(_fingerprint(part))
    if isinstance(part, Distribution | Trend):
        return described(as_table(part))
    if isinstance(part, Mapping):
        return {key: described(value) for key, value in part.items()}
    return [described(each) for each in part] if isinstance(part, list | tuple) else part


@lru_cache(maxsize=256)
def _fingerprint(part: SciPyDistribution) -> tuple[str, ...]:
    """A histogram or a user's own class has no parameters that tell it from another."""
    if isinstance(part.frozen, RandomVariable):
        name, mean = type(part.frozen.given).__name__, part.mean
    else:
        # SciPy's own mean, right or wrong, is the one in stored checkpoints.
        name, mean = part.frozen.dist.name, stated_mean(part.frozen)
    with silenced():
        return name, *(f"{each:.10g}" for each in (mean if mean > 0 else math.inf, *part.frozen.ppf(np.array(_PROBES))))


def digest(part: Any) -> str:
    return hashlib.sha256(json.dumps(described(part), sort_keys=True).encode()).hexdigest()[:32]


def point_seed(seed: int, policy: str, changes: Mapping[str, Any]) -> int:
    """From what the point is, not from where it stands. 48 bits survive a reader that knows only doubles."""
    return int(digest([seed, policy, changes])[:12], 16)
