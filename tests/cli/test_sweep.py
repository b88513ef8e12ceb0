import csv
import json
import shutil

import commands
import pytest
from cases import EXAMPLES, scenario

import wearout
from wearout.cli import _sweep_output


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copy(EXAMPLES / "weibull-geometric.toml", tmp_path / "pump.toml")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_sweep_output, "_BLOCK", 2)


def run(arguments, status=0):
    return commands.run("sweep", "pump.toml", *arguments.split(), status=status)


def test_csv_is_the_python_table(tmp_path):
    grid = "--vary costs.failure=0,900 --vary N=1..3"
    printed = run(grid).stdout
    table = wearout.sweep(scenario("weibull-geometric"), "N", {"costs.failure": [0, 900], "N": [1, 2, 3]})
    rows = [{name: str(value) for name, value in row.items()} for row in table.to_dict("records")]
    assert list(csv.DictReader(printed.splitlines())) == rows
    assert run(f"{grid} --out new/rates.csv").stdout == ""
    assert (tmp_path / "new/rates.csv").read_text() == printed


def test_json_with_a_bad_point_and_an_infinite_optimum():
    result = run("--vary operating.trend.ratio=-1,0.8,1.15 --json")
    bad, never, usual = json.loads(result.stdout, parse_constant=pytest.fail)["points"]
    assert (bad["cost_rate"], never["best_n"], usual["policy"]) == (None, "inf", "N=4")
    assert bad["problem"] in result.stderr


def test_the_varied_limit_implies_the_policy():
    assert json.loads(run("--vary u-=20 --vary N=3 --json").stdout)["points"][0]["policy"] == "U-=20,N=3"


def test_a_drawn_seed_is_reported_and_kept():
    command = "--vary N=1,2 --method events --cycles 3e2"
    first = run(f"{command} --checkpoint run")
    assert run(f"{command} --checkpoint run").output == first.output
    assert run(f"{command} --seed {first.stderr.split()[-1]}").stdout == first.stdout


def test_the_table_for_a_terminal(capsys):
    with pytest.warns(UserWarning):
        _sweep_output.show_table(wearout.sweep(scenario("weibull-geometric"), "T,N=5", {"costs.failure": [-1, 900]}))
    _, bad, good = capsys.readouterr().out.splitlines()
    assert bad.endswith("not -1")
    assert good.split()[:3] == ["900", "T=247.838,N=5", "7.908851"]


@pytest.mark.parametrize(
    ("grid", "label"),
    [("--vary N=1..3", "cost per unit time"), ("--vary costs.failure=0,900 --vary costs.replacement=9,999", "N*, the")],
)
def test_plots(tmp_path, grid, label):
    run(f"{grid} --plot picture.SVG")
    assert label in (tmp_path / "picture.SVG").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--vary N", "NAME=VALUES"),
        ("--vary N=1 --vary N=2", "twice"),
        ("--vary failure=1", "did you mean 'costs.failure'?"),
        ("--vary N=1 --plot picture.txt", "must end in one of .png"),
        ("--vary N=1 --vary T=1 --vary costs.failure=1 --plot p.png", "one or two parameters"),
        ("--vary N=1 --out pump.toml", "is the scenario, which would be lost"),
        ("--vary N=1 --out run", "is the file of --checkpoint"),
        ("--vary N=1 --out new/", "needs the name of a file"),
        ("--vary N=1 --out .", "cannot write a file there"),
        ("--vary N=1 --out pump.toml/rates.csv", "cannot write a file there"),
        ("--vary N=1 --workers 2 --scheduler tcp://127.0.0.1:0", "not both"),
    ],
)
def test_bad_input_is_refused_before_any_work(tmp_path, arguments, message):
    result = run(f"{arguments} --checkpoint run", status=2)
    assert (message in result.stderr, result.stdout) == (True, "")
    assert [each.name for each in tmp_path.iterdir()] == ["pump.toml"]


def test_a_sweep_with_no_good_point_fails_and_keeps_earlier_results(tmp_path):
    (tmp_path / "rates.csv").write_text("earlier")
    assert "no point has a result" in run("--vary N=0 --out rates.csv", status=2).stderr
    assert (tmp_path / "rates.csv").read_text() == "earlier"


def test_a_dash_is_standard_output(tmp_path):
    assert run("--vary N=1,2 --out -").stdout == run("--vary N=1,2").stdout
    assert not (tmp_path / "-").exists()


def test_resuming_another_release_is_said_in_one_line(tmp_path):
    first, file = run("--vary N=1..3 --checkpoint run"), tmp_path / "run"
    file.write_text(file.read_text().replace(f'"{wearout.__version__}"', '"0.0.1"'))
    second = run("--vary N=1..3 --checkpoint run")
    assert second.stdout == first.stdout
    [line] = second.stderr.splitlines()
    assert line.startswith("warning: run: keeping points that another release computed (3 by wearout 0.0.1)")
