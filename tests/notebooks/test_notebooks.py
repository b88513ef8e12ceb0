"""Runs each notebook, whose own assertions hold its conclusions, and holds its prose to its numbers.

After a change, store new outputs with: jupyter execute --inplace notebooks/NAME.ipynb
"""

import ast
import os
import re
from importlib import import_module

import nbformat
import pytest
from cases import ROOT
from nbclient import NotebookClient

FOLDER = ROOT / "notebooks"
pytestmark = pytest.mark.parametrize("path", sorted(FOLDER.glob("*.ipynb")), ids=lambda path: path.stem)


def cells(notebook, kind):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


def outputs(notebook):
    return [output for cell in cells(notebook, "code") for output in cell.outputs]


def pictures(notebook):
    return sum("image/png" in output.get("data", {}) for output in outputs(notebook))


def decimals(text):
    without_citations = re.sub(r"Theorem \d+\.\d+", "", text)
    return re.findall(r"(?:(?<!\w)-)?\d+\.\d+", without_citations.replace("−", "-"))


def unsupported_figures(notebook):
    """Decimals in the prose that are no rounding of one in the code or its output."""
    texts = [output.get("text") or output.data.get("text/plain", "") for output in outputs(notebook)]
    computed = decimals(" ".join(texts + [cell.source for cell in cells(notebook, "code")]))
    return [
        figure
        for figure in decimals(" ".join(cell.source for cell in cells(notebook, "markdown")))
        if not any(abs(float(each) - float(figure)) <= 0.501 / 10 ** len(figure.partition(".")[2]) for each in computed)
    ]


def test_it_runs_and_bears_out_its_prose(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    stored_pictures = pictures(notebook)
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    environment |= {"PYTHONPATH": str(ROOT), "IPYTHONDIR": str(tmp_path)}
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": FOLDER}}).execute(env=environment)
    assert [output.text for output in outputs(notebook) if output.get("name") == "stderr"] == []
    assert pictures(notebook) == stored_pictures
    assert unsupported_figures(notebook) == []


def test_it_can_be_read_without_running(path):
    notebook = nbformat.read(path, as_version=4)
    counts = [cell.execution_count for cell in cells(notebook, "code")]
    assert counts == list(range(1, len(counts) + 1))
    assert pictures(notebook) > 0
    assert unsupported_figures(notebook) == []
    assert path.stat().st_size < 500_000
    assert not re.search(r"[\s\"'](/home/|/Users/|/tmp/)|site-packages", path.read_text(encoding="utf-8"))


def test_it_uses_only_the_public_interface(path):
    code = ast.parse("\n".join(cell.source for cell in cells(nbformat.read(path, as_version=4), "code")))
    for node in ast.walk(code):
        if isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("wearout"):
            assert node.module in ("wearout", "wearout.plot", "wearout.validation")
            public = {*import_module(node.module).__all__, "plot", "validation"}
            assert {each.name for each in node.names} <= public
