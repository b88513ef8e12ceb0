"""Workers of a Dask cluster."""

import asyncio
import pickle
import time
import warnings
from collections.abc import Collection, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from typing import Any

from wearout._version import __version__
from wearout.common._errors import quoted
from wearout.model import WearoutError
from wearout.sweeping._job import Job, Row
from wearout.sweeping._notices import SweepNotice
from wearout.sweeping._points import Point
from wearout.sweeping.workers._task import Task, pickled

PATIENCE = 600.0
"""Seconds that a cluster may have no workers, as while they wait in a batch queue."""
CONNECT_SECONDS = 10.0
ANSWER_SECONDS = 60.0
"""How long a scheduler may take over a question before it counts as frozen."""
NOTICE_SECONDS = 3.0
_CLOSE_SECONDS = 3.0
_RECOUNT_SECONDS = 1.0


class ClusterWorkers:
    def __init__(self, client: Any) -> None:
        try:
            import distributed
        except ImportError:
            raise WearoutError("a cluster needs Dask: pip install 'wearout[dask]'") from None
        self._dask = distributed
        self._owns_client = isinstance(client, str) and bool(client.strip())
        if self._owns_client:
            client = _connected(client)
        elif not isinstance(client, distributed.Client) or client.asynchronous:
            raise WearoutError(f"client must be a distributed.Client or a scheduler's address, not {quoted(client)}")
        self._client = client
        self._tickets: set[Any] = set()
        self._checks: dict[str, Future[bool]] = {}
        self._threads, self._counted = 0, -_RECOUNT_SECONDS

    def slots(self) -> int:
        """Waits for a worker that has passed its check, so that no task is the first thing that a cluster meets."""
        if time.monotonic() - self._counted < _RECOUNT_SECONDS:
            return self._threads
        began, told = time.monotonic(), False
        while not (threads := self._checked_threads()):
            waited = time.monotonic() - began
            if waited > PATIENCE:
                raise WearoutError(f"the cluster has had no workers for {PATIENCE:g} s; start some, and sweep again")
            if waited >= NOTICE_SECONDS and not told:
                told = True
                message = f"the cluster has no workers that answer; waiting up to {PATIENCE:g} s for one"
                warnings.warn(message, SweepNotice, stacklevel=2)
            time.sleep(0.25)
        self._threads, self._counted = threads, time.monotonic()
        return threads

    def _checked_threads(self) -> int:
        with self._explained():
            threads = self._client.nthreads(callback_timeout=ANSWER_SECONDS)
            new = {
                address: asyncio.run_coroutine_threadsafe(_check(self._client, address), self._client.loop.asyncio_loop)
                for address in threads.keys() - self._checks.keys()
            }
            self._checks |= new
            wait(new.values(), CONNECT_SECONDS)
            answers = {address: self._checks[address].result() for address in threads if self._checks[address].done()}
        self._checks = {address: check for address, check in self._checks.items() if answers.get(address, True)}
        return sum(threads[address] for address, answered in answers.items() if answered)

    def submit(self, job: Job, points: list[Point]) -> Any:
        task = pickle.dumps(Task(pickled(job, points)))
        with self._explained():
            ticket = self._client.submit(pickle.loads, task, pure=False)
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
                    # Its worker died and Dask is computing it again, unless it is the scheduler that is silent.
                    self._client.nthreads(callback_timeout=ANSWER_SECONDS)
                    continue
                self._tickets.discard(ticket)
        return outcomes

    def close(self) -> None:
        with suppress(Exception):
            for check in self._checks.values():
                check.cancel()
            if self._tickets and self._client.status == "running":
                self._client.cancel(list(self._tickets))
        if self._owns_client:
            with suppress(Exception):
                self._client.close(timeout=_CLOSE_SECONDS)

    def _require_connection(self) -> None:
        if self._client.status != "running":
            raise WearoutError("the connection to the scheduler is closed; check that it is running, and sweep again")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            self._require_connection()
            yield
        except WearoutError:
            raise
        except TimeoutError:
            raise WearoutError(
                f"the Dask scheduler has not answered for {ANSWER_SECONDS:g} s; see to it, and sweep again"
            ) from None
        except Exception as error:
            self._require_connection()
            raise WearoutError(
                f"the Dask cluster failed ({_reason(error)}); check that it is running, that it has this version of "
                "Dask, and that every worker has this version of wearout"
            ) from error


def _connected(address: str) -> Any:
    import distributed

    class PromptClient(distributed.Client):
        def start(self, **options: Any) -> None:
            """Dask's own limit leaves out the handshake, which a port that is no scheduler's may never finish."""
            try:
                super().start(callback_timeout=1.1 * CONNECT_SECONDS, **options)
            except BaseException:
                with suppress(Exception):
                    self.close(timeout=_CLOSE_SECONDS)
                raise

    try:
        return PromptClient(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        reason = f"no greeting in {CONNECT_SECONDS:g} s" if isinstance(error, TimeoutError) else _reason(error)
        raise WearoutError(
            f"no Dask scheduler answers at {quoted(address)} ({reason}); give its address as tcp://HOST:PORT, "
            "with the scheduler's port and not the dashboard's or a worker's"
        ) from None


async def _check(client: Any, address: str) -> bool:
    """Whether the worker answered. Raises if it is unfit, which a task could only show by ending it."""
    answers = await client.scheduler.broadcast(msg={"op": "versions"}, workers=[address], on_error="ignore")
    if address not in answers:
        return False
    theirs, schedulers = answers[address]["packages"], (await client.scheduler.versions())["packages"]
    for name in ("dask", "distributed"):
        if theirs.get(name) != schedulers.get(name):
            raise WearoutError(
                f"the worker at {address} has {name} {theirs.get(name)}, but its scheduler has {schedulers.get(name)}: "
                "install the same on every machine"
            )
    # As source text: a function pickled by name needs wearout, and one pickled by value needs this very Python.
    for question, expected in (
        ("__import__('wearout').__version__", __version__),
        (f"bool(__import__({Task.__module__!r}))", True),
    ):
        answer = (await client.run(eval, question, {}, workers=[address], on_error="return"))[address]
        if isinstance(answer, OSError):
            return False
        if answer != expected:
            failed = isinstance(answer, Exception)
            fault = f"cannot import wearout ({_reason(answer)})" if failed else f"has wearout {answer}"
            raise WearoutError(f"the worker at {address} {fault}: install this wearout, {__version__}, on every worker")
    return True


def _reason(error: Exception) -> str:
    return f"{type(error).__name__}: {error}".partition("\n")[0].rstrip(": ")
