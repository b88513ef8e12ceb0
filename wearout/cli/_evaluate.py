"""``wearout evaluate``"""

import wearout
from wearout.cli._options import (
    AsJson,
    Discount,
    Horizon,
    ObjectiveFlag,
    OnePolicy,
    Scenario,
    load_model,
    stated_policy,
)
from wearout.cli._output import show_result


def evaluate(
    scenario: Scenario,
    policy: OnePolicy,
    discount: Discount = None,
    horizon: Horizon = None,
    objective: ObjectiveFlag = "cost",
    as_json: AsJson = False,
) -> None:
    """Compute a policy's cost rate exactly."""
    model = load_model(scenario)
    result = wearout.evaluate(
        model, stated_policy(model, policy), discount=discount, horizon=horizon, objective=objective
    )
    show_result(result, as_json)
