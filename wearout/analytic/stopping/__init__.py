"""Optimal stopping: the cheapest of all rules that see only the past, and the cost rate of any such rule.

``_time_on_test`` finds the best limit for one period, ``_factor_lattice`` lists the states, and ``_induction`` runs
through the stages. It imports ``policies`` and what that imports.
"""
