"""What makes two points, or two sweeps, the same. Seeds and stored checkpoints depend on every byte of this."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from wearout.model import Distribution, SciPyDistribution, Trend
from wearout.model._scenario import _written

_PROBES = (0.01, 0.25, 0.5, 0.75, 0.99)


def described(part: Any) -> Any:
    """A value, or a scenario's tables, in JSON's types."""
    if isinstance(part, float):
        return repr(part)
    if isinstance(part, SciPyDistribution):
        # A histogram or a user's own class has no parameters that tell it from another.
        return [part.frozen.dist.name, *(f"{each:.10g}" for each in (part.mean, *part.frozen.ppf(_PROBES)))]
    if isinstance(part, Distribution | Trend):
        return described(_written(part))
    if isinstance(part, Mapping):
        return {key: described(value) for key, value in part.items()}
    return [described(each) for each in part] if isinstance(part, list | tuple) else part


def digest(part: Any) -> str:
    return hashlib.sha256(json.dumps(described(part), sort_keys=True).encode()).hexdigest()[:32]


def point_seed(seed: int, policy: str, changes: Mapping[str, Any]) -> int:
    """From what the point is, not from where it stands. 48 bits survive a reader that knows only doubles."""
    return int(digest([seed, policy, changes])[:12], 16)
