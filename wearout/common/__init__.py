"""Errors, checks of arguments, warnings, files, output formats and progress, for every package.

It knows nothing of maintenance, and imports no other package.
"""
