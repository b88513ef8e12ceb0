from cases import EXAMPLES, scenario
from commands import as_json, run

import wearout

COMMAND = ["simulate", str(EXAMPLES / "partial-sum-shock.toml"), "--policy", "N=9", "--cycles", "500", "--seed", "1"]


def test_the_fast_method_answers_what_the_events_refuse():
    assert "use the fast method" in run(*COMMAND, "--json", "--method", "events", status=2).output
    same = wearout.simulate(scenario("partial-sum-shock"), "N=9", cycles=500, seed=1, method="fast")
    assert as_json(*COMMAND, "--method", "fast") == same.to_dict()


def test_a_misspelt_method_gets_a_suggestion():
    assert "did you mean 'fast'" in run(*COMMAND, "--method", "fats", status=2).output
