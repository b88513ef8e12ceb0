"""Which column of a log is which. ``_find`` is the way in; it asks about any column that could change the answer."""
