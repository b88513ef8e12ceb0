"""What only shows in a real process."""

import os
import subprocess
import sys

import pytest
from cases import EXAMPLES, ROOT

PUMP = str(EXAMPLES / "partial-product.toml")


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


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("option", ["--version", "--help"])
def test_a_full_standard_output_is_a_plain_error(option):
    with open("/dev/full", "w") as full:
        done = wearout(option, stdout=full, PYTHONUNBUFFERED="")
    assert done.returncode == 2
    assert done.stderr.decode() == "error: standard output cannot be written (No space left on device)\n"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-", ">&- 2>&-"])
def test_a_message_with_nowhere_to_go_leaves_the_status(redirection):
    command = f'"$0" -m wearout evaluate absent.toml --policy N=1 {redirection}'
    done = subprocess.run(["sh", "-c", command, sys.executable], cwd=ROOT, capture_output=True, timeout=120)
    assert (done.returncode, done.stdout) == (2, b"")


@pytest.mark.parametrize(
    ("backend", "arguments", "written"),
    [
        ("module://absent.backend_inline", ["optimize", PUMP, "--policy", "N", "--plot", "a.eps"], "a.eps"),
        ("inline_absent", ["validate", "partial-product", "--out", "."], "report.html"),
    ],
)
def test_drawing_needs_no_backend_and_no_outside_program(tmp_path, backend, arguments, written):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nps.usedistiller: ghostscript\n")
    done = wearout(*arguments, cwd=tmp_path, MPLBACKEND=backend, PATH="")
    assert done.returncode == 0, done.stderr
    assert (tmp_path / written).stat().st_size > 10_000
