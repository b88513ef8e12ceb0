"""Measuring any model under any criterion, and holding the formula of a cycle against its loop.

Each file imports only those after it: ``_formula_against_loop``, ``_test_points``, ``_trials``, ``_engines``.
"""
