"""Workers of a Dask cluster."""

import pickle
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from wearout.model import WearoutError
from wearout.model._errors import quoted
from wearout.sweeping._grid import Point
from wearout.sweeping._job import Job, Row, run_chunk

PATIENCE = 600.0
"""Seconds that a cluster may have no workers, as while they wait in a batch queue."""
CONNECT_SECONDS = 10.0
_RECOUNT_SECONDS = 1.0


class ClusterWorkers:
    def __init__(self, client: Any) -> None:
        try:
            import distributed
        except ImportError:
            raise WearoutError("a cluster needs Dask: pip install 'wearout[dask]'") from None
        self._dask = distributed
        self._owns_client = isinstance(client, str)
        if self._owns_client:
            try:
                client = distributed.Client(client, timeout=CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError, TypeError, RuntimeError) as error:
                raise WearoutError(
                    f"no Dask scheduler answers at {quoted(client)} ({error}); give its address as tcp://HOST:PORT"
                ) from None
        elif not isinstance(client, distributed.Client) or client.asynchronous:
            raise WearoutError(f"client must be a distributed.Client or a scheduler's address, not {quoted(client)}")
        self._client = client
        self._tickets: set[Any] = set()
        self._threads, self._counted, self._staffed = 0, -_RECOUNT_SECONDS, time.monotonic()

    def slots(self) -> int:
        now = time.monotonic()
        if now - self._counted >= _RECOUNT_SECONDS:
            with self._explained():
                self._threads, self._counted = sum(self._client.nthreads().values()), now
            if self._threads:
                self._staffed = now
            elif now - self._staffed > PATIENCE:
                raise WearoutError(f"the cluster has had no workers for {PATIENCE:g} s; start some, and sweep again")
        return max(self._threads, 1)

    def submit(self, job: Job, points: list[Point]) -> Any:
        from cloudpickle import dumps

        with self._explained():
            # As bytes, so that Dask does not search the points for futures, and the scheduler never opens them.
            ticket = self._client.submit(_run_pickled, dumps((job, points)), pure=False)
        self._tickets.add(ticket)
        return ticket

    def finished(self, tickets: Collection[Any]) -> dict[Any, tuple[list[Row], float] | None]:
        self.slots()
        outcomes: dict[Any, tuple[list[Row], float] | None] = {}
        with self._explained():
            with suppress(TimeoutError), self._client.as_current():
                self._dask.wait(list(tickets), timeout=0.25, return_when="FIRST_COMPLETED")
            for ticket in [each for each in tickets if each.done()]:
                try:
                    outcomes[ticket] = ticket.result(timeout=5)
                except self._dask.KilledWorker:
                    outcomes[ticket] = None
                except TimeoutError:
                    # Its worker died before handing it over, and Dask is computing it again.
                    continue
                self._tickets.discard(ticket)
        return outcomes

    def close(self) -> None:
        with suppress(Exception):
            if self._tickets and self._client.status == "running":
                self._client.cancel(list(self._tickets))
        if self._owns_client:
            self._client.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            if self._client.status != "running":
                raise OSError("the connection to the scheduler is closed")
            yield
        except WearoutError:
            raise
        except Exception as error:
            reason = str(error).partition("\n")[0].rstrip(":")
            raise WearoutError(
                f"the Dask cluster failed ({type(error).__name__}: {reason}); check that it is running, and that "
                "the scheduler and every worker have this version of wearout"
            ) from error


def _run_pickled(cargo: bytes) -> tuple[list[Row], float]:

    return run_chunk(*pickle.loads(cargo))
