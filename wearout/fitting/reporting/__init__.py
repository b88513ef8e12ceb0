"""A fit in words, in pictures and as a scenario file.

It imports ``estimation`` and the decision, and computes no estimate.
"""
