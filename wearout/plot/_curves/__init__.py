"""The cost rate around a best policy: against one variable in ``_cost_curve``, and against two in ``_surface``.

The values come from ``_exact`` for the built-in model in the long run, and otherwise from ``_slices``.
"""
