"""Any text is read or refused, any tree evaluates or is refused, and typesetting loses nothing.

WEAROUT_STUDIES=1 tries twenty times as many.
"""

import os
import random
import re
from contextlib import suppress

import numpy as np
import pytest
from latex_point import NOTATION, point

from wearout import WearoutError
from wearout.latex import (
    ArrayValues,
    Dimensions,
    Distribution,
    LatexError,
    Node,
    Values,
    evaluate,
    evaluate_on_arrays,
    parse,
    typeset,
)
from wearout.latex._tree import INFINITY, number
from wearout.latex.syntax._vocabulary import LAYOUT, TOKENS

SCALE = 20 if os.environ.get("WEAROUT_STUDIES") else 1
SYMBOLS = {each.key: each for each in NOTATION}
PIECES = [
    *TOKENS,
    *sorted(LAYOUT),
    *SYMBOLS,
    *"0129.ndueEPI{}{}()()^_^_",
    r"\text{where}",
    r"\text{ some words }",
    "\0",
]
PIECES += [r"\begin{cases}", r"\end{cases}", r"\begin{align}", r"\end{align}", r"\mathbf{1}", ",A=", r"\sum_{n=1}^N"]


def condition(rng, depth, bound):
    if depth and rng.random() < 0.2:
        return Node(rng.choice(["and", "or", "iff"]), [condition(rng, depth - 1, bound) for _ in "ab"])
    relations = tuple(rng.choices(["=", "<", "<=", ">", ">=", "!="], k=rng.choice([1, 1, 2])))
    return Node("compare", [tree(rng, depth, bound) for _ in range(len(relations) + 1)], relations)


def tree(rng, depth, bound=()):
    def parts(count, *names):
        return [tree(rng, depth - 1, (*bound, *names)) for _ in range(count)]

    if depth <= 0 or rng.random() < 0.15:
        leaves = [Node("symbol", name=each) for each in NOTATION if not (each.indices or each.arguments)]
        leaves += [*map(number, (0, 1, 2, 12, 0.5)), Node("constant", name="e"), INFINITY]
        return rng.choice(leaves + [Node("variable", name=each) for each in bound] * 6)
    name, symbol = rng.choice("nku"), rng.choice([each for each in NOTATION if each.indices or each.arguments])
    variable, law = Node("variable", name=name), SYMBOLS["F_n"]
    makers = [
        *[lambda: Node(rng.choice(["add", "multiply", "multiply"]), parts(rng.choice([2, 3])))] * 4,
        lambda: Node(rng.choice(["fraction", "power", "power", "binomial", "root"]), parts(2)),
        lambda: Node(rng.choice(["negate", "negate", "root", "mean", "variance"]), parts(1)),
        lambda: Node("symbol", parts(symbol.indices + symbol.arguments), symbol),
        lambda: Node("bar", [Node("symbol", parts(2), law)]),
        lambda: Node("call", parts(1), rng.choice(["exp", "ln", "abs", "floor", "factorial", "Gamma"])),
        lambda: Node("call", parts(2), rng.choice(["min", "max", "gamma"])),
        lambda: Node(rng.choice(["sum", "product"]), parts(2) + parts(1, name), name),
        lambda: Node("integral", [*parts(2), *parts(1, name), variable], name),
        lambda: Node("integral", [*parts(2), *parts(1, name), Node("symbol", [number(2), variable], law)], name),
        lambda: Node(rng.choice(["indicator", "probability"]), [condition(rng, depth - 1, bound)]),
        lambda: Node("cases", [*parts(1), condition(rng, depth - 1, bound), *parts(rng.choice([0, 1]))]),
    ]
    return rng.choice(makers)()


def test_a_typeset_tree_reads_back_as_itself():
    rng = random.Random(1)
    for _ in range(300 * SCALE):
        made = tree(rng, 3)
        assert parse(typeset(made), NOTATION).right == made, typeset(made)


def test_any_tree_has_a_value_or_a_clear_error(monkeypatch):
    monkeypatch.setattr("wearout.latex.evaluating._evaluate.MOST_STEPS", 20_000)
    rng, values = random.Random(2), 0
    for _ in range(200 * SCALE):
        made = tree(rng, 2)
        with suppress(WearoutError):
            value = evaluate(made, point())
            assert not np.isnan(value).any() and np.isrealobj(value), typeset(made)
            values += 1
    assert values > 100 * SCALE


def test_a_tree_has_the_same_values_at_many_points_as_at_each():
    rng, compared = random.Random(4), 0
    counts, limits = [1, 2, 4, 4, 7], [5.0, 0.25, 5.0, 0.0, 31.0]
    for _ in range(400 * SCALE):
        if (made := tree(rng, rng.choice([2, 3]))).is_random:
            continue
        many = ArrayValues(point(N=np.array(counts), T=np.array(limits)).__getitem__, len(counts))
        for n, limit, value in zip(counts, limits, evaluate_on_arrays(made, many), strict=True):
            if not np.isnan(value):
                assert value == pytest.approx(evaluate(made, point(N=n, T=limit)), rel=1e-9), typeset(made)
                compared += 1
    assert compared > 600 * SCALE


def test_a_tree_scales_with_time_as_its_text_is_said_to_prove(monkeypatch):
    monkeypatch.setattr("wearout.latex.evaluating._evaluate.MOST_STEPS", 20_000)
    powers = {"T": 1.0, r"\tau": 1.0, r"\lambda": 1.0, r"\mu_n": 1.0, "c": -1.0, "r": -1.0, "X_n": 1.0, "L_n": 1.0}
    dimensions = Dimensions(lambda each: (powers.get(each.key, 0.0), float(each.distribution)))

    def in_quarters(key):
        value, factor = point()[key], 4 ** powers.get(key, 0.0)
        if SYMBOLS[key].distribution:
            return Distribution(lambda *arguments: value(*arguments[:-1], arguments[-1] / 4))
        return (lambda *arguments: factor * value(*arguments)) if callable(value) else factor * value

    rng, proved, refuted = random.Random(5), 0, 0
    for _ in range(600 * SCALE):
        made = tree(rng, 2)
        with suppress(WearoutError):
            before, after = evaluate(made, point()), evaluate(made, Values(in_quarters))
            if np.isfinite(power := dimensions.power(made) or 0.0):
                assert after == pytest.approx(before * 4**power, rel=1e-6), typeset(made)
                proved += power != 0
            elif np.ndim(before) == 0 and 0 < before * after < np.inf:
                refuted += abs(np.log2(after / before) % 2 - 1) < 0.9
    assert proved > 40 * SCALE and refuted > 40 * SCALE


def test_any_text_is_read_or_refused_with_a_place():
    rng, read = random.Random(3), 0
    for _ in range(1000 * SCALE):
        tokens = re.findall(r"\\[A-Za-z]+|\\.|.", "C=" * rng.choice([0, 1]) + typeset(tree(rng, 2)))
        for _ in range(rng.choice([1, 1, 2, 5])):
            at = rng.randrange(len(tokens) + 1)
            tokens[at : at + rng.choice([0, 1, 2])] = rng.choices(PIECES, k=rng.choice([0, 1, 2]))
        text = "".join(each + " " * (each[-1].isalpha() and each[0] == "\\") for each in tokens)
        try:
            statement = parse(text, NOTATION)
        except LatexError as error:
            assert "empty" in str(error) or 0 <= error.position < len(text), text
        else:
            read += 1
            assert parse(statement.latex, NOTATION).whole == statement.whole, text
    assert read > 100 * SCALE
