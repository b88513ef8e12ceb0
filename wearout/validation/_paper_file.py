"""Running a user's Python file for the papers that it defines."""

import io
import itertools
import os
import sys
import tokenize
import traceback
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from types import ModuleType
from typing import TypeGuard

from wearout.common._files import PathLike, decode, read_bytes
from wearout.model import WearoutError
from wearout.validation._claims._paper import Paper

_MOST_BYTES = 16 * 2**20
_EXAMPLE = 'PAPER = Paper("my-paper", [Claim("eq-1", "The cost rate", Formula(cost, "T,N"))])'
_numbers = itertools.count(1)


def is_file(given: object) -> TypeGuard[PathLike]:
    return isinstance(given, os.PathLike) or (isinstance(given, str) and given.lower().endswith(".py"))


@contextmanager
def papers_in(path: PathLike) -> Iterator[list[Paper]]:
    """While the context lasts, the file's formulas can import the modules beside it, as a script's can."""
    source = _source(path)
    location = os.path.abspath(os.path.expanduser(path))
    folder, known = os.path.dirname(location), set(sys.modules)
    module = ModuleType(f"_wearout_paper_{next(_numbers)}")
    module.__file__ = location
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    # Last, so that a neighbour named like a library cannot replace one that wearout loads on use.
    sys.path.append(folder)
    try:
        _run(source, module, str(path), location)
        values = (each for value in vars(module).values() for each in (value if type(value) is list else [value]))
        papers = list(dict.fromkeys(each for each in values if isinstance(each, Paper)))
        if not papers:
            raise WearoutError(f"{path}: defines no paper; at its top level, add a line such as {_EXAMPLE}")
        if empty := [each.name for each in papers if not each.claims]:
            raise WearoutError(f"{path}: paper {empty[0]!r} has no claims; give it one, as in {_EXAMPLE}")
        yield papers
    finally:
        with suppress(ValueError):
            sys.path.remove(folder)
        # Another paper's neighbours may have the same names, and these may be edited before the next run.
        for name in set(sys.modules) - known:
            if os.path.dirname(getattr(sys.modules[name], "__file__", None) or "") == folder:
                del sys.modules[name]


def _source(path: PathLike) -> str:
    raw = read_bytes(path, _MOST_BYTES)
    with suppress(SyntaxError, UnicodeError):
        declared = tokenize.detect_encoding(io.BytesIO(raw).readline)[0]
        if not declared.startswith("utf-8"):
            return raw.decode(declared)
    return decode(raw, path)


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
