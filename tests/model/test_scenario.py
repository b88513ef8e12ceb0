import codecs
import itertools

import pytest
from cases import EXAMPLES, scenario
from scipy import stats

import wearout as w
from wearout.loading import from_tables, to_tables

GOOD = """\
# Pompe à eau
[operating]
distribution = { family = "weibull", shape = 3, scale = 100 }
trend = { kind = "alpha-series", alpha = -0.5 }
[repair]
distribution = { family = "exponential", mean = 6 }
[costs]
replacement = 1500
"""
MODEL = w.Model(
    w.Times(w.Weibull(3, scale=100), w.AlphaSeries(-0.5)), w.Exponential(6), costs=w.Costs(replacement=1500)
)
WEIBULL = 'distribution = { family = "weibull", shape = 3, scale = 100 }'
TREND = '{ kind = "alpha-series", alpha = -0.5 }'
SHOCKS = 'interval = { family = "constant", mean = 1 }\ndamage = { family = "constant", mean = 1 }\nthreshold = 0'


@pytest.fixture
def load(tmp_path):
    def save_and_load(content):
        path = tmp_path / "pump.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return w.load(path)

    return save_and_load


SAVED = {
    **{name: GOOD.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "utf-16-be with a mark": codecs.BOM_UTF16_BE + GOOD.encode("utf-16-be"),
    "two marks": codecs.BOM_UTF8 + GOOD.encode("utf-8-sig"),
    "code page": GOOD.encode("cp1252"),
    "windows lines": GOOD.replace("\n", "\r\n"),
    "old mac lines": GOOD.replace("\n", "\r"),
    "end-of-file mark": GOOD + "\x1a",
    "no-break spaces": GOOD.replace(" ", "\u00a0"),
    "true minus": GOOD.replace("-0.5", "−0.5"),
    "capitals": GOOD.replace("weibull", "Weibull"),
    "version": "format = 1\n" + GOOD,
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(load, form):
    assert load(SAVED[form]) == MODEL


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (GOOD, "", "is empty"),
        (GOOD, "```toml\n" + GOOD + "```", "remove the lines of backticks"),
        ("# Pompe", "format = 2 #", "format 2 is newer than format 1"),
        ("# Pompe", "format = true #", "format cannot be True"),
        ("# Pompe", "reward_rate = 2 #", "unknown key 'reward_rate' in no section: it belongs in [costs]"),
        ("[costs]", "[cost]", "unknown section 'cost': did you mean 'costs'?"),
        ("[costs]\nreplacement = 1500", "", "costs is missing: add a section [costs]"),
        ("[costs]", "[[costs]]", "costs must be a table"),
        ("[costs]", "failure = 3\n[costs]", "unknown key 'failure' in repair: it belongs in [costs]"),
        ("[costs]", "[replacement]\nmean = 3\n[costs]", "'mean' in replacement: it belongs in a distribution"),
        ("[costs]", "[replacement]\n[costs]", "replacement.distribution is missing"),
        ("replacement = 1500", "failure = 1", "costs.replacement is missing: add a line 'replacement = ...'"),
        ("replacement =", "replacment =", "unknown key 'replacment' in costs: did you mean 'replacement'?"),
        ("replacement =", "replacement:", "write = between a key and its value"),
        ("1500", '"1500"', "costs.replacement must be a number (write it without quotes)"),
        ("1500", "1,500", "no thousands separator"),
        ("1500", "nan", "costs.replacement must be a finite number"),
        ("1500", "1/3", "write a fraction as a decimal"),
        ("1500", "1500\nreplacement = 2", "line 9"),
        ("1500", "[" * 5000, "is not valid TOML"),
        ("-0.5", "-.5", "a digit on each side"),
        ("-0.5", "-0,5", "with a decimal point"),
        ("shape = 3,", "\nshape = 3,", "on one line"),
        ('"weibull"', "weibull", "put words in quotes"),
        ('"weibull"', "“weibull”", "use straight quotes"),
        ('"weibull"', '"wiebull"', "operating.distribution.family cannot be 'wiebull': did you mean 'weibull'?"),
        ('"weibull"', "[1]", "family cannot be [1]"),
        ('family = "weibull",', "", "operating.distribution.family is missing: add one of 'constant'"),
        ('family = "weibull"', 'famly = "weibull"', "did you mean 'family'?"),
        ("shape = 3,", "", "operating.distribution.shape is missing"),
        (", scale = 100", "", "operating.distribution.mean is missing: give either mean or scale"),
        ("mean = 6", "mean = -6", "repair.distribution.mean must be positive, not -6"),
        ("mean = 6", "scale = 6", "unknown key 'scale' in repair.distribution: choose from: mean"),
        (WEIBULL, "distribution = 5", "operating.distribution must be a table, such as { family"),
        (WEIBULL, 'distribution = { family = "constant", mean = 0 }', "operating.distribution.mean must be positive"),
        (WEIBULL, SHOCKS, "operating.shocks is missing: add one of 'extreme'"),
        (WEIBULL, 'shocks = "extrem"\n' + SHOCKS, "did you mean 'extreme'?"),
        (WEIBULL, 'shocks = "extreme"', "operating.interval is missing"),
        (WEIBULL, WEIBULL + '\nshocks = "extreme"', "both distribution and shocks"),
        (WEIBULL, WEIBULL + "\nthreshold = 3", "with shocks in place of distribution"),
        ("alpha-series", "alpha_series", "did you mean 'alpha-series'?"),
        (TREND, '"geometric"', "operating.trend must be a table, such as { kind"),
        (
            TREND,
            '{ kind = "multistate", probabilities = [0.5, 0.4], ratios = [1, 2] }',
            "operating.trend.probabilities must sum to 1",
        ),
        ("[costs]", '["\\u001b[31m"]', "unknown section '\\x1b[31m'"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_names_the_file_the_key_and_the_mend(load, old, new, message):
    assert old in GOOD
    with pytest.raises(w.WearoutError) as caught:
        load(GOOD.replace(old, new))
    assert "pump.toml: " in str(caught.value)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PK\x03\x04\x14\x00\x00\x00\x08\x00" + bytes(range(256)), "not a text file"),
        (GOOD.encode("utf-16")[:-1], "not a text file, or is damaged"),
        (b"#" * (2**20 + 1), "larger than the limit of 1 MiB"),
    ],
    ids=["workbook", "cut short", "too large"],
)
def test_what_is_no_scenario(load, content, message):
    with pytest.raises(w.WearoutError, match=message):
        load(content)


@pytest.mark.parametrize("path", ["no-such-file.toml", ".", "", "a\0b", None, 0])
def test_what_is_no_file(path):
    with pytest.raises(w.WearoutError, match=r"cannot be read|expected the path"):
        w.load(path)


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.toml")))
def test_examples_round_trip(name):
    assert from_tables(to_tables(scenario(name))) == scenario(name)


def test_every_combination_round_trips():
    sized = [make(2, **{size: 3}) for make in (w.Gamma, w.Weibull, w.Lognormal) for size in ("mean", "scale")]
    distributions = [w.Constant(1), w.Exponential(2), w.Uniform(1, 2), stats.lomax(3), *sized]
    one_parameter = (w.Geometric, w.QuasiRenewal, w.AlphaSeries, w.PartialProduct, w.PartialSum)
    trends = [None, w.Explicit([1, 2]), w.Multistate([0.5, 0.5], [1, 2]), *(make(1.1) for make in one_parameter)]
    for each, trend in itertools.product(distributions, trends):
        for operating in (w.Times(each, trend), w.ExtremeShocks(each, each, 2, trend)):
            model = w.Model(operating, w.Times(each, trend), each, costs=w.Costs(replacement=1, failure=2))
            tables = to_tables(model)
            assert from_tables(tables) == model
            assert to_tables(from_tables(tables)) == tables


def test_tables_keep_the_size_as_it_was_stated():
    assert to_tables(MODEL)["operating"]["distribution"] == {"family": "weibull", "shape": 3, "scale": 100}
