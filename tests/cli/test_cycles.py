import pytest
from cases import EXAMPLES
from commands import as_json

SCRIPT = """
import math
import wearout

@wearout.cycle
def periodic(c, life, repair, planned, *, T: float):
    while (age := c.draw_after(life, c.time)) <= T:
        c.up(age - c.time)
        c.pay(repair)
    c.up(T - c.time)
    c.pay(planned)

@periodic.formula
def cost_rate(life, repair, planned, *, T):
    return (planned - repair * math.log(life.sf(T))) / T

print("a file may print")
MODEL = periodic(life=wearout.Weibull(3, scale=100), repair=60, planned=400)
"""


def test_a_python_file_goes_wherever_a_scenario_does(tmp_path):
    file = tmp_path / "my model.py"
    file.write_text(SCRIPT, encoding="utf-8-sig")
    assert as_json("evaluate", file, "--policy", "T=170")["cost_rate"] == pytest.approx(4.08694118)
    run = as_json("simulate", file, "--policy", "T=170", "--cycles", "1e4", "--seed", 1)
    assert abs(run["cost_rate"] - 4.08694118) < 4 * run["stderr"]
    best = as_json("optimize", file, "--verify", "--cycles", "1e4", "--seed", 1)
    assert (best["policy"], best["verification"]["verdict"]) == ({"T": pytest.approx(149.380158)}, "agrees")
    best = as_json("optimize", file, "--policy", "T=50..300", "--discount", 0.001, "--cycles", 2000, "--seed", 1)
    assert (best["method"], best["discount"], best["seed"]) == ("simulation", 0.001, 1)
    points = as_json("sweep", file, "--vary", "planned=120,960")["points"]
    assert [each["best_T"] for each in points] == pytest.approx([100, 200])


def test_the_criteria_are_flags_of_every_command():
    file, asked = EXAMPLES / "weibull-geometric.toml", ("--policy", "N=4", "--discount", 0.004)
    rate = as_json("evaluate", file, *asked)["cost_rate"]
    assert rate != pytest.approx(as_json("evaluate", file, "--policy", "N=4")["cost_rate"], rel=0.1)
    assert as_json("optimize", file, *asked)["cost_rate"] == rate
    assert as_json("sweep", file, *asked, "--vary", "N=4")["points"][0]["cost_rate"] == rate
    run = as_json("simulate", file, *asked, "--cycles", 5000, "--seed", 1)
    assert abs(run["cost_rate"] - rate) < 4 * run["stderr"]
