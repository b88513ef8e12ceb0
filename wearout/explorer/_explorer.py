"""The widgets, and the thread that redraws them. A move abandons the work on the position before it."""

import math
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np

from wearout.common._errors import quoted, real, suggestion
from wearout.common._files import PathLike, write_atomically
from wearout.explorer import _views as views
from wearout.explorer._pictures import CurvePicture, MapPicture
from wearout.explorer._ranges import default_axes, spans
from wearout.loading._scenario_text import scenario_text
from wearout.model import Model, PolicyFamily, WearoutError
from wearout.model.scenarios._parameters import parameter_name, parameters_of, with_parameters
from wearout.optimizer import Optimum, optimize
from wearout.optimizer._ranking import families_of
from wearout.validation._cost_formulas import CostFormula, cost_formulas

_SIZES_OF_N, _SIZES_OF_LIMITS, _SIZES_OF_CYCLES = (16, 48), (3, 16), (3, 8)
"""Points along each axis of a map, coarse first. From 16 up, the built-in model's points share their work."""
_BUILT_IN_FAMILIES = ("N", "T,N", "T,N=1", "T", "T+,N", "U,N", "U-,N")


class _Moved(BaseException):
    """A slider has moved on. A sweep would take an ``Exception`` for a bad point."""


@dataclass(frozen=True)
class _Position:
    number: int
    values: dict[str, float]
    family: str
    axes: tuple[str, str]
    formula: CostFormula | None


class Explorer:
    """What `explore` returns."""

    def __init__(
        self, model: Any, policy: str | None, paper: Any, claim: str | None, x: str | None, y: str | None
    ) -> None:
        self._start, self._stated, self._files = model, parameters_of(model), ExitStack()
        self._sliders = {name: _slider(name, self._stated[name], *span) for name, span in spans(model).items()}
        if not self._sliders:
            raise WearoutError("this model has no number among its parameters, so there is nothing to move")
        formulas = [] if paper is None else self._files.enter_context(cost_formulas(paper, model))
        if claim is not None:
            if claim not in (names := [each.name for each in formulas]):
                advice = suggestion(claim, names) if names else "give its paper too"
                raise WearoutError(f"there is no cost formula {quoted(claim)}: {advice}")
            formulas.sort(key=lambda each: each.name != claim)
        families = list(_BUILT_IN_FAMILIES if isinstance(model, Model) else families_of(model))
        first = policy or (formulas[0].family if formulas else families[0])
        first = str(PolicyFamily.parse(first) if isinstance(model, Model) else model._family(first))
        self._family = widgets.Dropdown(
            options=list(dict.fromkeys([*families, first])), value=first, description="policy"
        )
        chosen = next((each for each in formulas if each.family == first), None)
        choices = [("none", None), *((f"{each.name} ({each.family})", each) for each in formulas)]
        self._formula = widgets.Dropdown(options=choices, value=chosen, description="formula")
        self._axes = [
            widgets.Dropdown(options=list(self._sliders), value=self._name(given or default), description=label)
            for label, given, default in zip(
                ("map across", "map up"), (x, y), default_axes([*self._sliders]), strict=True
            )
        ]
        self._curve, self._map = (widgets.Image(format="png", width=480, height=360) for _ in range(2))
        self._summary, self._status, self._scenario = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self._curve_picture, self._map_picture = CurvePicture(), MapPicture()
        self._worker = ThreadPoolExecutor(1, thread_name_prefix="wearout-explorer")
        self._moves, self._is_setting = 0, False
        self._best: Optimum | None = None
        self._finest: tuple[Any, views.RegimeMap] | None = None
        self.widget = self._laid_out(has_formulas=bool(formulas))
        self._formula.observe(self._follow_formula, "value")
        for control in (*self._sliders.values(), self._family, self._formula, *self._axes):
            control.observe(self._moved, "value")
        self._moved()

    @property
    def model(self) -> Any:
        """The model on screen."""
        return self._model_at(self._position().values)

    @property
    def optimum(self) -> Optimum:
        """The best policy of the family on screen."""
        return optimize(self.model, self._family.value, seed=1)

    @property
    def scenario(self) -> str:
        """The model on screen, as the text of a scenario file."""
        return scenario_text(self.model)

    def save(self, path: PathLike) -> None:
        """Write the model on screen as a scenario file."""
        write_atomically(path, self.scenario)

    def set(self, values: Mapping[str, float]) -> None:
        """Move sliders, by the names of their parameters. A slider grows to hold its value."""
        checked = {self._name(name): real(name, value) for name, value in values.items()}
        self._is_setting = True
        for name, value in checked.items():
            slider = self._sliders[name]
            slider.min, slider.max = min(slider.min, value), max(slider.max, value)
            slider.value = value
        self._is_setting = False
        self._moved()

    def wait(self) -> None:
        """Return once the pictures are complete."""
        self._drawing.result()

    def close(self) -> None:
        """Stop drawing, and remove the widgets."""
        self._moves += 1
        self._worker.shutdown()
        self._files.close()
        self.widget.close()

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self.widget._repr_mimebundle_(**options) | {"text/plain": "The explorer needs a running notebook."}

    def _name(self, written: str) -> str:
        if (name := parameter_name(written, self._start)) not in self._sliders:
            raise WearoutError(f"{name} has no slider: choose from {', '.join(self._sliders)}")
        return name

    def _laid_out(self, *, has_formulas: bool) -> widgets.Widget:
        wrapping = {"flex_flow": "row wrap"}
        choices = widgets.HBox([self._family, *[self._formula] * has_formulas, *self._axes], layout=wrapping)
        scenario = widgets.Accordion([self._scenario], titles=["scenario"])
        pictures, sliders = (
            widgets.HBox(each, layout=wrapping) for each in ([self._curve, self._map], [*self._sliders.values()])
        )
        return widgets.VBox([choices, pictures, self._status, sliders, self._summary, scenario])

    def _follow_formula(self, change: Any) -> None:
        if change.new and change.new.family in self._family.options:
            self._family.value = change.new.family

    def _position(self) -> _Position:
        values = {name: slider.value for name, slider in self._sliders.items()}
        formula, family = self._formula.value, self._family.value
        axes = self._axes[0].value, self._axes[1].value
        return _Position(self._moves, values, family, axes, formula if formula and formula.family == family else None)

    def _model_at(self, values: Mapping[str, float]) -> Any:
        """Only what was moved is set, so that the other probabilities of a trend can make room for one."""
        return with_parameters(self._start, {name: each for name, each in values.items() if each != self._stated[name]})

    def _moved(self, _: Any = None) -> None:
        if not self._is_setting:
            self._moves += 1
            self._drawing: Future[None] = self._worker.submit(self._redraw, self._position())

    def _require_current(self, position: _Position) -> None:
        if position.number != self._moves:
            raise _Moved

    def _redraw(self, position: _Position) -> None:
        try:
            self._require_current(position)
            self._status.value = "working…"
            model = self._model_at(position.values)
            remark = self._redraw_curve(model, position)
            self._scenario.value = f"<pre style='line-height:1.3'>{escape(_text_or_reason(model))}</pre>"
            self._status.value = escape(self._redraw_map(model, position) or remark) or "&nbsp;"
        except _Moved:
            pass
        except Exception as error:
            # Pictures of another position would pass for this one's.
            self._best, self._summary.value, self._scenario.value = None, "", ""
            self._curve.layout.visibility = self._map.layout.visibility = "hidden"
            self._status.value = f"<b>no result:</b> {escape(str(error))}"
            if not isinstance(error, WearoutError):
                raise

    def _redraw_curve(self, model: Any, position: _Position) -> str:
        if isinstance(model, Model) and position.family != "N" and self._best and self._best.family == position.family:
            self._summary.value = ""
            self._curve.value = self._curve_picture.draw(views.cost_curve(model, self._best), None, None)
            self._require_current(position)
        best = self._best = optimize(model, position.family, seed=1)
        curve, printed, remark = views.cost_curve(model, best), None, ""
        try:
            if position.formula:
                printed = views.printed_rates(position.formula.cost_rate, model, curve.policies)
        except WearoutError as error:
            remark = f"the formula has no value here: {error}"
        self._curve.value = self._curve_picture.draw(curve, best.cost_rate, printed)
        self._curve.layout.visibility, self._summary.value = "visible", best._repr_html_()
        return remark

    def _redraw_map(self, model: Any, position: _Position) -> str:
        """Returns why there is none, if so."""
        (x, y), values = position.axes, position.values
        if x == y or not (self._best and self._best.method == "exact"):
            self._map.layout.visibility = "hidden"
            return "a map needs two different parameters" if x == y else "a map needs a formula for the cost rate"
        # Moving along an axis moves only the marker.
        ends = [(self._sliders[name].min, self._sliders[name].max) for name in (x, y)]
        key = position.family, x, y, ends, {name: each for name, each in values.items() if name not in (x, y)}
        known = self._finest[1] if self._finest and self._finest[0] == key else None
        sizes = _SIZES_OF_N if position.family == "N" else _SIZES_OF_LIMITS
        for size in (sizes if isinstance(model, Model) else _SIZES_OF_CYCLES)[-1 if known else 0 :]:
            axes = {name: _centres(*span, size) for name, span in zip((x, y), ends, strict=True)}
            regimes = known or views.regime_map(model, position.family, axes, lambda: self._require_current(position))
            self._map.value = self._map_picture.draw(regimes, (x, y), (values[x], values[y]))
            self._map.layout.visibility = "visible"
        self._finest = key, regimes
        return ""


def _slider(name: str, value: float, low: float, high: float, step: float) -> widgets.FloatSlider:
    return widgets.FloatSlider(
        value=value,
        min=low,
        max=high,
        step=step,
        description=name,
        readout_format=f".{max(-math.floor(math.log10(step)), 0)}f" if 1e-6 < step < 1e6 else ".3g",
        style={"description_width": "220px"},
        layout={"width": "480px"},
    )


def _centres(low: float, high: float, cells: int) -> np.ndarray:
    return low + (high - low) * (np.arange(cells) + 0.5) / cells


def _text_or_reason(model: Any) -> str:
    try:
        return scenario_text(model)
    except WearoutError as error:
        return str(error)
