import io
import logging
import os
import socket
import sys
import threading
import time
from contextlib import closing
from dataclasses import replace

import pandas as pd
import psutil
import pytest
from cases import EXAMPLES, scenario
from commands import run
from distributed import Client, LocalCluster
from pandas.testing import assert_frame_equal
from scipy import stats
from sweeping.script import from_script

from wearout import WearoutError, sweep
from wearout.sweeping.workers import _cluster

PUMP = scenario("weibull-geometric")
LOOPBACK = {
    "host": "127.0.0.1",
    "protocol": "tcp",
    "dashboard_address": None,
    # Even with no dashboard the scheduler serves HTTP, by default on a fixed port.
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    "silence_logs": logging.CRITICAL,
}


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, **LOOPBACK) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_cluster_gives_the_same_table_though_a_worker_is_killed(tmp_path):
    call = (PUMP, "T", {"T": "100..390 by 10", "N": "1..4"})
    options = {"method": "events", "cycles": 2000, "seed": 1}
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster, Client(cluster) as client:
        killed = []

        def kill_a_busy_worker(done, total):
            if 0 < done < total and not killed:
                busy = {address for address, tasks in client.processing().items() if tasks}
                for nanny in cluster.workers.values():
                    if nanny.worker_address in busy and not killed:
                        killed.append(psutil.Process(nanny.pid))
                        killed[0].kill()

        table = sweep(*call, **options, client=client, checkpoint=tmp_path / "run", progress=kill_a_busy_worker)
        assert len(killed) == 1
        assert not killed[0].is_running()
        assert len((tmp_path / "run").read_text().splitlines()) == 1 + len(table)
        assert_frame_equal(table, sweep(*call, **options, workers=1), check_exact=True)

        command = ["sweep", str(EXAMPLES / "weibull-geometric.toml"), "--vary", "T=100,200", "--vary", "N=1..3"]
        here, there = (run(*command, *more).stdout for more in ([], ["--scheduler", cluster.scheduler_address]))
        assert here == there
        assert len(pd.read_csv(io.StringIO(there))) == 6


def test_a_cluster_that_cannot_work_is_not_waited_for_for_ever(monkeypatch):
    monkeypatch.setattr(_cluster, "PATIENCE", 0.1)
    monkeypatch.setattr(_cluster, "NOTICE_SECONDS", 0)
    with (
        LocalCluster(n_workers=0, **LOOPBACK) as cluster,
        Client(cluster, set_as_default=False) as client,
        pytest.warns(UserWarning, match="no workers that answer; waiting"),
        pytest.raises(WearoutError, match="no workers"),
    ):
        sweep(PUMP, "N", {"N": 1}, client=client)
    with pytest.raises(WearoutError, match="connection to the scheduler is closed"):
        sweep(PUMP, "N", {"N": 1}, client=client)


@pytest.mark.parametrize("listening", [False, True])
def test_an_address_with_no_scheduler(monkeypatch, listening):
    monkeypatch.setattr(_cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        with pytest.raises(WearoutError, match="no Dask scheduler answers"):
            sweep(PUMP, "N", {"N": 1}, client=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_what_is_no_client(monkeypatch):
    with pytest.raises(WearoutError, match=r"must be a distributed\.Client"):
        sweep(PUMP, "N", {"N": 1}, client=4)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(WearoutError, match=r"wearout\[dask\]"):
        sweep(PUMP, "N", {"N": 1}, client=4)


def test_a_cycle_that_the_workers_cannot_import_gives_the_same_bits(client, tmp_path):
    model, options = from_script(tmp_path), {"vary": {"T": "20..80 by 20"}, "cycles": 500, "seed": 1}
    alone = sweep(model, None, workers=1, **options)
    (tmp_path / "model.py").unlink()
    assert_frame_equal(sweep(model, None, client=client, **options), alone, check_exact=True)


def test_a_model_that_cannot_be_pickled_is_not_blamed_on_the_cluster(client):
    repair = stats.expon()
    repair.lock = threading.Lock()
    with pytest.raises(WearoutError, match=r"^the model, or a value to vary, cannot be pickled.*lock"):
        sweep(replace(PUMP, repair=repair), "N", {"N": 1}, client=client)


def test_a_model_that_a_worker_cannot_unpickle(client):
    class NeedsAModule:
        def __reduce__(self):
            return __import__, ("only_on_the_caller",)

    repair = stats.expon()
    repair.part = NeedsAModule()
    with pytest.raises(WearoutError, match=r"^a worker cannot unpickle.*only_on_the_caller"):
        sweep(replace(PUMP, repair=repair), "N", {"N": 1}, client=client)


def test_the_port_of_the_dashboard_or_of_a_worker(client, monkeypatch):
    monkeypatch.setattr(_cluster, "CONNECT_SECONDS", 0.5)
    for address in (f"tcp://127.0.0.1:{client.cluster.scheduler.http_server.port}", *client.nthreads()):
        with pytest.raises(WearoutError, match=r"no Dask scheduler answers.*not the dashboard's"):
            sweep(PUMP, "N", {"N": 1}, client=address)


@pytest.mark.parametrize(
    ("module", "version", "message"),
    [
        ("wearout", None, "cannot import wearout"),
        ("wearout", "0.0.1", "has wearout 0.0.1"),
        ("wearout.sweeping.workers._task", None, "cannot import wearout .*_task"),
        ("distributed", "2023.1.0", "has distributed 2023.1.0, but its scheduler"),
    ],
)
def test_an_unfit_worker_is_named_and_stays_up(client, module, version, message):
    def disguise(dask_worker):
        dask_worker.patch = patch = pytest.MonkeyPatch()
        if version is None:
            patch.setitem(sys.modules, module, None)
        elif module == "wearout":
            patch.setattr("wearout.__version__", version)
        else:
            packages = dask_worker.versions()["packages"] | {module: version}
            patch.setitem(dask_worker.handlers, "versions", lambda: {"packages": packages})

    [address] = client.run(disguise)
    try:
        with pytest.raises(WearoutError, match=f"the worker at {address} {message}"):
            sweep(PUMP, "N", {"N": 1}, client=client)
    finally:
        client.run(lambda dask_worker: dask_worker.patch.undo())
    assert list(client.nthreads()) == [address]


@pytest.mark.parametrize("by_address", [False, True])
def test_ctrl_c_stops_a_running_point(client, tmp_path, monkeypatch, by_address):
    caller, begun, honest = os.getpid(), tmp_path / "begun", _cluster.ClusterWorkers.finished

    class Endless(type(stats.expon)):
        def _cdf(self, x):
            while os.getpid() != caller:
                begun.touch()
                time.sleep(0.01)
            return super()._cdf(x)

        def _sf(self, x):
            return 1 - self._cdf(x)

    def interrupted(self, tickets):
        if begun.exists():
            raise KeyboardInterrupt
        return honest(self, tickets)

    workers, vary = client.nthreads(), {"operating.distribution": [Endless(a=0, name="endless")()]}
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(_cluster.ClusterWorkers, "finished", interrupted)
        sweep(PUMP, "T=2,N=1", vary, client=client.scheduler.address if by_address else client)
    assert client.submit(abs, -1, pure=False).result(timeout=20) == 1
    assert "wearout-chunk" not in str(client.run(lambda: [each.name for each in threading.enumerate()]))
    assert_frame_equal(sweep(PUMP, "N", {"N": 2}, client=client), sweep(PUMP, "N", {"N": 2}))
    assert client.nthreads() == workers


def test_a_scheduler_that_freezes_ends_the_sweep(client, monkeypatch):
    thaw = threading.Event()

    def freeze(done, total):
        if done:
            monkeypatch.setattr(_cluster, "ANSWER_SECONDS", 0.3)
            client.cluster.loop.add_callback(thaw.wait, 30)

    try:
        with pytest.raises(WearoutError, match="scheduler has not answered"):
            sweep(PUMP, "N", {"N": "1..200"}, client=client.scheduler.address, progress=freeze)
    finally:
        thaw.set()


def test_a_scheduler_that_is_lost_ends_the_sweep(monkeypatch):
    monkeypatch.setattr(_cluster, "ANSWER_SECONDS", 1)
    with LocalCluster(n_workers=0, **LOOPBACK) as cluster:
        workers = _cluster.ClusterWorkers(cluster.scheduler_address)
    with closing(workers), pytest.raises(WearoutError, match="connection to the scheduler is closed"):
        workers.slots()
