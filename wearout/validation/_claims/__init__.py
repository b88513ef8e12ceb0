"""Papers and their claims, and the kinds of check: formulas, tables and optima.

It imports ``_measuring`` and ``_evidence``.
"""
