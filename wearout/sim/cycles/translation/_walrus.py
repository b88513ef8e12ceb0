"""Assignment expressions, as in ``while (age := ...) <= T``.

Numba merges ``$1 = f(); age = $1`` into ``age = f()``, and so loses ``$1`` where the expression still needs it.
"""

from collections import Counter
from typing import Any

from numba.core import interpreter, ir, untyped_passes
from numba.core.compiler_machinery import register_pass


class _Interpreter(interpreter.Interpreter):
    def _remove_unused_temporaries(self) -> None:
        """Only neighbours are merged, so a statement between them keeps them apart."""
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
