import math

import pytest
from latex_point import NOTATION, cdf, point, value

from wearout.latex import LatexError, Notation, Symbol, evaluate, parse
from wearout.validation._reports.html._math import typeset as as_mathml

F4 = cdf(4, 5)
AS_TYPED = {
    r"\frac12 + \dfrac ab + \tfrac{c}{4} + {a \over b}": 0.5 + 0.75 * 3,
    r"2ab - -c": 9,
    r"-a^2 + b^{-1} + 2^{2^{N-1}}": -2.25 + 0.5 + 256,
    r"a(b+c) + a\left[b+c\right] + a\bigl\{b+c\bigr\}": 22.5,
    r"h(b+c)a + h^2(b) + h(b)^2": 37.5 + 32,
    r"a\cdot b\times c * 2 / 4": 4.5,
    r"ab/c + 1/b/c": 1 + 1 / 6,
    r"c_p\tau + c_{p} + c_{\mathrm{pm}} + N^* + N^{\ast} + \widehat{\lambda} + MTTF + \text{MTTF}": 130,
    r"\beta_0^{2^{N-2}} + {\beta_0}^2 + \beta_02^2": 1.05**4 + 1.05**2 + 4.2,
    r"\mu_N + \mu_{N-1} + \mu_2^2": 12 + 9 + 36,
    r"λ × τ − 1": 0,
    r"5\,000 + 1{,}000.5 + .5": 6001,
    r"\sum_{n=1}^{N-1}\mu_n + 1": 19,
    r"\sum\limits_{n=1}^N n\,c\sum_{k=1}^n k": 3 * (1 + 6 + 18 + 40),
    r"\sum_{n=1}^N c": 12,
    r"\sum_{n=2}^{0} n + \prod_{n=2}^1 n": 1,
    r"\sum_{n=1}^N n \Big/ \sum_{n=1}^N n^2": 1 / 3,
    r"\sum_{1\le n<N} n": 6,
    r"\prod_{n=1}^N n\,c": 72,
    r"\sum_{i=1}^3\prod_{j\ne i}^3 j + \sum_{i=1}^3\prod_{\substack{j=1\\ j\neq i}}^3 j": 22,
    r"\prod_{j=1;j\ne 2}^N j": 12,
    r"\overline{F}_N(T) + \bar F_N(T) + \overline{F_N}(T) + \overline{F_N(T)}": 4 * (1 - F4),
    r"F^{N-1}(T)\overline F(T) + \bar{F}^2(T)": cdf(1, 5) ** 3 * math.exp(-2.5) + math.exp(-5),
    r"G^{(N)}(T) + \overline{G}^{(N)}(T)": 1,
    r"\int_0^T u\,du\,c + \int_0^b\int_0^x y\,\mathrm{d}y\,{\rm d}x": 37.5 + 8 / 6,
    r"\int_1^b\frac{du}{u} + \int_0^T dF_N(u)": math.log(2) + F4,
    r"\int_0^T \frac{dF(t)}{\bar F(t)}": 2.5,
    r"e^{-a} + \exp(-a) + \exp\{-a\} + \mathrm{e}^{-a} + exp(-a)": 5 * math.exp(-1.5),
    r"\ln b + \log(b) + \log_2 8 + \ln^2 b - \ln\overline F(T)": 2 * math.log(2) + 5.5 + math.log(2) ** 2,
    r"\min\{a,b,c\} + \max(a,b) + (a\wedge b) + (a-b)^+": 5,
    r"\binom{N}{2} + {N\choose 1} + N! + (N-1)! + \Gamma(N) + \Gamma(1,b) + \gamma(1,b)": 47,
    r"\sqrt{N} + \sqrt[3]{8} + |a-b| + \left|a-|b|\right| + \lceil a\rceil": 7,
    r"\lfloor a\rfloor + \lfloor 0.3/0.1\rfloor": 4,
    r"\begin{cases} 1, & \text{if } N=1,\\ 2 & N = 2,3,\dots \end{cases}": 2,
    r"\left\{\begin{array}{ll} 1 & N<2\\ 2 & \mbox{otherwise}\end{array}\right.": 2,
    r"\chi_{(a<b\le c)} + I(a>b) + \mathbf{1}_{\{a<b, b<c\}} + 1_{\{a<b\}}": 3,
    r"\min\{n\mid \mu_n\ge 10\}": 4,
    r"$$C(N) = a + b. \tag{3}$$": 3.5,
    r"\[ \mathcal{C}(T^+,N) = a + b, \qquad (3.1) \]": 3.5,
    "\\begin{align*} C &= a + \\nonumber\\\\[2pt] &\\quad + b \\left( a \\right. % note\n \\\\ & \\left. {} + b\\right)"
    "\\label{eq:c}\\end{align*}": 8.5,
    r"C = \frac{\begin{bmatrix} a \\ + b\end{bmatrix}}{b}": 1.75,
    r"C = a + b, \\ = b + a": 3.5,
    r"C = A/B \quad\text{where } A = B + 1,\ B = b \text{ and } D = 1.": 1.5,
    r"C = g(N+1) - g(N) \\ \text{where}\quad g(N) = S + \tau \\ S=\sum_{k=1}^N \lambda_k \\ \lambda_k=\lambda k": 10,
    r"\sum_{k=1}^2 g(k), where g(n) = \sum_{k=1}^{3} kn": 18,
    r"\overline H(1) + \int_0^1 u\,dH(u), \text{ where } H(t) = t^2/2": 0.5 + 1 / 3,
}


@pytest.mark.parametrize(("text", "expected"), AS_TYPED.items())
def test_a_formula_has_its_value_and_is_typeset_as_it_was_read(text, expected):
    assert value(text) == pytest.approx(expected, rel=1e-9)
    statement = parse(text, NOTATION)
    assert parse(statement.latex, NOTATION).whole == statement.whole
    assert "\\" not in as_mathml(statement.latex)


def test_the_typeset_formula_and_the_notes_show_the_reading():
    statement = parse(r"\prod_{n=1}^N \mu_n\, c + a(b+c)", NOTATION)
    assert statement.latex == r"\left(\prod_{n=1}^{N}\mu_n\right)c+a[b+c]"
    assert statement.notes == (
        "The product over n ends at the last factor that has n, before c.",
        "a is a number, so a(...) is a product.",
    )


def test_sides_labels_and_relations():
    statement = parse(r"h(N+1)-h(N) \geq 2N = b N", NOTATION)
    assert statement.relations == (">=", "=")
    assert [evaluate(each, point()) for each in statement.sides] == [9, 8, 8]
    assert evaluate(statement.whole, point()) is True
    for label in ("C(T,N)", "c(N)", "E(W)", "B"):
        named = parse(label + "=a", NOTATION)
        assert (named.left, named.label) == (None, label)
    assert evaluate(parse(r"a>b \iff b>c", NOTATION).whole, point()) is True


@pytest.mark.parametrize(
    "ending", [r"\quad(N\ge2)", r", N=2,3,\ldots", r"\text{ for } N>1.", r",\quad (N = 2, 3, \dots, 9)", r", N=4"]
)
def test_a_trailing_condition(ending):
    statement = parse("C=a" + ending, NOTATION)
    assert [evaluate(statement.condition, point(N=n)) for n in (1, 4)] == [False, True]
    assert parse(statement.latex, NOTATION).condition == statement.condition


@pytest.mark.parametrize("text", [r"a<b \text{ and } c<b", r"a<b, \quad\text{and}\quad c<b"])
def test_what_and_joins_to_a_statement_is_claimed_and_is_no_condition(text):
    statement = parse(text, NOTATION)
    assert statement.condition is None and evaluate(statement.whole, point()) is False


def test_only_the_shared_definitions_that_are_used_are_read_and_kept():
    statement = parse("A+1, where B=2", NOTATION, where=["A=0", "A=B+a", "B=100", r"D=\zeta"])
    assert evaluate(statement.right, point()) == 4.5
    assert len(statement.definitions) == 2
    assert {each.key for each in statement.right.symbols} == {"a"}


@pytest.mark.parametrize(
    ("text", "message", "position"),
    [
        (r"a+\lamda", r"unknown command \lamda: did you mean \lambda?", 2),
        (r"a+\mu", r"unknown symbol \mu: did you mean \mu_n?", 2),
        (r"a+c_q", "unknown symbol c_q: did you mean c or c_p", 2),
        ("a+\n  z", "line 2, column 3", 5),
        (r"F_N + 1", "did you mean F(...) or F_n(...)?", 0),
        (r"\sum_{n=1}^N a + \mu_n", "bracket its terms", 21),
        (r"a/bc", "a/(bc), or (a/b)c", 1),
        (r"\ln ab", "Bracket its argument", 0),
        (r"\lambda(T)", "a function or a product?", 0),
        (r"F^{-1}(a)", "an inverse", 2),
        (r"F^{(2)}(a)", "a convolution", 2),
        (r"\frac{a}{(b}", "this ( is not closed", 9),
        (r"a+", "missing after +", 1),
        (r"a^b^c", "add braces", 3),
        (r"a+\dots+b", r"write them with \sum", 2),
        (r"\int_0^T a+u\,du", "bracket its integrand", 0),
        (r"\sum_n \mu_n", "needs one index and its limits", 0),
        (r"\frac{\text{mean cost}}{a}", "the words 'mean cost'", 6),
        (r"A, where A=B, B=A", "in terms of itself", 16),
        (r"a - \\ - b", "one sign or two", 7),
        (r"C=a, h(2)=b", "one formula at a time", 5),
        (r"C=a (N>1)", "not a number", 2),
        ("\x0crac{a}{b}", "single quotes", 0),
        (r"\input{secret}", "macros are not expanded", 0),
        (r"__import__('os')", "out of place", 0),
    ],
)
def test_an_error_has_its_place_and_advice(text, message, position):
    with pytest.raises(LatexError) as caught:
        parse(text, NOTATION)
    assert message in str(caught.value)
    assert caught.value.position == position


@pytest.mark.parametrize(
    "text",
    [
        "a+" * 10_001,
        "(" * 40 + "a" + ")" * 40,
        r"\sqrt" * 2000 + " a",
        r"\ln" * 2000 + " a",
        r"\sum_{n=1}^N" * 1000 + " a",
        "a" + "/a" * 5000,
        "A_0, where " + ",".join(f"A_{{{n}}}=A_{{{n + 1}}}A_{{{n + 1}}}" for n in range(25)) + ",A_{25}=a",
        "A_0, where " + ",".join(f"A_{{{n}}}=A_{{{n + 1}}}" for n in range(900)),
        "A(a), where A(x)=B(B(B(x))), B(x)=D(D(D(x))), D(x)=H(H(H(x))), H(x)=xxxx",
    ],
    ids=lambda text: text[:20],
)
def test_a_formula_past_the_limits_is_refused(text):
    with pytest.raises(LatexError, match=r"limit|nested"):
        parse(text, NOTATION)


def test_a_declared_letter_loses_its_usual_meaning():
    notation = Notation(map(Symbol, ["e", "d", "T"]))
    statement = parse(r"e^2 + \int_0^T d\,u\,du", notation)
    assert {each.key for each in statement.right.symbols} == {"e", "d", "T"}
    with pytest.raises(LatexError, match="not one symbol"):
        Symbol("a+b")


def test_a_term_that_was_read_before_takes_the_meaning_of_its_new_place():
    parse("c(a+b)", NOTATION)
    assert parse("1+c(a+b)", NOTATION).notes == ("c is a number, so c(...) is a product.",)
    assert value(r"\sum_{a=1}^2 c(a+b)") == 3 * (3 + 4)
    assert value(r"c(a+b), \text{ where } a = 8") == 30
    parse(r"\sum_{j=1}^N j", NOTATION)
    with pytest.raises(LatexError, match="j is the index of a sum that ends"):
        parse(r"\sum_{j=1}^N j + j", NOTATION)
    deep = r"\ln " * 20 + "c"
    parse(deep, NOTATION)
    with pytest.raises(LatexError, match="nested more than 30 deep"):
        parse(r"\ln " * 20 + f"({deep})", NOTATION)
