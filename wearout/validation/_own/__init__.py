"""A user's own paper: a table read from a file, or a Python file of claims."""
