"""A sweep's table as CSV, as JSON, and on a terminal."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from wearout.cli._output import show, write
from wearout.common._files import write_atomically
from wearout.common._formats import printable, safe_csv, strict_json

if TYPE_CHECKING:
    import pandas as pd

_BLOCK = 2000
_MOST_SHOWN = 200
_BRIEF = ("cost_rate", "stderr", "saving", "availability", "method")


def save_csv(table: "pd.DataFrame", path: str) -> None:
    write_atomically(path, b"".join(block.encode(errors="backslashreplace") for block in _csv_blocks(table)))


def show_csv(table: "pd.DataFrame") -> None:
    for block in _csv_blocks(table):
        write(printable(block.replace("\r\n", "\n")))


def show_json(table: "pd.DataFrame") -> None:
    write(strict_json({"schema": 1, **table.attrs}).removesuffix("\n}\n") + ',\n  "points": [')
    for count, rows in enumerate(_blocks(table)):
        points = strict_json([dict(zip(table.columns, row, strict=True)) for row in rows])[1:-3]
        write("," * (count > 0) + points.replace("\n", "\n  "))
    write("\n  ]\n}\n")


def show_table(table: "pd.DataFrame") -> None:
    """The columns that fit a screen."""
    names = list(table.columns)
    shown = [name for name in names[: names.index("policy") + 1] if name != "family"]
    brief = table[shown + [name for name in _BRIEF if name in names]].head(_MOST_SHOWN)
    if "saving" in names:
        brief = brief.assign(policy=brief["policy"].str.replace(r"\d+\.\d{5,}(e.\d+)?", _rounded, regex=True))
    lines = brief.to_string(index=False, na_rep="-", float_format="{:.7g}".format).splitlines()
    for k, (problem, warning) in enumerate(zip(table["problem"], table["warnings"].head(_MOST_SHOWN), strict=False), 1):
        lines[k] += f"  {problem or warning}".rstrip()
    if len(table) > _MOST_SHOWN:
        lines.append(f"... and {len(table) - _MOST_SHOWN:,} more; --out FILE.csv keeps every row and column")
    show("\n".join(lines))


def _rounded(number: Any) -> str:
    return f"{float(number[0]):.6g}"


def _blocks(table: "pd.DataFrame") -> Iterator[list[list[Any]]]:
    for start in range(0, len(table), _BLOCK):
        block = table.iloc[start : start + _BLOCK].astype(object)
        yield block.where(block.notna(), None).to_numpy().tolist()


def _csv_blocks(table: "pd.DataFrame") -> Iterator[str]:
    yield safe_csv(list(table.columns), [])
    for rows in _blocks(table):
        yield safe_csv(rows[0], rows[1:])
