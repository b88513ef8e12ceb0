"""The parameter whose value, or the two whose exchange, would give a wrong table."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, count
from typing import Any

from wearout.analytic.numerics._work_limits import search_work_exhausted, searching
from wearout.model.scenarios._parameters import parameters_of, with_parameters
from wearout.validation._corrections._fitting import cells_met, fitted, is_worth_explaining, share
from wearout.validation._evidence._printed_numbers import ClaimedRange

_MOST_VALUES = 2000
"""A whole search takes 200 to 900. One value can be costly, so the exact engine's own count of work stops it too."""
_MOST_SHOWN = 3
_SHAPES = ("ratio", "shape", "sigma", "alpha", "beta0", "factor", "probabilit")


class _OutOfWork(Exception):
    pass


def reproducing_parameters(
    cells: Sequence[tuple[Any, Any, ClaimedRange]], true: Sequence[float], value: Callable[[Any, Any], float]
) -> list[str]:
    """Sentences. Each cell is a model, a policy and what is printed; ``true`` are their right values."""
    printed, values = [cell for _, _, cell in cells], count(1)

    def under(changes: dict[str, float], place: int) -> float:
        if next(values) > _MOST_VALUES or search_work_exhausted():
            raise _OutOfWork
        model, policy, _ = cells[place]
        return value(with_parameters(model, changes), policy)

    def with_one(name: str, number: float, place: int) -> float:
        return under({name: number}, place)

    # A parameter that the table sets row by row is not in question.
    first_row, *other_rows = map(parameters_of, {id(model): model for model, _, _ in cells}.values())
    given = {name: number for name, number in first_row.items() if all(row.get(name) == number for row in other_rows)}
    if not is_worth_explaining(printed, true, len(given) + 1):
        return []
    names = sorted(given, key=lambda name: (not name.startswith("costs."), _is_shape(name)))
    found, finished = [], False
    with searching(), suppress(_OutOfWork):
        for one, other in combinations(names, 2):
            swapped = {one: given[other], other: given[one]}
            if (
                given[one] != given[other]
                and _are_alike(one, other)
                and (met := cells_met(printed, partial(under, swapped)))
            ):
                found.append((met, f"{one} and {other} exchanged"))
        for name in names:
            if best := fitted(printed, partial(with_one, name), given[name] or 1.0, widely=not _is_shape(name)):
                found.append((best[1], f"{name} = {best[0]:g} in place of {given[name]:g}"))
        finished = True
    most = max((met for met, _ in found), default=0)
    if changes := [change for met, change in found if met == most][:_MOST_SHOWN]:
        return [f"{share(most, len(cells))} are reproduced with {', or equally with '.join(changes)}"]
    return [] if finished else ["the search for a parameter that gives these values was stopped at its limit on work"]


def _is_shape(name: str) -> bool:
    """A pure number. A slip does not move it a hundredfold, and the exact engine is slow out there."""
    return any(each in name.partition(".")[2] for each in _SHAPES)


def _are_alike(one: str, other: str) -> bool:
    """Two costs, say, or two means."""
    (place, _, key), (other_place, _, other_key) = one.rpartition("."), other.rpartition(".")
    return place == other_place or (key == other_key and not key.isdigit())
