"""A fit in words, in pictures and as a scenario file.

It works from ``_contents``, imports ``estimation`` and the decision, and computes no estimate.
"""
