"""A cycle's function with all that it uses from outside: helpers, constants, distributions and trends.

Numba freezes these values into the machine code. They are read afresh for every run and go into a fingerprint, so
that code is reused exactly when none of them has changed.
"""

import builtins
import enum
import hashlib
import inspect
import numbers
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from wearout.model import Distribution, FixedTrend, SciPyDistribution
from wearout.model._distributions import as_distribution
from wearout.model._scipy import is_from_scipy
from wearout.sim.cycles._errors import CycleError, Line
from wearout.sim.cycles.translation._bytecode import read
from wearout.sim.cycles.translation._guards import SITES_PER_FUNCTION, guarded
from wearout.sim.cycles.translation._made import MAKERS
from wearout.sim.cycles.translation._values import Drawn, float_range, tabulated

_LIBRARIES = {"builtins", "cmath", "heapq", "_heapq", "math", "numba", "numpy", "operator", "_operator"}
# Numba lets nothing else stand under the name of this builtin.
_ALIASES = {"range": "range_"}


class Program:
    """``function`` is a copy of the cycle's, which takes its policy variables by position."""

    def __init__(self, function: FunctionType) -> None:
        self.name, self.line = function.__name__, Line(function.__code__.co_filename, _first_line(function.__code__))
        self.codes: list[CodeType] = []
        self.distributions: list[Distribution] = []
        self._copies: dict[FunctionType, FunctionType] = {}
        self._helpers: dict[FunctionType, Any] = {}
        self._digest = hashlib.sha256()
        self._words: dict[str, None] = {}
        self.function = self._copy(function, is_cycle=True)
        self.words = tuple(self._words)
        self.tallies = {word for code in self.codes for word in read(code).tallies}
        self.causes = set(read(function.__code__).causes)
        self.fingerprint = self._digest.hexdigest()

    def name_functions(self, key: str) -> None:
        """Numba links by name, so code that is loaded from the disk must share none with other code."""
        for ordinal, copy in enumerate(self._copies.values()):
            copy.__qualname__ = f"cycle_{key}_{ordinal}"

    def line_of(self, site: int) -> Line:
        code = self.codes[site // SITES_PER_FUNCTION]
        return Line(code.co_filename, code.co_firstlineno + site % SITES_PER_FUNCTION)

    def drawn(self, distribution: Distribution) -> Drawn:
        self.distributions.append(distribution)
        return Drawn(2 * len(self.distributions) - 1, float(distribution.mean))

    def _note(self, *facts: object) -> None:
        self._digest.update(repr(facts).encode())

    def _copy(self, function: FunctionType, is_cycle: bool = False) -> FunctionType:
        code, reading = function.__code__, read(function.__code__)
        if inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function):
            reason = "a cycle and its helpers cannot yield or await: let time pass with c.up or c.down"
            raise self._refusal(reason, Line(code.co_filename, _first_line(code)))
        if reading.catches:
            reason = "a cycle and its helpers cannot use try or with: test for the case with if"
            raise self._refusal(reason, Line(code.co_filename, _first_line(code)))
        self._note(reading.content)
        self._words |= dict.fromkeys(reading.words)
        cells = {name: CellType() for name in code.co_freevars}
        names = {"__name__": __name__, "__builtins__": builtins, "__ordinal__": len(self.codes)}
        flat = _renamed(code).replace(co_argcount=code.co_argcount + code.co_kwonlyargcount, co_kwonlyargcount=0)
        copy = self._copies[function] = FunctionType(flat, names, function.__name__, None, tuple(cells.values()))
        self.codes.append(code)
        outside = vars(builtins) | function.__globals__
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            outside.pop(name, None)
            if cell != CellType():
                outside[name] = cell.cell_contents
        for name in dict.fromkeys(path[0] for path in reading.paths):
            uses = {path[1:]: Line(code.co_filename, line) for path, line in reading.paths.items() if path[0] == name}
            if name not in outside:
                raise self._refusal(f"the name {name!r} is not defined", next(iter(uses.values())))
            names[name] = self._stand_in(name, outside[name], uses)
            names[_ALIASES.get(name, name)] = names[name]
            if name in cells:
                cells[name].cell_contents = names[name]
        if not is_cycle:
            arguments = inspect.signature(function, follow_wrapped=False).parameters.values()
            use = {(): Line(code.co_filename, code.co_firstlineno)}
            defaults = [each for each in arguments if each.default is not each.empty]
            copy.__defaults__ = tuple(self._stand_in(each.name, each.default, use) for each in defaults)
        return copy

    def _stand_in(self, name: str, value: Any, uses: dict[Any, Line]) -> Any:
        """What the compiler is given for a value. ``uses`` has the chains of attributes that the code takes of it."""
        line = next(iter(uses.values()))
        value = getattr(value, "py_func", value) if _package(type(value)) == "numba" else value
        self._note(name, type(value).__name__)
        if _is_random(value):
            raise self._refusal(f"{name} ignores the seed: draw with c.draw or c.chance", line)
        if value is None or isinstance(value, numbers.Number | str | np.generic | enum.Enum):
            self._note(value)
            self._words |= {value: None} if isinstance(value, str) else {}
            return value
        if isinstance(value, Distribution) or is_from_scipy(value):
            return self._distribution(as_distribution(name, value))
        if isinstance(value, FixedTrend):
            self._note(value)
            return tabulated(value)
        if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
            self._note(value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest())
            return np.array(value, order="C")
        if isinstance(value, list | tuple) and (not hasattr(value, "_fields") or () in uses):
            return self._sequence(name, value, line)
        if isinstance(value, type) and value in MAKERS:
            self._note(value.__name__)
            return MAKERS[value]
        if value is range:
            return float_range
        if callable(value) and (isinstance(value, np.ufunc) or _package(value) in _LIBRARIES):
            self._note(getattr(value, "__module__", ""), getattr(value, "__name__", value))
            return value
        if isinstance(value, FunctionType) and _package(value) not in ("scipy", "statistics", "pandas"):
            return self._helper(name, value, line)
        if () in uses or isinstance(value, dict | set):
            raise self._refusal(_advice(name, value), uses.get((), line))
        module = ModuleType(name)
        for attribute in dict.fromkeys(path[0] for path in uses):
            further = {path[1:]: each for path, each in uses.items() if path[0] == attribute}
            if not hasattr(value, attribute):
                raise self._refusal(f"{name} has no attribute {attribute!r}", next(iter(further.values())))
            entry = self._stand_in(f"{name}.{attribute}", getattr(value, attribute), further)
            setattr(module, _ALIASES.get(attribute, attribute), entry)
        # Numba knows some of NumPy's idioms by the module itself.
        return value if isinstance(value, ModuleType) and _package(value) in _LIBRARIES else module

    def _distribution(self, distribution: Distribution) -> Drawn:
        frozen: Any = distribution.frozen if isinstance(distribution, SciPyDistribution) else None
        self._note(
            distribution.mean, (frozen.dist.name, frozen.args, frozen.kwds) if hasattr(frozen, "dist") else distribution
        )
        return self.drawn(distribution)

    def _sequence(self, name: str, values: Any, line: Line) -> Any:
        entries = [self._stand_in(f"{name}[{at}]", each, {(): line}) for at, each in enumerate(values)]
        if hasattr(values, "_fields"):
            self._note(values._fields)
            return type(values)(*entries)
        are_rows = all(isinstance(each, np.ndarray) for each in entries) and len({each.shape for each in entries}) == 1
        is_numeric = are_rows or all(isinstance(each, numbers.Real) for each in entries)
        # A tuple of mixed types cannot be indexed in a loop, while one of whole numbers may be a shape.
        is_array = is_numeric and (isinstance(values, list) or len(set(map(type, entries))) > 1)
        return np.array(entries) if is_array else tuple(entries)

    def _helper(self, name: str, function: FunctionType, line: Line) -> Any:
        if function not in self._helpers:
            if function in self._copies:
                raise self._refusal(f"{name} calls itself, which a cycle cannot do: write a loop", line)
            self._helpers[function] = guarded(self._copy(function))
        self._note(list(self._copies).index(function))
        return self._helpers[function]

    def _refusal(self, reason: str, line: Line) -> CycleError:
        return CycleError(f"cannot compile {self.name}: {reason}\n{line}")


def _renamed(code: CodeType) -> CodeType:
    constants = tuple(_renamed(each) if isinstance(each, CodeType) else each for each in code.co_consts)
    return code.replace(co_names=tuple(_ALIASES.get(each, each) for each in code.co_names), co_consts=constants)


def _advice(name: str, value: Any) -> str:
    if isinstance(value, type) and issubclass(value, Distribution | FixedTrend):
        return f"{name} cannot be made inside a cycle: pass it as a parameter"
    if callable(value):
        return f"{name} is not available in a cycle, which may call math, most of NumPy, and your own functions"
    return f"{name} is a {type(value).__name__}, which a cycle cannot use: use numbers, words, tuples or arrays"


def _package(value: Any) -> str:
    name = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    return str(name).partition(".")[0]


def _is_random(value: Any) -> bool:
    owner = getattr(value, "__self__", value)
    name = owner.__name__ if isinstance(owner, ModuleType) else type(owner).__module__
    return name == "random" or "numpy.random" in f"{name} {getattr(value, '__module__', '')}"


def _first_line(code: CodeType) -> int:
    """That of ``def``, where the source is at hand, and not of a decorator."""
    for number in range(code.co_firstlineno, code.co_firstlineno + 5):
        if f"def {code.co_name}" in str(Line(code.co_filename, number)):
            return number
    return code.co_firstlineno
