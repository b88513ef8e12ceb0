"""A correction in a sentence, and marked in the typeset formula."""

import re
from difflib import SequenceMatcher

from wearout.latex import Node, typeset
from wearout.latex._tree import Path, added, multiplied
from wearout.latex.syntax._vocabulary import TOKENS
from wearout.validation._corrections.search._edits import Change, Edit, edited, factors_of, terms_of, unsigned
from wearout.validation._corrections.search._search import Candidate

_CHARACTERS = {standard: spelling for spelling, (_, standard) in TOKENS.items() if not spelling.isascii()}
_CHARACTERS |= {r"\mu": "μ", r"\cdot": "·", r"\mid": "|", r"\lvert": "|", r"\rvert": "|"}
_LONGEST_CONTEXT = 8
_NAMED_ALONE = ("drop factor", "drop term", "negate", "times", "over")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


def plain(node: Node) -> str:
    """The formula on one line of a terminal."""
    text = re.sub(r"\\left|\\right|\\mathrm(?=\{d\})", "", typeset(node)).replace("{d}", "d").replace(r"\,", "\0")
    text = re.sub(r"\\[A-Za-z]+", lambda match: _CHARACTERS.get(match[0], match[0]), text).replace(" ", "")
    text = re.sub(r"\\overline\{(.)\}", "\\1\N{COMBINING OVERLINE}", text)
    text = re.sub(r"([_^]\w)(?=\w)", "\\1\0", text)

    def bracketed(part: str) -> str:
        return part if re.fullmatch(r"[0-9.]+|.", part) else f"({part})"

    def innermost(match: re.Match[str]) -> str:
        if match["top"] is not None:
            return (
                "\0"
                + "/".join(
                    each if re.fullmatch(r"[\w.]+", each) else f"({each})" for each in match.group("top", "bottom")
                )
                + "\0"
            )
        return match["sign"] + bracketed(match["script"]) + "\0"

    changes = 1
    while changes:
        text, changes = re.subn(
            r"\\frac\{(?P<top>[^{}]*)\}\{(?P<bottom>[^{}]*)\}|(?P<sign>[_^])\{(?P<script>[^{}]*)\}", innermost, text
        )
    text = re.sub(r"(?<=[(\[])\0+|\0+(?=[)\]^_(,])", "", text.replace("\\", ""))
    return " ".join(text.replace("\0", " ").replace("-", "−").split())


def in_words(candidate: Candidate) -> str:
    """Such as "write a^N for a^(N−1), in the numerator and the denominator"."""
    return "; and ".join(_step(tree, edit) for tree, edit in candidate.steps)


def _step(tree: Node, edit: Edit) -> str:
    """One slip may look different in each of its places, as when two sums both stop too soon."""
    alike: dict[Node, list[Path]] = {}
    for path in edit.paths:
        alike.setdefault(tree.at(_shown(tree, edit.change, path)), []).append(path)
    return ", and likewise ".join(_at_like_places(tree, edit.change, paths) for paths in alike.values())


def _at_like_places(tree: Node, change: Change, paths: list[Path]) -> str:
    (kind, operand), shown = change, [_shown(tree, change, each) for each in paths]
    part, place = tree.at(shown[0]), _place(tree, shown)
    is_whole = len(shown[0]) <= (tree.op == "where") or (part.op == "add" and part.size > _LONGEST_CONTEXT)
    ordinal = _ordinal(tree, shown)
    named = "the whole" if is_whole else f"the {ordinal}" * bool(ordinal) + plain(unsigned(part))
    if kind in ("drop factor", "drop term"):
        return f"drop the {ordinal}{kind.split()[1]} {plain(unsigned(part))}{place}"
    if kind == "plus" and is_whole:
        return f"{'subtract' if operand.op == 'negate' else 'add'} {plain(unsigned(operand))}{place}"
    if kind == "negate":
        return f"change the sign of {named}{place}"
    if kind in ("times", "over"):
        return f"{'multiply' if kind == 'times' else 'divide'} {named} by {plain(operand)}{place}"
    after = edited(part, [(change, (paths[0][len(shown[0]) :],))], tidy=True)
    if part.op == after.op == "add" and kind == "regroup":
        pairs = ((part, after), (after, part))
        part, after = (added([each for each in one.args if each not in other.args]) for one, other in pairs)
    return f"write {plain(after)} for {f'the {ordinal}' * bool(ordinal)}{plain(part)}{place}"


def _shown(tree: Node, change: Change, path: Path) -> Path:
    """An index or a lone symbol is shown within the part that it belongs to."""
    while change.kind not in _NAMED_ALONE and path and _needs_context(tree, path):
        path = path[:-1]
    return path


def _needs_context(tree: Node, path: Path) -> bool:
    part, around = tree.at(path), tree.at(path[:-1])
    if around.op in ("where", "define", "compare"):
        return False
    is_script = around.op in ("symbol", "bar", "power") or (
        around.op in ("sum", "product", "integral") and path[-1] < 2
    )
    return (is_script and around.size <= 3 * _LONGEST_CONTEXT and part.size <= 4) or (
        part.size <= 2 and around.size <= _LONGEST_CONTEXT
    )


def _place(tree: Node, paths: list[Path]) -> str:
    regions = [each for each in dict.fromkeys(_region(tree, path) for path in paths) if each]
    count = f" ({len(paths)} places)" if len(paths) > max(len(regions), 1) else ""
    return (f" in {' and '.join(regions)}" if regions else "") + count


def _ordinal(tree: Node, paths: list[Path]) -> str:
    """Which one is meant, if the part stands more than once in its numerator or denominator."""
    part, region = tree.at(paths[0]), _region(tree, paths[0])
    alike = [path for path, each in tree.walk() if each == part and _region(tree, path) == region]
    here = [path for path in paths if path in alike]
    return _ORDINALS[alike.index(here[0])] + " " if len(here) == 1 and 1 < len(alike) <= len(_ORDINALS) else ""


def _region(tree: Node, path: Path) -> str:
    for length, step in enumerate(path):
        around = tree.at(path[:length])
        if around.op == "define":
            return f"the definition of {plain(around).partition('=')[0].strip()}"
        if around.op == "fraction" and 2 * around.size > tree.at(path[: tree.op == "where"]).size:
            return ("the numerator", "the denominator")[step]
    return ""


def marked(old: Node, new: Node) -> Node:
    """The new formula, with what is new in it boxed and what it has dropped struck out."""
    if old == new:
        return new
    if _is_index(old) and _is_index(new):
        return Node("marked", [new])
    for op, parts_of, joined in (("add", terms_of, added), ("multiply", factors_of, multiplied)):
        before, after = parts_of(old), parts_of(new)
        if op in (old.op, new.op) and (old.op == new.op or set(before) & set(after)):
            return joined(_aligned(before, after))
    if (old.op, old.name, len(old.args)) == (new.op, new.name, len(new.args)):
        return new.with_args([marked(*pair) for pair in zip(old.args, new.args, strict=True)])
    return Node("marked", [new])


def _is_index(node: Node) -> bool:
    return not node.args or (node.op == "add" and node.args[-1].numbers != [] and node.size <= 4)


def _aligned(before: tuple[Node, ...], after: tuple[Node, ...]) -> list[Node]:
    parts: list[Node] = []
    for _, start, stop, new_start, new_stop in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        old, new = before[start:stop], after[new_start:new_stop]
        if len(old) == len(new):
            parts += map(marked, old, new)
        else:
            parts += [Node("marked" if new else "struck", [each]) for each in new or old]
    return parts
