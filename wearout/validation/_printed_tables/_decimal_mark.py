"""Whether 9.157 has a decimal point or groups thousands, where only the exact cost rates can tell."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from wearout.common._errors import quoted
from wearout.model import Policy, WearoutError
from wearout.tables import Numbers
from wearout.validation._printed_tables._labels import Entry

_NEAR = 10
"""A factor so wide that it settles the size of a value, and has no bearing on whether the value is right."""
_MOST_TRIED = 9
_NAMES = {".": "point", ",": "comma"}


def mark_by_size(
    entries: Sequence[Entry], policy_of: Callable[[Entry, Numbers], Policy], cost_rate: Callable[[Policy], float]
) -> Numbers | None:
    """The mark under which most of the doubtful entries are near their exact values, if none is under the other."""
    point, comma = map(Numbers, _NAMES)
    doubtful = [
        (entry, cells[0])
        for entry in entries
        if (cells := [c for c in (entry.value, *(key.cell for key in entry.keys)) if point.value(c) != comma.value(c)])
    ]
    tried = doubtful[:: len(doubtful) // _MOST_TRIED + 1]
    near: dict[Numbers, list[str]] = {point: [], comma: []}
    for entry, cell in tried:
        for numbers, other in ((point, comma), (comma, point)):
            # A reading that gives no policy, or one with no cost rate, is near nothing.
            with suppress(WearoutError):
                policy = policy_of(entry, numbers)
                value, exact = abs(numbers.value(entry.value) or 0), cost_rate(policy)
                if value / _NEAR < abs(exact) < value * _NEAR:
                    near[numbers].append(
                        f"{quoted(cell.text)} is taken as {numbers.printed(cell)} and not {other.printed(cell)}, as "
                        f"only that puts the cost rate of {policy} within a factor of {_NEAR} of the exact "
                        f"{exact:.4g} (if not, give --decimal {_NAMES[other.mark]})"
                    )
    for numbers, other in ((point, comma), (comma, point)):
        if 2 * len(near[numbers]) > len(tried) and not near[other]:
            return Numbers(numbers.mark, near[numbers][0])
    return None
