import json

import pytest
from cases import EXAMPLES, ROOT

import wearout as w
from wearout.loading import from_tables, to_tables

TEXT = (EXAMPLES / "minimal-repair.toml").read_text()
LIFE = '{ family = "weibull", shape = 3, scale = 100 }'


@pytest.fixture
def load(tmp_path):
    def written(text):
        (tmp_path / "model.toml").write_text(text, encoding="utf-8")
        return w.load(tmp_path / "model.toml")

    return written


def test_a_file_gives_the_model_of_the_same_call(load):
    expected = w.catalogue.minimal_repair(w.Weibull(3, scale=100), 60, 400, fatal=0.1, corrective=900)
    for name in "minimal-repair", "Minimal repair", "minimal_repair":
        assert load("format = 1\n" + TEXT.replace("minimal-repair", name)) == expected


def test_every_model_is_written_back():
    for row in json.loads((ROOT / "tests" / "catalogue" / "values.json").read_text()):
        model = from_tables({"model": row["model"], "parameters": row["parameters"]})
        tables = to_tables(model)
        assert tables["model"] == row["model"]
        assert row["parameters"].items() <= tables["parameters"].items()
        assert from_tables(tables) == model


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("minimal-repair", "minimal-repairs", "model cannot be 'minimal-repairs': did you mean 'minimal-repair'"),
        ("minimal-repair", "mine.py", "never runs code"),
        ('"minimal-repair"', "3", "model must be a name in quotes"),
        ('model = "minimal-repair"', "", "model is missing"),
        ("[parameters]", "", "'life' in no section: put it under"),
        ("[parameters]", "[parameter]", "unknown section 'parameter': did you mean 'parameters'"),
        ("[parameters]", "[costs]\nreplacement = 1\n[parameters]", "unknown section 'costs': remove it"),
        ("planned", "planed", "unknown key 'planed' in parameters: did you mean 'planned'"),
        ("planned", "replacement", "unknown key 'replacement' in parameters: (did you|choose from)"),
        ("planned = 400", "", "parameters.planned is missing"),
        ("planned = 400", "planned = 400\nT = 5", "the policy is no part of a scenario"),
        ("400", '"400"', r"parameters.planned must be a number \(write it without quotes\)"),
        ("400", "-400", "parameters.planned must be zero or positive"),
        ("400", "[400]", "parameters.planned must be a number"),
        ("400", "nan", "parameters.planned must be a"),
        ("60", LIFE, "parameters.repair must be a number"),
        ("0.1", "10", "parameters.fatal must be between 0 and 1"),
        (LIFE, "100", "parameters.life must be a table, such as { family"),
        (LIFE, '{ family = "constant", mean = 0 }', "parameters.life must have only positive values"),
        ("shape = 3", "shape = -3", "parameters.life.shape must be positive"),
        ("shape = 3", "shap = 3", "unknown key 'shap' in parameters.life: did you mean 'shape'"),
    ],
)
def test_a_fault_is_named(load, old, new, message):
    with pytest.raises(w.WearoutError, match=f"model.toml: .*{message}"):
        load(TEXT.replace(old, new))


@pytest.mark.parametrize("policy", ["T=0", "T=-1", "N=0", "N=2.5", "Z=3"])
def test_a_bad_policy_is_refused(load, policy):
    with pytest.raises(w.WearoutError, match=policy[0]):
        w.evaluate(load(TEXT), policy)
