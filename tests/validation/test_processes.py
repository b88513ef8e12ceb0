"""Built-in papers that are shared among processes."""

import psutil
import pytest

from wearout.validation import _processes, validate
from wearout.validation._built_in import NAMES, built_in

PAPERS = ("partial-product", "quasi-renewal-shock")


@pytest.fixture(scope="module")
def in_one_process():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_processes, "LocalWorkers", lambda count: pytest.fail("a worker was started"))
        return validate(*PAPERS, threads=1).to_dict()


@pytest.fixture
def measured_here(monkeypatch):
    names, measure = [], _processes.measure_paper
    monkeypatch.setattr(
        _processes, "measure_paper", lambda paper, *rest: names.append(paper.name) or measure(paper, *rest)
    )
    return names


@pytest.fixture
def workers():
    """Lists those that have started since the test began."""
    earlier = psutil.Process().children()
    return lambda: [
        each for each in psutil.Process().children() if each not in earlier and "--process-name" in each.cmdline()
    ]


def test_a_worker_changes_no_result(in_one_process, measured_here, workers):
    steps = []
    report = validate(*PAPERS, threads=2, progress=lambda *step: steps.append(step))
    assert measured_here == ["partial-product"]
    assert report.to_dict() == in_one_process
    assert steps == sorted(steps)
    assert (steps[0][0], steps[-1]) == (0, (len(report.claims),) * 2)
    assert not workers()


def test_the_paper_of_a_dead_worker_is_measured_here(in_one_process, measured_here, workers):
    def kill(done, total):
        for each in workers() if done == 1 else ():
            each.kill()

    assert validate(*PAPERS, threads=2, progress=kill).to_dict() == in_one_process
    assert measured_here == list(PAPERS)


def test_an_interrupt_leaves_no_worker(workers):
    def interrupt(done, total):
        assert workers()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        validate(*PAPERS, threads=2, progress=interrupt)
    assert not workers()


def test_no_built_in_paper_needs_the_test_points_that_a_worker_keeps():
    assert not any(built_in(name)._suggests for name in NAMES)
