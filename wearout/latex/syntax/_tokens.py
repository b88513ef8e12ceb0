"""Text as tokens, without what only sets the look: spacing, sizes, fonts, labels and environments."""

import difflib
import re
import string
from collections.abc import Collection, Iterator

from wearout.latex._errors import MOST_CHARACTERS, LatexError, Piece, error_at, piece
from wearout.latex.syntax._vocabulary import (
    BRACKETED_ENVIRONMENTS,
    CLOSERS,
    FONTS,
    LAYOUT,
    PLAIN_ENVIRONMENTS,
    TOKENS,
    WORDS,
)

UPRIGHT_D = r"\mathrm{d}"
_BRACED = r"\s*\{(?:[^{}]|\{[^{}]*\})*\}"
_PATTERN = re.compile(
    rf"""
      (?P<blank>(?:[^\S\f\v]|[\u200b\ufeff])+|%[^\n]*|\{{\s*\}}(?!\s*\{{)
        |\\(?:left|right|[bB]igg?[lr]?)\s*\.
        |\\(?:tag|label|hspace|vspace|[hv]?phantom|color|textcolor)\*?{_BRACED})
    | (?P<array>\\left\s*(?:\\\{{|\\lbrace)\s*\\begin\{{(?:array|matrix|aligned)\}}
        (?:\s*\{{[lcr@{{}}\s]*?\}}(?!\}}))?)
    | \\begin\s*\{{(?P<begin>[A-Za-z]*)\*?\}}
        (?:(?<=array\}})\s*\{{[lcr|\s]*\}}|(?<=at\}})\{{\d\}}|(?<=at\*\}})\{{\d\}})?
    | \\end\s*\{{(?P<end>[A-Za-z]*)\*?\}}
    | \\(?P<font>{"|".join(FONTS)})\*?\s*\{{(?P<words>[^{{}}\\^_$]*)\}}
    | (?P<upright>\{{\s*\\rm\s+d\s*\}}|\\mathrm\s+d|\\(?:dd|diff)(?![A-Za-z]))
    | (?P<number>(?:[0-9]{{1,3}}(?:(?:\\,|\{{,\}})[0-9]{{3}}(?![0-9]))+|[0-9]+)(?:\.[0-9]+)?|(?<![\w)}}\]])\.[0-9]+)
    | (?P<word>(?<![A-Za-z])(?:(?:where|and|for|if|otherwise)(?![A-Za-z])
        |(?:exp|ln|log|min|max|Var|Pr)(?=\s*(?:[(\[]|\\left|\\\{{))))
    | (?P<newline>\\\\\*?(?:\[\s*-?[0-9.]+\s*(?:pt|ex|em|mm|cm)\s*\])?)
    | (?P<other>\\not=|\\[A-Za-z]+|\\.|\.\.\.|[:<>]=|.)
    """,
    re.VERBOSE | re.DOTALL,
)
_ORDINARY: dict[str, tuple[str, str] | None] = {
    **{letter: ("LETTER", letter) for letter in string.ascii_letters},
    **{written: token for written, token in TOKENS.items() if written != r"\sqrt"},
    **dict.fromkeys(LAYOUT),
}
"""What is one token, or none, wherever it stands."""
_ARGUMENTS = {"SUB": 1, "SUP": 1, "ACCENT": 1, "SQRT": 1, "FRACTION": 2}
_ADVICE = {
    r"\lim": "write the limit's value, as limits are not taken",
    r"\approx": "a claim is tested as an equation or an inequality, so write = or \\le",
    r"\pm": "write each sign as a formula of its own",
    r"\partial": "write the derivative out, as none is taken",
    **dict.fromkeys((r"\newcommand", r"\def", r"\input"), "macros are not expanded, so write them out"),
}


def tokens_of(text: str, names: Collection[str] = ()) -> list[Piece]:
    """``names`` are the runs of letters, such as MTTF, that are one symbol and no product."""
    if len(text) > MOST_CHARACTERS:
        raise LatexError(f"the formula has {len(text):,} characters, and the limit is {MOST_CHARACTERS:,}")
    return list(_scan(text, sorted(names, key=len, reverse=True)))


def _scan(text: str, names: list[str]) -> Iterator[Piece]:
    at, awaited = 0, 0
    outer: list[int] = []
    environments: list[tuple[str, str] | None] = []
    while match := _PATTERN.match(text, at):
        end, found = match.end(), None
        if names and not awaited and (name := next((each for each in names if text.startswith(each, at)), None)):
            end, found = at + len(name), ("LETTER", rf"\mathrm{{{name}}}")
        elif match["other"] in _ORDINARY:
            found = _ORDINARY[match["other"]]
        elif awaited and (match["number"] or match["word"]) and text[at] != ".":
            # As in TeX, an argument without braces is one character: \frac12.
            end, found = at + 1, ("NUMBER" if match["number"] else "LETTER", text[at])
        elif match["array"] or match["begin"] is not None or match["end"] is not None:
            found = _environment(match, environments)
        elif not match["blank"]:
            found = _token(match)
        if found:
            yield piece(*found, text, at)
            awaited = _ARGUMENTS.get(found[0], max(awaited - 1, 0))
            if found[0] == "LBRACE":
                outer.append(awaited)
                awaited = 0
            elif found[0] == "RBRACE" and outer:
                awaited = outer.pop()
        at = end


def _error(match: re.Match[str], problem: str) -> LatexError:
    return error_at(piece("", "", match.string, match.start()), problem)


def _environment(match: re.Match[str], closers: list[tuple[str, str] | None]) -> tuple[str, str] | None:
    if match["end"] is not None:
        return closers.pop() if closers else None
    name = match["begin"]
    if name in ("cases", "dcases") or (match["array"] and re.search(r"\\end\{\w+\}\s*\\right\s*\.", match.string)):
        closers.append(("END", "cases"))
        return "CASES", "cases"
    if match["array"]:
        closers.append(None)
        return "OPEN", r"\{"
    if opener := BRACKETED_ENVIRONMENTS.get(name):
        closers.append(("CLOSE", CLOSERS[opener]))
        return "OPEN", opener
    if name not in PLAIN_ENVIRONMENTS:
        raise _error(match, f"unknown environment {name[:30]}{_closest(name, ('cases', *PLAIN_ENVIRONMENTS))}")
    closers.append(None)
    return None


def _token(match: re.Match[str]) -> tuple[str, str] | None:
    written = match[0]
    if match["font"]:
        return _in_font(match["font"], " ".join(match["words"].split()))
    if match["upright"]:
        return "LETTER", UPRIGHT_D
    if match["number"]:
        return "NUMBER", "0" * (written[0] == ".") + re.sub(r"[^0-9.]", "", written)
    if match["word"]:
        return WORDS[written]
    if match["newline"]:
        return "BREAK", "\\\\"
    if written == r"\sqrt":
        return ("ROOT", written) if match.string[match.end() :].lstrip().startswith("[") else TOKENS[written]
    if written in "\a\b\f\v":
        raise _error(match, "a control character, from a backslash in double quotes: put LaTeX in single quotes")
    if not written.startswith("\\"):
        raise _error(match, f"the character {written} has no meaning in a formula")
    commands = [each for each in (*TOKENS, *LAYOUT) if each.startswith("\\")]
    advice = f": {_ADVICE[written]}" if written in _ADVICE else _closest(written, sorted(commands))
    raise _error(match, f"unknown command {written[:30]}{advice or ': if it is a macro, write it out'}")


def _in_font(font: str, words: str) -> tuple[str, str] | None:
    bare = words.strip(",.;: ")
    if not bare:
        return TOKENS.get(words)
    if found := WORDS.get(bare) or WORDS.get(bare.lower()):
        return found
    if bare == "1" and font in ("mathbf", "mathbb", "mathbbm", "mathds", "boldsymbol", "bm"):
        return "FUNCTION", "indicator"
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", bare):
        return "NUMBER", bare
    if re.fullmatch(r"[A-Za-z]+", bare):
        return "LETTER", bare if len(bare) == 1 and bare != "d" else rf"\mathrm{{{bare}}}"
    return "TEXT", words


def _closest(written: str, choices: Collection[str]) -> str:
    close = difflib.get_close_matches(written[:30], choices, n=1, cutoff=0.7)
    return f": did you mean {close[0]}?" if close else ""
