"""``wearout simulate``"""

from typing import Annotated

import typer

import wearout
from wearout.cli._options import (
    AsJson,
    Discount,
    Horizon,
    ObjectiveFlag,
    OnePolicy,
    Scenario,
    Threads,
    load_model,
    stated_policy,
    whole_number,
)
from wearout.cli._output import show_result


def simulate(
    scenario: Scenario,
    policy: OnePolicy,
    cycles: Annotated[
        int | None, typer.Option(parser=whole_number, metavar="N", help="Stop after this many cycles, such as 1e6.")
    ] = None,
    precision: Annotated[
        float | None,
        typer.Option(metavar="REL", help="Or stop once the 95% interval is within this share of the cost rate."),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(parser=whole_number, metavar="S", help="Drawn, and reported, if left out.")
    ] = None,
    threads: Threads = None,
    method: Annotated[
        str,
        typer.Option(
            "--method",
            metavar="METHOD",
            help="'events' draws every shock; 'fast' reaches a given error sooner, by using means.",
        ),
    ] = "events",
    discount: Discount = None,
    horizon: Horizon = None,
    objective: ObjectiveFlag = "cost",
    as_json: AsJson = False,
) -> None:
    """Estimate a policy's cost rate by playing out its cycles."""
    model = load_model(scenario)
    parsed = stated_policy(model, policy)
    if parsed is policy:
        parsed = wearout.Policy.parse(policy) if isinstance(model, wearout.Model) else model._policy(policy)
    run = wearout.simulate(
        model,
        parsed,
        cycles=cycles,
        precision=precision,
        seed=seed,
        threads=threads,
        method=method,
        discount=discount,
        horizon=horizon,
        objective=objective,
    )
    show_result(run, as_json)
