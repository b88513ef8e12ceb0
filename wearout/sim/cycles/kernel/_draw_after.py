"""A draw given that it exceeds an age: add an exponential variate to the cumulative hazard there, and invert.

No chance of survival is ever formed, so nothing underflows far in the tail.
"""

import math

import numpy as np

from wearout.model import TIE_SLACK
from wearout.sim.compiling._callback import call_back
from wearout.sim.compiling._jit import compiled, kernel
from wearout.sim.compiling._memory import Row
from wearout.sim.cycles.kernel._records import BAD_AGE, NO_SURVIVOR, PAST_TABLE, Run, Stream, floats_at, stream_at
from wearout.sim.variates._hazards import DEGREE, DISCRETE, EXPONENTIAL, GOMPERTZ, UNIFORM, WEIBULL


@kernel
def draw_after(run: Run, index: int, age: float, excess: float, _: float) -> float:
    stream = stream_at(run.streams, index)
    first, second, alive = stream.first, stream.second, max(age, 0.0)
    if not age < math.inf:
        run.status, value = BAD_AGE, age
    elif stream.hazard == EXPONENTIAL:
        value = alive + first * excess
    elif stream.hazard == WEIBULL:
        value = _weibull(stream, alive, excess)
    elif stream.hazard == GOMPERTZ:
        value = alive + first * math.log1p(excess * math.exp(-alive / first) / second)
    elif stream.hazard == UNIFORM:
        run.status = NO_SURVIVOR if age >= second else run.status
        value = max(alive, first) - (second - max(alive, first)) * math.expm1(-excess)
    else:
        if not stream.table:
            call_back(run.python, index, 0)
        if not stream.table:
            run.status, value = PAST_TABLE, age
        elif stream.hazard == DISCRETE:
            value = _discrete(run, stream, age, excess)
        else:
            value = _tabulated(run, stream, alive, excess)
    run.culprit = age
    return value if value > age else np.nextafter(age, math.inf)


@compiled
def _weibull(stream: Stream, age: float, excess: float) -> float:
    scale, shape = stream.first, stream.second
    hazard = stream.last_hazard if age == stream.last_age else (age / scale) ** shape
    if hazard > 1e4:
        return age + age * math.expm1(math.log1p(excess / hazard) / shape)
    # Minimal repair asks next for a draw after this very age.
    stream.last_age, stream.last_hazard = scale * (hazard + excess) ** (1 / shape), hazard + excess
    return stream.last_age


@compiled
def _discrete(run: Run, stream: Stream, age: float, excess: float) -> float:
    """The table has the values, and then the cumulative hazard just before each."""
    count = stream.panels
    values, hazards = floats_at(stream.table, 0), floats_at(stream.table, count)
    passed = _how_many_up_to(values, count, age * (1 + TIE_SLACK))
    if passed == count:
        run.status = NO_SURVIVOR
        return age
    return values[_how_many_up_to(hazards, count, hazards[passed] + excess) - 1]


@compiled
def _tabulated(run: Run, stream: Stream, age: float, excess: float) -> float:
    """The table has the ends of the panels, the cumulative hazard at each, and then a polynomial for each panel."""
    count, top = stream.panels, stream.second
    ends, hazards = floats_at(stream.table, 0), floats_at(stream.table, count + 1)
    panel = _how_many_up_to(ends, count + 1, age) - 1
    target = excess
    if 0 <= panel < count:
        place = 2 * (age - ends[panel]) / (ends[panel + 1] - ends[panel]) - 1
        target += hazards[panel] + _rise(stream, panel, place)[0]
    if panel < count:
        panel = max(_how_many_up_to(hazards, count + 1, target) - 1, 0)
    if panel == count:
        if age >= top or ends[count] < top * (1 - 1e-6):
            run.status = NO_SURVIVOR if age >= top else PAST_TABLE
        return (max(age, ends[count]) + top) / 2
    wanted, low, high = target - hazards[panel], -1.0, 1.0
    place = max(2 * wanted / (hazards[panel + 1] - hazards[panel]) - 1, low)
    for _ in range(60):
        rise, slope = _rise(stream, panel, place)
        low, high = (place, high) if rise < wanted else (low, place)
        step = (wanted - rise) / slope
        if not low <= place + step <= high:
            step = (low + high) / 2 - place
        elif abs(step) < 1e-8:
            place += step
            break
        place += step
    return ends[panel] + (ends[panel + 1] - ends[panel]) * (place + 1) / 2


@compiled
def _rise(stream: Stream, panel: int, place: float) -> tuple[float, float]:
    """Of the cumulative hazard since the start of the panel, in which ``place`` runs from −1 to 1; and its slope."""
    coefficients = floats_at(stream.table, 2 * (stream.panels + 1) + panel * (DEGREE + 1))
    rise, slope = coefficients[DEGREE], 0.0
    for power in range(DEGREE - 1, -1, -1):
        rise, slope = rise * place + coefficients[power], slope * place + rise
    return rise, slope


@compiled
def _how_many_up_to(rising: Row, count: int, value: float) -> int:
    low = 0
    while count > 1:
        half = count >> 1
        low += half * (rising[low + half] <= value)
        count -= half
    return low + (rising[low] <= value)
