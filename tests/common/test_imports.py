"""What is loaded on use, and what an audit therefore never loads."""

import json
import subprocess
import sys
from importlib import import_module

import pytest
from cases import ROOT

import wearout

_PACKAGES = [
    ".".join(each.parent.relative_to(ROOT).parts)
    for each in sorted((ROOT / "wearout").rglob("__init__.py"))
    if "loaded_on_use(" in each.read_text(encoding="utf-8")
]
_UNUSED = (
    *("scipy.stats", "scipy.optimize", "scipy.integrate", "scipy.interpolate", "scipy.linalg"),
    *("pandas", "matplotlib", "jinja2", "rich", "asyncio"),
    *("wearout.catalogue", "wearout.formulas", "wearout.tables", "wearout.sweeping._sweep"),
    *("wearout.analytic.stopping._best_rule", "wearout.sim.cycles._loop", "wearout.validation._corrections._diagnose"),
)
_AUDIT = """
import sys
from wearout.cli import main
from wearout.papers._files import NAMES
from wearout.validation._built_in import built_in

for name in NAMES:
    built_in(name)
try:
    main()
finally:
    print(*sys.modules, file=sys.stderr)
"""
_PAPER = r"""
scenario = 'SCENARIO'
[[claims]]
id = "sum"
symbols = { X_n = 'X', '\lambda_n' = 'lam' }
latex = 'E[X_1+X_2] = \lambda_1+\lambda_2'
vary = false
[[claims]]
id = "best"
optimum = "N=4"
"""


@pytest.mark.parametrize("name", _PACKAGES)
def test_each_name_of_a_package_loads_and_no_other(name):
    package = import_module(name)
    for each in set(package.__all__) - {"__version__"}:
        assert getattr(package, each).__name__ == each
    with pytest.raises(AttributeError, match=f"module '{name}' has no attribute 'missing'"):
        _ = package.missing


def test_a_public_subpackage_loads_as_an_attribute():
    assert wearout.__getattr__("formulas") is import_module("wearout.formulas")


def test_an_audit_loads_nothing_that_it_does_not_use(tmp_path):
    from wearout.validation import validate

    paper = tmp_path / "paper.toml"
    paper.write_text(_PAPER.replace("SCENARIO", str(ROOT / "examples" / "weibull-geometric.toml")), encoding="utf-8")
    # Compiling a kernel would load more of SciPy, so this run fills the cache.
    assert validate(paper).all_hold
    command = [sys.executable, "-c", _AUDIT, "validate", str(paper), "--json"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert [claim["verdict"] for claim in json.loads(done.stdout)["claims"]] == ["holds", "holds"]
    loaded = done.stderr.split()
    assert "numba" in loaded
    assert [each for each in _UNUSED if each in loaded] == []
