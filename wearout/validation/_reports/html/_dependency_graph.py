"""The graph of a paper's claims: each claim to the right of those it rests on."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from wearout.validation._evidence._findings import Finding

_HEIGHT, _ROW, _GAP = 22, 29, 34
_LETTER, _MOST_LETTERS = 6.9, 24


@dataclass(frozen=True)
class Node:
    claim: Finding
    number: int
    label: str
    x: int
    y: int
    width: int


@dataclass(frozen=True)
class DependencyGraph:
    nodes: list[Node]
    edges: list[tuple[str, bool]]
    """Each is a path, and whether an error passes along it."""
    width: int
    height: int


def dependency_graph(claims: Sequence[Finding]) -> DependencyGraph:
    columns = _columns(claims)
    labels = {c.id: c.id if len(c.id) <= _MOST_LETTERS else c.id[: _MOST_LETTERS - 1] + "…" for c in claims}
    widths: dict[int, int] = defaultdict(int)
    for claim in claims:
        widths[columns[claim.id]] = max(widths[columns[claim.id]], round(_LETTER * len(labels[claim.id])) + 28)
    nodes: dict[str, Node] = {}
    free: dict[int, int] = defaultdict(int)
    for number, claim in enumerate(claims):
        column = columns[claim.id]
        # Level with its latest premise, and never far above the claim before, so that the argument reads downwards.
        near = max((nodes[each].y // _ROW for each in claim.rests_on), default=0)
        row = max(free[column], near - 1 if len(claim.rests_on) > 2 else near, max(free.values()) - 3)
        free[column] = row + 1
        x = sum(width + _GAP for each, width in widths.items() if each < column)
        nodes[claim.id] = Node(claim, number, labels[claim.id], x + 1, row * _ROW + 1, widths[column])
    edges = [(_curve(nodes[each], nodes[c.id]), each in c.inherits) for c in claims for each in c.rests_on]
    width = max((node.x + node.width for node in nodes.values()), default=0)
    return DependencyGraph(
        list(nodes.values()), sorted(edges, key=lambda each: each[1]), width + 2, max(free.values(), default=0) * _ROW
    )


def _columns(claims: Sequence[Finding]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for claim in claims:
        columns[claim.id] = max((columns[each] + 1 for each in claim.rests_on), default=0)
    # Then each moves up to its nearest user, which shortens the lines.
    for claim in reversed(claims):
        users = [columns[each.id] - 1 for each in claims if claim.id in each.rests_on]
        columns[claim.id] = min(users, default=columns[claim.id])
    return columns


def _curve(start: Node, end: Node) -> str:
    x, y, to = start.x + start.width, start.y + _HEIGHT // 2, end.y + _HEIGHT // 2
    return f"M{x} {y}C{x + _GAP * 2 // 3} {y} {end.x - _GAP * 2 // 3} {to} {end.x} {to}"
