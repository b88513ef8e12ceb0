from pathlib import Path

import pytest
from validation.data_files import DOWN, LAM, SYMBOLS, UP, claim, findings

from wearout import latex
from wearout.validation import validate

N = 'policy = "N"\n'
B = (
    r"B(N)=\frac{(c+r)[\mu_N(\sum_{k=1}^N\lambda_k+\tau)-\lambda_{N+1}\sum_{k=1}^{N-1}\mu_k]}"
    r"{(R+(c_p+r)\tau)(\lambda_{N+1}+\mu_N)}"
)


def test_the_number_quoted_is_the_value_of_the_formula_shown(tmp_path):
    (finding,) = findings(tmp_path, claim(LAM.replace("a^{k-1}", "a^k"), N + "vary = false"))
    worst = next(each for each in finding.evidence if each.kind == "worst")
    values = {r"\lambda": 100, r"\mu": 10, "a": 1.1, "b": 0.85, "c": 20, "r": 30, "R": 4000, "c_p": 10, r"\tau": 8}
    values["N"] = worst.n
    shown = latex.parse(finding.printed, latex.Notation(map(latex.Symbol, values))).right
    assert finding.verdict == "fails" and finding.latex_agrees
    assert latex.evaluate(shown, latex.Values(values.get)) == pytest.approx(worst.low)
    assert ("a", "operating.trend.ratio") in finding.formulas[0].symbols


def test_a_formula_that_is_right_by_chance_fails_once_its_parameters_vary(tmp_path):
    lucky = LAM.replace(r"c_p\tau", r"\mu\tau\frac{c_p}{c_p}")
    varied, held = findings(tmp_path, claim(lucky, N), claim(lucky, N + "vary = false", "eq-2"))
    assert (varied.verdict, held.verdict) == ("fails", "holds")
    assert "other values of" in varied.summary and "agree with the exact value on lam.toml" in varied.notes[0]


def test_a_formula_for_exponential_times_must_say_so(tmp_path):
    formula = r"E[\min(X_1,T)]=\lambda(1-e^{-T/\lambda})"
    keys = ["", 'family = "exponential"', 'family = { "operating.distribution" = "exponential" }']
    general, restricted, one = findings(
        tmp_path, *(claim(formula, each + "\nmost_n = 1", f"eq-{n}") for n, each in enumerate(keys))
    )
    assert (general.verdict, restricted.verdict, one.verdict) == ("fails", "holds", "holds")
    assert not any("gamma" in each for each in restricted.tried_on) and any(
        "repair gamma" in each for each in one.tried_on
    )


def test_with_no_scenario_it_is_tried_on_the_general_systems_that_have_its_parameters(tmp_path):
    (finding,) = findings(tmp_path, claim(LAM, N), top="")
    assert finding.verdict == "holds" and all(each.startswith("a wearing system") for each in finding.tried_on)


def test_a_formula_of_numbers_is_about_one_system_and_has_no_units(tmp_path):
    formula = r"C(N)=\frac{4080-3000}{108}"
    right, biased = findings(
        tmp_path, claim(formula, N + "when = 'N=1'"), claim(formula + r"\cdot1.001", N + "when = 'N=1'", "eq-2")
    )
    assert (right.verdict, len(right.tried_on), biased.verdict) == ("holds", 1, "fails")
    assert not any(each.kind == "units" for each in biased.evidence)


@pytest.mark.parametrize(
    ("formula", "keys", "verdict"),
    [
        (B, "", "holds"),
        (B.replace("(c_p+r)", "r"), "", "fails"),
        (B + r"\cdot1.001", "", "fails"),
        (B + r"\cdot2", "threshold = 2", "holds"),
        (B + r"\ge1", "", "holds"),
        (B + r"\le1", "", "fails"),
    ],
)
def test_a_stopping_criterion(tmp_path, formula, keys, verdict):
    (finding,) = findings(tmp_path, claim(formula, f'of = "criterion"\n{keys}'))
    assert finding.verdict == verdict


def test_a_criterion_that_drops_a_term_can_still_find_the_optimum(tmp_path):
    (finding,) = findings(tmp_path, claim(B.replace("(c_p+r)", "r"), 'optimum = "first"'))
    assert finding.verdict == "holds" and "on this system alone" in finding.notes[0]


def test_the_true_cost_rate_is_a_symbol(tmp_path):
    where = rf"where = ['K(N)={LAM.partition('=')[2]}']" + "\nvary = false"
    right, wrong = findings(
        tmp_path, claim("C(N+1)-C(N)=K(N+1)-K(N)", where), claim("C(N+1)-C(N)=K(N+2)-K(N)", where, "eq-2")
    )
    assert (right.verdict, wrong.verdict) == ("holds", "fails")


def test_steps_are_held_against_their_own_left_sides(tmp_path):
    eta = r"where = ['\eta=\sum_{n=1}^N\chi_{(L_n\le T)}']"
    cut = r"E\left[\chi_{(L_N>T)}\sum_{n=1}^\eta Y_n\right]=\sum_{n=1}^{N-1}\mu_n[F_n(T)-F_N(T)]"
    cycle = r"W=\min(L_N,T)+\sum_{n=1}^{\min(\eta,N-1)}Y_n+\tau"
    found = findings(
        tmp_path,
        claim(cut, eta),
        claim(cut + r"\cdot1.0005", eta, "biased"),
        claim(cut.replace("F_n", "F_{n-1}"), eta, "slip"),
        claim(cycle, eta + '\npolicy = "T,N"\nof = "cycle length"', "cycle"),
        claim(r"E[Y_N;M_N\le U]=\int_0^U\frac{y}{\mu_N}e^{-y/\mu_N}G_{N-1}(U-y)\,dy", id="integral"),
        claim(r"\lambda_{N+1}\le\lambda_N", id="shrinks"),
        claim(r"\lambda_{N+1}\ge\lambda_N", id="grows"),
        top='scenario = "lam.toml"\nmost_n = 3\nvary = false',
    )
    assert [each.verdict for each in found] == ["holds", "undecided", "fails", "holds", "holds", "holds", "fails"]


def test_each_value_of_a_free_symbol_is_tried_and_counted_once(tmp_path):
    keys = "each = { n = [1, 2] }\nwhen = 'n<N'\nvary = false"
    right, wrong = findings(tmp_path, claim(r"E(X_n)=\lambda/a^{n-1}", keys), claim(r"E(X_n)=\lambda", keys, "eq-2"))
    assert right.summary.count("test points") == 1 and "all 5 test points" in right.summary
    assert wrong.verdict == "fails"


def test_each_side_of_a_chain_is_tested(tmp_path):
    keys = N + 'of = "cycle_length"\nvary = false'
    chain = rf"E(W)={UP}+{DOWN}+\tau=\tau+\sum_{{k=1}}^N\lambda_k+{DOWN}"
    right, wrong = findings(tmp_path, claim(chain, keys), claim(chain.replace(r"\tau=", r"2\tau="), keys, "eq-2"))
    assert (right.verdict, wrong.verdict) == ("holds", "fails")


def test_a_divergent_sum_is_reported_as_that(tmp_path):
    (finding,) = findings(tmp_path, claim(r"C(N)=\sum_{k=1}^\infty\frac{\mu}{k}", N))
    assert finding.verdict == "ill-posed" and "diverges" in finding.summary and ".py" not in finding.summary


def test_readings_dependencies_and_corrections(tmp_path):
    wrong = LAM.replace("a^{k-1}", "a^k")
    choice = r"""
[[choices.mean]]
name = "μ is the mean repair"
[[choices.mean]]
name = "μ is 11"
symbols = { '\mu' = 11 }
"""
    readings = f"readings = [{{ name = 'as typed' }}, {{ name = 'mended', latex = '{LAM}', extraction_slip = true }}]"
    root, heir, own, saved = findings(
        tmp_path,
        claim(wrong, N + f"corrected = [{{ latex = '{LAM}' }}, {{ latex = '{LAM}+1', name = 'too high' }}]"),
        claim("@eq-1", N + 'rests_on = "eq-1"\nderived = "@eq-1"', "heir"),
        claim(wrong + "+1", N + 'rests_on = "eq-1"\nderived = "@eq-1"', "own"),
        claim(wrong, N + readings + '\nchoices = "mean"', "saved"),
        top='scenario = "lam.toml"\nmost_n = 3\nvary = false',
        symbols=SYMBOLS + choice,
    )
    assert [each.verdict for each in root.corrections] == ["holds", "fails"]
    assert [each.root for each in (root, heir, own)] == [True, False, True]
    assert [each.verdict for each in saved.outcomes] == ["fails", "fails", "holds", "fails"]
    assert (saved.printed, saved.extraction_slip) == (root.corrected, True)


def test_tables_and_optima(tmp_path):
    table = 'rests_on = "eq-1"\ntable = { 6 = "-15.895", 7 = "-15.975" }'
    grid = 'columns = ["N=6", "N=7"]\ntable = { "T=1e6" = ["-15.895", "-15.875"] }'
    found = findings(
        tmp_path,
        claim(LAM, N),
        claim(None, table, "table"),
        claim(None, grid, "grid"),
        claim(None, "of = '\\lambda_N'\ntable = { 2 = \"90.91\" }", "means"),
        claim("N^*=7", 'optimum = "N=7"\namong = "@table"', "optimum"),
        claim(None, 'better = "T,N"', "better"),
        claim(None, 'exists = "N"', "exists"),
    )
    assert [each.verdict for each in found] == ["holds", "fails", "holds", "holds", "fails", "holds", "holds"]
    assert found[1].notes[0].startswith("eq-1 reproduces 1 of the 2") and found[5].tie
    assert found[4].latex_agrees is None and "only displayed" in found[4].latex_note


def on_the_pump(tmp_path, text):
    scenario = Path(__file__).parents[3] / "examples" / "weibull-geometric.toml"
    symbols = 'symbols = { F_n = "F", L_n = "L" }'
    (tmp_path / "p.toml").write_text(f"scenario = '{scenario}'\n[[claims]]\nid = 'a'\n{symbols}\nlatex = '{text}'")
    return validate(tmp_path / "p.toml").claims[0]


@pytest.mark.parametrize(("index", "verdict"), [("N", "holds"), ("N-1", "fails")])
def test_a_mean_given_an_event_is_judged_where_the_event_can_happen(tmp_path, index, verdict):
    text = rf"E[L_N\mid L_N\le T]=\frac{{\int_0^T u\,dF_N(u)}}{{F_{{{index}}}(T)}}"
    assert on_the_pump(tmp_path, text).verdict == verdict


def test_a_true_value_that_divides_by_zero_is_still_ill_posed(tmp_path):
    finding = on_the_pump(tmp_path, r"\frac{E[L_N]}{F_N(T)-F_N(T)}=T")
    assert finding.verdict == "ill-posed" and "divides by zero" in finding.summary


def test_a_formula_past_the_work_limit_is_not_searched_for_a_correction(tmp_path):
    finding = on_the_pump(tmp_path, r"E[L_N]=\sum_{i=1}^{10^8}\frac{T}{i}")
    assert finding.verdict == "ill-posed" and "more work" in finding.summary and not finding.diagnosis
