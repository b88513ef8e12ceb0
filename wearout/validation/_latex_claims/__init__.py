"""Claims that are given in LaTeX: what their symbols mean, and the checks that evaluate them.

``wearout.latex`` reads and evaluates an expression, and knows no model. This folder gives its symbols their values.
"""
