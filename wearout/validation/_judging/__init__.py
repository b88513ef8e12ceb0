"""From comparisons to verdicts, and the check that the engines agree.

It imports ``_claims``, ``_measuring`` and ``_evidence``.
"""
