import pytest
from validation.data_files import claim, findings

from wearout import WearoutError

TOP = """
[scenario]
model = "minimal-repair"
parameters = { life = { family = "weibull", shape = 3, scale = 100 }, repair = 60, planned = 400 }
"""
SYMBOLS = r"""
[symbols]
c_1 = "repair"
c_2 = "planned"
F = "life"
h = "life.hazard"
'\beta' = "life.shape"
'\theta' = "life.scale"
"""
GENERAL = r"C(T)=\frac{c_1\int_0^Th(t)\,dt+c_2}{T}"


def judged(folder, *claims):
    return findings(folder, *claims, top=TOP, symbols=SYMBOLS)


def test_formulas(tmp_path):
    found = judged(
        tmp_path,
        claim(GENERAL, 'policy = "T"'),
        claim(r"C(T)=\frac{c_2-c_1\ln(1-F(T))}{T}", id="rounds-to-1"),
        claim(r"C(T)=\frac{c_2+c_1(T/\theta)^\beta}{T}", id="weibull"),
        claim(r"C(T)=\frac{c_2+c_1F(T)}{T}", id="one-failure"),
        claim(r"C(T)=\frac{c_2+c_1(T/100)^3}{T}", id="typed-in"),
        claim(
            r"2C(2T)-C(T)=\frac{c_1}{T}\ln\frac{\bar F(T)}{\bar F(2T)}", 'of = "left side"\nvary = false', "true-cost"
        ),
        claim(
            r"2C(2T)-C(T)=\frac{c_2}{T}\ln\frac{\bar F(T)}{\bar F(2T)}", 'of = "left side"\nvary = false', "wrong-cost"
        ),
    )
    assert [each.verdict for each in found] == ["holds", "holds", "holds", "fails", "fails", "holds", "fails"]
    assert any("life gamma" in each for each in found[0].tried_on)
    assert all("life Weibull" in each for each in found[2].tried_on) and len(found[2].tried_on) == 3


def test_tables_and_optima(tmp_path):
    # With a Weibull life, T* = 100 (c₂ / 2c₁)^(1/3), and the cost rate there is 1.5 c₂ / T*.
    (tmp_path / "optima.csv").write_text("planned,T*,C(T*)\n120,100.0,1.800\n960,200.0,7.300\n")
    (tmp_path / "costs.csv").write_text("T,cost\n100,4.600\n200,4.400\n")
    found = judged(
        tmp_path,
        claim(None, 'table = { "T=100" = "4.600", "T=200" = "4.500" }', "table"),
        claim(None, 'table = "costs.csv"\npolicy = "T"', "file"),
        claim(None, 'optimum = "T=149.4"', "optimum"),
        claim(None, 'optima = "optima.csv"\npolicy = "T"', "optima"),
    )
    verdicts = {"table": "fails", "file": "holds", "optimum": "holds", "optima": "holds", "optima-values": "fails"}
    assert {each.id: each.verdict for each in found} == verdicts


@pytest.mark.parametrize(
    ("latex", "keys", "message"),
    [
        ("C(T)=1.0C(T)", "", "compared with itself"),
        ("C(T)=N", 'policy = "T"', "add N"),
        ("B=N", 'of = "criterion"', "built-in"),
    ],
)
def test_what_cannot_be_said_of_them(tmp_path, latex, keys, message):
    with pytest.raises(WearoutError, match=message):
        judged(tmp_path, claim(latex, keys))
