"""The policies of a sweep, for either kind of model, and what is left of them to search at each point."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from wearout.model import Model, PolicyFamily, WearoutError
from wearout.model._policy import CLOCKS
from wearout.model.cycles import CycleFamily, CycleModel

Family = PolicyFamily | CycleFamily

_ALL = ("N", "T,N", "T+,N", "U,N", "U-,N")


def families_in(model: Model | CycleModel, policy: Any, varied: Collection[str]) -> tuple[Family, ...]:
    several = isinstance(policy, Iterable) and not isinstance(policy, str | bytes | Mapping)
    given = policy if several else [policy]
    named = [each for one in given for each in (_all(model) if str(one).lower() == "all" else [one])]
    if not named:
        raise WearoutError("give at least one policy, such as 'N' or 'T=220,N=15'")
    if isinstance(model, CycleModel):
        return tuple({str(each): each for each in (_cycle_family(model, one, varied) for one in named)}.values())
    families = tuple(dict.fromkeys(map(PolicyFamily.parse, named)))
    _require_limits_in_use(varied, families)
    return families


def family_at(family: Family, values: Mapping[str, Any]) -> Family:
    """With its varied parts put in."""
    if isinstance(family, CycleFamily):
        fixed = {each.name: each.checked(values[each.name]) for each in family.variables if each.name in values}
        searched = {name: bounds for name, bounds in family.searched.items() if name not in fixed}
        return replace(family, fixed=family.fixed | fixed, searched=searched)
    limit = family.limit if family.kind == "N" else values.get(family.kind, values.get("limit", family.limit))
    return PolicyFamily.parse(str(PolicyFamily(family.kind, limit, values.get("N", family.n))))


def written(family: Family) -> str:
    """With its defaults spelt out, if it has nothing else."""
    return str(family) or str(family.at({}) if isinstance(family, CycleFamily) else "")


def best_columns(family: Family, varied: Collection[str] = ()) -> dict[str, str]:
    """The columns that a search fills, each with its attribute of the policy. None, if nothing is left to search."""
    if isinstance(family, CycleFamily):
        return {f"best_{name}": name for name in family.searched if name not in varied}
    searches = (family.n is None and "N" not in varied) or (
        family.limit is None and not {family.kind, "limit"} & {*varied}
    )
    return {"best_limit": "limit", "best_n": "n"} if searches else {}


def _all(model: Model | CycleModel) -> tuple[str, ...]:
    from wearout.optimizer._ranking import families_of

    return families_of(model) if isinstance(model, CycleModel) else _ALL


def _cycle_family(model: CycleModel, policy: Any, varied: Collection[str]) -> CycleFamily:
    """A variable that is varied need not be named. With no policy, and none varied, all are searched."""
    variables = model._cycle._variables
    moving = [each.name for each in variables if each.name in varied]
    if policy is None:
        policy = {each.name: None for each in variables if each.default is None or not moving}
    family = CycleFamily.parse(
        policy, [each._replace(default=1) if each.name in moving else each for each in variables]
    )
    fixed = {name: value for name, value in family.fixed.items() if name not in moving}
    return CycleFamily(variables, fixed, family.searched | dict.fromkeys(moving))


def _require_limits_in_use(varied: Collection[str], families: tuple[PolicyFamily, ...]) -> None:
    kinds = {each.kind for each in families} - {"N"}
    for name in varied:
        if name in CLOCKS and "limit" in varied:
            raise WearoutError(f"limit and {name} set the same thing: vary only one of them")
        if (name in CLOCKS and name not in kinds) or (name == "limit" and not kinds):
            example = "T" if name == "limit" else name
            raise WearoutError(f"cannot vary {name}, as no policy given has that limit: use one such as '{example},N'")
