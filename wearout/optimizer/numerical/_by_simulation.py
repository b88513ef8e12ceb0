"""The best policy by simulation: explore on a few cycles, descend on more, then confirm on fresh ones."""

import math
from dataclasses import replace

import numpy as np

from wearout.common._arguments import checked_seed, checked_threads, whole
from wearout.model import WearoutError
from wearout.optimizer.exact._objective import NEAR
from wearout.optimizer.exact._refinement import rounded
from wearout.optimizer.numerical._confirmation import confirmed
from wearout.optimizer.numerical._line import line_minimum
from wearout.optimizer.numerical._minimum import descend, local_minima
from wearout.optimizer.numerical._outcome import Outcome, remarks, require_a_cycle, require_some
from wearout.optimizer.numerical._question import LEAST_CYCLES, Point, Question
from wearout.optimizer.numerical._ranges import near_range
from wearout.optimizer.numerical._simulator import NOISE, Simulator
from wearout.optimizer.numerical._surface import Surface, moved

_USUAL_CYCLES = 200_000
_USUAL_EVENTS = 20
"""Cycles with more events than this are played in proportionally smaller numbers, unless a number was asked for."""
_EXPLORING_SHARE = 40
_MOST_STARTS = 3
_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4)


def by_simulation(question: Question, cycles: int | None, seed: int | None, threads: int | None) -> Outcome:
    seed = checked_seed(seed)
    exploring, descending, *fresh = map(int, np.random.SeedSequence(seed).generate_state(8, np.uint64) >> np.uint64(16))
    simulator = Simulator(question, checked_threads(threads))
    most = _USUAL_CYCLES if cycles is None else whole("cycles", cycles, 10**10)
    if most < LEAST_CYCLES:
        raise WearoutError(f"a search by simulation needs cycles of at least {LEAST_CYCLES:,}, not {most}")

    rough = simulator.surface(max(most // _EXPLORING_SHARE, 500), _USUAL_EVENTS, exploring, caution=-2)
    minima = local_minima(rough)
    require_some(question, rough, minima[0])
    events = simulator.events[minima[0]]
    if cycles is None:
        most = int(max(most * min(_USUAL_EVENTS / events, 1), LEAST_CYCLES))
    close = simulator.surface(most // 2, max(4 * events, _USUAL_EVENTS), descending, caution=2)
    starts = _starts(rough, minima)
    minima = sorted({descend(close, each) for each in starts}, key=close.score)
    if close.score(minima[0]) == math.inf:
        minima = local_minima(close)
    require_some(question, close, minima[0])
    best = _shortened(close, minima[0])

    result = confirmed(question, best, lambda point: _rivals(simulator, close, point, minima), most, fresh, threads)
    best = result.point
    for k in range(len(best)):
        line_minimum(rough, best, k)
    require_a_cycle(question, rough, best)
    # A range within 1% would only trace the noise, unless the standard error is well below that.
    ranged = close.axes if close.margin(best) / NOISE <= NEAR / 2 * abs(close.score(best)) else ()
    spans = {axis.name: near_range(close, best, k, close.score(best)) for k, axis in enumerate(ranged)}
    warnings = (
        *result.warnings,
        *remarks(rough, best, with_gaps=not simulator.mistakes),
        *_beyond_reach(simulator, rough, best),
    )
    if faulty := next((each for each in simulator.mistakes if all(0 < value < math.inf for value in each)), None):
        warnings += (f"some policies were left out, such as {question.policy(faulty)}: {simulator.mistakes[faulty]}",)
    ranges = {name: span for name, span in spans.items() if span}
    simulated = result.simulated | {"seed": seed}
    return replace(result, ranges=ranges, warnings=warnings, simulated=simulated)


def _starts(rough: Surface, minima: list[Point]) -> list[Point]:
    """The best local minima, with the lesser dips along each axis, that the noise leaves in the running."""
    best, dips = minima[0], list(minima)
    for k in range(len(best)):
        line = rough.line(best, k)
        dips += [
            b for a, b, c in zip(line, line[1:], line[2:], strict=False) if rough.beats(b, a) and rough.beats(b, c)
        ]
    starts: list[Point] = []
    for point in sorted(dips, key=rough.score):
        within = rough.score(point) <= rough.score(best) + 4 * (rough.margin(best) + rough.margin(point)) / NOISE
        if within and not any(all(map(_is_beside, point, each)) for each in starts):
            starts.append(point)
    return starts[:_MOST_STARTS]


def _is_beside(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=0.2)


def _shortened(surface: Surface, point: Point) -> Point:
    """With no more digits than the noise can justify."""
    for k, axis in enumerate(surface.axes):
        if not axis.is_count and math.isfinite(point[k]):
            shorter = (moved(point, k, axis.clipped(rounded(point[k], digits))) for digits in range(3, 12))
            highest = surface.score(point) + surface.margin(point) / NOISE / 2
            point = next((each for each in shorter if surface.score(each) <= highest), point)
    return point


def _rivals(simulator: Simulator, close: Surface, best: Point, minima: list[Point]) -> list[Point]:
    """Its neighbours, near and far, the other local minima, and the policies with a variable at infinity."""
    points = [tuple(axis.high for axis in close.axes), *(_shortened(close, each) for each in minima)]
    for k, axis in enumerate(close.axes):
        if axis.high == math.inf:
            points.append(moved(best, k, math.inf))
        if best[k] == math.inf:
            values = [rounded(each, 2) for each in axis.coarse(8)[:-1]]
        else:
            steps = [share * axis.size(best[k]) for share in _STEPS] + [1, 2] * axis.is_count
            values = [rounded(best[k] + sign * step, 15 if axis.is_count else 3) for step in steps for sign in (-1, 1)]
        points += [moved(best, k, axis.clipped(value)) for value in values]
    longest = 10 * max(simulator.events[best], _USUAL_EVENTS)
    return [each for each in dict.fromkeys(points) if simulator.can_play(each) and simulator.events[each] <= longest]


def _beyond_reach(simulator: Simulator, rough: Surface, best: Point) -> list[str]:
    """A warning where the largest value that can be simulated is as good as the best."""
    found = []
    for k, axis in enumerate(rough.axes):
        line = rough.line(best, k)
        last = [each for each in line if not rough[each].problem][-1:]
        if not last or last[0][k] == axis.high or any(rough[each].is_barred for each in line[:-1] if each > last[0]):
            continue
        # With no more events than the best has, the variable has merely ceased to act.
        grows = last[0][k] < 2 * best[k] or simulator.events[last[0]] > 2 * simulator.events[best]
        if (
            grows
            and rough.score(last[0]) <= rough.score(best) + 2 * (rough.margin(last[0]) + rough.margin(best)) / NOISE
        ):
            found.append(
                f"{axis.name}={last[0][k]:g}, the largest that was simulated, does about as well; a larger one, "
                "or never replacing, may be better"
            )
    return found
