"""The mathematics of one period: each family of distributions, scaled by the factor of a trend.

It imports ``numerics``.
"""
