"""``wearout evaluate``"""

import wearout
from wearout.cli._options import AsJson, Discount, Horizon, ObjectiveFlag, OnePolicy, Scenario, load_model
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
    result = wearout.evaluate(load_model(scenario), policy, discount=discount, horizon=horizon, objective=objective)
    show_result(result, as_json)
