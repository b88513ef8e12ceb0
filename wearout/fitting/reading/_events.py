"""What the labels of a log's event column mean."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from wearout.common._arguments import one_of
from wearout.common._errors import quoted
from wearout.fitting.reading._words import vocabulary, words
from wearout.tables import Cell, Grid, folded

FAILURE, RESTORED, REPLACEMENT, FATAL = "failure", "restored", "replacement", "failure+replacement"
START, NEW, ENTRY, END, RETIRED = "start", "new", "entry", "end", "retired"
"""A start is one of the next two: the unit is new, or it comes under observation at the age that it has."""
FOUND, PREVENTIVE, IGNORE = "found", "preventive", "ignore"
KINDS = (FAILURE, FOUND, RESTORED, PREVENTIVE, REPLACEMENT, FATAL, START, NEW, ENTRY, END, RETIRED, IGNORE)
FAILURES, STARTS, ENDS = (FAILURE, FOUND, FATAL), (START, NEW, ENTRY), (END, RETIRED)

_REPAIR = "repair"
"""The failure itself in most logs, but perhaps the end of its repair in a log that lists failures too."""

_WORDS = {
    FAILURE: vocabulary(
        "failure failures fail failed fault breakdown broken down report event corrective outage f "
        "cm unplanned unscheduled emergency exact uncensored"
    ),
    _REPAIR: vocabulary("repair repairs repaired fixed"),
    RESTORED: vocabulary("restored up"),
    REPLACEMENT: vocabulary("replacement replace replaced renewal renewed"),
    START: vocabulary("start begin"),
    NEW: vocabulary("new install installed installation commissioned"),
    ENTRY: vocabulary("entry"),
    END: vocabulary("end censored censor censoring suspended suspension running survived unfailed right"),
    RETIRED: vocabulary("retired scrapped decommissioned"),
}
_FILLER = vocabulary("of and then at on the still observation study test data service unit system maintenance window")
_PLANNED = vocabulary("preventive preventative planned scheduled")
_TRUTHS = dict.fromkeys(("1", "true", "yes", "y"), True) | dict.fromkeys(("0", "false", "no", "n"), False)
_WHOLE = re.compile(r"\+?(-?)0*(\d+)(?:[.,]0*)?")


def _plain(label: str) -> str:
    """1, 01 and 1.0 are one label."""
    text = folded(label).replace("−", "-")
    return match[1] + match[2] if (match := _WHOLE.fullmatch(text)) else text


def is_event_word(label: str) -> bool:
    return len(label) > 1 and _by_words(label) is not None


def is_flag(label: str) -> bool:
    return _plain(label) in _TRUTHS


def is_planned(label: str) -> bool:
    return bool(words(label) & (_PLANNED | {"pm", "inspection", "overhaul", "routine"}))


def says_end(label: str) -> bool:
    return _by_words(label) in ENDS or folded(label) == "s"


def marks_replacement(name: str) -> bool:
    """Whether a yes in a column of this name says that a failure ended in a replacement."""
    return _by_words(name) == REPLACEMENT


def _by_words(label: str) -> str | None:
    said = words(label) - _FILLER - _PLANNED
    if said - {"censored", "censoring", "failed", "failure"} in ({"left"}, {"interval"}):
        return FOUND
    if re.search(r"\d", label) and said & {"pm", "cm"}:
        return None  # As an order type, PM01 is often the corrective one.
    if said == {"pm"} or (not said and words(label) & _PLANNED):
        return PREVENTIVE
    kinds = {next((kind for kind, known in _WORDS.items() if word in known), None) for word in said}
    if words(label) & _PLANNED and kinds & {FAILURE, _REPAIR}:
        return None  # A planned outage is no failure.
    if kinds == {FAILURE, _REPAIR} and "corrective" in said:
        return _REPAIR
    if kinds == {FAILURE, REPLACEMENT}:
        return FATAL
    return kinds.pop() if len(kinds) == 1 else None


def event_kinds(
    grid: Grid, name: str, cells: list[Cell], given: Mapping[Any, str], notes: list[str], warnings: list[str]
) -> list[str]:
    stated = {_plain(str(label)): one_of("event", kind, KINDS) for label, kind in given.items()}
    fold = {text: _plain(text) for text in {cell.text for cell in cells}}
    labels = [fold[cell.text] for cell in cells]
    counts = Counter(labels)
    if absent := sorted(stated.keys() - counts.keys() - {"*"}):
        warnings.append(f"No row has the label {quoted(absent[0])} that --event names.")
    marks_censoring = any(word.startswith(("cens", "susp")) for word in words(name))
    marks_censoring &= not words(name) & {"not", "non"}
    yes, no = (END, FAILURE) if marks_censoring else (FATAL, FAILURE) if marks_replacement(name) else (FAILURE, END)
    meaning: dict[str, str | None] = {}
    for label in counts:
        flagged = (yes if _TRUTHS[label] else no) if label in _TRUTHS else None
        if flagged and any(each not in _TRUTHS and each not in stated and _WHOLE.fullmatch(each) for each in counts):
            flagged = None  # Among other codes, 1 and 0 need not have their usual meanings.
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
    if not {*FAILURES} & set(meaning.values()) and meaning.get("", END) is None:
        meaning[""] = FAILURE
    if unknown := [label for label, kind in meaning.items() if kind is None]:
        others = f" (nor has {', '.join(map(quoted, unknown[1:6]))})" * (len(unknown) > 1)
        raise ask(
            unknown[0],
            f"the event {quoted(unknown[0])} has no known meaning{others}: give it one, as in --event "
            f"{quoted(unknown[0] + '=failure')} (choose from: {', '.join(KINDS)}), or all {len(unknown)} "
            "unknown labels at once with --event '*=failure'; --event-column none makes every row a failure",
        )
    parts = [] if {*FAILURES} & set(meaning.values()) else relabel(REPLACEMENT, FAILURE)
    listed = [f"{quoted(label)} = {meaning[label]} ({counts[label]:,})" for label in sorted(counts)]
    notes.append(f"events: {', '.join(listed[:10])}{', …' * (len(listed) > 10)}")
    if parts:
        warnings.append(
            f"As no row is a failure, each {quoted(parts[0])} is taken as one that a new part repaired; "
            f"if it renewed the whole unit, give --event {quoted(f'{parts[0]}={FATAL}')}."
        )
    return [str(meaning[label]) for label in labels]
