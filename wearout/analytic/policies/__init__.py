"""From the stages to the means of a cycle under a policy, and from those to its cost rate.

It may import every other folder of the exact engine.
"""
