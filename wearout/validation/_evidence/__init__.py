"""What an audit records, what a printed number stands for, and the statistical tests.

It imports nothing else of ``validation``.
"""
