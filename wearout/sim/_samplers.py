"""Batches of variates. Each sampler overwrites a batch of uniforms."""

import math

from wearout.sim._elementary import exp, log, normal_quantile
from wearout.sim._jit import call_back, compiled
from wearout.sim._layout import CONSTANT, EXPONENTIAL, GAMMA, LOGNORMAL, POOL, UNIFORM, WEIBULL, Floats, Lanes, Plan
from wearout.sim._philox import fill_uniforms, stream_for


@compiled
def sample(plan: Plan, lanes: Lanes, role: int, stage: int, count: int, values: Floats) -> None:
    family = plan.families[role]
    scale, shape = plan.parameters[role, 0], plan.parameters[role, 1]
    if family == CONSTANT:
        for lane in range(count):
            values[lane] = scale
    elif family == EXPONENTIAL:
        for lane in range(count):
            values[lane] = -scale * log(values[lane])
    elif family == UNIFORM:
        for lane in range(count):
            values[lane] = scale * (shape + (1 - shape) * values[lane])
    elif family == WEIBULL:
        for lane in range(count):
            values[lane] = scale * exp(log(-log(values[lane])) * (1 / shape))
    elif family == LOGNORMAL:
        for lane in range(count):
            values[lane] = scale * exp(shape * normal_quantile(values[lane]))
    elif family == GAMMA:
        _gamma(plan.key, lanes, role, stage, count, values, scale, shape)
    else:
        _from_pool(lanes, role, count, values)


@compiled
def _gamma(
    key: int, lanes: Lanes, role: int, stage: int, count: int, values: Floats, scale: float, shape: float
) -> None:
    """Marsaglia and Tsang (2000). Rejected lanes try again together, each on a counter of its own."""
    if shape < 1:
        for lane in range(count):
            values[lane] = scale * exp(log(values[lane]) * (1 / shape))
        shape += 1
    else:
        for lane in range(count):
            values[lane] = scale
    centre = shape - 1 / 3
    spread = 1 / math.sqrt(9 * centre)
    places, cycles, shocks = lanes.retries[0], lanes.retries[1], lanes.retries[2]
    candidates, tests = lanes.scratch[0], lanes.scratch[1]
    for lane in range(count):
        places[lane], cycles[lane], shocks[lane] = lane, lanes.cycles[lane], lanes.shocks[lane]
    attempt = 0
    while count:
        attempt += 1
        fill_uniforms(key, stream_for(stage, role, attempt), cycles, shocks, count, candidates, tests)
        for lane in range(count):
            normal = normal_quantile(candidates[lane])
            root = max(1 + spread * normal, 1e-100)
            cube = root * root * root
            accepted = log(tests[lane]) < normal * normal / 2 + centre * (1 - cube + log(cube))
            candidates[lane] = centre * cube if accepted else 0.0
        rejected = 0
        for lane in range(count):
            if candidates[lane] > 0:
                values[places[lane]] *= candidates[lane]
            else:
                places[rejected], cycles[rejected], shocks[rejected] = places[lane], cycles[lane], shocks[lane]
                rejected += 1
        count = rejected


@compiled
def _from_pool(lanes: Lanes, role: int, count: int, values: Floats) -> None:
    if lanes.pool_used[role] + count > POOL:
        call_back(lanes.refill, role)
        lanes.pool_used[role] = 0
    start = lanes.pool_used[role]
    for lane in range(count):
        values[lane] = lanes.pools[role, start + lane]
    lanes.pool_used[role] += count
