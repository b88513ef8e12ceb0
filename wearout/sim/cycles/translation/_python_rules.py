"""Compiler passes that make a cycle mean what it would in Python, where Numba differs."""

import math
import operator
from collections import Counter
from typing import Any

from numba.core import interpreter, ir, ir_utils, untyped_passes
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.extending import register_jitable

from wearout.sim.compiling._jit import inlined

_TO_WHOLE = (int, round, math.floor, math.ceil, math.trunc)


class _Interpreter(interpreter.Interpreter):
    def _remove_unused_temporaries(self) -> None:
        """Numba merges ``$1 = f(); age = $1`` into ``age = f()``, though ``(age := f()) <= T`` still needs ``$1``.

        Only neighbours are merged, so a statement between them keeps them apart.
        """
        body: list[Any] = []
        mentions = Counter(each.name for inst in self.current_block.body for each in inst.list_vars())
        for inst in self.current_block.body:
            is_copy = isinstance(inst, ir.Assign) and isinstance(inst.value, ir.Var)
            if is_copy and inst.value.is_temp and not inst.target.is_temp and mentions[inst.value.name] > 2:
                nothing, unused = ir.Const(None, inst.loc), self.current_scope.make_temp(inst.loc)
                self.definitions[unused.name].append(nothing)
                body.append(ir.Assign(nothing, unused, inst.loc))
            body.append(inst)
        self.current_block.body = body
        super()._remove_unused_temporaries()


@register_pass(mutates_CFG=True, analysis_only=False)
class TranslateByteCode(untyped_passes.TranslateByteCode):
    _name = "wearout_translate_bytecode"

    def run_pass(self, state: Any) -> bool:
        state.func_ir = _Interpreter(state.func_id).interpret(state.bc)
        return True


@register_pass(mutates_CFG=False, analysis_only=False)
class Arithmetic(FunctionPass):
    """In Numba ``2 ** -n`` is 0, ``2 ** 64`` wraps round, and ``int(inf)`` is any number at all."""

    _name = "wearout_arithmetic"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        code = state.func_ir

        def definition(variable: Any) -> Any:
            return ir_utils.guard(ir_utils.get_definition, code, variable)

        for block in code.blocks.values():
            statements, block.body = block.body, []
            for inst in statements:
                value = inst.value if isinstance(inst, ir.Assign) and isinstance(inst.value, ir.Expr) else None
                if value and value.op == "binop" and value.fn is operator.pow:
                    exponent = definition(value.rhs)
                    if not (isinstance(exponent, ir.Const) and exponent.value in (2, 3)):
                        value.lhs = _through(_real, value.lhs, block, inst.loc)
                elif value and value.op == "call" and len(value.args) == 1 and not value.kws:
                    callee = definition(value.func)
                    is_attribute = isinstance(callee, ir.Expr) and callee.op == "getattr"
                    origin = definition(callee.value) if is_attribute else callee
                    owner = origin.value if isinstance(origin, ir.Global | ir.FreeVar) else None
                    function = getattr(owner, callee.attr, None) if is_attribute and owner is math else owner
                    if any(function is each for each in _TO_WHOLE):
                        value.args = [_through(_countable, value.args[0], block, inst.loc)]
                block.body.append(inst)
        code._definitions = ir_utils.build_definitions(code.blocks)
        return True


def _through(function: Any, variable: Any, block: Any, loc: Any) -> Any:
    callee, result = (ir.Var(block.scope, ir_utils.mk_unique_var("$checked"), loc) for _ in range(2))
    block.body.append(ir.Assign(ir.Global(function.__name__, function, loc), callee, loc))
    block.body.append(ir.Assign(ir.Expr.call(callee, [variable], (), loc), result, loc))
    return result


@register_jitable
def _real(base: Any) -> Any:
    return base * 1.0


@inlined
def _countable(number: Any) -> Any:
    if not -9e18 < number < 9e18:
        raise ValueError("a number that is infinite, NaN or huge cannot be made a whole number")
    return number
