"""A model as data: TOML files in ``_toml``, their tables in ``_tables``, and dotted keys in ``_parameters``."""
