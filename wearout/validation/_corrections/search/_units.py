"""The units of each part of a formula, and the parts whose units cannot all be right."""

from collections import Counter
from collections.abc import Mapping

from wearout.latex import Node, Symbol
from wearout.latex._tree import ZERO, Path

# The powers of time and of money, as one number so that they add: time + money·1j. None if unknown.
Unit = complex | None


class Units:
    def __init__(self, of_symbols: Mapping[Symbol, Unit], wanted: Unit, tree: Node) -> None:
        self._of_symbols = of_symbols
        self._definitions = {each.name[0]: each.args[0] for each in tree.args[1:]} if tree.op == "where" else {}
        self._known: dict[Node, Unit] = {}
        self._variables: dict[str, Unit] = {}
        for _, part in tree.walk():
            if part.op == "integral":
                self._variables[part.name] = self.of(part.args[1])
            elif part.op == "define":
                self._variables |= dict.fromkeys(part.name[1][part.name[0].indices :])
        self._known.clear()
        self.in_doubt: set[Path] = set()
        """The parts whose units may have to change."""
        self._mark(tree, (), wanted is None or self.of(tree) != wanted)

    def of(self, node: Node) -> Unit:
        if node not in self._known:
            self._known[node] = self._unit(node)
        return self._known[node]

    def _unit(self, node: Node) -> Unit:
        args = node.args
        match node.op:
            case "number" | "constant":
                return None if node == ZERO or node.name == r"\infty" else 0
            case "variable":
                return self._variables.get(node.name, 0)
            case "symbol":
                return (
                    self.of(self._definitions[node.name])
                    if node.name in self._definitions
                    else self._of_symbols.get(node.name)
                )
            case "negate" | "where" | "mean":
                return self.of(args[0])
            case "sum":
                return self.of(args[2])
            case "add":
                (unit, count), *others = Counter(map(self.of, args)).most_common()
                return unit if not others or count > others[0][1] else None
            case "multiply" | "integral" | "fraction":
                parts = [self.of(each) for each in (args[2:] if node.op == "integral" else args)]
                if any(each is None for each in parts):
                    return None
                known = [each or 0 for each in parts]
                return known[0] - known[1] if node.op == "fraction" else sum(known)
            case "power":
                base = self.of(args[0])
                return base and (base * float(args[1].name) if args[1].op == "number" else None)
            case "call":
                return self.of(args[0]) if node.name in ("min", "max", "abs") else 0
        return 0 if node.op in ("bar", "binomial", "indicator", "probability") else None

    def _mark(self, node: Node, path: Path, doubted: bool) -> None:
        unit = self.of(node)
        if doubted or unit is None:
            self.in_doubt.add(path)
        units = [self.of(each) for each in node.args]
        for place, each in enumerate(node.args):
            if node.op == "add":
                # Three terms that agree are not all wrong.
                inner = units.count(units[place]) < 3 and (doubted or len(set(units)) > 1)
            elif (node.op == "power" and place) or (node.op == "call" and node.name in ("exp", "ln")):
                inner = units[place] != 0
            elif node.op == "where" and place:
                inner = bool(self.in_doubt)
            else:
                inner = doubted or unit is None
            self._mark(each, (*path, place), inner)
