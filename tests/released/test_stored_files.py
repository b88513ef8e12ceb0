"""Files that a release wrote or read open whole."""

import json
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from released import stored

from wearout import plot

RELEASES = sorted(each.parent for each in Path(__file__).parent.glob("*/results.json"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def results(request, tmp_path, monkeypatch):
    """What the release computed. The test runs in a copy of its files."""
    monkeypatch.chdir(shutil.copytree(request.param, tmp_path / "files"))
    return json.loads(Path("results.json").read_text())


@pytest.mark.parametrize("scenario", stored.SCENARIOS)
def test_a_scenario_means_what_it_did(results, scenario):
    assert stored.means(scenario) == pytest.approx(results["means"][scenario], rel=1e-6)


def test_a_paper_file_gets_the_same_verdicts(results):
    assert stored.verdicts() == results["verdicts"]


@pytest.mark.filterwarnings("ignore:.*another release computed")
@pytest.mark.parametrize("name", stored.SWEEPS)
def test_a_checkpoint_resumes(results, name):
    file = Path(f"{name}.jsonl")
    header, *lines = file.read_text().splitlines()
    points = sorted(map(json.loads, lines), key=lambda point: point["point"])
    # A value that no computation gives shows that the point was read, and one point is left to do.
    kept = [point | {"cost_rate": 1234.5} for point in points[:-1]]
    file.write_text("".join(f"{line}\n" for line in [header, *map(json.dumps, kept)]))
    rows = stored.resume(name).to_dict("records")
    for row, point in zip(rows, kept, strict=False):
        same = {key: value for key, value in point.items() if key != "point" and value not in ("inf", None)}
        assert {key: row[key] for key in same} == same
    assert rows[-1]["cost_rate"] == pytest.approx(points[-1]["cost_rate"], rel=1e-6)


def test_a_sweep_saved_as_csv_is_drawn(results):
    plt.switch_backend("agg")
    table = pd.read_csv("sweep.csv")
    ax = plot.sweep(table[table["costs.failure"] == 300].drop(columns="costs.failure"))
    drawn = [list(line.get_ydata()) for line in ax.lines]
    plt.close("all")
    assert list(table["cost_rate"][table["costs.failure"] == 300]) in drawn
