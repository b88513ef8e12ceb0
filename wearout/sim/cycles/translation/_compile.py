"""A program as a function that plays a batch. It is compiled once for each set of kinds of parameters.

Every number is passed as a float, so that 60 and 60.5 share their code. Those that the code can use only as whole
numbers, such as the size of an array, are found by trial and converted on the way in.
"""

import hashlib
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from types import FunctionType
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic

from wearout.common._warnings import silenced
from wearout.sim.compiling._interrupts import interrupts_between_passes
from wearout.sim.compiling._jit import inlined, keyed_kernel
from wearout.sim.compiling._memory import Row
from wearout.sim.cycles._errors import CycleError
from wearout.sim.cycles.kernel import _records as r
from wearout.sim.cycles.kernel._records import Run, Totals, floats_at, stream_at
from wearout.sim.cycles.translation._calls import CURSORS, call, serve
from wearout.sim.cycles.translation._guards import WellTyped, guarded
from wearout.sim.cycles.translation._messages import explained
from wearout.sim.cycles.translation._methods import CycleType, add, total_of_word
from wearout.sim.cycles.translation._program import Program
from wearout.sim.cycles.translation._values import Drawn, Factors, is_a

Player = Callable[[Run, tuple[Any, ...]], None]

_INT = ir.IntType(64)
_CAUSE = types.Optional(types.unicode_type)
_players: dict[str, tuple[Player, Program]] = {}
"""The program is kept too, as the code reads its large arrays where they lie."""
_lock = threading.Lock()
_play_one: Any = None
"""Each copy of ``_play_batch`` has its own."""


def player(program: Program, parameters: Mapping[str, Any], policy: Mapping[str, float]) -> Player:
    kinds = types.Tuple([numba.typeof(each) for each in parameters.values()])
    key = hashlib.sha256(repr((program.fingerprint, str(kinds), np.__version__, sys.version)).encode()).hexdigest()[:32]
    with _lock, global_compiler_lock:
        if key not in _players:
            names = dict(globals())
            copy = FunctionType(_play_batch.__code__, names)
            copy.__qualname__ = f"cycle_{key}"
            signature = r.RUN_TYPE, kinds
            with interrupts_between_passes(), silenced():
                dispatcher = keyed_kernel(copy, key, signature)
                if not dispatcher.overloads:
                    program.name_functions(key)
                    streams = 1 + 2 * len(program.distributions)
                    given = {**parameters, **policy}
                    compiled = _compiled(program, [*kinds, *[types.float64] * len(policy)], given)
                    names["_play_one"] = _player_of_one(compiled, list(given), [*parameters.values()], streams)
                _players[key] = dispatcher.compile(signature), program
        return _players[key][0]


def _play_batch(run: Run, parameters: tuple[Any, ...]) -> None:
    while serve(run.functions[r.ADVANCE], run, 0, 0.0, 0.0, 0.0):
        _play_one(run, parameters)


def _compiled(program: Program, kinds: list[Any], given: Mapping[str, Any]) -> Any:
    cycle, names = CycleType(program.words), program.function.__globals__

    def attempt(whole: set[int], types_only: bool = False) -> Any:
        signature = cycle, *(types.int64 if at in whole else kind for at, kind in enumerate(kinds))
        dispatcher, names["__types_only__"] = guarded(program.function), types_only
        try:
            dispatcher.compile(signature)  # type: ignore[attr-defined]
        except WellTyped:
            return None
        except Exception as error:
            return error
        return dispatcher.overloads[signature]  # type: ignore[attr-defined]

    result = attempt(set())
    numbers = {at for at, kind in enumerate(kinds) if kind == types.float64}
    whole = {at for at, each in enumerate(given.values()) if at in numbers and float(each).is_integer()}
    if isinstance(result, Exception) and whole != numbers and attempt(whole, types_only=True) is not None:
        # A size that was given as 2.5 is then refused by name when the cycle runs.
        whole = numbers
    if isinstance(result, Exception) and whole and (result := attempt(whole, types_only=True)) is None:
        for at in sorted(whole):
            if attempt(whole - {at}, types_only=True) is None:
                whole.remove(at)
        result = attempt(whole)
    if isinstance(result, Exception):
        raise explained(program, result) from None
    if types.unliteral(result.signature.return_type) not in (types.none, types.unicode_type, _CAUSE):
        raise CycleError(
            f"cannot compile {program.name}: a cycle returns nothing, or a word for the cause of its end; "
            f"charge costs with c.pay\n{program.line}"
        )
    return result


def _player_of_one(compiled: Any, names: Sequence[str], parameters: Sequence[Any], streams: int) -> Any:
    cycle_kind, *wanted = compiled.signature.args

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        run, kinds = values[0], list(signature.args[1])
        given = [_borrowed(context, builder, *each) for each in zip(kinds, cgutils.unpack_tuple(builder, values[1]))]  # noqa: B905
        for at, each in enumerate(parameters):
            # The key settles which stream each one has, and a constant lets its cursor live in a register.
            if isinstance(each, Drawn):
                given[at] = builder.insert_value(given[at], _INT(each.stream), 0)
        count = len(wanted) - len(kinds)
        for at in range(count):
            place = [run, _INT(count), _INT(at)]
            given.append(call(context, builder, _variable, [r.RUN_TYPE, types.int64, types.int64], place))
        for at, kind in enumerate(wanted):
            if kind == types.int64:
                given[at] = _as_whole(context, builder, names[at], given[at])
        memory = cgutils.alloca_once(builder, ir.DoubleType(), size=r.TOTALS.itemsize // 8)
        cycle = context.make_helper(builder, cycle_kind)
        cycle.totals, cycle.run = builder.bitcast(memory, context.get_value_type(r.TOTALS_TYPE)), run
        cycle.cursors = cgutils.alloca_once(builder, _INT, size=1 + streams)
        parts = [r.TOTALS_TYPE, r.RUN_TYPE, CURSORS], [cycle.totals, run, cycle.cursors]
        call(context, builder, _begin, *parts)
        for index in range(streams):
            call(context, builder, _take_cursor, [CURSORS, types.int64], [cycle.cursors, _INT(index)])
        cursors, cycle = cycle.cursors, cycle._getvalue()
        context.add_linking_libs([compiled.library])
        status, result = context.call_internal_no_propagate(
            builder, compiled.fndesc, compiled.signature, [cycle, *given]
        )
        with builder.if_then(builder.and_(status.is_error, builder.not_(status.is_stop_iteration)), likely=False):
            context.call_conv.return_status_propagate(builder, status)
        if compiled.signature.return_type != types.none:
            with builder.if_then(status.is_ok):
                _count_cause(context, builder, cycle, compiled.signature, status, result)
        for index in range(streams):
            call(context, builder, _leave_cursor, [CURSORS, types.int64], [cursors, _INT(index)])
        return call(context, builder, _end, *parts)

    return intrinsic(lambda _, run, parameters: (types.none(run, parameters), generate))


def _count_cause(context: Any, builder: Any, cycle: Any, signature: Any, status: Any, result: Any) -> None:
    kind = signature.return_type
    if isinstance(kind, types.StringLiteral):
        result = context.get_constant_generic(builder, types.unicode_type, kind.literal_value)
    with builder.if_then(builder.not_(status.is_none)):
        tally = total_of_word(context, builder, signature.args[0].words, result)
        add(context, builder, cycle, builder.add(tally, tally.type(1)), ir.DoubleType()(1.0))


def _borrowed(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """The same value with no reference count, which the threads would contend for."""
    if is_a(kind, Factors):
        return builder.insert_value(value, _borrowed(context, builder, kind[0], builder.extract_value(value, 0)), 0)
    if not isinstance(kind, types.Array | types.UnicodeType):
        return value
    parts = cgutils.create_struct_proxy(kind)(context, builder, value)
    parts.meminfo = parts.meminfo.type(None)
    return parts._getvalue()


def _as_whole(context: Any, builder: Any, name: str, number: Any) -> Any:
    whole = builder.fptosi(number, _INT)
    is_small = builder.and_(
        *(builder.fcmp_ordered(*each) for each in (("<", number, number.type(1e18)), (">", number, number.type(-1e18))))
    )
    is_exact = builder.fcmp_ordered("==", builder.sitofp(whole, number.type), number)
    with builder.if_then(builder.not_(builder.select(is_small, is_exact, cgutils.false_bit)), likely=False):
        reason = f"{name} is used as an index or a size, so it must be a finite whole number"
        context.call_conv.return_user_exc(builder, ValueError, (reason,))
    return whole


@inlined
def _variable(run: Run, count: int, at: int) -> float:
    return floats_at(run.variables, run.policy * count)[at]


@inlined
def _begin(totals: Totals, run: Run, cursors: Row) -> None:
    totals.time = totals.cost = totals.up = totals.down = 0.0
    totals.events, totals.plain_below = 1, run.plain_below
    cursors[0] = run.streams


@inlined
def _take_cursor(cursors: Row, index: int) -> None:
    cursors[1 + index] = stream_at(cursors[0], index).at


@inlined
def _leave_cursor(cursors: Row, index: int) -> None:
    stream_at(cursors[0], index).at = cursors[1 + index]


@inlined
def _end(totals: Totals, run: Run, _: Row) -> None:
    kept = floats_at(run.totals, 0)
    kept[r.COST] += totals.cost
    kept[r.UP] += totals.up
    kept[r.DOWN] += totals.down
    run.length = totals.time
    run.events += totals.events
