"""The ``c`` of a cycle: its type, and what its methods compile to."""

import inspect
import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.core.imputils import lower_builtin
from numba.core.typing import templates
from numba.extending import intrinsic, lower_getattr, models, register_model

from wearout.common._errors import suggestion
from wearout.model import TIE_SLACK
from wearout.sim.compiling._jit import inlined
from wearout.sim.compiling._memory import Row
from wearout.sim.cycles.kernel import _records as r
from wearout.sim.cycles.kernel._accounts import SITE_SHIFT
from wearout.sim.cycles.kernel._records import COST, DOWN, TALLIES, UP, Run, Totals, floats_at
from wearout.sim.cycles.translation._calls import CURSORS, call, next_variate, serve, usually
from wearout.sim.cycles.translation._made import Made, draw_made
from wearout.sim.cycles.translation._values import Drawn, is_a

_INT = ir.IntType(64)
_PARTS = {"totals": r.TOTALS_TYPE, "run": r.RUN_TYPE, "cursors": CURSORS}

# Each method as the user calls it.
_METHODS: dict[str, Callable[..., Any]] = {
    "draw": lambda distribution: None,
    "draw_after": lambda distribution, age: None,
    "chance": lambda p: None,
    "up": lambda t, cost_rate=0.0, name=None: None,
    "down": lambda t, cost_rate=0.0, name=None: None,
    "pay": lambda amount: None,
    "tally": lambda name, amount=1.0: None,
}


class Refused(Exception):
    """The status of the run says why."""


def misuse(reason: str) -> TypingError:
    """The marks set the reason apart in Numba's report."""
    return TypingError(f"«{reason}»")


class CycleType(types.Type):
    def __init__(self, words: tuple[str, ...]) -> None:
        self.words = words
        super().__init__("CycleInPlay")

    @property
    def key(self) -> tuple[str, ...]:
        return self.words


@register_model(CycleType)
class _Model(models.StructModel):
    def __init__(self, manager: Any, kind: CycleType) -> None:
        super().__init__(manager, kind, list(_PARTS.items()))


@templates.infer_getattr
class _Attributes(templates.AttributeTemplate):
    key = CycleType

    def generic_resolve(self, cycle: CycleType, name: str) -> Any:
        if name == "time":
            return types.float64
        if name not in _METHODS:
            raise misuse(f"c has no {name!r}: {suggestion(name, [*_METHODS, 'time'])}")
        return types.BoundFunction(_TEMPLATES[name], cycle)


def _template(name: str) -> type:
    form = inspect.signature(_METHODS[name])

    def generic(self: Any, args: Any, kwargs: Any) -> Any:
        try:
            given = form.bind(*args, **kwargs).arguments
        except TypeError as error:
            raise misuse(f"c.{name}{form}: {error}") from None
        omitted = {"name": types.none}
        kinds = [
            _argument(name, each, given[each]) if each in given else omitted.get(each, types.float64)
            for each in form.parameters
        ]
        result = {"draw": types.float64, "draw_after": types.float64, "chance": types.boolean}.get(name, types.none)
        return templates.signature(result, *kinds, recvr=self.this).replace(pysig=form)

    return type(name, (templates.AbstractTemplate,), {"key": f"cycle.{name}", "generic": generic})


def _argument(method: str, name: str, kind: Any) -> Any:
    kind = types.unliteral(kind)
    if name == "name" and kind == types.unicode_type:
        return kind
    if name == "distribution" and is_a(kind, Drawn):
        return kind
    if name == "distribution" and is_a(kind, Made):
        if method != "draw":
            raise misuse("c.draw_after needs a distribution that is a parameter, not one made inside the cycle")
        return kind
    is_number = isinstance(kind, types.Integer | types.Float | types.Boolean)
    if is_number and name != "name" and (name != "distribution" or method == "draw"):
        return types.float64
    wanted = {"name": "a word", "distribution": "a distribution"}.get(name, f"a number for {name}")
    raise misuse(
        f"c.{method} needs {wanted}, not <{kind}>"
        + ": draw from it first, with c.draw" * (is_a(kind, Drawn) or is_a(kind, Made))
    )


_TEMPLATES = {name: _template(name) for name in _METHODS}


@lower_getattr(CycleType, "time")
def _time(context: Any, builder: Any, kind: Any, cycle: Any) -> Any:
    return call(context, builder, _now, [r.TOTALS_TYPE], [builder.extract_value(cycle, 0)])


def _lower(name: str) -> None:
    @lower_builtin(f"cycle.{name}", CycleType, types.VarArg(types.Any))
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        parts, (_, *kinds), (_, *given) = cgutils.unpack_tuple(builder, values[0], 3), signature.args, values
        if name == "draw" and kinds[0] == types.float64:
            return given[0]
        if is_a(kinds[0], Made):
            return call(context, builder, draw_made, [r.RUN_TYPE, CURSORS, *kinds], [*parts[1:], *given])
        if name in ("draw", "draw_after", "chance"):
            function = {"draw": next_variate, "draw_after": _draw_after, "chance": _chance}[name]
            if name != "chance":
                kinds[0], given[0] = types.int64, builder.extract_value(given[0], 0)
            return call(context, builder, function, [r.RUN_TYPE, CURSORS, *kinds], [*parts[1:], *given])
        if name == "tally":
            total = total_of_word(context, builder, signature.args[0].words, given.pop(0))
        else:
            total = _INT({"up": UP, "down": DOWN, "pay": COST}[name])
        if name not in ("up", "down") or kinds[2] == types.none:
            return add(context, builder, values[0], total, *given[:2])
        tally = total_of_word(context, builder, signature.args[0].words, given[2])
        within = call(
            context, builder, _within_horizon, [r.TOTALS_TYPE, r.RUN_TYPE, types.float64], [*parts[:2], given[0]]
        )
        add(context, builder, values[0], tally, within)
        return add(context, builder, values[0], total, *given[:2])


for _name in _METHODS:
    _lower(_name)


def add(context: Any, builder: Any, cycle: Any, total: Any, amount: Any, rate: Any = None) -> Any:
    kinds = [r.TOTALS_TYPE, r.RUN_TYPE, types.int64, types.int64, types.float64, types.float64]
    site, rate = _INT(getattr(builder, "site", 0)), ir.DoubleType()(0.0) if rate is None else rate
    return call(context, builder, _add, kinds, [*cgutils.unpack_tuple(builder, cycle, 2), total, site, amount, rate])


def total_of_word(context: Any, builder: Any, words: tuple[str, ...], value: Any) -> Any:
    """For a word that is written out in the call, the compiler settles this."""
    given = cgutils.create_struct_proxy(types.unicode_type)(context, builder, value)
    found = cgutils.alloca_once_value(builder, _INT(-1))
    compare = ir.FunctionType(ir.IntType(32), [cgutils.voidptr_t, cgutils.voidptr_t, _INT])
    compare = cgutils.get_or_insert_function(builder.module, compare, "memcmp")
    for at, word in enumerate(words):
        known = context.get_constant_generic(builder, types.unicode_type, word)
        known = cgutils.create_struct_proxy(types.unicode_type)(context, builder, known)
        same = [builder.icmp_signed("==", getattr(given, each), getattr(known, each)) for each in ("length", "kind")]
        with builder.if_then(builder.and_(*same)):
            size = builder.mul(known.length, builder.zext(known.kind, _INT))
            with builder.if_then(cgutils.is_null(builder, builder.call(compare, [given.data, known.data, size]))):
                builder.store(_INT(TALLIES + 2 * at), found)
    with builder.if_then(builder.icmp_signed("<", builder.load(found), _INT(0)), likely=False):
        reason = "the name of a tally or a cause must be written out in the code, not computed or passed in"
        context.call_conv.return_user_exc(builder, ValueError, (reason,))
    return builder.load(found)


@intrinsic
def _leave(_: Any) -> Any:
    """Return from all the user's functions at once, without the cost of an exception."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        with builder.if_then(cgutils.true_bit):
            context.call_conv.return_stop_iteration(builder)
        return context.get_dummy_value()

    return types.none(), generate


@inlined
def _now(totals: Totals) -> float:
    return totals.time


@inlined
def _within_horizon(totals: Totals, run: Run, time: float) -> float:
    """A bad time is left for ``_add`` to refuse."""
    time = min(time, run.horizon - run.start - totals.time)
    return time if 0 < time < math.inf else 0.0


@inlined
def _add(totals: Totals, run: Run, total: int, site: int, amount: float, rate: float) -> None:
    """Under a criterion or in a trace no amount is plain, so one test finds those cases and all bad values."""
    totals.events += total < TALLIES
    is_time = (total == UP) | (total == DOWN)
    is_plain = (amount >= 0) & (amount < totals.plain_below) if is_time else abs(amount) < totals.plain_below
    if not usually(is_plain & (abs(rate) < math.inf)):
        totals.time += serve(run.functions[r.ACCOUNT], run, site << SITE_SHIFT | total, totals.time, amount, rate)
        if run.status == r.AT_HORIZON:
            _leave()
        if run.status:
            raise Refused
    elif is_time:
        totals.time += amount
        if total == UP:
            totals.up += amount
        else:
            totals.down += amount
        if rate:
            totals.cost += rate * amount
    elif total == COST:
        totals.cost += amount
    else:
        floats_at(run.totals, 0)[total] += amount


@inlined
def _draw_after(run: Run, cursors: Row, index: int, age: float) -> float:
    value = serve(run.functions[r.DRAW_AFTER], run, index + 1, age, next_variate(run, cursors, index + 1), 0.0)
    if run.status:
        raise Refused
    return value


@inlined
def _chance(run: Run, cursors: Row, p: float) -> bool:
    if 0 < p < 1:
        return next_variate(run, cursors, 0) < p
    if not -TIE_SLACK <= p <= 1 + TIE_SLACK:
        run.status, run.culprit = r.BAD_CHANCE, p
        raise Refused
    return p > 0
