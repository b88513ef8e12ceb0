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
from wearout.validation._corrections.search._proposals import Vocabulary
from wearout.validation._corrections.search._search import MOST_PARTS, Candidate, Search, Target
from wearout.validation._evidence._findings import Diagnosis, Suggestion
from wearout.validation._evidence._statistics import FALSE_ALARM_RATE, Estimate, Exact
from wearout.validation._latex_claims._source import Side

# Says on what evidence a mended formula holds, or None if it does not.
Confirm = Callable[[Side], str | None]

NONE_FOUND = "no change of one or two edits was found that makes it right"
_MOST_SHOWN = 4
_MOST_REJECTED = 8


def suggestions(
    side: Side,
    systems: Sequence[Any],
    targets: Sequence[Target],
    vocabulary: Vocabulary,
    confirm: Confirm,
    at_one: Sequence[Target] = (),
) -> Diagnosis:
    """A formula that misses only the targets ``at_one``, where N = 1, is offered if none is right throughout."""
    tree = side.on(systems[0])[1]
    if tree.is_random:
        return Diagnosis()
    if tree.size > MOST_PARTS:
        return Diagnosis(narrowing=(f"with over {MOST_PARTS} parts, it is too long to search for a correction",))
    nearly: list[Candidate] = []
    for earlier_rounds, candidates in enumerate(Search(tree, targets, vocabulary).rounds()):
        right = [each for each in candidates if all(target.met_by(each.tree) for target in at_one)]
        if (diagnosis := confirmed(side, systems, right, confirm)).suggestions:
            return diagnosis
        nearly = nearly or [each for each in candidates if each not in right]
        if nearly and earlier_rounds:
            break
    count = next((each for _, each in tree.walk() if each.op == "symbol" and each.name in vocabulary.counts), None)
    diagnosis = confirmed(side, systems, nearly if count else [], confirm, from_two=count)
    return diagnosis if diagnosis.suggestions else Diagnosis(narrowing=(NONE_FOUND,))


def confirmed(
    side: Side,
    systems: Sequence[Any],
    candidates: Iterable[Candidate],
    confirm: Confirm,
    *,
    from_two: Node | None = None,
) -> Diagnosis:
    """The first few candidates that hold. ``from_two`` is a count to which they are restricted, from 2 on."""
    kept: list[Suggestion] = []
    evidence, rejected, more = "", 0, False
    parsed, tree = side.on(systems[0])
    left_out = _definitions_left_out(side, systems)

    def written(node: Node) -> Statement:
        statement = parsed.statement.with_side(int(side.part), node)
        restriction = statement.restriction
        if from_two:
            at_least = Node("compare", [from_two, number(2)], (">=",))
            restriction = Node("and", [restriction, at_least]) if restriction else at_least
        return replace(
            statement,
            restriction=restriction,
            definitions=tuple(each for each in statement.definitions if each not in left_out),
        )

    for candidate in candidates:
        if more := len(kept) == _MOST_SHOWN or rejected == _MOST_REJECTED:
            break
        found, mended = None, replace(side, text=written(candidate.tree).latex)
        with suppress(WearoutError):
            found = confirm(mended) if _changes_one_side(parsed.statement, mended.on(systems[0])[0].statement) else None
        if found is None:
            rejected += 1
            continue
        change = in_words(candidate) + (f"; it then holds for {from_two.name.key} ≥ 2 only" if from_two else "")
        kept.append(Suggestion(change=change, latex=mended.text, marked=written(marked(tree, candidate.tree)).latex))
        evidence = evidence or found
    if not kept:
        return Diagnosis()
    count = f"{'at least ' * more}{len(kept)}"
    tie = f"{count} changes of the same size are equally good, and the tests cannot choose between them"
    return Diagnosis(tuple(kept), (f"the mended formula {evidence}", *[tie] * (len(kept) > 1)))


def _definitions_left_out(side: Side, systems: Sequence[Any]) -> set[Node]:
    """Those of the paper that differ between its systems, or that this side does not use. The paper still has them."""
    parsed, tree = side.on(systems[0])
    shared = set.intersection(*(set(side.on(each)[0].statement.definitions) for each in systems))
    used = set(tree.args[1:] if tree.op == "where" else ())
    return set(parsed.statement.definitions) - (shared & used) - set(parsed.statement.own_definitions)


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
