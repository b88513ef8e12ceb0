"""``wearout evaluate``"""

import wearout
from wearout.cli._options import AsJson, OnePolicy, Scenario
from wearout.cli._output import show_result


def evaluate(scenario: Scenario, policy: OnePolicy, as_json: AsJson = False) -> None:
    """Compute a policy's long-run cost rate exactly."""
    model, parsed = wearout.load(scenario), wearout.Policy.parse(policy)
    show_result(wearout.evaluate(model, parsed), as_json)
