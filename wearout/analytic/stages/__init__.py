"""The stages of a model: how shocks end them, their means, and how those grow.

It imports ``passage`` and what that imports, since the damage of shocks is itself a running total.
"""
