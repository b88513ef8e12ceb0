"""A display cut into its clauses: the statement, its conditions and its definitions, each on one line."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from wearout.latex._errors import MOST_NESTING, Piece, error_at, piece
from wearout.latex.syntax._vocabulary import CLOSERS

_OPENS, _CLOSES = ("OPEN", "LBRACE", "CASES"), ("CLOSE", "RBRACE", "END")
_OPERATORS = ("SIGN", "TIMES", "RELATION", "LOGIC", "JOIN")
_OPERAND_ENDS = ("LETTER", "NUMBER", "INFINITY", "PRIME", "BANG", *_CLOSES)
_SPACING = ("BREAK", "GAP", "COLUMN")
_PUNCTUATION = ("SEPARATOR", "STOP")


@dataclass
class Clause:
    """``introduced_by`` is "where" or "for" if a word says which kind of clause it is."""

    introduced_by: str = ""
    tokens: list[Piece] = field(default_factory=list)


def clauses_of(tokens: list[Piece]) -> tuple[list[Clause], list[str]]:
    """The clauses, and the remarks in words that were passed over."""
    tokens = _with_ranges(_without_tags(_paired(tokens)))
    clauses, remarks = [Clause()], []
    depths = _depths(tokens)
    for at, token in enumerate(tokens):
        clause = clauses[-1]
        if depths[at]:
            clause.tokens.append(token)
        elif token.type in ("WHERE", "FOR"):
            clauses.append(Clause(token.value))
        elif token.type == "TEXT" and _has_relation(clause.tokens) and clause.tokens[-1].type not in _OPERATORS:
            remarks.append(token.value)
            clauses.append(Clause(clause.introduced_by))
        elif token == "and" and not any(_on_one_line(each.tokens) or each.introduced_by for each in clauses[1:]):
            # What is joined to the statement itself is claimed too, and is no condition on it.
            del clauses[1:]
            clauses[0].tokens.append(token)
        elif token.type in _PUNCTUATION or token == "and" or _starts_clause(clause.tokens, token, tokens, at + 1):
            clauses.append(Clause(clause.introduced_by))
        else:
            clause.tokens.append(token)
    for clause in clauses:
        clause.tokens = _on_one_line(clause.tokens)
    return _rejoined([each for each in clauses if each.tokens]), remarks


def _like(token: Piece, kind: str, value: str) -> Piece:
    return piece(kind, value, token.text, token.start_pos)


def _depths(tokens: list[Piece]) -> list[int]:
    """A bracket counts as inside itself."""
    depths, depth = [], 0
    for token in tokens:
        depth += token.type in _OPENS
        depths.append(depth)
        depth -= token.type in _CLOSES
    return depths


def _paired(tokens: list[Piece]) -> list[Piece]:
    """Check that the brackets pair off, and settle whether each | opens, closes or means "given"."""
    paired: list[Piece] = []
    unclosed: list[Piece] = []
    depths = _depths(tokens)
    for at, token in enumerate(tokens):
        if token.type == "BAR":
            if unclosed and unclosed[-1] == r"\lvert" and paired[-1].type in _OPERAND_ENDS:
                token = _like(token, "CLOSE", r"\rvert")
            else:
                later = (each for each in range(at + 1, len(tokens)) if depths[each] <= depths[at])
                partner = next((each for each in later if tokens[each].type in ("BAR", *_CLOSES)), None)
                opens = partner is not None and tokens[partner].type == "BAR"
                token = _like(token, "OPEN", r"\lvert") if opens else _like(token, "SEPARATOR", r"\mid")
        if token.type in _OPENS:
            unclosed.append(token)
            if len(unclosed) > MOST_NESTING:
                raise error_at(token, f"brackets and braces are nested more than {MOST_NESTING} deep")
        elif token.type in _CLOSES:
            if not unclosed:
                raise error_at(token, f"this {token.value} closes nothing")
            if CLOSERS[(opener := unclosed.pop()).value] != token.value:
                raise error_at(opener, f"this {opener.value} is not closed before the next {token.value}")
        paired.append(token)
    if unclosed:
        raise error_at(unclosed[-1], f"this {unclosed[-1].value} is never closed")
    return paired


def _without_tags(tokens: list[Piece]) -> list[Piece]:
    """An equation's number, such as (3.1) or (A2), is set off by a wide gap and ends its line."""
    dropped: set[int] = set()
    for at, (before, token) in enumerate(pairwise(tokens), 1):
        if token == "(" and before.type in ("GAP", "DOTS", "COLUMN", *_PUNCTUATION):
            end = next((each for each in range(at, min(at + 9, len(tokens))) if tokens[each] == ")"), at)
            rest = [each.type for each in tokens[end + 1 : end + 3] if each.type not in _PUNCTUATION]
            number = "".join(tokens[at + 1 : end])
            if re.fullmatch(r"([A-Z]\.?)?[0-9][0-9.]*[a-z]?'?", number) and rest[:1] in ([], ["BREAK"], ["WHERE"]):
                leader = before.type == "DOTS" and tokens[at - 2] != ","
                dropped.update(range(at - leader, end + 1))
    return [token for at, token in enumerate(tokens) if at not in dropped]


def _with_ranges(tokens: list[Piece]) -> list[Piece]:
    r"""Write n = 1, 2, \dots as n \ge 1, and n = 1, 2, \dots, N as 1 \le n \le N."""
    kept: list[Piece] = []
    at = 0
    while at < len(tokens):
        token = tokens[at]
        at += 1
        if token.type != "DOTS":
            kept.append(token)
            continue
        numbers = []
        while len(kept) > 1 and kept[-1] == "," and kept[-2].type == "NUMBER":
            numbers.append(kept[-2])
            del kept[-2:]
        counts = all(float(later) - float(earlier) == 1 for later, earlier in pairwise(numbers))
        if not (numbers and counts and len(kept) > 1 and kept[-1] == "=" and kept[-2].type == "LETTER"):
            raise error_at(token, r"dots leave the terms to be guessed: write them with \sum or \prod")
        if [each.type for each in tokens[at : at + 2]] in (["SEPARATOR", "LETTER"], ["SEPARATOR", "NUMBER"]):
            kept[-2:] = [numbers[-1], _like(token, "RELATION", r"\le"), kept[-2], _like(token, "RELATION", r"\le")]
            at += 1
        else:
            kept[-1:] = [_like(token, "RELATION", r"\ge"), numbers[-1]]
    return kept


def _has_relation(tokens: list[Piece]) -> bool:
    return any(token.type == "RELATION" and not depth for token, depth in zip(tokens, _depths(tokens), strict=True))


def _starts_clause(before: list[Piece], gap: Piece, tokens: list[Piece], start: int) -> bool:
    """A new line or a wide gap starts a clause if it follows a whole expression and leads to a relation of its own."""
    if gap.type not in ("BREAK", "GAP"):
        return False
    last = next((each for each in reversed(before) if each.type not in _SPACING), None)
    line: list[Piece] = []
    depth = 0
    for token in tokens[start:]:
        if not depth and line and token.type in ("BREAK", "GAP", "WHERE", "FOR", "TEXT", *_PUNCTUATION):
            break
        depth += (token.type in _OPENS) - (token.type in _CLOSES)
        if token.type not in _SPACING:
            line.append(token)
    if last is None or not line or last.type in _OPERATORS or line[0].type in _OPERATORS:
        return False
    bracketed = line[0] == "(" and line[-1] == ")" and _has_relation(line[1:-1])
    return bracketed or (_has_relation(line) and (gap.type == "GAP" or _has_relation(before)))


def _on_one_line(tokens: list[Piece]) -> list[Piece]:
    """Drop line breaks and alignment, except those that make the rows of cases and the lines under a sum."""
    kept: list[Piece] = []
    inside: list[Piece] = []
    broken = False
    for token in tokens:
        if token.type in _OPENS:
            inside.append(token)
        if inside and inside[-1].type == "CASES" and token.type in ("BREAK", "COLUMN", "FOR", "OTHERWISE", "END"):
            _add_to_cases(kept, token)
        elif token.type == "BREAK" and _is_stacked(kept, inside):
            kept.append(_like(token, "SEPARATOR", ","))
        elif token.type in _SPACING:
            broken |= token.type == "BREAK"
        else:
            # Some authors repeat an operator on both sides of a line break.
            repeated = broken and kept and token.type in _OPERATORS and kept[-1] == token
            if repeated and token == "-":
                raise error_at(token, "a minus on both sides of a line break may be one sign or two: keep one")
            kept += [] if repeated else [token]
            broken = False
        if token.type in _CLOSES:
            inside.pop()
    return kept


def _is_stacked(kept: list[Piece], inside: list[Piece]) -> bool:
    return bool(inside) and any(
        one.type == "SUB" and any(other is each for each in inside[-2:]) for one, other in pairwise(kept[-60:])
    )


def _add_to_cases(kept: list[Piece], token: Piece) -> None:
    while kept[-1].type in _PUNCTUATION or (token.type == "END" and kept[-1].type == "BREAK"):
        kept.pop()
    if token.type not in ("BREAK", "END") and kept[-1].type != "COLUMN":
        kept.append(_like(token, "COLUMN", "&"))
    if token.type not in ("COLUMN", "FOR"):
        kept.append(token)


def _rejoined(clauses: list[Clause]) -> list[Clause]:
    """A chain such as a = b, = c goes on past punctuation at the end of a line."""
    joined: list[Clause] = []
    for clause in clauses:
        if joined and clause.tokens[0].type == "RELATION":
            joined[-1].tokens += clause.tokens
        else:
            joined.append(clause)
    return joined
