"""Ctrl-C while Numba compiles.

LLVM calls back into Python through ctypes, which drops any exception, as do the finalisers of llvmlite's objects.
An interrupt raised there is lost, or leaves a function half compiled. So it is held until the next compiler pass.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from types import FrameType
from typing import Any

from numba.core import event


@contextmanager
def interrupts_between_passes() -> Iterator[None]:
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    held = _HeldInterrupt(handler)
    with ExitStack() as stack:
        stack.callback(held.deliver)
        stack.callback(signal.signal, signal.SIGINT, handler)
        signal.signal(signal.SIGINT, held.hold)
        # A Numba that does not announce its passes is interrupted when it has finished.
        with suppress(ValueError):
            stack.enter_context(event.install_listener("numba:run_pass", held))
        yield


class _HeldInterrupt(event.Listener):
    def __init__(self, handler: Callable[[int, FrameType | None], object]) -> None:
        self._handler, self._is_held = handler, False

    def hold(self, number: int, frame: FrameType | None) -> None:
        self._is_held = True

    def deliver(self) -> None:
        if self._is_held and threading.current_thread() is threading.main_thread():
            self._is_held = False
            self._handler(signal.SIGINT, None)

    def on_start(self, _: Any) -> None:
        self.deliver()

    def on_end(self, _: Any) -> None:
        pass
