import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from cases import EXAMPLES, ROOT

from wearout.validation import validate

TEMPLATE = (EXAMPLES / "my_paper.py").read_text(encoding="utf-8")
PAPER = """\
from wearout.validation import Claim, Formula, Paper
def cost(s):
    up, down = s.sum(1, s.N, s.lam), s.sum(1, s.N - 1, s.mu)  # é
    return (s.c * down - s.r * up + s.cp * s.tau + s.R) / (up + down + s.tau)
def other(s):
    {body}
PAPER = Paper("mine", [Claim("eq-1", "One", Formula(other, "N")), Claim("eq-2", "Two", Formula(cost, "N"))])
"""
RIGHT = PAPER.format(body="return cost(s)")


def written(source, name="paper.py", encoding="utf-8"):
    Path(name).write_text(source, encoding=encoding)
    return name


def test_the_template_holds():
    validate(EXAMPLES / "my_paper.py").assert_holds()


@pytest.mark.parametrize(
    ("right", "shifted", "failing"),
    [
        ("s.mu(n) * s.F(n))", "s.mu(n) * s.F(n - 1))", ["eq-1", "theorem-1"]),
        ("(s.N - 1) * s.wait", "s.N * s.wait", ["theorem-2"]),
    ],
)
def test_one_shifted_index_fails(run, right, shifted, failing):
    result = run("validate", written(TEMPLATE.replace(right, shifted)), "--strict", "--json", status=1)
    claims = json.loads(result.stdout)["claims"]
    assert {c["id"]: c["verdict"] for c in claims if c["verdict"] != "holds"} == dict.fromkeys(failing, "fails")


def test_a_formula_for_delta_shocks(run):
    model = "Model(DeltaShocks(Exponential(10), 2, Geometric(0.9)), repair=Exponential(3), costs=Costs(replacement=90))"
    source = PAPER.format(
        body="return s.R / (s.sum(1, s.N, lambda n: 10 / -expm1(-0.2 / 0.9 ** (n - 1))) + 3 * s.N - 3)"
    )
    source = source.replace('"N")', f'"N", on={model})')
    validate(written(f"from math import expm1\nfrom wearout import *\n{source}")).assert_holds()


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return 1 / 0", "ZeroDivisionError: division by zero (paper.py, line 6)"),
        ("return float('nan')", "returns nan (paper.py, line 5)"),
        ("cost(s)", "returns None (paper.py, line 5)"),
        ("return s.lamda(1)", "did you mean 'lam'?"),
        ("raise SystemExit(0)", "SystemExit: 0 (paper.py, line 6)"),
        ("return other(s)", "RecursionError"),
        ("return s.wait", "the model has none"),
    ],
)
def test_a_broken_formula_stops_nothing_else(run, body, message):
    broken, sound = validate(written(PAPER.format(body=body))).claims
    assert (broken.verdict, sound.verdict) == ("ill-posed", "holds")
    assert message in broken.summary


def test_an_error_is_shown_even_if_the_formula_fails_elsewhere(run):
    result = run("validate", written(PAPER.format(body="return cost(s) / (s.N - 1)")))
    assert "fails" in result.stdout and "(paper.py, line 6)" in result.stdout


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = 1\ndef f(:\n", "paper.py, line 2: SyntaxError"),
        ("import sys\n\nsys.exit(0)", "paper.py, line 3: the file exits"),
        ("import no_such_module", "paper.py, line 1: ModuleNotFoundError"),
        ("import wearout\nwearout.load('gone.toml')", "paper.py, line 2: gone.toml: cannot be read"),
        (RIGHT.replace('other, "N"', 'other, "Q"'), "paper.py, line 7: policy 'Q'"),
        ("", "paper.py: defines no paper"),
        ("from wearout.validation import Paper\nP = Paper('a', [])", "has no claims"),
        ("\0\0\0\1", "not a text file"),
    ],
)
def test_a_file_that_does_not_load(run, source, message):
    result = run("validate", written(source), "--json", status=2)
    assert message in result.stderr and "Traceback" not in result.stderr and not result.stdout


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_editors_save_them(run, encoding):
    run("validate", written(RIGHT, encoding=encoding), "--strict")


def test_files_mix_with_built_in_papers(run):
    result = run("validate", written(RIGHT), "partial-product", "paper.py", "--json")
    assert [paper["name"] for paper in json.loads(result.stdout)["papers"]] == ["mine", "partial-product"]
    assert "two papers" in run("validate", "paper.py", written(RIGHT, "copy.py"), status=2).stderr
    assert "gone.py: cannot be read" in run("validate", "gone.py", status=2).stderr


def test_a_file_imports_its_own_neighbours_and_leaves_no_trace(run):
    before = list(sys.path), os.getcwd()
    for folder, factor, verdict in (("a", 1, "holds"), ("b", 2, "fails")):
        os.mkdir(folder)
        written(f"FACTOR = {factor}", f"{folder}/neighbour.py")
        source = f"import os, neighbour\nos.chdir('{folder}')\n" + PAPER.format(
            body="return neighbour.FACTOR * cost(s)"
        )
        assert validate(written(source, f"{folder}/paper.py")).claims[0].verdict == verdict
    assert (sys.path, os.getcwd()) == before


def test_what_a_file_prints_does_not_spoil_json(run):
    noise = """import atexit, io, os, sys
atexit.register(print, "leaving")
print("said")
os.write(1, b"written")
print("direct", file=sys.__stdout__)
sys.stdout = io.TextIOWrapper(sys.stdout.buffer, encoding="utf-8")
"""
    paper = written(noise + PAPER.format(body="print('called'); return cost(s)"))
    command = [sys.executable, "-m", "wearout", "validate", paper, "--json", "--out", "report"]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PYTHONPATH": str(ROOT)})
    assert [claim["verdict"] for claim in json.loads(done.stdout)["claims"]] == ["holds", "holds"]
    assert all(word in done.stderr for word in ("said", "written", "direct", "called", "wrote", "leaving"))


def test_a_formula_may_return_what_numpy_where_does(run):
    run("validate", written(PAPER.format(body="import numpy; return numpy.where(True, cost(s), 0)")), "--strict")


def test_one_fault_is_told_once(run):
    assert run("validate", written(PAPER.format(body="return 1 / 0"))).stdout.count("ZeroDivisionError") == 1
