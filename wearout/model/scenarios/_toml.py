"""Reading a TOML file, with advice on the usual slips."""

import re
import tomllib
from collections.abc import Callable, Mapping
from typing import Any

from wearout.common._errors import WearoutError, quoted
from wearout.common._files import PathLike, decode_source, read_bytes

_MOST_BYTES = 2**20
_SYNTAX_SLIPS = {
    "^```": "remove the lines of backticks",
    "[“”‘’]": 'use straight quotes (")',
    r"\{[^}]*$": "keep a { ... } table on one line, and close it",
    r"=\s*-?\d+,\d": "write numbers with a decimal point and no thousands separator",
    r"(?<![\w\"])\.\d|\d\.(?!\d)": "put a digit on each side of a decimal point, as in 0.5",
    r"\d\s*/\s*\d": "write a fraction as a decimal",
    r"=\s*[A-Za-z]": "put words in quotes",
    r"^[^=]*:": "write = between a key and its value",
}


def read(path: PathLike, build: Callable[[Mapping[str, Any]], Any]) -> Any:
    """What ``build`` makes of the tables of a TOML file. Every message names the file."""
    text = read_text(path)
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise WearoutError(f"{path}: is not valid TOML: {error}{syntax_advice(text, error)}") from None
    try:
        return build(tables)
    except WearoutError as error:
        raise WearoutError(f"{path}: {error}") from None


def read_text(path: PathLike) -> str:
    text = decode_source(read_bytes(path, _MOST_BYTES), path)
    # Pasting from a page or a paper brings in spaces and minus signs that only look like TOML's.
    return re.sub("[\u00a0\u2009\u202f]", " ", text).replace("\u200b", "").replace("\u2212", "-")


def syntax_advice(text: str, error: Exception) -> str:
    at = re.search(r"at line (\d+)", str(error))
    if at is None:
        return ""
    line = text.split("\n")[int(at[1]) - 1].strip()
    code = line.partition("#")[0].strip()
    mend = next((f"; {advice}" for sign, advice in _SYNTAX_SLIPS.items() if re.search(sign, code)), "")
    return f" in {quoted(line)}{mend}"
