"""Each mistake gets a short message, with the line that is marked ``# here``."""

import math
import random

import numpy as np
import pytest

import wearout as w
from wearout.sim import CycleError, NoCycleError
from wearout.sim.cycles import _watch

TABLE = {"a": 1}


def spin(x):
    while x > 0:  # here
        pass


def entry(values, index):
    return values[index]  # here


def garbled(x):
    return x + "a"  # here


def countdown(n):
    return countdown(n - 1) if n else 0  # here


@w.cycle
def in_play(c, life, values, case, x=0):
    if case == 0:
        c.up(x * x / x if x else math.nan)  # here
    elif case == 1:
        c.pay(x)  # here
    elif case == 2:
        c.chance(x)  # here
    elif case == 3:
        c.pay(entry(values, int(x)))
    elif case == 4:
        while True:  # here
            pass
    elif case == 5:
        while c.time >= 0:  # here
            for _ in range(3):
                c.up(c.draw(life))
    elif case == 6:
        spin(1.0)
    elif case == 7:
        c.up(1 / x)  # here
    elif case == 8:
        if c.draw(life) < 1:
            cost = 3
        c.pay(cost)  # here
    elif case == 9:
        raise ValueError("my own words")  # here
    elif case == 10:
        c.down(x)  # here
    elif case == 11:
        for _ in range(10**9):  # here
            entry(values, 0)
            c.up(1)


@pytest.mark.parametrize(
    ("case", "x", "kind", "words"),
    [
        (0, -2, CycleError, r"a time is negative \(-2\)"),
        (0, 0, CycleError, "a time is NaN"),
        (1, math.inf, CycleError, "must be a finite number, not inf"),
        (2, 1.5, CycleError, "between 0 and 1, not 1.5"),
        (3, 2, CycleError, "index is out of range"),
        (3, -3, CycleError, "index is out of range"),
        (4, 0, NoCycleError, "never ends"),
        (5, 0, NoCycleError, "never ends"),
        (6, 0, NoCycleError, "never ends"),
        (7, 0, CycleError, "division by zero"),
        (8, 0, CycleError, "cost is used before it has a value"),
        (9, 0, CycleError, "my own words"),
        (10, math.inf, NoCycleError, "a time is infinite"),
    ],
)
def test_a_mistake_in_play(case, x, kind, words):
    with pytest.raises(kind, match=words) as caught:
        w.simulate(in_play(w.Exponential(1), [1, 2], case, x), "", seed=1)
    assert type(caught.value) is kind and str(caught.value).endswith("# here")


def test_a_loop_of_slow_turns_is_ended_by_the_clock(monkeypatch):
    monkeypatch.setattr(_watch, "MOST_SECONDS", 0)
    with pytest.raises(NoCycleError, match="still running after 0 seconds"):
        w.simulate(in_play(w.Exponential(1), [1, 2], 11), "")


@pytest.mark.parametrize("criteria", [{}, {"discount": 0.1}, {"horizon": 5}])
def test_a_cycle_that_takes_no_time(criteria):
    with pytest.raises(NoCycleError, match=r"(?s)takes no time.*def in_play"):
        w.simulate(in_play(w.Exponential(1), [1, 2], 1), "", cycles=100, **criteria)


@w.cycle
def timed(c, *, T):
    c.up(0.1)
    c.up(0.2)
    c.up(T - c.time)


def test_a_grid_names_the_policy_at_fault_and_forgives_rounding():
    with pytest.raises(CycleError, match=r"timed under T=0\.29") as caught:
        w.simulate_grid(timed(), ["T=1", "T=0.3", "T=0.29"])
    assert caught.value.policy == {"T": 0.29}


def no_draw(c, life):
    c.up(life)  # here


def compared(c, life):
    c.up(1 if life < 3 else 2)  # here


def misspelt(c, life):
    c.upp(1)  # here


def wrong_keyword(c, life):
    c.up(1, rate=2)  # here


def sets_time(c, life):
    c.time = 1  # here


def undefined(c, life):
    c.up(lief)  # noqa: F821  # here


def in_helper(c, life):
    c.up(garbled(c.draw(life)))


def dictionary(c, life):
    c.up(TABLE["a"])  # here


def numpy_random(c, life):
    c.up(np.random.default_rng().random())  # here


def python_random(c, life):
    c.up(random.random())  # here


def recursive(c, life):
    c.up(countdown(3))


def real_index(c, life):
    c.up((1.0, 2.0)[c.draw(life)])  # here


def returns_cost(c, life):  # here
    return 3.0


def catches(c, life):  # here
    try:
        c.up(-1)
    except Exception:
        c.up(1)


def yields(c, life):  # here
    yield c.up(1)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (no_draw, "c.up needs a number for t, not a distribution"),
        (compared, "< cannot be applied to a distribution and a number"),
        (misspelt, "did you mean 'up'"),
        (wrong_keyword, "unexpected keyword argument 'rate'"),
        (sets_time, "nothing in c can be set"),
        (undefined, "'lief' is not defined"),
        (in_helper, "cannot be applied to a number and a word"),
        (dictionary, "TABLE is a dict"),
        (numpy_random, "ignores the seed"),
        (python_random, "ignores the seed"),
        (recursive, "calls itself"),
        (real_index, "an index must be a whole number"),
        (returns_cost, "returns nothing, or a word"),
        (catches, "cannot use try"),
        (yields, "cannot yield"),
    ],
)
def test_code_that_cannot_compile(function, words):
    with pytest.raises(CycleError, match=words) as caught:
        w.simulate(w.cycle(function)(w.Exponential(1)), "")
    assert str(caught.value).endswith("# here") and len(str(caught.value).splitlines()) == 3
