"""Variates, made a row at a time and apart from the loops that use them. Whole vectors are filled."""

import math

from wearout.sim.compiling._elementary import exp, finish_log, log, sine_and_cosine, start_log
from wearout.sim.compiling._jit import compiled, merged
from wearout.sim.compiling._memory import Row, load, row, store
from wearout.sim.compiling._packing import chosen, has_wide_registers, how_many, pack
from wearout.sim.compiling._vectors import LANES, bits_of, larger, multiply_add, reals_from, sqrt, where
from wearout.sim.variates._families import CONSTANT, ERLANG, GAMMA, LOGNORMAL, UNIFORM, WEIBULL
from wearout.sim.variates._pools import Pool, from_pool
from wearout.sim.variates._scratch import (
    CANDIDATES,
    POSITIONS,
    QUOTIENTS,
    RETRIED,
    RETRIES,
    SHAPES,
    TESTS,
    TWOS,
    Scratch,
)
from wearout.sim.variates._xoshiro import open_uniform, resume, step, suspend

_HUGE_SHAPE = 1e7


@compiled
def draw(scratch: Scratch, pool: Pool, family: int, scale: float, shape: float, out: Row, count: int) -> None:
    """Up to ``MOST_DRAWN`` variates of one distribution. Only the family POOLED uses that distribution's ``pool``."""
    if family == CONSTANT:
        fill(out, count, scale)
    elif family == ERLANG and shape == 1:
        exponentials(scratch, out, count, scale)
    elif family == ERLANG:
        _erlangs(scratch, out, count, scale, int(shape))
    elif family == UNIFORM:
        uniforms(scratch, out, count, scale * shape, scale * (1 - shape))
    elif family == WEIBULL:
        exponentials(scratch, out, count, 1.0)
        for at in range(0, count, LANES):
            store(out, at, log(load(out, at)))
        _exponentiate(out, count, scale, 1 / shape)
    elif family == LOGNORMAL:
        _normals(scratch, out, count)
        _exponentiate(out, count, scale, shape)
    elif family == GAMMA:
        fill(row(scratch.rows, SHAPES), count, shape)
        gammas(scratch, out, count, scale, shape < 1)
    else:
        from_pool(pool, out, count, scale)


@compiled
def fill(out: Row, count: int, value: float) -> None:
    for at in range(0, count, LANES):
        store(out, at, value)


@compiled
def uniforms(scratch: Scratch, out: Row, count: int, low: float, width: float) -> None:
    state = resume(scratch.random)
    for at in range(0, count, LANES):
        state, bits = step(state)
        store(out, at, multiply_add(open_uniform(bits), width, low))
    suspend(scratch.random, state)


@compiled
def exponentials(scratch: Scratch, out: Row, count: int, scale: float) -> None:
    """Both ways give the same bits, and leave the generator at the same place."""
    if has_wide_registers():
        _exponentials_in_registers(scratch, out, count, scale)
    else:
        _exponentials_in_passes(scratch, out, count, scale)


@merged
def _exponentials_in_registers(scratch: Scratch, out: Row, count: int, scale: float) -> None:
    # Three vectors are in flight, each at another step, as one alone is too long a chain to keep the processor busy.
    state, bits = step(resume(scratch.random))
    started = start_log(open_uniform(bits))
    state, bits = step(state)
    uniform = open_uniform(bits)
    for at in range(0, count, LANES):
        following = start_log(uniform)
        state, bits = step(state)
        uniform = open_uniform(bits)
        store(out, at, finish_log(started) * -scale)
        started = following
    suspend(scratch.random, state)


@merged
def _exponentials_in_passes(scratch: Scratch, out: Row, count: int, scale: float) -> None:
    # With few registers one long loop spills and stalls, while the turns of a short one overlap.
    quotients, twos, state = row(scratch.rows, QUOTIENTS), row(scratch.rows, TWOS), resume(scratch.random)
    for at in range(0, count, LANES):
        state, bits = step(state)
        store(out, at, open_uniform(bits))
    suspend(scratch.random, step(step(state)[0])[0])
    for at in range(0, count, LANES):
        excess, quotient, exponent = start_log(load(out, at))
        store(out, at, excess)
        store(quotients, at, quotient)
        store(twos, at, exponent)
    for at in range(0, count, LANES):
        store(out, at, finish_log((load(out, at), load(quotients, at), load(twos, at))) * -scale)


@compiled
def _erlangs(scratch: Scratch, out: Row, count: int, scale: float, terms: int) -> None:
    """Sums of a few exponential terms, which need only one logarithm."""
    state = resume(scratch.random)
    for at in range(0, count, LANES):
        state, bits = step(state)
        product = open_uniform(bits)
        for _ in range(1, terms):
            state, bits = step(state)
            product = product * open_uniform(bits)
        store(out, at, log(product) * -scale)
    suspend(scratch.random, state)


@compiled
def _exponentiate(values: Row, count: int, scale: float, power: float) -> None:
    for at in range(0, count, LANES):
        store(values, at, exp(load(values, at) * power) * scale)


@compiled
def _normals(scratch: Scratch, out: Row, count: int) -> None:
    """Box and Muller (1958). The angle is drawn in one quarter of the circle, and two spare bits reflect it."""
    state = resume(scratch.random)
    for at in range(0, count, 2 * LANES):
        state, bits = step(state)
        radius = sqrt(log(open_uniform(bits)) * -2.0)
        state, bits = step(state)
        sine, cosine = sine_and_cosine((open_uniform(bits) - 0.5) * (math.pi / 2))
        cosine = reals_from(bits_of(cosine) ^ (bits >> 11 << 63))
        swapped = reals_from(bits_of(radius) ^ (bits >> 10 << 63)) > 0.0
        store(out, at, radius * where(swapped, sine, cosine))
        store(out, at + LANES, radius * where(swapped, cosine, sine))
    suspend(scratch.random, state)


@compiled
def gammas(scratch: Scratch, out: Row, count: int, scale: float, any_below_one: bool) -> None:
    """Marsaglia and Tsang (2000), for the shapes in the row SHAPES, which is used up. A shape of 0 gives about 0."""
    shapes, candidates, retries = row(scratch.rows, SHAPES), row(scratch.rows, CANDIDATES), row(scratch.rows, RETRIES)
    if any_below_one:
        exponentials(scratch, out, count, -1.0)
        for at in range(0, count, LANES):
            shape = load(shapes, at)
            store(out, at, exp(load(out, at) / shape) * scale)
            store(shapes, at, shape + 1.0)
    else:
        fill(out, count, scale)
    waiting = _try_gammas(scratch, row(scratch.rows, POSITIONS), count)
    for at in range(0, count, LANES):
        store(out, at, load(out, at) * load(candidates, at))
    while waiting:
        places = row(scratch.rows, RETRIED)
        for at in range(0, waiting, LANES):
            store(places, at, load(retries, at))
        tried, waiting = waiting, _try_gammas(scratch, places, waiting)
        for at in range(tried):
            out[int(places[at])] *= candidates[at]


@compiled
def _try_gammas(scratch: Scratch, places: Row, count: int) -> int:
    """One attempt each. A rejected candidate is set to 1, and its place and shape are listed for the next."""
    shapes, candidates, retries = row(scratch.rows, SHAPES), row(scratch.rows, CANDIDATES), row(scratch.rows, RETRIES)
    tests = row(scratch.rows, TESTS)
    _normals(scratch, candidates, count)
    exponentials(scratch, tests, count, -1.0)
    rejected = 0
    for at in range(0, count, LANES):
        shape, normal = load(shapes, at), load(candidates, at)
        centre = shape - 1 / 3
        excess = normal / sqrt(centre * 9.0)
        root = larger(excess + 1.0, 1e-100)
        cube, square = root * root * root, normal * normal
        bar = multiply_add(centre, (1.0 - cube) + log(cube), square * 0.5)
        # For a huge shape that is all cancellation, and its series takes over.
        bar = where(centre > _HUGE_SHAPE, square * excess * excess * multiply_add(excess, 1 / 15, -1 / 12), bar)
        refused = load(tests, at) > bar
        store(candidates, at, where(refused, 1.0, centre * cube))
        again = chosen(refused & (load(row(scratch.rows, POSITIONS), at) <= count - 1))
        pack(retries, rejected, load(places, at), again)
        pack(shapes, rejected, shape, again)
        rejected += how_many(again)
    return rejected
