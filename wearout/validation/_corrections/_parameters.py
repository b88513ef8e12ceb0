"""The parameter whose value, or the two whose exchange, would give a wrong table."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import Any

from wearout.model import WearoutError
from wearout.sweeping._parameters import parameters_of, with_parameters
from wearout.validation._corrections._fitting import cells_met, fitted, is_worth_explaining, share
from wearout.validation._evidence._printed_numbers import ClaimedRange

_MOST_PARAMETERS = 24
_MOST_SHOWN = 3


def reproducing_parameters(
    cells: Sequence[tuple[Any, Any, ClaimedRange]], value: Callable[[Any, Any], float]
) -> list[str]:
    """Sentences. Each cell is a model, a policy and what is printed."""
    printed = [cell for _, _, cell in cells]

    def under(changes: dict[str, float], place: int) -> float:
        model, policy, _ = cells[place]
        return value(with_parameters(model, changes) if changes else model, policy)

    # A parameter that the table sets row by row is not in question.
    first_row, *other_rows = (parameters_of(model) for model, _, _ in cells)
    given = [(name, number) for name, number in first_row.items() if all(row.get(name) == number for row in other_rows)]
    given = given[:_MOST_PARAMETERS]
    true = None
    with suppress(WearoutError):
        true = [under({}, place) for place in range(len(cells))]
    if true is None or not is_worth_explaining(printed, true, len(given) + 1):
        return []
    found = []
    for (one, first), (other, second) in combinations(given, 2):
        if first != second and (met := cells_met(printed, partial(under, {one: second, other: first}))):
            found.append((met, f"{one} and {other} exchanged"))
    for name, number in given:
        if best := fitted(printed, lambda new, place, name=name: under({name: new}, place), number or 1.0):  # type: ignore[misc]
            found.append((best[1], f"{name} = {best[0]:g} in place of {number:g}"))
    most = max((met for met, _ in found), default=0)
    changes = [change for met, change in found if met == most][:_MOST_SHOWN]
    return [f"{share(most, len(cells))} are reproduced with {', or equally with '.join(changes)}"] if changes else []
