"""Searches over any real and whole variables, which know a model only by a formula or by simulating it.

``_by_formula`` and ``_by_simulation`` each give ``_minimum`` a ``Surface`` of values, and report on what it finds.
"""
