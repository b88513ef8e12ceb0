"""What the two engines say of a quantity: test systems, symbols, exact values and simulations.

It knows nothing of claims, and imports ``_evidence``.
"""
