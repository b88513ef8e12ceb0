"""Distributions as a formula sees them, with the methods that SciPy users know."""
