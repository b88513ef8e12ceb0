"""Sums, renewal equations and criteria for any distribution. ``wearout.formulas`` exports them."""
