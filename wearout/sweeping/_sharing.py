"""Searching many points at once, where they can share the work. What that leaves is computed point by point."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from wearout.model import Model, PolicyFamily, WearoutError
from wearout.model.scenarios._parameters import policy_parts, with_parameters
from wearout.sweeping._families import best_columns, family_at
from wearout.sweeping._job import Job
from wearout.sweeping._points import Grid

Columns = dict[str, np.ndarray]

_FEWEST, _MOST = 16, 20_000
"""Points in one search. Fewer do not repay it, and more would delay the progress and the checkpoint."""
_MOST_WITH_LIMITS = 1000


def run_shared(
    job: Job, grid: Grid, done: np.ndarray, record: Callable[[np.ndarray, Columns], None], *, has_cluster: bool
) -> None:
    """Which points share a search depends on the grid alone, so that a resumed sweep has the same digits."""
    is_plain = job.method in ("exact", "auto") and job.min_availability is None and not job.criteria.keywords
    if not (is_plain and isinstance(job.model, Model)) or grid.size < _FEWEST:
        return
    from wearout.optimizer.many import optimize_many, shared_parameters

    for place, stated in enumerate(grid.families):
        assert isinstance(stated, PolicyFamily)
        has_limits = stated.kind != "N" and stated.n is None
        if not best_columns(stated, grid.axes) or (has_cluster and has_limits):
            continue
        shared = [name for name in grid.axes if name in shared_parameters(job.model, stated)]
        for numbers, varied in _groups(grid, place, shared, _MOST_WITH_LIMITS if has_limits else _MOST):
            if done[numbers].all():
                continue
            others = {name: value for name, value in grid.point(int(numbers[0])).values.items() if name not in shared}
            with suppress(WearoutError):
                family, parts = family_at(stated, others), policy_parts(job.model)
                model = with_parameters(job.model, {name: each for name, each in others.items() if name not in parts})
                if family == stated and set(shared) <= set(shared_parameters(model, stated)):
                    found = vars(optimize_many(model, stated, varied))
                    new = ~np.isnan(found["cost_rate"]) & ~done[numbers]
                    record(
                        numbers[new], _columns(job, model, stated, {name: each[new] for name, each in found.items()})
                    )


def _groups(grid: Grid, family: int, shared: list[str], most: int) -> Iterator[tuple[np.ndarray, Columns]]:
    """The numbers of points that differ only along the shared axes, and their values there."""
    size = math.prod(len(grid.axes[name]) for name in shared)
    if size < _FEWEST:
        return
    places = [list(grid.axes).index(name) for name in shared]
    numbers = np.arange(family, grid.size, len(grid.families)).reshape(grid.shape[:-1])
    values = np.meshgrid(*(np.array(grid.axes[name], float) for name in shared), indexing="ij")
    for group in np.moveaxis(numbers, places, range(-len(places), 0)).reshape(-1, size):
        for part in np.array_split(np.arange(size), math.ceil(size / most)):
            yield group[part], {name: each.ravel()[part] for name, each in zip(shared, values, strict=True)}


def _columns(job: Job, model: Model, family: PolicyFamily, found: Columns) -> Columns:
    limits, counts = found.pop("limit"), found.pop("n")
    pairs = list(zip(limits.tolist(), counts.tolist(), strict=True))
    written = {pair: str(PolicyFamily(family.kind, *pair)) for pair in set(pairs)}
    texts = {"policy": [written[pair] for pair in pairs], "warnings": ["; ".join(model._remarks)] * len(pairs)}
    if job.method == "auto":
        texts["method"] = ["exact"] * len(pairs)
    return (
        {name: np.array(each, object) for name, each in texts.items()}
        | {"best_limit": limits, "best_n": counts}
        | found
    )
