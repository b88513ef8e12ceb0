"""The search itself: one edit, then two, each screened at one point and then tried at all the others."""

import math
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from wearout.latex import Distribution, Node, Values, evaluate, evaluate_quickly
from wearout.latex._errors import MOST_STEPS
from wearout.model import WearoutError
from wearout.validation._corrections.search._edits import Edit, canonical, edited
from wearout.validation._corrections.search._proposals import Vocabulary, proposals
from wearout.validation._corrections.search._screening import Evaluator, Floats, Screen, value_after

# The limits count work and not seconds, so that a result is the same on every machine.
MOST_PARTS = 600
_MOST_PAIRED = 3000
_MOST_FOLLOWED = 40
_MOST_TRIED = 3000
_MOST_WORK = 12_000_000
_WORK_OF_AN_EDIT = 15
_WORK_OF_AN_EVALUATION = 100


@dataclass(frozen=True, eq=False)
class Target:
    """A point, and the values that a right formula may have there."""

    values: Values
    low: float
    high: float

    def met_by(self, tree: Node) -> bool:
        try:
            return bool(self.low <= evaluate(tree, self.values) <= self.high)
        except WearoutError:
            return False


@dataclass(frozen=True)
class Candidate:
    """A formula, and each edit that led to it beside the formula that it was made in."""

    tree: Node
    steps: tuple[tuple[Node, Edit], ...]

    @property
    def rarity(self) -> float:
        """Of two results of like slips, the shorter is likelier what was meant."""
        return sum(edit.rarity for _, edit in self.steps) + self.tree.size / 25


class Search:
    """Formulas that meet the targets, but for ``misses`` of them. Put the most telling targets first."""

    def __init__(self, tree: Node, targets: Sequence[Target], vocabulary: Vocabulary, *, misses: int = 0) -> None:
        self._tree, self._targets, self._vocabulary, self._misses = tree, targets, vocabulary, misses
        self._evaluators: dict[Target, Evaluator] = {}
        self._seen = {canonical(tree)}
        self._work = self._tried = 0
        self._close: list[Edit] = []

    def rounds(self) -> Iterator[list[Candidate]]:
        """What each round finds, likeliest first: single edits, then pairs, then edits that follow on another."""
        if self._tree.size <= MOST_PARTS and self._missed(self._tree):
            for found in (self._single_edits, self._pairs, self._one_after_another):
                self._tried = 0
                yield self._distinct(sorted(found(), key=lambda each: each.rarity))

    def _distinct(self, candidates: list[Candidate]) -> list[Candidate]:
        """Two that stay equal when every symbol is given an unrelated value are one formula, written in two ways."""
        real = self._targets[0].values
        fixed = {each.key for each in (*self._vocabulary.counts, self._vocabulary.limit) if each}

        def unrelated(key: str, *indices: float) -> Any:
            value = real[key](*indices) if indices else real[key]
            if key in fixed or isinstance(value, Distribution):
                return value
            return (
                partial(unrelated, key)
                if callable(value)
                else (value or 1) * (1 + zlib.crc32(repr((key, indices)).encode()) / 2**34)
            )

        values, kept = Values(unrelated, real.mean), dict[float, Candidate]()
        for each in candidates:
            value = evaluate_quickly(each.tree, values, MOST_STEPS)
            if not any(math.isclose(value, other, rel_tol=1e-12) for other in kept):
                kept[value] = each
        return list(kept.values())

    def _missed(self, tree: Node) -> list[Target]:
        """Enough of the targets that it misses for a right formula to meet one of them; none if it is right."""
        missed = []
        for target in self._targets:
            missed += [] if target.met_by(tree) else [target]
            if len(missed) > self._misses:
                return missed
        return []

    def _evaluator(self, target: Target) -> Evaluator:
        if target not in self._evaluators:
            values = target.values
            # An edit may not make the formula much dearer, as by turning a known integral into a quadrature.
            usable = not math.isnan(evaluate_quickly(self._tree, values, MOST_STEPS))
            steps = 1000 + 3 * (MOST_STEPS - values.steps_left) * usable

            def quickly(node: Node) -> float:
                if self._work > _MOST_WORK:
                    return math.nan
                try:
                    return evaluate_quickly(node, values, steps)
                except (KeyError, RecursionError):  # An edit left an index without its sum, or a definition in itself.
                    return math.nan
                finally:
                    self._work += (
                        _WORK_OF_AN_EVALUATION + node.size + (steps - values.steps_left if values.steps_left > 0 else 0)
                    )

            self._evaluators[target] = value_after(quickly)
        return self._evaluators[target]

    def _kept(
        self, tree: Node, edits: Iterable[Edit], earlier: tuple[tuple[Node, Edit], ...] = ()
    ) -> Iterator[Candidate]:
        self._tried += 1
        if self._tried > _MOST_TRIED:
            return
        edits = list(edits)
        result = edited(tree, (each[:2] for each in edits), tidy=True)
        with suppress(KeyError, RecursionError):
            if not result.free and not self._missed(result) and (form := canonical(result)) not in self._seen:
                self._seen.add(form)
                yield Candidate(result, (*earlier, *((tree, each) for each in edits)))

    def _single_edits(self) -> Iterator[Candidate]:
        edits = proposals(self._tree, self._vocabulary)
        self._paired = [each for each in edits if each.keeps_units][:_MOST_PAIRED]
        for target in self._missed(self._tree):
            for number in _hits(Screen(self._tree, edits, self._evaluator(target)).singly, target):
                self._close.append(edits[number])
                yield from self._kept(self._tree, [edits[number]])

    def _pairs(self) -> Iterator[Candidate]:
        edits, target = self._paired, self._missed(self._tree)[0]
        screen = Screen(self._tree, edits, self._evaluator(target))
        # An edit that is right by itself at this point would pair with every edit that does nothing there.
        skipped = {*screen.apart, *_hits(screen.singly, target)}
        pairs = [
            (edits[first], edits[second])
            for first in range(len(edits))
            if first not in skipped
            for second in _hits(screen.paired_with(first), target)
            if second not in skipped
        ]
        for pair in sorted(pairs, key=lambda pair: pair[0].rarity + pair[1].rarity):
            yield from self._kept(self._tree, pair)

    def _one_after_another(self) -> Iterator[Candidate]:
        """A first edit can make a second possible: it moves a bracket, or mends a part that the second copies."""
        for edit in self._worth_following():
            tree = edited(self._tree, [edit[:2]], tidy=True)
            if self._work > _MOST_WORK:
                return
            if not tree.free and (missed := self._missed(tree)):
                edits = proposals(tree, self._vocabulary, only_in_units=True)
                self._work += _WORK_OF_AN_EDIT * len(edits)
                hits = _hits(Screen(tree, edits, self._evaluator(missed[0])).singly, missed[0])
                found = [each for number in hits for each in self._kept(tree, [edits[number]], ((self._tree, edit),))]
                if found:
                    yield from found
                    return

    def _worth_following(self) -> list[Edit]:
        """Those that are right at some of the first targets, the brackets, and those that come closest."""
        targets = [*self._targets[:2], *self._targets[-4:]]
        edits = self._paired
        gaps = []
        for target in targets:
            values = Screen(self._tree, edits, self._evaluator(target)).singly
            middle, width = (target.low + target.high) / 2, target.high - target.low
            gaps.append(np.log1p(np.nan_to_num(abs(values - middle), nan=1e200, posinf=1e200) / (width or 1e-12)))
        scores = np.mean(gaps, axis=0) + [each.rarity for each in edits]
        ranked = [edits[number] for number in np.argsort(scores, kind="stable")]
        brackets = [each for each in ranked if each.change.kind == "regroup"]
        others = [each for each in ranked if each.change.kind != "regroup"]
        mixed = [each for pair in zip(others, brackets + others[::-1], strict=False) for each in pair]
        mixed = [*self._close[:5], *mixed[: 2 * len(brackets)], *others]
        return list(dict.fromkeys(mixed))[: _MOST_FOLLOWED + len(brackets)]


def _hits(values: Floats, target: Target) -> list[int]:
    return np.flatnonzero((target.low <= values) & (values <= target.high)).tolist()
