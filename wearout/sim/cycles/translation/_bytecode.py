"""What a function's bytecode shows. Its source may not be at hand, as in a worker process."""

import dis
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType
from typing import Any, NamedTuple

_READS = {"LOAD_GLOBAL", "LOAD_DEREF"}
_ATTRIBUTES = {"LOAD_ATTR", "LOAD_METHOD"}


class Reading(NamedTuple):
    paths: dict[tuple[str, ...], int]  # each name from outside, with the attributes taken of it, and its line
    words: tuple[str, ...]
    tallies: tuple[str, ...]
    causes: tuple[str, ...]
    catches: bool
    content: str


def read(code: CodeType) -> Reading:
    # Code objects that differ only in their lines may compare equal.
    return _read_once(code, code.co_firstlineno, code.co_linetable)


@lru_cache(maxsize=256)
def _read_once(code: CodeType, *_: object) -> Reading:
    paths: dict[tuple[str, ...], int] = {}
    words, tallies, causes, catches = [], [], [], False
    content: list[Any] = [code.co_argcount, code.co_kwonlyargcount, code.co_flags]
    for part in _with_inner(code):
        steps = [each for each in dis.get_instructions(part) if each.opname != "EXTENDED_ARG"]
        content += [part.co_code, part.co_linetable, part.co_exceptiontable, part.co_firstlineno - code.co_firstlineno]
        content += [part.co_names, part.co_varnames, part.co_freevars, part.co_argcount]
        is_naming, catches = False, catches or any(each.opname == "PUSH_EXC_INFO" for each in steps)
        for at, step in enumerate(steps):
            # Words between one of these methods and the end of its statement are the names of tallies.
            if step.opname in (*_ATTRIBUTES, "POP_TOP"):
                is_naming = step.argval in ("tally", "up", "down") or (is_naming and step.opname != "POP_TOP")
            if step.opname == "LOAD_GLOBAL" or (step.opname in _READS and step.argval in code.co_freevars):
                path = [step.argval]
                while steps[at + len(path)].opname in _ATTRIBUTES:
                    path.append(steps[at + len(path)].argval)
                paths.setdefault(tuple(path), (step.positions and step.positions.lineno) or code.co_firstlineno)
            elif step.opcode in dis.hasconst and not isinstance(step.argval, CodeType):
                content.append(sorted(map(repr, step.argval)) if isinstance(step.argval, frozenset) else step.argval)
                found = step.argval if isinstance(step.argval, tuple) and step.opname != "KW_NAMES" else [step.argval]
                words += [each for each in found if isinstance(each, str)]
                if isinstance(step.argval, str) and is_naming and steps[at + 1].opname != "COMPARE_OP":
                    tallies.append(step.argval)
                if isinstance(step.argval, str) and part is code and _is_returned(steps, at):
                    causes.append(step.argval)
    return Reading(paths, tuple(words), tuple(tallies), tuple(causes), catches, repr(content))


def _is_returned(steps: list[dis.Instruction], at: int) -> bool:
    if steps[at].opname == "RETURN_CONST":
        return True
    following = steps[at + 1]
    if following.opname == "JUMP_FORWARD":
        following = next((each for each in steps if each.offset == following.argval), following)
    return following.opname == "RETURN_VALUE"


def _with_inner(code: CodeType) -> Iterator[CodeType]:
    yield code
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield from _with_inner(each)
