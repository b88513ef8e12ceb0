"""Grids of scenarios and policies. Private: use ``wearout.sweep``.

``_sweep`` is the way in, ``_job`` computes points, and ``workers`` spreads them. It imports the engines and optimiser.
"""

from typing import TYPE_CHECKING

from wearout.common._imports import loaded_on_use

if TYPE_CHECKING:
    from wearout.sweeping._sweep import sweep
else:
    __getattr__ = loaded_on_use(__name__)

__all__ = ["sweep"]
