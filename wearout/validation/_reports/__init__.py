"""The result of an audit: on a terminal, as JSON and CSV, and as an HTML page.

It may import every other folder of ``validation``, and judges nothing.
"""
