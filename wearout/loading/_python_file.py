"""Running a Python file that the user has named, for the model or the papers that it defines."""

import io
import itertools
import os
import sys
import tokenize
import traceback
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager, suppress
from types import ModuleType
from typing import Any, TypeGuard

from wearout.common._errors import WearoutError, quoted
from wearout.common._files import PathLike, decode_source, read_bytes
from wearout.model import Model
from wearout.model.cycles import Cycle, CycleModel

_MOST_BYTES = 16 * 2**20
_numbers = itertools.count(1)


def is_python_file(given: object) -> TypeGuard[PathLike]:
    return isinstance(given, str | os.PathLike) and str(os.fspath(given)).lower().endswith(".py")


def model_in(path: PathLike) -> Model | CycleModel:
    """The file's ``MODEL``. Its module is then forgotten, so that its functions are sent to workers whole."""
    with running(path) as names:
        return model_among(names, path)


def model_among(names: Mapping[str, Any], path: PathLike) -> Model | CycleModel:
    model = names.get("MODEL")
    if isinstance(model, Model | CycleModel):
        return model
    cycle = next((each for each in (model, *names.values()) if isinstance(each, Cycle)), None)
    call = "my_cycle(...)"
    if cycle:
        call = f"{cycle.__name__}({', '.join(f'{name}=...' for name in cycle.__signature__.parameters)})"
    if "MODEL" not in names:
        raise WearoutError(f"{path}: defines no MODEL; at its top level, add a line such as MODEL = {call}")
    raise WearoutError(f"{path}: MODEL must be a model with its parameters, as in MODEL = {call}, not {quoted(model)}")


@contextmanager
def running(path: PathLike) -> Iterator[dict[str, Any]]:
    """The file's global names. While the context lasts, it can import the modules beside it, as a script can."""
    source = _source(path)
    location = os.path.abspath(os.path.expanduser(path))
    folder, known = os.path.dirname(location), set(sys.modules)
    module = ModuleType(f"_wearout_file_{next(_numbers)}")
    module.__file__ = location
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    # Last, so that a neighbour named like a library cannot replace one that wearout loads on use.
    sys.path.append(folder)
    try:
        _run(source, module, str(path), location)
        yield vars(module)
    finally:
        with suppress(ValueError):
            sys.path.remove(folder)
        # Another file's neighbours may have the same names, and these may be edited before the next run.
        for name in set(sys.modules) - known:
            if os.path.dirname(getattr(sys.modules[name], "__file__", None) or "") == folder:
                del sys.modules[name]


def _source(path: PathLike) -> str:
    raw = read_bytes(path, _MOST_BYTES)
    with suppress(SyntaxError, UnicodeError):
        declared = tokenize.detect_encoding(io.BytesIO(raw).readline)[0]
        if not declared.startswith("utf-8"):
            return raw.decode(declared)
    return decode_source(raw, path)


def _run(source: str, module: ModuleType, name: str, location: str) -> None:
    try:
        # If the file changes folder, the paths that the caller gave must still mean the same.
        with chdir(os.getcwd()):
            exec(compile(source, location, "exec", dont_inherit=True), vars(module))
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        lines = [each.lineno for each in traceback.extract_tb(error.__traceback__) if each.filename == location]
        problem = str(error) if isinstance(error, WearoutError) else f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError) and error.filename == location:
            lines, problem = [error.lineno], f"{type(error).__name__}: {error.msg}"
        elif isinstance(error, SystemExit):
            problem = 'the file exits while it loads; remove the call, or put it under if __name__ == "__main__"'
        raise WearoutError(f"{name}, line {lines[-1]}: {problem}" if lines else f"{name}: {problem}") from None
