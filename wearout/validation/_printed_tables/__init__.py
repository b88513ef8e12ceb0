"""Reading a user's table of cost rates: its layout, its labels, and the policy of each value.

It imports ``wearout.tables`` and ``_evidence``.
"""
