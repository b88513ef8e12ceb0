import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing
from dataclasses import replace

import psutil
import pytest
from cases import EXAMPLES, ROOT, scenario
from pandas.testing import assert_frame_equal
from scipy import stats

from wearout import sweep
from wearout.sweeping import _running
from wearout.sweeping.workers import _local

PUMP = scenario("weibull-geometric")


@pytest.fixture
def eager(monkeypatch):
    """Start workers after the first point, however little is left."""
    monkeypatch.setattr(_running, "WORTH_SHARING", 0)


@pytest.fixture
def pools(monkeypatch):
    started, honest = [], _local.start
    monkeypatch.setattr(_local, "start", lambda *args: started.append(honest(*args)) or started[-1])
    return started


def test_a_tiny_sweep_starts_no_workers(pools):
    sweep(PUMP, "N", {"N": "1..20"}, workers=2)
    assert pools == []


def test_workers_give_the_same_table(eager, pools):
    model = replace(PUMP, repair=stats.lomax(5, scale=20))
    call = (model, ["N", "U,N=3"], {"costs.failure": "0..900 in 3", "limit": [5, 20]})
    options = {"method": "events", "cycles": 500, "seed": 3}
    assert_frame_equal(sweep(*call, **options, workers=2), sweep(*call, **options, workers=1), check_exact=True)
    assert [type(each) for each in pools] == [_local.LocalWorkers]


def test_a_point_that_kills_its_worker_is_the_only_one_lost(eager, tmp_path):
    parent = os.getpid()

    class Deadly(type(stats.expon)):
        def _cdf(self, x):
            if os.getpid() != parent:
                os._exit(1)
            return super()._cdf(x)

        def _sf(self, x):
            return 1 - self._cdf(x)

    lives = [stats.expon(scale=scale) for scale in (1, 2, 3, 4)]
    lives[2] = Deadly(a=0, name="deadly")()
    call = (PUMP, "T=2,N=1", {"operating.distribution": lives})
    with pytest.warns(UserWarning, match="1 of 4 points.*worker died"):
        table = sweep(*call, workers=2, checkpoint=tmp_path / "run")
    serial = sweep(*call, workers=1)
    assert_frame_equal(table.drop(2), serial.drop(2), check_exact=True)
    assert_frame_equal(sweep(*call, workers=1, checkpoint=tmp_path / "run"), serial, check_exact=True)


def test_a_model_that_cannot_be_pickled_runs_here(eager, pools):
    repair = stats.expon()
    repair.lock = threading.Lock()
    assert sweep(replace(PUMP, repair=repair), "N", {"N": "1..4"}, workers=2)["cost_rate"].notna().all()
    assert pools == [None]


def test_a_later_value_that_cannot_be_pickled_runs_here(eager, pools):
    repairs = [stats.expon(scale=scale) for scale in (1, 2, 3, 4)]
    repairs[3].lock = threading.Lock()
    assert sweep(PUMP, "N=2", {"repair.distribution": repairs}, workers=2)["cost_rate"].notna().all()
    assert pools == [None]


def test_workers_that_do_not_start_in_time_are_done_without(eager, pools, monkeypatch):
    monkeypatch.setattr(_local, "START_SECONDS", 0)
    assert sweep(PUMP, "N", {"N": "1..4"}, workers=2)["cost_rate"].notna().all()
    assert pools == [None]


class Misbehaving:
    """Stands for a job, and acts as a worker unpickles it."""

    def __init__(self, *call):
        self.call = call

    def __reduce__(self):
        return self.call


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
def test_a_silent_worker_counts_as_dead_but_a_busy_one_does_not(monkeypatch):
    def send_half_a_result():
        frame = sys._getframe()
        while "result_queue" not in frame.f_locals:
            frame = frame.f_back
        os.write(frame.f_locals["result_queue"]._writer.fileno(), (1000).to_bytes(4, "big"))
        os._exit(1)

    with closing(_local.LocalWorkers(1)) as workers:
        workers.require_able()
        monkeypatch.setattr(_local, "SILENCE_SECONDS", 1.5)
        for job in (Misbehaving(signal.raise_signal, (signal.SIGSTOP,)), Misbehaving(send_half_a_result, ())):
            ticket, deadline = workers.submit(job, []), time.monotonic() + 30
            while not (outcomes := workers.finished([ticket])):
                assert time.monotonic() < deadline
            assert outcomes == {ticket: None}
        ticket = workers.submit(Misbehaving(time.sleep, (100,)), [])
        assert not any(workers.finished([ticket]) for _ in range(9))
        [busy] = map(psutil.Process, workers._pids())
    assert not is_alive(busy)


SCRIPT = """
import sys, time, wearout
from wearout.sweeping import _running

def progress(done, total):
    if done >= 12:
        print("midway", flush=True)
        time.sleep(100)

_running.WORTH_SHARING = 0
print("top level", flush=True)
model = wearout.load(sys.argv[1])
wearout.sweep(model, "T,N=2", {"T": "100..139"}, checkpoint=sys.argv[2], workers=2, progress=progress)
"""


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_killed_script_leaves_no_workers_and_resumes(tmp_path, how):
    script, file = tmp_path / "no_guard.py", tmp_path / "run"
    script.write_text(SCRIPT)
    command = [sys.executable, script, EXAMPLES / "weibull-geometric.toml", file]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "2"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen(command, env=environment, preexec_fn=hear_ctrl_c, **pipes) as run:
        try:
            assert [run.stdout.readline(), run.stdout.readline()] == ["top level\n", "midway\n"]
            children = psutil.Process(run.pid).children(recursive=True)
            workers = [each for each in children if "--process-name" in each.cmdline()]
            assert [each.environ()["OPENBLAS_NUM_THREADS"] for each in workers] == ["1", "1"]
            run.send_signal(getattr(signal, how))
            run.wait(30)
        finally:
            run.kill()
    deadline = time.monotonic() + 30
    while any(map(is_alive, children)):
        assert time.monotonic() < deadline
        time.sleep(0.02)

    kept, counts = file.read_text(), []
    call = (PUMP, "T,N=2", {"T": "100..139"})
    resumed = sweep(*call, checkpoint=file, workers=1, progress=lambda done, total: counts.append(done))
    assert 12 <= counts[0] < 40
    assert file.read_text().startswith(kept)
    assert sorted(json.loads(line)["point"] for line in file.read_text().splitlines()[1:]) == list(range(40))
    assert_frame_equal(resumed, sweep(*call, workers=1), check_exact=True)


def hear_ctrl_c():
    # A shell starts background jobs with it ignored.
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
