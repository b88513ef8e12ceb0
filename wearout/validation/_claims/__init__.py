"""Papers and their claims, and how each kind of check gathers its comparisons.

It imports ``_measuring`` and ``_evidence``.
"""
