"""Plots. Each function draws on ``ax``, or on a new figure, and returns the axes."""

from wearout.plot._timeline import timeline

__all__ = ["timeline"]
