import json
import shutil
import warnings
from dataclasses import replace
from pathlib import Path

import pytest
from cases import scenario
from pandas.testing import assert_frame_equal
from scipy import stats

from wearout import WearoutError, __version__, sweep
from wearout.sweeping import _checkpoint
from wearout.sweeping._job import Job

PUMP = scenario("weibull-geometric")
CALL = {"model": PUMP, "policy": "N", "vary": {"N": "1..3"}, "workers": 1}
SIMULATED = CALL | {"method": "events", "cycles": 300}


@pytest.fixture
def file(tmp_path):
    return tmp_path / "run.jsonl"


@pytest.fixture
def computed(monkeypatch):
    numbers, honest = [], Job.row

    def row(job, point, **options):
        numbers.append(point.number)
        return honest(job, point, **options)

    monkeypatch.setattr(Job, "row", row)
    return numbers


def stop_after(points):
    def progress(done, total):
        if done == points:
            raise KeyboardInterrupt

    return progress


def test_a_file_cut_anywhere_resumes_with_no_point_lost_or_repeated(file, computed):
    whole = sweep(**CALL, checkpoint=file)
    content = file.read_bytes()
    ends = [at for at, byte in enumerate(content) if byte == ord("\n")]
    for cut in sorted({0, 1, *range(10, len(content), 61), *(end + step for end in ends for step in (-1, 0, 1))}):
        file.write_bytes(content[:cut])
        computed.clear()
        for _ in range(2):
            assert_frame_equal(sweep(**CALL, checkpoint=file), whole, check_exact=True)
        assert computed == [number for number, end in enumerate(ends[1:]) if end > cut]


def test_a_damaged_line_is_computed_again(file, computed):
    whole = sweep(**CALL, checkpoint=file)
    lines = file.read_bytes().splitlines()
    lines[2:3] = [b"\0" * 50, b'{"point":1}', b'{"point":-1,"cost_rate":1}', b'{"point":1,"cost_rate":"x"}', b"[]"]
    lines += [b'{"point":1,"cost_rate":null}', b'{"point":1,"cost_rate":NaN}']
    file.write_bytes(b"\xef\xbb\xbf" + b"\r\n".join(lines))
    assert_frame_equal(sweep(**CALL, checkpoint=file), whole, check_exact=True)
    assert computed == [0, 1, 2, 1]


def test_infinities_and_bad_points_are_kept(file, computed):
    call = CALL | {"model": scenario("partial-product"), "vary": {"N": [0, 40]}, "checkpoint": file}
    with pytest.warns(UserWarning, match="1 of 2"):
        first, second = sweep(**call), sweep(**call)
    assert_frame_equal(first, second, check_exact=True)
    assert (second["downtime"][1], computed) == (float("inf"), [0, 1])


def test_an_unexpected_fault_is_recorded_but_tried_again(file, monkeypatch):
    def evaluate(*_):
        raise MemoryError("no room")

    with monkeypatch.context() as patch, pytest.warns(UserWarning, match="MemoryError: no room"):
        patch.setattr("wearout.analytic.evaluate", evaluate)
        sweep(**CALL, checkpoint=file)
    assert sweep(**CALL, checkpoint=file)["cost_rate"].notna().all()


def test_an_unseeded_sweep_keeps_its_seed(file, computed):
    with pytest.raises(KeyboardInterrupt):
        sweep(**SIMULATED, checkpoint=file, progress=stop_after(2))
    resumed = sweep(**SIMULATED, checkpoint=file)
    assert computed == [0, 1, 2]
    assert_frame_equal(resumed, sweep(**SIMULATED, seed=resumed.attrs["seed"]), check_exact=True)


@pytest.mark.parametrize(
    ("change", "part"),
    [
        ({"model": replace(PUMP, costs=replace(PUMP.costs, failure=901))}, "scenario"),
        ({"policy": "T=100"}, "policy"),
        ({"vary": {"N": "2..4"}}, "values"),
        ({"vary": {"costs.failure": "1..3"}}, "parameters"),
        ({"cycles": 301}, "cycles"),
        ({"method": "fast"}, "method"),
        ({"seed": 2}, "seed"),
    ],
)
def test_a_different_sweep_is_refused(file, change, part):
    sweep(**SIMULATED, seed=1, checkpoint=file)
    before = file.read_bytes()
    with pytest.raises(WearoutError, match=rf"different sweep \(it differs in: {part}\)"):
        sweep(**SIMULATED | change, checkpoint=file)
    assert file.read_bytes() == before


def test_scipy_distributions_are_told_apart(file, computed):
    def call(counts):
        repair = stats.rv_histogram((counts, [0, 1, 2, 3]))()
        return sweep(**CALL | {"model": replace(PUMP, repair=repair)}, checkpoint=file)

    call([1, 2, 1])
    call([1, 2, 1])
    assert computed == [0, 1, 2]
    with pytest.raises(WearoutError, match="differs in: scenario"):
        call([2, 1, 2])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        *((text, "not a sweep checkpoint") for text in (b"N,cost\n1,2\n", b"x", b"\n", b'{"a": 1}', b"\x89PNG\0")),
        (b'{"wearout_sweep_checkpoint": 2}\n', "upgrade"),
        (b'{"wearout_sweep_checkpoint": 1, "se\n{"point":0}\n', "damaged"),
        (b'{"wearout_sweep_checkpoint": 1}\r{"point":0}\r', "damaged"),
    ],
)
def test_other_files_are_left_alone(file, content, message):
    file.write_bytes(content)
    with pytest.raises(WearoutError, match=message):
        sweep(**CALL, checkpoint=file)
    assert file.read_bytes() == content


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(WearoutError, match="not a regular file"):
        sweep(**CALL, checkpoint=tmp_path)


def test_two_sweeps_cannot_share_a_file(file):
    def second_sweep(done, total):
        with pytest.raises(WearoutError, match="in use by another sweep"):
            sweep(**CALL, checkpoint=file)

    sweep(**CALL, checkpoint=file, progress=second_sweep)
    assert [json.loads(line).get("point") for line in file.read_text().splitlines()] == [None, 0, 1, 2]


@pytest.mark.filterwarnings("ignore:.*another release computed")
def test_a_stored_format_1_file_resumes(file, computed):
    """Never write this file again: it stands for those that users have."""
    shutil.copy(Path(__file__).with_name("format-1.jsonl"), file)
    vary = {"costs.failure": "900", "T": "100..1000 in 3 log"}
    table = sweep(PUMP, "T,N=5", vary, method="events", cycles=300, checkpoint=file)
    assert computed == [2]
    assert list(table["seed"]) == list(sweep(PUMP, "T,N=5", vary, method="events", cycles=300, seed=7)["seed"])


@pytest.mark.parametrize(("first", "second", "count"), [("0.0.1", __version__, 1), (__version__, "0.0.1", 2)])
def test_points_of_another_release_are_kept_and_counted(file, computed, monkeypatch, first, second, count):
    with monkeypatch.context() as patch:
        patch.setattr(_checkpoint, "__version__", first)
        with pytest.raises(KeyboardInterrupt):
            sweep(**CALL, checkpoint=file, progress=stop_after(1))
        patch.setattr(_checkpoint, "__version__", second)
        with pytest.warns(UserWarning, match=rf"\(1 by wearout {first}\)"):
            sweep(**CALL, checkpoint=file)
    with pytest.warns(UserWarning, match=rf"\({count} by wearout 0.0.1\); this is wearout {__version__}"):
        sweep(**CALL, checkpoint=file)
    assert computed == [0, 1, 2]


def test_the_same_release_resumes_with_no_warning(file):
    whole = sweep(**CALL, checkpoint=file)
    with warnings.catch_warnings(action="error"):
        assert_frame_equal(sweep(**CALL, checkpoint=file), whole)
