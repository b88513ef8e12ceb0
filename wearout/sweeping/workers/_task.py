"""A chunk of points as a Dask task, which ends when it is cancelled."""

import ctypes
import pickle
import sys
import threading
import traceback
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import Any

from wearout.model import WearoutError
from wearout.sweeping._job import Row, run_chunk

_WATCH_SECONDS = 0.5
_UNSAFE_TO_INTERRUPT = ("importlib", "_frozen_importlib", "numba", "llvmlite")


def pickled(*parts: Any) -> bytes:
    from cloudpickle import dumps

    try:
        return dumps(parts)
    except Exception as error:
        raise WearoutError(
            f"the model, or a value to vary, cannot be pickled for the cluster ({type(error).__name__}: {error}); "
            "take that object out of it, or sweep without a cluster"
        ) from error


@dataclass(frozen=True)
class Task:
    """Runs when it is unpickled, so that Dask is given only ``pickle.loads`` and bytes.

    A function that a worker cannot import would end the worker and its nanny. This way it only fails the task.
    """

    payload: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_until_cancelled, (self.payload,)


class _Cancelled(BaseException):
    """Not an Exception, which would pass for the problem of one point."""


def _run_until_cancelled(payload: bytes) -> tuple[list[Row], float]:
    """Dask only marks a running task as cancelled. It does so on request, and also when the task's client dies."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    outcome: Future[tuple[list[Row], float]] = Future()
    # In a thread of its own, so that an interruption that comes late cannot reach Dask's code.
    thread = threading.Thread(target=_compute, args=(payload, outcome), name="wearout-chunk", daemon=True)
    thread.start()
    while not wait([outcome], _WATCH_SECONDS).done and thread.is_alive():
        if task.state == "cancelled" or worker.status.name in ("closing", "closed"):
            _interrupt(thread)
    return outcome.result(0)


def _compute(payload: bytes, outcome: Future) -> None:
    try:
        outcome.set_result(run_chunk(*_unpickled(payload)))
    except Exception as error:
        outcome.set_exception(error)
    except BaseException:
        outcome.set_exception(WearoutError("a worker was interrupted; sweep again"))


def _unpickled(payload: bytes) -> Any:
    try:
        return pickle.loads(payload)
    except Exception as error:
        raise WearoutError(
            f"a worker cannot unpickle the model, or a value to vary ({type(error).__name__}: {error}); "
            "install what it needs on every worker, or sweep without a cluster"
        ) from None


def _interrupt(thread: threading.Thread) -> None:
    """As Ctrl-C would, but not while it imports or compiles: the worker must stay fit for the next sweep."""
    if thread.ident is None or (top := sys._current_frames().get(thread.ident)) is None:
        return
    modules = (str(frame.f_globals.get("__name__")) for frame, _ in traceback.walk_stack(top))
    if not any(name.startswith(_UNSAFE_TO_INTERRUPT) for name in modules):
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident), ctypes.py_object(_Cancelled))
