"""The five papers, written on the public interface alone.

A paper's module has its ``PAPER``, and the ``SELF_CHECK`` systems on which the engines must agree under every policy.
"""
