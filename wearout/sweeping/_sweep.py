"""``sweep``: check the arguments, resume, compute what is left, and build the table."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from wearout._version import __version__
from wearout.common._arguments import MOST_THREADS, checked_seed, checked_threads, whole
from wearout.common._blas import one_thread
from wearout.common._errors import quoted, real, suggestion
from wearout.common._files import PathLike
from wearout.common._progress import Report, reporter
from wearout.model import Model, Policy, WearoutError
from wearout.model._criteria import Criteria
from wearout.model._policy_checks import require_model
from wearout.model.cycles import CycleModel
from wearout.model.scenarios._parameters import tables_of
from wearout.sweeping._checkpoint import THROUGH_OBJECTS, opened
from wearout.sweeping._cycle_code import CycleCode
from wearout.sweeping._identity import described, digest
from wearout.sweeping._job import Job, Row
from wearout.sweeping._notices import BadPoints, SweepNotice
from wearout.sweeping._points import Grid, make_grid
from wearout.sweeping._results import Results
from wearout.sweeping._running import run_locally, run_on, waiting
from wearout.sweeping._sharing import Columns, run_shared
from wearout.sweeping.workers._cluster import ClusterWorkers
from wearout.sweeping.workers._task import pickled

if TYPE_CHECKING:
    import pandas as pd

METHODS = ("auto", "exact", "events", "fast")


def sweep(
    model: Model | CycleModel,
    policy: str | Policy | Mapping[str, Any] | Iterable[Any] | None,
    vary: Mapping[str, Any],
    *,
    method: str = "auto",
    cycles: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    min_availability: float | None = None,
    discount: float | None = None,
    horizon: float | None = None,
    objective: str = "cost",
    checkpoint: PathLike | None = None,
    workers: int | None = None,
    client: Any = None,
    progress: Report | bool | None = None,
) -> "pd.DataFrame":
    """Compute the cost rate at every combination of some parameters' values.

    Parameters
    ----------
    model : Model, or a cycle model
        The system, with the values of all that is not varied.
    policy : str, Policy or a list of them
        A part that is neither given nor varied, as in ``"T,N"``, is optimised at each point.
    vary : mapping
        From a scenario's dotted keys, or a policy's parts, to their values, as in ``{"costs.failure": [0, 100], "N":
        "1..20"}``. A cycle's parameters are spelled like ``"planned"`` and ``"life.shape"``.
    method : str, default "auto"
        ``"exact"``, or a method of ``simulate``: ``"events"`` or ``"fast"``. ``"auto"`` is exact wherever there is a
        formula, and simulates elsewhere.
    cycles, precision : optional
        When to stop at each simulated point, as for ``simulate``.
    seed : int, optional
        The seed of a simulated sweep. If left out, one is drawn and reported as ``table.attrs["seed"]``.
    min_availability : float, optional
        A floor on the availability of the policies that are optimised.
    discount, horizon, objective : optional
        The criteria, as for ``optimize``.
    checkpoint : str or path, optional
        A file that keeps the finished points. The same call resumes from it.
    workers : int, optional
        The most processes to use; by default, one for each core. The table does not depend on it.
    client : distributed.Client or str, optional
        A Dask client, or a scheduler's address, whose workers compute the points.
    progress : bool or callable, optional
        A function of (points done, points in all), True for a line on standard error, or False for none.

    Returns
    -------
    pandas.DataFrame
        One row for each point. A point with no answer has its reason under ``problem``.

    Examples
    --------
    >>> model = wearout.load("examples/weibull-geometric.toml")
    >>> table = wearout.sweep(model, "N", {"costs.failure": [0, 300, 900]})
    >>> table["best_n"].tolist()
    [6.0, 5.0, 4.0]
    """
    criteria = Criteria(discount, horizon, objective)
    if not isinstance(model, CycleModel):
        require_model(model)
        method = "exact" if method == "auto" and criteria.is_long_run else method
    grid = make_grid(model, policy, vary)
    job = _checked(Job(model, method, cycles, precision, seed, min_availability, criteria), grid)
    if workers is not None and client is not None:
        raise WearoutError("give either workers, for this machine, or a Dask cluster, not both")
    workers = checked_threads(None) if workers is None else whole("workers", workers, MOST_THREADS)
    results = Results(grid, job)

    with reporter(progress, "sweeping", "points") as report, opened(checkpoint) as store:
        if seed is None and store and store.seed is not None and method != "exact":
            job = replace(job, seed=store.seed)
        if store and (others := store.resume(_identity(job, grid), job.seed, results)):
            counts = ", ".join(f"{count:,} by wearout {release}" for release, count in others.items())
            message = (
                f"{checkpoint}: keeping points that another release computed ({counts}); this is wearout "
                f"{__version__}, whose results may differ. To compute them afresh, choose another checkpoint"
            )
            warnings.warn(message, SweepNotice, stacklevel=2)
        resumed = results.count

        def record(rows: list[tuple[int, Row]]) -> None:
            if store:
                store.add(each for each in rows if not each[1].get("retry"))
            for number, row in rows:
                results.add(number, row)
            report(results.count, grid.size)

        def record_columns(numbers: np.ndarray, columns: Columns) -> None:
            if store:
                cells = zip(*(each.tolist() for each in columns.values()), strict=True)
                store.add(zip(numbers.tolist(), (dict(zip(columns, row, strict=True)) for row in cells), strict=True))
            results.add_columns(numbers, columns)
            report(results.count, grid.size)

        report(resumed, grid.size)
        with one_thread():
            run_shared(job, grid, results.done, record_columns, has_cluster=client is not None)
        left = grid.size - results.count
        if left and client is None:
            run_locally(job, grid, results.done, workers, record)
        elif left:
            pickled(job, grid)  # Refuses before any wait for the cluster.
            run_on(ClusterWorkers(client), job, grid, waiting(results.done), left, record)

    table = results.table()
    used = results.methods or {"exact"}
    table.attrs = {"method": min(used) if len(used) == 1 else method, "seed": None if used == {"exact"} else job.seed}
    table.attrs.update(criteria.keywords)
    if len(problems := table["problem"][table["problem"] != ""]):
        message = f"{len(problems):,} of {grid.size:,} points have no result; see the column 'problem'. The first: "
        warnings.warn(message + problems.iloc[0], BadPoints, stacklevel=2)
    return table


def _checked(job: Job, grid: Grid) -> Job:
    """A fault that every point would share is refused at once."""
    if not isinstance(job.method, str) or job.method not in METHODS:
        raise WearoutError(f"unknown method {quoted(job.method)}: {suggestion(job.method, METHODS)}")
    if job.min_availability is not None:
        job = replace(job, min_availability=real("min_availability", job.min_availability))
        if not 0 <= (job.min_availability or 0) <= 1:
            raise WearoutError(f"min_availability must be between 0 and 1, not {job.min_availability:g}")
        if not grid.searched:
            raise WearoutError("min_availability limits a search: leave part of the policy open, as in 'N' or 'T,N'")
    if job.method == "fast" and (isinstance(job.model, CycleModel) or not job.criteria.is_long_run):
        raise WearoutError("the method 'fast' is for the built-in model in the long run: choose 'events'")
    if job.method == "exact":
        if given := [name for name in ("cycles", "precision", "seed") if getattr(job, name) is not None]:
            raise WearoutError(f"{given[0]} is for simulation: leave it out, or choose the method 'events' or 'fast'")
        return job

    from wearout.sim.running._stopping import checked_length

    cycles, precision = checked_length(job.cycles, job.precision)
    return replace(job, cycles=cycles, precision=precision, seed=checked_seed(job.seed))


def _identity(job: Job, grid: Grid) -> dict[str, Any]:
    identity = {
        "scenario": digest(tables_of(job.model)),
        "policy": digest([str(each) for each in grid.families]),
        "parameters": list(grid.axes),
        "values": digest(list(grid.axes.values())),
        **{name: described(getattr(job, name)) for name in ("method", "cycles", "precision", "min_availability")},
    }
    if isinstance(job.model, CycleModel):
        code = CycleCode(job.model)
        identity |= {"cycle": digest(code.direct), THROUGH_OBJECTS: digest(code.through_objects)}
    if criteria := described(job.criteria.keywords):
        # A release that knows no criteria compares only the keys above, and must see a difference there.
        identity |= criteria | {"method": [job.method, criteria]}
    return identity
