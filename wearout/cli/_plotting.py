"""``--plot FILE``. Matplotlib loads only when a plot is asked for."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearout.common._files import PathLike, write_atomically
from wearout.model import WearoutError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMATS = ("png", "svg", "pdf", "eps", "jpg", "jpeg", "tif", "tiff", "webp")

PlotFile = Annotated[
    str | None, typer.Option("--plot", metavar="FILE", help="Also draw the result in a .png, .svg or .pdf file.")
]


def prepare_plot(path: PathLike) -> None:
    """Call this before the work and the drawing: it refuses a bad name at once, and lets plots need no display."""
    _format(path)
    import matplotlib

    matplotlib.use("agg")
    # A matplotlibrc may ask for LaTeX or Ghostscript. They may be absent, and the labels are not written in LaTeX.
    matplotlib.rcParams.update({"text.usetex": False, "ps.usedistiller": None})


def save_plot(ax: "Axes", path: PathLike) -> None:
    """Write the axes' figure whole or not at all, in the format that the name's ending says, and close it."""
    from matplotlib import pyplot

    figure, picture = ax.figure.figure, io.BytesIO()
    try:
        figure.savefig(picture, format=_format(path), dpi=150)
    finally:
        pyplot.close(figure)
    write_atomically(path, picture.getvalue())


def _format(path: PathLike) -> str:
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in _FORMATS:
        raise WearoutError(f"{path}: a plot's name must end in one of {', '.join('.' + each for each in _FORMATS)}")
    return ending
