"""The keys that a paper file may have, and errors that say where a fault is."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from wearout.common._errors import quoted, suggestion
from wearout.model import WearoutError

Entries = dict[str, Any]

# A kind is a type, a list of one kind, {str: kind} for a table of them, or a tuple of alternatives.
_WORDS = (str, [str])
_NUMBER = (int, float)
TEST_KEYS: Entries = {
    **dict.fromkeys(("latex", "policy", "of", "exact", "limit", "optimum", "exists", "better", "than"), str),
    **dict.fromkeys(("on", "where", "when", "among", "columns", "map", "skip"), _WORDS),
    **dict.fromkeys(("units", "strictly"), bool),
    "threshold": (str, *_NUMBER),
    "symbols": {str: (str, *_NUMBER)},
    "vary": (bool, [str]),
    "family": (str, {str: str}),
    "each": {str: [_NUMBER]},
    "most_n": int,
    "table": (str, {str: _WORDS}),
    "sources": {str: str},
}
_WITH_CHECKS = TEST_KEYS | {"checks": [dict]}
READING_KEYS = _WITH_CHECKS | {"name": str, "extraction_slip": bool}
CORRECTION_KEYS = _WITH_CHECKS | {"name": str, "reading": (str, [str], {str: int})}
CLAIM_KEYS = _WITH_CHECKS | {
    **dict.fromkeys(("id", "statement", "why", "note", "derived", "optima"), str),
    **dict.fromkeys(("rests_on", "also", "choices"), _WORDS),
    "in_words": bool,
    "readings": [dict],
    "corrected": (str, dict, [dict]),
}
SYSTEM_KEYS = {
    **{key: TEST_KEYS[key] for key in ("symbols", "where", "most_n")},
    **dict.fromkeys(("name", "like"), str),
    "scenario": (str, dict),
    "set": dict,
    "points": _WORDS,
}
PAPER_KEYS = {
    **{
        key: TEST_KEYS[key] for key in ("symbols", "where", "on", "when", "vary", "family", "units", "most_n", "policy")
    },
    **dict.fromkeys(("name", "title", "authors"), str),
    "format": int,
    "scenario": (str, dict),
    "systems": {str: dict},
    "groups": {str: [str]},
    "choices": {str: [dict]},
    "left_out": {str: str},
    "self_check": _WORDS,
    "suggest": bool,
    "claims": [dict],
}
_NAMES = {str: "text in quotes", bool: "true or false", int: "a whole number", float: "a number", dict: "a table"}
_ESCAPED = re.compile("[\b\f\r]|\t(?=au|heta|imes|ext|ilde|frac|ag)")
"""What TOML makes of \\beta, \\frac, \\rho or \\tau between double quotes."""


@contextmanager
def at(place: object) -> Iterator[None]:
    try:
        yield
    except WearoutError as error:
        raise WearoutError(f"{place}: {error}") from None


def checked(table: Mapping[str, Any], kinds: Entries) -> Entries:
    for key, value in table.items():
        if key not in kinds:
            belongs_above = key in PAPER_KEYS and kinds is not PAPER_KEYS
            advice = (
                "it belongs at the top of the file, before any [section]" if belongs_above else suggestion(key, kinds)
            )
            raise WearoutError(f"unknown key {quoted(key)}: {advice}")
        if not _fits(value, kinds[key]):
            advice = "; keep printed values in quotes, as their digits set the tolerance" * (key == "table")
            advice += "; start each claim with [[claims]], in double brackets" * (key == "claims")
            raise WearoutError(f"{key} must be {_in_words(kinds[key])}, not {quoted(value)}{advice}")
        texts = [*value, *value.values()] if isinstance(value, dict) else listed(value)
        if any(isinstance(each, str) and _ESCAPED.search(each) for each in texts):
            raise WearoutError(f"{key} has lost a backslash between double quotes: put LaTeX in single quotes, '...'")
    return dict(table)


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _fits(value: Any, kind: Any) -> bool:
    if isinstance(kind, tuple):
        return any(_fits(value, each) for each in kind)
    if isinstance(kind, list):
        return isinstance(value, list) and all(_fits(each, kind[0]) for each in value)
    if isinstance(kind, dict):
        return isinstance(value, dict) and all(_fits(each, kind[str]) for each in value.values())
    return type(value) is kind


def _in_words(kind: Any) -> str:
    if isinstance(kind, tuple):
        return " or ".join(_in_words(each) for each in kind if each is not int or float not in kind)
    if isinstance(kind, list):
        return f"a list, each entry {_in_words(kind[0])}"
    return f"a table, each entry {_in_words(kind[str])}" if isinstance(kind, dict) else _NAMES[kind]
