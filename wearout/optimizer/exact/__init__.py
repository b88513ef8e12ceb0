"""Searches on the exact engine's cost rates.

``_best_n``, ``_best_n_at_limit``, ``_best_limit`` and ``_age_replacement`` each search one shape of family, and the
other files serve them. It imports ``analytic``, and nothing from the folder above.
"""
