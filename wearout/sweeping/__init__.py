"""Grids of scenarios and policies. Private: use ``wearout.sweep``."""

from wearout.sweeping._sweep import sweep

__all__ = ["sweep"]
