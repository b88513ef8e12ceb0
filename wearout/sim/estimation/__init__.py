"""From the totals of cycles to a cost rate and its error: the ratio estimator, and the paired difference of two.

It imports no other folder of ``sim``, and knows no model.
"""
