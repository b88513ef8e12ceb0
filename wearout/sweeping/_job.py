"""Computing points: all that a worker does."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING, Any

from wearout._version import __version__
from wearout.common._blas import one_thread
from wearout.model import Model, Policy, WearoutError
from wearout.model._criteria import Criteria
from wearout.model.cycles import CycleFamily, CycleModel
from wearout.model.scenarios._parameters import policy_parts, with_parameters
from wearout.sweeping._families import Family, best_columns, family_at
from wearout.sweeping._identity import point_seed
from wearout.sweeping._points import Point

if TYPE_CHECKING:
    from wearout.optimizer import Optimum

Row = dict[str, Any]

MEANS = ("uptime", "downtime", "delay", "failures", "cycle_length", "availability")
SIMULATED = ("events", "fast")
TALLY = "tally."
CHUNK_SECONDS = 0.2
"""A worker hands back what it has once this has passed, which bounds what a kill can lose."""


@dataclass(frozen=True)
class Job:
    """What all the points of a sweep share."""

    model: Model | CycleModel
    method: str
    cycles: int | None
    precision: float | None
    seed: int | None
    min_availability: float | None
    criteria: Criteria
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
        from wearout.analytic import NoFormula, evaluate

        parts = policy_parts(self.model)
        changes = {name: value for name, value in point.values.items() if name not in parts}
        family = family_at(point.family, point.values)
        row["policy"] = str(family)
        model = with_parameters(self.model, changes)
        seed = None if self.seed is None else point_seed(self.seed, str(family), changes)
        simulates = self.method in SIMULATED
        if columns := best_columns(family):
            best = self._optimum(model, family, seed, threads)
            policy, simulates = best.policy, simulates or best.method != "exact"
            row |= {"policy": str(policy), "saving": best.saving, "warnings": "; ".join(best.warnings)}
            row |= {column: getattr(policy, name) for column, name in columns.items()}
            if not simulates:
                row |= _read(best, "error")
                # An optimum with no cap can have a known cost rate though its means are out of reach.
                with suppress(WearoutError):
                    means = evaluate(model, policy, **self.criteria.keywords)
                    row |= {name: value for name in MEANS if (value := getattr(means, name)) is not None}
        else:
            policy = family.at({}) if isinstance(family, CycleFamily) else Policy(*astuple(family))
            try:
                row |= {} if simulates else _read(evaluate(model, policy, **self.criteria.keywords), "error")
            except NoFormula:
                if self.method == "exact":
                    raise
                simulates = True
        if simulates:
            run = self._simulated(model, policy, seed, threads)
            row |= run | {"warnings": "; ".join(filter(None, (row.get("warnings"), run["warnings"])))}
        if self.method == "auto":
            row["method"] = "events" if simulates else "exact"

    def _optimum(self, model: Any, family: Family, seed: int | None, threads: int) -> "Optimum":
        from wearout.optimizer import optimize
        from wearout.optimizer.numerical._question import LEAST_CYCLES

        return optimize(
            model,
            str(family),
            min_availability=self.min_availability,
            method="exact" if self.method == "exact" else "auto",
            cycles=self.cycles and max(self.cycles, LEAST_CYCLES),
            seed=seed,
            threads=threads,
            **self.criteria.keywords,
        )

    def _simulated(self, model: Any, policy: Any, seed: int | None, threads: int) -> Row:
        from wearout.sim import simulate

        run = simulate(
            model,
            policy,
            cycles=self.cycles,
            precision=self.precision,
            seed=seed,
            threads=threads,
            method="events" if self.method == "auto" else self.method,
            progress=False,
            **self.criteria.keywords,
        )
        row = _read(run, "stderr", "cycles", "seed") | {"low": run.interval[0], "high": run.interval[1]}
        if isinstance(model, CycleModel):
            row |= {f"{TALLY}{name}": mean for name, mean in run.tallies.items() if name != "failures"}
        return row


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
