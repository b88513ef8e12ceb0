"""Computing points: all that a worker does."""

import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from threadpoolctl import threadpool_limits

from wearout._version import __version__
from wearout.model import Model, Policy, PolicyFamily, WearoutError
from wearout.sweeping._identity import point_seed
from wearout.sweeping._parameters import POLICY_PARTS, with_parameters
from wearout.sweeping._points import Point

Row = dict[str, Any]

MEANS = ("uptime", "downtime", "delay", "failures", "cycle_length", "availability")
CHUNK_SECONDS = 0.2
"""A worker hands back what it has once this has passed, which bounds what a kill can lose."""


@dataclass(frozen=True)
class Job:
    """What all the points of a sweep share."""

    model: Model
    method: str
    cycles: int | None
    precision: float | None
    seed: int | None
    min_availability: float | None
    version: str = __version__

    def row(self, point: Point, threads: int = 1) -> Row:
        """The point's results, or as many as were reached and the ``problem`` that stopped the rest."""
        row: Row = {}
        try:
            self._fill(row, point, threads)
        except WearoutError as error:
            row["problem"] = str(error)
        except Exception as error:
            row["problem"] = f"unexpected {type(error).__name__}: {error}"
            row["retry"] = True
        return row

    def _fill(self, row: Row, point: Point, threads: int) -> None:
        from wearout.analytic import evaluate

        changes = {name: value for name, value in point.values.items() if name not in POLICY_PARTS}
        family = _family_at(point)
        row["policy"] = str(family)
        model = with_parameters(self.model, changes)
        if family.limit is None or family.n is None:
            policy, found = self._optimum(model, family)
            row |= found if self.method == "exact" else {name: found[name] for name in ("policy", "saving")}
            row |= {"best_limit": policy.limit, "best_n": policy.n}
        else:
            policy = Policy(family.kind, family.limit, family.n)
            if self.method == "exact":
                row |= _read(evaluate(model, policy), "error")
        if self.method != "exact":
            assert self.seed is not None
            row |= self._simulated(model, policy, point_seed(self.seed, str(family), changes), threads)

    def _optimum(self, model: Model, family: PolicyFamily) -> tuple[Policy, Row]:
        from wearout.analytic import evaluate
        from wearout.optimizer import optimize

        best = optimize(model, str(family), min_availability=self.min_availability)
        row = _read(best, "error", "saving")
        # An optimum with no cap can have a known cost rate though its means are out of reach.
        with suppress(WearoutError):
            means = evaluate(model, best.policy)
            row |= {name: getattr(means, name) for name in MEANS}
        return best.policy, row

    def _simulated(self, model: Model, policy: Policy, seed: int, threads: int) -> Row:
        from wearout.sim import simulate

        run = simulate(
            model,
            policy,
            cycles=self.cycles,
            precision=self.precision,
            seed=seed,
            threads=threads,
            method=self.method,
            progress=False,
        )
        return _read(run, "stderr", "cycles", "seed") | {"low": run.interval[0], "high": run.interval[1]}


def _family_at(point: Point) -> PolicyFamily:
    """The point's policy with its varied parts put in."""
    family, values = point.family, point.values
    limit = family.limit if family.kind == "N" else values.get(family.kind, values.get("limit", family.limit))
    return PolicyFamily.parse(str(PolicyFamily(family.kind, limit, values.get("N", family.n))))


def _read(result: Any, *extra: str) -> Row:
    row = {name: getattr(result, name, None) for name in ("cost_rate", *extra, *MEANS)}
    return row | {"policy": str(result.policy), "warnings": "; ".join(result.warnings)}


def run_chunk(job: Job, points: Sequence[Point]) -> tuple[list[Row], float]:
    """The rows of the first points, at least one, and the seconds they took."""
    if job.version != __version__:
        raise WearoutError(f"a worker has wearout {__version__}, not {job.version}: install the same on every machine")
    rows = []
    with one_thread():
        began = time.perf_counter()
        for point in points:
            rows.append(job.row(point))
            if time.perf_counter() - began > CHUNK_SECONDS:
                break
    return rows, time.perf_counter() - began


_lock = threading.Lock()
_limits: list[Any] = []


@contextmanager
def one_thread() -> Iterator[None]:
    """Hold BLAS to one thread, so that sums have one order everywhere and workers do not compete.

    The setting belongs to the process, so the last of a worker's threads to finish is the one to restore it.
    """
    # Only libraries that are already loaded can be limited.
    import_module("wearout.analytic")
    with _lock:
        _limits.append(_limits[0] if _limits else threadpool_limits(1, user_api="blas"))
    try:
        yield
    finally:
        with _lock:
            limit = _limits.pop()
            if not _limits:
                limit.restore_original_limits()
