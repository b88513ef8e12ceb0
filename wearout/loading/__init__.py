"""Models from files: scenarios, which are data, and Python files that the user names. Private: use ``wearout.load``."""

from wearout.loading._scenario_file import from_tables, load, to_tables

__all__ = ["from_tables", "load", "to_tables"]
