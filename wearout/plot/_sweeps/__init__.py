"""Pictures of a sweep's table: its values in ``_sweep``, and which family wins where in ``_regimes``."""
