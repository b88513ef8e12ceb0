import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from cases import ROOT


def test_every_imported_package_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    requirements = [*project["dependencies"], *extras["dask"], *extras["explore"]]
    declared = {name for each in requirements for name in re.findall(r"[a-z][\w-]+", each)}
    imported = set()
    for source in (ROOT / "wearout").rglob("*.py"):
        for node in ast.walk(ast.parse(source.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                modules = [node.module] if isinstance(node, ast.ImportFrom) else [each.name for each in node.names]
                imported |= {module.partition(".")[0] for module in modules}
    providers = packages_distributions()
    outside = imported - sys.stdlib_module_names - {"wearout"}
    assert [name for name in outside if not declared & {each.lower() for each in providers[name]}] == []
