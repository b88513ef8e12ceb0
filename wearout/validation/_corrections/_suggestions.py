"""From the search's candidates to suggestions: each is written as LaTeX, and that text is read again and tested."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from wearout.latex import Node, Statement
from wearout.latex._tree import number
from wearout.model import WearoutError
from wearout.validation._claims._comparison import Measurements
from wearout.validation._corrections._wording import in_words, marked
from wearout.validation._corrections.search._search import Candidate
from wearout.validation._evidence._findings import Diagnosis, Suggestion
from wearout.validation._evidence._statistics import FALSE_ALARM_RATE, Estimate, Exact
from wearout.validation._latex_claims._source import Side

# Says on what evidence a mended formula holds, or None if it does not.
Confirm = Callable[[Side], str | None]

MOST_SHOWN = 4
_MOST_REJECTED = 8


def confirmed(
    side: Side,
    systems: Sequence[Any],
    candidates: Iterable[Candidate],
    confirm: Confirm,
    *,
    from_two: Node | None = None,
) -> Diagnosis:
    """The first few candidates that hold. ``from_two`` is a count to which they are restricted, from 2 on."""
    suggestions: list[Suggestion] = []
    evidence, rejected, more = "", 0, False
    parsed, tree = side.on(systems[0])
    # A definition that differs between systems stays with each of them.
    shared = set.intersection(*(set(side.on(each)[0].statement.definitions) for each in systems))
    local = set(parsed.statement.definitions) - shared

    def written(node: Node) -> Statement:
        statement = parsed.statement.with_side(int(side.part), node)
        restriction = statement.restriction
        if from_two:
            at_least = Node("compare", [from_two, number(2)], (">=",))
            restriction = Node("and", [restriction, at_least]) if restriction else at_least
        return replace(
            statement,
            restriction=restriction,
            definitions=tuple(each for each in statement.definitions if each not in local),
        )

    for candidate in candidates:
        if more := len(suggestions) == MOST_SHOWN or rejected == _MOST_REJECTED:
            break
        found, mended = None, replace(side, text=written(candidate.tree).latex)
        with suppress(WearoutError):
            found = confirm(mended) if _changes_one_side(parsed.statement, mended.on(systems[0])[0].statement) else None
        if found is None:
            rejected += 1
            continue
        change = in_words(candidate) + (f"; it then holds for {from_two.name.key} ≥ 2 only" if from_two else "")
        suggestions.append(
            Suggestion(change=change, latex=mended.text, marked=written(marked(tree, candidate.tree)).latex)
        )
        evidence = evidence or found
    if not suggestions:
        return Diagnosis()
    count = f"{'at least ' * more}{len(suggestions)}"
    tie = f"{count} changes of the same size are equally good, and the tests cannot choose between them"
    return Diagnosis(tuple(suggestions), (f"the mended formula {evidence}", *[tie] * (len(suggestions) > 1)))


def _changes_one_side(old: Statement, new: Statement) -> bool:
    """An edit to a definition that both sides use would change what the formula is held against."""
    return sum(one != other for one, other in zip(old.sides, new.sides, strict=True)) <= 1


def holds(found: Measurements) -> bool:
    """Whether a check finds nothing against a formula, by either engine."""
    return (
        bool(found.comparisons)
        and all(each.verdict == "holds" for each in found.already_judged)
        and all(not each.gap and agrees(each.simulated, each.exact) for each in found.comparisons)
    )


def agrees(simulated: Estimate, value: Exact) -> bool:
    return simulated.p_value_of(value) > FALSE_ALARM_RATE / 100
