"""Random numbers: the streams, a sampler for each family, pools of variates drawn in Python, and tail chances.

It imports ``compiling``, and of the model only the distributions.
"""
