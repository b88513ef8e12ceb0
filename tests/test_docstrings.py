"""The API reference is made from the public docstrings, so they must be complete and their examples must run."""

import doctest
import inspect
import re
import shutil

import matplotlib.pyplot as plt
import pytest
from cases import EXAMPLES

import wearout

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (wearout, wearout.formulas, wearout.plot, wearout.validation)
    for name in module.__all__
    if callable(getattr(module, name))
}


def gaps(function):
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(function) or "", flags=re.M)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    headings = re.findall(r"^\S[^:\n]*", sections.get("Parameters", ""), re.M)
    described = set(re.findall(r"\w+", " ".join(headings)))
    found = sorted(described ^ set(inspect.signature(function).parameters))
    if not sections.get("Returns", "").strip():
        found.append("Returns")
    if ">>>" not in sections.get("Examples", ""):
        found.append("Examples")
    return found


def examples(name):
    # The module is not given, so that the search keeps to the object and its members.
    found = doctest.DocTestFinder().find(PUBLIC[name], name, module=False, globs={"wearout": wearout})
    return [each for each in found if each.examples]


@pytest.mark.parametrize("name", [name for name, value in PUBLIC.items() if inspect.isfunction(value)])
def test_a_function_has_its_parameters_result_and_example(name):
    assert gaps(PUBLIC[name]) == []


def test_gaps_are_noticed():
    def function(kept, added):
        """Does something.

        Parameters
        ----------
        kept, removed : int
            Two numbers, and one that was added.
        """

    assert gaps(function) == ["added", "removed", "Returns", "Examples"]


@pytest.mark.parametrize("name", [name for name in PUBLIC if examples(name)])
def test_examples_give_what_they_show(name, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    for example in examples(name):
        runner.run(example, out=report.append)
    plt.close("all")
    assert not runner.failures, "".join(report)
