"""Compiled code is used again whenever it is still right, and never when it is not."""

import pickle
import subprocess
import sys
from types import ModuleType

import cloudpickle
import psutil
import pytest

import wearout as w
from wearout.sim.cycles.translation import _compile
from wearout.sim.cycles.translation._program import Program

SOURCE = """
import numpy as np
import wearout

FEE, EXTRAS = 1, np.zeros(1)

def fee(c, times=1):
    c.pay(times * FEE + EXTRAS[0] + settings.tip)

@wearout.cycle
def flat(c, life, price, units, rule):
    c.up(c.draw(life) * 0 + np.ones(units).sum() + (rule == "x"))
    c.pay(price)
    fee(c)
"""


def cell(source=SOURCE, tip=0):
    """As in a notebook: there is no file, and the module cannot be imported."""
    names = {"__name__": "nowhere", "settings": ModuleType("settings")}
    names["settings"].tip = tip
    exec(compile(source, "<cell>", "exec"), names)
    return names, names["flat"](w.Exponential(1), 60, 1, "a")


def rate(model):
    return w.simulate(model, "", cycles=2).cost_rate


def test_other_values_and_other_copies_of_the_code_compile_nothing(monkeypatch):
    _, model = cell()
    assert rate(model) == 61
    monkeypatch.setattr(_compile, "keyed_kernel", None)
    assert rate(model.replace(price=60.5, life=w.Discrete([1, 2]), units=2.0, rule="long wörd")) == 61.5 / 2
    assert rate(cloudpickle.loads(cloudpickle.dumps(model))) == rate(cell("\n\n" + SOURCE)[1]) == 61


def test_no_change_to_a_global_a_helper_or_the_code_is_missed():
    names, model = cell()
    assert rate(model) == 61
    names["FEE"] = 2
    assert rate(model) == 62
    names["EXTRAS"][0] = 10
    assert rate(model) == 72
    names["settings"].tip = 100
    assert rate(model) == 172


@pytest.mark.parametrize(
    ("old", "new"), [("times=1", "times=2"), ("* 0 +", "* 0.5 +"), ("FEE +", "FEE -"), ("np.ones", "np.zeros")]
)
def test_an_edit_changes_the_fingerprint(old, new):
    before, after = (Program(cell(each)[1]._cycle._function) for each in (SOURCE, SOURCE.replace(old, new)))
    assert before.fingerprint != after.fingerprint


def test_a_closure_is_read_afresh():
    def priced(price):
        return w.cycle(lambda c: (c.up(1), c.pay(price))[0])()

    assert (rate(priced(2)), rate(priced(3))) == (2, 3)


def test_a_worker_process_loads_the_code_from_the_disk():
    _, model = cell()
    assert rate(model) == 61
    program = (
        "import pickle, sys, wearout; from wearout.sim.cycles.translation import _compile; _compile._compiled = None;"
        "print(wearout.simulate(pickle.load(sys.stdin.buffer), '', cycles=2).cost_rate)"
    )
    done = subprocess.run([sys.executable, "-c", program], input=cloudpickle.dumps(model), capture_output=True)
    assert done.stdout.split() == [b"61.0"], done.stderr.decode()


def test_plain_pickle_takes_a_cycle_that_can_be_imported():
    from wearout.sim._built_in_cycle import built_in

    assert pickle.loads(pickle.dumps(built_in))._function is built_in._function


def test_arrays_are_freed_when_the_horizon_cuts_a_cycle_short():
    @w.cycle
    def allocates(c, size):
        ages = [1.0] * size
        while True:
            c.up(ages[0])

    def memory_after(cycles):
        w.simulate(allocates(1000), "", horizon=2, cycles=cycles, threads=1)
        return psutil.Process().memory_info().rss

    before = memory_after(1000)
    assert memory_after(20_000) - before < 0.1 * 20_000 * 8000
