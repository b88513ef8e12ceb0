"""The explorer's pictures. Each keeps its figure and changes only the data, as laying one out takes too long."""

import io
import math

import numpy as np
from matplotlib import colormaps
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wearout.explorer._views import RegimeMap
from wearout.plot import _labels as labels
from wearout.plot import _style as style
from wearout.plot._curves._exact import CostCurve
from wearout.plot._frame import Floats, capped, view


class _Picture:
    def __init__(self, right: float) -> None:
        self._canvas = FigureCanvasAgg(Figure((4.8, 3.6), dpi=100))
        self.ax = self._canvas.figure.add_axes((0.17, 0.14, right - 0.17, 0.76))
        self.ax.tick_params(labelsize="small")
        self.ax.xaxis.set_major_locator(MaxNLocator(5))
        self.ax.yaxis.set_major_locator(MaxNLocator(5))

    def _png(self) -> bytes:
        picture = io.BytesIO()
        self._canvas.print_png(picture, pil_kwargs={"compress_level": 1})
        return picture.getvalue()


class CurvePicture(_Picture):
    def __init__(self) -> None:
        super().__init__(right=0.97)
        self.ax.spines[["top", "right"]].set_visible(False)
        self.ax.set_ylabel(labels.COST_RATE)
        (self._true,) = self.ax.plot([], [], color=style.BLUE, markersize=3.5, label="true")
        (self._printed,) = self.ax.plot([], [], "--", color=style.ORANGE, label="the paper's formula")
        (self._best,) = self.ax.plot([], [], **style.STAR)
        self._legend = self.ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, fontsize="small")

    def draw(self, curve: CostCurve, least: float | None, printed: Floats | None) -> bytes:
        """With no ``least``, the optimum is not known yet."""
        shown = [each for each in (curve.cost_rates, printed) if each is not None and np.isfinite(each).any()]
        ends = np.array([view(each) for each in shown] or [(0, 1)])
        low, high = ends[:, 0].min(), ends[:, 1].max()
        for line, values in ((self._true, curve.cost_rates), (self._printed, printed)):
            line.set_data(([], []) if values is None else (curve.places, capped(values, low, high)))
        self._true.set_marker("o" if curve.is_count and len(curve.places) <= 40 else "")
        self._best.set_data([curve.best_place], [math.nan if least is None else least])
        self._legend.set_visible(printed is not None)
        self.ax.xaxis.set_major_locator(MaxNLocator(5, integer=curve.is_count))
        self.ax.set(xlim=(0, 1.03 * curve.places[-1]), ylim=(low, high), xlabel=curve.label)
        return self._png()


class MapPicture(_Picture):
    def __init__(self) -> None:
        super().__init__(right=0.82)
        colours = colormaps["viridis"].with_extremes(over=style.NEVER, bad="white")
        self._image = self.ax.imshow([[0.0]], colours, origin="lower", aspect="auto", interpolation="nearest")
        self._bar = self._canvas.figure.colorbar(
            self._image, cax=self._canvas.figure.add_axes((0.84, 0.14, 0.03, 0.76))
        )
        self._bar.ax.tick_params(labelsize="small")
        (self._here,) = self.ax.plot([], [], **style.STAR)

    def draw(self, regimes: RegimeMap, names: tuple[str, str], here: tuple[float, float]) -> bytes:
        finite = regimes.best[np.isfinite(regimes.best)]
        # A few vast values beside the region of never replacing would leave the rest one colour.
        low, high = (finite.min(), np.quantile(finite, 0.95, method="higher")) if len(finite) else (0, 1)
        high = high if high > low else low + 1
        self._image.set_data(np.where(regimes.best == math.inf, 2 * abs(high) + 1, np.minimum(regimes.best, high)))
        self._image.set_clim(float(low), float(high))
        self._bar.locator = MaxNLocator(6, integer=bool((finite % 1 == 0).all()))
        self._image.set_extent((*_edges(regimes.xs), *_edges(regimes.ys)))
        self._here.set_data([here[0]], [here[1]])
        never = "; grey: ∞" * bool((regimes.best == math.inf).any())
        self.ax.set_title(labels.literal(f"best {regimes.variable}{never}"), loc="left", fontsize="medium")
        self.ax.set(xlabel=labels.literal(names[0]), ylabel=labels.literal(names[1]))
        self.ax.set(xlim=_edges(regimes.xs), ylim=_edges(regimes.ys))
        return self._png()


def _edges(centres: Floats) -> tuple[float, float]:
    half = (centres[1] - centres[0]) / 2
    return centres[0] - half, centres[-1] + half
