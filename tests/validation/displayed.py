"""The LaTeX that a report shows for a built-in paper, read afresh as a reader would read it."""

from functools import cache

from wearout.validation._built_in import built_in
from wearout.validation._claims._formula import varied
from wearout.validation._latex_claims._formula import LatexFormula
from wearout.validation._latex_claims._source import Parsed, Scope


def claims_of(paper):
    return {claim.id: claim for claim in built_in(paper).claims}


def formulas(reading):
    return [check for check in reading._checks if isinstance(check, LatexFormula)]


@cache
def systems_tried(check):
    named = check._stated.named
    others = [
        each for system in check._systems if check._vary for each in varied(system, named(system), check._variation)
    ]
    return [*check._systems, *others]


@cache
def shown(check, system):
    return check._stated.as_read([system])[0]


def value_shown(check, s):
    """The right side, from the LaTeX, definitions and symbols on display and nothing else."""
    display, side = shown(check, s._system), check._stated.formula
    meanings = side.on(s._system)[0].meanings
    scope = Scope(tuple(meanings[symbol] for symbol, _ in display.symbols), display.definitions)
    parsed = Parsed(display.latex, scope, side.context.policy, side.context.limit)
    return parsed.value(parsed.statement.sides[-1], s)
