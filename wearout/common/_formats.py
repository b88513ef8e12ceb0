"""Results as JSON, CSV and terminal text, in which users' text stays text."""

import csv
import dataclasses
import io
import json
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|-inf", re.IGNORECASE)
_ALWAYS_PLAIN = frozenset({str, int, bool, type(None)})
_SCALARS = _ALWAYS_PLAIN | {float}


class StoredAsText:
    """A value, such as a policy, that results hold in its written form."""


def plain(value: Any) -> Any:
    """The value in JSON's own types: infinities become ``"inf"`` and ``"-inf"``, and NaN becomes ``None``."""
    if isinstance(value, StoredAsText):
        return str(value)
    if (fields := _fields_of(value)) is not None:
        return dict(zip(fields, _each_plain(fields.values()), strict=True))
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None if math.isnan(value) else str(value)
    if isinstance(value, list | tuple):
        return _each_plain(value)
    if isinstance(value, Mapping):
        return dict(zip(value, _each_plain(value.values()), strict=True))
    return value


def _each_plain(values: Iterable[Any]) -> list[Any]:
    """Most are plain already, and an audit has too many to spend a call on each."""
    return [
        each if type(each) in _ALWAYS_PLAIN or (type(each) is float and math.isfinite(each)) else plain(each)
        for each in values
    ]


def _fields_of(value: Any) -> dict[str, Any] | None:
    kind: type = type(value)
    return None if (names := _field_names(kind)) is None else {name: getattr(value, name) for name in names}


@lru_cache(maxsize=256)
def _field_names(kind: type) -> list[str] | None:
    has_fields = dataclasses.is_dataclass(kind) and not issubclass(kind, StoredAsText)
    return [each.name for each in dataclasses.fields(kind)] if has_fields else None


def strict_json(value: Any) -> str:
    """ASCII only, so that it survives any terminal's encoding."""
    parts: list[str] = []
    _write_indented(value, "\n", parts.append)
    return "".join([*parts, "\n"])


def _write_indented(value: Any, margin: str, write: Callable[[str], object]) -> None:
    """As ``json.dumps(value, indent=2)``. Python's fast encoder cannot indent, but can part entries with new lines."""
    inner = margin + "  "
    encode = _encoder(f",{inner}")
    if type(value) is tuple:
        value = list(value)
    elif type(value) not in (dict, list):
        value = _fields_of(value) or plain(value)
    if type(value) not in (dict, list) or not value:
        write(encode(value))
        return
    is_dict = type(value) is dict
    write(("{" if is_dict else "[") + inner)
    if _SCALARS.issuperset(map(type, value.values() if is_dict else value)):
        try:
            write(encode(value)[1:-1])
        except ValueError:  # A number is not finite.
            write(encode(plain(value))[1:-1])
    else:
        for place, each in enumerate(value):
            write(f",{inner}" if place else "")
            if is_dict:
                write(f"{encode(each if isinstance(each, str) else encode(each))}: ")
            _write_indented(value[each] if is_dict else each, inner, write)
    write(margin + ("}" if is_dict else "]"))


@lru_cache
def _encoder(separator: str) -> Callable[[Any], str]:
    return json.JSONEncoder(separators=(separator, ": "), allow_nan=False, check_circular=False).encode


def safe_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """CSV in which no text can be taken for a spreadsheet formula."""
    out = io.StringIO()
    csv.writer(out).writerows([_inert(cell) for cell in plain(row)] for row in (header, *rows))
    return out.getvalue()


def _inert(cell: Any) -> Any:
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(cell)
    return f"'{cell}" if risky else cell


def printable(text: object) -> str:
    """Text with every control character but the newline spelt out."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], str(text))
