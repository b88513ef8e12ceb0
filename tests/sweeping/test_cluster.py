import io
import logging
import socket
import sys

import pandas as pd
import psutil
import pytest
from cases import EXAMPLES, scenario
from distributed import Client, LocalCluster
from pandas.testing import assert_frame_equal
from typer.testing import CliRunner

from wearout import WearoutError, sweep
from wearout.cli import app
from wearout.sweeping import _cluster

PUMP = scenario("weibull-geometric")
LOOPBACK = {
    "host": "127.0.0.1",
    "protocol": "tcp",
    "dashboard_address": None,
    # Even with no dashboard the scheduler serves HTTP, by default on a fixed port.
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    "silence_logs": logging.CRITICAL,
}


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
        here, there = (
            CliRunner().invoke(app, command + more).stdout for more in ([], ["--scheduler", cluster.scheduler_address])
        )
        assert here == there
        assert len(pd.read_csv(io.StringIO(there))) == 6


def test_a_cluster_that_cannot_work_is_not_waited_for_for_ever(monkeypatch):
    monkeypatch.setattr(_cluster, "PATIENCE", 0.1)
    with (
        LocalCluster(n_workers=0, **LOOPBACK) as cluster,
        Client(cluster, set_as_default=False) as client,
        pytest.raises(WearoutError, match="no workers"),
    ):
        sweep(PUMP, "N", {"N": 1}, client=client)
    with pytest.raises(WearoutError, match="connection to the scheduler is closed"):
        sweep(PUMP, "N", {"N": 1}, client=client)


def test_an_address_with_no_scheduler(monkeypatch):
    monkeypatch.setattr(_cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(WearoutError, match="no Dask scheduler answers"):
            sweep(PUMP, "N", {"N": 1}, client=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_what_is_no_client(monkeypatch):
    with pytest.raises(WearoutError, match=r"must be a distributed\.Client"):
        sweep(PUMP, "N", {"N": 1}, client=4)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(WearoutError, match=r"wearout\[dask\]"):
        sweep(PUMP, "N", {"N": 1}, client=4)
