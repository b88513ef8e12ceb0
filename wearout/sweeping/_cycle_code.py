"""What a cycle, its formula and its checks compute, for a checkpoint to know them by.

The simulator's fingerprint will not do: it changes with a comment, and it refuses the plain Python of a formula. Stored
checkpoints depend on every byte of this.
"""

import enum
import inspect
import sys
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from wearout.model import Distribution, Trend
from wearout.model._scipy import is_from_scipy
from wearout.model.cycles import CycleModel


class CycleCode:
    """Functions are followed into all that they name, but not into installed packages."""

    def __init__(self, model: CycleModel) -> None:
        self._functions: list[FunctionType] = []
        self._objects: dict[tuple[int, tuple[str, ...]], Any] = {}
        """Each that is no plain value, by its identity and the names in the function that uses it."""
        self.through_objects: list[Any] = []
        """The values and helpers that are reached only through those, such as ``prices.FEE``."""
        cycle = model._cycle
        self.direct = self._content([cycle._function, cycle._formula, *cycle._checks], ())
        while waiting := list(self._objects.items())[len(self.through_objects) :]:
            self.through_objects += [self._opened(each, names) for (_, names), each in waiting]
        self.through_objects = list(filter(None, self.through_objects))

    def _content(self, part: Any, names: tuple[str, ...]) -> Any:
        part = getattr(part, "py_func", part)
        if isinstance(part, FunctionType):
            return self._function(part)
        if isinstance(part, CodeType):
            return [part.co_code.hex(), part.co_names, self._content(part.co_consts, names)]
        if isinstance(part, np.ndarray | np.generic):
            return self._content(part.tolist(), names)
        if isinstance(part, list | tuple | dict | frozenset):
            entries = sorted(map(repr, part)) if type(part) is frozenset else part
            return [self._content(each, names) for each in (part.items() if isinstance(part, dict) else entries)]
        if part is None or isinstance(part, int | float | str | Distribution | Trend):
            return part
        self._objects[id(part), names] = part
        return None

    def _function(self, function: FunctionType) -> Any:
        name, code = f"{function.__module__}.{function.__qualname__}", function.__code__
        if _is_installed(name, code.co_filename):
            return name
        if function in self._functions:
            return self._functions.index(function)
        self._functions.append(function)
        names = _names(code)
        named = [function.__globals__.get(each) for each in names]
        held = [cell.cell_contents for cell in function.__closure__ or ()]
        return self._content([code, function.__defaults__, function.__kwdefaults__, named, held], names)

    def _opened(self, part: Any, names: tuple[str, ...]) -> list[Any]:
        if isinstance(part, ModuleType) and (
            part.__name__ in sys.stdlib_module_names or _is_installed(part.__name__, str(vars(part).get("__file__")))
        ):
            return []
        if is_from_scipy(part):
            return self._content([part.dist.name, part.args, part.kwds], ()) if hasattr(part, "dist") else [str(part)]
        if isinstance(part, enum.Enum):
            return [part.name]
        # Statically, so that no property is run.
        values = (inspect.getattr_static(part, name, None) for name in names)
        contents = (self._content(getattr(each, "__func__", each), names) for each in values)
        return [each for each in contents if each is not None]


def _is_installed(name: str, file: str) -> bool:
    return name.partition(".")[0] == "wearout" or "site-packages" in file


def _names(code: CodeType) -> tuple[str, ...]:
    return (*code.co_names, *(name for each in code.co_consts if isinstance(each, CodeType) for name in _names(each)))
