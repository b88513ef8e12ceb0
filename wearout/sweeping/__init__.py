"""Grids of scenarios and policies. Private: use ``wearout.sweep``.

``_sweep`` is the way in. ``_points`` makes the grid, ``_job`` computes a point, ``_sharing`` searches many at once,
``_running`` and ``workers`` spread the rest, and ``_checkpoint`` stores them. It imports the engines and optimiser.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.sweeping._sweep import sweep
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = ["sweep"]
