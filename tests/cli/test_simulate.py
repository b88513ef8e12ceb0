import json

from cases import EXAMPLES, scenario
from typer.testing import CliRunner

import wearout
from wearout.cli import app

COMMAND = ["simulate", str(EXAMPLES / "partial-sum-shock.toml"), "--policy", "N=9", "--cycles", "500", "--seed", "1"]


def test_the_fast_method_answers_what_the_events_refuse():
    refused, answered = (CliRunner().invoke(app, [*COMMAND, "--json", "--method", each]) for each in ("events", "fast"))
    assert (refused.exit_code, "use the fast method" in refused.output) == (2, True)
    same = wearout.simulate(scenario("partial-sum-shock"), "N=9", cycles=500, seed=1, method="fast")
    assert json.loads(answered.stdout) == same.to_dict()


def test_a_misspelt_method_gets_a_suggestion():
    result = CliRunner().invoke(app, [*COMMAND, "--method", "fats"])
    assert (result.exit_code, "did you mean 'fast'" in result.output) == (2, True)
