"""Results on standard output; messages on standard error."""

import codecs
import io
import os
import sys
import unicodedata
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from wearout.common._formats import printable, strict_json
from wearout.model import WearoutError

if TYPE_CHECKING:
    from rich.console import RenderableType

_PLAIN = {"±": "+/-", "−": "-", "–": "-", "×": "x", "·": "*", "≤": "<=", "≥": ">=", "∞": "inf", "→": "->"}


def prepare_streams() -> None:
    """Let a terminal that is not UTF-8 show a stand-in for what it cannot encode."""
    codecs.register_error("wearout", _stand_in)
    for descriptor, name in enumerate(("stdout", "stderr"), start=1):
        if getattr(sys, name) is None:
            # It was closed, and the next file to be opened would take its place.
            _discard(descriptor)
            setattr(sys, name, os.fdopen(descriptor, "w", closefd=False))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="wearout")


def drop_unwritten() -> None:
    """Python flushes both streams as it exits, and would change the status to 120 if one is full or a closed pipe."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            _discard(stream.fileno())
        except ValueError:
            continue


def _discard(descriptor: int) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    likeness = _PLAIN.get(character) or unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return likeness or ascii(character)[1:-1], error.start + 1


def show(*parts: "RenderableType") -> None:
    """Print strings as they are, never as markup, and lay out Rich's own objects."""
    for part in parts:
        if isinstance(part, str):
            write(printable(part) + "\n")
        else:
            write("".join(line.rstrip() + "\n" for line in _laid_out(part).splitlines()))


def _laid_out(part: "RenderableType") -> str:
    from rich.console import Console  # Slow to import, and most commands print only strings.

    console = Console(markup=False, emoji=False, highlight=False)
    with console.capture() as captured:
        console.print(part)
    return captured.get()


def show_result(result: Any, as_json: bool) -> None:
    """Print anything that has ``to_dict`` and ``__str__``."""
    if as_json:
        write(strict_json(result.to_dict()))
    else:
        show(str(result))


def write(text: str) -> None:
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise WearoutError(f"standard output cannot be written ({error.strerror})") from None


def complain(message: str) -> None:
    # A message that has nowhere to go must not cost the result, or change the exit status.
    with suppress(OSError):
        print(printable(message), file=sys.stderr)
