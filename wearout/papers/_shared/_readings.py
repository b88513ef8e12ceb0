"""Every combination of the ways to read a formula, and the claims that several papers make alike."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from wearout.papers._shared import _steps as steps
from wearout.papers._shared._true_formulas import Function
from wearout.validation import BetterThanN, Claim, CycleLength, Formula, Reading, Symbols, System

Models = Mapping[str, list[System]]

RESTORED = "overbars and brackets restored"
LITERAL = "exactly as extracted"
_SLIPS = (RESTORED, "η for the upper limit N")


def readings(formulas: Any, quantities: Any, models: Any, *, where: Any = None, relation: str = "=") -> list[Reading]:
    """Each argument is one thing, or several by name. A ``Step`` stands for its expectation.

    N = 1 is left out: sums from 1 to N − 1 are then empty, and no formula should fail on that alone.
    """
    axes = [each.items() if isinstance(each, Mapping) else [("", each)] for each in (formulas, quantities, models)]
    return [
        Reading(
            "; ".join(filter(None, (text, meaning, model))) or "as printed",
            Formula(
                formula,
                of.quantity if isinstance(of, steps.Step) else of,
                on=on,
                where=_few if meaning == _BEFORE_U[1] else where or _several,
                relation=relation,
            ),
            extraction_slip=text.startswith(_SLIPS),
        )
        for (text, formula), (meaning, of), (model, on) in product(*axes)
    ]


def _several(s: Symbols) -> bool:
    return s.N >= 2


def _few(s: Symbols) -> bool:
    """Exact values of the policy that goes by expected lengths are slow for long cycles."""
    return 2 <= s.N <= 3


def with_and_without_marks(formula: Any) -> dict[str, Function]:
    """For a formula that takes ``restored``: whether to put back the overbars and brackets that its proof has."""
    return {RESTORED: lambda s: formula(s, restored=True), LITERAL: lambda s: formula(s, restored=False)}


def noted(typeset: str, note: str) -> str:
    """For LaTeX that departs from the extracted text, or needs a word on its symbols."""
    return rf"{typeset}\quad\text{{({note})}}"


def lost_bracket(after: str) -> str:
    return f"As extracted it also lacks a bracket after {after}; it fails either way."


def bar(chance: float, restored: bool = True) -> float:
    return 1 - chance if restored else chance


def by_eta(part: Any) -> dict[str, Any]:
    return {name: part(steps.past_t(past)) for name, past in steps.ETA_BY_T.items()}


def by_cases(part: Any, *, eta: bool = True) -> dict[str, Any]:
    """``eta`` says whether η appears, and so has to be read too."""
    return {name: part(steps.by_u(*how)) for name, how in steps.CASES_BY_U.items() if eta or how[1]}


def by_printed_cases(part: Any) -> dict[str, Any]:
    """For the definition of W itself, where to split the cases by N − 1 repairs would be to mend it."""
    return {name: part(steps.by_u(*how)) for name, how in steps.CASES_BY_U.items() if not how[0]}


def _first(limit: str, s: Symbols) -> float:
    return s.F(1) if limit == "T" else s.G(1)


def _counts(limit: str, step: Any) -> dict[str, Any]:
    what = "failure" if limit == "T" else "repair"
    names = {
        1: f"the count includes the first {what} past {limit}",
        0: f"the count stops at the last {what} by {limit}",
    }
    return {name: step(limit, past) for past, name in names.items()}


_TO_THE_END = "η includes the failure that ends the cycle"
_COUNTED = {"T": "the failures until uptime passes T", "U": "the repairs until their total passes U"}


def geometric_count(id: str, limit: str, models: Models, *, printed: str) -> Claim:
    F = "F" if limit == "T" else "G"
    return Claim(
        id,
        f"The count of {_COUNTED[limit]} is geometric",
        *readings(
            lambda s: _first(limit, s) ** (s.N - 1) * (1 - _first(limit, s)), _counts(limit, steps.count_law), models
        ),
        mended=steps.count_law(limit, 1).mended(next(iter(models.values()))),
        printed=printed,
        corrected=noted(rf"P(\eta=j)={F}_{{j-1}}({limit})-{F}_j({limit})", _TO_THE_END),
        why=f"The law compares each single period with {limit}, and takes all periods to be alike. The policy compares "
        f"their running total with {limit}.",
    )


def geometric_count_mean(id: str, limit: str, models: Models, *, rests_on: tuple[str, ...], why: str = "") -> Claim:
    F, count, within = ("F", r"\eta", Symbols.F) if limit == "T" else ("G", r"\nu", Symbols.G)
    return Claim(
        id,
        f"The mean count of {_COUNTED[limit]}",
        *readings(
            lambda s: _first(limit, s) / (1 - _first(limit, s)),
            _counts(limit, steps.count_mean),
            models,
            where=lambda s: within(s, s.N) < 1e-3,
        ),
        rests_on=rests_on,
        mended=steps.count_mean(limit, 1).mended(next(iter(models.values()))),
        printed=rf"E({count}-1)=\frac{{{F}({limit})}}{{\overline{{{F}}}({limit})}}",
        corrected=noted(rf"E(\eta-1)=\sum_{{n\ge1}}{F}_n({limit})", _TO_THE_END),
        why=why,
    )


def better_than_n(kind: str, on: list[System]) -> Claim:
    no_worse = "'better' means no worse, as the displayed inequality has it"
    return Claim(
        f"better-{kind},N",
        f"At its optimum, ({kind.replace('+', '⁺').replace('-', '⁻')},N) does better than N alone",
        Reading(no_worse, BetterThanN(f"{kind},N", on=on)),
        Reading("'better' means strictly cheaper", BetterThanN(f"{kind},N", on=on, strictly=True)),
        printed=rf"C(({kind[0]}^{{{kind[1:]}}},N)^*)\le C(N^*)",
        why="The inequality is true because policy N is the case of an infinite limit. It is an equality on these "
        "systems: no finite limit saves anything.",
    )


OPTIMUM_EXISTS = (
    "A statement about every N and every limit, with no quantity to compare. Its premise, a limited total lifetime, "
)
MILD_CONDITIONS = "It is stated 'under some mild conditions', which are not given."
RENEWAL_REWARD = "The renewal-reward theorem, on which both of our engines also rest."
ETA_TO_N = "η runs up to N, not only to N − 1 as stated"
NEEDS_ETA_TO_N = (
    "If N − 1 repairs fit within U and N would not, the cycle has N operating times. The stated range of η drops the "
    "last of them."
)
NEEDS_ETA_BELOW_N = "It needs η to stop at N − 1, as stated, and the cycle of (U⁻,N) needs η to reach N."

_BEFORE_U = ("U⁻ goes by the repair's actual length", "U⁻ goes by its expected length", "the cycle W as printed")
_AS_PRINTED = steps.by_u(0, 1).before_repair
_TO_N = steps.Cycle((steps.by_u(0, 1).up_full, steps.U_UP_CUT_TO_N), _AS_PRINTED.down)
BEFORE_U_CYCLES = by_printed_cases(lambda each: each.before_repair.mean_length) | {ETA_TO_N: _TO_N.mean_length}
UP_CUT_BY_U = by_cases(lambda each: each.up_cut) | {ETA_TO_N: steps.U_UP_CUT_TO_N}
BEFORE_U_LENGTHS = dict(zip(_BEFORE_U, (CycleLength("U-,N"), CycleLength("Ue,N"), _AS_PRINTED.length), strict=True))
BEFORE_U_COSTS = dict(zip(_BEFORE_U, ("U-,N", "Ue,N", _AS_PRINTED.cost), strict=True))
