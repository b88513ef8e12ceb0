"""What only shows in a real process."""

import os
import subprocess
import sys

from cases import ROOT


def wearout(*arguments, python=(), stdout=subprocess.PIPE, cwd=None, **environment):
    return subprocess.run(
        [sys.executable, *python, "-m", "wearout", *arguments],
        stdout=stdout,
        stderr=subprocess.PIPE,
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
        timeout=120,
    )


def test_help_loads_no_engine():
    done = wearout("--help", python=["-X", "importtime"])
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.decode().splitlines()}
    assert done.returncode == 0
    assert b"simulate" in done.stdout
    assert "typer" in loaded
    assert not loaded & {"numba", "scipy", "pandas", "matplotlib"}


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = wearout("--version", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_an_ascii_terminal_in_any_folder(tmp_path):
    done = wearout("validate", "partial-product", cwd=tmp_path, PYTHONIOENCODING="ascii")
    assert (done.returncode, done.stderr) == (0, b"")
    assert "simulated +/- s.e." in done.stdout.decode("ascii")
