"""``optimize(model, "any")``: the best of all rules that see only the past."""

import math
from dataclasses import replace

from wearout.analytic import stopping
from wearout.analytic.numerics._log_terms import ignore_float_errors
from wearout.analytic.numerics._work_limits import searching
from wearout.analytic.policies._cost_rates import USUAL_ERROR, accuracy_warning
from wearout.model import Constant, Discrete, Model, PolicyFamily, WearoutError
from wearout.model._stopping_rule import StoppingRule
from wearout.optimizer._built_in import least_cost
from wearout.optimizer._optimum import Optimum
from wearout.optimizer.exact._objective import LEAST_GAIN

_WORST_ERROR = 1e-3
_FIXED_TIMES = "some times are fixed, so a limit may stand just beside one: take all its digits from policy.to_frame()"


@ignore_float_errors
def best_of_all_rules(model: Model) -> Optimum:
    """Its policy is a plain policy N where no rule beats that."""
    StoppingRule._require_suitable(model)
    try:
        plain = least_cost(model, PolicyFamily.parse("N"), None)
    except WearoutError as error:
        raise WearoutError(f"the best of all rules starts from the best policy N, and {error}") from None
    plain = replace(plain, family=StoppingRule.kind, n_range=None, n_range_is_open=False)
    if plain.cost_rate <= -model.costs._highest_reward:
        return plain
    with searching():
        found, is_proved = stopping.best_rule(model, plain.policy.n, plain.cost_rate)
    if found is None or found.cost_rate >= plain.cost_rate - LEAST_GAIN * found.gross_rate:
        doubt = "never replacing beats every rule that was tried, but rules of very many stages were not"
        warnings = (*plain.warnings, *(doubt,) * (plain.policy.n == math.inf and not is_proved))
        return replace(plain, error=plain.error + (found.error if found else 0), warnings=warnings)
    if (relative_error := found.error / found.gross_rate) > _WORST_ERROR:
        raise WearoutError("the best of all rules cannot be found to a trustworthy accuracy: use fewer states")
    rough = (accuracy_warning(relative_error),) if relative_error > USUAL_ERROR else ()
    times = getattr(model.operating, "distribution", None) or model.operating.interval, model.repair.distribution  # type: ignore[union-attr]
    return replace(
        plain,
        policy=found.rule,
        cost_rate=found.cost_rate,
        error=found.error,
        availability=found.uptime / found.length,
        saving=plain.cost_rate - found.cost_rate,
        warnings=(*plain.warnings, *rough),
        notes=(_FIXED_TIMES,) * any(isinstance(each, Constant | Discrete) and each.mean > 0 for each in times),
    )
