"""Processes that each measure a share of the built-in papers, and send every claim as they finish it.

They take one line of orders. One that fails, dies or stalls only leaves more to this process, and one whose parent
has died ends at its next write. A pool would start later, and would restart a worker whose caches grow.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import IO, Any

from wearout.common._blas import ONE_THREAD
from wearout.papers._files import file_of

_BYTES_PER_PROCESS = 25_000
"""Less of a paper file than this is measured in about the time that a worker takes to start."""

# The engines' imports make many objects and no garbage.
_PROGRAM = (
    "import gc; gc.disable(); from wearout.validation._running._sharing import work; gc.enable(); "
    "work(*input().split())"
)
_started_early: list[subprocess.Popen[bytes]] = []


@contextmanager
def starting_early() -> Iterator[None]:
    """One worker loads the engines while a command line is still being read. An audit that needs none ends it."""
    if (os.cpu_count() or 1) > 1 and (process := _start()):
        _started_early.append(process)
    try:
        yield
    finally:
        _end_unused()


def _start() -> subprocess.Popen[bytes] | None:
    # In a frozen program the executable is not Python.
    if getattr(sys, "frozen", False):
        return None
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
    except (OSError, TypeError):
        return None


def _end_unused() -> None:
    while _started_early:
        with _started_early.pop() as process:
            process.kill()


class Workers:
    def __init__(self, names: Collection[str], seed: int, threads: int) -> None:
        sizes = {name: file_of(name).stat().st_size for name in names}
        by_size = sorted(names, key=lambda name: (sizes[name], name))
        # The longest papers are at the ends, so that processes meet in a short one, which costs least to start twice.
        self.names = by_size[-1:] + by_size[:-1]
        self.count = min(threads - 1, sum(sizes.values()) // _BYTES_PER_PROCESS)
        self.threads = threads // (self.count + 1)
        """For the simulations of each process."""
        self._seed = seed
        self._sent: SimpleQueue[tuple[int, Any]] = SimpleQueue()
        self._running: list[tuple[subprocess.Popen[bytes], threading.Thread]] = []

    def start(self) -> None:
        for share in range(self.count):
            if process := _started_early.pop() if _started_early else _start():
                reader = threading.Thread(target=self._read, args=(share, process.stdout), daemon=True)
                self._running.append((process, reader))
                reader.start()
                orders = " ".join(map(str, (share, self.count + 1, self._seed, self.threads, *self.names)))
                assert process.stdin
                with suppress(OSError), process.stdin:
                    process.stdin.write(f"{orders}\n".encode())
        _end_unused()

    def received(self, seconds: float = 0) -> Iterator[tuple[int, Any]]:
        """All that has come, by worker, once something has or the time is up."""
        with suppress(Empty):
            share, message = self._sent.get(timeout=seconds)
            while True:
                yield share, pickle.loads(message)
                share, message = self._sent.get_nowait()

    def stop(self) -> None:
        for process, _ in self._running:
            process.kill()

    def close(self) -> None:
        self.stop()
        for process, reader in self._running:
            reader.join()
            process.wait()

    def _read(self, share: int, stream: IO[bytes]) -> None:
        """The messages stay packed, as unpacking them here would import modules on two threads at once."""
        with stream, suppress(Exception):
            while True:
                self._sent.put((share, pickle.load(stream)))


def send(message: Any) -> None:
    pickle.dump(pickle.dumps(message), sys.stdout.buffer)
    sys.stdout.buffer.flush()
