"""Tables whose rows are about different systems, or about any model: what each row claims, and its checks.

``reading`` turns a file into rows. The checks measure them with ``_cycle_models``.
"""
