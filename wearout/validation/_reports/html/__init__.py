"""The HTML report: its templates, plots, graph of dependencies and mathematics.

It is handed the findings, and does not import the ``Report`` that holds them.
"""
