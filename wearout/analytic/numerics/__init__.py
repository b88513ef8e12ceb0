"""Numerical tools: values as logarithms with error bounds, Laplace inversion, interpolation and work limits.

It imports nothing else of the exact engine.
"""
