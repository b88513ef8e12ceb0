"""Errors, files, formats and progress, for every package.

It knows nothing of maintenance, and imports no other package.
"""
