"""Numba's report on code that it cannot compile, cut down to the user's line and one sentence."""

import re

from wearout.sim.cycles._errors import CycleError, Line
from wearout.sim.cycles.translation._program import Program

_KINDS = {
    r"(Drawn|Made)\(.*": "a distribution",
    r"Factors\(.*": "a trend",
    r"CycleInPlay": "c",
    r"(Literal\[)?(u?int|float)\d*.*": "a number",
    r"(Literal\[)?bool.*": "a truth value",
    r"unicode_type|Literal\[str\].*": "a word",
    r"none|Optional.*": "None",
    r"(readonly |unaligned )*array\(.*": "an array",
    r"(reflected )?list\(.*|LiteralList.*": "a list",
    r"(Uni)?Tuple\(.*": "a tuple",
}

_SIGNS = {
    **{"add": "+", "sub": "-", "mul": "*", "truediv": "/", "pow": "**", "iadd": "+=", "isub": "-=", "imul": "*="},
    **{"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!=", "float_range": "range", "_real": "**"},
}

_HINTS = {
    "a distribution": "; draw from a distribution with c.draw, or take its .mean",
    "a trend": "; the factor of stage n is trend.factor(n)",
}


def explained(program: Program, error: Exception) -> CycleError:
    report = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    files = {code.co_filename for code in program.codes}
    return CycleError(f"cannot compile {program.name}: {_reason(report)}\n{_line(report, files) or program.line}")


def _line(report: str, files: set[str]) -> Line | None:
    """The innermost comes first. Numba shortens the paths in some places."""
    for found in re.finditer(r'File "(.+?)", line (\d+)|(?: at|Raised from) (.+?) \((\d+)[:)]', report):
        written, number = found[1] or found[3], int(found[2] or found[4])
        for file in files:
            if file.endswith(written.lstrip("./\\")):
                return Line(file, number)
    return None


def _reason(report: str) -> str:
    if found := re.search("«(.*?)»", report):
        return re.sub("<(.*)>", lambda kind: _kind(kind[1]), found[1])
    if found := re.search(r"Cannot unify (.+) and (.+) for '([^'.]+)", report):
        name = "this" if found[3].startswith("$") else found[3]
        return f"{name} is {_kind(found[1])} at one time and {_kind(found[2])} at another: keep it to one kind"
    if "Can't unify return type" in report:
        return "it returns values of different kinds; a cycle returns nothing, or a word for the cause of its end"
    if found := re.search(r"Unknown attribute '(\w+)' of type (.+)", report):
        return f"{_kind(found[2])} has no {found[1]!r} in a cycle{_HINTS.get(_kind(found[2]), '')}"
    if re.search(r"Cannot resolve setattr: \(CycleInPlay\)|No definition for lowering CycleInPlay", report):
        return "nothing in c can be set: let time pass with c.up or c.down"
    if calls := re.findall(r">>> (\w+)\((.*)\)", report):
        return _bad_call(*calls[-1])
    if found := re.search(r"Invalid use of (.+?) with (?:param|arg)", report):
        return f"{_kind(found[1])} cannot be called in this way{_HINTS.get(_kind(found[1]), '')}"
    if found := re.search(r"Untyped global name '(\w+)'", report):
        return f"{found[1]} is not available in a cycle"
    if found := re.search(r"opcode \((\w+)\)", report):
        advice = {"IMPORT_NAME": "import at the top of the file", "STORE_GLOBAL": "count with c.tally, not in a global"}
        return f"a cycle cannot use this statement: {advice.get(found[1], 'keep to numbers, arrays, loops and tests')}"
    lines = [each.strip() for each in report.splitlines() if each.strip() and "mode pipeline" not in each]
    return f"Numba does not support this: {lines[0][:200] if lines else 'no reason was given'}"


def _bad_call(function: str, arguments: str) -> str:
    kinds = [_kind(each) for each in _split(arguments)]
    hints = "".join(_HINTS.get(each, "") for each in dict.fromkeys(kinds))
    if function == "setitem" and arguments.startswith("readonly"):
        return "a parameter or a global cannot be changed: change a copy, made with .copy()"
    if function.endswith("etitem") and "float64" in _split(arguments)[1:2]:
        return "an index must be a whole number: write int(...) round it"
    if function.endswith("etitem"):
        return f"{kinds[0]} cannot be indexed in this way{hints}"
    return f"{_SIGNS.get(function, function)} cannot be applied to {' and '.join(kinds) or 'nothing'} here{hints}"


def _split(arguments: str) -> list[str]:
    parts, depth = [""], 0
    for character in arguments:
        depth += (character in "([") - (character in ")]")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return [each.strip() for each in parts if each]


def _kind(name: str) -> str:
    return next((words for pattern, words in _KINDS.items() if re.fullmatch(pattern, name.strip())), "this")
