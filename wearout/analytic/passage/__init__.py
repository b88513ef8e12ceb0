"""First passage: when the running total of a sequence of periods passes a limit.

``_first_passage`` chooses among closed forms, enumeration and inversion. It imports ``laws`` and ``numerics``.
"""
