"""Which symbol a letter with its scripts and bracket stands for."""

import difflib
from collections.abc import Collection, Iterable

from wearout.latex._errors import LatexError, error_at
from wearout.latex._symbols import Symbol
from wearout.latex.syntax._grammar import Factor, Syntax, bare, entries, first, name_of, spelling, written


def best_match(symbols: Iterable[Symbol], factor: Factor, bracket: Syntax, bound: Collection[str]) -> Symbol | None:
    """Of the symbols with the factor's letter, the one that accounts for most of what is written."""
    below = "" if factor.sub is None else spelling(factor.sub)
    above = "" if factor.sup is None else spelling(factor.sup)

    def fits(symbol: Symbol) -> bool:
        if symbol.indices and not symbol.raised:
            lower = factor.sub is not None and len(entries(factor.sub)) == symbol.indices
        else:
            lower = symbol.subscript == below
        if symbol.raised:
            upper = above.startswith("(") and bare(factor.sup).type == "bracket"
        else:
            upper = symbol.superscript in (factor.primes, factor.primes + above)
        return lower and upper and symbol.arguments in (0, bracket is not None and len(entries(bracket)))

    def rank(symbol: Symbol) -> tuple[int, ...]:
        called = bool(symbol.arguments) == (bracket is not None and first(bracket) == "(")
        return (
            len(symbol.superscript) + symbol.raised,
            called,
            bool(symbol.subscript) != (below in bound),
            symbol.defined,
        )

    return max(filter(fits, symbols), key=rank, default=None)


def unknown_symbol(factor: Factor, symbols: Collection[Symbol], indices: Collection[str]) -> LatexError:
    name = name_of(factor.atom) or ""
    typed = name + factor.primes + ("" if factor.sub is None else f"_{written(factor.sub)}")
    alike = [each for each in symbols if each.base == name]
    if typed in indices:
        advice = f"{typed} is the index of a sum that ends at the next + or -; if the sum goes on, bracket its terms"
    elif factor.primes and any(not each.superscript for each in alike):
        advice = "derivatives are not taken, so write it out or give it a meaning of its own"
    elif alike:
        forms = [each.key + "(...)" * (each.arguments > 0 and not each.key.endswith(")")) for each in alike]
        advice = f"did you mean {' or '.join(forms[:6])}?"
    else:
        keys = {each.key.lower(): each.key for each in symbols}
        close = difflib.get_close_matches(typed.lower()[:40], keys, n=1, cutoff=0.7)
        listing = ", ".join(sorted(keys.values())[:40]) or "none"
        advice = f"did you mean {keys[close[0]]}?" if close else f"say what it stands for; those known are {listing}"
    return error_at(first(factor.atom), f"unknown symbol {typed[:40]}: {advice}")
