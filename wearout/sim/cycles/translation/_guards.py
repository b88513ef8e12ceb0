"""Numba's compiler, with checks added to a user's functions.

Every loop reports to Python now and then, so that it can be stopped. Every way out by an exception names its line
and frees its arrays. A variable that has no value raises, where Numba would read it as zero.
"""

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FunctionType
from typing import Any, Protocol

from llvmlite import binding, ir
from numba import njit
from numba.core import cgutils, compiler, lowering, typed_passes, untyped_passes
from numba.core import ir as numba_ir
from numba.core.callconv import RETCODE_STOPIT
from numba.core.compiler_machinery import register_pass
from numba.core.errors import TypingError

from wearout.sim.cycles.translation._python_rules import Arithmetic, TranslateByteCode

SITES_PER_FUNCTION = 100_000
"""A site is a function's ordinal times this, plus a line counted from the function's first."""

TURNS_PER_REPORT = 2**16

_INT = ir.IntType(64)
_LOOPING, _RAISING = range(2)
_threads = threading.local()


class Watcher(Protocol):
    def is_to_stop(self, site: int) -> bool:
        """A loop has taken another ``TURNS_PER_REPORT`` turns."""

    def blame(self, site: int) -> None:
        """An exception is leaving a function. The innermost comes first."""


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    _threads.watcher = watcher
    try:
        yield
    finally:
        del _threads.watcher


@ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64, ctypes.c_int64)
def _report(what: int, site: int) -> int:
    return int(_threads.watcher.is_to_stop(site) if what == _LOOPING else _threads.watcher.blame(site) or 0)


binding.add_symbol("wearout_report", ctypes.cast(_report, ctypes.c_void_p).value)


class Stopped(Exception):
    """The watcher has ended a loop."""


class WellTyped(BaseException):
    """Ends a compilation that was only to find out whether the types agree."""


class _Lower(lowering.Lower):
    # Every variable gets a slot, so that all can be freed from anywhere.
    _disable_sroa_like_opt = True

    def pre_lower(self) -> None:
        super().pre_lower()
        function = self.func_ir.func_id.func
        if function.__globals__.get("__types_only__"):
            raise WellTyped
        self._code, self._ordinal = function.__code__, function.__globals__["__ordinal__"]
        self._exits: dict[Any, int] = {}
        self._labels = {id(block): label for label, block in self.blocks.items()}
        names = self._code.co_varnames[self.func_ir.arg_count :]
        self._has_value = {name: cgutils.alloca_once_value(self.builder, cgutils.false_bit) for name in names}

    def lower_inst(self, inst: Any) -> None:
        builder, before = self.builder, len(self.function.blocks)
        builder.site = self._ordinal * SITES_PER_FUNCTION + max(inst.loc.line - self._code.co_firstlineno, 0)
        self._check_values(inst)
        is_jump = isinstance(inst, numba_ir.Jump | numba_ir.Branch)
        if is_jump and min(inst.get_targets()) <= self._labels[id(self._cur_ir_block)]:
            self._count_turn()
        blocks = [builder.block]
        try:
            super().lower_inst(inst)
        except NotImplementedError as error:
            raise TypingError(str(error), inst.loc) from None
        if not isinstance(inst, numba_ir.Return):
            blocks += self.function.blocks[before:]
            self._exits |= {each: builder.site for each in blocks if isinstance(each.terminator, ir.Ret)}

    def post_lower(self) -> None:
        builder = self.builder
        for block, site in self._exits.items():
            code = block.instructions.pop().return_value
            block.terminator = None
            builder.position_at_end(block)
            for name, slot in self.varmap.items():
                self.decref(self.typeof(name), builder.load(slot))
            with builder.if_then(builder.icmp_signed("!=", code, RETCODE_STOPIT)):
                self._call_python(_RAISING, site)
            builder.ret(code)
        super().post_lower()

    def _count_turn(self) -> None:
        builder = self.builder
        slot = cgutils.alloca_once(builder, _INT)
        turns = builder.add(builder.load(slot), _INT(1))
        builder.store(turns, slot)
        with builder.if_then(cgutils.is_null(builder, builder.and_(turns, _INT(TURNS_PER_REPORT - 1))), likely=False):
            is_to_stop = cgutils.is_not_null(builder, self._call_python(_LOOPING, builder.site))
            with builder.if_then(is_to_stop):
                self.return_exception(Stopped)

    def _check_values(self, inst: Any) -> None:
        """The versions of a variable, such as ``x.1`` and ``x.2``, are copied to each other with or without a value."""
        if isinstance(inst, numba_ir.Del):
            return
        target, read = None, inst.list_vars()
        if isinstance(inst, numba_ir.Assign):
            target, value = inst.target.name.partition(".")[0], inst.value
            read = [each for each in read if each is not inst.target]
            is_copy = isinstance(value, numba_ir.Var) and value.name.partition(".")[0] == target
            if is_copy or (isinstance(value, numba_ir.Expr) and value.op in ("null", "undef")):
                return
        for name in sorted({each.name.partition(".")[0] for each in read} & self._has_value.keys()):
            with self.builder.if_then(self.builder.not_(self.builder.load(self._has_value[name])), likely=False):
                self.return_exception(UnboundLocalError, (f"{name} is used before it has a value",))
        if target in self._has_value:
            self.builder.store(cgutils.true_bit, self._has_value[target])

    def _call_python(self, what: int, site: int) -> Any:
        report = cgutils.get_or_insert_function(self.module, ir.FunctionType(_INT, [_INT, _INT]), "wearout_report")
        report.attributes.add("cold")
        return self.builder.call(report, [_INT(what), _INT(site)])


@register_pass(mutates_CFG=True, analysis_only=False)
class _GuardedLowering(typed_passes.NativeLowering):
    _name = "wearout_guarded_lowering"
    lowering_class = _Lower


class _Compiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        ours = {typed_passes.NativeLowering: _GuardedLowering, untyped_passes.TranslateByteCode: TranslateByteCode}
        passes.passes = [(ours.get(each, each), about) for each, about in passes.passes]
        passes.add_pass_after(Arithmetic, untyped_passes.InlineClosureLikes)
        passes.finalize()
        return [passes]


def guarded(function: FunctionType) -> Callable[..., Any]:
    options = {"boundscheck": True, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return njit(pipeline_class=_Compiler, **options)(function)
