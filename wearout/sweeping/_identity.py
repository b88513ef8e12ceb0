"""What makes two points, or two sweeps, the same. Seeds and stored checkpoints depend on every byte of this."""

import hashlib
import json
import math
from collections.abc import Mapping
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from wearout.common._warnings import silenced
from wearout.model import Distribution, SciPyDistribution, Trend
from wearout.model._scenario import _written
from wearout.model._scipy import RandomVariable, SciPyFamily, stated_mean
from wearout.model.cycles import CycleModel

_PROBES = (0.01, 0.25, 0.5, 0.75, 0.99)


def described(part: Any) -> Any:
    """A value, or a scenario's tables, in JSON's types."""
    if isinstance(part, float):
        return repr(part)
    if isinstance(part, SciPyDistribution) and not isinstance(part, SciPyFamily):
        return list(_fingerprint(part))
    if isinstance(part, Distribution | Trend):
        return described(_written(part))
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


def code_of(model: CycleModel) -> list[Any]:
    """What a cycle, its formula and its checks compute, whatever their comments and their place in a file."""
    cycle = model._cycle
    return _code([cycle._function, cycle._formula, *cycle._checks], [])


def _code(part: Any, seen: list[Any]) -> Any:
    """Functions are followed into the constants and helpers that they name, but not into installed packages."""
    part = getattr(part, "py_func", part)
    if isinstance(part, FunctionType):
        name = f"{part.__module__}.{part.__qualname__}"
        if name.startswith("wearout.") or "site-packages" in part.__code__.co_filename:
            return name
        if part in seen:
            return seen.index(part)
        seen.append(part)
        named = [part.__globals__.get(each) for each in _names(part.__code__)]
        held = [cell.cell_contents for cell in part.__closure__ or ()]
        return _code([part.__code__, part.__defaults__, part.__kwdefaults__, named, held], seen)
    if isinstance(part, CodeType):
        return [part.co_code.hex(), part.co_names, _code(part.co_consts, seen)]
    if isinstance(part, np.ndarray | np.generic):
        return _code(part.tolist(), seen)
    if isinstance(part, list | tuple | dict | frozenset):
        entries = (
            part.items() if isinstance(part, dict) else sorted(map(repr, part)) if type(part) is frozenset else part
        )
        return [_code(each, seen) for each in entries]
    return part if isinstance(part, int | float | str | Distribution | Trend) else None


def _names(code: CodeType) -> list[str]:
    return [*code.co_names, *(name for each in code.co_consts if isinstance(each, CodeType) for name in _names(each))]


def digest(part: Any) -> str:
    return hashlib.sha256(json.dumps(described(part), sort_keys=True).encode()).hexdigest()[:32]


def point_seed(seed: int, policy: str, changes: Mapping[str, Any]) -> int:
    """From what the point is, not from where it stands. 48 bits survive a reader that knows only doubles."""
    return int(digest([seed, policy, changes])[:12], 16)
