"""Grids of scenarios and policies. Private: use ``wearout.sweep``.

``_sweep`` is the way in, ``_job`` computes points, and ``workers`` spreads them. It imports the engines and optimiser.
"""

from wearout.sweeping._sweep import sweep

__all__ = ["sweep"]
