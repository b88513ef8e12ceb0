"""What the labels of a log's event column mean."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from wearout.common._arguments import one_of
from wearout.common._errors import quoted
from wearout.fitting.reading._words import vocabulary, words
from wearout.tables import Cell, Grid, folded

FAILURE, RESTORED, REPLACEMENT, FATAL = "failure", "restored", "replacement", "failure+replacement"
START, END, IGNORE = "start", "end", "ignore"
KINDS = (FAILURE, RESTORED, REPLACEMENT, FATAL, START, END, IGNORE)

_REPAIR = "repair"
"""The failure itself in most logs, but perhaps the end of its repair in a log that lists failures too."""

_WORDS = {
    FAILURE: vocabulary("failure failures fail failed fault breakdown broken down report event corrective outage f"),
    _REPAIR: vocabulary("repair repairs repaired fixed"),
    RESTORED: vocabulary("restored up"),
    REPLACEMENT: vocabulary("replacement replace replaced renewal renewed"),
    START: vocabulary("start begin new install installed installation commissioned"),
    END: vocabulary("end censored censor censoring suspended suspension retired running"),
}
_FILLER = vocabulary("of and then at on the still observation study test data service unit system")
_PLANNED = vocabulary("preventive preventative planned scheduled")
_TRUTHS = dict.fromkeys(("1", "1.0", "1,0", "true", "yes", "y"), True)
_TRUTHS |= dict.fromkeys(("0", "0.0", "0,0", "false", "no", "n"), False)


def is_event_word(label: str) -> bool:
    return len(label) > 1 and _by_words(label) is not None


def is_flag(label: str) -> bool:
    return folded(label) in _TRUTHS


def marks_replacement(name: str) -> bool:
    """Whether a yes in a column of this name says that a failure ended in a replacement."""
    return _by_words(name) == REPLACEMENT


def _by_words(label: str) -> str | None:
    said = words(label) - _FILLER - _PLANNED
    kinds = {next((kind for kind, known in _WORDS.items() if word in known), None) for word in said}
    if words(label) & _PLANNED and kinds & {FAILURE, _REPAIR}:
        return None  # A planned outage is no failure.
    if kinds == {FAILURE, _REPAIR} and "corrective" in said:
        return _REPAIR
    if kinds == {FAILURE, REPLACEMENT}:
        return FATAL
    return kinds.pop() if len(kinds) == 1 else None


def event_kinds(grid: Grid, name: str, cells: list[Cell], given: Mapping[Any, str], notes: list[str]) -> list[str]:
    stated = {folded(str(label)): one_of("event", kind, KINDS) for label, kind in given.items()}
    fold = {text: folded(text) for text in {cell.text for cell in cells}}
    labels = [fold[cell.text] for cell in cells]
    counts = Counter(labels)
    if absent := sorted(stated.keys() - counts.keys() - {"*"}):
        notes.append(f"no row has the label {quoted(absent[0])} that --event names")
    marks_censoring = any(word.startswith(("cens", "susp")) for word in words(name))
    marks_censoring &= not words(name) & {"not", "non"}
    yes, no = (END, FAILURE) if marks_censoring else (FATAL, FAILURE) if marks_replacement(name) else (FAILURE, END)
    meaning: dict[str, str | None] = {}
    for label in counts:
        flagged = (yes if _TRUTHS[label] else no) if label in _TRUTHS else None
        if label == "s" and counts.keys() == {"f", "s"}:  # Failed or suspended.
            flagged = END
        meaning[label] = stated.get(label) or flagged or _by_words(label) or stated.get("*")

    def relabel(old: str | None, new: str) -> list[str]:
        changed = [label for label, kind in meaning.items() if kind == old and label not in stated]
        changed = [label for label in changed if not words(label) & _PLANNED]
        meaning.update(dict.fromkeys(changed, new))
        return changed

    def ask(label: str, problem: str) -> Exception:
        return grid.error(cells[labels.index(label)], problem)

    if FAILURE in meaning.values() and (repairs := relabel(_REPAIR, RESTORED)):
        word = repairs[0]
        raise ask(
            word,
            f"{quoted(word)} may be another failure, or the end of a failure's repair: "
            f"give --event {quoted(word + '=failure')} or --event {quoted(word + '=restored')}",
        )
    relabel(_REPAIR, FAILURE)
    if not {FAILURE, FATAL} & set(meaning.values()) and meaning.get("", END) is None:
        meaning[""] = FAILURE
    if unknown := [label for label, kind in meaning.items() if kind is None]:
        raise ask(
            unknown[0],
            f"the event {quoted(unknown[0])} has no known meaning: give it one, as in --event "
            f"{quoted(unknown[0] + '=failure')} (choose from: {', '.join(KINDS)}), or all {len(unknown)} "
            "unknown labels at once with --event '*=failure'; --event-column none makes every row a failure",
        )
    parts = [] if {FAILURE, FATAL} & set(meaning.values()) else relabel(REPLACEMENT, FAILURE)
    listed = [f"{quoted(label)} = {meaning[label]} ({counts[label]:,})" for label in sorted(counts)]
    notes.append(f"events: {', '.join(listed[:10])}{', …' * (len(listed) > 10)}")
    if parts:
        notes.append(
            f"as no row is a failure, each {quoted(parts[0])} is taken as one that a new part repaired; "
            f"if it renewed the whole unit, give --event {quoted(f'{parts[0]}={FATAL}')}"
        )
    return [str(meaning[label]) for label in labels]
