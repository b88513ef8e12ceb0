"""Maximum likelihood: the candidate models, their intervals, the test for trend and the bootstrap.

It sees periods only, and imports nothing of ``reading``.
"""
