r"""Right formulas, and slips planted in their text, for measuring the search for corrections.

A slip is made on the LaTeX as a typist would make it. It shares no code with the search, which edits trees.
"""

import json
import random
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks._workloads import EXAMPLES
from wearout.validation import Finding, validate

SCENARIO = EXAMPLES / "lam" / "system.toml"
_GENERAL = {r"\lambda_n": "lam", r"\mu_n": "mu", "c_p": "cp", "F_n": "F", "G_n": "G"}
_LAM = {
    r"\lambda": "operating.distribution.mean",
    r"\mu": "repair.distribution.mean",
    "a": "operating.trend.ratio",
    "b": "repair.trend.ratio",
    "c_p": "cp",
    "F_n": "F",
}


@dataclass(frozen=True)
class Right:
    """Its tokens are set apart by spaces, and ``UP`` and ``DOWN`` stand for the two times."""

    template: str
    up: str
    down: str
    policy: str = "N"
    of: str = "cost rate"

    @property
    def is_geometric(self) -> bool:
        return " b " in self.down

    @property
    def latex(self) -> str:
        return self.template.replace("UP", self.up).replace("DOWN", self.down)


_RATIO = r"\frac{ c DOWN - r UP + c_p \tau + R }{ UP + DOWN + \tau }"
_REARRANGED = r"\frac{ ( c + r ) DOWN + ( c_p + r ) \tau + R }{ UP + DOWN + \tau } - r"
_UP_N, _DOWN_N = r"\sum_{n= 1 }^{ N } \lambda_{ n }", r"\sum_{n= 1 }^{ N-1 } \mu_{ n }"
_UP_LAM = r"\lambda \sum_{n= 1 }^{ N } \frac{1}{ a ^{ n-1 } }"
_DOWN_LAM = r"\mu \sum_{n= 1 }^{ N-1 } \frac{1}{ b ^{ n-1 } }"
_UP_T, _DOWN_T = r"\int_0^T \overline{F}_{ N }(u) \,du", r"\sum_{n= 1 }^{ N-1 } \mu_{ n } F_{ n }(T)"
_UP_BY_PARTS = r"( T \overline{F}_{ N }(T) + \int_0^T u \,dF_{ N }(u) )"
RIGHT = (
    Right(_RATIO, _UP_N, _DOWN_N),
    Right(_REARRANGED, _UP_N, _DOWN_N),
    Right(_RATIO, _UP_LAM, _DOWN_LAM),
    Right(_REARRANGED, _UP_LAM, _DOWN_LAM),
    Right(_RATIO, _UP_T, _DOWN_T, "T,N"),
    Right(_RATIO, _UP_BY_PARTS, r"\sum_{n= 1 }^{ N-1 } \frac{ \mu }{ b ^{ n-1 } } F_{ n }(T)", "T,N"),
    Right(_REARRANGED, r"\sum_{n= 1 }^{ N } \lambda_{ n } F_{ n-1 }(T)", _DOWN_T, "T+,N"),
    Right(_RATIO, r"\sum_{n= 1 }^{ N } \lambda_{ n } G_{ n-1 }(U)", r"\int_0^U \overline{G}_{ N-1 }(u) \,du", "U,N"),
    Right(
        r"UP + DOWN + \tau",
        r"T \overline{F}_{ N }(T) + \int_0^T u \,dF_{ N }(u)",
        r"\sum_{n= 1 }^{ N-1 } \mu_{ n } ( F_{ n }(T) - F_{ N }(T) ) + F_{ N }(T) \sum_{n= 1 }^{ N-1 } \mu_{ n }",
        "T,N",
        "cycle length",
    ),
)
_COUNTS = {"1": ("0", "2"), "N": ("N-1", "N+1"), "N-1": ("N", "N-2"), "n": ("n-1", "n+1"), "n-1": ("n", "n-2")}
_ALIKE = (("c", "r", "c_p", "R"), ("a", "b"), (r"\lambda", r"\mu", r"\tau"), (r"\lambda_{", r"\mu_{"))
KINDS = ("off by one", "overbar", "lost factor", "extra factor", "lost term", "extra term", "bracket", "sign", "symbol")


def _slips(text: str, kind: str, right: Right) -> Iterator[str]:
    """Each way to make one slip of this kind in some of a formula's text."""
    tokens = text.split()
    known = {*(_LAM if right.is_geometric else _GENERAL), "c", "r", "R", r"\tau", r"\lambda_{", r"\mu_{"}
    for at, token in enumerate(tokens):
        before, after = tokens[at - 1] if at else "", tokens[at + 1] if at + 1 < len(tokens) else ""
        starts_term = before in ("+", "-", r"\frac{", "}{", "(", "") and token not in "+-"
        others: list[str] = []
        if kind == "off by one":
            others = list(_COUNTS.get(token, ()))
        elif kind == "overbar" and re.fullmatch(r"(\\overline\{[FG]\}|[FG])_\{", token):
            others = [token[-4] + "_{" if "overline" in token else rf"\overline{{{token[0]}}}_{{"]
        elif kind == "lost factor" and token in ("c", "r", "c_p", "T", "u", r"\lambda", r"\mu"):
            others = [""] if after not in ("+", "-", ")", "}", "}{", "") else []
        elif kind == "extra factor" and starts_term:
            others = [
                f"{each} {token}" for each in ("2", "N", "c", r"\tau", r"\mu" if right.is_geometric else r"\mu_N")
            ]
        elif kind == "extra term" and token in ("+", "-"):
            others = [f"+ {each} {token}" for each in ("1", "R", r"\tau", r"r \tau")]
        elif kind == "sign" and token in ("+", "-"):
            others = ["-" if token == "+" else "+"]
        elif kind == "symbol" and token in ("n", "N") and r"\sum" in " ".join(tokens[max(at - 9, 0) : at]):
            others = ["N"] if token == "n" else []
        elif kind == "symbol":
            others = [each for group in _ALIKE if token in group for each in group if each != token and each in known]
        for other in others:
            yield " ".join([*tokens[:at], other, *tokens[at + 1 :]])
        if kind == "lost term" and token in ("+", "-"):
            yield " ".join(tokens[:at] + tokens[_end(tokens, at + 1, ("+", "-")) :])
        if kind == "bracket" and token == "(":
            end = _end(tokens, at + 1, ())
            yield " ".join(tokens[:at] + tokens[at + 1 : end] + tokens[end + 1 :])
        if kind == "bracket" and starts_term and token in ("c", "r", "c_p") and after not in "+-)":
            end = _end(tokens, at + 1, ("+", "-"))
            if tokens[end : end + 1] in (["+"], ["-"]):
                end = _end(tokens, end + 1, ("+", "-"))
                yield " ".join([*tokens[: at + 1], "[", *tokens[at + 1 : end], "]", *tokens[end:]])


def _end(tokens: list[str], start: int, stops: tuple[str, ...]) -> int:
    """Where the term, or the bracket, that goes on from ``start`` ends."""
    depth = 0
    for at in range(start, len(tokens)):
        if not depth and (tokens[at] in stops or tokens[at][0] in ")]}"):
            return at
        depth += sum(map(tokens[at].count, "{([")) - sum(map(tokens[at].count, "})]"))
    return len(tokens)


def planted(count: int, slips: int, seed: int) -> Iterator[tuple[Right, str, str]]:
    """Distinct formulas with this many slips each, and their kinds.

    Half of those in a time are in both its places.
    """
    rng, seen = random.Random(seed), set()
    while len(seen) < count:
        right = rng.choice(RIGHT)
        parts, kinds = {"template": right.template, "up": right.up, "down": right.down}, rng.choices(KINDS, k=slips)
        for kind in kinds:
            part = rng.choice(["up", "down"])
            if part.upper() not in parts["template"] or rng.random() < 0.5 or kind in ("lost term", "sign", "bracket"):
                parts["template"], part = Right(**parts).latex, "template"
            if not (ways := list(_slips(parts[part], kind, right))):
                break
            parts[part] = rng.choice(ways)
        else:
            if (latex := " ".join(Right(**parts).latex.split())) not in seen:
                seen.add(latex)
                yield right, latex, " and ".join(kinds)


def judged(right: Right, latex: str, folder: Path, *, seed: int = 0) -> tuple[Finding, float]:
    """The finding on a paper of this one formula, and the seconds that it took."""
    symbols = "\n".join(
        f"'{name}' = \"{meaning}\"" for name, meaning in (_LAM if right.is_geometric else _GENERAL).items()
    )
    scenario = f"scenario = {json.dumps(str(SCENARIO))}\n" * right.is_geometric
    claim = f"id = 'formula'\npolicy = '{right.policy}'\nof = '{right.of}'\nlatex = '{latex}'"
    (path := folder / "paper.toml").write_text(
        f"{scenario}[symbols]\n{symbols}\n[[claims]]\n{claim}\n", encoding="utf-8"
    )
    start = time.perf_counter()
    return validate(path, seed=seed, threads=1, progress=False).claims[0], time.perf_counter() - start
