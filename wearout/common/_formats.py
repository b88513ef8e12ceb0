"""Results as JSON, CSV and terminal text, in which users' text stays text."""

import csv
import dataclasses
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|-inf", re.IGNORECASE)


class StoredAsText:
    """A value, such as a policy, that results hold in its written form."""


def plain(value: Any) -> Any:
    """The value in JSON's own types: infinities become ``"inf"`` and ``"-inf"``, and NaN becomes ``None``."""
    if isinstance(value, StoredAsText):
        return str(value)
    if dataclasses.is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in dataclasses.fields(value)}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def strict_json(value: Any) -> str:
    """ASCII only, so that it survives any terminal's encoding."""
    return json.dumps(plain(value), indent=2, allow_nan=False) + "\n"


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
