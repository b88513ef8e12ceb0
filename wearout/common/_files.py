"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import os
import re
import secrets
import shutil
from pathlib import Path

from wearout.common._errors import WearoutError, quoted

PathLike = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_STRING_OR_COMMENT = re.compile(r"""'{3}.*?'{3}|"{3}.*?"{3}|'[^'\n]*'|"(?:\\.|[^"\\\n])*"|(#[^\n]*)""", re.DOTALL)
_SELDOM_WESTERN = "‚ƒˆ˜¤¦¨¯¸"
_NOT_ASCII_OR_PUNCTUATION = re.compile("[^\0-\x7f\xa0«»“”„‘’–—…•]+")


def real_path(path: PathLike) -> Path:
    """Where the path leads, after ``~`` and any links."""
    return Path(os.path.realpath(os.path.expanduser(path)))


def require_other_file(path: PathLike, other: PathLike | None, what: str) -> None:
    """Refuse to write to ``path`` if, under whatever name, it is ``other``."""
    if other is None:
        return
    try:
        one, two = real_path(path), real_path(other)
        same = one == two or os.path.samefile(one, two)
    except (OSError, ValueError):
        return
    if same:
        raise WearoutError(f"{path}: is {what}, which would be lost; choose another name")


def read_bytes(path: PathLike, most: int) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise WearoutError(f"expected the path of a file, not {quoted(path)}")
    try:
        with open(os.path.expanduser(path), "rb") as file:
            raw = file.read(most + 1)
    except (OSError, ValueError) as error:
        raise WearoutError(f"{path}: cannot be read ({_reason(error)}); check the path") from None
    if len(raw) > most:
        raise WearoutError(f"{path}: is larger than the limit of {most / 2**20:g} MiB for such a file")
    return raw


def decode(raw: bytes, path: PathLike) -> str:
    """UTF-8, UTF-16 or UTF-32, else the Western Windows code page; every line ending becomes a newline."""
    return _decoded(raw, path)[0]


def decode_source(raw: bytes, path: PathLike) -> str:
    """For TOML and Python, whose words are shown: it refuses another code page, unless only comments would suffer."""
    text, encoding = _decoded(raw, path)
    if not encoding.startswith("utf"):
        code = _STRING_OR_COMMENT.sub(lambda found: "" if found[1] else found[0], text)
        if garbled := next((run for run in _NOT_ASCII_OR_PUNCTUATION.finditer(code) if not _looks_western(run)), None):
            line = code.count("\n", 0, garbled.start()) + 1
            raise WearoutError(
                f"{path}: line {line} is in an encoding that the file does not name, such as GBK or CP949, and would "
                f"be read as {quoted(garbled[0])}; save it as UTF-8 text"
            )
    return text


def _looks_western(run: re.Match[str]) -> bool:
    """There, characters beyond ASCII come singly, or as a few letters of a word. Other scripts give longer runs."""
    letters, neighbours = (
        run[0],
        run.string[max(run.start() - 1, 0) : run.start()] + run.string[run.end() : run.end() + 1],
    )
    if len(letters) == 1:
        return letters.isprintable() and letters not in _SELDOM_WESTERN
    in_a_word = any(each.isalpha() for each in neighbours)
    return len(letters) <= 3 and in_a_word and letters.isalpha()


def _decoded(raw: bytes, path: PathLike) -> tuple[str, str]:
    """The text, and the encoding that it was taken to have."""
    encodings = [name for mark, name in _MARKS.items() if raw.startswith(mark)][:1]
    if not encodings:
        if raw[1:200:2].count(0) > len(raw[:200]) / 4:
            encodings = ["utf-16-le"]
        elif raw[0:200:2].count(0) > len(raw[:200]) / 4:
            encodings = ["utf-16-be"]
        else:
            encodings = ["utf-8", "cp1252", "latin-1"]
    for encoding in encodings:
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n"), encoding
    raise WearoutError(f"{path}: is not a text file, or is damaged; save it as UTF-8 text")


def write_atomically(path: PathLike, content: str | bytes) -> None:
    try:
        target = real_path(path)
        draft = target.parent / f".wearout-{secrets.token_hex(6)}.tmp"
        if target.exists() and not target.is_file():
            raise OSError("it is not a regular file")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with open(draft, "xb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        raise WearoutError(f"{path}: cannot be written ({_reason(error)}); choose another path") from None


def _reason(error: Exception) -> object:
    return getattr(error, "strerror", None) or error
