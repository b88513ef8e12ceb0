"""Plots. Each function draws on ``ax``, or on a new figure, and returns the axes."""

from wearout.plot._curves._cost_curve import cost_curve
from wearout.plot._curves._surface import surface
from wearout.plot._families import families
from wearout.plot._rule import stopping_rule
from wearout.plot._sweeps._regimes import regime_map
from wearout.plot._sweeps._sweep import sweep
from wearout.plot._timeline import timeline

__all__ = ["cost_curve", "families", "regime_map", "stopping_rule", "surface", "sweep", "timeline"]
