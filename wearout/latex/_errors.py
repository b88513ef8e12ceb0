"""What can go wrong in reading and evaluating a formula, and the limits on both."""

from wearout.common._errors import WearoutError
from wearout.common._formats import printable

MOST_CHARACTERS = 20_000
MOST_NESTING = 30
MOST_NODES = 20_000
MOST_STEPS = 5_000_000
TOO_MUCH_WORK = "the formula needs more work than the limit for one evaluation"


class LatexError(WearoutError):
    """A formula that cannot be read, or can be read in two ways. ``position`` counts characters from 0."""

    position: int | None = None


class EvaluationError(WearoutError):
    """A formula that has no value at this point."""


class Divergent(EvaluationError):
    """A sum, product or integral with no finite value."""


class TooMuchWork(EvaluationError):
    """A formula that passes ``MOST_STEPS``."""


class Piece(str):
    """A token that remembers the text it came from, since a formula's definitions may come from other texts."""

    __slots__ = ("start_pos", "text", "type", "value")
    type: str
    value: str
    text: str
    start_pos: int


def piece(kind: str, value: str, text: str, position: int) -> Piece:
    token = Piece(value)
    token.type, token.value, token.text, token.start_pos = kind, value, text, position
    return token


def error_at(token: Piece, problem: str) -> LatexError:
    text, at = token.text, token.start_pos
    line, column = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
    place = f"line {line}, column {column}" if "\n" in text.strip() else f"column {column}"
    before, after = (" ".join(each.split()) for each in (text[max(at - 20, 0) : at], text[at : at + 20]))
    error = LatexError(printable(f"{problem} (at {place}: {before} >>> {after})"))
    error.position = at
    return error
