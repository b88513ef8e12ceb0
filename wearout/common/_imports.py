"""Packages whose parts load when they are first used, so that a command pays only for what it runs.

Such a package imports its names under ``if TYPE_CHECKING``. To put off the loading, a caller imports the package and
not the name: ``sim.simulate(...)``. SciPy works in the same way: ``scipy.optimize.brentq(...)``.
"""

import dis
import sys
from collections.abc import Callable
from importlib import import_module
from types import CodeType
from typing import Any


def loaded_on_use(package: str) -> Callable[[str], Any]:
    """A ``__getattr__`` for the calling ``__init__.py``, which carries out its skipped imports one at a time."""
    homes = _homes(sys._getframe(1).f_code)

    def load(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        home = homes[name]
        return import_module(f"{home}.{name}") if home == package else getattr(import_module(home), name)

    return load


def _homes(code: CodeType) -> dict[str, str]:
    """The module of each name in a ``from module import name``, whether or not that line is run."""
    homes, module = {}, ""
    for each in dis.get_instructions(code):
        if each.opname == "IMPORT_NAME":
            module = each.argval
        elif each.opname == "IMPORT_FROM":
            homes[each.argval] = module
    return homes
