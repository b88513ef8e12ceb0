import io
import os
import sys
import threading
import time
from contextlib import redirect_stderr

import pytest

from wearout.common import _progress
from wearout.common._progress import elapsed_time, reporter


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


def visible(text):
    line = ""
    for part in text.split("\r"):
        line = part + line[len(part) :]
    return line.rstrip(" ")


@pytest.fixture
def at_once(monkeypatch):
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(_progress, "_REDRAW_SECONDS", 0.001)


@pytest.mark.parametrize("stream", [Terminal, Notebook])
def test_a_count_is_redrawn_and_then_erased(stream, at_once):
    with redirect_stderr(stream()) as err, reporter(None, "sweeping", "points") as report:
        report(0, 2000)
        time.sleep(0.01)
        report(1000, 2000)
        assert visible(err.getvalue()).startswith("sweeping: 1,000 of 2,000 points, about ")
        report(2000, 2000)
        assert visible(err.getvalue()) == "sweeping: 2,000 of 2,000 points"
    assert visible(err.getvalue()) == ""


@pytest.mark.parametrize("stream", [Terminal, Notebook])
def test_a_clock_is_erased_and_stopped_even_by_an_interrupt(stream, at_once):
    before = set(threading.enumerate())
    with redirect_stderr(stream()) as err, pytest.raises(KeyboardInterrupt), elapsed_time("searching"):
        deadline = time.monotonic() + 30
        while not err.getvalue() and time.monotonic() < deadline:
            time.sleep(0.001)
        raise KeyboardInterrupt
    assert "searching: " in err.getvalue()
    assert visible(err.getvalue()) == ""
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize(("stream", "quiet"), [(io.StringIO, 0), (Terminal, 3600)])
def test_nothing_is_drawn_in_a_file_or_for_quick_work(stream, quiet, monkeypatch):
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", quiet)
    with redirect_stderr(stream()) as err, elapsed_time("searching"), reporter(None, "sweeping", "points") as report:
        report(0, 2)
        time.sleep(0.01)
        report(2, 2)
    assert err.getvalue() == ""


def test_a_requested_line_stays_and_fits_the_terminal(monkeypatch):
    monkeypatch.setattr(Terminal, "fileno", lambda self: 2)
    monkeypatch.setattr(os, "get_terminal_size", lambda descriptor: os.terminal_size((17, 24)))
    with redirect_stderr(Terminal()) as err, reporter(True, "sweeping", "points") as report:
        report(2, 2)
    assert err.getvalue() == "\rsweeping: 2 of 2\n"


def test_a_stream_that_closes_does_not_stop_the_work():
    with redirect_stderr(Terminal()), reporter(True, "sweeping", "points") as report:
        report(1, 2)
        drawn = sys.stderr.getvalue()
        sys.stderr.close()
        report(2, 2)
    assert drawn == "\rsweeping: 1 of 2 points"
