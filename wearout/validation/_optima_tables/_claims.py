"""The claims that a table makes, for any model."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from wearout import sim
from wearout.model import WearoutError
from wearout.model._criteria import Criteria
from wearout.model.cycles import CycleFamily, CycleModel, CyclePolicy
from wearout.validation._claims._comparison import Check
from wearout.validation._claims._paper import Claim
from wearout.validation._cycle_models._engines import (
    AVAILABILITY,
    COST_RATE,
    AnyModel,
    Engines,
    family_of,
    narrowed,
    written,
)
from wearout.validation._cycle_models._trials import Trial
from wearout.validation._evidence._findings import Evidence
from wearout.validation._evidence._printed_numbers import ClaimedRange, Printed, printed
from wearout.validation._measuring._simulations import Simulations
from wearout.validation._optima_tables._optima import Optima
from wearout.validation._optima_tables._recommendation import LeastListed, Recommendation
from wearout.validation._optima_tables._values import PrintedValue, Truth, Values
from wearout.validation._optima_tables.reading._meanings import Vocabulary
from wearout.validation._optima_tables.reading._rows import Hints, PrintedRow, cleaned_grid, read_rows

_LONG_RUN = Criteria()


def vocabulary_of(model: AnyModel, policy: Any, optima: bool, criteria: Criteria) -> Vocabulary:
    family = family_of(model, policy)
    if optima and not family.searched:
        raise WearoutError(
            f"--policy '{policy}' leaves nothing to search: name what is optimal with no value, as in 'T'"
        )
    return Vocabulary(model, family, optima, Engines("", model, criteria).quantity)


def claims_of_table(
    name: str,
    model: AnyModel,
    table: Any,
    policy: Any,
    *,
    optima: bool = True,
    criteria: Criteria = _LONG_RUN,
    **hints: Any,
) -> list[Claim]:
    """The claim "optimum" is on the policies, and "table" on the values. The ``hints`` are those of ``Hints``."""
    vocabulary = vocabulary_of(model, policy, optima, criteria)
    rows, notes = read_rows(cleaned_grid(table, Hints(**hints)), Hints(**hints), vocabulary)
    _require_running(Engines(name, rows[0].model, criteria), vocabulary.family, rows[0])
    under = {"discount": " under a discount of {:g}", "horizon": " over a horizon of {:g}"}
    criterion = "".join(under[key].format(value) for key, value in criteria.keywords.items() if key in under)
    build = _of_optima if optima else _of_values
    return build(name, rows, vocabulary, criteria, criterion, [f"read as {'; '.join(notes)}"])


def _require_running(engines: Engines, family: CycleFamily, row: PrintedRow) -> None:
    """A mistake in a user's loop is an error in the input, and no verdict on the table."""
    values = row.given | {name: each.value for name, each in row.claimed.items() if name in family.searched}
    if isinstance(engines.model, CycleModel) and values.keys() >= family.searched.keys():
        try:
            engines.simulate([family.at(values)], 100, 1, 1)
        except WearoutError as error:
            if isinstance(error, sim.CycleError) and not isinstance(error, sim.NoCycleError):
                raise


def _of_optima(
    name: str, rows: Sequence[PrintedRow], vocabulary: Vocabulary, criteria: Criteria, criterion: str, notes: list[str]
) -> list[Claim]:
    policies, values = [], []
    for row, about in zip(rows, _places(name, rows), strict=True):
        family = narrowed(vocabulary.family, row.given)
        stated = {each: row.claimed[each] for each in family.searched if each in row.claimed}
        recommendation = Recommendation(Engines(name, row.model, criteria), family, stated)
        policies += [(about.label, recommendation)] if stated else []
        is_whole = len(stated) == len(family.searched)
        policy = family.at({each: value.value for each, value in stated.items()}) if is_whole else None
        for quantity, place in _quantities(row, about, vocabulary.quantity):
            allowed = row.claimed[quantity].allowed
            own = None if policy is None else Trial(recommendation.engines, quantity, policy)
            values.append(PrintedValue(place, allowed, partial(recommendation.truth, quantity, allowed), own))
    claims = []
    best = "least cost rate" if vocabulary.quantity == COST_RATE else "greatest availability"
    if policies:
        statement = f"Each row's policy has the {best} of all policies {vocabulary.family}{criterion}"
        claims.append(Claim("optimum", statement, Optima(policies, notes)))
    if values:
        statement = f"Each row's {_nouns(values, 1)} is that of the best policy{criterion}"
        claims.append(Claim("table", statement, Values(values, () if policies else notes)))
    return claims


def _of_values(
    name: str, rows: Sequence[PrintedRow], vocabulary: Vocabulary, criteria: Criteria, criterion: str, notes: list[str]
) -> list[Claim]:
    family, values = vocabulary.family, []
    listed: dict[str, tuple[Engines, dict[CyclePolicy, ClaimedRange]]] = {}
    for row, about in zip(rows, _places(name, rows), strict=True):
        engines, policy = Engines(name, row.model, criteria), family.at(row.given)
        for quantity, place in _quantities(row, about, vocabulary.quantity):
            values.append(_value(place, Trial(engines, quantity, policy), row.claimed[quantity].allowed))
        if vocabulary.quantity in row.claimed:
            system = written(row.changes | {each: v for each, v in row.given.items() if each not in family.searched})
            listed.setdefault(system or name, (engines, {}))[1][policy] = row.claimed[vocabulary.quantity].allowed
    count = f"{len(values)} " * (len(values) > 1)
    statement = f"The {count}printed {_nouns(values, len(values))} of policy {family}{criterion}"
    claims = [Claim("table", statement, Values(values, notes))]
    if marked := [(label, LeastListed(e, family, cells)) for label, (e, cells) in listed.items() if len(cells) > 1]:
        statement = (
            f"The {'least' if vocabulary.quantity == COST_RATE else 'greatest'} value marks the best policy listed"
        )
        claims.append(
            Claim("optimum", statement + " for each system" * (len(marked) > 1), Optima(marked), rests_on="table")
        )
    return claims


def _value(about: Evidence, trial: Trial, allowed: ClaimedRange) -> PrintedValue:
    def truth(_: Simulations) -> Truth:
        return Truth(trial, trial.engines.exact(trial.policy, trial.quantity))

    return PrintedValue(about, allowed, truth)


def _quantities(row: PrintedRow, about: Evidence, plotted: str) -> Iterable[tuple[str, Evidence]]:
    quantities = [each for each in (COST_RATE, AVAILABILITY) if each in row.claimed]
    for quantity in quantities:
        words = quantity.replace("_", " ")
        changes: dict[str, Any] = {} if len(quantities) == 1 else {"label": f"{about.label}: {words}"}
        changes |= {"x": None} if len(quantities) > 1 and quantity != plotted else {}
        yield quantity, replace(about, quantity=words, **changes)


def _nouns(values: Sequence[PrintedValue], count: int) -> str:
    nouns = dict.fromkeys(each.about.quantity for each in values)
    return " and ".join(each if count == 1 else each.replace("lity", "litie") + "s" for each in nouns)


def _places(name: str, rows: Sequence[PrintedRow]) -> list[Evidence]:
    """Each row's label, and its place in a plot along whatever takes the most values."""
    settings = [row.changes | row.given for row in rows]
    numeric = [key for key, value in settings[0].items() if type(value) in (int, float)]
    axis = max(reversed(numeric), key=lambda key: len({each[key] for each in settings}), default="")
    varying = [key for key in settings[0] if key != axis and len({each[key] for each in settings}) > 1]
    return [
        Evidence(
            kind="cell",
            system=name,
            label=written(each) or name,
            verdict="undecided",
            line=written({key: each[key] for key in varying}),
            axis=axis,
            x=each[axis] if axis and each[axis] < math.inf else None,
        )
        for each in settings
    ]


def table_of(name: str, model: AnyModel, cells: Mapping[str, str]) -> Check:
    """The check of cost rates that are given by policy, as a paper file gives them."""
    engines, values = Engines(name, model, _LONG_RUN), []
    for text, value in cells.items():
        about = Evidence(kind="cell", system=name, label=text, verdict="undecided", quantity="cost rate")
        values.append(_value(about, Trial(engines, COST_RATE, family_of(model, text).at({})), printed(value)))
    return Values(values)


def optimum_of(name: str, model: AnyModel, stated: str, family: str | None = None) -> Check:
    """The check of one policy that is said to be the best of a family; by default, of the variables that it names."""
    policy = family_of(model, stated).at({})
    texts = {key.strip(): text.strip() for key, _, text in (term.partition("=") for term in stated.split(","))}
    searched = family_of(model, family or ",".join(texts))
    if any(policy[each] != value for each, value in searched.fixed.items()):
        raise WearoutError(f"{stated} is not a policy of the family {searched}: correct one of them")
    values = {}
    for each in (each for each in searched.variables if each.name in searched.searched):
        value = policy[each.name]
        allowed = ClaimedRange(f"{value:g}".replace("inf", "∞"), value, value)
        with suppress(WearoutError):
            allowed = allowed if each.is_count else printed(texts.get(each.name, repr(value)))
        values[each.name] = Printed(value, allowed)
    return Optima([(name, Recommendation(Engines(name, model, _LONG_RUN), searched, values))])
