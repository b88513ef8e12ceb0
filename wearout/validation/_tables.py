"""Printed tables: of cost rates, and of functions of the mean times of the stages."""

from collections.abc import Callable, Mapping

import numpy as np

from wearout.model import Model, Policy, WearoutError
from wearout.model._problem import require_model
from wearout.validation._claims import Comparison, Examination, Reading
from wearout.validation._lab import Floats, Lab
from wearout.validation._printed import Claimed, printed


class _Cells(Reading):
    def _describe(self, agreeing: int, examination: Examination) -> str:
        cells = examination.comparisons
        text = f"{agreeing} of {len(cells)} cells {'holds' if agreeing == 1 else 'hold'}"
        gaps = [(abs(cell.claimed.distance(cell.found.exact.value)), cell) for cell in cells if cell.found.exact]
        gap, worst = max(gaps, key=lambda pair: pair[0], default=(0, cells[0]))
        if worst.found.exact and gap > worst.claimed.noise + worst.found.exact.error:
            text += f"; furthest is {worst.label}, printed {worst.claimed.text}, exact {worst.found.exact.value:.6g}"
        return text


class Table(_Cells):
    """Printed cost rates of a ``model``: ``cells`` maps each policy to its value as printed, a string."""

    def __init__(
        self,
        model: Model,
        cells: Mapping[str, str] | Mapping[Policy, str],
        *,
        reading: str = "as printed",
        extraction_slip: bool = False,
    ) -> None:
        super().__init__(reading, extraction_slip)
        require_model(model)
        if not isinstance(cells, Mapping) or not cells:
            raise WearoutError("a table needs its cells as a mapping, such as {'N=1': '62.7138', 'N=2': '28.9426'}")
        self._model = model
        self._cells = [(Policy.parse(policy), printed(text)) for policy, text in cells.items()]

    def _examine(self, lab: Lab) -> Examination:
        lab.exact.prepare(self._model, [policy for policy, _ in self._cells])
        return Examination(
            [
                Comparison(str(policy), claimed, lab.cost_rate(self._model, policy, claimed), self._note(claimed))
                for policy, claimed in self._cells
            ]
        )

    def _note(self, claimed: Claimed) -> str:
        floor = 0.0 - self._model.costs.reward_rate
        impossible = claimed.high + claimed.noise < floor
        return f"no cost rate can lie below {floor:g}, which is minus the reward rate" if impossible else ""


class StageTable(_Cells):
    """Printed values of ``function(n, λ, μ)``, which may use the mean times of stages 1 to n + 1."""

    def __init__(
        self, model: Model, function: Callable[[int, Floats, Floats], float], cells: Mapping[int, str], *, reading: str
    ) -> None:
        super().__init__(reading, extraction_slip=False)
        self._model = model
        self._function = function
        self._cells = {n: printed(text) for n, text in cells.items()}

    def _examine(self, lab: Lab) -> Examination:
        def column(operating: Floats, repair: Floats) -> Floats:
            return np.array([self._function(n, operating, repair) for n in self._cells])

        found = lab.stage_function(self._model, max(self._cells) + 1, column)
        cells = zip(self._cells.items(), found, strict=True)
        return Examination([Comparison(f"N={n}", claimed, each) for (n, claimed), each in cells])
