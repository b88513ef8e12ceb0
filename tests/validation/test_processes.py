"""Built-in papers that are shared among processes."""

import time

import psutil
import pytest

from wearout.papers._files import NAMES
from wearout.validation import validate
from wearout.validation._built_in import built_in
from wearout.validation._running import _sharing, _workers

PAPERS = ("partial-product", "quasi-renewal-shock")


@pytest.fixture(scope="module")
def in_one_process():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_workers.subprocess, "Popen", lambda *_, **__: pytest.fail("a worker was started"))
        return validate(*PAPERS, threads=2).to_dict()


@pytest.fixture
def measured_here(monkeypatch):
    """Shares these papers, which are too short to be worth it."""
    places, measure = [], _sharing.measure_part
    monkeypatch.setattr(_workers, "_BYTES_PER_PROCESS", 1000)
    monkeypatch.setattr(
        _sharing, "measure_part", lambda paper, *rest: places.append((paper.name, rest[0])) or measure(paper, *rest)
    )
    return places


@pytest.fixture
def workers():
    """Lists those that have started since the test began."""
    earlier = psutil.Process().children()
    return lambda: [each for each in psutil.Process().children() if each not in earlier]


PARTS = sum(len(built_in(name).claims) + 1 for name in PAPERS)


@pytest.mark.parametrize("threads", [2, 3])
def test_workers_change_no_result(in_one_process, measured_here, workers, threads):
    steps = []

    def progress(done, total):
        steps.append((done, total))
        # This process has all it needs in its caches, and would be done before a worker had started.
        time.sleep(0.5 if len(measured_here) >= done else 0)

    report = validate(*PAPERS, threads=threads, progress=progress)
    assert 0 < len(measured_here) < PARTS
    assert report.to_dict() == in_one_process
    assert steps == sorted(steps)
    assert (steps[0][0], steps[-1]) == (0, (len(report.claims),) * 2)
    assert not workers()


def test_a_worker_that_started_early_takes_a_share(in_one_process, measured_here, workers, monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    with _workers.starting_early():
        early = workers()

        def progress(done, total):
            assert workers() == early
            time.sleep(0.5 if len(measured_here) >= done else 0)

        assert validate(*PAPERS, threads=2, progress=progress).to_dict() == in_one_process
    assert 0 < len(measured_here) < PARTS
    assert not workers()


@pytest.mark.parametrize("audits", [False, True])
def test_a_worker_that_started_early_and_is_not_needed_is_ended(workers, monkeypatch, audits):
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    with _workers.starting_early():
        assert workers()
        if audits:
            validate("partial-product", progress=lambda done, total: workers() and pytest.fail("it still runs"))
    assert not workers()


@pytest.mark.parametrize("fate", ["kill", "suspend"])
def test_the_claims_of_a_lost_worker_are_measured_here(in_one_process, measured_here, workers, fate):
    def lose(done, total):
        for each in workers():
            getattr(each, fate)()

    assert validate(*PAPERS, threads=2, progress=lose).to_dict() == in_one_process
    assert len(set(measured_here)) == PARTS
    assert not workers()


def test_with_no_python_to_start_all_is_measured_here(in_one_process, measured_here, monkeypatch):
    monkeypatch.setattr("sys.executable", None)
    assert validate(*PAPERS, threads=2).to_dict() == in_one_process


@pytest.mark.parametrize("shares", [2, 3, 7])
def test_the_shares_cover_every_claim_once(shares):
    places = [place for share in range(shares - 1) for place in _sharing._share(PAPERS, share, shares)]
    assert places == [(name, index) for name in PAPERS for index in range(len(built_in(name).claims) + 1)]


def test_an_interrupt_leaves_no_worker(measured_here, workers):
    def interrupt(done, total):
        assert workers()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        validate(*PAPERS, threads=2, progress=interrupt)
    assert not workers()


def test_no_built_in_paper_needs_the_test_points_that_a_worker_keeps():
    assert not any(built_in(name)._suggests for name in NAMES)
